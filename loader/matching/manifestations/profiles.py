"""Match profiles: a description folded and cut down to what tells one publication from another."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

from msgspec import Struct

from unioncat.common.folding import fold, words
from unioncat.common.scripts import script
from unioncat.loader.matching import wordlists
from unioncat.loader.matching.manifestations import statements
from unioncat.loader.matching.manifestations.materials import carrier_of, kind_of
from unioncat.loader.matching.manifestations.particulars import NO_PARTICULARS, Particulars, particulars
from unioncat.loader.matching.manifestations.title_statements import Title, part_number, titles_of
from unioncat.loader.model.description import Description

_ENTRIES = {"Person": "person"}
_IMPRINT = ("publisherName", "distributorName", "manufacturerName", "producerName")
_KNOWN_PUBLISHER = re.compile(rf"\b({'|'.join(wordlists.PUBLISHERS)})\w*")
_REST_OF_EXTENT = re.compile(r"(?:[lLℓ]\b|[\d\[]).{0,30}?\d\]? ?p\b")
_MOST_NAMES = 4
_MOST_AUTHORS_OF_AN_ARTICLE = 20  # citations give them in any order


class Profile(Struct, frozen=True, array_like=True, gc=False):
    """A record as matching compares it. Text is folded, and an empty value means that the record does not say."""

    titles: tuple[Title, ...]
    kind: str  # "text", "serial", "component", "map", ...
    carrier: str  # "physical", "online", "microform", ...; or "presumed" physical, for want of any sign
    carrier_codes: tuple[str, ...]  # of a recording: disc, cassette
    identifiers: tuple[str, ...]  # "oclc:123"
    names: tuple[str, ...]  # creators and contributors in every script, the main entry first
    main_entry: str  # "person" or "body"
    responsibility: tuple[str, ...]  # the start of the statement
    years: tuple[int, ...]  # two where a Hijri year overlaps two
    other_years: tuple[int, ...]  # copyright, printing, last volume
    period: tuple[int, ...]  # first and last year, where the date is as vague as "196-"
    publishers: tuple[str, ...]  # for a component part, its host
    imprint_role: str  # "printer", or "unnamed" for such as "The Society"
    places: tuple[str, ...]
    edition_number: str
    edition_words: tuple[str, ...]  # one entry a script
    part_number: str
    volumes: int
    pages: tuple[int, ...]
    height: int
    series: tuple[str, ...]
    series_numbers: tuple[str, ...]
    publisher_numbers: tuple[str, ...]  # of a report, a recording, a score
    languages: tuple[str, ...]
    addresses: tuple[int, ...]  # checksums of its URLs
    unfinished: bool = False  # a set whose volumes are not counted yet
    guessed: bool = False  # the date is the cataloguer's guess
    preliminaries: str = ""  # "xii"
    subjects: tuple[int, ...] = ()  # checksums of its first subject headings
    inferred: bool = False  # the year is supplied by the cataloguer, or is that of the copyright
    hijri_year: int = 0
    bound_in: int = 0  # the 6 of "13 v. in 6"
    unnumbered: bool = False  # the cataloguer counted the pages: "[28] p.", "ca. 300 p."
    edited: bool = False  # it has no main entry, and the first name is a person's
    brief: bool = False  # a text with no extent, as in a spreadsheet
    library: str = ""  # given only with identifiers, by which a library tells its own records apart
    particulars: Particulars = NO_PARTICULARS


def profile(description: Description, library: str = "") -> Profile:
    values = description.values
    kind = kind_of(description)
    dated = _dated(description.year, tuple(values.get("publicationDate", ())), tuple(values.get("copyrightDate", ())))
    editions = [statements.edition(statement) for statement in values.get("edition", ())]
    component = kind == "component"
    extent = (component and description.first("pages")) or _extent(description)
    size = _size(extent, kind == "text")
    named = (component and values.get("hostTitle")) or [it for role in _IMPRINT for it in values.get(role, ())]
    publishers, role = _imprint(tuple(named), "publisherName" in values)
    titles, mark = titles_of(description)
    identifiers = _identifiers(description, kind, bool(size.volumes or size.unfinished))
    main_entry = next((_ENTRIES.get(it.heading.kind, "body") for it in description.credits if it.main), "")
    return Profile(
        titles=titles,
        kind=kind,
        carrier=carrier_of(description),
        carrier_codes=tuple(values.get("carrierTypeCode", ())) if kind.endswith("recording") else (),
        identifiers=identifiers,
        names=_names(description, _MOST_AUTHORS_OF_AN_ARTICLE if component else _MOST_NAMES),
        main_entry=main_entry,
        responsibility=_each(_responsibility, values.get("statementOfResponsibility")),
        years=dated.years,
        other_years=dated.other_years,
        period=dated.period,
        guessed=dated.guessed,
        publishers=publishers,
        imprint_role="" if component else role,
        places=_each(_place, values.get("publicationPlace")),
        edition_number=next((number for number, _ in editions if number), "") if editions else "",
        edition_words=_distinct(said for _, said in editions) if editions else (),
        part_number=part_number(description, component) or mark,
        volumes=size.volumes,
        unfinished=size.unfinished,
        pages=size.pages,
        preliminaries=size.preliminaries,
        height=statements.height(description.first("dimensions")),
        series=_each(_name, values.get("seriesTitle")),
        series_numbers=_each(statements.numbering, values.get("seriesNumber")),
        publisher_numbers=_each(_publisher_number, values.get("reportNumber", []) + values.get("publisherNumber", [])),
        languages=_languages(description.languages),
        addresses=tuple([crc32(url.partition(":")[2].encode()) for url in values.get("url", ())[:3]]),
        subjects=tuple([crc32(subject.name.lower().encode()) for subject in description.subjects[:4]]),
        inferred=dated.inferred,
        hijri_year=dated.hijri_year,
        bound_in=size.bound_in,
        unnumbered=size.unnumbered,
        edited=not main_entry and any(it.heading.kind == "Person" for it in description.credits[:1]),
        brief=not extent and kind in ("text", ""),
        library=library if identifiers else "",
        particulars=particulars(description, kind, main_entry == "person"),
    )


class _Dated(NamedTuple):
    years: tuple[int, ...]
    other_years: tuple[int, ...]
    period: tuple[int, ...]
    guessed: bool
    inferred: bool
    hijri_year: int


@lru_cache(maxsize=8192)
def _dated(year: int | None, stated: tuple[str, ...], copyrights: tuple[str, ...]) -> _Dated:
    dates = tuple(map(statements.in_western_figures, stated))
    first = dates[0] if dates else ""
    period = statements.period(first)
    years = statements.years(None if period else year, dates + copyrights)
    guessed = bool(period) or any(map(statements.is_guess, dates))
    return _Dated(*years, period, guessed, statements.is_inferred(first), statements.hijri_year(first))


class _Size(NamedTuple):
    volumes: int
    pages: tuple[int, ...]
    unfinished: bool
    preliminaries: str
    bound_in: int
    unnumbered: bool


@lru_cache(maxsize=8192)
def _size(extent: str, is_text: bool) -> _Size:
    unfinished = is_text and statements.is_unfinished(extent)
    volumes, pages = (0, ()) if unfinished else statements.extent(extent)
    bound_in = statements.bound_in(extent) if volumes else 0
    unnumbered = extent.startswith(("[", "ca", "approx")) or (len(pages) == 1 and "unnumbered pages" in extent)
    return _Size(volumes, pages, unfinished, statements.preliminaries(extent), bound_in, unnumbered)


@lru_cache(maxsize=256)
def _languages(codes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(code for code in codes[:4] if code not in ("und", "mul", "zxx"))


def _extent(description: Description) -> str:
    """Old records are cut at the first "p.", so that "3 p. l., 180 p." runs on into the illustrations."""
    extent, details = description.first("extent"), description.first("physicalDetails")
    return f"{extent} {found[0]}" if details and (found := _REST_OF_EXTENT.match(details)) else extent


def _distinct(texts: Iterable[str], most: int = 4) -> tuple[str, ...]:
    found = dict.fromkeys(texts)
    found.pop("", None)
    return tuple(found)[:most]


def _each(read: Callable[[str], str], texts: list[str] | None) -> tuple[str, ...]:
    if not texts:
        return ()
    if len(texts) == 1:
        return (found,) if (found := read(texts[0])) else ()
    return _distinct(map(read, texts))


_IDENTIFIERS = {"oclc": "oclcNumber", "doi": "doi", "lccn": "lccn", "isbn": "isbn", "issn": "issn"}


def _identifiers(description: Description, kind: str, is_set: bool) -> tuple[str, ...]:
    # An ISSN on anything but a serial is its series' or its journal's; and a volume with its own ISBN is not its set.
    if description.values.keys().isdisjoint(_IDENTIFIERS.values()):
        return ()
    of_set = {isbn for isbn, said in description.isbn_qualifiers if not wordlists.SETS.isdisjoint(words(said))}
    if of_set and (is_set or of_set.issuperset(description.values.get("isbn", ()))):
        of_set.clear()
    return tuple(
        f"{scheme}:{value.lower()}"
        for scheme, name in _IDENTIFIERS.items()
        if name in description.values and (scheme != "issn" or kind in ("serial", ""))
        for value in description.values[name][:12]
        if value not in of_set
    )


def _names(description: Description, most: int) -> tuple[str, ...]:
    credits = [credit for credit in description.credits if credit.main or credit.roles != ("publisher",)]
    credits.sort(key=lambda credit: not credit.main)
    headings = [credit.heading for credit in credits[:most]]
    return _distinct([_name(name) for it in headings for name in (it.name, *it.other_scripts)], 2 * most)


def _responsibility(statement: str) -> str:
    return _name(statement[:60])


@lru_cache(maxsize=4096)
def _name(text: str) -> str:
    return " ".join([word for word in words(text) if word not in wordlists.NAME_NOISE][:12])


def _publisher(text: str) -> tuple[str, str]:
    """The words that tell a publisher from others, and its role if that seems to be another."""
    name = " ".join(words(text))
    if name in wordlists.UNKNOWN:
        return "", "unnamed"
    said = _KNOWN_PUBLISHER.sub(lambda found: wordlists.PUBLISHERS[found[1]], name).split()
    telling = [word for word in said if len(word) > 1 and word not in wordlists.PUBLISHER_NOISE]
    if wordlists.BODIES.issuperset(telling):
        return " ".join((telling or said)[:12]), "unnamed"
    printer = name.startswith("press of") or not wordlists.PRINTERS.isdisjoint(said)
    return " ".join(telling[:12]), "printer" if printer else ""


@lru_cache(maxsize=4096)
def _imprint(named: tuple[str, ...], named_as_publisher: bool) -> tuple[tuple[str, ...], str]:
    """The telling words of each name, and the role that they seem to have."""
    publishers = list(map(_publisher, named))
    role = min((role for _, role in publishers), default="")
    printer = publishers and not (role or named_as_publisher)
    return _distinct((name for name, _ in publishers), 6), "printer" if printer else role


@lru_cache(maxsize=4096)
def _place(text: str) -> str:
    said = words(text)
    if " ".join(said) in wordlists.UNKNOWN or (len(text) == 1 and text.isalpha() and script(text) != "Hani"):
        return ""
    if said == ["n", "y"]:
        return "york"
    return " ".join([wordlists.PLACES.get(word, word) for word in said if word not in wordlists.PLACE_NOISE][:4])


def _publisher_number(text: str) -> str:
    return fold(text.partition(" (")[0] or text).replace(" ", "")
