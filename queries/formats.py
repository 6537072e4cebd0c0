"""The formats of an answer, by every name that people and clients give them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ResultFormat:
    name: str
    media_type: str
    aliases: tuple[str, ...] = ()

    @property
    def spellings(self) -> tuple[str, ...]:
        return self.name, self.media_type, *self.aliases


JSON = ResultFormat("json", "application/sparql-results+json", ("srj", "application/json"))
XML = ResultFormat("xml", "application/sparql-results+xml", ("srx", "application/xml", "text/xml"))
CSV = ResultFormat("csv", "text/csv")
TSV = ResultFormat("tsv", "text/tab-separated-values")

TURTLE = ResultFormat("turtle", "text/turtle", ("ttl", "n3", "application/turtle", "application/x-turtle", "text/n3"))
NTRIPLES = ResultFormat("ntriples", "application/n-triples", ("nt", "n-triples", "text/plain"))
RDFXML = ResultFormat("rdfxml", "application/rdf+xml", ("xml", "rdf", "rdf+xml", "application/xml", "text/xml"))
JSONLD = ResultFormat("jsonld", "application/ld+json", ("json", "json-ld", "application/json"))

# The first of each is the default.
FOR_ROWS = (JSON, XML, CSV, TSV)
FOR_GRAPHS = (TURTLE, NTRIPLES, RDFXML, JSONLD)
NAMES = tuple(each.name for each in FOR_ROWS + FOR_GRAPHS)


def named(spelling: str, among: tuple[ResultFormat, ...]) -> ResultFormat | None:
    # An unescaped + in an address arrives as a space.
    wanted = spelling.strip().lower().replace(" ", "+")
    return next((each for each in among if wanted in each.spellings), None)
