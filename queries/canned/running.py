"""Runs a canned query for one page of its rows."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from pyoxigraph import NamedNode

from unioncat.ontology import vocabulary
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries import results
from unioncat.queries.canned import arguments, filters, growth
from unioncat.queries.canned.arguments import Arguments
from unioncat.queries.canned.header import BadCannedQuery, Canned
from unioncat.queries.canned.page import Page
from unioncat.queries.engines import engine
from unioncat.queries.engines.engine import Answer, Matches, Question
from unioncat.queries.errors import BadSyntax
from unioncat.queries.limits import UNLIMITED, Limits
from unioncat.queries.search import matching_iris
from unioncat.queries.sparql.binding import bind
from unioncat.store.folder import Snapshot
from unioncat.store.ledger import libraries

Ask = Callable[[Question, Matches | None], Answer]


def sparql(canned: Canned, given: Arguments, ontology: Ontology) -> str:
    """The query for these arguments, without paging unless it does its own."""
    if canned.picking:
        return canned.text
    paging = {"limit": given.limit, "offset": given.offset} if canned.paging == "own" else {}
    return bind(filters.applied(canned.text, given.terms), {**given.terms, **paging}, ontology.prefixes)


def run(snapshot: Snapshot, ontology: Ontology, canned: Canned, given: Arguments, ask: Ask) -> Page:
    page = (
        growth.page(snapshot, given)
        if canned.header.source == "loads"
        else _page(snapshot, ontology, canned, given, ask)
    )
    code = given.terms.get("library")
    if isinstance(code, str) and (canned.header.source == "loads" or filters.are_marked(canned.text)):
        codes = sorted(each.code for each in libraries.members(snapshot.db))
        if code not in codes:
            warning = f"no library has the code {code[:100]!r}: they are {', '.join(codes)}"
            return replace(page, warnings=(*page.warnings, warning))
    return page


def _page(snapshot: Snapshot, ontology: Ontology, canned: Canned, given: Arguments, ask: Ask) -> Page:
    text = sparql(canned, given, ontology)
    if canned.header.ranked:
        return _ranked(snapshot, ontology, canned, given, text, ask)
    if canned.picking in given.terms:
        return _picked(canned, given, _asking(canned, ask, text, None))
    if canned.paging == "appended":
        text += f"\nLIMIT {given.limit + 1} OFFSET {given.offset}"
    answer = _asking(canned, ask, text, None)
    columns, found = results.solutions(answer.body)
    if canned.paging == "own":
        return Page(columns, found, len(found) >= given.limit, answer.warnings)
    found = found[given.offset :] if canned.paging == "afterwards" else found
    return Page(columns, found[: given.limit], len(found) > given.limit, answer.warnings)


def _picked(canned: Canned, given: Arguments, answer: Answer) -> Page:
    name, (columns, found) = canned.picking, results.solutions(answer.body)
    if name not in columns:
        raise BadCannedQuery(f"{canned.name}.rq: an aggregate's only parameter picks rows, so {name} must be a column")
    term = given.terms[name]
    wanted = term.value if isinstance(term, NamedNode) else str(term).lower() if isinstance(term, bool) else str(term)
    found = [row for row in found if row.get(name, {}).get("value") == wanted][given.offset :]
    return Page(columns, found[: given.limit], len(found) > given.limit, answer.warnings)


def _ranked(snapshot: Snapshot, ontology: Ontology, canned: Canned, given: Arguments, text: str, ask: Ask) -> Page:
    """The graph sees only the page's own hits, so a common word costs little more than a rare one."""
    name = next(name for name, parameter in canned.header.parameters.items() if parameter.type == "words")
    words, end = str(given.terms[name]), given.offset + given.limit
    hits = matching_iris(snapshot, ontology, words, limit=end + 1)
    rank = {iri: at for at, iri in enumerate(hits[given.offset : end])}
    others = engine.searching(snapshot, ontology)
    answer = _asking(canned, ask, text, lambda asked: list(rank) if asked == words else others(asked))
    columns, found = results.solutions(answer.body)
    found.sort(key=lambda row: rank.get(row.get(canned.header.ranked, {}).get("value", ""), len(rank)))
    return Page(columns, found, len(hits) > end, answer.warnings)


def _asking(canned: Canned, ask: Ask, text: str, matches: Matches | None) -> Answer:
    try:
        return ask(Question(text, canned.header.rewrite), matches)
    except BadSyntax as error:  # the file's fault, not the asker's
        raise BadCannedQuery(f"{canned.name}.rq: syntax error at line {error.line}: {error.cause}") from None


def run_here(
    snapshot: Snapshot, canned: Canned, given: Mapping[str, object] | Arguments, limits: Limits = UNLIMITED
) -> Page:
    """Runs it in this process. `given` holds the parameters, and perhaps `limit` and `offset`."""
    ontology = vocabulary.load(snapshot.folder.ontology)
    if not isinstance(given, Arguments):
        given = arguments.read(canned, [(k, str(v)) for k, v in given.items() if v is not None], ontology)

    def ask(question: Question, matches: Matches | None) -> Answer:
        return engine.ask(snapshot, question, limits, matches)

    return run(snapshot, ontology, canned, given, ask)
