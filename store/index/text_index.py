"""The text index: keeping it, checking it and asking it. `index.sql` describes it."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import msgspec

from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, Row, listed

_SCHEMA = (Path(__file__).parent / "index.sql").read_text(encoding="utf-8")
FIELDS = tuple(re.findall(r"\w+", _SCHEMA.partition("fts5(")[2].partition("content =")[0]))
# Every document has this word: FTS5 can only take away from what something has found.
EVERYTHING = "_"

_BLANK = dict.fromkeys(FIELDS, "")
_INSERT = f"INSERT INTO text_index (rowid, {', '.join(FIELDS)}) VALUES (?{', ?' * len(FIELDS)})"
_CARD = "work, title_length, standing, profile, subjects"
_LAST_ID = "SELECT max((SELECT coalesce(max(id), 0) FROM document), (SELECT coalesce(max(id), 0) FROM superseded))"
_TIDIED = "index_tidied"  # the setting that holds the last id there was when it was tidied
_UNTIDY_SHARE = 0.25
_decode_ids = msgspec.json.Decoder(list[int]).decode


class Document(NamedTuple):
    manifestation: int
    texts: dict[str, str]  # by field; words are one space apart
    work: int  # equal for the editions of a work
    title_length: int
    standing: int  # among equal matches, the lower comes first
    profile: str  # a line for each facet but the subject, with its values a tab apart
    subjects: str  # one a line


def _row(document: Document) -> Row:
    size = len(" ".join(document.texts.values()).split())
    return (document.manifestation, crc32(msgspec.msgpack.encode(document.texts)), size, *document[2:])


def replace(db: Db, documents: Sequence[Document]) -> None:
    """One that has not changed is left alone."""
    held = _held(db, documents)
    changed = [(row, document.texts) for document in documents if (row := _row(document)) not in held]
    remove(db, [row[0] for row, _ in changed] if held else [])
    numbered = list(enumerate(changed, database.value(db, _LAST_ID) + 1))
    db.executemany(f"INSERT INTO document VALUES (?{', ?' * 8})", ((at, *row) for at, (row, _) in numbered))
    db.executemany(_INSERT, ((at, *(_BLANK | texts).values()) for at, (_, texts) in numbered))


def _held(db: Db, documents: Sequence[Document]) -> set[Row]:
    query = f"SELECT manifestation, digest, size, {_CARD} FROM document WHERE manifestation IN {AMONG}"
    return set(db.execute(query, (listed(document.manifestation for document in documents),)))


def remove(db: Db, manifestations: Sequence[int]) -> None:
    if manifestations:
        among = (listed(manifestations),)
        db.execute(f"INSERT INTO superseded SELECT id, size FROM document WHERE manifestation IN {AMONG}", among)
        db.execute(f"DELETE FROM document WHERE manifestation IN {AMONG}", among)


def clear(db: Db) -> None:
    """The tables are made afresh, as another release may have given them other columns."""
    for table in re.findall(r"TABLE (\w+)", _SCHEMA):
        db.execute(f"DROP TABLE IF EXISTS {table}")
    database.run(db, _SCHEMA)
    database.set_setting(db, _TIDIED, "0")


def finish(db: Db) -> None:
    """Called once, when a change has made its last edit to the index."""
    added = database.value(db, _LAST_ID) - int(database.setting(db, _TIDIED, "0"))
    if max(added, database.value(db, "SELECT count(*) FROM superseded")) > _UNTIDY_SHARE * count(db):
        tidy(db)


def tidy(db: Db) -> None:
    """Purges superseded documents and merges the index into one piece. It reads the whole index."""
    if not count(db):
        clear(db)
        return
    if database.value(db, "SELECT 1 FROM superseded"):
        _purge(db)
    db.execute("INSERT INTO text_index (text_index) VALUES ('optimize')")
    database.set_setting(db, _TIDIED, str(database.value(db, _LAST_ID)))


def _purge(db: Db) -> None:
    """FTS5 deletes a document when it is told the words, and those are read back from the index itself."""
    db.execute(
        """CREATE TEMP TABLE purged AS SELECT doc, json_group_object(col, words) AS texts FROM (
            SELECT doc, col, group_concat(term, ' ') AS words FROM text_instance
            WHERE doc IN (SELECT id FROM superseded) GROUP BY doc, col
        ) GROUP BY doc ORDER BY doc"""
    )
    delete = (
        f"INSERT INTO text_index (text_index, rowid, {', '.join(FIELDS)}) VALUES ('delete', ?{', ?' * len(FIELDS)})"
    )
    for rows in database.batches(db, "SELECT doc, texts FROM purged", 5000):
        db.executemany(delete, ((doc, *(_BLANK | msgspec.json.decode(texts)).values()) for doc, texts in rows))
    database.run(db, "DELETE FROM superseded; DROP TABLE purged")


def count(db: Db) -> int:
    found: int = database.value(db, "SELECT count(*) FROM document")
    return found


def differing(db: Db, documents: Sequence[Document]) -> int:
    """How many of these documents the index lacks, or holds otherwise."""
    return len(set(map(_row, documents)) - _held(db, documents))


def miscounted(db: Db) -> int:
    """By how many words the index differs from what its documents gave it. This reads every entry."""
    given = "(SELECT total(size) FROM document) + (SELECT total(size) FROM superseded)"
    return int(database.value(db, f"SELECT abs({given} - (SELECT total(cnt) FROM text_word))"))


def matching(db: Db, expression: str) -> list[int]:
    """The documents that an FTS5 expression finds, superseded ones too. One value crosses quicker than rows."""
    query = "SELECT '[' || coalesce(group_concat(rowid), '') || ']' FROM text_index WHERE text_index MATCH ?"
    return _decode_ids(database.value(db, query, expression)) if expression else []


def cards(db: Db, ids: Iterable[int] | None = None) -> Iterable[Row]:
    """The id, work, title length, standing, profile and subjects of these documents, or of all."""
    if ids is None:
        return db.execute(f"SELECT id, {_CARD} FROM document")
    return db.execute(f"SELECT id, {_CARD} FROM document WHERE id IN {AMONG}", (listed(ids),))


def paths(db: Db, ids: Iterable[int]) -> dict[int, tuple[str, str]]:
    """For each document, its manifestation's key and its work's path."""
    query = f"""SELECT d.id, m.key, n.entity FROM document d CROSS JOIN manifestation m ON m.id = d.manifestation
        CROSS JOIN work_node n ON n.id = m.node WHERE d.id IN {AMONG}"""
    return {at: (key, work) for at, key, work in db.execute(query, (listed(ids),))}
