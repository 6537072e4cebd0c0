"""The places of publication that an imprint names, as headings."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from unioncat.common.folding import words
from unioncat.common.scripts import script
from unioncat.loader.model.description import Description, Heading

_SEVERAL = re.compile(r"\s*;\s*|\s+(?:and|&|et|und|-|–|/)\s+(?![^\[(]*[\])])")
_CORRECTED = re.compile(r".*\b(?:i\. ?e\.|that is|أي),?\s+")
_SUPPLIED_LETTERS = re.compile(r"(?<=\w)\[(\w+)\]")
_PARTS = re.compile(r"[,،，:()\[\]?؟]|\.\.\.")
_PREPOSITION = re.compile(r"^(?:[aà]|in|at|en|fī|في|printed (?:at|in)) (?=\w\w)", re.IGNORECASE)


class _Listed(NamedTuple):
    heading: Heading
    state: str
    country: str


class _Gazetteer(NamedTuple):
    """Each table is by folded name."""

    places: dict[str, list[_Listed]]
    states: dict[str, str]
    unknown: frozenset[str]


def _form(name: str) -> str:
    return "".join(words(name))


@cache
def _gazetteer() -> _Gazetteer:
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    states = {
        _form(name): line.partition(";")[0]
        for code, line in tables["states"].items()
        for name in (code, *line.split("; "))
    }
    places: dict[str, list[_Listed]] = {}
    for country, lines in tables["places"].items():
        for line in lines:
            label, *others = line.split("; ")
            town, _, region = label.partition(", ")
            listed = _Listed(
                Heading("Place", label, other_scripts=tuple(others), authorised=True),
                states.get(_form(region), ""),
                country,
            )
            for form in {_form(name) for name in (town, *others)}:
                places.setdefault(form, []).append(listed)
    return _Gazetteer(places, states, frozenset(map(_form, tables["unknown"])))


def is_listed(name: str) -> bool:
    """Whether it is the name of a town, state or country in the gazetteer."""
    form = _form(name)
    return len(form) > 3 and (form in _gazetteer().places or form in _gazetteer().states)


def publication_places(description: Description) -> tuple[Heading, ...]:
    stated = description.values.get("publicationPlace")
    return _places(tuple(stated), description.first("countryOfPublication")) if stated else ()


@lru_cache(maxsize=8192)
def _places(stated: tuple[str, ...], country: str) -> tuple[Heading, ...]:
    """Names in a second script are paired off with those in the first, if as many."""
    by_script: dict[str, list[Heading]] = {}
    for statement in stated:
        found = (_place(part, country) for part in _SEVERAL.split(statement))
        by_script.setdefault(script(statement), []).extend(filter(None, found))
    groups = sorted(by_script.items(), key=lambda group: group[0] != "Latn")
    if len(groups) == 2 and len(groups[0][1]) == len(groups[1][1]):
        return tuple(dict.fromkeys(map(_paired, groups[0][1], groups[1][1])))
    return tuple(dict.fromkeys(place for _, places in groups for place in places))


def _paired(one: Heading, other: Heading) -> Heading:
    if one.authorised or other.authorised:
        return one if one.authorised else other
    return Heading("Place", one.name, qualifier=one.qualifier, other_scripts=(other.name,))


def _place(statement: str, country: str) -> Heading | None:
    gazetteer = _gazetteer()
    statement = _SUPPLIED_LETTERS.sub(r"\1", _CORRECTED.sub("", statement))
    town, *regions = [part.strip() for part in _PARTS.split(statement) if _form(part)] or [""]
    state = next((gazetteer.states[form] for form in map(_form, regions) if form in gazetteer.states), "")
    if _form(town) not in gazetteer.places:
        town = _PREPOSITION.sub("", town)
        # "New Haven CT", "Chicago. Ill."
        if not state and (found := re.fullmatch(r"(.{4,}?)\.? ([A-Z]\.? ?[A-Z]\.?|[A-Z][a-z]{1,4}\.)", town)):
            state = gazetteer.states.get(_form(found[2]), "")
            town = found[1] if state else town
    form = _form(town)
    fitting = [listed for listed in gazetteer.places.get(form, ()) if state in ("", listed.state)]
    if fitting:
        countries = [listed.country for region in regions for listed in gazetteer.places.get(_form(region), ())]
        return min(fitting, key=lambda listed: (listed.country not in countries, listed.country != country)).heading
    if form in gazetteer.unknown or (len(form) < 2 and script(town) != "Hani") or any(map(str.isdigit, form[:1])):
        return None
    return Heading("Place", town, qualifier=state)
