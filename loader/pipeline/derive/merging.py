"""The one description of a manifestation that several records describe."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from msgspec import structs

from unioncat.common.scripts import script
from unioncat.loader.model.description import Description

Value = TypeVar("Value")

# Every record adds to these, and to the declared properties.
# Any other property is taken, per script, from the best record that has it.
POOLED = frozenset({
    "isbn", "invalidIsbn", "issn", "doi", "lccn", "oclcNumber", "reportNumber", "otherIdentifier", "url",
    "subjectHeading", "geographicSubject", "nameSubject", "keyword", "genre", "audience",
    "deweyNumber", "lcClassification", "udcNumber", "otherClassification", "documentNumber",
    "variantTitle", "parallelTitle", "seriesTitle", "note", "addedCreatorName", "addedCorporateName",
})  # fmt: skip


def merged(descriptions: Sequence[Description]) -> Description:
    """The descriptions come best first. Holdings stay with their own records."""
    best = descriptions[0]
    if len(descriptions) == 1:
        return best
    names = dict.fromkeys(name for description in descriptions for name in description.values)
    values = {}
    for name in names:
        offers = [description.values.get(name, ()) for description in descriptions]
        values[name] = list(_pooled(offers)) if name in POOLED else _per_script(offers)

    declared = dict.fromkeys(name for description in descriptions for name in description.declared)

    def first(field: Callable[[Description], Value]) -> Value:
        return next(filter(None, map(field, descriptions)), field(best))

    return structs.replace(
        best,
        values=values,
        year=first(lambda d: d.year),
        types=first(lambda d: d.types),
        languages=first(lambda d: d.languages),
        original_languages=first(lambda d: d.original_languages),
        uniform_titles=tuple(_per_script([d.uniform_titles for d in descriptions])),
        credits=_pooled(d.credits for d in descriptions),
        subjects=_pooled(d.subjects for d in descriptions),
        links=_pooled(d.links for d in descriptions),
        holdings=(),
        declared={name: list(_pooled(d.declared.get(name, ()) for d in descriptions)) for name in declared},
    )


def _pooled(offers: Iterable[Iterable[Value]]) -> tuple[Value, ...]:
    return tuple(dict.fromkeys(value for offer in offers for value in offer))


def _per_script(offers: Sequence[Sequence[str]]) -> list[str]:
    taken: list[str] = []
    scripts: set[str] = set()
    for offer in offers:
        # A value with no letters, such as a date, is no other script for one that has them.
        new = [value for value in offer if (script(value) or "Latn") not in scripts]
        taken += new
        scripts.update(script(value) or "Latn" for value in new)
    return taken
