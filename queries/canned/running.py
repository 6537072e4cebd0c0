"""Runs a canned query for one page of its rows."""

from collections.abc import Callable, Mapping
from pathlib import Path

from pyoxigraph import NamedNode

from unioncat.ontology import vocabulary
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries import results
from unioncat.queries.canned import aggregates, arguments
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

Ask = Callable[[Question, Matches | None], Answer]
# Sees to it that an aggregate's file is at the path.
Compute = Callable[[Canned, Path], None]


def sparql(canned: Canned, given: Arguments, ontology: Ontology) -> str:
    """The query for these arguments, without paging unless it does its own."""
    if canned.header.aggregate:
        return canned.text
    paging = {"limit": given.limit, "offset": given.offset} if canned.paging == "own" else {}
    return bind(canned.text, {**given.terms, **paging}, ontology.prefixes)


def run(snapshot: Snapshot, ontology: Ontology, canned: Canned, given: Arguments, ask: Ask, compute: Compute) -> Page:
    if canned.header.aggregate:
        path = aggregates.path_of(snapshot, ontology, canned)
        if not path.exists():
            compute(canned, path)
        return Page(*aggregates.read(path, _picked(given), given.offset, given.limit))
    text = sparql(canned, given, ontology)
    if canned.header.ranked:
        return _ranked(snapshot, ontology, canned, given, text, ask)
    if canned.paging == "appended":
        text += f"\nLIMIT {given.limit + 1} OFFSET {given.offset}"
    answer = _asking(canned, ask, text, None)
    columns, found = results.solutions(answer.body)
    if canned.paging == "own":
        return Page(columns, found, len(found) >= given.limit, answer.warnings)
    found = found[given.offset :] if canned.paging == "afterwards" else found
    return Page(columns, found[: given.limit], len(found) > given.limit, answer.warnings)


def _picked(given: Arguments) -> str | None:
    for term in given.terms.values():
        if isinstance(term, NamedNode):
            return term.value
        return str(term).lower() if isinstance(term, bool) else str(term)
    return None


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


def compute_with(ask: Ask, canned: Canned, path: Path) -> None:
    aggregates.write(path, canned, _asking(canned, ask, canned.text, None).body)


def run_here(
    snapshot: Snapshot, canned: Canned, given: Mapping[str, object] | Arguments, limits: Limits = UNLIMITED
) -> Page:
    """Runs it in this process. `given` holds the parameters, and perhaps `limit` and `offset`."""
    ontology = vocabulary.load(snapshot.folder.ontology)
    if not isinstance(given, Arguments):
        given = arguments.read(canned, [(k, str(v)) for k, v in given.items() if v is not None], ontology)

    def ask(question: Question, matches: Matches | None) -> Answer:
        return engine.ask(snapshot, question, limits, matches)

    return run(snapshot, ontology, canned, given, ask, lambda canned, path: compute_with(ask, canned, path))
