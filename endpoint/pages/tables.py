"""The cells of a table of query results."""

import re
from dataclasses import replace

from unioncat.endpoint import context
from unioncat.endpoint.pages import links
from unioncat.endpoint.pages.facts import Value
from unioncat.ontology.namespaces import split
from unioncat.queries import results
from unioncat.queries.results import Binding


def cells(columns: list[str], bindings: list[Binding]) -> list[list[Value]]:
    return [
        [_cell(binding.get(name, {}), value) for name, value in row.items()]
        for binding, row in zip(bindings, results.rows(columns, bindings), strict=True)
    ]


def with_linked_titles(columns: list[str], rows: list[list[Value]]) -> list[list[Value]]:
    """A title leads to the page of its row's manifestation, expression or work."""
    target = next((name for name in ("manifestation", "expression", "work") if name in columns), None)
    if "title" not in columns or not target:
        return rows
    title, entity = columns.index("title"), columns.index(target)
    return [
        [*row[:title], replace(row[title], href=row[title].text and row[entity].href), *row[title + 1 :]]
        for row in rows
    ]


def _cell(term: dict[str, object], value: results.Value) -> Value:
    if term.get("type") == "uri":
        return of_iri(str(value))
    if type(value) in (int, float):
        return Value(str(term["value"]), numeric=True)
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    return Value(text, note=f"@{term['xml:lang']}" if "xml:lang" in term else "")


def of_iri(iri: str) -> Value:
    if path := links.path_of(iri):
        return Value(re.sub(r"(?<=/[0-9a-f]{8})[0-9a-f]{24}$", "…", path), links.page_for(iri))
    prefix, name = split(iri, context.ontology().prefixes)
    return Value(f"{prefix}:{name}", links.term(iri)) if prefix else Value(iri, links.outside(iri))
