"""The whole graph as a file, and the page that says how else to get at the data."""

import threading
from pathlib import Path

import msgspec
from flask import Blueprint, Response, request, send_file, url_for
from werkzeug.exceptions import ServiceUnavailable
from werkzeug.wsgi import wrap_file

from unioncat.endpoint import context, negotiation
from unioncat.endpoint.pages.rendering import page
from unioncat.store.graph import dump

blueprint = context.allow_any_origin(Blueprint("dumps", __name__))

_GZIP = "application/gzip"
# A finished dump is sent without a thread. One that is still being written takes a thread for each of its readers.
_followers = threading.BoundedSemaphore(8)


@blueprint.get("/dumps", strict_slashes=False)
def listing() -> Response:
    snapshot = context.snapshot()
    path = dump.kept(snapshot)
    size = path.stat().st_size if path else None
    if negotiation.wants_html():
        return page("data.html", name=dump.NAME, size=size, generation=snapshot.generation, base=snapshot.base)
    listed = {
        "name": dump.NAME,
        "url": url_for(".whole", _external=True),
        "generation": snapshot.generation,
        "bytes": size,
    }
    return Response(msgspec.json.encode([listed]), content_type="application/json", headers={"Vary": "Accept"})


@blueprint.get(f"/dumps/{dump.NAME}")
def whole() -> Response:
    snapshot = context.snapshot()
    if path := dump.kept(snapshot):
        return _file(path, snapshot.tag)
    if snapshot.tag in request.if_none_match:
        response = Response(status=304)
    else:
        body = iter(()) if request.method == "HEAD" else dump.made(snapshot, context.site().stopping)
        response = Response(body, content_type=_GZIP)
        if request.method != "HEAD":
            if not _followers.acquire(blocking=False):
                raise ServiceUnavailable("the dump is being written, and has all the readers that it can: try again")
            response.call_on_close(_followers.release)
        response.headers.set("Content-Disposition", "attachment", filename=dump.NAME)
    response.set_etag(snapshot.tag)
    response.headers["Cache-Control"] = "no-cache"
    return response


def _file(path: Path, tag: str) -> Response:
    response = send_file(path, _GZIP, as_attachment=True, etag=tag)
    if response.status_code == 206 and "wsgi.file_wrapper" in request.environ:
        # Werkzeug would feed a range through a thread. The server's own wrapper stops at the Content-Length.
        response.close()
        file = path.open("rb")
        file.seek(response.content_range.start or 0)
        response.response = wrap_file(request.environ, file)
    return response


def openapi() -> dict[str, object]:
    listed = {"description": "Each dump's name, url, generation and bytes (null until it is first asked for)."}
    whole = {"description": "Gzipped N-Triples.", "content": {_GZIP: {}}}
    return {
        "/dumps": {"get": {"summary": "List the dumps", "responses": {"200": listed}}},
        f"/dumps/{dump.NAME}": {"get": {"summary": "Download the whole graph", "responses": {"200": whole}}},
    }
