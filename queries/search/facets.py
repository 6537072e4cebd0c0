"""Counting and narrowing by facet. A heading is one value, however its books spell it."""

from collections.abc import Iterator, Mapping

from unioncat.common.scripts import script
from unioncat.queries.search.query import BadSearch, Filters
from unioncat.store.index.conditions import Condition, all_of, any_of
from unioncat.store.index.documents import entry_text
from unioncat.store.index.facets import FACETS
from unioncat.store.index.reader import IndexReader
from unioncat.store.index.schema import ENTRY_SEPARATOR, FORM_MARK, facet_field
from unioncat.store.index.words import tokens

MOST_VALUES = 50

Counts = Mapping[str, Mapping[str, int]]  # by the facet's field, then by value or key


def forms(index: IndexReader, key: str) -> list[str]:
    """Those of a heading, the commonest first. Of two that are as common, the one with diacritics comes first."""
    start = _form_term(key, "")
    found = sorted(index.terms("entry", start), key=lambda each: (-each[1], each[0].isascii()))
    return [term[len(start) :] for term, _ in found]


def _form_term(key: str, form: str) -> str:
    return f"{FORM_MARK}{key}{ENTRY_SEPARATOR}{form}"


def shown(index: IndexReader, key: str, wanted_script: str) -> str:
    """The heading in that script if any book has it so; or else in Latin letters, if any has that."""

    def work_out() -> str:
        found = sorted(forms(index, key), key=lambda form: (script(form) != wanted_script, script(form) != "Latn"))
        # The terms of deleted books linger.
        while (
            len(found) > 1 and index.has_deleted and not index.has(index.where.term("entry", _form_term(key, found[0])))
        ):
            del found[0]
        return found[0] if found else ""

    return index.kept(("shown", key, wanted_script), work_out)


def _keys(index: IndexReader, facet: str, value: str) -> list[str]:
    """The headings that have this form, but for what folding ignores."""

    def work_out() -> list[str]:
        start = ENTRY_SEPARATOR.join((entry_text(value), facet, ""))
        keys = [term[len(start) :] for term, _ in index.terms("entry", start)]
        if len(keys) == 1 and entry_text(value) == tokens(value):
            return keys
        # An entry has lost its article, and the end of a long heading.
        return [key for key in keys if tokens(value) in map(tokens, forms(index, key))]

    return index.kept(("keys", facet, value), work_out)


def _having(index: IndexReader, facet: str, value: str) -> Condition:
    if facet not in FACETS:
        raise BadSearch(f"{facet[:100]!r} is not a facet: they are {', '.join(FACETS)}")
    if facet_field(facet) not in index.fields:
        return None
    value = value.encode(errors="replace").decode()
    values = _keys(index, facet, value) if FACETS[facet].of_headings else [value]
    return any_of(index.where.term(facet_field(facet), each) for each in values)


def narrowed(index: IndexReader, filters: Filters) -> Condition:
    """That a document has every one of the values."""
    return all_of([_having(index, facet, value) for facet, value in filters])


def counted(index: IndexReader, hits: Condition) -> Counts:
    return index.commonest(hits, [facet_field(name) for name in FACETS], MOST_VALUES)


def listed(index: IndexReader, hits: Condition, counts: Counts, wanted_script: str) -> dict[str, list[tuple[str, int]]]:
    """Each facet's commonest values, with how many of the hits have each."""
    found = {}
    for name, facet in FACETS.items():
        values = counts[facet_field(name)]
        pairs = _headings(index, hits, name, values, wanted_script) if facet.of_headings else values.items()
        found[name] = sorted(pairs, key=lambda each: (-each[1], each[0]))
    return found


def _headings(
    index: IndexReader, hits: Condition, facet: str, counts: Mapping[str, int], wanted_script: str
) -> Iterator[tuple[str, int]]:
    """Headings that read the same are one value, as they are one filter."""
    done: set[str] = set()
    for key, count in counts.items():
        if key not in done and (value := shown(index, key, wanted_script)):
            keys = _keys(index, facet, value)
            done.update(keys)
            yield value, count if keys == [key] else index.count(all_of((_having(index, facet, value), hits)))
