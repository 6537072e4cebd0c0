"""What kind of thing a record describes, and on what carrier."""

import re
from functools import lru_cache

from unioncat.loader.model.description import Description

_KIND_IN_EXTENT = re.compile(r"\d+ (?:(sound|audio) (?:disc|cassette)|score|v\. of music)")
_KINDS = {
    "Article": "component",
    "SoundRecording": "sound recording",
    "VideoRecording": "video recording",
    "Score": "score",
    "Map": "map",
    "Image": "image",
    "Serial": "serial",
}


def kind_of(description: Description) -> str:
    if description.level in ("a", "b"):
        return "component"
    # Some systems code everything as a book, and a score as the disc that goes with it.
    if found := _KIND_IN_EXTENT.match(description.first("extent")):
        return "sound recording" if found[1] else "score"
    return _coded_kind(description.types, description.level)


@lru_cache(maxsize=256)
def _coded_kind(types: tuple[str, ...], level: str) -> str:
    for name, kind in _KINDS.items():
        if name in types:
            return kind
    if level in ("s", "i"):
        return "serial"
    return "text" if {"Book", "Thesis", "Manuscript"}.intersection(types) else ""


_MICROFORM = re.compile(r"\d+ microfi")
_CARRIERS = {
    "OnlineResource": "online",
    "Microform": "microform",
    "TactileMaterial": "tactile",
    "ElectronicResource": "electronic",
}


def carrier_of(description: Description) -> str:
    # A microfiche's record may also be coded for the copy online.
    if "OnlineResource" in description.types and _MICROFORM.match(description.first("extent")):
        return "microform"
    for name, carrier in _CARRIERS.items():
        if name in description.types:
            return carrier
    values = description.values
    if "carrierType" in values or "dimensions" in values or ("extent" in values and "countryOfPublication" in values):
        return "physical"
    if "url" in values or "doi" in values:
        return ""
    return "physical" if "extent" in values and description.types else "presumed"
