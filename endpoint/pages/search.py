"""The pages of search: results with their facets, and the advanced form."""

from collections.abc import Sequence
from urllib.parse import urlencode

from flask import Response, request

from unioncat.endpoint import context
from unioncat.endpoint.pages import graph, language, links, live, names, paging, search_results
from unioncat.endpoint.pages.facts import Choice, Value
from unioncat.endpoint.pages.rendering import page
from unioncat.queries.search import FACETS, NAMES, TITLES, And, Or, answer, search
from unioncat.queries.search import request as search_request
from unioncat.queries.search.request import FormRow, SearchRequest

_PAGE_SIZE = 20
_VOCABULARIES = {"marc21": "MARC 21", "unimarc": "UNIMARC", "dc": "Dublin Core", "bibtex": "BibTeX"}
# Where a vocabulary has no term as broad as the first of a pair, it is offered the second.
_OFFERED = (
    ("title",), ("creatorName", "mainCreatorName"), ("subjectTerm", "subjectHeading"), ("publisherName",),
    ("publicationPlace",), ("publicationDate",), ("subtitle",), ("uniformTitle",), ("seriesTitle",), ("edition",),
    ("mainCorporateName",), ("translator",), ("isbn",), ("issn",), ("note",), ("callNumber",),
)  # fmt: skip
_ROWS = 3
_ORDERS = ("relevance", "date", "date-asc", "title", "libraries")
_YEARS = ("year_from", "year_to")


def results_page(asked: SearchRequest, rows: Sequence[FormRow], ask_members: bool) -> Response:
    def run(offset: int) -> answer.Outcome:
        script = "Arab" if language.current() == "ar" else "Latn"
        return answer.outcome(context.snapshot(), asked, limit=_PAGE_SIZE, offset=offset, fold=True, in_script=script)

    came = run(offset := (paging.asked_page() - 1) * _PAGE_SIZE)
    pager = paging.pager("", came.found.works, _PAGE_SIZE)
    found = came.found if pager.offset == offset else run(pager.offset).found  # past the end
    without_years = [pair for pair in _parameters() if pair[0] not in _YEARS]
    return page(
        "search.html",
        asked=asked,
        blank=asked.query == Or(()),
        found=found,
        live=None if found.total and not came.corrected else live.section(asked, ask_members),
        pager=pager,
        results=search_results.results(asked, found),
        in_title=search_results.marks(found, TITLES),
        in_names=search_results.marks(found, NAMES),
        in_fields=search_results.marks(found, answer.asked_fields(asked)),
        suggestion=_suggestion(came),
        corrected=came.corrected,
        orders=_orders(),
        without_years=without_years,
        facets={name: _choices(asked, name, values) for name, values in found.facets.items()},
        chosen=[_choice(asked, name, value, 0) for name, value in asked.filters] + _chosen_years(without_years),
        rows=[(row, _link(_without_row(rows, row))) for row in rows if row.value.strip()],
        readings=_readings(asked),
        kept=[pair for pair in _parameters() if pair[0] != "q"],
        advanced=_link(_parameters(), "/advanced"),
    )


def _suggestion(came: answer.Outcome) -> Value | None:
    if not came.correction or not came.suggestion:
        return None
    meant = [(name, came.correction.of_text(text) if name in ("q", "value") else text) for name, text in _parameters()]
    return Value(came.suggestion, _link(meant))


def _orders() -> list[Choice]:
    chosen, others = request.args.get("sort") or _ORDERS[0], [pair for pair in _parameters() if pair[0] != "sort"]
    return [
        Choice(language.say(f"sort_{each}"), 0, _link([*others, ("sort", each)]), each == chosen) for each in _ORDERS
    ]


def _chosen_years(others: Sequence[tuple[str, str]]) -> list[Choice]:
    years = [request.args.get(name, "").strip() for name in _YEARS]
    return [Choice("–".join(years), 0, _link(others), True)] if any(years) else []


def _readings(asked: SearchRequest) -> list[tuple[str, str]]:
    """A tag or a prefixed name is glossed, as a bare tag may mean one thing in MARC 21 and another in UNIMARC."""
    labels = {typed: names.term(each.target) for typed, each in asked.readings.items() if each.target}
    return [(typed, label) for typed, label in labels.items() if not typed.replace(" ", "").isalpha()]


def _choices(asked: SearchRequest, facet: str, counts: list[tuple[str, int]]) -> list[Choice]:
    if FACETS[facet].newest_first:
        counts = sorted(counts, key=lambda each: -int(each[0]))
    return sorted((_choice(asked, facet, *each) for each in counts), key=lambda each: not each.chosen)


def _choice(asked: SearchRequest, facet: str, value: str, count: int) -> Choice:
    chosen = (facet, value) in asked.filters
    others = [pair for pair in _parameters() if pair != (facet, value)]
    return Choice(_named(facet, value), count, _link(others if chosen else [*others, (facet, value)]), chosen)


def _named(facet: str, value: str) -> str:
    if facet == "library" and (library := graph.members().get(links.iri_of(f"library/{value}"))):
        return library.label
    if facet == "decade" and value.isascii() and value.isdigit() and len(value) < 5:
        return f"{value}–{int(value) + 9}"
    if facet == "kind" and value.isalpha():
        return names.of_kind(value)
    return names.of_language(value) if facet == "language" else value


def _parameters() -> list[tuple[str, str]]:
    """Those that a changed search keeps: it starts again from its first page."""
    return [pair for pair in request.args.items(multi=True) if pair[0] not in ("page", "list", "live")]


def _without_row(rows: Sequence[FormRow], dropped: FormRow) -> list[tuple[str, str]]:
    names = ("term", "value", "op")
    kept = [pair for row in rows if row != dropped and row.value for pair in zip(names, row, strict=True)]
    return [pair for pair in _parameters() if pair[0] not in names] + kept


def _link(parameters: Sequence[tuple[str, str]], path: str = "") -> str:
    return f"{links.search()}{path}?{urlencode(parameters)}".rstrip("?")


def advanced_page(asked: SearchRequest, rows: Sequence[FormRow]) -> Response:
    readers = language.current() if language.current() in language.LANGUAGES else "en"
    vocabulary = {"uc": "en", "": readers}.get(asked.vocabulary, asked.vocabulary)
    offered = _offered(vocabulary)
    given = [FormRow("", request.args.get("q", "")), *(row._replace(term=_respelt(row.term, offered)) for row in rows)]
    filled = [row for row in given if row.value.strip()]
    blanks = [FormRow(term, "") for term in [*offered, "", "", ""][len(filled) : _ROWS]] or [FormRow("", "")]
    facets = search(context.snapshot(), And(()), limit=0, facets=True).facets
    in_form = [name for name, facet in FACETS.items() if facet.in_advanced_form]
    return page(
        "search_advanced.html",
        rows=filled + blanks,
        operators=search_request.OPERATORS,
        offered=offered | {row.term: row.term for row in filled if row.term and row.term not in offered},
        vocabulary=vocabulary,
        vocabularies=language.LANGUAGES | _VOCABULARIES,
        limits={name: {value: _named(name, value) for value, _ in facets[name]} for name in in_form},
        kept=[pair for pair in asked.filters if pair[0] not in in_form]
        + [pair for pair in _parameters() if pair[0] in (*_YEARS, "sort")],
    )


def _offered(vocabulary: str) -> dict[str, str]:
    """Each term as it is typed, and as it is shown. A bare tag might be read as the other MARC's."""
    ontology = context.ontology()
    offered: dict[str, str] = {}
    for choices in _OFFERED:
        for name in choices:
            if spelt := ontology.spelling(name, vocabulary):
                typed = f"{vocabulary} {spelt}" if vocabulary in ("marc21", "unimarc") else spelt
                gloss = names.term(name)
                offered.setdefault(typed, spelt if vocabulary in language.LANGUAGES else f"\u2068{spelt}\u2069 {gloss}")
                break
    return offered


def _respelt(term: str, offered: dict[str, str]) -> str:
    """The offered term that searches the same fields, if there is one."""
    lookup = context.ontology().lookup
    reading = lookup(term)
    same = (each for each in offered if reading and (other := lookup(each)) and other.fields == reading.fields)
    return next(same, term)
