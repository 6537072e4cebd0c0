"""A search from start to finish, for the command line, the Python API and the server: our index, then the members."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from unioncat.ontology.vocabulary import Ontology, load
from unioncat.queries.describe import Describer
from unioncat.queries.search import answer, request
from unioncat.queries.search.request import FormRow, SearchRequest
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import tokens
from unioncat.store.folder import Folder, Snapshot

if TYPE_CHECKING:
    from unioncat.consortium.live.search import MemberAnswer


@dataclass(frozen=True)
class LiveOptions:
    """How the members' own catalogues are asked when ours has no hit."""

    seconds: float = float("inf")  # can only shorten the usual wait
    anonymous: bool = False  # what a visitor finds is queued only if there is an administrator to review it


def search(
    snapshot: Snapshot,
    ontology: Ontology,
    asked: SearchRequest,
    *,
    limit: int = 20,
    offset: int = 0,
    fold: bool = False,
    live: LiveOptions | None = None,
    describer: Describer | None = None,
) -> dict[str, Any]:
    """One page of results, as `unioncat search --json` prints it."""
    if live:  # it asks who holds this very book
        asked = replace(asked, correct=False)
    page = answer.answer(snapshot, ontology, asked, limit=limit, offset=offset, fold=fold, describer=describer)
    if live and not page["total"]:
        page["live"] = [asdict(each) for each in ask_members(snapshot.folder, ontology, asked, live)]
    return page


def search_folder(
    folder: Folder,
    words: str = "",
    terms: Mapping[str, str] | None = None,
    *,
    filters: Mapping[str, str | int] | None = None,
    limit: int = 20,
    offset: int = 0,
    fold: bool = False,
    vocabulary: str = "",
    live: bool = False,
    year_from: int | None = None,
    year_to: int | None = None,
    sort: str = "",
    correct: bool = True,
) -> dict[str, Any]:
    """`search` from plain values, in the latest generation."""
    ontology = load(folder.ontology)
    rows = [FormRow(term, value) for term, value in (terms or {}).items()]
    chosen = [(facet, str(value)) for facet, value in (filters or {}).items()]
    asked = request.read(
        ontology, words, rows, chosen, vocabulary, year_from=year_from, year_to=year_to, sort=sort, correct=correct
    )
    options = LiveOptions() if live else None
    with folder.snapshot() as snapshot:
        return search(snapshot, ontology, asked, limit=limit, offset=offset, fold=fold, live=options)


def ask_members(folder: Folder, ontology: Ontology, asked: SearchRequest, options: LiveOptions) -> list["MemberAnswer"]:
    # Imported late: it brings in the loader, which a search of the index does not need.
    from unioncat.consortium.live.search import SECONDS, ask

    queue = not options.anonymous or _has_administrator(folder)
    return ask(folder, ontology, asked.query, asked.filters, seconds=min(SECONDS, options.seconds), queue=queue)


def _has_administrator(folder: Folder) -> bool:
    with admin_database.reading(folder) as db:
        return bool(tokens.held_by(db, None))
