"""The prefixes that need no PREFIX line."""

from collections.abc import Mapping

HOME = "https://w3id.org/unioncat/"
UC = HOME + "ontology#"
REC = HOME + "recorded#"

PREFIXES = {
    "uc": UC,
    "marc21": HOME + "marc21#",
    "unimarc": HOME + "unimarc#",
    "bibtex": HOME + "bibtex#",
    "ar": HOME + "ar#",
    "rec": REC,
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "frbr": "http://purl.org/vocab/frbr/core#",
    "frbrer": "http://iflastandards.info/ns/fr/frbr/frbrer/",
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "schema": "http://schema.org/",
    "frad": "http://iflastandards.info/ns/fr/frad/",
    "frsad": "http://iflastandards.info/ns/fr/frsad/",
    "isbd": "http://iflastandards.info/ns/isbd/elements/",
    "lrmer": "http://iflastandards.info/ns/lrm/lrmer/",
    **{f"rda{part}": f"http://rdaregistry.info/Elements/{part}/" for part in "cwemiau"},
    "rdafrbr": "http://rdvocab.info/uri/schema/FRBRentitiesRDA/",
    "rdagroup1": "http://rdvocab.info/Elements/",
    "rdagroup2": "http://rdvocab.info/ElementsGr2/",
    "rdarel": "http://rdvocab.info/RDARelationshipsWEMI/",
    "rdarole": "http://rdvocab.info/roles/",
    "relators": "http://id.loc.gov/vocabulary/relators/",
    "bflc": "http://id.loc.gov/ontologies/bflc/",
    "madsrdf": "http://www.loc.gov/mads/rdf/v1#",
    "bibo": "http://purl.org/ontology/bibo/",
    "blt": "http://www.bl.uk/schemas/bibliographic/blterms#",
    "event": "http://purl.org/NET/c4dm/event.owl#",
    "bio": "http://purl.org/vocab/bio/0.1/",
    "bnf-onto": "http://data.bnf.fr/ontology/bnf-onto/",
    "bnfroles": "http://data.bnf.fr/vocabulary/roles/",
    "bnfbio": "http://vocab.org/bio/0.1/",
    "fabio": "http://purl.org/spar/fabio/",
    "prism": "http://prismstandard.org/namespaces/basic/2.0/",
}

RDF, RDFS, OWL, SKOS = (PREFIXES[prefix] for prefix in ("rdf", "rdfs", "owl", "skos"))


def property_iri(name: str) -> str:
    """The IRI of a stored property: one of the data model goes by its local name, any other by its IRI."""
    return name if ":" in name else UC + name


def is_subfield(iri: str) -> bool:
    return iri.startswith((PREFIXES["marc21"], PREFIXES["unimarc"]))


def split(iri: str, prefixes: Mapping[str, str] = PREFIXES) -> tuple[str, str]:
    """An IRI's prefix and local name; an empty prefix and the whole IRI if no namespace fits."""
    fitting = [prefix for prefix, namespace in prefixes.items() if iri.startswith(namespace)]
    prefix = max(fitting, key=lambda each: len(prefixes[each]), default="")
    return prefix, iri[len(prefixes.get(prefix, "")) :]


def shorten(iri: str, prefixes: Mapping[str, str] = PREFIXES) -> str:
    """An IRI as a query would write it."""
    prefix, name = split(iri, prefixes)
    return f"{prefix}:{name}" if prefix else f"<{iri}>"
