"""What the readers of formats other than MARC share.

Their statements name `uc:` properties, and three things more. `TYPE` is a kind of resource in any words. After a name
or a subject, `KIND`, `ROLE`, `SAME_AS`, `uc:dates`, `uc:scheme` and `uc:variantName` say more about it.
`uc:Item` starts the statements about one copy.
"""

from unioncat.loader.model.source import Flavour, Statement
from unioncat.ontology.namespaces import PREFIXES, UC, is_subfield, property_iri
from unioncat.ontology.vocabulary import Ontology

TYPE = PREFIXES["rdf"] + "type"
KIND = PREFIXES["rdfs"] + "Class"
ROLE = "http://id.loc.gov/ontologies/bibframe/role"
SAME_AS = PREFIXES["owl"] + "sameAs"
ITEM = UC + "Item"
NEXT_COPY = Statement("(copy)", ITEM, "")

SUBJECTS = ("subject", "subjectHeading", "geographicSubject", "nameSubject")
RELATIONS = (
    *("alternate", "partOf", "reproductionOf", "translationOf", "inSeries", "containsWork", "successorOf"),
    *("predecessorOf", "supplementTo", "hasSupplement", "adaptationOf", "relatedWork"),
)
# Worked out from the records, and never taken from a header or an element.
_DERIVED = ("familyName", "givenName", "birthYear", "deathYear", "placeName", "workTitle", "publishedIn", "omits")


def target(ontology: Ontology, typed: str, flavour: Flavour | None = None) -> str:
    """The IRI of the property that a value given under this name loads into; empty if there is none."""
    reading = ontology.lookup(typed, flavour)
    iri = property_iri(reading.target) if reading and reading.target else ""
    # A MARC subfield that the data model lacks is read only as part of its field.
    return "" if is_subfield(iri) or iri.removeprefix(UC) in _DERIVED else iri
