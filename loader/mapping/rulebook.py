"""The shipped rules, the ontology's and a library's own, compiled for one MARC to a table by tag."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from msgspec.structs import replace

from unioncat.loader.mapping.alternate_scripts import find_twins, with_twins
from unioncat.loader.mapping.code_lists import DATA
from unioncat.loader.mapping.field_readers import FieldReader, MappedValue, follows_twins, is_declared, reader
from unioncat.loader.mapping.fields import Context
from unioncat.loader.mapping.library_rules import LibraryRules
from unioncat.loader.mapping.public_view import VIEW_TARGETS, PublicView
from unioncat.loader.mapping.rules import Condition, Rule, Selector, parse_rules
from unioncat.loader.mapping.titles import TITLE_PARTS
from unioncat.loader.model.source import Field, Flavour

_REMEMBERED_FIELDS = 10_000
_REMEMBERED_CONTEXTS = 20
_Steps = list[tuple[tuple[Condition, ...], FieldReader]]
MappedValues = dict[str, list[Any]]


class Rulebook:
    """The field readers that one library's rules give each tag, and its public view."""

    def __init__(self, library: LibraryRules, flavour: Flavour, authority: bool) -> None:
        own = [rule for rule in library.own if rule.flavour in ("", flavour)]
        ignored = [selector for rule in own if rule.target == "ignore" for selector in rule.selectors]
        own = [rule for rule in own if rule.target != "ignore"]
        if authority:  # the same tags mean other things there
            shipped = list(shipped_rules(f"{flavour}-authority"))
            own = [rule for rule in own if rule.target in VIEW_TARGETS]
        else:
            shipped = _shipped_with_equivalences(library, flavour)
        own_items = {selector.tag for rule in own if rule.target == "item" for selector in rule.selectors}
        shipped = [_without(rule, ignored, own_items) for rule in shipped]
        self.view = PublicView(flavour, shipped, own)
        self.item_tags = [s.tag for rule in (*own, *shipped) if rule.target == "item" for s in rule.selectors]
        self._steps: dict[str, _Steps] = defaultdict(list)
        self._twin_steps: dict[str, _Steps] = defaultdict(list)
        self._remembered: dict[Context, dict[Field, list[MappedValue]]] = defaultdict(dict)
        for rule in (*shipped, *own):
            for selector in rule.selectors if rule.target not in VIEW_TARGETS else ():
                step = (rule.conditions, reader(rule, selector))
                self._steps[selector.tag].append(step)
                if follows_twins(rule):
                    self._twin_steps[selector.tag].append(step)
        described = (rule for rule in (*shipped, *own) if rule.target not in VIEW_TARGETS)
        # Those that the data model has a place for.
        self.tags = frozenset(s.tag for rule in described if not is_declared(rule.target) for s in rule.selectors)

    def read(self, fields: Sequence[Field], context: Context) -> MappedValues:
        """All that the rules find, by name; in the record's order, with other scripts last."""
        if len(self._remembered) > _REMEMBERED_CONTEXTS or len(self._remembered[context]) > _REMEMBERED_FIELDS:
            self._remembered.clear()
        twins = find_twins(fields, context.flavour)
        findings = self._with_twins(with_twins(fields, twins), context) if twins else self._alone(fields, context)
        found: MappedValues = {}
        for name, value in findings:
            known = found.get(name)
            if known is None:
                found[name] = [value]
            elif name == "item" or value not in known:
                known.append(value)
        return found

    def _alone(self, fields: Iterable[Field], context: Context) -> list[MappedValue]:
        # Headings, imprints and carriers recur all through an export.
        remembered, steps = self._remembered[context], self._steps
        findings: list[MappedValue] = []
        for field in fields:
            if field.tag in steps:
                found = remembered.get(field)
                if found is None:
                    found = remembered[field] = _follow(steps[field.tag], field, (), context)
                findings += found
        return findings

    def _with_twins(self, pairs: Sequence[tuple[Field, tuple[Field, ...]]], context: Context) -> Iterator[MappedValue]:
        for field, twins in pairs:
            if twins:
                yield from _follow(self._steps.get(field.tag, []), field, twins, context)
            else:
                yield from self._alone((field,), context)
        for _, twins in pairs:
            for twin in twins:
                yield from _follow(self._twin_steps.get(twin.tag, []), twin, (), context)


def _follow(steps: _Steps, field: Field, twins: tuple[Field, ...], context: Context) -> list[MappedValue]:
    found: list[MappedValue] = []
    for conditions, read in steps:
        for condition in conditions:
            if not condition.holds(field):
                break
        else:
            found += read(field, twins, context)
    return found


@cache
def shipped_rules(name: str) -> tuple[Rule, ...]:
    path = DATA / f"{name}.rules"
    return tuple(parse_rules(path.read_text(encoding="utf-8"), path.name))


def _shipped_with_equivalences(library: LibraryRules, flavour: Flavour) -> list[Rule]:
    """An equivalence holds unless a shipped rule says more exactly how that subfield gives that property."""
    written = (*shipped_rules(flavour), *shipped_rules(f"{flavour}-copies"))
    taken = {
        (selector.tag, code, name)
        for rule in written
        for name in (TITLE_PARTS if rule.target == "titleStatement" else (rule.target,))
        for selector in rule.selectors
        for code in selector.codes
    }
    simple = [
        rule
        for rule in library.equivalences
        if rule.flavour == flavour and (rule.selectors[0].tag, rule.selectors[0].codes, rule.target) not in taken
    ]
    return [*simple, *written]


def _without(rule: Rule, ignored: Sequence[Selector], own_items: set[str]) -> Rule:
    """A library's `ignore` switches shipped rules off, and its `item` rule takes the place of ours for that tag."""

    def stays(selector: Selector) -> bool:
        if rule.target == "item" and selector.tag in own_items:
            return False
        if rule.target in ("drop", "keep") or (rule.target == "item" and selector.tag < "900"):
            return True  # ignoring a field must never be what publishes it
        return not any(s.tag == selector.tag and (not s.codes or set(s.codes) & set(selector.codes)) for s in ignored)

    return replace(rule, selectors=tuple(filter(stays, rule.selectors)))


_compiled: dict[tuple[str, Flavour, bool], Rulebook] = {}


def rulebook(library: LibraryRules, flavour: Flavour, authority: bool = False) -> Rulebook:
    key = (library.digest, flavour, authority)
    if key not in _compiled:
        _compiled[key] = Rulebook(library, flavour, authority)
    return _compiled[key]
