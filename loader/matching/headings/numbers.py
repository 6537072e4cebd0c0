"""Authority numbers, compared without the differences between the addresses that carry them."""

import re
from functools import lru_cache

_IRI = re.compile(r"https?://[^\s<>\"{}|\\^`/]+/[^\s<>\"{}|\\^`]+")
_DRESS = re.compile(r"^https?://(?:www\.)?|(?:/|\.html|/id)$")
_SAME_FILE = (
    (re.compile(r"^id\.loc\.gov/(?:rwo/agents|authorities)/(?=n[a-z]?\d)"), "id.loc.gov/authorities/names/"),
    (re.compile(r"^id\.loc\.gov/authorities/(?=sh\d)"), "id.loc.gov/authorities/subjects/"),
    (re.compile(r"^(?:catalogue|data|ark)\.bnf\.fr/"), "bnf.fr/"),
    (re.compile(r"^isni\.org/(?:isni/)?"), "isni.org/"),
    (re.compile(r"^wikidata\.org/wiki/"), "wikidata.org/entity/"),
    (re.compile(r"^id\.worldcat\.org/fast/(?:fst)?0*"), "id.worldcat.org/fast/"),
)

Number = tuple[str, str]  # an authority file, and a number in it


def is_iri(identifier: str) -> bool:
    return bool(_IRI.fullmatch(identifier))


@lru_cache(maxsize=16384)
def number(identifier: str) -> Number:
    if not identifier.startswith("http"):
        file, _, found = identifier.rpartition(":")
        return file, found
    # In "…/vocabulary#term" the fragment is the number; after a number it only says "the thing, not the page".
    address, _, fragment = identifier.partition("#")
    if fragment not in ("", "about", "this", "id", "concept", "foaf:Person", "foaf:Organization"):
        return _DRESS.sub("", address), fragment
    address = _DRESS.sub("", address)
    for pattern, usual in _SAME_FILE:
        address = pattern.sub(usual, address)
    file, _, found = address.rpartition("/")
    return file, found
