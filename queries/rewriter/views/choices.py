"""Which sources can hold together. A variable is a stored term or a node of one shape, the same in every pattern."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from unioncat.queries.rewriter.views.formulas import pattern
from unioncat.queries.rewriter.views.sources import STORED, TripleSource
from unioncat.queries.sparql.algebra import Term, Triple

Shapes = Mapping[str, frozenset[str]]  # what each variable can be
_ONLY_STORED = frozenset({STORED})


class SourceChoice(NamedTuple):
    """A pattern, and the sources that may give its triples."""

    triple: Triple
    sources: list[TripleSource]

    @property
    def ends(self) -> tuple[Term, Term]:
        return self.triple.subject, self.triple.object


def narrowed(choices: Sequence[SourceChoice], outer: Shapes) -> tuple[list[SourceChoice], Shapes]:
    """Without the sources that another pattern rules out; and the shapes that are left for each variable."""
    shapes = {name: outer[name] for choice in choices for name in choice.triple.variables if name in outer}
    found, changed = [_fitting_constants(choice) for choice in choices], True
    while changed:
        changed = False
        for at, choice in enumerate(found):
            for end, term in enumerate(choice.ends):
                if term.kind != "variable":
                    continue
                allowed, sources = shapes.get(term.value), found[at].sources
                kept = sources if allowed is None else [source for source in sources if source.shapes[end] in allowed]
                shapes[term.value] = frozenset(source.shapes[end] for source in kept)
                changed |= len(kept) < len(sources) or shapes[term.value] != allowed
                found[at] = SourceChoice(choice.triple, kept)
    return found, shapes


def _fitting_constants(choice: SourceChoice) -> SourceChoice:
    sources = choice.sources
    for end, term in enumerate(choice.ends):
        if term.kind != "variable":
            name = term.value if term.kind == "iri" else ""
            sources = [each for each in sources if not each.shapes[end] or pattern(each.shapes[end]).fullmatch(name)]
    return SourceChoice(choice.triple, sources)


def parted(choices: Sequence[SourceChoice], shapes: Shapes) -> list[list[SourceChoice]]:
    """In sets that share no variable which may be a node, so that each can be unfolded by itself."""
    parts: list[tuple[set[str], list[SourceChoice]]] = []
    for choice in choices:
        names = {name for name in choice.triple.variables if shapes.get(name, _ONLY_STORED) != _ONLY_STORED}
        touched = [part for part in parts if part[0] & names]
        parts = [part for part in parts if not part[0] & names]
        parts.append((names.union(*(part[0] for part in touched)), [*(c for part in touched for c in part[1]), choice]))
    return [part for _, part in parts]


def combined(
    choices: Sequence[SourceChoice], taken: Mapping[str, str] | None = None
) -> Iterator[list[tuple[Triple, TripleSource]]]:
    """Each choice of one source for every pattern in which a variable has one shape."""
    if not choices:
        yield []
        return
    for source in choices[0].sources:
        shapes = dict(taken or {})
        ends = zip(choices[0].ends, source.shapes, strict=True)
        if all(term.kind != "variable" or shapes.setdefault(term.value, shape) == shape for term, shape in ends):
            yield from ([(choices[0].triple, source), *rest] for rest in combined(choices[1:], shapes))
