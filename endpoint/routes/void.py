"""The dataset's description of itself, in VoID."""

from functools import cache
from pathlib import Path

from flask import Blueprint, Response, render_template, request
from pyoxigraph import Literal, NamedNode, RdfFormat, parse
from werkzeug.exceptions import BadRequest

from unioncat.endpoint import context, negotiation, pages
from unioncat.endpoint.pages import figures, graph, language, rdf
from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.queries import formats
from unioncat.queries.canned import header
from unioncat.store.ledger import history

blueprint = context.allow_any_origin(Blueprint("void", __name__))


@blueprint.get("/.well-known/void")
def void() -> Response:
    """The counts are left out while the server is too busy, so the answer has no ETag."""
    form = (
        formats.TURTLE if negotiation.wants_html() and "format" not in request.args else rdf.wanted(formats.FOR_GRAPHS)
    )
    snapshot, members = context.snapshot(), graph.members()
    classes, properties = figures.rows_of(_counting("classes")), figures.rows_of(_counting("properties"))
    loads = (load.finished[:10] for each in members.values() for load in history.loads(snapshot.db, each.id, 1))
    try:
        turtle = render_template(
            "void.ttl",
            iri=NamedNode,
            text=Literal,
            base=snapshot.base,
            titles=language.in_every_language("site"),
            libraries=members,
            modified=max(loads, default=""),
            examples=graph.describer().some_referrers("rdf:type", UC + "Manifestation", 1),
            classes=classes,
            properties=properties,
        )
    except ValueError:
        raise BadRequest("the Host header does not make an address") from None
    quads = parse(turtle, RdfFormat.TURTLE, base_iri=f"{snapshot.base}/.well-known/void")
    response = negotiation.respond(rdf.written(sorted((quad.triple for quad in quads), key=str), form), form)
    response.headers["Cache-Control"] = "no-cache"
    return response


@cache
def _counting(what: str) -> header.Canned:
    path = Path(pages.__file__).with_name(f"void-{what}.rq")
    return header.read("void", path.read_text(encoding="utf-8"), path.name, PREFIXES)


def openapi() -> dict[str, object]:
    responses = {"200": {"description": "RDF, by Accept."}}
    return {"/.well-known/void": {"get": {"summary": "Describe the dataset in VoID", "responses": responses}}}
