"""Copies, from the item fields of a bibliographic record or from a holdings record."""

from collections.abc import Callable, Sequence

from msgspec import Struct

from unioncat.common.text import text
from unioncat.loader.mapping.fields import Context, every, first
from unioncat.loader.mapping.rules import Rule
from unioncat.loader.model.description import Holding
from unioncat.loader.model.source import Field
from unioncat.ontology.properties import ITEM_PROPERTIES

UNPUBLISHED = ("id", "holding")
_LOCATION = "852"
_STATEMENTS = ("866", "867", "868")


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
        copy_id, holding = (values.pop(name, [""])[0] for name in UNPUBLISHED)
        return [("item", ItemField(field.tag, values, copy_id, holding))] if values or copy_id else []

    return read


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
    tags = {item.tag for item in found} - {_LOCATION, *_STATEMENTS}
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
    return tuple(copies)


def _locations(found: Sequence[ItemField]) -> list[ItemField]:
    """The 852s, each with the statements of holdings that follow it."""
    locations: list[ItemField] = []
    for item in found:
        if item.tag == _LOCATION or (item.tag in _STATEMENTS and not locations):
            locations.append(ItemField(item.tag, dict(item.values), item.copy_id, item.holding))
        elif item.tag in _STATEMENTS:
            values = next((at for at in locations if at.holding and at.holding == item.holding), locations[-1]).values
            for name, stated in item.values.items():
                values[name] = list(dict.fromkeys(values.get(name, []) + stated))
    return locations
