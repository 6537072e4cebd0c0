"""The SPARQL 1.1 Protocol, for queries only."""

from urllib.parse import parse_qsl

import pyoxigraph
from flask import Blueprint, Response, current_app, make_response, render_template, request
from werkzeug.exceptions import BadRequest, Forbidden, RequestEntityTooLarge, UnsupportedMediaType

from unioncat.endpoint import context, negotiation
from unioncat.queries import formats
from unioncat.queries.engines.engine import Question
from unioncat.queries.errors import BadParameter, BadQuery

blueprint = context.allow_any_origin(Blueprint("sparql", __name__))

Parameters = dict[str, list[str]]

_FORM = "application/x-www-form-urlencoded"
_QUERY = "application/sparql-query"
_READ_ONLY = "this endpoint is read-only: the catalogue is changed by loading records"
_PREFIXES = {"sd": "http://www.w3.org/ns/sparql-service-description#", "formats": "http://www.w3.org/ns/formats/"}
_TRUTHS = {"true": True, "1": True, "yes": True, "on": True, "false": False, "0": False, "no": False, "off": False}


@blueprint.route("/sparql", methods=["GET", "POST"])
def endpoint() -> Response:
    given = _parameters()
    if "update" in given:
        raise Forbidden(_READ_ONLY)
    if "query" not in given and request.method != "POST":
        page = current_app.config.get("SPARQL_PAGE")
        response = make_response(page()) if page and negotiation.wants_html() else _description(given)
        response.vary.add("Accept")
        return response
    question = _question(given)
    tag = context.etag(question.rows_as, question.graph_as)
    if known := context.unchanged(tag):
        known.vary.add("Accept")
        return known
    answer = context.ask(question)
    response = negotiation.respond(answer.body, answer.format, answer.warnings)
    if not answer.repeatable:
        response.headers["Cache-Control"] = "no-store"
    elif request.method != "POST":
        context.tagged(response, tag)
    return response


def _parameters() -> Parameters:
    """Decoded strictly: Flask would turn bad bytes into other text, and the query would silently match nothing."""
    try:
        pairs = parse_qsl(request.query_string.decode(), keep_blank_values=True, errors="strict")
        if request.method == "POST":
            pairs += _posted()
    except UnicodeError:
        raise BadQuery("the request is not valid UTF-8") from None
    given: Parameters = {}
    for name, value in pairs:
        given.setdefault(name, []).append(value)
    return given


def _posted() -> list[tuple[str, str]]:
    if request.mimetype == "application/sparql-update":
        raise Forbidden(_READ_ONLY)
    if request.mimetype == _FORM:
        return parse_qsl(_body().decode(), keep_blank_values=True, errors="strict")
    if request.mimetype == _QUERY:
        if request.mimetype_params.get("charset", "utf-8").lower() not in ("utf-8", "utf8", "us-ascii"):
            raise UnsupportedMediaType("a query is sent in UTF-8")
        return [("query", _body().decode("utf-8-sig"))]
    raise UnsupportedMediaType(f"a query is posted as {_QUERY}, or as the field `query` of {_FORM}")


def _body() -> bytes:
    """A body sent in chunks is cut at the limit without complaint, and half a query must not run."""
    body = request.get_data()
    if len(body) == request.max_content_length:
        raise RequestEntityTooLarge
    return body


def _question(given: Parameters) -> Question:
    if len(given.get("query", ())) != 1:
        raise BadParameter("query", "it must be given exactly once")
    asked = _formats_asked(given)
    return Question(
        given["query"][0].removeprefix("\ufeff"),
        _flag(given, "rewrite", True),
        negotiation.choose(formats.FOR_ROWS, asked),
        negotiation.choose(formats.FOR_GRAPHS, asked),
        _graphs(given, "default-graph-uri"),
        _graphs(given, "named-graph-uri"),
        _flag(given, "explain", False),
        advise=True,
    )


def _formats_asked(given: Parameters) -> list[str]:
    """SPARQLWrapper sends all three names, some twice over; one known value among them is enough."""
    asked = [(name, value) for name in ("format", "output", "results") for value in given.get(name, ()) if value]
    if asked and not any(formats.named(value, formats.FOR_ROWS + formats.FOR_GRAPHS) for _, value in asked):
        raise BadParameter(asked[0][0], f"{asked[0][1][:100]!r} is not one of {', '.join(formats.NAMES)}")
    return [value for _, value in asked]


def _flag(given: Parameters, name: str, default: bool) -> bool:
    if name not in given:
        return default
    truth = _TRUTHS.get(given[name][-1].lower() or "true")
    if truth is None:
        raise BadParameter(name, "it is true or false")
    return truth


def _graphs(given: Parameters, name: str) -> tuple[str, ...]:
    """Query forms send an empty default-graph-uri when none was chosen."""
    try:
        return tuple(pyoxigraph.NamedNode(iri).value for iri in given.get(name, ()) if iri)
    except ValueError as error:
        raise BadParameter(name, f"it is not an IRI: {error}") from None


def _description(given: Parameters) -> Response:
    form = negotiation.choose(formats.FOR_GRAPHS, _formats_asked(given)) or formats.TURTLE
    turtle = render_template("sparql-service.ttl", federated=bool(context.site().settings.limits.services))
    try:
        triples = list(pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE, base_iri=request.base_url))
    except ValueError:
        raise BadRequest("the Host header does not make an address") from None
    written = pyoxigraph.serialize(
        triples, format=pyoxigraph.RdfFormat.from_media_type(form.media_type), prefixes=_PREFIXES
    )
    return negotiation.respond(written or b"", form)


def openapi() -> dict[str, object]:
    def parameter(name: str, description: str, schema: dict[str, object]) -> dict[str, object]:
        return {"name": name, "in": "query", "description": description, "schema": schema}

    options = [
        parameter("format", "Overrides Accept.", {"type": "string", "enum": formats.NAMES}),
        parameter("rewrite", "Rewrite through the ontology.", {"type": "boolean", "default": True}),
        parameter(
            "explain", "Answer with the rewritten query, axioms and engine.", {"type": "boolean", "default": False}
        ),
    ]
    text: dict[str, object] = {"type": "string"}
    content: dict[str, object] = {each.media_type: {} for each in formats.FOR_ROWS + formats.FOR_GRAPHS}
    responses = {"200": {"description": "The answer.", "content": content}}
    form = {"type": "object", "properties": {"query": text}, "required": ["query"]}
    return {
        "/sparql": {
            "get": {
                "summary": "Run a SPARQL query; without one, describe the service",
                "parameters": [parameter("query", "A SPARQL 1.1 query.", text), *options],
                "responses": responses,
            },
            "post": {
                "summary": "Run a SPARQL query",
                "parameters": options,
                "requestBody": {"content": {_QUERY: {"schema": text}, _FORM: {"schema": form}}},
                "responses": responses,
            },
        }
    }
