"""The ontology: a crosswalk for people, RDF for programs, and each of its files as written."""

from functools import lru_cache

from flask import Blueprint, Response, send_file
from pyoxigraph import RdfFormat
from werkzeug.exceptions import NotFound

from unioncat.endpoint import context
from unioncat.endpoint.pages import rdf
from unioncat.endpoint.pages.crosswalk import crosswalk_page
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.formats import ResultFormat

blueprint = context.allow_any_origin(Blueprint("ontology", __name__))


@blueprint.get("/ontology", strict_slashes=False)
def ontology() -> Response:
    """It needs no catalogue."""
    form = rdf.wanted(rdf.RDF_FIRST)
    if form == rdf.HTML:
        return crosswalk_page()
    terms = context.ontology()
    tag = f"{terms.digest}-{form.name}"
    return rdf.unchanged(tag) or rdf.respond(_written(terms, form), form, tag)


@lru_cache(maxsize=4)
def _written(terms: Ontology, form: ResultFormat) -> bytes:
    return rdf.written(terms.triples, form)


@blueprint.get("/ontology/<path:name>")
def file(name: str) -> Response:
    files = context.ontology().files
    path = files.get(name) or files.get(f"{name}.ttl")
    if path is None:
        raise NotFound("the ontology's files are " + ", ".join(files))
    syntax = RdfFormat.from_extension(path.suffix[1:].lower()) or RdfFormat.RDF_XML
    return send_file(path, syntax.media_type)


def openapi() -> dict[str, object]:
    name = {"name": "name", "in": "path", "required": True, "schema": {"type": "string", "examples": ["marc21.ttl"]}}
    whole = {"summary": "Get the ontology", "responses": {"200": {"description": "RDF or a page, by Accept."}}}
    one = {"summary": "Get one of its files", "parameters": [name], "responses": {"200": {"description": "The file."}}}
    return {"/ontology": {"get": whole}, "/ontology/{name}": {"get": one}}
