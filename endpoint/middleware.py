"""What every answer gets on its way out: security headers, CORS, gzip, a line in the log and a count."""

import logging
import re
import time
import zlib
from functools import lru_cache

from flask import Request, Response, request
from werkzeug.http import parse_accept_header

from unioncat.endpoint import context

log = logging.getLogger("unioncat.access")

BEGAN = "unioncat.began"

# A route that needs another policy sets its own.
_SECURITY = (
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "same-origin"),
    (
        "Content-Security-Policy",
        "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'",
    ),
)
_CORS = (
    ("Access-Control-Allow-Origin", "*"),
    ("Access-Control-Expose-Headers", "ETag, Link, Retry-After, Unioncat-Warning"),
)
_PREFLIGHT = (
    ("Access-Control-Allow-Headers", "*, Accept, Content-Type, If-None-Match"),
    ("Access-Control-Max-Age", "86400"),
)
_COMPRESSIBLE = re.compile(r"text/|[^;]*(?:json|xml|javascript|n-triples)\b")
# What fits in a packet or two gains nothing from gzip.
_LEAST_GZIPPED = 2048


def finish(response: Response) -> Response:
    asked: Request = request._get_current_object()  # type: ignore[attr-defined]
    headers = response.headers
    present = set(headers.keys())
    headers.extend([header for header in _SECURITY if header[0] not in present])
    if asked.blueprint in context.OPEN_TO_ALL:
        headers.extend(_CORS)
        if asked.method == "OPTIONS":
            headers.extend([*_PREFLIGHT, ("Access-Control-Allow-Methods", headers.get("Allow", "GET"))])
    if response.is_sequence and "Content-Encoding" not in present:
        _compress(asked, response)
    _record(asked, response)
    return response


def _compress(asked: Request, response: Response) -> None:
    body = response.get_data()
    if (
        len(body) < _LEAST_GZIPPED
        or response.status_code == 206
        or not _COMPRESSIBLE.match(response.content_type or "")
    ):
        return
    response.headers["Vary"] = ", ".join([*response.headers.getlist("Vary"), "Accept-Encoding"])
    if _takes_gzip(asked.environ.get("HTTP_ACCEPT_ENCODING", "")[:200]):
        response.set_data(zlib.compress(body, 1, wbits=31))
        response.headers["Content-Encoding"] = "gzip"


@lru_cache(maxsize=64)
def _takes_gzip(header: str) -> bool:
    return parse_accept_header(header).quality("gzip") > 0


def _record(asked: Request, response: Response) -> None:
    """The query string stays out of the log: what a reader searches for is private."""
    site, status = context.site(), response.status_code

    def record() -> None:
        seconds = time.perf_counter() - asked.environ[BEGAN]
        site.metrics.count(asked.url_rule.rule if asked.url_rule else "", status, seconds)
        if site.settings.access_log:
            fields = {
                "method": asked.method,
                "path": asked.path[:500],
                "status": status,
                "bytes": response.content_length,
                "ms": round(seconds * 1000, 1),
                "client": asked.remote_addr,
            }
            log.info("request", extra={"fields": fields})

    # Once the answer has gone, so that the client does not wait for this. A file sent directly is never closed by us.
    if response.direct_passthrough:
        record()
    else:
        response.call_on_close(record)
