"""A search written in CQL, as one member's server wants it."""

from unioncat.common.folding import fold
from unioncat.consortium.live.fetching import CannotAsk
from unioncat.consortium.live.sru_profiles import SruProfile
from unioncat.queries.search import NAMES, SUBJECTS, TITLES, And, Not, Or, Query, Words, Years

_USES = {
    **dict.fromkeys(TITLES, "title"),
    **dict.fromkeys(NAMES, "name"),
    **dict.fromkeys(SUBJECTS, "subject"),
    **dict.fromkeys(("year", "publicationDate"), "date"),
    "publisherName": "publisher",
    "language": "language",
    "isbn": "isbn",
    "issn": "issn",
    "localId": "id",
}
_EVERYTHING = "cql.allRecords = 1"


def written(query: Query, profile: SruProfile) -> str:
    match query:
        case Words(text, _, phrase):
            relation, terms = (profile.phrase, [text]) if phrase else (profile.word, text.split())
            indexes = [_index(use, profile) for use in uses(query)]
            clauses = (
                _joined("or", [f"{index} {relation} {_quoted(term)}" for index in indexes])
                for term in terms
                if fold(term)
            )
            return _joined("and", list(clauses))
        case And(parts):
            kept = _joined("and", [written(part, profile) for part in parts if not isinstance(part, Not)])
            return _joined("not", [kept, *(written(part.part, profile) for part in parts if isinstance(part, Not))])
        case Or(parts):
            return _joined("or", [written(part, profile) for part in parts])
        case Not():
            return written(And((query,)), profile)
        case Years():
            raise CannotAsk("it cannot be narrowed by year")


def uses(query: Query) -> list[str]:
    """The kinds of index that a search needs."""
    match query:
        case Words(_, fields):
            found = list(dict.fromkeys(_USES[name] for name in fields if name in _USES))
            if fields and not found:
                raise CannotAsk(f"SRU has no common index for uc:{fields[0]}")
            return found or ["any"]
        case And(parts) | Or(parts):
            return list(dict.fromkeys(use for part in parts for use in uses(part)))
        case Not(part):
            return uses(part)
        case Years():
            return []


def _index(use: str, profile: SruProfile) -> str:
    if not profile.indexes[use]:
        raise CannotAsk(f"its SRU server has no index for {use} that is known to us")
    return profile.indexes[use]


def _joined(operator: str, clauses: list[str]) -> str:
    return "(" + f" {operator} ".join(clauses) + ")" if len(clauses) > 1 else next(iter(clauses), _EVERYTHING)


def _quoted(text: str) -> str:
    """Only a trailing * keeps a meaning. CQL's other marks are punctuation, which no index holds."""
    plain = "".join(c if c.isprintable() and c not in '\\"*?^' else " " for c in text)
    return '"' + " ".join(plain.split()) + "*" * text.endswith("*") + '"'
