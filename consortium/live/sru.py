"""Asks a member's SRU server, in CQL."""

import re
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from unioncat.common.folding import fold
from unioncat.consortium.live.fetching import CannotAsk, NoAnswer, fetch
from unioncat.queries.search import NAMES, SUBJECTS, TITLES, And, Not, Or, Query, Words, Years
from unioncat.store.admin.addresses import Address

# The indexes that servers commonly have.
_INDEXES = {
    **dict.fromkeys(TITLES, "dc.title"),
    **dict.fromkeys(NAMES, "dc.creator"),
    **dict.fromkeys(SUBJECTS, "dc.subject"),
    **dict.fromkeys(("year", "publicationDate"), "dc.date"),
    "publisherName": "dc.publisher",
    "language": "dc.language",
    "isbn": "bath.isbn",
    "issn": "bath.issn",
    "localId": "rec.id",
}
_EVERYTHING = "cql.allRecords = 1"
_RESPONSE = re.compile(rb"(?s)(?:\xef\xbb\xbf)?\s*(?=<).{0,2000}?<(?:[\w.-]+:)?searchRetrieveResponse\b")


def ask(address: Address, query: Query, limit: int, deadline: float) -> bytes:
    """The response as it came. The registered address may name another version of SRU."""
    url = urlsplit(address.url)
    parameters = {
        "version": "1.2",
        "recordSchema": "marcxml",
        **dict(parse_qsl(url.query)),
        **({"recordSchema": address.schema} if address.schema else {}),
        "operation": "searchRetrieve",
        "maximumRecords": limit,
        "query": written(query),
    }
    asked = url._replace(query=urlencode(parameters, quote_via=quote), fragment="").geturl()
    body = fetch(asked, deadline=deadline).body
    if not _RESPONSE.match(body):
        raise NoAnswer("its answer is not an SRU response")
    return body


def written(query: Query) -> str:
    match query:
        case Words(text, fields, phrase):
            relation, terms = ("adj", [text]) if phrase else ("=", text.split())
            clauses = (
                _joined("or", [f"{index} {relation} {_quoted(term)}" for index in _indexes(fields)])
                for term in terms
                if fold(term)
            )
            return _joined("and", list(clauses))
        case And(parts):
            kept = _joined("and", [written(part) for part in parts if not isinstance(part, Not)])
            return _joined("not", [kept, *(written(part.part) for part in parts if isinstance(part, Not))])
        case Or(parts):
            return _joined("or", [written(part) for part in parts])
        case Not():
            return written(And((query,)))
        case Years():
            raise CannotAsk("it cannot be narrowed by year")


def _indexes(fields: tuple[str, ...]) -> list[str]:
    found = list(dict.fromkeys(_INDEXES[name] for name in fields if name in _INDEXES))
    if fields and not found:
        raise CannotAsk(f"SRU has no common index for uc:{fields[0]}")
    return found or ["cql.serverChoice"]


def _joined(operator: str, clauses: list[str]) -> str:
    return "(" + f" {operator} ".join(clauses) + ")" if len(clauses) > 1 else next(iter(clauses), _EVERYTHING)


def _quoted(text: str) -> str:
    """Only a trailing * keeps a meaning. CQL's other marks are punctuation, which no index holds."""
    plain = "".join(c if c.isprintable() and c not in '\\"*?^' else " " for c in text)
    return '"' + " ".join(plain.split()) + "*" * text.endswith("*") + '"'
