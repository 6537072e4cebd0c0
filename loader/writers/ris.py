"""RIS, for Zotero, EndNote and Mendeley."""

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from unioncat.loader.model.description import Credit, Description
from unioncat.loader.writers import Entry, Losses, Request
from unioncat.loader.writers.loss_tracking import LossTracker, as_received, bibliographic

_KINDS = {"Thesis": "THES", "Article": "JOUR", "Serial": "JFULL", "Map": "MAP", "Score": "MUSIC", "Book": "BOOK"}
_KINDS |= {"Manuscript": "MANSCPT", "SoundRecording": "SOUND", "VideoRecording": "VIDEO", "Image": "ART"}
_KINDS |= {"OnlineResource": "ELEC", "ElectronicResource": "COMP"}
_ONCE = {"T2": "hostTitle", "T3": "seriesTitle", "ET": "edition", "CY": "publicationPlace", "PB": "publisherName"}
_ONCE |= {"VL": "volume", "IS": "issue", "DO": "doi", "CN": "callNumber"}


def write(entries: Iterable[Entry], out: BinaryIO, request: Request, losses: Losses) -> None:
    for entry in bibliographic(entries, losses):
        lines = [(statement.name, statement.value) for statement in as_received(entry, "ris")]
        if not lines:
            taking = LossTracker(entry)
            lines = [(tag, value) for tag, values in _tags(taking) for value in values if value]
            taking.report(losses)
        text = "".join(f"{tag}  - {' '.join(value.split())}\r\n" for tag, value in lines)
        out.write(f"{text}ER  - \r\n\r\n".encode())


def _kind(description: Description) -> str:
    kind = next((kind for name, kind in _KINDS.items() if name in description.types), "GEN")
    in_book = "publisherName" in description.values and not {"issn", "issue"} & description.values.keys()
    return "CHAP" if kind == "JOUR" and in_book else kind


def _names(credits: list[Credit]) -> list[str]:
    """A comma at the end stops a body's name from being split into forename and surname."""
    return [c.heading.name.replace("،", ",") + "," * (c.heading.kind == "CorporateBody") for c in credits]


def _tags(taking: LossTracker) -> Iterator[tuple[str, list[str]]]:
    description = taking.description
    yield "TY", [_kind(description)]
    yield "ID", [taking.entry.source.local_id or ""]
    titles = taking.titles(": ")
    yield "TI", titles[:1]
    yield "TT", titles[1:] + taking.all("parallelTitle")
    yield "AU", _names(taking.creators())
    yield "ED", _names(taking.credited("editor"))
    yield "A4", _names(taking.credited("translator"))
    if any(credit.heading.dates for credit in description.credits):
        taking.lose("the dates of persons")
    stated = taking.one("publicationDate")
    yield "PY", [str(description.year or stated)]
    yield from ((tag, [taking.one(name)]) for tag, name in _ONCE.items())
    first, _, last = taking.one("pages").partition("-") if description.level == "a" else (taking.one("extent"), "", "")
    yield "SP", [first]
    yield "EP", [last]
    yield "SN", taking.isbns() + taking.all("issn")
    yield "UR", taking.all("url")
    yield "LA", taking.all("language")
    yield "KW", taking.subjects() + taking.all("keyword")
    yield "AB", [" ".join(taking.all("summary"))]
    yield "N1", taking.all("dissertationNote", "note")
