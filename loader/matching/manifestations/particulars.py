"""Read what tells apart publications with one description: map sheets, reports, recordings, scores and articles."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from msgspec import Struct

from unioncat.common.folding import fold, words
from unioncat.loader.matching import wordlists
from unioncat.loader.matching.manifestations import statements
from unioncat.loader.model.description import Description

Values = dict[str, list[str]]


class Particulars(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    """What few records give. Text is folded, and an empty value means that the record does not say."""

    document_numbers: tuple[str, ...] = ()  # "i 19 81 g 82 "
    variant_titles: tuple[str, ...] = ()  # of what has no personal author
    regions: tuple[str, ...] = ()  # the words of its geographic subjects
    formats: tuple[str, ...] = ()  # of a disc or a score: "DVD", "vocal score"
    large_print: bool = False
    symbols: tuple[str, ...] = ()  # in the title: "c++", "f#"
    isbn_volumes: tuple[str, ...] = ()  # the volumes that its ISBNs are said to be for
    performers: tuple[str, ...] = ()
    scales: tuple[int, ...] = ()  # 24000 for 1:24,000
    bounds: tuple[float, ...] = ()  # west, east, north and south, in degrees
    months: tuple[str, ...] = ()  # of issue, as notes give them: "jun 2002"
    map_numbers: tuple[str, ...] = ()  # quoted from the sheet
    subject_places: tuple[tuple[str, str], ...] = ()  # topic and place: ("Tides", "Vermont")
    host_volume: str = ""
    host_issue: str = ""
    first_page: str = ""


NO_PARTICULARS = Particulars()
# Most books have none of these.
_TELLING = frozenset(("documentNumber", "variantTitle", "geographicSubject", "scale", "coordinates"))


def particulars(description: Description, kind: str, personal_author: bool) -> Particulars:
    values = description.values
    # A body issues one title again and again, and often only a note or a subject says which this is.
    notes = () if personal_author else values.get("note", ())
    months = _months(notes) if notes else ()
    places = _subject_places(description) if description.subjects and not personal_author else ()
    if kind == "text" and not (months or places) and _TELLING.isdisjoint(values) and not description.isbn_qualifiers:
        large_print, symbols = _is_large_print(values, ()), _symbols(values)
        return Particulars(large_print=large_print, symbols=symbols) if large_print or symbols else NO_PARTICULARS
    qualifiers = [qualifier for _, qualifier in description.isbn_qualifiers]
    return Particulars(
        _document_numbers(values["documentNumber"]) if "documentNumber" in values else (),
        _variant_titles(values["variantTitle"]) if "variantTitle" in values and not personal_author else (),
        _regions(values["geographicSubject"]) if "geographicSubject" in values else (),
        _formats(values, kind) if kind in _FORMATS else (),
        _is_large_print(values, qualifiers),
        _symbols(values),
        _distinct(map(statements.volume_named, qualifiers)) if qualifiers else (),
        _performers(description) if kind.endswith("recording") else (),
        _scales(values["scale"]) if "scale" in values else (),
        _bounds(values["coordinates"][0]) if "coordinates" in values else (),
        months,
        _map_numbers(notes) if kind == "map" else (),
        places,
        *(_place_in_host(description) if kind == "component" else ()),
    )


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(texts) - {""}))


_LETTERS_OR_FIGURES = re.compile(r"[^\W\d]+|\d+")


def _document_numbers(numbers: Sequence[str]) -> tuple[str, ...]:
    return _distinct("".join(f"{part} " for part in _LETTERS_OR_FIGURES.findall(it.lower())) for it in numbers[:6])


def _variant_titles(titles: Sequence[str]) -> tuple[str, ...]:
    return _distinct(" ".join(words(title)[:30]) for title in titles[:6])


def _regions(subjects: Sequence[str]) -> tuple[str, ...]:
    return _distinct(word for subject in subjects[:4] for word in _region(subject))


@lru_cache(maxsize=4096)
def _region(subject: str) -> list[str]:
    return [word for word in words(subject.partition(" -- ")[0]) if word not in wordlists.SMALL_WORDS][:4]


_MONTH_NOTE = re.compile(
    r'"?(?:Issued )?(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?,? (\d{4})(?:\.?"|\.?$)'
)
_MAP_NUMBER = re.compile(r'"(?:Base )?(\d{6})')


def _months(notes: Sequence[str]) -> tuple[str, ...]:
    dated = [f"{found[1].lower()} {found[2]}" for found in map(_MONTH_NOTE.match, notes) if found]
    return _distinct(dated) if dated else ()


def _map_numbers(notes: Sequence[str]) -> tuple[str, ...]:
    return _distinct(found[1] for found in map(_MAP_NUMBER.match, notes) if found)


def _subject_places(description: Description) -> tuple[tuple[str, str], ...]:
    return tuple([found for it in description.subjects if " -- " in it.name and (found := _subject_place(it.name))])


@lru_cache(maxsize=8192)
def _subject_place(subject: str) -> tuple[str, str] | None:
    """The topic, and the state or country that ends the heading."""
    topic, _, place = subject.rpartition(" -- ")
    return (topic, place) if topic and not wordlists.PLACE_NAMES.isdisjoint(place.lower().split()[:2]) else None


def _any_of(phrases: Iterable[str]) -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(sorted(phrases, key=len, reverse=True))})s?\b")


_FORMATS = {
    "score": (_any_of(wordlists.SCORE_FORMATS), wordlists.SCORE_FORMATS),
    "sound recording": (_any_of(wordlists.DISC_FORMATS), wordlists.DISC_FORMATS),
    "video recording": (_any_of(wordlists.DISC_FORMATS), wordlists.DISC_FORMATS),
}
_LARGE_PRINT = _any_of(wordlists.LARGE_PRINT)


def _formats(values: Values, kind: str) -> tuple[str, ...]:
    pattern, names = _FORMATS[kind]
    # The extent is of the thing in hand; a fixed field is often left at its default.
    for sources in (("extent", "edition"), ("encodingFormat", "musicFormat")):
        if found := [
            names[it] for name in sources for text in values.get(name, ()) for it in pattern.findall(fold(text))
        ]:
            return _distinct(found)
    if kind == "score":
        return ()
    # Only at its start is a note about this disc, and not about the one that it was made from.
    starts = (pattern.match(fold(note[:40])) for note in values.get("note", ()))
    return _distinct(names[start[1]] for start in starts if start)


def _is_large_print(values: Values, qualifiers: Sequence[str]) -> bool:
    if "fontSize" in values or "edition" in values or qualifiers or ("extent" in values and "(" in values["extent"][0]):
        stated = [text for name in ("fontSize", "edition", "extent") for text in values.get(name, ())]
        return _says_large_print(" ; ".join((*stated, *qualifiers)))
    return False


@lru_cache(maxsize=1024)
def _says_large_print(text: str) -> bool:
    return bool(_LARGE_PRINT.search(fold(text)))


_SYMBOL = re.compile(r"\b(\w+) ?(\+\+|[♯♭])|\b([^\W\d])(#|\+)(?!\w)")


def _symbols(values: Values) -> tuple[str, ...]:
    text = " ".join(values.get("title", ())) + " " + " ".join(values.get("subtitle", ()))
    if not ("+" in text or "#" in text or "♯" in text or "♭" in text):
        return ()
    return _distinct("".join(found).lower().replace("♯", "#") for found in _SYMBOL.findall(text))


_BETWEEN_NAMES = re.compile(r"[,;:()،؛]|\b(?:by|and|with|par|et|von|und)\b")


def _performers(description: Description) -> tuple[str, ...]:
    """The names in the note, which are its capitalised words, and those credited as performers."""
    names = [credit.heading.name for credit in description.credits if "performer" in credit.roles]
    for note in description.values.get("performerNote", ())[:2]:
        for phrase in _BETWEEN_NAMES.split(note[:300]):
            names.append(" ".join(word for word in phrase.split() if not word[0].islower()))
    said = ([word for word in words(name) if word not in wordlists.PERFORMER_NOISE] for name in names[:16])
    return _distinct(map(" ".join, said))


_SCALE = re.compile(r"\b1 ?: ?(\d{1,3}(?:[,. ]\d{3})+|\d{2,9})(?!\d)")


def _scales(stated: Sequence[str]) -> tuple[int, ...]:
    return tuple(sorted({int(re.sub(r"\D", "", found)[:12]) for it in stated for found in _SCALE.findall(it)}))


_CODED_DEGREES = re.compile(r"([NSEW])(\d{3})(\d\d)(\d\d)\b")
_DEGREES = re.compile(r"([NSEW+-]) ?(\d{1,3}(?:\.\d+)?)(?:[°⁰º] ?(\d\d?)?(?:['ʹ′] ?(\d\d?))?)?")


def _bounds(statement: str) -> tuple[float, ...]:
    """From "W0723000 W0722230 N0440000 N0435230", or the same in degrees and minutes."""
    found = _CODED_DEGREES.findall(statement) or _DEGREES.findall(statement)
    if len(found) != 4:
        return ()
    return tuple(
        round((float(degrees) + int(minutes or 0) / 60 + int(seconds or 0) / 3600) * (-1 if side in "WS-" else 1), 3)
        for side, degrees, minutes, seconds in found
    )


_HOST_VOLUME = re.compile(r"\b(?:v|vol|volume|t|tome|bd|band|jg|jahrg|مج|مجلد|المجلد) (\d+)")
_HOST_ISSUE = re.compile(r"\b(?:no|n|nr|num|number|issue|h|heft|fasc|ع|عدد|العدد) (\d+)")
_HOST_PAGE = re.compile(r"\b(?:p|pp|page|pages|s|ص) (\d+|[ivxl]+)\b")


def _place_in_host(description: Description) -> tuple[str, str, str]:
    """An article's volume, issue and first page, from their own fields or from "Vol. 12, no. 2 (1998), p. 5-9"."""
    citation = fold(description.first("hostPart"))

    def part(name: str, pattern: re.Pattern[str]) -> str:
        found = pattern.search(citation)
        stated = fold(description.first(name)) or (found[1] if found else "")
        return next(filter(None, map(statements.number, stated.split())), "")

    return part("volume", _HOST_VOLUME), part("issue", _HOST_ISSUE), part("pages", _HOST_PAGE)
