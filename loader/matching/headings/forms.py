"""The forms under which one heading may be met: its own, those in other scripts, and those it is referred from."""

import re
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from unioncat.common.names import Lifespan, lifespan, split_dates
from unioncat.loader.matching.headings import names
from unioncat.loader.matching.headings.names import Name
from unioncat.loader.matching.headings.numbers import number
from unioncat.loader.matching.staff import Mark, is_mark, read_marks
from unioncat.loader.model.description import Heading

_ADDITION = re.compile(r"\([^()]*\)")


class Forms(Struct, frozen=True, gc=False):
    """A heading with its names folded for comparison, and its dates read."""

    heading: Heading
    names: tuple[Name, ...]  # its own name first, then those in other scripts that surely spell it
    glosses: tuple[Name, ...]  # a translation or an 880 tied to the wrong field; an imprint's wording
    variants: tuple[Name, ...]
    life: Lifespan | None
    marks: Sequence[Mark] = ()  # of staff decisions


def read_forms(heading: Heading) -> Forms:
    if heading.ids and (marks := read_marks(heading.ids)):
        return replace(read_forms(unmarked(heading)), marks=marks)
    if heading.qualifier:
        heading = names.unpacked(heading)
    if len(heading.ids) > 1 and not heading.authorised:
        heading = _without_rival_numbers(heading)
    life = None
    if heading.kind == "Person":
        life = lifespan(split_dates(heading.name, drop_rest=True).dates + heading.dates)
    own = _name(heading, heading.name)
    if not (heading.other_scripts or heading.variants):
        return Forms(heading, (own,), (), (), life)
    sure = [own]
    glosses: list[Name] = []
    for text in heading.other_scripts:
        other = _name(heading, text)
        (sure if life or heading.authorised or _spells(heading, text, own, other) else glosses).append(other)
    variants = tuple(_name(heading, text) for text in heading.variants)
    if heading.kind == "CorporateBody" and not heading.authorised:  # an imprint's wording, which nothing vouches for
        return Forms(heading, tuple(sure), (*glosses, *variants), (), life)
    return Forms(heading, tuple(sure), tuple(glosses), variants, life)


def unmarked(heading: Heading) -> Heading:
    return replace(heading, ids=tuple(one for one in heading.ids if not is_mark(one)))


def _name(heading: Heading, text: str) -> Name:
    if heading.kind == "Person":
        return names.personal_name(text)
    if heading.kind == "Concept":
        return names.concept_name(text)
    if heading.kind == "Place":
        return names.place_name(text)
    if heading.qualifier or heading.dates:
        # A body's qualifier and a meeting's date are part of its name.
        text = " ".join([text, *(part for part in (heading.qualifier, heading.dates) if part not in text)])
    return names.corporate_name(text)


def _spells(heading: Heading, text: str, own: Name, other: Name) -> bool:
    """Whether the other form could be the same words. Only Arabic script against Latin can be checked."""
    if {own.script, other.script} != {"Arab", "Latn"}:
        return True
    # Publishers and places have many names with one skeleton.
    if (heading.kind not in ("CorporateBody", "Place") and names.transliterates(own, other)) or names.romanises(
        own, other
    ):
        return True
    if heading.kind != "CorporateBody":
        return False
    # The jurisdiction in front of a body and the place after it are given in English.
    a, b = (_ADDITION.sub("", name).split(". ") for name in (heading.name, text))
    if len(a) == len(b) > 1:
        del a[0], b[0]
    return names.romanises(names.corporate_name(" ".join(a)), names.corporate_name(" ".join(b)))


def _without_rival_numbers(heading: Heading) -> Heading:
    """Two numbers from one authority file in one field stand for two things, and neither can be told to be this."""
    files = [file for file, _ in set(map(number, heading.ids))]
    return replace(heading, ids=tuple(one for one in heading.ids if files.count(number(one)[0]) == 1))
