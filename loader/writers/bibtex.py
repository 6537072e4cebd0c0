"""BibTeX in UTF-8, with the fields that BibLaTeX adds where BibTeX has none."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO
from urllib.parse import quote

from unioncat.common.folding import fold
from unioncat.loader.model.description import Credit, Description
from unioncat.loader.readers.bibtex.entries import BIBTEX
from unioncat.loader.readers.bibtex.latex import escaped
from unioncat.loader.writers import Entry, Losses, Request
from unioncat.loader.writers.loss_tracking import LossTracker, as_received, bibliographic

_PLAIN = {"edition": "edition", "address": "publicationPlace", "series": "seriesTitle", "issn": "issn", "lccn": "lccn"}
_PLAIN |= {"volume": "volume", "pagetotal": "extent", "origtitle": "uniformTitle", "copyright": "rights"}


def write(entries: Iterable[Entry], out: BinaryIO, request: Request, losses: Losses) -> None:
    used: dict[str, int] = {}
    for entry in bibliographic(entries, losses):
        if received := as_received(entry, "bibtex"):
            kind = next((s.value for s in received if s.name == "@"), "misc")
            fields = [(s.name, s.value) for s in received if s.term.startswith(BIBTEX) or not s.term]
            key = entry.source.local_id or _key(entry.description)
        else:
            tracker = LossTracker(entry)
            kind, key = _kind(entry.description), _key(entry.description)
            fields = [(name, value) for name, value in _fields(tracker, kind) if value]
            tracker.report(losses)
        if kind == "periodical":  # which Zotero drops, and BibTeX's own styles do not have
            kind, fields = "misc", list((dict(fields) | {"entrysubtype": "periodical"}).items())
        while key.lower() in used:
            used[key.lower()] += 1
            key = f"{key}-{used[key.lower()]}"
        used[key.lower()] = 1
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields)
        out.write(f"@{kind}{{{key},\n{lines}}}\n\n".encode())


def _kind(description: Description) -> str:
    types = description.types
    if "Article" in types:
        in_book = "publisherName" in description.values and not {"issn", "issue"} & description.values.keys()
        return "incollection" if in_book else "article"
    kinds = {"Thesis": "phdthesis", "Book": "book", "Serial": "periodical", "Manuscript": "unpublished"}
    kind = next((kind for name, kind in kinds.items() if name in types), "misc")
    is_masters = re.search(r"(?i)master|\bM\.\s?(A|Sc?)\b|ماجستير", description.first("dissertationNote"))
    return "mastersthesis" if kind == "phdthesis" and is_masters else kind


def _key(description: Description) -> str:
    """As reference managers make them: austen2003pride."""
    names = [credit.heading.name for credit in description.credits if credit.roles != ("publisher",)]
    words = fold(description.first("title")[description.nonfiling :]).split()
    surname = fold(names[0].partition(",")[0]).split()[-1:] if names else []
    parts = (*surname, str(description.year or ""), next((word for word in words if len(word) > 3), ""))
    return re.sub("[^a-z0-9]", "", "".join(parts)) or "record"


def _names(credits: list[Credit]) -> str:
    def written(credit: Credit) -> str:
        name = escaped(credit.heading.name.replace("،", ","))
        is_plain = credit.heading.kind == "Person" and name.count(",") < 2 and " and " not in name.lower()
        return name if is_plain else f"{{{name}}}"

    return " and ".join(map(written, credits))


def _fields(tracker: LossTracker, kind: str) -> Iterator[tuple[str, str]]:
    description = tracker.description
    yield "author", _names(tracker.creators())
    yield from ((role, _names(tracker.credited(role))) for role in ("editor", "translator", "illustrator"))
    if any(credit.heading.dates for credit in description.credits):
        tracker.lose("the dates of persons")
    title, *others = tracker.titles(": ") or [""]
    yield "title", escaped(title)
    if others:
        tracker.lose("further values of title")
    yield "journal" if kind == "article" else "booktitle", escaped(tracker.one("hostTitle"))
    yield "school" if kind.endswith("thesis") else "publisher", escaped(tracker.one("publisherName"))
    stated = tracker.one("publicationDate")
    yield "year", str(description.year or escaped(stated))
    yield from ((field, escaped(tracker.one(name))) for field, name in _PLAIN.items())
    yield "number", escaped(tracker.one("issue", "seriesNumber", "reportNumber"))
    yield "pages", escaped(tracker.one("pages").replace("–", "-")).replace("-", "--")
    yield "isbn", ", ".join(tracker.isbns())
    yield from ((name, re.sub(r"[{}\\]", lambda c: quote(c[0]), tracker.one(name))) for name in ("doi", "url"))
    yield "language", ", ".join(tracker.all("language"))
    keywords = [escaped(keyword).replace("-{}-", "--") for keyword in tracker.subjects() + tracker.all("keyword")]
    yield "keywords", ", ".join(f"{{{keyword}}}" if re.search("[,;]", keyword) else keyword for keyword in keywords)
    yield "abstract", escaped(" ".join(tracker.all("summary")))
    yield "note", escaped(" ".join(tracker.all("dissertationNote", "note")))
