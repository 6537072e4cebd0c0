"""Property paths as values: those that a query holds, and those that the axioms give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from msgspec import Struct

from unioncat.ontology.namespaces import OWL, RDF


class Step(Struct, frozen=True, order=True):
    """One property, forwards or backwards: `p` or `^p`."""

    iri: str
    inverse: bool = False

    def flipped(self) -> Step:
        return Step(self.iri, not self.inverse)


class Sequence(Struct, frozen=True):
    """`p/q`"""

    parts: tuple[Path, ...]


class Alternative(Struct, frozen=True):
    """`p|q`"""

    parts: tuple[Path, ...]


class Repeat(Struct, frozen=True):
    """`p?`, `p*` or `p+`"""

    path: Path
    sign: str  # ?, * or +


class Negated(Struct, frozen=True):
    """`!(p|^q)`"""

    steps: tuple[Step, ...]


Path = Step | Sequence | Alternative | Repeat | Negated
TYPE = Step(RDF + "type")
NOTHING = Step(OWL + "bottomObjectProperty")  # as a second choice, it makes any path an alternative


def reverse(path: Path) -> Path:
    match path:
        case Step():
            return path.flipped()
        case Sequence(parts):
            return Sequence(tuple(map(reverse, reversed(parts))))
        case Alternative(parts):
            return Alternative(tuple(map(reverse, parts)))
        case Repeat(inner, sign):
            return Repeat(reverse(inner), sign)
        case Negated(named):
            return Negated(tuple(step.flipped() for step in named))


def legs(path: Path) -> tuple[Path, ...]:
    return path.parts if isinstance(path, Sequence) else (path,)


def choices(path: Path) -> tuple[Path, ...]:
    return path.parts if isinstance(path, Alternative) else (path,)


def sequence(parts: Iterable[Path]) -> Path:
    flat = tuple(leg for part in parts for leg in legs(part))
    return flat[0] if len(flat) == 1 else Sequence(flat)


def either(parts: Iterable[Path | None]) -> Path | None:
    """The union of `parts` as sets of pairs. None is the path that matches nothing."""
    flat = tuple(dict.fromkeys(choice for part in parts if part for choice in choices(part)))
    repeated = {inner for one in flat if isinstance(one, Repeat) for inner in choices(one.path)}
    flat = tuple(choice for choice in flat if choice not in repeated)
    return Alternative(flat) if len(flat) > 1 else flat[0] if flat else None


def walk(path: Path) -> Iterator[Path]:
    yield path
    if isinstance(path, Repeat):
        yield from walk(path.path)
    elif isinstance(path, Sequence | Alternative):
        for part in path.parts:
            yield from walk(part)


def ending_in(path: Path, last: Step, instead: Path) -> Path | None:
    """The routes of `path` that end with `last`, a step to a literal, with `instead` in that step's place."""
    match path:
        case Sequence(parts):
            end = ending_in(parts[-1], last, instead)
            return end and sequence((*parts[:-1], end))
        case Alternative(parts):
            return either(ending_in(part, last, instead) for part in parts)
        case Repeat(inner, sign):
            end = ending_in(inner, last, instead)
            return end if not end or sign == "?" else sequence((Repeat(inner, "*"), end))
    return instead if path == last else None


def last_steps(path: Path) -> list[Step] | None:
    """The steps that a route can end with; None if it can also be empty, or end with any but some."""
    match path:
        case Step():
            return [path]
        case Sequence(parts):
            return last_steps(parts[-1])
        case Alternative(parts):
            ends = [last_steps(part) for part in parts]
            return None if None in ends else list(dict.fromkeys(step for end in ends for step in end or ()))
        case Repeat(inner, "+"):
            return last_steps(inner)
    return None


def written(path: Path) -> str:
    match path:
        case Step(iri, inverse):
            return f"^<{iri}>" if inverse else f"<{iri}>"
        case Sequence(parts):
            return "/".join(map(written, parts))
        case Alternative(parts):
            return f"({'|'.join(map(written, parts))})"
        case Repeat(inner, sign):
            bare = isinstance(inner, Alternative) or (isinstance(inner, Step) and not inner.inverse)
            return written(inner) + sign if bare else f"({written(inner)}){sign}"
        case Negated(named):
            return f"!({'|'.join(map(written, named))})"
