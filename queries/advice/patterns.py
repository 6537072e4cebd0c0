"""The patterns that a query's every solution must match, and how to name them in a warning."""

from collections.abc import Iterator, Mapping

from msgspec import Struct

from unioncat.ontology.namespaces import shorten
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Expression, Group, Nested, Query, Term, Triple, Triples, Values, variable
from unioncat.queries.sparql.paths import TYPE, Path, Step

_MOST_WAYS = 8
_LONGEST_VALUE = 50


class Conjunction(Struct, frozen=True):
    """One way for a query to match: a branch of each UNION, and nothing that is OPTIONAL. Paths are taken apart."""

    triples: tuple[Triple, ...] = ()
    filters: tuple[Expression, ...] = ()
    values: tuple[Values, ...] = ()

    def joined(self, other: "Conjunction") -> "Conjunction":
        return Conjunction(self.triples + other.triples, self.filters + other.filters, self.values + other.values)


def conjunctions(query: Query) -> list[Conjunction]:
    own = Conjunction(values=(query.values,) if query.values else ())
    return [way.joined(own) for way in _ways(query.where)]


def _ways(group: Group) -> list[Conjunction]:
    ways = [Conjunction()]
    for element in group.elements:
        match element:
            case Triples():
                more = [Conjunction(tuple(leg for triple in element.triples for leg in _legs(triple)))]
            case Values():
                more = [Conjunction(values=(element,))]
            case Expression("FILTER"):
                more = [Conjunction(filters=(element,))]
            case Nested("UNION", groups):
                more = [way for inner in groups for way in _ways(inner)]
            case Query() if element.star or len(group.elements) == 1:
                more = [_apart(way, element) for way in conjunctions(element)]
            case _:
                continue
        ways = [way.joined(other) for way in ways for other in more][:_MOST_WAYS]
    return ways


def _apart(way: Conjunction, subquery: Query) -> Conjunction:
    """A subquery's hidden variables are not those of the same name outside it."""
    if subquery.star:
        return way

    def own(term: Term) -> Term:
        hidden = term.kind == "variable" and term.value not in subquery.projected
        name = f"{term.value} {subquery.where.span[0]}"
        return Term("variable", term.text, name, None, (name,)) if hidden else term

    return Conjunction(tuple(Triple(own(t.subject), t.verb, own(t.object)) for t in way.triples))


def _legs(triple: Triple) -> Iterator[Triple]:
    if isinstance(triple.verb, Term):
        yield triple
        return
    *before, last = paths.legs(triple.verb)
    subject = triple.subject
    for at, leg in enumerate(before):
        between = variable(f"?_{id(triple)}{at}")
        yield _forwards(subject, leg, between)
        subject = between
    yield _forwards(subject, last, triple.object)


def _forwards(subject: Term, path: Path, value: Term) -> Triple:
    inverse = isinstance(path, Step) and path.inverse
    return Triple(value, paths.reverse(path), subject) if inverse else Triple(subject, path, value)


def asked_class(triple: Triple) -> str:
    return triple.object.value if triple.verb == TYPE and triple.object.kind == "iri" else ""


def asked_term(triple: Triple) -> str:
    """The class or the one property without which the pattern cannot match, if there is one."""
    verb = triple.verb.path if isinstance(triple.verb, paths.Repeat) and triple.verb.sign == "+" else triple.verb
    return asked_class(triple) or (verb.iri if isinstance(verb, Step) else "")


def quoted(value: str) -> str:
    short = value if len(value) <= _LONGEST_VALUE else value[: _LONGEST_VALUE - 3] + "..."
    return '"' + " ".join(short.split()).replace('"', '\\"') + '"'


def spelled(path: Path, prefixes: Mapping[str, str]) -> str:
    text = paths.written(path)
    for step in paths.walk(path):
        if isinstance(step, Step):
            text = text.replace(f"<{step.iri}>", shorten(step.iri, prefixes))
    return text
