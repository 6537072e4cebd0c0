"""The RDA carrier types, from `vocabularies/carriers.ttl`: a code for a term and a term for a code."""

from functools import cache, lru_cache

from msgspec import Struct

from unioncat.common.folding import fold
from unioncat.ontology.hierarchy import Hierarchy
from unioncat.ontology.namespaces import RDFS, SKOS, UC
from unioncat.ontology.sources import shipped_file


class Carrier(Struct, frozen=True):
    """One RDA carrier type."""

    code: str  # as in MARC 21 338$b
    term: str  # as in 338$a
    arabic: str
    media: str  # the RDA media type, as in 337$a


@cache
def _listed() -> dict[Carrier, list[str]]:
    """Each carrier, with every name that it has."""
    graph = Hierarchy(shipped_file("carriers.ttl").triples)
    found = {}
    for iri, (code, *_) in graph.texts[SKOS + "notation"].items():
        english, arabic = (graph.text(iri, RDFS + "label", language) for language in ("en", "ar"))
        names = (*graph.texts[RDFS + "label"][iri], *graph.texts[UC + "typedAs"].get(iri, ()))
        carrier = Carrier(code.value, english, arabic, graph.text(iri, UC + "carrierMedia", ""))
        found[carrier] = [name.value for name in names]
    return found


def _key(term: str) -> str:
    return fold(term).replace(" ", "").replace("disk", "disc")


def carriers() -> list[Carrier]:
    return list(_listed())


@lru_cache(maxsize=1024)
def by_code(code: str) -> Carrier | None:
    wanted = code.strip().lower()
    return next((carrier for carrier in _listed() if carrier.code == wanted), None)


@cache
def _by_name() -> dict[str, Carrier]:
    return {_key(name): carrier for carrier, names in _listed().items() for name in names}


def by_term(term: str) -> Carrier | None:
    """The carrier of this English or Arabic name, however it is spaced, capitalised or spelled."""
    return _by_name().get(_key(term))
