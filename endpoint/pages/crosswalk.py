"""The ontology as a table to browse: each term of the data model beside its names in the other vocabularies."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from flask import Response, request
from msgspec.structs import replace

from unioncat.common.folding import fold
from unioncat.endpoint import context
from unioncat.endpoint.pages import language
from unioncat.endpoint.pages.rendering import page
from unioncat.ontology import crosswalk
from unioncat.ontology.crosswalk import Counterpart, CrosswalkRow
from unioncat.ontology.vocabulary import Ontology

# Each view's columns, with their prefixes. What has no column, such as an operator's own terms, is under "other".
_VIEWS = {
    "formats": {
        "marc21": ("marc21",),
        "unimarc": ("unimarc",),
        "ar": ("ar",),
        "dc": ("dc", "dcterms"),
        "bibtex": ("bibtex",),
    },
    "linked": {
        "frbr": ("frbr",),
        "ifla": ("frbrer", "frad", "frsad", "isbd", "lrmer"),
        "rda": ("rdac", "rdaw", "rdae", "rdam", "rdai", "rdaa"),
        "bf": ("bf",),
        "schema": ("schema", "foaf"),
    },
}
_PLACED = {prefix for columns in _VIEWS.values() for prefixes in columns.values() for prefix in prefixes}
_PLACED.add("uc")  # a term's other English spellings need no column
_TWIN = "https://schema.org/"  # each of its terms is also there under http
_GROUPS = ("Manifestation", "Work", "Expression", "Item")


@dataclass(frozen=True)
class CrosswalkLine:
    name: str
    label: str
    definition: str
    cells: Sequence[Sequence[Counterpart]]


@lru_cache(maxsize=2)
def _rows(ontology: Ontology) -> list[CrosswalkRow]:
    """Within a group, the terms that cataloguers look for come first: those that MARC has."""
    every = sorted(crosswalk.rows(ontology), key=lambda row: all(each.prefix != "marc21" for each in row.counterparts))
    every = [replace(row, counterparts=tuple(c for c in row.counterparts if _TWIN not in c.iri)) for row in every]
    return sorted(every, key=lambda row: _GROUPS.index(row.group) if row.group in _GROUPS else len(_GROUPS))


def crosswalk_page() -> Response:
    ontology, typed = context.ontology(), request.args.get("q", "").strip()[:200]
    view = request.args["view"] if request.args.get("view") in _VIEWS else "formats"
    rows = _matching(ontology, typed) if typed else _rows(ontology)
    columns = dict(_VIEWS[view])
    if view == "linked" and (others := {each.prefix for row in rows for each in row.counterparts} - _PLACED):
        columns["other"] = tuple(others)
    groups: dict[str, list[CrosswalkLine]] = {}
    for row in rows:
        cells = [[each for each in row.counterparts if each.prefix in prefixes] for prefixes in columns.values()]
        label, definition = (
            ontology.label(row.iri, language.current()),
            ontology.definition(row.iri, language.current()),
        )
        groups.setdefault(row.group, []).append(CrosswalkLine(row.name, label, definition, cells))
    return page(
        "ontology.html", groups=groups, columns=columns, views=_VIEWS, view=view, typed=typed, files=ontology.files
    )


def _matching(ontology: Ontology, typed: str) -> list[CrosswalkRow]:
    """What the words name as a term, and every row that has them."""
    reading, wanted = ontology.lookup(typed), fold(typed)

    def fits(row: CrosswalkRow) -> bool:
        if reading and row.name in (reading.target, *reading.fields):
            return True
        labels = (ontology.label(row.iri, each) for each in language.LANGUAGES)
        others = (f"{each.prefix}:{each.name}" for each in row.counterparts)
        return any(wanted in fold(text) for text in (f"uc:{row.name}", *labels, *others))

    return [row for row in _rows(ontology) if fits(row)]
