"""The prefixes that need no PREFIX line."""

HOME = "https://w3id.org/unioncat/"
UC = HOME + "ontology#"

PREFIXES = {
    "uc": UC,
    "marc21": HOME + "marc21#",
    "unimarc": HOME + "unimarc#",
    "bibtex": HOME + "bibtex#",
    "ar": HOME + "ar#",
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
}
