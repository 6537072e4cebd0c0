"""Where Oxigraph's plan for a query is slow, and another form has the same solutions.

Oxigraph plans without statistics, and runs a long OPTIONAL or any MINUS over the whole store. `A LATERAL { B }`
runs B once for each row of A. That equals a join whenever B gives the same rows with A's values put in as it gives
alone and then compared with them; `substitutable` holds the conditions.
"""

from collections.abc import Sequence

from unioncat.ontology.namespaces import UC
from unioncat.queries.rewriter.expansion import MATCHES, PatternEdge
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Element, Expression, Group, Nested, Term, Triples, certain, in_scope
from unioncat.queries.sparql.paths import TYPE, Step
from unioncat.queries.sparql.tokens import Token

# Properties with few values, each shared by much of a catalogue: a poor place to start.
_BROAD = frozenset(
    UC + name
    for name in (
        *("language", "originalLanguage", "heldBy", "library", "code", "isil", "location", "scheme", "year"),
        *("carrierType", "carrierTypeCode", "mediaType", "contentType", "genre", "audience"),
        *("countryOfPublication", "publicationPlace", "publicationDate"),
    )
)


def substitutable(group: Group, outer: set[str], *, optional: bool = False) -> bool:
    """Whether putting values for `outer` into `group` only selects among its solutions.

    It does if no FILTER, BIND or inner OPTIONAL can see an outer variable that the group has not bound itself by
    then. The filters of an `optional` group see the outer row in either form.
    """
    bound: set[str] = set()
    filtered = certain(group) | (outer if optional else set())
    for element in group.elements:
        if not _substitutable(element, outer, bound, filtered):
            return False
        bound |= certain(element)
    return True


def _substitutable(element: Element, outer: set[str], bound: set[str], filtered: set[str]) -> bool:
    match element:
        case Triples(triples):  # Oxigraph counts the matches of !p differently once both ends are known
            verbs = (triple.verb for triple in triples if not isinstance(triple.verb, Term))
            return not any(isinstance(part, paths.Negated) for verb in verbs for part in paths.walk(verb))
        case Expression("FILTER"):
            return element.variables & outer <= filtered
        case Expression("BIND"):
            return element.variables & outer <= bound and outer.isdisjoint(element.assigned)
        case Nested("UNION", groups):
            return all(substitutable(group, outer) for group in groups)
        case Nested("OPTIONAL", (group,)):
            return mentioned(group) & outer <= bound and substitutable(group, outer, optional=True)
    return False


def mentioned(group: Group) -> set[str]:
    names = set(in_scope(group))
    for element in group.elements:
        if isinstance(element, Expression):
            names |= element.variables
        elif isinstance(element, Nested):
            names = names.union(*map(mentioned, element.groups))
    return names


def is_anchor(link: PatternEdge) -> bool:
    """Whether the link names a thing or a value, other than a class."""
    return not _is_typing(link) and not (link.subject.variables and link.object.variables)


def is_narrow(link: PatternEdge) -> bool:
    return is_anchor(link) and (not link.subject.variables or not _is_broad(link))


def _is_broad(link: PatternEdge) -> bool:
    if isinstance(link.verb, Term):
        return False
    ends = (paths.legs(route)[-1] for route in paths.choices(link.verb))
    return any(isinstance(end, Step) and end.iri in _BROAD for end in ends)


def _is_typing(link: PatternEdge) -> bool:
    return isinstance(link.verb, Step) and link.verb.iri == TYPE.iri


def _cost(link: PatternEdge, bound: set[str]) -> int:
    """The rank of a link as the next to follow: a check, a step forward, a step back; 5 if it is not reached."""
    if bound.isdisjoint(link.variables):
        return 5
    subject, value = bound.issuperset(link.subject.variables), bound.issuperset(link.object.variables)
    if subject and value:
        return 0
    if _is_typing(link) or not (subject or value):
        return 4
    if isinstance(link.verb, Term):
        return 1 if subject else 2
    parts = paths.walk(link.verb if subject else paths.reverse(link.verb))
    backward = [part.iri for part in parts if isinstance(part, Step) and part.inverse]
    return 1 if not backward else 2 if _BROAD.isdisjoint(backward) else 3


def route(links: Sequence[PatternEdge], bound: set[str]) -> list[PatternEdge] | None:
    """The links in the order to follow them from the `bound` variables; None if some are not reached."""
    bound, left, ordered = set(bound), list(links), []
    while left:
        link = min(left, key=lambda link: _cost(link, bound))
        if _cost(link, bound) == 5:
            return None
        left.remove(link)
        ordered.append(link)
        bound.update(link.variables)
    return ordered


def fans_out(ordered: Sequence[PatternEdge], bound: set[str]) -> bool:
    """Whether following the links for each row would pass through much of the catalogue."""
    bound = set(bound)
    for link in ordered:
        if _cost(link, bound) == 3 or (_is_typing(link) and not bound.issuperset(link.subject.variables)):
            return True
        bound.update(link.variables)
    return False


def better_start(links: Sequence[PatternEdge]) -> list[PatternEdge] | None:
    """An order that starts at the narrowest link, if the engine would start elsewhere.

    It starts at a known subject, else at the first plain property with a known object, else at a class: so
    `?m a uc:Book ; dc:title "Emma"` would read every book.
    """
    start = next(filter(is_narrow, links), None) or next(filter(is_anchor, links), None)
    if not start or not start.variables or any(not link.subject.variables or link.verb == MATCHES for link in links):
        return None
    rivals = [link for link in links if not link.object.variables]
    plain = (link for link in rivals if isinstance(link.verb, Step) and not link.block and not _is_typing(link))
    if len(rivals) < 2 or next(plain, None) is start:
        return None
    rest = route([link for link in links if link is not start], set(start.variables))
    return [start, *rest] if rest else None


def in_order(links: Sequence[PatternEdge]) -> list[str]:
    """The links as text that the engine follows in this order."""
    lines, bound = [links[0].text], set(links[0].variables)
    for link in links[1:]:
        lines.append(f"LATERAL {{ {link.text} }}" if bound.isdisjoint(link.listed) else link.text)
        bound.update(link.variables)
    return lines


def pinned(element: Element) -> tuple[str, list[Token]] | None:
    """The variable of `FILTER(?v = constant)` or `FILTER(?v IN (constants))`, and the constants.

    Only for IRIs and plain strings, whose equality is identity.
    """
    if not isinstance(element, Expression) or element.keyword != "FILTER":
        return None
    tokens = element.tokens
    shape = "".join({"variable": "v", "iri": "c", "string": "c"}.get(t.kind, t.value) for t in tokens)
    if shape in ("(v=c)", "(c=v)") or shape == f"(vIN({','.join('c' * shape.count('c'))}))":
        name = next(token.value for token in tokens if token.kind == "variable")
        return name, [token for token in tokens if token.kind in ("iri", "string")]
    return None


def has_one_start(links: Sequence[PatternEdge], bound: set[str]) -> bool:
    """Whether the engine can only start from the bound variables, so that its own order will do."""
    known = [link for link in links if any(bound.issuperset(end.variables) for end in (link.subject, link.object))]
    return len(known) == 1 and not any(link.block for link in links)


def classes_last(links: Sequence[PatternEdge]) -> list[str] | None:
    """Text that asks `?x a ?class` after all else: only in a LATERAL does the engine see that ?x is known."""
    others = [link for link in links if not link.listed]
    bound = {name for link in others for name in link.variables}
    last = [link for link in links if link.listed]
    if len(last) != 1 or not _is_typing(last[0]) or _cost(last[0], bound) != 4 or bound.intersection(last[0].listed):
        return None
    return [*(link.text for link in others), f"LATERAL {{ {last[0].text} }}"]
