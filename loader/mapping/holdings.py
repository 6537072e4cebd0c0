"""Copies, from the item fields of a bibliographic record or from a holdings record."""

import re
from collections.abc import Callable, Sequence

from msgspec import Struct

from unioncat.common.text import text
from unioncat.loader.mapping.fields import Context, every, first
from unioncat.loader.mapping.rules import Rule
from unioncat.loader.model.description import Holding
from unioncat.loader.model.source import Field
from unioncat.ontology.properties import ITEM_PROPERTIES

UNPUBLISHED = ("id", "holding")
# Alma publishes a holdings record's 852 as H52 or HLD, and those are believed before the bibliographic record's own.
LOCATIONS = ("H52", "HLD", "852")
STATEMENTS = ("866", "867", "868", "H66", "H67", "H68")
ELECTRONIC = ("POR", "PRT")  # portfolios, which are copies beside those on the shelf
_SIERRA_ITEM = "945"
_SHELVED_BY = ("099", "090", "092", "050", "082", "086")  # the library's own numbers come first
_SIERRA_DELIMITER = re.compile(r"\|[a-z]")


class ItemField(Struct, frozen=True, gc=False):
    """The values of one item or holdings field, before the fields are combined into copies."""

    tag: str
    values: dict[str, list[str]]
    copy_id: str
    holding: str  # the number that ties an item to its 852


def item_layout(rule: Rule) -> dict[str, list[str]]:
    """Each property of an `item` rule, with its subfields: `location=bc,a` is $b and $c joined, or else $a."""
    layout = {}
    for word in rule.words:
        name, _, codes = word.partition("=")
        if name not in (*ITEM_PROPERTIES, *UNPUBLISHED) or not codes.strip("$,"):
            names = ", ".join((*ITEM_PROPERTIES, *UNPUBLISHED))
            raise rule.error(f"{word!r} is not PROPERTY=SUBFIELDS; an item has {names}")
        layout[name] = codes.replace("$", "").split(",")
    if not layout:
        raise rule.error("say which subfield holds what, as in: item 945 callNumber=a location=l id=i")
    return layout


def item_reader(rule: Rule) -> Callable[[Field, tuple[Field, ...], Context], list[tuple[str, ItemField]]]:
    layout = item_layout(rule)

    def read(field: Field, twins: tuple[Field, ...], context: Context) -> list[tuple[str, ItemField]]:
        values = {}
        for name, choices in layout.items():
            if parts := _parts(field, choices, from_the_widest=name == "location"):
                values[name] = parts if name == "itemNote" else [(", " if name == "location" else " ").join(parts)]
        if (number := values.get("callNumber", [""])[0]).startswith("|"):
            values["callNumber"] = [text(_SIERRA_DELIMITER.sub(" ", number))]
        copy_id = values.pop("id", [""])[0]
        holding = holding_number(field, layout["holding"]) if values.pop("holding", None) else ""
        return [("item", ItemField(field.tag, values, copy_id, holding))] if values or copy_id else []

    return read


def holding_number(field: Field, choices: Sequence[str]) -> str:
    """Alma adds its number as a last $8, after any that the field had."""
    return next((found[-1].strip() for codes in choices if (found := every(field, codes))), "")


def with_shelf_marks(fields: list[Field]) -> list[Field]:
    """A Sierra item has a call number only where that differs from the bibliographic record's."""
    if not any(field.tag == _SIERRA_ITEM and not every(field, "ab") for field in fields):
        return fields
    numbers = (
        " ".join(every(field, "a") if tag == "099" else (first(field, "a"), first(field, "b")))
        for tag in _SHELVED_BY
        for field in fields
        if field.tag == tag
    )
    if not (number := next(filter(None, map(text, numbers)), "")):
        return fields
    return [
        Field(field.tag, field.indicators, (("a", number), *field.subfields))
        if field.tag == _SIERRA_ITEM and not every(field, "ab")
        else field
        for field in fields
    ]


def _parts(field: Field, choices: Sequence[str], from_the_widest: bool) -> list[str]:
    """The first choice whose leading subfield is there, or else the first that gives anything."""
    led = [codes for codes in choices if first(field, codes[:1]).strip()] if len(choices) > 1 else []
    for codes in led or choices:
        written = [v for code in codes for v in every(field, code)] if from_the_widest else every(field, codes)
        if parts := [part for part in map(text, written) if part]:
            return parts
    return []


def holdings(found: Sequence[ItemField], precedence: Sequence[str]) -> tuple[Holding, ...]:
    """A record often tells of the same copies in several fields, so only the best kind of field counts."""
    locations = _locations(found)
    tags = {item.tag for item in found} - {*LOCATIONS, *STATEMENTS, *ELECTRONIC}
    best = next((tag for tag in precedence if tag in tags), None)
    items = [item for item in found if item.tag == best]
    by_number = {location.holding: location for location in locations if location.holding}
    copies = []
    for item in items:
        location = by_number.get(item.holding) or (locations[0] if len(locations) == 1 else None)
        copies.append(Holding({**location.values, **item.values} if location else item.values, item.copy_id))
    # Where items name their locations, a location that none names is a holding of its own.
    named = {item.holding for item in items}
    if not items or named <= by_number.keys():
        copies += [Holding(place.values, place.copy_id) for place in locations if place.holding not in named]
    copies += [Holding(item.values, item.copy_id) for item in found if item.tag in ELECTRONIC]
    return tuple(copies)


def _locations(found: Sequence[ItemField]) -> list[ItemField]:
    """The 852s, each with the statements of holdings that follow it."""
    locations: list[ItemField] = []
    tags = {item.tag for item in found}
    best = next((tag for tag in LOCATIONS if tag in tags), None)
    for item in found:
        if item.tag == best or (item.tag in STATEMENTS and not locations):
            locations.append(ItemField(item.tag, dict(item.values), item.copy_id, item.holding))
        elif item.tag in STATEMENTS:
            values = next((at for at in locations if at.holding and at.holding == item.holding), locations[-1]).values
            for name, stated in item.values.items():
                values[name] = list(dict.fromkeys(values.get(name, []) + stated))
    return locations
