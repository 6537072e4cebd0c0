"""The values that a view computes. Those of the form `IRI(CONCAT(...))` are its nodes."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from urllib.parse import unquote

from msgspec import Struct

from unioncat.queries.sparql.algebra import Term, iri, string, variable
from unioncat.queries.sparql.tokens import Token, string_value
from unioncat.queries.sparql.writer import expression_text

# Functions that give different text for different values, and what their results look like.
_KEEPING = {"": "[^#]*", "ENCODE_FOR_URI": "[\\w.~%-]*", "MD5": "[0-9a-f]{32}", "SHA1": "[0-9a-f]{40}"}
_KEEPING["SHA256"] = "[0-9a-f]{64}"
_ARGUMENT = re.compile(r"(?:(ENCODE_FOR_URI|MD5|SHA1|SHA256)\()?(STR\()?([vs])\)*")
_SLOT = "\0"


class Formula(Struct, frozen=True):
    """An expression with a slot for each input. Nodes are equal only if their shapes and all their inputs are."""

    template: str
    inputs: tuple[Term, ...]
    shape: str = ""  # for a node, a regular expression for its IRIs, with a group for each input
    decoded: tuple[str, ...] = ()  # for each input, what a group gives: "iri", "text", "encoded" or nothing

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(name for term in self.inputs for name in term.variables)

    @property
    def owner(self) -> Term | None:
        """The entity whose IRI is all that stands before the node's #."""
        return self.inputs[0] if self.decoded[:1] == ("iri",) and self.shape.startswith(r"([^#]*)\#") else None

    def term(self, put: Callable[[Term], Term]) -> Term:
        inputs = [put(term) for term in self.inputs]
        pieces = self.template.split(_SLOT)
        text = pieces[0] + "".join(term.text + piece for term, piece in zip(inputs, pieces[1:], strict=True))
        return Term("other", text, variables=tuple(name for term in inputs for name in term.variables))

    def inputs_for(self, node: Term) -> list[Term | None] | None:
        """What can be read of the inputs from a node's IRI; None if it is no node of this shape."""
        found = pattern(self.shape).fullmatch(node.value) if node.kind == "iri" else None
        if not found:
            return None
        readers: dict[str, Callable[[str], Term]] = {
            "iri": iri,
            "text": string,
            "encoded": lambda t: string(unquote(t)),
        }
        return [readers[way](text) if way else None for way, text in zip(self.decoded, found.groups(), strict=True)]


@cache
def pattern(shape: str) -> re.Pattern[str]:
    return re.compile(shape)


def formula(tokens: Sequence[Token], known: Mapping[str, Term | Formula]) -> Formula:
    """`known` has the variables that VALUES and earlier BINDs have given."""
    return _node(tokens, known) or _calculation(tokens, known)


def _calculation(tokens: Sequence[Token], known: Mapping[str, Term | Formula]) -> Formula:
    pieces: list[Token] = []
    inputs: list[Term] = []
    for token in tokens:
        value = known.get(token.value, variable(token.value)) if token.kind == "variable" else None
        if isinstance(value, Formula):
            inputs += value.inputs
            token = token._replace(value=f"({value.template})")
        elif value:
            inputs.append(value)
            token = token._replace(value=_SLOT)
        pieces.append(token)
    return Formula(expression_text(pieces), tuple(inputs))


def _node(tokens: Sequence[Token], known: Mapping[str, Term | Formula]) -> Formula | None:
    words = [token.value for token in tokens]
    if words[:4] not in (["IRI", "(", "CONCAT", "("], ["URI", "(", "CONCAT", "("]) or words[-2:] != [")", ")"]:
        return None
    arguments: list[list[Token]] = [[]]
    for token in tokens[4:-2]:
        arguments.append([]) if token.value == "," else arguments[-1].append(token)
    parts = [_part(argument, known) for argument in arguments]
    whole = [part for part in parts if part]
    if len(whole) < len(parts):
        return None
    decoded = [way for part in whole for way in part.decoded]
    if whole[0].template == f"STR({_SLOT})":
        decoded[0] = "iri"
    elif whole[0].decoded and whole[0].template.startswith("STR(IRI("):  # a node within a node
        decoded[0] = whole[0].decoded[0]
    return Formula(
        f"IRI(CONCAT({', '.join(part.template for part in whole)}))",
        tuple(term for part in whole for term in part.inputs),
        "".join(part.shape for part in whole),
        tuple(decoded),
    )


def _part(tokens: list[Token], known: Mapping[str, Term | Formula]) -> Formula | None:
    found = _ARGUMENT.fullmatch("".join({"variable": "v", "string": "s"}.get(t.kind, t.value) for t in tokens))
    if not found:
        return None
    function, as_text = found[1] or "", bool(found[2])
    token = next(token for token in tokens if token.kind in ("variable", "string"))
    value = string(string_value(token)) if token.kind == "string" else known.get(token.value, variable(token.value))
    if isinstance(value, Formula):
        nested = value.shape and as_text and not function
        return Formula(f"STR({value.template})", value.inputs, value.shape, value.decoded) if nested else None
    if not value.variables and not function:
        return Formula(string(value.value).text, (), re.escape(value.value))
    # Without STR the value must be a string, so it can be read back.
    way = "" if as_text else {"": "text", "ENCODE_FOR_URI": "encoded"}.get(function, "")
    template = f"{function}(STR({_SLOT}))" if function else f"STR({_SLOT})"
    return Formula(template, (value,), f"({_KEEPING[function]})", (way,))
