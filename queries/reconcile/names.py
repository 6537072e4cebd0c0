"""Scores the likeness of a typed name to an entity's names."""

import re
from collections.abc import Iterable

from rapidfuzz import fuzz

from unioncat.common.folding import words
from unioncat.common.scripts import script
from unioncat.common.skeletons import skeleton

SAME = 100.0
_YEAR = re.compile(r"(?<!\d)\d{3,4}(?!\d)")
_COMMA = re.compile("[,،]")


def dates_agree(typed: str, stated: str) -> bool:
    years = set(_YEAR.findall(typed))
    return bool(years) and years <= set(_YEAR.findall(stated))


def spellings(typed: str) -> list[str]:
    """The ways that a catalogue might have it, letter for letter."""
    *forenames, surname = typed.split()
    return [typed, typed.capitalize(), typed.replace("--", " -- "), f"{surname}, {' '.join(forenames)}"]


def likeness(typed: str, names: Iterable[str], *, personal: bool, begun: bool) -> float:
    """SAME only for the same words in the same order; a person may be typed with the forename first."""
    forms = list(names)
    if personal and not _COMMA.search(typed):
        forms += [" ".join(reversed(_COMMA.split(name, 1))) for name in forms]
    return max((_likeness(typed, form, begun) for form in forms), default=0)


def _likeness(typed: str, name: str, begun: bool) -> float:
    if {script(typed), script(name)} == {"Arab", "Latn"}:  # a skeleton is a lead, never proof
        return 0.8 * fuzz.token_sort_ratio(skeleton(typed, fine=True), skeleton(name, fine=True) or "?")
    ours, theirs = " ".join(words(typed)), " ".join(words(name))
    if ours == theirs:
        return SAME
    within = fuzz.partial_ratio(ours, theirs) if begun else fuzz.token_set_ratio(ours, theirs)
    return 0.49 * (fuzz.token_sort_ratio(ours, theirs) + within)
