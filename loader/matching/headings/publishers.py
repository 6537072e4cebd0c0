"""The agents that an imprint names. The transcription stays in `publisherName`; the credit names the body itself."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from msgspec.structs import replace

from unioncat.loader.matching.headings.names import WORDS, corporate_name, pattern
from unioncat.loader.matching.headings.places import publication_places
from unioncat.loader.model.description import Credit, Description, Heading

_PUBLISHER = ("publisher",)
_SEVERAL = re.compile(r"\s*;\s+|\s+:\s+|[:,]\s+(?=\[?for sale by)", re.IGNORECASE)
_OPENING = pattern("imprint_opening", re.IGNORECASE)
_ENDING = pattern("imprint_ending", re.IGNORECASE)
_FEDERAL_AGENCY = pattern("federal_agency")
_UNITS = re.compile(r"(?<=\w{3}|.\.\w|..\))(?<!Dept)\. ")
_QUALIFIER = re.compile(r" ?\([^()]*\)")
_KINDS = frozenset(word for kind in WORDS["kinds_of_body"] for word in corporate_name(kind).words)
_SMALL = frozenset({"the", "of", "for", "united", "states"})
_PRINTERS = [
    (re.compile(one["pattern"]), one["country"], Heading("CorporateBody", one["name"], variants=tuple(one["also"])))
    for one in WORDS["government_printers"]
]


def with_resolved_publishers(description: Description) -> Description:
    transcribed = [credit.heading for credit in description.credits if _is_transcribed(credit)]
    # The mapping gives no credit to "The Office", but it may stand for a body of this record.
    stated = description.values.get("publisherName", ())
    if not (transcribed or stated):
        return description
    others = [credit for credit in description.credits if not _is_transcribed(credit)]
    bodies = tuple(credit.heading for credit in others if credit.heading.kind == "CorporateBody")
    place = next(iter(publication_places(description)), None)
    country = description.first("countryOfPublication")
    found = [agent for heading in transcribed for agent in _agents(heading, bodies, place, country)]
    if bodies and len(stated) > len(transcribed):
        found += filter(None, (_referred_to(_bare(name), bodies) for name in stated))
    return replace(description, credits=(*others, *(Credit(agent, _PUBLISHER) for agent in dict.fromkeys(found))))


def is_government_printer(heading: Heading) -> bool:
    return any(heading.name in (agent.name, *agent.variants) for _, _, agent in _PRINTERS)


def _is_transcribed(credit: Credit) -> bool:
    heading = credit.heading
    return credit.roles == _PUBLISHER and heading.kind == "CorporateBody" and not (credit.main or heading.ids)


@lru_cache(maxsize=8192)
def _agents(heading: Heading, bodies: tuple[Heading, ...], place: Heading | None, country: str) -> list[Heading]:
    if heading.other_scripts:
        named = [replace(heading, name=_bare(heading.name), other_scripts=tuple(map(_bare, heading.other_scripts)))]
    else:
        named = [replace(heading, name=_bare(part)) for part in _SEVERAL.split(heading.name) if len(part) > 1]
    return list(filter(None, (_agent(one, bodies, place, country) for one in named or [heading])))


@lru_cache(maxsize=8192)
def _bare(statement: str) -> str:
    """Less "Printed for", "distributor" and their like."""
    text = statement.replace("[", "").replace("]", "")
    return _ENDING.sub("", _OPENING.sub("", text)).strip(" ,") or statement


def _agent(heading: Heading, bodies: Sequence[Heading], place: Heading | None, country: str) -> Heading | None:
    words = corporate_name(heading.name).words
    said = " ".join(words)
    for printer, home, agent in _PRINTERS:
        # Other governments have printing offices too.
        if (found := printer.search(said)) and (found["sure"] or country in ("", home)):
            return agent
    if set(words) == {"etc"}:
        return None
    if not _KINDS.issuperset(words):
        body = _named_in(heading.name, bodies)
        if body is None and (agency := _FEDERAL_AGENCY.fullmatch(heading.name)):
            return replace(heading, name=f"United States. {agency['name']}")
        if body is None or heading.other_scripts:
            return heading
        # In another record, "Ministry of Health" may be another country's.
        bare = corporate_name(body.name).words == words or "," not in heading.name
        return body if bare else replace(body, variants=(heading.name,))
    if body := _referred_to(heading.name, bodies):
        return body
    # "The Survey" and "University Press" are names only within their town.
    return replace(heading, qualifier=place.name) if place else None


def _significant(name: str) -> list[str]:
    return [word for word in corporate_name(_QUALIFIER.sub("", name)).words if word not in _SMALL]


def _levels(body: Heading) -> Iterator[tuple[Heading, list[str]]]:
    """The body and each body above it, with the words of its last unit."""
    ends = [found.start() for found in _UNITS.finditer(body.name)]
    yield body, _significant(_UNITS.split(body.name)[-1])
    for end in reversed(ends):
        yield Heading("CorporateBody", body.name[:end]), _significant(_UNITS.split(body.name[:end])[-1])


def _referred_to(name: str, bodies: Sequence[Heading]) -> Heading | None:
    """The first of the record's bodies that "The Survey" can be short for."""
    words = set(corporate_name(name).words)
    if words and words <= _KINDS:
        return next((level for body in bodies for level, unit in _levels(body) if words.issubset(unit)), None)
    return None


def _named_in(name: str, bodies: Sequence[Heading]) -> Heading | None:
    """The record's own heading for a body that the imprint gives in other words, perhaps after its department."""
    if not bodies:
        return None
    whole, last = sorted(_significant(name)), _significant(name.rpartition(", ")[2])
    for body in bodies:
        unit = next(_levels(body))[1]
        descending = len(unit) > 1 and unit == last and "department" in corporate_name(name).words
        if descending or whole in (sorted(unit), sorted(_significant(body.name))):
            return body
    return None
