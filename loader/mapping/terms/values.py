"""Values that formats other than MARC leave loose: identifiers of any kind, languages by name, kinds in words."""

import re
from collections.abc import Iterator, Sequence

from unioncat.common import identifiers
from unioncat.common.folding import fold
from unioncat.common.identifiers import isbn13
from unioncat.common.text import text
from unioncat.loader.mapping import coded
from unioncat.loader.mapping.cleaning import clean, letters, without_html
from unioncat.loader.mapping.code_lists import entries, rows
from unioncat.loader.mapping.terms.name_lists import SEVERAL
from unioncat.loader.mapping.titles import title_statement
from unioncat.loader.mapping.values import usual_clean_up
from unioncat.loader.model.source import Field

_PropertyValue = tuple[str, str]

_KINDS = {letters(word): (kind, level, form) for kind, level, form, words in rows("kinds") for word in entries(words)}
_LANGUAGES = {fold(name): code for code, names in rows("language_names") for name in entries(names)}
_ISBN = re.compile(r"(?:(?:urn:)?e?-?isbn(?:-?1[03])?\W*)?[\d -]{9,16}[\dx](?:\s*[(:].*)?", re.IGNORECASE)
_ISSN = re.compile(r"(?:urn:)?[ep]?-?issn\W*\d{4}-?\d{3}[\dx].*|\d{4}-\d{3}[\dx](?:\s*\(.*)?", re.IGNORECASE)
_DOI = re.compile(r"(?:doi\W*|info:doi/|urn:doi:|https?://(?:dx\.)?doi\.org/)?10\.\d{4,9}/\S+", re.IGNORECASE)
_NUMBERED = {
    "oclcNumber": re.compile(r"(?:oclc\W*|https?://(?:www\.)?worldcat\.org/oclc/)(\d+)", re.IGNORECASE),
    "lccn": re.compile(r"(?:lccn\W+|info:lccn/|https?://lccn\.loc\.gov/)(.+)", re.IGNORECASE),
}
_MEDIA_TYPE = re.compile(r"((?:application|text|image|audio|video)/[\w.+-]+)\s*(\w+://.*)?")
_YEAR_AS_NUMBER = re.compile(r"^(\d)[,.\s']?(\d{3})(?:[.,]0+|E\+0?3|/+)?$")
_PROSE = ("subtitle", "parallelTitle", "variantTitle", "seriesTitle", "hostTitle", "publisherName", "summary", "note")
_LISTS = ("keyword", "genre", "issn", "oclcNumber", "lccn", "carrierType", "carrierTypeCode", "publicationPlace")


def findings(name: str, value: str) -> Iterator[_PropertyValue]:
    """A statement's value in its normal form, under the property or properties that it turns out to belong to."""
    if name == "title":
        yield from title_statement(Field("245", subfields=(("a", value),)))
    elif name == "isbn":
        yield from _isbns(value)
    elif name == "otherIdentifier":
        yield from (found for part in _identifiers(value) for found in _identifier(text(part)))
    elif name == "url":
        yield from ((name, identifiers.url(part)) for part in re.split(r"[\s;,]+(?=https?://|ftp://|www\.)", value))
    elif name == "extent" and (media := _MEDIA_TYPE.fullmatch(value.strip())):
        yield from (("physicalDetails", media[1]), ("url", identifiers.url(media[2] or "")))
    elif name in ("year", "publicationDate"):
        yield name, usual_clean_up("publicationDate")(_YEAR_AS_NUMBER.sub(r"\1\2", value))
    elif name == "deweyNumber" and re.fullmatch(r"\d\d?\.\d+", value):  # a spreadsheet took it for a number
        yield name, "0" * (3 - value.index(".")) + value
    else:
        value = without_html(value) if name in _PROSE else value
        parts = (
            re.split(r"[;,\n]|\s(?=\d{4}-)", value)
            if name == "issn"
            else SEVERAL.split(value)
            if name in _LISTS
            else [value]
        )
        yield from ((name, usual_clean_up(name)(part)) for part in parts)


def _identifiers(value: str) -> Iterator[str]:
    """Standard numbers may be parted by no more than a space."""
    for part in re.split(r";\s|\n", value):
        numbers = identifiers.isbns(part) or re.findall(r"(?<![\w/.-])\d{4}-\d{3}[\dXx](?![\w/-])", part)
        yield from numbers if len(numbers) > 1 and "://" not in part else [part]


def _isbns(value: str) -> Iterator[_PropertyValue]:
    for part in re.split(r"[;,/؛،\n]|(?<=[\dXx]{10})\s+(?=\d{9})|\s+(?=97[89]-)", value):
        if numbers := identifiers.isbns(text(part)):
            yield from (("isbn", number) for number in numbers if not re.search(r"^\W*97[89]\d{4}0{6}\W*$", part))
        elif sum(map(str.isdigit, part)) > 5:
            yield "invalidIsbn", clean(part)


def _identifier(value: str) -> Iterator[_PropertyValue]:
    numbered = [(name, usual_clean_up(name)(m[1])) for name, form in _NUMBERED.items() if (m := form.fullmatch(value))]
    if _ISBN.fullmatch(value) and (number := isbn13(value)):
        yield "isbn", number
    elif _ISSN.fullmatch(value) and (number := identifiers.issn(value)):
        yield "issn", number
    elif number := identifiers.oclc_number(value):
        yield "oclcNumber", number
    elif numbered:
        yield from numbered
    elif _DOI.fullmatch(value):
        yield "doi", identifiers.doi(value)
    elif address := identifiers.url(value):
        yield "url", address
    elif not re.match(r"\w+://[^/]*@", value):  # an address that holds a password
        yield "otherIdentifier", value


def language_codes(stated: Sequence[str]) -> tuple[str, ...]:
    """MARC codes, from codes, tags such as en-GB, IRIs or names. What is none of these is left out."""
    codes = []
    for value in stated:
        value = value.rstrip("/").rpartition("/")[2] if "://" in value else value
        for part in map(str.strip, re.split(r"[;,/&+؛،\n]| and | و(?=\s|ال)", value)):
            tag = re.fullmatch(r"([a-zA-Z]{2,3})(?:[-_]\w+)*|((?:[a-z]{3} )+[a-z]{3})", part)
            name = fold(part).removeprefix("اللغه ")
            codes.append(_LANGUAGES.get(name) or _LANGUAGES.get("ال" + name) or (tag[1] or tag[2] if tag else ""))
    return coded.language_codes(tuple(codes))


def kind_of(word: str) -> tuple[str, str, str] | None:
    """MARC 21's type of record, level and form for a kind of resource in words, or by the end of an IRI."""
    return _KINDS.get(letters(re.split("[/#]", word)[-1]))


def codes(words: Sequence[str], values: dict[str, list[str]]) -> coded.Codes:
    """The fixed fields that a MARC record would have: from the kinds stated, and failing those from the description."""
    stated = [kind for word in words if (kind := kind_of(word)) and kind[0] != "-"]
    forms = [form for _, _, form in stated]
    is_file = any(_MEDIA_TYPE.fullmatch(detail) for detail in values.get("physicalDetails", ()))
    form = next((f for f in ("o", "s", "a", "f") if f in forms), "o" if is_file and "url" in values else "")
    record_type = next((kind for kind, _, _ in stated if kind != "a"), "a")
    level = next((level for _, level, _ in stated if level != "m"), "m")
    if not any(form in ("", "thesis") for form in forms):
        level = "a" if "hostTitle" in values else "s" if "issn" in values and "isbn" not in values else "m"
        carriers = coded.carriers(
            coded.Codes("", "m"), (*values.get("carrierTypeCode", ()), *values.get("carrierType", ()))
        )
        in_print = any(name in values for name in ("isbn", "publisherName", "hostTitle", "issn"))
        if any(code[0] in "svmg" for code in carriers[0]) or ("url" in values and not in_print and not stated):
            record_type = ""
    return coded.Codes(record_type, level, form, thesis="thesis" in forms or "dissertationNote" in values)
