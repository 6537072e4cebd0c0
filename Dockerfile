FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/unioncat && /opt/unioncat/bin/pip install --no-cache-dir -c constraints.txt ".[dask]"

FROM python:3.11-slim
COPY --from=build /opt/unioncat /opt/unioncat
# A new volume takes its owner from its folder here.
RUN useradd --uid 10001 --no-create-home unioncat && install -d -o unioncat -g unioncat /catalogue /backups
ENV PATH=/opt/unioncat/bin:$PATH \
    UNIONCAT_CATALOGUE=/catalogue \
    UNIONCAT_HOST=0.0.0.0 \
    UNIONCAT_PORT=8000
USER 10001
VOLUME /catalogue
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=20s \
    CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['UNIONCAT_PORT'])); c.request('GET', '/health'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["unioncat"]
CMD ["serve"]
