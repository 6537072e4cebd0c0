"""The canned queries."""

from urllib.parse import urlencode

import msgspec
from flask import Blueprint, Response, request, url_for

from unioncat.endpoint import context, negotiation
from unioncat.endpoint.pages.figures import canned_queries, page_of
from unioncat.queries import formats
from unioncat.queries.canned import arguments, page
from unioncat.queries.canned.header import MOST_ROWS, Canned, Parameter, in_language
from unioncat.queries.errors import BadParameter, UnfitFormat
from unioncat.queries.formats import ResultFormat

blueprint = context.allow_any_origin(Blueprint("queries", __name__))

_NAMES = [each.name for each in page.FORMATS]


@blueprint.get("/queries")
def listing() -> Response:
    listed = [{**c.listing(), "url": url_for(".run", name=c.name, _external=True)} for c in canned_queries()]
    return Response(msgspec.json.encode(listed), content_type="application/json")


@blueprint.get("/queries/<name>")
def run(name: str) -> Response:
    canned = canned_queries().get(name)
    # Scripts add `_` to get past caches.
    typed = [pair for pair in request.args.items(multi=True) if pair[0] not in ("format", "_")]
    given = arguments.read(canned, typed, context.ontology())
    form = _format()
    tag = context.etag(canned.digest, form)
    if known := context.unchanged(tag):
        known.vary.add("Accept")
        return known
    found = page_of(canned, given)
    response = negotiation.respond(found.written(form), form, found.warnings)
    if found.more:
        following = urlencode({**request.args.to_dict(), "offset": given.offset + given.limit})
        response.headers["Link"] = f'<{url_for(".run", name=name, _external=True)}?{following}>; rel="next"'
    return context.tagged(response, tag) if canned.repeatable else response


def _format() -> ResultFormat:
    asked = request.args.get("format")
    if asked and not formats.named(asked, page.FORMATS):
        raise BadParameter("format", f"{asked[:100]!r} is not one of {', '.join(_NAMES)}")
    form = negotiation.choose(page.FORMATS, [asked] if asked else [])
    if form is None:
        raise UnfitFormat("ask for " + ", ".join(each.media_type for each in page.FORMATS))
    return form


def openapi() -> dict[str, object]:
    listed = {"description": "Each query's name, title, description, parameters, chart, text and address."}
    paths: dict[str, object] = {
        "/queries": {"get": {"summary": "List the canned queries", "responses": {"200": listed}}}
    }
    return paths | {f"/queries/{canned.name}": {"get": _operation(canned)} for canned in canned_queries()}


def _operation(canned: Canned) -> dict[str, object]:
    shared = {
        "limit": {"type": "integer", "minimum": 1, "maximum": MOST_ROWS, "default": canned.header.limit},
        "offset": {"type": "integer", "minimum": 0, "default": 0},
        "format": {"type": "string", "enum": _NAMES, "default": "json"},
    }
    content: dict[str, object] = {each.media_type: {} for each in page.FORMATS}
    content[page.ROWS.media_type] = {"schema": {"type": "array", "items": {"type": "object"}}}
    link = {"description": 'The next page, as rel="next".', "schema": {"type": "string"}}
    return {
        "operationId": canned.name,
        "tags": ["aggregates" if canned.header.aggregate else "look-ups"],
        "summary": canned.title(),
        "description": canned.description(),
        "parameters": [
            *(_parameter(name, each) for name, each in canned.header.parameters.items()),
            *({"name": name, "in": "query", "schema": schema} for name, schema in shared.items()),
        ],
        "responses": {"200": {"description": "One page of rows.", "headers": {"Link": link}, "content": content}},
    }


def _parameter(name: str, parameter: Parameter) -> dict[str, object]:
    schema: dict[str, object] = {"type": parameter.type if parameter.type in ("integer", "boolean") else "string"}
    if parameter.type == "iri":
        schema["format"] = "iri"
    if parameter.default is not None:
        schema["default"] = parameter.default
    if parameter.example is not None:
        schema["examples"] = [parameter.example]
    description = in_language(parameter.description, "en")
    return {"name": name, "in": "query", "required": parameter.required, "description": description, "schema": schema}
