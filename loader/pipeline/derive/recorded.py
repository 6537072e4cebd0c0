"""The triples that say where one record differs from the entities that it is merged into."""

from collections.abc import Mapping, Sequence

from unioncat.loader.model.description import Description
from unioncat.loader.pipeline.derive.triples import TripleWriter
from unioncat.ontology.namespaces import is_subfield
from unioncat.ontology.properties import recorded_iri


def write_differences(
    out: TripleWriter, own: Description, merged: Description, inherited: Mapping[str, Sequence[str]]
) -> None:
    """For each property whose values differ, all of the record's under `rec:`, or `uc:omits` if it has none.

    `inherited` has the values that the expression and the work hold.
    """
    given: dict[str, Sequence[str]] = {
        "language": own.languages,
        "originalLanguage": own.original_languages,
        "uniformTitle": own.uniform_titles,
    }
    held = inherited
    if own is not merged:
        given |= {**own.values, **own.declared, "year": _years(own)}
        held = {**inherited, **merged.values, **merged.declared, "year": _years(merged)}
    for name, values in held.items():
        recorded = given.get(name, ())
        if not values or set(recorded) == set(values) or is_subfield(name):
            continue
        if not recorded:
            out.term("omits", name)
        elif name == "url":
            out.outside(recorded_iri(name), recorded)
        elif name == "year":
            out.integer(recorded_iri(name), int(recorded[0]))
        else:
            out.text(recorded_iri(name), recorded)


def _years(description: Description) -> list[str]:
    return [] if description.year is None else [str(description.year)]
