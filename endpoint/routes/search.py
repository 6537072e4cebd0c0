"""Search, as JSON or as a page."""

import re
from collections.abc import Mapping

import msgspec
from flask import Blueprint, Response, request, url_for

from unioncat.consortium import search as searching
from unioncat.endpoint import context, negotiation
from unioncat.endpoint.pages import graph, links
from unioncat.endpoint.pages import live as live_page
from unioncat.endpoint.pages import search as pages
from unioncat.queries.errors import BadParameter
from unioncat.queries.search import FACETS, answer, completion
from unioncat.queries.search import request as search_request
from unioncat.queries.search.request import FormRow, SearchRequest

blueprint = context.allow_any_origin(Blueprint("search", __name__))

_MOST_ROWS = 20
_LIMIT = 20
_SUGGESTIONS = 8


@blueprint.get("/search")
def search() -> Response:
    rows = _rows()
    asked = _asked(rows)
    live = _choice("live", ("true", "false"), "false") == "true"
    if _choice("format", ("json", "html"), "html" if negotiation.wants_html() else "json") == "html":
        return pages.results_page(asked, rows, live)
    if live:  # the members' answers belong to no generation of ours
        response = _as_json(asked, live)
        response.headers["Cache-Control"] = "no-store"
        return response
    tag = context.etag("search")
    response = context.unchanged(tag) or context.tagged(_as_json(asked), tag)
    response.vary.add("Accept")
    return response


@blueprint.get("/search/advanced")
def advanced() -> Response:
    rows = _rows()
    return pages.advanced_page(_asked(rows), rows)


@blueprint.get("/search/suggest")
def suggest() -> Response:
    if not 0 < (limit := _number("limit", _SUGGESTIONS)) <= completion.MOST:
        raise BadParameter("limit", f"it is a whole number from 1 to {completion.MOST}")
    tag = context.etag("suggest")
    if unchanged := context.unchanged(tag):
        return unchanged
    found = completion.complete(context.snapshot(), request.args.get("q", ""), limit)
    listed = [{"text": each.text, "kind": each.kind, "count": each.books} for each in found]
    return context.tagged(Response(msgspec.json.encode({"suggestions": listed}), content_type="application/json"), tag)


def _as_json(asked: SearchRequest, live: bool = False) -> Response:
    limit, offset = _number("limit", _LIMIT), _number("offset", 0)
    fold = _choice("fold", ("true", "false"), "false") == "true"
    found = searching.search(
        context.snapshot(),
        context.ontology(),
        asked,
        limit=limit,
        offset=offset,
        fold=fold,
        live=live_page.options() if live else None,
        describer=graph.describer(),
    )
    response = Response(msgspec.json.encode(found), content_type="application/json")
    if limit and offset + limit < found["works" if fold else "total"]:
        following = url_for(".search", _external=True) + links.here(offset=offset + limit)
        response.headers["Link"] = f'<{following}>; rel="next"'
    return response


def _asked(rows: list[FormRow]) -> SearchRequest:
    given = request.args
    filters = [(facet, value) for facet in FACETS for value in given.getlist(facet)]
    return search_request.read(
        context.ontology(),
        " ".join(given.getlist("q")),
        rows,
        filters,
        given.get("vocabulary", ""),
        year_from=_year("year_from"),
        year_to=_year("year_to"),
        sort=given.get("sort", ""),
        correct=_choice("correct", ("true", "false"), "true") == "true",
    )


def _rows() -> list[FormRow]:
    terms, values, operators = map(request.args.getlist, ("term", "value", "op"))
    if len(terms) != len(values):
        raise BadParameter(
            "value" if terms[len(values) :] else "term", "each term needs a value, and each value a term"
        )
    if len(terms) > _MOST_ROWS:
        raise BadParameter("term", f"it is given more than {_MOST_ROWS} times")
    if len(operators) > len(terms):
        raise BadParameter("op", "there are more of them than of terms")
    # With fewer operators than terms they stand between the last ones, as in term=a&op=OR&term=b.
    operators = ["AND"] * (len(terms) - len(operators)) + [each.upper() for each in operators]
    return [FormRow(*each) for each in zip(terms, values, operators, strict=True)]


def _number(name: str, default: int) -> int:
    typed = request.args.get(name) or str(default)
    if not re.fullmatch(r"[0-9]{1,9}", typed):
        raise BadParameter(name, f"{typed[:100]!r} is not a whole number, from 0")
    return int(typed)


def _year(name: str) -> int | None:
    typed = request.args.get(name, "").strip()
    if typed and not re.fullmatch(r"\d{1,4}", typed):
        raise BadParameter(name, f"{typed[:100]!r} is not a year")
    return int(typed) if typed else None


def _choice(name: str, among: tuple[str, ...], default: str) -> str:
    typed = request.args.get(name) or default
    if typed.lower() not in among:
        raise BadParameter(name, f"{typed[:100]!r} is not {' or '.join(among)}")
    return typed.lower()


def openapi() -> dict[str, object]:
    text: dict[str, object] = {"type": "string"}
    several = {"type": "array", "items": text}
    parameters = {
        "q": ('Words, "phrases", prefix* and term=value, with AND, OR and NOT.', text),
        "term": ("A field in any vocabulary, such as 260$b or dc:title. Each has a value.", several),
        "value": ("What to find in the term's field.", several),
        "op": ("Joins a term to all before it.", {"type": "array", "items": {"enum": search_request.OPERATORS}}),
        **dict.fromkeys(FACETS, ("Keeps the hits that have this value of the facet.", several)),
        "year_from": ("Keeps the hits published in this year or later.", {"type": "integer"}),
        "year_to": ("Keeps the hits published in this year or earlier.", {"type": "integer"}),
        "sort": ("Alone, date is newest first and libraries most first.", {"enum": search_request.SORTS}),
        "correct": ("With no hit, give those of `suggestion`.", {"type": "boolean", "default": True}),
        "vocabulary": ("Of the labels: a language or a prefix. By default, that of the first term.", text),
        "fold": ("One result for each work.", {"type": "boolean", "default": False}),
        "live": ("With no hit, ask the members; `live` has their answers.", {"type": "boolean", "default": False}),
        "limit": ("Results to give.", {"type": "integer", "maximum": answer.MOST_RESULTS, "default": _LIMIT}),
        "offset": ("Results to pass over.", {"type": "integer", "default": 0}),
        "format": ("By default, as Accept says.", {"enum": ["json", "html"]}),
    }
    completing = {
        "q": ("The start of a title, name or subject.", text),
        "limit": ("Suggestions to give.", {"type": "integer", "maximum": completion.MOST, "default": _SUGGESTIONS}),
    }
    return {
        "/search": _operation(
            "Search the catalogue", parameters, "total, works, results, facets, suggestion and more."
        ),
        "/search/suggest": _operation(
            "Complete what a reader is typing", completing, "suggestions: text, kind, count."
        ),
    }


def _operation(summary: str, parameters: Mapping[str, tuple[str, object]], gives: str) -> dict[str, object]:
    listed = [{"name": n, "in": "query", "description": d, "schema": s} for n, (d, s) in parameters.items()]
    responses = {"200": {"description": gives, "content": {"application/json": {}}}}
    return {"get": {"summary": summary, "parameters": listed, "responses": responses}}
