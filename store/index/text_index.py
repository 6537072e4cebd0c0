"""The text index: keeping it, checking it and asking it. `index.sql` describes it."""

import re
import sqlite3
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from zlib import crc32

import msgspec

from unioncat.common.errors import UnioncatError
from unioncat.store.index.schema import FIELDS, SCHEMA
from unioncat.store.ledger import database
from unioncat.store.ledger.database import AMONG, Db, listed

# Every document has this word: FTS5 can only take away from what something has found.
EVERYTHING = "_"

# Stored format 1 gives these facets the first lines of `profile`, unnamed, and the subject a column of its own.
# Any other facet is a further line, which begins with its name.
_UNNAMED_LINES = ("library", "language", "decade", "kind")
_OWN_COLUMN = "subject"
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
    facets: dict[str, list[str]]


class CardColumns(NamedTuple):
    """What ranking and facets need of some documents, column by column."""

    ids: Sequence[int] = ()
    works: Sequence[int] = ()
    title_lengths: Sequence[int] = ()
    standings: Sequence[int] = ()
    profiles: Sequence[str] = ()  # for `read_profile`
    subjects: Sequence[str] = ()  # for `read_subjects`


class _DocumentRow(NamedTuple):
    manifestation: int
    digest: int
    size: int
    work: int
    title_length: int
    standing: int
    profile: str
    subjects: str


def _profile(facets: dict[str, list[str]]) -> str:
    lines = [facets.get(name, []) for name in _UNNAMED_LINES]
    for name in sorted(facets.keys() - {*_UNNAMED_LINES, _OWN_COLUMN}):
        if facets[name]:
            lines.append([name, *(" ".join(value.split()) for value in facets[name])])
    return "\n".join(map("\t".join, lines))


def read_profile(text: str) -> list[tuple[str, str]]:
    """Each facet and value in a stored profile."""
    lines = [line.split("\t") for line in text.split("\n")]
    for name, line in zip(_UNNAMED_LINES, lines, strict=False):
        line.insert(0, name)
    return [(name, value) for name, *values in lines for value in values if value]


def read_subjects(text: str) -> list[tuple[str, str]]:
    return [(_OWN_COLUMN, value) for value in text.split("\n") if value]


def _columns(db: Db) -> dict[str, str]:
    """This index's columns, each blank. Until it is rebuilt, it lacks the properties that are newer than it."""
    return {name: "" for (name,) in db.execute("SELECT name FROM pragma_table_info('text_index')")}


def _restricted(documents: Sequence[Document], columns: dict[str, str]) -> Sequence[Document]:
    if columns.keys() >= set(FIELDS):
        return documents
    return [each._replace(texts={n: text for n, text in each.texts.items() if n in columns}) for each in documents]


def _quoted(columns: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in columns)


def _row(document: Document) -> _DocumentRow:
    size = len(" ".join(document.texts.values()).split())
    digest = crc32(msgspec.msgpack.encode(document.texts))
    ranking = (document.work, document.title_length, document.standing)
    subjects = "\n".join(document.facets.get(_OWN_COLUMN, ()))
    return _DocumentRow(document.manifestation, digest, size, *ranking, _profile(document.facets), subjects)


def replace(db: Db, documents: Sequence[Document]) -> None:
    """A document that has not changed is left alone."""
    columns = _columns(db)
    documents = _restricted(documents, columns)
    held = _held(db, documents)
    changed = [(row, document.texts) for document in documents if (row := _row(document)) not in held]
    remove(db, [row.manifestation for row, _ in changed] if held else [])
    numbered = list(enumerate(changed, database.value(db, _LAST_ID) + 1))
    db.executemany(f"INSERT INTO document VALUES (?{', ?' * 8})", ((at, *row) for at, (row, _) in numbered))
    insert = f"INSERT INTO text_index (rowid, {_quoted(columns)}) VALUES (?{', ?' * len(columns)})"
    db.executemany(insert, ((at, *(columns | texts).values()) for at, (_, texts) in numbered))


def _held(db: Db, documents: Sequence[Document]) -> set[_DocumentRow]:
    query = f"SELECT manifestation, digest, size, {_CARD} FROM document WHERE manifestation IN {AMONG}"
    rows = db.execute(query, (listed(document.manifestation for document in documents),))
    return set(map(_DocumentRow._make, rows))


def remove(db: Db, manifestations: Sequence[int]) -> None:
    if manifestations:
        among = (listed(manifestations),)
        db.execute(f"INSERT INTO superseded SELECT id, size FROM document WHERE manifestation IN {AMONG}", among)
        db.execute(f"DELETE FROM document WHERE manifestation IN {AMONG}", among)


def clear(db: Db) -> None:
    """The tables are made afresh, as another release may have given them other columns."""
    for table in re.findall(r"TABLE (\w+)", SCHEMA):
        db.execute(f"DROP TABLE IF EXISTS {table}")
    database.run(db, SCHEMA)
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
    columns = _columns(db)
    delete = (
        f"INSERT INTO text_index (text_index, rowid, {_quoted(columns)}) VALUES ('delete', ?{', ?' * len(columns)})"
    )
    for rows in database.batches(db, "SELECT doc, texts FROM purged", 5000):
        db.executemany(delete, ((doc, *(columns | msgspec.json.decode(texts)).values()) for doc, texts in rows))
    database.run(db, "DELETE FROM superseded; DROP TABLE purged")


def count(db: Db) -> int:
    found: int = database.value(db, "SELECT count(*) FROM document")
    return found


def differing(db: Db, documents: Sequence[Document]) -> int:
    """How many of these documents the index lacks, or holds otherwise."""
    return len(set(map(_row, _restricted(documents, _columns(db)))) - _held(db, documents))


def miscounted(db: Db) -> int:
    """By how many words the index differs from what its documents gave it. This reads every entry."""
    given = "(SELECT total(size) FROM document) + (SELECT total(size) FROM superseded)"
    return int(database.value(db, f"SELECT abs({given} - (SELECT total(cnt) FROM text_word))"))


def matching(db: Db, expression: str) -> list[int]:
    """The documents that an FTS5 expression finds, superseded ones too. One value crosses quicker than rows."""
    query = "SELECT '[' || coalesce(group_concat(rowid), '') || ']' FROM text_index WHERE text_index MATCH ?"
    try:
        return _decode_ids(database.value(db, query, expression)) if expression else []
    except sqlite3.OperationalError as error:
        if name := str(error).partition("no such column: ")[2]:
            raise UnioncatError(f"the search index is older than uc:{name}: `unioncat rebuild` adds it") from None
        raise


def cards(db: Db, ids: Iterable[int] | None = None) -> CardColumns:
    """The cards of these documents, or of all."""
    query = f"SELECT id, {_CARD} FROM document"
    rows = db.execute(query) if ids is None else db.execute(f"{query} WHERE id IN {AMONG}", (listed(ids),))
    return CardColumns(*zip(*rows, strict=True))


def paths(db: Db, ids: Iterable[int]) -> dict[int, tuple[str, str]]:
    """For each document, its manifestation's key and its work's path."""
    query = f"""SELECT d.id, m.key, n.entity FROM document d CROSS JOIN manifestation m ON m.id = d.manifestation
        CROSS JOIN work_node n ON n.id = m.node WHERE d.id IN {AMONG}"""
    return {at: (key, work) for at, key, work in db.execute(query, (listed(ids),))}
