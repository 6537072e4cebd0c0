"""Authority numbers as IRIs, in one spelling each, so that two records that cite one authority agree."""

import re
from collections.abc import Callable

from unioncat.common.identifiers import lccn, url
from unioncat.common.text import text

_ARK_DIGITS = "0123456789bcdfghjkmnpqrstvwxz"
_LC_FILES = {"n": "names", "sh": "subjects", "sj": "childrensSubjects", "gf": "genreForms", "dg": "demographicTerms"}
_SOURCED = re.compile(r"\(([^()]+)\)\s*(.+)")


def _lc(number: str) -> str:
    number = lccn(number)
    file = _LC_FILES.get("n" if number.startswith("n") else number[:2])
    return f"http://id.loc.gov/authorities/{file}/{number}" if file else ""


def _bnf(number: str) -> str:
    found = re.fullmatch(r"(?:FRBNF|(?:ark:/12148/)?cb)?([0-9]{8})\w*", number, re.IGNORECASE)
    if not found:
        return ""
    name = "cb" + found[1]
    check = sum(at * _ARK_DIGITS.index(c) for at, c in enumerate(name, 1)) % len(_ARK_DIGITS)
    return f"http://data.bnf.fr/ark:/12148/{name}{_ARK_DIGITS[check]}"


def _idref(number: str) -> str:
    number = number.upper().removeprefix("PPN")
    if not re.fullmatch(r"[0-9]{8}[0-9X]", number):
        return ""
    total = sum((9 - at) * (10 if digit == "X" else int(digit)) for at, digit in enumerate(number))
    return "" if total % 11 else f"http://www.idref.fr/{number}"


def _patterned(pattern: str, prefix: str) -> Callable[[str], str]:
    def iri(number: str) -> str:
        found = re.fullmatch(pattern, number.replace(" ", "").upper(), re.ASCII)
        return prefix + found[1] if found else ""

    return iri


_gnd = _patterned(r"(\d{1,9}-?[\dX])", "https://d-nb.info/gnd/")
_viaf = _patterned(r"(?:VIAF)?(\d+)", "http://viaf.org/viaf/")
_isni = _patterned(r"(?:ISNI)?(\d{15}[\dX])", "https://isni.org/isni/")
_fast = _patterned(r"(?:FST)?0*(\d+)", "http://id.worldcat.org/fast/")
_orcid = _patterned(r"((?:\d{4}-){3}\d{3}[\dX])", "https://orcid.org/")
_wikidata = _patterned(r"(Q\d+)", "http://www.wikidata.org/entity/")
_mesh = _patterned(r"([DQ]\d{6,9}(?:Q\d{6,9})?)", "http://id.nlm.nih.gov/mesh/")

# By the MARC organisation code in $0 or 003, or the source code in 024 $2.
_SOURCES = {
    **dict.fromkeys(("dlc", "lccn", "lcnaf", "lcsh"), _lc),
    **dict.fromkeys(("de-588", "gnd"), _gnd),
    **dict.fromkeys(("frpbn", "fr-751131015", "bnf"), _bnf),
    **dict.fromkeys(("idref", "ppn", "abes", "sudoc"), _idref),
    "viaf": _viaf,
    "isni": _isni,
    "fast": _fast,
    "orcid": _orcid,
    "wikidata": _wikidata,
    "dnlm": _mesh,
}
_ADDRESSES = [
    (re.compile(r"https?://(?:www\.)?" + pattern + r"(?:\.html|\.rdf|/about\S*|/id|/)?(?:#.*)?"), iri)
    for pattern, iri in (
        (r"(?:id\.loc\.gov/(?:authorities(?:/\w+)?|rwo/agents)|lccn\.loc\.gov)/([a-z]+(?:%20)*\d+)", _lc),
        (r"d-nb\.info/gnd/([\dXx-]+)", _gnd),
        (r"viaf\.org/(?:\w\w/)?viaf/(\d+)", _viaf),
        (r"isni\.org/(?:isni/)?((?:[\dX]|%20)+)", _isni),
        (r"(?:data|catalogue|ark)\.bnf\.fr/(?:\w\w/)?ark:/12148/(\w+)", _bnf),
        (r"idref\.fr/(\w+)", _idref),
        (r"id\.worldcat\.org/fast/(\w+)", _fast),
        (r"wikidata\.org/(?:wiki|entity)/(\w+)", _wikidata),
        (r"orcid\.org/([\dX-]+)", _orcid),
        (r"id\.nlm\.nih\.gov/mesh/(\w+)", _mesh),
    )
]


def authority_iri(value: str, source: str = "") -> str:
    """The IRI for an address, "(SOURCE)number" or a number from `source`; "" if it is of no known pattern."""
    value = text(value).rstrip(" .,;")
    if sourced := _SOURCED.fullmatch(value):
        source, value = sourced.groups()
    if value.lower().startswith("http"):
        return _canonical(url(value))
    for prefix, iri in (("fst", _fast), ("frbnf", _bnf), ("ark:/12148/", _bnf), ("isni", _isni)):
        if value.lower().startswith(prefix):
            return iri(value)
    return _SOURCES.get(source.lower(), _lc)(value) if source.lower() in _SOURCES or not source else ""


def local_id(library: str, number: str) -> str:
    """A number that means something within one library only. Placeholders, which many headings share, give ""."""
    number = "".join(text(number).rstrip(" .,;").split())
    bare = number.rpartition(")")[2]
    return f"local:{library}:{number}" if re.search("[1-9]", bare) and "://" not in number else ""


def _canonical(address: str) -> str:
    for pattern, iri in _ADDRESSES:
        if found := pattern.fullmatch(address):
            return iri(found[1].replace("%20", "")) or address
    # A site's front page, a search, or an address whose number was left off, would join every heading that cites it.
    return address if re.fullmatch(r"[^?]*//[^/]+/[^?]*\d[^?]*", address) and "%20" not in address else ""
