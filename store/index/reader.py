"""A finished generation's search index, to read. Everything that goes through all the hits is done by Tantivy."""

import tempfile
import threading
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import msgspec
from tantivy import DocAddress, Index, Order

from unioncat.common.errors import UnioncatError
from unioncat.store.index import files, schema
from unioncat.store.index.conditions import Condition, Conditions, all_of
from unioncat.store.index.documents import Card
from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed

_Kept = TypeVar("_Kept")
# How many of its commonest values each segment offers to a facet.
_OFFERED = 400
_decode_card = msgspec.msgpack.Decoder(Card).decode


class DamagedIndex(UnioncatError):
    pass


class TooManyWords(UnioncatError):
    pass


class Found(NamedTuple):
    manifestation: int
    work: int  # equal for the editions of a work
    address: DocAddress


class Memo:
    """What has been worked out from one index, which never changes."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: dict[Hashable, Any] = {}

    def __call__(self, key: Hashable, work_out: Callable[[], _Kept]) -> _Kept:
        found: _Kept | None = self._kept.get(key)
        if found is None:
            if len(self._kept) > self._most:
                self._kept.clear()
            self._kept[key] = found = work_out()
        return found


class IndexReader:
    def __init__(self, folder: Path) -> None:
        # Tantivy writes a lock file where it opens an index, and a reader may not be able to write in the catalogue.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            links = Path(scratch, "index")
            links.mkdir()
            try:
                self.fields = files.fields(folder)
                self.has_deleted = files.deleted(folder) > 0
                for file in files.of(folder):
                    (links / file.name).symlink_to(file)
                index = Index.open(str(links))
                index.config_reader("manual")
            except (OSError, ValueError, KeyError) as error:
                raise DamagedIndex(
                    f"the search index is missing or damaged ({error}): `unioncat rebuild` derives it from the ledger"
                ) from error
            # A thread of Tantivy's may write that lock once more, which would keep the folder from being removed.
            links.rename(links.with_name("opened"))
        self._searcher = index.searcher()
        self.where = Conditions(index.schema)
        self.size = self._searcher.num_docs
        self.kept = Memo(20_000)
        self.kept_counts = Memo(1000)  # apart, as these are few and dear

    def terms(self, field: str, start: str, limit: int | None = None) -> list[tuple[str, int]]:
        """Those that begin so, the commonest first, each with its number of documents. Deleted ones may count."""
        return self._searcher.terms_with_prefix(field, start, limit=limit)

    def frequency(self, field: str, term: str) -> int:
        return self._searcher.doc_freq(field, term)

    def _search(
        self, condition: Condition, limit: int, order: str, *, reverse: bool = False, count: bool = False
    ) -> Any:
        assert condition
        try:
            return self._searcher.search(condition, limit, count, order, order=Order.Desc if reverse else Order.Asc)
        except ValueError as error:
            if "max expansions" in str(error):
                raise TooManyWords("too many words begin so, for a phrase: give more letters before the *") from None
            raise

    def count(self, condition: Condition) -> int:
        return int(self._search(condition, 1, schema.STANDING, count=True).count) if condition else 0

    def has(self, condition: Condition) -> bool:
        return bool(self.count(condition))

    def first(
        self, condition: Condition, limit: int, order: str = schema.STANDING, reverse: bool = False
    ) -> list[Found]:
        if not condition or not (limit := min(limit, self.size)):
            return []
        addresses = [address for _, address in self._search(condition, limit, order, reverse=reverse).hits]
        ids, works = (self._numbers(name, addresses) for name in ("id", "work"))
        return list(map(Found, ids, works, addresses))

    def in_order(self, condition: Condition, expected: int, order: str, reverse: bool = False) -> Iterator[Found]:
        """All of them, fetched as they are asked for."""
        done, limit = 0, max(expected, 1)
        while True:
            found = self.first(condition, limit, order, reverse)
            yield from found[done:]
            if len(found) < limit:
                return
            done, limit = limit, limit * 4

    def _numbers(self, field: str, addresses: list[DocAddress]) -> Any:
        return self._searcher.fast_field_values(field, addresses)

    def card(self, found: Found) -> Card:
        return _decode_card(self._searcher.doc(found.address)["card"][0])

    def digests(self, manifestations: Sequence[int]) -> set[tuple[int, int]]:
        found = self.first(self.where.among("id", manifestations), 2 * len(manifestations))
        digests = self._numbers("digest", [each.address for each in found])
        return {(each.manifestation, digest) for each, digest in zip(found, digests, strict=True)}

    def works(self, condition: Condition, total: int) -> int:
        """Of how many works the `total` hits are. Tantivy's own count of distinct values is an estimate."""
        shared = all_of((condition, self.where.term("lexicon", schema.HAS_OTHER_EDITIONS)))
        limit = min(total, self.frequency("lexicon", schema.HAS_OTHER_EDITIONS))
        hits = self._search(shared, limit, "work").hits if limit else []
        return total - len(hits) + len(set(map(itemgetter(0), hits)))

    def commonest(self, condition: Condition, fields: Sequence[str], limit: int) -> dict[str, dict[str, int]]:
        """Each field's commonest values among the hits, with exact counts."""
        asked = {name: {"size": min(_OFFERED, 2 * limit + 10)} for name in fields if name in self.fields}
        found: dict[str, dict[str, int]] = {name: {} for name in fields}
        for name, answer in self._aggregate(condition, asked).items():
            counts = _counts(answer, 2 * limit)
            if answer.get("doc_count_error_upper_bound") and self._searcher.num_segments > 1:
                # Some segment held values back, so the leaders are counted again, alone.
                leaders = all_of((condition, self.where.among(name, list(counts))))
                again = self._aggregate(leaders, {name: {"size": len(counts), "include": list(counts)}})
                counts = _counts(again[name], limit)
            found[name] = dict(list(counts.items())[:limit])
        return found

    def _aggregate(self, condition: Condition, asked: Mapping[str, Mapping[str, object]]) -> dict[str, Any]:
        request = {name: {"terms": {"field": name, "segment_size": _OFFERED, **how}} for name, how in asked.items()}
        return self._searcher.aggregate(condition, request) if condition and request else {}


def _counts(answer: Mapping[str, Any], limit: int) -> dict[str, int]:
    ordered = sorted((-bucket["doc_count"], bucket["key"]) for bucket in answer["buckets"])
    return {value: -count for count, value in ordered[:limit]}


_lock = threading.Lock()
_open: dict[Path, IndexReader] = {}
_MOST_OPEN = 4


def reader(path: Path) -> IndexReader:
    """The index of the generation at this path. It stays open until the catalogue has another."""
    with _lock:
        if path not in _open:
            others = [each for each in _open if each.parent != path.parent][1 - _MOST_OPEN :]
            for each in _open.keys() - others:
                del _open[each]
            _open[path] = IndexReader(path / files.FOLDER)
        return _open[path]


def paths(db: Db, manifestations: Sequence[int]) -> dict[int, tuple[str, str]]:
    """For each manifestation, its key and its work's path."""
    query = f"""SELECT m.id, m.key, n.entity FROM manifestation m CROSS JOIN work_node n ON n.id = m.node
        WHERE m.id IN {AMONG}"""
    return {at: (key, work) for at, key, work in db.execute(query, (listed(manifestations),))}


def agent_path(db: Db, key: str) -> str:
    """The index has only the start of an agent's key."""
    found: str | None = database.value(
        db, "SELECT path FROM unit WHERE path BETWEEN ? AND ?", f"agent/{key}", f"agent/{key}~"
    )
    return found or ""
