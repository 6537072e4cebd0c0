"""The whole graph as a file, and the page that says how else to get at the data."""

import msgspec
from flask import Blueprint, Response, request, send_file, url_for

from unioncat.endpoint import context, negotiation
from unioncat.endpoint.pages.rendering import page
from unioncat.store.graph import dump

blueprint = context.allow_any_origin(Blueprint("dumps", __name__))

_GZIP = "application/gzip"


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
        return send_file(path, _GZIP, as_attachment=True, etag=snapshot.tag)
    if snapshot.tag in request.if_none_match:
        response = Response(status=304)
    else:
        body = iter(()) if request.method == "HEAD" else dump.made(snapshot, context.site().stopping)
        response = Response(body, content_type=_GZIP)
        response.headers.set("Content-Disposition", "attachment", filename=dump.NAME)
    response.set_etag(snapshot.tag)
    response.headers["Cache-Control"] = "no-cache"
    return response


def openapi() -> dict[str, object]:
    listed = {"description": "Each dump's name, url, generation and bytes (null until it is first asked for)."}
    whole = {"description": "Gzipped N-Triples.", "content": {_GZIP: {}}}
    return {
        "/dumps": {"get": {"summary": "List the dumps", "responses": {"200": listed}}},
        f"/dumps/{dump.NAME}": {"get": {"summary": "Download the whole graph", "responses": {"200": whole}}},
    }
