"""The form that the later passes expect: no sequence or lone inverse in a triple pattern, and no `SELECT *`."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from unioncat.queries.rewriter.expansion import MATCHES, misused_search
from unioncat.queries.sparql import building, paths
from unioncat.queries.sparql.algebra import Element, Group, Query, Term, Triple, Triples, in_scope
from unioncat.queries.sparql.edits import Edits
from unioncat.queries.sparql.tokens import Token
from unioncat.queries.sparql.triple_patterns import FreshVariables
from unioncat.queries.sparql.writer import after_form


def normal_form(query: Query, helpers: FreshVariables, *, sort: bool) -> Query:
    """`*` must not show the variables that rewriting adds. With `sort`, its columns are in Oxigraph's own order."""

    def group(whole: Group) -> Group:
        return replace(whole, elements=tuple(map(element, whole.elements)))

    def element(part: Element) -> Element:
        if isinstance(part, Triples):
            return replace(part, triples=tuple(leg for triple in part.triples for leg in _legs(triple, helpers)))
        part = building.with_groups(part, group)
        if isinstance(part, Query) and ("DISTINCT", "*", ")") in _triplets(part.clauses.tokens):
            return replace(part, where=_closed(part.where))
        if not isinstance(part, Query) or not part.star:
            return part
        names = [name for name in dict.fromkeys(in_scope(part)) if name not in helpers.names]
        if not names and part.star == query.star:  # left until it is known whether there is anything to hide
            return part
        return _listing(part, (sorted(names) if sort else names) or [helpers.fresh().text])

    found = element(query)
    assert isinstance(found, Query)
    return found


def written_over(text: str, tokens: list[Token], query: Query, helpers: FreshVariables) -> str:
    """`text` with its clauses and pattern replaced by those of `query`. Its prologue, template and comments stay."""
    edits = Edits(text, tokens)
    if query.template_at is not None:
        edits.insert(query.template_at, text[slice(*query.where.span)])
    hides = query.star and any(in_scope(query))
    edits.replace(query.span, after_form(_listing(query, [helpers.fresh().text]) if hides else query))
    return edits.applied()


def _legs(triple: Triple, helpers: FreshVariables) -> list[Triple]:
    parts = () if isinstance(triple.verb, Term) or triple.verb == MATCHES else paths.walk(triple.verb)
    if any(isinstance(part, paths.Step) and part.iri == MATCHES.iri for part in parts):
        raise misused_search()
    return building.legs(triple, helpers)


def _triplets(tokens: Sequence[Token]) -> Iterator[tuple[str, ...]]:
    return (tuple(token.value for token in tokens[at : at + 3]) for at in range(len(tokens) - 2))


def _closed(where: Group) -> Group:
    """So that COUNT(DISTINCT *) tells rows apart by the asker's variables alone."""
    inner = building.subquery(where.elements)
    return Group((inner,), where.span) if inner else where


def _listing(query: Query, names: list[str]) -> Query:
    tokens = query.clauses.tokens
    at = next(at for at, token in enumerate(tokens) if (token.start, token.end) == query.star)
    listed = tuple(Token("variable", name, tokens[at].start, -2) for name in names)
    clauses = replace(query.clauses, tokens=tokens[:at] + listed + tokens[at + 1 :])
    return replace(query, clauses=clauses, star=None, projected=tuple(names), where_at=query.where_at + len(names) - 1)
