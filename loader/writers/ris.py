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
            tracker = LossTracker(entry)
            lines = [(tag, value) for tag, values in _tags(tracker) for value in values if value]
            tracker.report(losses)
        text = "".join(f"{tag}  - {' '.join(value.split())}\r\n" for tag, value in lines)
        out.write(f"{text}ER  - \r\n\r\n".encode())


def _kind(description: Description) -> str:
    kind = next((kind for name, kind in _KINDS.items() if name in description.types), "GEN")
    in_book = "publisherName" in description.values and not {"issn", "issue"} & description.values.keys()
    return "CHAP" if kind == "JOUR" and in_book else kind


def _names(credits: list[Credit]) -> list[str]:
    """A comma at the end stops a body's name from being split into forename and surname."""
    return [c.heading.name.replace("،", ",") + "," * (c.heading.kind == "CorporateBody") for c in credits]


def _tags(tracker: LossTracker) -> Iterator[tuple[str, list[str]]]:
    description = tracker.description
    yield "TY", [_kind(description)]
    yield "ID", [tracker.entry.source.local_id or ""]
    titles = tracker.titles(": ")
    yield "TI", titles[:1]
    yield "TT", titles[1:] + tracker.all("parallelTitle")
    yield "AU", _names(tracker.creators())
    yield "ED", _names(tracker.credited("editor"))
    yield "A4", _names(tracker.credited("translator"))
    if any(credit.heading.dates for credit in description.credits):
        tracker.lose("the dates of persons")
    stated = tracker.one("publicationDate")
    yield "PY", [str(description.year or stated)]
    yield from ((tag, [tracker.one(name)]) for tag, name in _ONCE.items())
    first, _, last = (
        tracker.one("pages").partition("-") if description.level == "a" else (tracker.one("extent"), "", "")
    )
    yield "SP", [first]
    yield "EP", [last]
    yield "SN", tracker.isbns() + tracker.all("issn")
    yield "UR", tracker.all("url")
    yield "LA", tracker.all("language")
    yield "KW", tracker.subjects() + tracker.all("keyword")
    yield "AB", [" ".join(tracker.all("summary"))]
    yield "N1", tracker.all("dissertationNote", "note")
