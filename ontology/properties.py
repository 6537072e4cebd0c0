"""The data model's properties by what they describe, as `uc.ttl` declares them and in its order."""

import re
from functools import cache
from typing import TYPE_CHECKING

from unioncat.ontology.hierarchy import Hierarchy
from unioncat.ontology.namespaces import PREFIXES, RDFS, REC, UC, is_subfield, property_iri
from unioncat.ontology.sources import shipped_file

if TYPE_CHECKING:
    from unioncat.ontology.vocabulary import Ontology

_MODEL = Hierarchy(shipped_file("uc.ttl").triples)
_STRING = PREFIXES["xsd"] + "string"


def _declared(domain: str, *ranges: str) -> tuple[str, ...]:
    """Local names. One with `uc:loadsAs`, such as `uc:identifier`, only gathers others and is never stored."""
    return tuple(
        term.removeprefix(UC)
        for term in _MODEL.terms
        if UC + domain in _MODEL.objects(term, RDFS + "domain")
        and _range(term) in ranges
        and not _MODEL.objects(term, UC + "loadsAs")
    )


def _range(term: str) -> str:
    # A web address is an IRI in the graph, but is mapped, indexed and exported as a string is.
    return _STRING if term == UC + "url" else "".join(_MODEL.objects(term, RDFS + "range")[:1])


# Those whose values are strings: what a mapping rule or a spreadsheet's column may fill.
MANIFESTATION_PROPERTIES = _declared("Manifestation", _STRING)
ITEM_PROPERTIES = _declared("Item", _STRING)

# Those that link to an agent.
WORK_ROLES = _declared("Work", UC + "Agent")
EXPRESSION_ROLES = _declared("Expression", UC + "Agent")
MANIFESTATION_ROLES = _declared("Manifestation", UC + "Agent")
ROLES = (*WORK_ROLES, *EXPRESSION_ROLES, *MANIFESTATION_ROLES)

# Those whose values a record can give otherwise than the entity that it is merged into.
_RECORDED = (*MANIFESTATION_PROPERTIES, "year", "language", "originalLanguage", "uniformTitle")


@cache
def recorded_iri(name: str) -> str:
    """The term for one record's own values of a stored property: rec:title, rec:level."""
    if ":" not in name:
        return REC + name
    local = re.split("[/#:]", name.rstrip("/#"))[-1]
    return REC + ("own_" + local if UC + local in _MODEL.terms else local)


def recorded_properties(ontology: "Ontology") -> dict[str, str]:
    """The rec: term of each stored property that has one, by the property's IRI."""
    own = (iri for iri in ontology.hierarchy.declared if not is_subfield(iri))
    return {property_iri(name): recorded_iri(name) for name in (*_RECORDED, *own)}
