"""ISBNs as people write them, where a query compares them with stored ones."""

import re
from collections.abc import Callable, Iterator

from unioncat.common.identifiers import isbn13
from unioncat.ontology.namespaces import UC
from unioncat.queries.sparql.algebra import Expression, Query, Span, Term, Triple, Triples, Values, descend
from unioncat.queries.sparql.paths import Step
from unioncat.queries.sparql.tokens import Token, string_value

ISBN = Step(UC + "isbn")
_ALONE = re.compile(r"\s*(?:ISBN[ :]*)?(?:(?:\d[-‐-― ]?){3})?(?:\d[-‐-― ]?){9}[\dX]\s*", re.IGNORECASE)
_BEFORE, _AFTER = ("(", "&&", "||", ","), (")", "&&", "||", ",", "AS")


def stored_form(text: str) -> str | None:
    """The literal that the store would hold, if `text` is an ISBN and nothing else, written another way."""
    digits = isbn13(text) if _ALONE.fullmatch(text) else None
    return f'"{digits}"' if digits and digits != text else None


def comparisons(query: Query, gives_isbn: Callable[[Triple], bool]) -> Iterator[tuple[Span, str]]:
    """Edits to the strings that VALUES, =, != and IN set against a variable that holds nothing but ISBNs."""
    elements = list(descend(query))
    edits = []
    for element in elements:
        if isinstance(element, Values):
            pairs = ((name, cell) for row in element.rows for name, cell in zip(element.variables, row, strict=True))
            edits += [(name, cell.span, cell.value) for name, cell in pairs if cell and cell.kind == "string"]
        elif isinstance(element, Expression):
            edits += [(name, (t.start, t.end), string_value(t)) for name, t in _compared(element.tokens)]
    found = [(name, span, stored) for name, span, text in edits if span and (stored := stored_form(text))]
    if not found:
        return
    isbns: set[str] = set()
    others = {name for element in elements if isinstance(element, Expression) for name in element.assigned}
    for triple in (t for element in elements if isinstance(element, Triples) for t in element.triples):
        others.update(triple.subject.variables, triple.verb.variables if isinstance(triple.verb, Term) else ())
        (isbns if gives_isbn(triple) else others).update(triple.object.variables)
    yield from ((span, stored) for name, span, stored in found if name in isbns and name not in others)


def _compared(tokens: tuple[Token, ...]) -> Iterator[tuple[str, Token]]:
    """Each whole `?v = "s"`, `"s" != ?v` or `?v IN ("s", ...)`, with or without STR, as variable and string."""
    flat = _without_str(tokens)
    for at in range(1, len(flat) - 3):
        first, sign, second, after = flat[at : at + 4]
        if flat[at - 1].value not in _BEFORE:
            continue
        if sign.value in ("=", "!=") and after.value in _AFTER and {first.kind, second.kind} == {"variable", "string"}:
            yield (first.value, second) if first.kind == "variable" else (second.value, first)
        elif first.kind == "variable" and "IN" in (sign.value, second.value):
            place = at + 3 + (sign.value == "NOT")
            while place + 1 < len(flat) and flat[place].kind == "string" and flat[place + 1].value in (",", ")"):
                yield first.value, flat[place]
                place = place + 2 if flat[place + 1].value == "," else len(flat)


def _without_str(tokens: tuple[Token, ...]) -> list[Token]:
    flat: list[Token] = []
    for token in tokens:
        flat.append(token)
        if token.value == ")" and len(flat) > 3 and flat[-4].value == "STR" and flat[-2].kind == "variable":
            flat[-4:] = [flat[-2]]
    return flat
