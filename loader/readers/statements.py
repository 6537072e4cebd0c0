"""What the readers of formats other than MARC share.

Their statements name `uc:` properties, and three things more. `TYPE` is a kind of resource in any words. After a name
or a subject, `KIND`, `ROLE`, `SAME_AS`, `uc:dates`, `uc:scheme` and `uc:variantName` say more about it.
`uc:Item` starts the statements about one copy.
"""

from unioncat.loader.model.source import Flavour, Statement
from unioncat.ontology.namespaces import PREFIXES, UC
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


def target(ontology: Ontology, typed: str, flavour: Flavour | None = None) -> str:
    """The IRI of the property that a value given under this name loads into; empty if there is none."""
    reading = ontology.lookup(typed, flavour)
    return UC + reading.target if reading and reading.target else ""
