"""An address that is a page for people and RDF for programs."""

from collections.abc import Iterable

from flask import Response, request
from pyoxigraph import RdfFormat, Triple, serialize

from unioncat.endpoint import context, negotiation
from unioncat.queries import formats
from unioncat.queries.errors import BadParameter, UnfitFormat
from unioncat.queries.formats import ResultFormat

HTML = ResultFormat("html", "text/html", ("application/xhtml+xml",))
PAGE_FIRST = (HTML, *formats.FOR_GRAPHS)
RDF_FIRST = (*formats.FOR_GRAPHS, HTML)

_VOID = {"void": "http://rdfs.org/ns/void#"}


def wanted(among: tuple[ResultFormat, ...]) -> ResultFormat:
    """By `format`, else by Accept. The first is for a client with no preference."""
    asked = request.args.get("format")
    if asked and not formats.named(asked, among):
        raise BadParameter("format", f"{asked[:100]!r} is not one of {', '.join(each.name for each in among)}")
    form = negotiation.choose(among, [asked] if asked else [])
    if form is None:
        raise UnfitFormat("ask for " + ", ".join(each.media_type for each in among))
    return form


def written(triples: Iterable[Triple], form: ResultFormat) -> bytes:
    """With only the prefixes that it uses."""
    triples = list(triples)
    text = "".join(map(str, triples))
    used = {prefix: iri for prefix, iri in (context.ontology().prefixes | _VOID).items() if f"<{iri}" in text}
    if form == formats.RDFXML:  # a namespace's prefix may be one that XML reserves or cannot read
        used = {prefix: iri for prefix, iri in used.items() if prefix.isascii() and not prefix.startswith("xml")}
    return serialize(triples, format=RdfFormat.from_media_type(form.media_type), prefixes=used) or b""


def respond(body: bytes, form: ResultFormat, tag: str) -> Response:
    return context.tagged(negotiation.respond(body, form), tag)


def unchanged(tag: str) -> Response | None:
    if known := context.unchanged(tag):
        known.vary.add("Accept")
    return known
