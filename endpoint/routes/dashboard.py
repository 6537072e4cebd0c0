"""The dashboard, and a page for each canned query: its parameters, chart, data and text."""

from dataclasses import dataclass
from urllib.parse import urlencode

from flask import Blueprint, Response, request, url_for

from unioncat.common.errors import UnioncatError
from unioncat.endpoint import context, errors
from unioncat.endpoint.pages import charts, figures, language, links, names, tables
from unioncat.endpoint.pages.paging import asked_page
from unioncat.endpoint.pages.rendering import page
from unioncat.endpoint.routes.queries import canned_queries, page_of
from unioncat.queries.canned import arguments, running
from unioncat.queries.canned.header import MOST_ROWS, Canned, in_language
from unioncat.queries.errors import BadParameter

blueprint = Blueprint("dashboard", __name__)

_BARS = 10
_BARS_ALONE = 25
_ROWS = 50
# An operator's charts follow ours.
_ORDER = (
    "totals", "years", "libraries", "languages", "kinds", "subjects", "authors", "publishers", "most-held", "overlap",
    "completeness",
)  # fmt: skip


@dataclass(frozen=True)
class Panel:
    canned: Canned
    drawing: charts.Drawing | None = None
    problem: str = ""


@blueprint.get("/dashboard")
def dashboard() -> Response:
    every = list(canned_queries())
    drawn = [each for each in every if each.header.chart and not _lacking(each, {})]
    drawn.sort(key=lambda each: _ORDER.index(each.name) if each.name in _ORDER else len(_ORDER))
    others = [each for each in every if each not in drawn]
    return page("dashboard.html", panels=[_panel(each) for each in drawn], others=others)


def _lacking(canned: Canned, given: dict[str, str]) -> bool:
    return any(each.required and not given.get(name) for name, each in canned.header.parameters.items())


def _panel(canned: Canned) -> Panel:
    """One query's failure spoils no other's chart."""
    assert canned.header.chart
    try:
        found = figures.first_page(canned)
    except UnioncatError as error:
        return Panel(canned, problem=errors.status_and_message(error)[1])
    if found is None:
        return Panel(canned, problem=language.say("being_computed"))
    return Panel(canned, charts.draw(canned.header.chart, found.rows(), _BARS))


@blueprint.get("/dashboard/<name>")
def query(name: str) -> Response:
    canned = canned_queries().get(name)
    given = {each: request.args[each] for each in canned.header.parameters if request.args.get(each, "").strip()}
    shown = {"canned": canned, "given": given, "in_language": in_language, "text": _without_header(canned.text)}
    if _lacking(canned, given):
        return page("canned.html", **shown)
    try:
        return page("canned.html", **shown | _answer(canned, given))
    except BadParameter as error:
        return page("canned.html", 400, problem=str(error), **shown)


def _answer(canned: Canned, given: dict[str, str]) -> dict[str, object]:
    ontology, number = context.ontology(), asked_page()
    whole = arguments.read(canned, given.items(), ontology)
    found = page_of(canned, arguments.Arguments(whole.terms, _ROWS, (number - 1) * _ROWS))
    text, chart = running.sparql(canned, whole, ontology), canned.header.chart
    return {
        "drawing": chart and charts.draw(chart, page_of(canned, whole).rows(), _BARS_ALONE),
        "columns": [names.of_column(column) for column in found.columns],
        "rows": tables.cells(found.columns, found.bindings),
        "previous": number > 1 and links.here(page=number - 1) + "#data",
        "following": found.more and links.here(page=number + 1) + "#data",
        "address": url_for("queries.run", name=canned.name) + "?" + urlencode({**given, "limit": MOST_ROWS}),
        "text": _without_header(text),
    }


def _without_header(text: str) -> str:
    return "\n".join(line for line in text.split("\n") if not line.startswith("#+")).strip()
