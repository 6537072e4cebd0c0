"""Turns what was typed for a canned query's parameters into RDF terms."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from pyoxigraph import NamedNode

from unioncat.common.folding import fold
from unioncat.common.identifiers import isbn13
from unioncat.common.languages import marc_language
from unioncat.ontology.namespaces import UC, shorten
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.canned.header import MOST_ROWS, Canned, Type
from unioncat.queries.errors import BadParameter
from unioncat.queries.sparql.binding import Term

_LONGEST = 2000
_MOST_WORDS = 32
_INTEGER = re.compile(r"[-+]?\d{1,18}")
_TRUTHS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


@dataclass(frozen=True)
class Arguments:
    terms: dict[str, Term]
    limit: int
    offset: int


def read(canned: Canned, given: Iterable[tuple[str, str]], ontology: Ontology) -> Arguments:
    """An empty value counts as not given, since that is how a form sends a field left blank."""
    parameters = canned.header.parameters
    typed: dict[str, str] = {}
    for name, text in given:
        if name not in (*parameters, "limit", "offset"):
            raise BadParameter(name[:100], f"{canned.name} takes only {', '.join([*parameters, 'limit', 'offset'])}")
        if name in typed:
            raise BadParameter(name, "it is given twice")
        if text.strip():
            typed[name] = unicodedata.normalize("NFC", text.strip())
    terms: dict[str, Term] = {}
    for name, parameter in parameters.items():
        if name in typed or parameter.default is not None:
            terms[name] = _term(name, parameter.type, typed.get(name, str(parameter.default)), ontology)
        elif parameter.required:
            raise BadParameter(name, "it is required")
    for name, parameter in parameters.items():
        if parameter.type == "words" and name in terms:
            field = terms.get(parameter.field[1:], "") if parameter.field.startswith("$") else parameter.field
            field = shorten(field.value, ontology.prefixes) if isinstance(field, NamedNode) else str(field)
            terms[name] = _search(name, str(terms[name]), field.replace(" ", "_"))
    first, last = terms.get("year_from"), terms.get("year_to")
    if isinstance(first, int) and isinstance(last, int) and last < first:
        raise BadParameter("year_to", f"{last} is before year_from, {first}")
    limit = _within("limit", typed.get("limit", str(canned.header.limit)), 1, MOST_ROWS)
    return Arguments(terms, limit, _within("offset", typed.get("offset", "0"), 0, 10**9))


def _within(name: str, text: str, least: int, most: int) -> int:
    if not _INTEGER.fullmatch(text) or not least <= int(text) <= most:
        raise BadParameter(name, f"{text[:100]!r} is not a whole number from {least} to {most:,}")
    return int(text)


def _term(name: str, kind: Type, text: str, ontology: Ontology) -> Term:
    if len(text) > _LONGEST:
        raise BadParameter(name, f"it is longer than {_LONGEST:,} characters")
    if any("\ud800" <= character <= "\udfff" for character in text):
        raise BadParameter(name, "it is not valid UTF-8")
    term: Term | None
    match kind:
        case "integer":
            term, wanted = int(text) if _INTEGER.fullmatch(text) else None, "a whole number"
        case "boolean":
            term, wanted = _TRUTHS.get(text.lower()), "true or false"
        case "isbn":
            term, wanted = isbn13(text), "an ISBN of 10 or 13 digits with a right check digit"
        case "iri":
            term, wanted = _iri(text), "an IRI"
        case "language":
            term, wanted = marc_language(text), "a language's code, such as ara or ar"
        case "kind":
            known = kinds(ontology)
            term = next((NamedNode(UC + each) for each in known if each.lower() == text.lower()), None)
            wanted = f"one of {', '.join(known)}"
        case "term":
            reading = ontology.lookup(text)
            term = NamedNode(reading.term) if reading else None
            wanted = "a known term, such as 260$b, Publisher or dc:title"
        case _:
            return text
    if term is None:
        raise BadParameter(name, f"{text[:100]!r} is not {wanted}")
    return term


def kinds(ontology: Ontology) -> list[str]:
    """Book, Serial, Map and the other classes of manifestation."""
    below = ontology.narrower(UC + "Manifestation") - ontology.equivalents(UC + "Manifestation")
    return sorted(iri.removeprefix(UC) for iri in below if ontology.hierarchy.in_model(iri))


def _iri(text: str) -> NamedNode | None:
    try:
        return NamedNode(text[1:-1] if text[0] + text[-1] == "<>" else text)
    except ValueError:
        return None


def _search(name: str, text: str, field: str) -> str:
    """Every word is quoted, so that none is read as an operator."""
    words = [word for word in re.sub(r'["“”„«»\\*]', " ", text).split() if fold(word)]
    if not 0 < len(words) <= _MOST_WORDS:
        raise BadParameter(name, f"it needs from 1 to {_MOST_WORDS} words")
    return " ".join(f'{field}="{word}"' if field else f'"{word}"' for word in words)
