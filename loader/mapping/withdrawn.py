"""Takes out of a record the copies that are withdrawn, lost or suppressed, and the fields that only repeat them."""

from collections import defaultdict
from collections.abc import Sequence

from unioncat.common.folding import fold
from unioncat.loader.mapping.fields import every
from unioncat.loader.mapping.holdings import ELECTRONIC, LOCATIONS, STATEMENTS, holding_number, item_layout
from unioncat.loader.mapping.rules import Rule
from unioncat.loader.model.source import Field

_ALMA_HOLDING = "HOL"  # its $8 recurs in each lettered field of that holdings record


class WithdrawnCopies:
    def __init__(self, rules: Sequence[Rule]) -> None:
        """A library's own rules come first, so that its item field is the best source."""
        self._signs: dict[str, list[Rule]] = defaultdict(list)
        self._items: dict[str, list[tuple[Rule, dict[str, list[str]]]]] = defaultdict(list)
        for rule in rules:
            for selector in rule.selectors:
                if rule.target == "withdrawn":
                    self._signs[selector.tag].append(rule)
                elif rule.target == "item":
                    self._items[selector.tag].append((rule, item_layout(rule)))
        self._ranks = {
            tag: rank for rank, tag in enumerate(self._items) if tag not in (*LOCATIONS, *STATEMENTS, *ELECTRONIC)
        }

    def remaining(self, fields: Sequence[Field]) -> Sequence[Field]:
        """The very same sequence, if no copy is gone."""
        signs = self._signs
        gone = [field for field in fields if field.tag in signs and self._is_gone(field)]
        if not gone:
            return fields
        closed = {self._holding(f) for f in gone if f.tag == _ALMA_HOLDING or f.tag in LOCATIONS} - {""}
        unwanted = set(gone)
        left = [field for field in fields if field not in unwanted and self._holding(field) not in closed]
        items = [field for field in gone if field.tag in self._ranks]
        if not items:
            return left
        best = min(self._ranks[field.tag] for field in items)
        kept = [field for field in left if self._ranks.get(field.tag, best + 1) <= best and self._is_item(field)]
        emptied = {self._holding(field) for field in items} - {self._holding(field) for field in kept}

        def repeats_them(field: Field) -> bool:
            if field.tag in ELECTRONIC or not self._is_item(field):
                return False
            if field.tag in self._ranks:
                return not kept and not self._shelved_apart(field, items)
            if not (number := self._holding(field)):
                return not kept
            return number in emptied or (not kept and "" in emptied)

        return [field for field in left if not repeats_them(field)]

    def _shelved_apart(self, field: Field, others: Sequence[Field]) -> bool:
        """Whether call numbers show it to be none of those copies. One may add a prefix or a volume to another."""
        own = self._call_number(field)
        return not any(own in other or other in own for other in map(self._call_number, others))

    def _call_number(self, field: Field) -> str:
        written = (every(field, codes) for codes in self._layout(field).get("callNumber", ()))
        return "".join(filter(str.isalnum, fold(" ".join(next(filter(None, written), ())))))

    def _layout(self, field: Field) -> dict[str, list[str]]:
        return next((layout for rule, layout in self._items.get(field.tag, ()) if rule.applies(field)), {})

    def _is_gone(self, field: Field) -> bool:
        """A local tag that has some other system's layout is no copy, whatever its subfields say."""
        signed = any(rule.applies(field) for rule in self._signs[field.tag])
        return signed and (field.tag not in self._items or self._is_item(field))

    def _is_item(self, field: Field) -> bool:
        return any(rule.applies(field) for rule, _ in self._items.get(field.tag, ()))

    def _holding(self, field: Field) -> str:
        if layout := self._layout(field):
            return holding_number(field, layout.get("holding", []))
        return "".join(every(field, "8")[-1:]).strip() if field.tag.startswith("H") else ""
