"""Linked data: an IRI names a thing and answers 303 to the document about it, or says what became of it."""

from collections.abc import Sequence

from flask import Blueprint, Response, request, url_for
from pyoxigraph import NamedNode, Triple
from werkzeug.exceptions import Gone, NotFound

from unioncat.endpoint import context
from unioncat.endpoint.pages import citations, graph, links, rdf
from unioncat.endpoint.pages.entities import KINDS, entity_page
from unioncat.endpoint.pages.rendering import page
from unioncat.queries import formats
from unioncat.queries.describe import Entity, term
from unioncat.queries.formats import ResultFormat
from unioncat.queries.rewriter.views import vocabularies
from unioncat.queries.translation import entity as translation
from unioncat.store.ledger import redirects

blueprint = context.allow_any_origin(Blueprint("entities", __name__))

# A library is pointed at by every one of its records; SPARQL and the dump have the rest.
_MOST_INCOMING = 1000


@blueprint.get("/id/<kind>/<key>")
def identifier(kind: str, key: str) -> Response:
    form, path = _wanted(), f"{kind}/{key}"
    return _redirect(303, ".document", path) if _find(path) else _retired(path, form, ".identifier")


@blueprint.get("/doc/<kind>/<key>")
def document(kind: str, key: str) -> Response:
    form, path = _wanted(), f"{kind}/{key}"
    entity = _find(path)
    if entity is None:
        return _retired(path, form, ".document")
    successors = _iris(redirects.fate(context.snapshot().db, path).successors)
    response = entity_page(entity, successors) if form == rdf.HTML else _data(entity, successors, form)
    for other in formats.FOR_GRAPHS:
        address = url_for(".document", kind=kind, key=key, format=other.name, vocabulary=request.args.get("vocabulary"))
        response.headers.add("Link", f'<{address}>; rel="alternate"; type="{other.media_type}"')
    return response


def _wanted() -> ResultFormat:
    """A page has no vocabulary, so one who names a vocabulary is given RDF, whatever a browser would prefer."""
    is_data = request.args.get("vocabulary") and request.args.get("format") != rdf.HTML.name
    return rdf.wanted(formats.FOR_GRAPHS if is_data else rdf.PAGE_FIRST)


def _find(path: str) -> Entity | None:
    try:
        iri = NamedNode(links.iri_of(path)).value
    except ValueError:
        return None
    entity = graph.describer().entity(iri) if path.partition("/")[0] in KINDS else None
    return entity if entity and entity.said else None


def _iris(paths: Sequence[str]) -> list[str]:
    return [links.iri_of(path) for path in paths]


def _data(entity: Entity, successors: Sequence[str], form: ResultFormat) -> Response:
    asked = request.args.get("vocabulary", "uc") or "uc"
    vocabulary = None if asked == "uc" else vocabularies.named(asked, context.ontology())
    tag = context.etag(form)
    if known := rdf.unchanged(tag):
        return known
    thing = NamedNode(entity.iri)
    about = NamedNode(f"{context.snapshot().base}/doc/{links.path_of(entity.iri)}")
    if vocabulary:
        said = translation.triples(entity.iri, vocabulary, context.ask, _MOST_INCOMING)
    else:
        said = graph.describer().triples(entity.iri, _MOST_INCOMING)
    triples = [
        *said,
        Triple(about, term("foaf:primaryTopic"), thing),
        *(Triple(about, term("rdfs:seeAlso"), NamedNode(iri)) for iri in successors),
    ]
    return rdf.respond(rdf.written(triples, form), form, tag)


def _retired(path: str, form: ResultFormat, route: str) -> Response:
    fate = redirects.fate(context.snapshot().db, path)
    if not fate.retired:
        raise NotFound("the catalogue has nothing at this address")
    if not fate.successors:
        raise Gone("this was in the catalogue, and its records have been withdrawn")
    if len(fate.successors) == 1:
        return _redirect(301, route, fate.successors[0])
    choices = _iris(fate.successors)
    if form == rdf.HTML:
        response = page("choices.html", 300, choices=citations.cite(choices))
    else:
        triples = [Triple(NamedNode(links.iri_of(path)), term("dcterms:isReplacedBy"), NamedNode(i)) for i in choices]
        response = Response(rdf.written(triples, form), 300, mimetype=form.media_type)
    for successor in fate.successors[:50]:
        response.headers.add("Link", f'<{_address(route, successor)}>; rel="alternate"')
    return _uncached(response)


def _address(route: str, path: str) -> str:
    kind, _, key = path.partition("/")
    form, language, vocabulary = (request.args.get(name) for name in ("format", "lang", "vocabulary"))
    return url_for(route, kind=kind, key=key, format=form, lang=language, vocabulary=vocabulary)


def _redirect(status: int, route: str, path: str) -> Response:
    return _uncached(Response(status=status, headers={"Location": _address(route, path)}))


def _uncached(response: Response) -> Response:
    """A browser keeps a 301 for ever unless told otherwise, and a merge can be undone."""
    response.headers["Cache-Control"] = "no-cache"
    response.vary.add("Accept")
    return response


def openapi() -> dict[str, object]:
    parameters = [
        {"name": "kind", "in": "path", "required": True, "schema": {"type": "string", "enum": sorted(KINDS)}},
        {"name": "key", "in": "path", "required": True, "schema": {"type": "string"}},
        {"name": "format", "in": "query", "schema": {"type": "string", "enum": [f.name for f in rdf.PAGE_FIRST]}},
        {"name": "vocabulary", "in": "query", "description": "A prefix, such as bf.", "schema": {"type": "string"}},
    ]
    fates = {"300": "It was split: the choices.", "301": "It was merged.", "404": "Unknown.", "410": "It was deleted."}

    def operation(summary: str, answers: dict[str, str]) -> dict[str, object]:
        responses = {status: {"description": text} for status, text in (answers | fates).items()}
        return {"get": {"summary": summary, "parameters": parameters, "responses": responses}}

    return {
        "/id/{kind}/{key}": operation("Resolve an entity's IRI", {"303": "The address of its document."}),
        "/doc/{kind}/{key}": operation("Describe an entity", {"200": "A page or RDF, by Accept."}),
    }
