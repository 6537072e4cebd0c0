"""The dashboard, and a page for each canned query: its parameters, chart, data and text."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

from flask import Response, request, url_for

from unioncat.common.errors import UnioncatError
from unioncat.common.folding import fold
from unioncat.endpoint import context, errors
from unioncat.endpoint.pages import charts, drill_down, figures, graph, links, names, tables
from unioncat.endpoint.pages.drill_down import DrillDown
from unioncat.endpoint.pages.facts import Value
from unioncat.endpoint.pages.language import say
from unioncat.endpoint.pages.paging import asked_page
from unioncat.endpoint.pages.rendering import page
from unioncat.queries.canned import arguments, filters, library, running
from unioncat.queries.canned.arguments import Arguments
from unioncat.queries.canned.header import MOST_ROWS, Canned
from unioncat.queries.errors import BadParameter

_BARS = 10
_BARS_ALONE = 25
_ROWS = 50
# An operator's charts follow ours.
_ORDER = (
    "totals", "years", "libraries", "growth", "languages", "kinds", "subjects", "authors", "publishers", "most-held",
    "last-copies-by-subject", "last-copies-by-class", "overlap", "gaps", "completeness",
)  # fmt: skip


@dataclass(frozen=True)
class Panel:
    canned: Canned
    address: str  # of its own page, with the filters that it takes
    unfiltered: bool  # it does not take all the filters that are set
    drawing: charts.Drawing | None = None
    problem: str = ""


def dashboard_page() -> Response:
    typed = {name: request.args[name] for name in filters.NAMES if request.args.get(name, "").strip()}
    try:
        years = library.load(None, context.ontology().prefixes).get("years")
        chosen = drill_down.chosen(arguments.read(years, typed.items(), context.ontology()))
    except BadParameter as error:
        return page("dashboard.html", 400, problem=str(error), chosen=typed, options=_options(typed))
    if "library" in chosen and chosen["library"] not in (each.code for each in graph.members().values()):
        problem = f"parameter library: no library has the code {chosen['library'][:100]!r}"
        return page("dashboard.html", 400, problem=problem, chosen=chosen, options=_options(chosen))
    every = list(figures.canned_queries())
    drawn = [each for each in every if each.header.chart and not _lacking(each, chosen)]
    drawn.sort(key=lambda each: _ORDER.index(each.name) if each.name in _ORDER else len(_ORDER))
    due = time.monotonic() + context.site().settings.limits.seconds
    asked = [(each, _taken(each, chosen)) for each in drawn]
    return page(
        "dashboard.html",
        panels=[_panel(each, chosen, due) for each in figures.two_at_a_time(asked, due)],
        others=[(each, _address(each, chosen)) for each in every if each not in drawn],
        chosen=chosen,
        options=_options(chosen),
    )


def _options(chosen: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """For each filter that is a list, its values with their names: those that the catalogue has, and the chosen one."""
    members = {each.code: each.label for each in graph.members().values()}
    found = {
        "library": members,
        "language": {
            str(row["language"]): names.of_language(str(row["language"])) for row in figures.shipped("languages")
        },
        "kind": {str(row["kind"]): names.of_kind(str(row["kind"])) for row in figures.shipped("kinds")},
    }
    for name in found.keys() & chosen.keys():
        found[name].setdefault(chosen[name], chosen[name])
    return {name: dict(sorted(named.items(), key=lambda pair: fold(pair[1]))) for name, named in found.items()}


def _lacking(canned: Canned, given: Mapping[str, str]) -> bool:
    return any(each.required and not given.get(name) for name, each in canned.header.parameters.items())


def _taken(canned: Canned, given: Mapping[str, str]) -> dict[str, str]:
    return {name: given[name] for name in canned.header.parameters if given.get(name, "").strip()}


def _address(canned: Canned, chosen: Mapping[str, str]) -> str:
    return url_for("dashboard.query", name=canned.name) + links.encoded(_taken(canned, chosen).items())


def _panel(canned: Canned, chosen: Mapping[str, str], due: float) -> Panel:
    """One query's failure spoils no other's chart, and together they hold the page up no longer than two might."""
    taken = _taken(canned, chosen)
    panel = Panel(canned, _address(canned, chosen), taken != chosen)
    if time.monotonic() > due:
        return replace(panel, problem=say("not_reached"))
    try:
        return replace(
            panel, drawing=_drawing(canned, arguments.read(canned, taken.items(), context.ontology()), _BARS)
        )
    except UnioncatError as error:
        return replace(panel, problem=errors.status_and_message(error)[1])


def _drawing(canned: Canned, given: Arguments, bars: int) -> charts.Drawing | None:
    if not canned.header.chart:
        return None
    rows = figures.page_of(canned, given).rows()
    return charts.draw(canned.header.chart, rows, bars, DrillDown(canned, drill_down.chosen(given)))


def query_page(name: str) -> Response:
    canned = figures.canned_queries().get(name)
    given = _taken(canned, request.args)
    shown = {
        "canned": canned,
        "given": given,
        "options": _options(given) if filters.are_marked(canned.text) or canned.header.source == "loads" else {},
        "text": _without_header(canned.text),
    }
    if _lacking(canned, given):
        return page("canned.html", **shown)
    try:
        return page("canned.html", **shown | _answer(canned, given))
    except BadParameter as error:
        return page("canned.html", 400, problem=str(error), **shown)


def _answer(canned: Canned, given: dict[str, str]) -> dict[str, object]:
    ontology, number = context.ontology(), asked_page()
    whole = arguments.read(canned, given.items(), ontology)
    found = figures.page_of(canned, Arguments(whole.terms, _ROWS, (number - 1) * _ROWS))
    entities = [iri for text in given.values() if (iri := links.entity_among([text]))]
    return {
        "about": [
            Value(names.of_entity(e), links.page_for(e.iri)) for e in graph.describer().entities(entities) if e.label
        ],
        "warnings": found.warnings,
        "drawing": _drawing(canned, whole, _BARS_ALONE),
        "columns": [names.of_column(column) for column in found.columns],
        "rows": tables.with_linked_titles(found.columns, tables.cells(found.columns, found.bindings)),
        "previous": number > 1 and links.here(page=number - 1) + "#data",
        "following": found.more and links.here(page=number + 1) + "#data",
        "address": url_for("queries.run", name=canned.name) + links.encoded([*given.items(), ("limit", MOST_ROWS)]),
        "text": _without_header(running.sparql(canned, whole, ontology)),
    }


def _without_header(text: str) -> str:
    return "\n".join(line for line in text.split("\n") if line.strip() and not line.startswith("#+"))
