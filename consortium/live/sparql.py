"""Asks a member's SPARQL endpoint, in the member's own vocabulary."""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import count
from pathlib import Path
from string import Template
from typing import NamedTuple

import msgspec
import pyoxigraph as ox

from unioncat.consortium.live.fetching import CannotAsk, NoAnswer, fetch
from unioncat.consortium.live.patterns import patterns
from unioncat.ontology.namespaces import HOME, PREFIXES
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.search import NAMES, SUBJECTS, TITLES, And, Not, Or, Query, Words, Years
from unioncat.queries.search.fields import columns
from unioncat.store.admin.addresses import Address

_ALIASES = {"": ("uc",), "en": ("uc",), "dc": ("dc", "dcterms"), "dcterms": ("dcterms", "dc")}
_ANYWHERE = (*TITLES, *NAMES, *SUBJECTS, "publisherName", "publicationDate", "isbn", "issn")
_LABELS = [
    PREFIXES[p] + name for p, name in (("rdfs", "label"), ("skos", "prefLabel"), ("foaf", "name"), ("schema", "name"))
]
# In a catalogue like this one, only a MARC term leads to these from the manifestation.
_A_STEP_AWAY = {"localId": "001", "language": "041a", "callNumber": "852h"}
# Links to entities, which are found by their labels. Our own vocabularies have the same names as plain text.
_LINKS = ("creator", "contributor", "subject", "publisher")


class RemoteTriple(NamedTuple):
    record: str  # an IRI, or "_:" and a label
    property: str
    value: str | ox.Literal  # a str is an IRI


class _Term(msgspec.Struct):
    type: str
    value: str


class _Row(msgspec.Struct):
    record: _Term
    property: _Term
    value: _Term
    label: _Term | None = None


class _Rows(msgspec.Struct):
    bindings: list[_Row]


class _Results(msgspec.Struct):
    results: _Rows


def ask(address: Address, query: Query, ontology: Ontology, limit: int, deadline: float) -> list[RemoteTriple]:
    from unioncat.store.remote.protocol import GuardedSparqlWrapper

    sparql = GuardedSparqlWrapper(partial(fetch, deadline=deadline), address.url)
    sparql.setQuery(written(query, ontology, address.vocabulary, limit))
    body = sparql.query().response.read()
    try:
        return list(_statements(body))
    except (msgspec.DecodeError, ValueError):
        raise NoAnswer("its answer is not SPARQL results in JSON") from None


def written(query: Query, ontology: Ontology, vocabulary: str, limit: int) -> str:
    terms = _MemberTerms(ontology, vocabulary)
    if not (candidates := _candidates(query, terms)):
        raise CannotAsk("each side of an OR needs a word to look for")
    return _fill(
        "find",
        titles=terms.path(("title",)),
        candidates=" UNION ".join(candidates),
        condition=_condition(query, terms),
        limit=limit,
        labels=_path(_LABELS),
    )


class _MemberTerms:
    def __init__(self, ontology: Ontology, vocabulary: str) -> None:
        self._glossary, self._vocabulary = ontology.glossary, vocabulary or "en"
        self._prefixes = _ALIASES.get(vocabulary, (vocabulary,))
        self._numbers = count()
        if self._prefixes[0] not in ontology.prefixes:
            raise CannotAsk(f"it is registered with the vocabulary {vocabulary!r}, which the ontology does not have")

    def of(self, name: str) -> list[str]:
        """The terms whose values would be loaded into this field; failing those, the narrowest that covers it."""
        covering = [term for prefix in self._prefixes for term in self._glossary.terms_for(name, prefix)]
        exact = [term for term in covering if self._glossary.target(term) == name] or covering[:1]
        if name in _A_STEP_AWAY:
            return [*exact, PREFIXES["marc21"] + _A_STEP_AWAY[name]]
        return exact + self.of("publicationDate") if name == "year" else exact

    def path(self, fields: tuple[str, ...]) -> str:
        """The property path from a record to the text of any of these fields."""
        names = fields or _ANYWHERE
        linked = [term for link in _LINKS if set(columns([link])) & set(names) for term in self.of(link)]
        linked = [term for term in linked if not term.startswith(HOME)]
        found = [term for name in names for term in self.of(name)] + linked
        if not found:
            raise CannotAsk(f"its vocabulary, {self._vocabulary}, has no term for uc:{names[0]}")
        return _path(found) + (f"|({_path(linked)})/({_path(_LABELS)})" if linked else "")

    def words(self, clause: Words) -> Iterator[str]:
        """A group pattern for each word of the clause."""
        path = self.path(clause.fields)
        for regex, is_number in patterns(clause.text, clause.phrase):
            # A year may be a number and a language an IRI. Text goes without STR, after which Virtuoso matches bytes.
            as_string = "STR" if is_number or clause.fields == ("language",) else ""
            yield _fill("word", terms=path, n=next(self._numbers), as_string=as_string, pattern=ox.Literal(regex))


def _candidates(query: Query, terms: _MemberTerms) -> list[str]:
    """Patterns of which every hit matches one. A scan for one word is far quicker than a test of every record."""
    match query:
        case Words():
            return [max(terms.words(query), key=len)]
        case And(parts):
            return next(filter(None, (_candidates(part, terms) for part in parts)), [])
        case Or(parts):
            found = [_candidates(part, terms) for part in parts]
            return [each for part in found for each in part] if all(found) else []
        case Not() | Years():
            return []


def _condition(query: Query, terms: _MemberTerms) -> str:
    match query:
        case Words():
            return _joined("&&", (f"EXISTS {word}" for word in terms.words(query)))
        case And(parts) | Or(parts):
            return _joined("&&" if isinstance(query, And) else "||", (_condition(part, terms) for part in parts))
        case Not(part):
            return f"(!{_condition(part, terms)})"
        case Years():
            raise CannotAsk("it cannot be narrowed by year")


def _joined(operator: str, parts: Iterable[str]) -> str:
    return "(" + f" {operator} ".join(parts) + ")"


def _path(terms: Iterable[str]) -> str:
    return "|".join(str(ox.NamedNode(term)) for term in dict.fromkeys(terms))


def _fill(name: str, **parts: object) -> str:
    return _template(name).substitute(parts)


@cache
def _template(name: str) -> Template:
    lines = Path(__file__).with_name(f"{name}.rq").read_text(encoding="utf-8").splitlines()
    return Template("\n".join(line for line in lines if not line.startswith("#")))


def _statements(body: bytes) -> Iterator[RemoteTriple]:
    """Not by Oxigraph's parser, which gives up on the whole answer at one odd IRI or blank node."""
    for row in msgspec.json.decode(body, type=_Results).results.bindings:
        value = row.label or row.value
        if value.type != "bnode":
            record = "_:" * (row.record.type == "bnode") + row.record.value
            term = value.value if value.type == "uri" else ox.Literal(value.value)
            yield RemoteTriple(record, row.property.value, term)
