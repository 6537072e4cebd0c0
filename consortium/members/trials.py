"""Tries each address that a member has registered, and says what works. Nothing is loaded or queued."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from unioncat.common.errors import UnioncatError
from unioncat.consortium.harvest import fetching, pages
from unioncat.consortium.harvest.client import FeedClient, FeedRefusal
from unioncat.consortium.live import cql, records, sparql
from unioncat.consortium.live.sru import SruClient
from unioncat.consortium.proposals.reading import ProposalReader
from unioncat.loader.model.source import RawRecord, ReadOptions
from unioncat.ontology import vocabulary
from unioncat.queries.search import Words
from unioncat.store.admin import addresses
from unioncat.store.admin import database as admin_database
from unioncat.store.admin.addresses import Address
from unioncat.store.folder import Folder
from unioncat.store.ledger import libraries
from unioncat.store.ledger.libraries import Library

_RECORDS = 5
# A field of each kind, and a value of the right form where words would not do.
_FIELDS = {
    "title": "",
    "mainCreatorName": "",
    "subjectHeading": "",
    "publisherName": "",
    "year": "1999",
    "language": "eng",
    "isbn": "9780141439518",
    "issn": "0028-0836",
    "localId": "1",
}


class NoAddress(UnioncatError):
    pass


class TrialFailed(UnioncatError):
    pass


@dataclass(frozen=True)
class Trial:
    service: str  # oai, sru or sparql
    what: str
    works: bool
    detail: str
    essential: bool = True  # a server is still of use without one of its indexes


def try_addresses(folder: Folder, code: str, words: str, seconds: float) -> Iterator[Trial]:
    """`words` are searched for, and `seconds` is the time that each service has."""
    with folder.reading() as db, admin_database.reading(folder) as admin_db:
        library, registered = libraries.get(db, code), addresses.registered(admin_db, library=code)
    if not registered:
        raise NoAddress(f"{code} has no address: `unioncat library set {code}` takes --oai, --sru and --sparql")
    member = _Member(folder, library, words, seconds)
    for address in registered:
        yield from {"oai": member.oai, "sru": member.sru, "sparql": member.sparql}[address.kind](address)


def _tried(address: Address, what: str, attempt: Callable[[], str], *, essential: bool = True) -> Trial:
    try:
        return Trial(address.kind, what, True, _printable(attempt()), essential)
    except UnioncatError as error:
        return Trial(address.kind, what, False, _printable(str(error)), essential)


def _printable(text: str) -> str:
    """A member's words must not drive the operator's terminal."""
    return "".join(filter(str.isprintable, text))[:500]


class _Member:
    def __init__(self, folder: Folder, library: Library, words: str, seconds: float) -> None:
        self._folder, self._library, self._words, self._seconds = folder, library, words, seconds
        self._reader = ProposalReader(folder, library)

    def oai(self, address: Address) -> Iterator[Trial]:
        client = FeedClient(address.url, self._seconds, 0, lambda _note: None)

        def identify() -> str:
            page = client.ask("Identify")
            name, deletions = ("".join(pages.texts(page, each)[:1]) for each in ("repositoryName", "deletedRecord"))
            return f"{name or 'no name'}; deleted records: {deletions or 'not stated'}"

        def first_page() -> str:
            prefix = address.prefix or fetching.best_prefix(client, self._library.flavour)
            try:
                page = client.ask("ListRecords", metadataPrefix=prefix, set=address.set)
            except FeedRefusal as error:
                raise TrialFailed(f"as {prefix}, {error}") from None
            events = list(self._reader.events(page, "the first page", ReadOptions("marcxml")))
            count = sum(isinstance(event, RawRecord) for event in events)
            if not count and pages.texts(page, "metadata"):
                raise TrialFailed(f"as {prefix}, no record of the first page can be read")
            return f"as {prefix}, {count:,} on the first page"

        yield (identity := _tried(address, "identify", identify))
        if identity.works:
            yield _tried(address, "records", first_page)

    def sru(self, address: Address) -> Iterator[Trial]:
        client = SruClient(address, time.monotonic() + self._seconds)

        def search() -> str:
            found = self._counted(records.from_sru(self._reader, client.search(Words(self._words), _RECORDS)))
            profile, listed = client.profile, len(client.listed.indexes)
            explained = f", {listed} indexes explained" if listed else ""
            return f"{found}; profile {profile.name}, version {profile.version}, schema {profile.schema}{explained}"

        def accepted(query: Words) -> str:
            client.search(query, 0)
            return cql.written(query, client.profile)

        yield _tried(address, "search", search)
        if client.has_answered:
            yield _tried(address, "phrase", partial(accepted, Words(self._words, phrase=True)), essential=False)
            for name, value in _FIELDS.items():
                query = Words(value or self._words, (name,))
                yield _tried(address, cql.uses(query)[0], partial(accepted, query), essential=False)

    def sparql(self, address: Address) -> Iterator[Trial]:
        def search() -> str:
            ontology, deadline = vocabulary.load(self._folder.ontology), time.monotonic() + self._seconds
            statements = sparql.ask(address, Words(self._words), ontology, _RECORDS, deadline)
            return self._counted(records.from_sparql(self._reader, statements, ontology))

        yield _tried(address, "search", search)

    def _counted(self, answer: records.MemberRecords) -> str:
        found = list(answer)
        if not found:
            raise TrialFailed(f"it answers, but finds nothing for {self._words!r}; --search takes words that it has")
        if not any(found):
            raise TrialFailed("it finds records, but none can be read and shown")
        return f"{len(found) - found.count(None)} of {len(found)} records read"
