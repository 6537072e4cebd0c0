"""Simple Dublin Core, one `oai_dc:dc` element to a record."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO
from xml.sax.saxutils import escape

from unioncat.loader.mapping.headings import in_full
from unioncat.loader.writers import Entry, Losses, Request
from unioncat.loader.writers.loss_tracking import LossTracker, as_received, bibliographic
from unioncat.ontology.namespaces import PREFIXES

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc"
_START = (
    f'<oai_dc:dc xmlns:oai_dc="{_OAI_DC}/" xmlns:dc="{PREFIXES["dc"]}" '
    f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="{_OAI_DC}/ {_OAI_DC}.xsd"'
)
_SIMPLE = re.compile(
    "dc:(title|creator|subject|description|publisher|contributor|date|type|format|identifier|source|language"
    "|relation|coverage|rights)"
)
_DCMI_TYPES = {"Image": "StillImage", "SoundRecording": "Sound", "VideoRecording": "MovingImage"}
_DCMI_TYPES |= dict.fromkeys(("Book", "Serial", "Article", "Thesis", "Manuscript", "Score"), "Text") | {"Map": "Image"}
_IDENTIFIERS = {"issn": "urn:issn:", "doi": "https://doi.org/", "oclcNumber": "(OCoLC)", "lccn": "info:lccn/"}
_IDENTIFIERS |= dict.fromkeys(("url", "reportNumber", "otherIdentifier"), "")


def write(entries: Iterable[Entry], out: BinaryIO, request: Request, losses: Losses) -> None:
    out.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<records>\n')
    for entry in bibliographic(entries, losses):
        out.write(_element(entry, losses, qualified=True) + b"\n")
    out.write(b"</records>\n")


def dc_element(entry: Entry) -> bytes:
    """One record as OAI-PMH and SRU carry it: the fifteen elements and nothing else."""
    return _element(entry, Losses(), qualified=False)


def _element(entry: Entry, losses: Losses, qualified: bool) -> bytes:
    pairs = [(statement.name, statement.value) for statement in as_received(entry, "dc")]
    start = _START
    if qualified and any(name.startswith("dcterms:") for name, _ in pairs):
        start += f' xmlns:dcterms="{PREFIXES["dcterms"]}"'
    if not pairs or not all(re.fullmatch(r"dc(terms)?:[a-zA-Z][\w.]*" if qualified else _SIMPLE, n) for n, _ in pairs):
        tracker = LossTracker(entry)
        pairs = [(f"dc:{name}", value) for name, values in _elements(tracker) for value in dict.fromkeys(values)]
        tracker.report(losses)
    lines = (f"  <{name}>{escape(NOT_XML.sub('', value))}</{name}>\n" for name, value in pairs if value)
    return f"{start}>\n{''.join(lines)}</oai_dc:dc>".encode()


def _elements(tracker: LossTracker) -> Iterator[tuple[str, list[str]]]:
    description = tracker.description
    yield "title", tracker.titles() + tracker.all("parallelTitle")
    for element, credits in (("creator", tracker.creators()), ("contributor", tracker.credited())):
        yield element, [name for c in credits for name in (in_full(c.heading), *c.heading.other_scripts)]
        if any(role not in ("creator", "author", "contributor") for credit in credits for role in credit.roles):
            tracker.lose("the roles of creators and contributors")
    yield "subject", tracker.subjects() + tracker.all("keyword")
    yield "description", tracker.all("summary", "contents", "edition", "dissertationNote", "note")
    yield "publisher", tracker.all("publisherName")
    yield "date", tracker.all("publicationDate") or [str(description.year or "")]
    yield (
        "type",
        [*(_DCMI_TYPES.get(kind, "") for kind in description.types), *description.types, *tracker.all("genre")],
    )
    yield "format", tracker.all("extent")
    yield "identifier", [f"urn:isbn:{number}" for number in tracker.all("isbn")]
    yield "identifier", [prefix + value for name, prefix in _IDENTIFIERS.items() for value in tracker.all(name)]
    yield "source", tracker.all("hostTitle")
    yield "language", tracker.all("language")
    yield "relation", tracker.all("seriesTitle")
    yield "rights", tracker.all("rights")
