"""What a record says in codes: kinds of manifestation, carriers, languages and country."""

import re
from collections.abc import Sequence
from functools import lru_cache

from msgspec import Struct

from unioncat.common.languages import marc_language
from unioncat.loader.mapping.cleaning import letters
from unioncat.loader.mapping.code_lists import entries, rows
from unioncat.loader.mapping.fields import distinct, first
from unioncat.loader.model.source import Field
from unioncat.ontology import carriers as rda

CARRIER_TERMS = {carrier.code: carrier.term for carrier in rda.carriers()}
COUNTRIES = {pair[:-3]: pair[-2:] for (row,) in rows("countries") for pair in entries(row)}
RECORD_TYPES = frozenset("acdefgijkmoprt")
# Leader/06 in MARC 21, by the UNIMARC code where the two differ.
MARC21_RECORD_TYPES = {"b": "t", "l": "m", "m": "o"}

RDA_CODES = {(name, term): code for name, code, term in rows("content_and_media")}
# 008/23 in MARC 21, for the first of these kinds that a manifestation is of.
FORMS_OF_ITEM = (("OnlineResource", "o"), ("ElectronicResource", "s"), ("Microform", "a"), ("TactileMaterial", "f"))

_CARRIER_CODES = {letters(name): code for code, _, names in rows("carriers") for name in entries(names)}
_CARRIER_KINDS = {code: kind for code, kind, _ in rows("carriers")}
# By the first letter of a carrier's code.
_FAMILY_KINDS = {"s": "SoundRecording", "c": "ElectronicResource", "h": "Microform", "e": "Image", "g": "Image"}
_FAMILY_KINDS |= {"m": "VideoRecording", "v": "VideoRecording"}
_RDA_TERMS = {(name, code): term for name, code, term in rows("content_and_media")}
_LANGUAGE_NAMES = {letters(name): code for code, names in rows("language_names") for name in entries(names)}
_FEDERATIONS = {"u": "US", "k": "GB", "c": "CA", "a": "AU"}
_TYPE_KINDS = {
    "c": ["Score"],
    "d": ["Score", "Manuscript"],
    "e": ["Map"],
    "f": ["Map", "Manuscript"],
    "t": ["Manuscript"],
    "g": ["VideoRecording"],
    "i": ["SoundRecording"],
    "j": ["SoundRecording"],
    "k": ["Image"],
    "m": ["ElectronicResource"],
}
_FORM_KINDS = {
    **dict.fromkeys("abc", ("Microform",)),
    **dict.fromkeys("oqs", ("ElectronicResource",)),
    "f": ("TactileMaterial",),
}
_FORM_CARRIERS = {"o": "cr", "b": "he"}
_MEDIUM_KINDS = {"c": "ElectronicResource", "h": "Microform", "f": "TactileMaterial"}
_DISKS = ("cj", "co", "cm", "cc", "cd")  # 007 tells apart the kinds that RDA calls a computer disc


class Codes(Struct, frozen=True, gc=False):
    """A record's fixed fields, in MARC 21's codes whichever MARC it is in."""

    record_type: str
    level: str
    form: str = ""  # of item
    media: tuple[str, ...] = ()  # 007/00-01
    thesis: bool = False


def marc21_codes(leader: str, fixed: str, media: Sequence[str], thesis: bool) -> Codes:
    record_type, level = leader[6:7], leader[7:8]
    at = 29 if record_type in ("e", "f", "g", "k", "o", "r") else 23
    thesis = thesis or (record_type in ("a", "t") and level == "m" and "m" in fixed[24:28])
    return Codes(record_type, _level(level), fixed[at : at + 1], tuple(code[:2] for code in media), thesis)


def unimarc_codes(leader: str, fields: Sequence[Field], thesis: bool) -> Codes:
    coded = {field.tag: first(field, "a") for field in fields if field.tag[0] == "1"}
    form = {"f": "f", "t": "a", "s": "s", "z": ""}.get(coded.get("106", "")[:1], "")
    media = []
    if "130" in coded:
        media.append("h" + coded["130"][:1])
    if "135" in coded:
        media.append("c" + coded["135"][1:2])
    if carrier := {"a": "sd", "b": "st", "c": "ss"}.get(coded.get("126", "")[:1]):
        media.append(carrier)
    if coded.get("115", "")[:1] == "c" and (carrier := {"b": "vd", "c": "vf"}.get(coded["115"][15:16])):
        media.append(carrier)
    thesis = thesis or bool({"m", "v"} & set(coded.get("105", "")[4:8]))
    record_type = MARC21_RECORD_TYPES.get(leader[6:7], leader[6:7])
    # UNIMARC codes an electronic text as a computer file, MARC 21 as a text in electronic form.
    if record_type == "m" and coded.get("135", "")[:1] == "d":
        record_type, form = "a", "s"
    return Codes(record_type, _level(leader[7:8]), form, tuple(media), thesis)


def _level(code: str) -> str:
    return code if code in ("a", "b", "c", "i", "s") else "m"


@lru_cache(maxsize=1024)
def carriers(codes: Codes, stated: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Carrier codes and terms, from those stated (either way, in several languages) or else from the fixed fields."""
    known = distinct(map(_carrier_code, stated))
    if not known and stated:  # a list that we do not know: keep what it says
        return distinct(v for v in stated if len(v) <= 3), distinct(v for v in stated if len(v) > 3)
    known = known or _implied_carriers(codes)
    return known, tuple(CARRIER_TERMS[code] for code in known)


def _carrier_code(stated: str) -> str:
    carrier = rda.by_code(stated) or rda.by_term(stated)
    return carrier.code if carrier else _CARRIER_CODES.get(letters(stated), "")


def _implied_carriers(codes: Codes) -> tuple[str, ...]:
    if codes.form in _FORM_CARRIERS:
        return (_FORM_CARRIERS[codes.form],)
    media = ("cd" if code in _DISKS else code for code in _own_media(codes))
    return distinct(code for code in media if code in CARRIER_TERMS and code[0] in "chsvmg" and code[1] != "z")


def _own_media(codes: Codes) -> tuple[str, ...]:
    """A printed book's 007 is of a disc in its pocket or of a copy online, unless 008 says that it is not print."""
    if codes.record_type == "m" or codes.form in _FORM_KINDS:
        return codes.media
    if codes.record_type in ("a", "t", "c", "d", "e", "f"):
        return tuple(code for code in codes.media if code[:1] in ("h", "f") or codes.form in ("", "|"))
    return tuple(code for code in codes.media if code[:1] != "c")


@lru_cache(maxsize=1024)
def kinds(codes: Codes, carrier_codes: tuple[str, ...]) -> tuple[str, ...]:
    found = list(_TYPE_KINDS.get(codes.record_type, ()))
    if codes.record_type == "g" and any(code[:1] == "g" for code in (*codes.media, *carrier_codes)):
        found = ["Image"]
    if codes.level == "s":
        found.append("Serial")
    elif codes.record_type == "a" and codes.level != "i":
        found.append("Article" if codes.level in "ab" else "Book")
    if codes.thesis:
        found.append("Thesis")
    found += _FORM_KINDS.get(codes.form, ())
    for code in carrier_codes:
        found += [_FAMILY_KINDS.get(code[0], ""), _CARRIER_KINDS.get(code, "")]
    for code in () if "nc" in carrier_codes else _own_media(codes):
        found.append(_MEDIUM_KINDS.get(code[:1], ""))
        if code == "cj":
            found.append("MagneticDisk")
    return distinct(found)


def record_type(types: Sequence[str]) -> str:
    """Leader/06 in MARC 21, for a manifestation of these kinds."""
    if "Book" in types or "Article" in types:
        return "a"
    for code in "dfcegjktm":
        if all(kind in types for kind in _TYPE_KINDS[code]) and not (code == "m" and "Serial" in types):
            return code
    return "a"


def rda_terms(name: str, stated: Sequence[str]) -> list[str]:
    """Content or media types, with each code as its term."""
    return list(distinct(_RDA_TERMS.get((name, value), value) for value in stated))


@lru_cache(maxsize=1024)
def language_codes(stated: tuple[str, ...]) -> tuple[str, ...]:
    """MARC codes, from values that may run several together ("engfre") or be spelt out."""
    codes: list[str] = []
    for value in stated:
        if len(value) > 3 and (named := _LANGUAGE_NAMES.get(letters(value))):
            codes.append(named)
            continue
        for run in re.findall("[a-z]+", value.lower()):
            split = re.findall("...", run) if len(run) % 3 == 0 else [run] * (len(run) == 2)
            codes += [marc_language(code) or "" for code in split if code not in ("und", "xxx")]
    found = distinct(codes)
    return tuple(code for code in found if code != "mul") or found


def iso_country(marc_code: str) -> str:
    code = marc_code.strip(" #|^\\")
    return COUNTRIES.get(code) or (_FEDERATIONS.get(code[2], "") if len(code) == 3 else "")
