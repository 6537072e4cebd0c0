"""The key, label and variant names of the agent or concept that a group of headings names."""

import re
from collections import Counter
from collections.abc import Sequence

import msgspec
from msgspec import Struct

from unioncat.common.folding import fold
from unioncat.common.scripts import script
from unioncat.loader.matching.headings.forms import Forms
from unioncat.loader.matching.headings.numbers import Number, is_iri, number
from unioncat.loader.matching.partition import digest
from unioncat.loader.model.description import HeadingKind

_ABBREVIATION = re.compile(r"\b[^\W\d]{2,5}\.|[a-z][A-Z]|[A-Z]{2}[a-z]")


class Identity(Struct, frozen=True):
    """One agent or concept."""

    key: str
    kind: HeadingKind
    label: str
    names: tuple[str, ...]  # the preferred form in each script, that of the label first
    dates: str
    variants: tuple[str, ...]
    same_as: tuple[str, ...]
    scheme: str
    members: tuple[int, ...]


def best_first(group: Sequence[Forms]) -> Sequence[Forms]:
    """The heading that names the entity comes first. The commoner spelling wins, so that a slip does not."""
    if len(group) == 1:
        return group
    distinct = {one.heading: one.names[0].form for one in group}  # a staff decision's mark makes no other heading
    forms = Counter(distinct.values())
    spellings = Counter(heading.name for heading in distinct)

    def rank(one: Forms) -> tuple[object, ...]:
        heading, name, life = one.heading, one.names[0], one.life
        return (
            not heading.authorised,
            not heading.scheme,
            name.script != "Latn",
            life is None,
            not (life and life.born),
            not heading.ids,
            not heading.variants,
            -forms[name.form],
            name.form,
            not name.inverted,
            not (life and life.died),
            heading.name.isupper() or heading.name.islower(),
            _untidiness(heading.name) if heading.kind == "CorporateBody" else (),
            -spellings[heading.name],
            "?" in heading.name,
            heading.name.isascii(),
            len(one.glosses),
            msgspec.json.encode(heading),
        )

    return sorted(group, key=rank)


def _untidiness(name: str) -> tuple[int, int]:
    """Of a body's forms, the best has the fewest abbreviations, and then the fewest words: "Macmillan"."""
    return len(_ABBREVIATION.findall(name)), len(fold(name).split())


def natural_key(best: Forms) -> str:
    heading, form = best.heading, best.names[0].form
    if heading.kind == "Person":
        return digest(f"Person|{form}|{best.life.year if best.life else fold(heading.qualifier)}")
    if heading.kind == "Place":
        return digest(f"Place|{form}|{'listed' * heading.authorised}")
    return digest(f"{heading.kind}|{form}|{heading.scheme.casefold() if heading.kind == 'Concept' else ''}")


def claim(group: Sequence[Forms]) -> tuple[str, int, str]:
    """The key that the group would take, its rank among others that want it, and what marks it out from them."""
    numbers = sorted("/".join(number(identifier)) for one in group for identifier in one.heading.ids)
    died = max(one.life.died if one.life and one.life.born else 0 for one in group)
    mark = numbers[0] if numbers else str(died or max(fold(one.heading.fuller_form) for one in group) or 0)
    if group[0].heading.kind == "Place":
        mark = max(one.heading.qualifier for one in group)
        return natural_key(group[0]), bool(mark), mark
    return natural_key(group[0]), bool(numbers) + bool(died), mark


def identity(key: str, group: Sequence[Forms], members: tuple[int, ...]) -> Identity:
    """`group` is best first."""
    best, dates = group[0].heading, _fullest_dates(group)
    label = best.name
    qualifier = max(one.heading.qualifier for one in group) if best.kind == "Place" else best.qualifier
    for part in (qualifier, dates):
        if part not in best.name:
            label += ", " + part
    if len(group) == 1 and not (best.other_scripts or best.variants or best.ids):
        return Identity(key, best.kind, label, (best.name,), dates, (), (), best.scheme, members)
    written = [best.name]
    written += (text for one in group if not one.glosses for text in (one.heading.name, *one.heading.other_scripts))
    written += (one.heading.name for one in group)
    # A doubtful 880 is a name of last resort.
    doubtful = [text for one in group if one.glosses for text in one.heading.other_scripts]
    preferred: dict[str, str] = {}
    for text in written + doubtful:
        preferred.setdefault(script(text), text)
    shown = tuple(preferred.values())
    variants = {*written, *(text for one in group for text in one.heading.variants)}.difference(shown)
    iris: dict[Number, str] = {}
    for identifier in (identifier for one in group for identifier in one.heading.ids if is_iri(identifier)):
        iris.setdefault(number(identifier), identifier)
    scheme = next((one.heading.scheme for one in group if one.heading.scheme), "")
    return Identity(
        key, best.kind, label, shown, dates, tuple(sorted(variants)), tuple(sorted(iris.values())), scheme, members
    )


def _fullest_dates(group: Sequence[Forms]) -> str:
    """The best heading's dates, closed if another heading knows the death."""
    life = group[0].life
    for one in group[1:]:
        other = one.life
        if other and one.heading.dates and (not life or (not life.died and other.died and life.agrees(other))):
            return one.heading.dates
    return group[0].heading.dates
