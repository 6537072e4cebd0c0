"""The public view: what is left of a record when its library's private matter is taken out."""

from collections import defaultdict
from collections.abc import Sequence

from unioncat.loader.mapping.alternate_scripts import find_twins
from unioncat.loader.mapping.holdings import UNPUBLISHED, item_layout
from unioncat.loader.mapping.rules import Rule
from unioncat.loader.mapping.withdrawn import WithdrawnCopies
from unioncat.loader.model.source import Field, Flavour

VIEW_TARGETS = ("drop", "keep", "suppress", "withdrawn")

_ALL = ""  # in place of subfield codes: the whole field
_STRUCTURE = "68"  # the subfields that tie fields together
_STANDARD_TAGS = frozenset(f"{tag:03}" for tag in range(900))
_Choices = dict[str, list[tuple[Rule, str]]]


class PublicView:
    """Local fields and item fields show only what a rule maps or keeps; other fields show all that no rule drops."""

    def __init__(self, flavour: Flavour, shipped: Sequence[Rule], own: Sequence[Rule]) -> None:
        self._flavour = flavour
        self._suppress: _Choices = defaultdict(list)
        self._mapped: _Choices = defaultdict(list)
        self._numbers: _Choices = defaultdict(list)
        self._changes: _Choices = defaultdict(list)  # drops and keeps in order, so that the last has its way
        self._tested: dict[str, str] = defaultdict(str)
        self.withdrawn = WithdrawnCopies((*own, *shipped))
        self.shelves_by_record = False  # whether 945 $a is a call number, as in Sierra
        item_tags = set()
        for rule in (*shipped, *own):
            for selector in rule.selectors:
                if rule.target == "item":
                    item_tags.add(selector.tag)
                    layout = item_layout(rule)
                    self.shelves_by_record |= selector.tag == "945" and "a" in "".join(layout.get("callNumber", ()))
                    for name, choices in layout.items():
                        table = self._numbers if name in UNPUBLISHED else self._mapped
                        table[selector.tag].append((rule, "".join(choices)))
                elif rule.target != "withdrawn":
                    tables = {"suppress": self._suppress, "drop": self._changes, "keep": self._changes}
                    tables.get(rule.target, self._mapped)[selector.tag].append((rule, selector.codes))
                if rule.target not in VIEW_TARGETS:
                    tested = "".join(condition.part[1] for condition in rule.conditions if condition.part[0] == "$")
                    self._tested[selector.tag] += tested
        self._closed = item_tags
        self._plain = _STANDARD_TAGS - item_tags - self._changes.keys() - self._suppress.keys() - {"880"}

    def fields(self, fields: Sequence[Field], *, for_rules: bool = False) -> list[Field] | None:
        """The public fields, or None if the record is suppressed.

        `for_rules` leaves in what the rules need but never publish: copies' numbers and what conditions test.
        """
        left = self.withdrawn.remaining(fields)
        if left is not fields:
            if any(rule.applies(field) for field in fields for rule, _ in self._suppress.get(field.tag, ())):
                return None
            fields = self._without_twins(fields, set(fields) - set(left))
        plain = self._plain
        public: list[Field | None] = []
        has_880 = False
        for field in fields:
            tag = field.tag
            if tag in plain:
                public.append(field)
                continue
            if tag == "880" and self._flavour == "marc21":
                has_880 = True
            elif tag in self._suppress and any(rule.applies(field) for rule, _ in self._suppress[tag]):
                return None
            public.append(self._public(field, for_rules))
        if has_880:
            self._hide_twins(fields, public)
        return list(filter(None, public))

    def _without_twins(self, fields: Sequence[Field], gone: set[Field]) -> list[Field]:
        twins = find_twins(fields, self._flavour)
        orphans = {at for at, (partner, _) in twins.items() if partner is not None and fields[partner] in gone}
        return [field for at, field in enumerate(fields) if field not in gone and at not in orphans]

    def _hide_twins(self, fields: Sequence[Field], public: list[Field | None]) -> None:
        """Cuts each 880 in `public` down to what its partner may show."""
        hides = any(shown != f for shown, f in zip(public, fields, strict=True) if f.tag in self._changes)
        for at, (partner, tag) in find_twins(fields, self._flavour).items():
            twin = public[at]
            if twin is None or tag in self._plain:
                continue
            if not tag:  # it might be the twin of anything, a private field included
                public[at] = None if hides else twin
            elif partner is not None and public[partner] is None:
                public[at] = None
            else:
                shown = self._public(Field(tag, twin.indicators, twin.subfields), False)
                public[at] = shown and Field(twin.tag, twin.indicators, shown.subfields)

    def _public(self, field: Field, for_rules: bool) -> Field | None:
        tag = field.tag
        is_open = tag in _STANDARD_TAGS and tag not in self._closed
        if tag not in self._changes and (is_open or tag not in self._mapped):
            return field if is_open else None
        present = {code for code, _ in field.subfields} or {_ALL}
        shown = set(present) if is_open else set()
        if not is_open:
            for rule, codes in self._mapped.get(tag, []) + (self._numbers.get(tag, []) if for_rules else []):
                if rule.applies(field):
                    shown.update(codes + _STRUCTURE if codes else present)
            if shown and for_rules:
                shown.update(self._tested[tag])
        for rule, codes in self._changes.get(tag, ()):
            if rule.applies(field):
                (shown.update if rule.target == "keep" else shown.difference_update)(codes or present)
        if shown >= present:
            return field
        subfields = tuple(subfield for subfield in field.subfields if subfield[0] in shown)
        return Field(tag, field.indicators, subfields) if any(c not in _STRUCTURE for c, _ in subfields) else None
