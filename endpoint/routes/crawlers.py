"""What search engines are told: to read the entities' pages, and to keep out of searches and queries."""

from urllib.parse import quote

from flask import Blueprint, Response, render_template, request, url_for
from werkzeug.exceptions import NotFound

from unioncat.endpoint import context
from unioncat.store.ledger import records, sitemap

blueprint = Blueprint("crawlers", __name__)

PAGE = 20_000  # the protocol allows 50,000
_KINDS = ("manifestation", "work", "agent", "concept")
# Endless, costly or private.
_CLOSED = ("search", "sparql", "queries/", "export/", "dumps/", "sru", "reconcile", "review", "members", "libraries/")


@blueprint.get("/robots.txt")
def robots() -> Response:
    closed = "".join(f"Disallow: {quote(request.script_root)}/{path}\n" for path in _CLOSED)
    return Response(f"User-agent: *\n{closed}\nSitemap: {url_for('.pages', _external=True)}\n", mimetype="text/plain")


@blueprint.get("/sitemap.xml")
def pages() -> Response:
    """The index, or one of its pages. They share a path, as a sitemap may list only what lies under its own folder."""
    if unchanged := context.unchanged(tag := context.etag()):
        return unchanged
    db, asked = context.snapshot().db, request.args.get("page")
    counts = records.entity_counts(db)
    starts = {
        f"{kind}-{number}": (kind, offset)
        for kind in _KINDS
        for number, offset in enumerate(range(0, counts[f"{kind}s"], PAGE), 1)
    }
    if asked is None:
        addresses = [url_for(".pages", page=name, _external=True) for name in starts]
    elif asked in starts:
        kind, offset = starts[asked]
        root = f"{request.url_root}doc/"
        addresses = [root + quote(path) for path in sitemap.paths(db, kind, PAGE, offset)]
    else:
        raise NotFound("the sitemap has no such page")
    text = render_template("exchange/sitemap.xml", is_index=asked is None, addresses=addresses)
    return context.tagged(Response(text, mimetype="application/xml"), tag)


def openapi() -> dict[str, object]:
    page = {"name": "page", "in": "query", "schema": {"type": "string"}}
    rules = {"200": {"description": "The rules, and the sitemap's address."}}
    listed = {"200": {"description": "The sitemap index, or with `page` one of the sitemaps that it lists."}}
    return {
        "/robots.txt": {"get": {"summary": "Read the rules for crawlers", "responses": rules}},
        "/sitemap.xml": {"get": {"summary": "List the entities' pages", "parameters": [page], "responses": listed}},
    }
