"""The public view of a record that is not MARC, with the term that each statement is published under.

A record with no identifier is known by a hash of the terms that its reader gave. A better reading of a header or a
qualifier therefore belongs here, where it changes no stored record's id.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from unioncat.loader.mapping.library_rules import LibraryRules, column_key
from unioncat.loader.mapping.terms import columns, qualifiers
from unioncat.loader.model.source import Statement, TermRecord
from unioncat.loader.readers.spreadsheet.header_words import PRIVATE, meaning_of
from unioncat.loader.readers.statements import target
from unioncat.ontology import vocabulary

_DSPACE_AUTHORITY = re.compile(r"::\S*::-?\d{1,3}$")


def public_terms(record: TermRecord, syntax: str, rules: LibraryRules) -> TermRecord:
    shown = rules.shown_columns
    statements = _shown(record, syntax, rules)
    if syntax == "spreadsheet":
        statements = columns.with_copies(columns.with_imprint(statements))
    if syntax in ("spreadsheet", "dc"):
        statements = qualifiers.without_repository_dates(statements)
    return TermRecord(tuple(s for s in statements if s.term or column_key(s.name) in shown))


def has_no_copies(record: TermRecord, syntax: str, rules: LibraryRules) -> bool:
    """Whether a sheet's count of copies says that the library has none."""
    counted = syntax == "spreadsheet" and columns.counts_none(list(record.statements))
    return counted and columns.counts_none(_shown(record, syntax, rules))  # its rules may drop or map that column


def _shown(record: TermRecord, syntax: str, rules: LibraryRules) -> list[Statement]:
    shown = rules.shown_columns
    own = {column_key(header): term for header, term in rules.columns.items()}
    statements = [s for s in record.statements if shown.get(column_key(s.name), True)]
    return statements if syntax == "rdf" else list(_reread(statements, syntax, own, shown))


def _reread(
    statements: list[Statement], syntax: str, own: dict[str, str], kept: dict[str, bool]
) -> Iterator[Statement]:
    for statement in statements:
        name, term, key = statement.name, statement.term, column_key(statement.name)
        if key in own:
            term = term if syntax in ("spreadsheet", "bibtex") and term else _term_named(own[key])
        elif (qualified := qualifiers.term_of(name, term)) is not None:
            term = qualified or (term if key in kept else "")
        elif syntax in ("spreadsheet", "bibtex") and meaning_of(name) == PRIVATE:
            term = (term or _term_named("note")) if key in kept else ""
        elif syntax == "spreadsheet" and not term:
            term = columns.term_of(name)
        yield Statement(name, term, _DSPACE_AUTHORITY.sub("", statement.value))


@lru_cache(maxsize=1024)
def _term_named(typed: str) -> str:
    return target(vocabulary.load(None), typed) if typed else ""
