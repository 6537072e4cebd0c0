"""The order that an SRU request asks for: by CQL's `sortBy`, or by version 1.1's parameter `sortKeys`."""

from collections.abc import Sequence

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search import Sort
from unioncat.queries.search.cql.clauses import fields_of, is_date
from unioncat.queries.search.cql.diagnostics import Code, Diagnostic

SORT_INDEXES = ("dc.date", "dc.title", "bath.title")
# They ask for what is done anyway.
_USUAL = ("ascending", "ignorecase", "ignoreaccents")


def sort_by(index: str, modifiers: Sequence[str], ontology: Ontology) -> Sort:
    names = [modifier.lower().removeprefix("sort.") for modifier in modifiers]
    if unknown := [name for name in names if name not in (*_USUAL, "descending")]:
        raise Diagnostic(Code.UNSUPPORTED_SORT_SEQUENCE, unknown[0])
    try:
        fields = fields_of(index, ontology)
    except Diagnostic:
        fields = ()
    if not (is_date(fields) or "title" in fields):
        raise Diagnostic(Code.UNSUPPORTED_PATH_FOR_SORT, index)
    return Sort("date" if is_date(fields) else "title", "descending" in names)


def sort_keys(text: str, ontology: Ontology) -> Sort | None:
    """A key is `path,schema,ascending`, as in `dc.date,,0`."""
    keys = text.split()
    if not keys:
        return None
    if len(keys) > 1:
        raise Diagnostic(Code.TOO_MANY_SORT_KEYS_TO_SORT, "1")
    path, _, ascending, *_ = *keys[0].split(","), "", ""
    if ascending.lower() not in ("", "1", "true", "0", "false"):
        raise Diagnostic(Code.UNSUPPORTED_DIRECTION, ascending)
    return sort_by(path.strip('"'), ["descending"] if ascending.lower() in ("0", "false") else [], ontology)
