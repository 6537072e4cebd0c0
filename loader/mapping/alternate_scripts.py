"""Pairing a field with its forms in other scripts: 880 in MARC 21, a repeated field with the same $6 in UNIMARC."""

import re
from collections.abc import Sequence
from functools import lru_cache

from unioncat.common.folding import words
from unioncat.common.scripts import script
from unioncat.common.text import text
from unioncat.loader.mapping.fields import first
from unioncat.loader.model.source import Field, Flavour

# By the position of each twin: the position of the field that it repeats (None if there is none), and the tag that
# it stands for ("" if that cannot be told).
Twins = dict[int, tuple[int | None, str]]

_LINKAGE = re.compile(r"\D*(\d{3})(?:\D{0,3}?(\d{1,3}))?")
_MAY_BE_TWINS = frozenset({"100", "110", "111", "880"})
_ONE_TO_A_RECORD = frozenset({"100", "110", "111", "130", "240", "245"})


def find_twins(fields: Sequence[Field], flavour: Flavour) -> Twins:
    return _unimarc_twins(fields) if flavour == "unimarc" else _marc21_twins(fields)


def _linkage(field: Field) -> tuple[str, int]:
    for code, value in field.subfields:
        if code == "6":
            return _stated_linkage(value)
    return "", 0


@lru_cache(4096)
def _stated_linkage(value: str) -> tuple[str, int]:
    if value[3:4] == "-" and value[:3].isdecimal() and value[4:6].isdecimal() and not value[6:7].isdecimal():
        return value[:3], int(value[4:6])
    found = _LINKAGE.match(text(value))
    return (f"{int(found[1]):03}", int(found[2] or 0)) if found else ("", 0)


def _marc21_twins(fields: Sequence[Field]) -> Twins:
    candidates = [at for at, field in enumerate(fields) if field.tag in _MAY_BE_TWINS]
    stated = {at: _linkage(fields[at]) for at in candidates if fields[at].tag == "880"}
    if not stated:
        return _repeated_main_entry(fields, candidates) if len(candidates) == 2 else {}
    linked = {
        (field.tag, number): at
        for at, field in enumerate(fields)
        if at not in stated and (number := _linkage(field)[1])
    }
    twins: Twins = {at: (linked.get(link), link[0]) for at, link in stated.items()}
    claimed = {partner for partner, _ in twins.values()}
    waiting = {at: number for (_, number), at in linked.items() if at not in claimed}
    for at, (partner, tag) in twins.items():
        if partner is None:
            partner = _likely_partner(fields, fields[at], stated[at], waiting)
            twins[at] = (None, "" if tag == "880" else tag) if partner is None else (partner, fields[partner].tag)
        elif tag[1:] == "00" and _is_no_name(first(fields[at], "a"), first(fields[partner], "a")):
            twins[at] = (None, "")
    return twins


@lru_cache(4096)
def _is_no_name(stated: str, name: str) -> bool:
    """Whether the 880 of a person's name holds something else, such as the text of another field."""
    ours, theirs = words(stated), words(name)
    if not (ours and theirs) or not set(ours).isdisjoint(theirs):
        return False
    return ours[0].isdecimal() or script(stated) == script(name) == "Latn"


def _repeated_main_entry(fields: Sequence[Field], places: Sequence[int]) -> Twins:
    """Libraries that do without 880 give the main entry twice, once in each script."""
    one, other = (fields[at] for at in places)
    is_twin = one.tag == other.tag and script(first(one, "a")) != script(first(other, "a"))
    return {places[1]: (places[0], one.tag)} if is_twin else {}


def _likely_partner(fields: Sequence[Field], twin: Field, link: tuple[str, int], waiting: dict[int, int]) -> int | None:
    """The only field that an 880 with a missing or mistaken $6 can belong to."""
    tag, number = link
    if tag in _ONE_TO_A_RECORD:
        found = [at for at, field in enumerate(fields) if field.tag == tag]
    elif tag and tag != "880":  # a field retagged (260 to 264, 440 to 490) while its 880 was not
        found = [at for at, own in waiting.items() if own == number and fields[at].tag[0] == tag[0]]
    else:
        found = [at for at, own in waiting.items() if own == number]
        found = found or [at for at in waiting if _shape(fields[at]) == _shape(twin)]
    return found[0] if len(found) == 1 else None


def _shape(field: Field) -> tuple[str, list[str]]:
    return field.indicators[:1], [code for code, _ in field.subfields if code != "6"]


def _unimarc_twins(fields: Sequence[Field]) -> Twins:
    twins: Twins = {}
    leading: dict[tuple[str, str], int] = {}
    for at, field in enumerate(fields):
        link = first(field, "6")[1:3]
        # These do not repeat, save in another script.
        if link or (field.tag in ("700", "710", "720") and first(field, "7")):
            partner = leading.setdefault((field.tag, link), at)
            if partner != at:
                twins[at] = (partner, field.tag)
    return twins


def with_twins(fields: Sequence[Field], twins: Twins) -> list[tuple[Field, tuple[Field, ...]]]:
    """Each field with its twins under its own tag and indicators, and then the twins that stand alone."""
    paired: dict[int, tuple[Field, ...]] = {}
    alone: list[tuple[Field, tuple[Field, ...]]] = []
    for at, (partner, tag) in twins.items():
        twin = fields[at]
        if partner is not None:
            paired[partner] = (*paired.get(partner, ()), Field(tag, fields[partner].indicators, twin.subfields))
        elif tag:
            alone.append((Field(tag, twin.indicators, twin.subfields), ()))
    return [(field, paired.get(at, ())) for at, field in enumerate(fields) if at not in twins] + alone
