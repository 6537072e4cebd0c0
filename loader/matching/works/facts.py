"""The facts that identify a description's work, normalised so that its editions mostly agree."""

import re
import unicodedata
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from unioncat.common.folding import fold
from unioncat.common.identifiers import isbn13
from unioncat.common.names import split_dates
from unioncat.common.scripts import script
from unioncat.loader.matching.headings.names import Name, corporate_name, pattern, personal_name, unpacked
from unioncat.loader.matching.headings.places import is_listed
from unioncat.loader.matching.partition import digest
from unioncat.loader.matching.wordlists import SHEETS
from unioncat.loader.matching.works import title_forms as titles
from unioncat.loader.matching.works.stated_titles import (
    DISTINCTIVE,
    WorkTitle,
    stated_titles,
    uniform_titles,
)
from unioncat.loader.model.description import Description, Heading, Link
from unioncat.ontology.properties import WORK_ROLES

# Those that say more than `creator`, which a main entry has by default.
_STATED_WORK_ROLES = frozenset(WORK_ROLES) - {"creator"}
_TRADE_ROLES = frozenset({"publisher", "distributor"})
_UNNUMBERED = frozenset({"SoundRecording", "VideoRecording", "Score"})
_ADAPTED_BY = pattern("adapted_by")
_ADAPTATION = pattern("adaptation")
_SURVEY = pattern("survey_series")
_REPORT_SERIES = pattern("report_series")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_DIGITS = re.compile(r"\d+")


class WorkFacts(Struct, frozen=True, array_like=True, gc=False):
    """The titles, creator and other facts by which a manifestation is put in a work."""

    key: str  # what the work is called if these facts name it
    label: str
    titles: tuple[WorkTitle, ...]
    names: tuple[str, ...] = ()  # the creator's, one per script
    dates: str = ""
    person: bool = False
    stand_in: bool = False  # there is no creator, and `names` are those of the first editor or issuing body
    uniform: bool = False
    generic: bool = False
    genre: str = ""  # "serial", "film", "adaptation ..."; works of two genres are never one
    numbers: tuple[str, ...] = ()  # of a report
    context: str = ""  # publisher and year, where creator and title say too little
    versions: tuple[str, ...] = ()  # its OCLC number paired with that of each other version that it names
    mentioned: bool = False  # known only from a link
    agent: str = ""
    marks: tuple[str, ...] = ()  # of staff decisions

    def creator_names(self) -> list[Name]:
        return [(personal_name if self.person else corporate_name)(name) for name in self.names]


def work_facts(description: Description) -> WorkFacts:
    genre = _genre(description)
    creator, stand_in = _creator(description, genre)
    own_name = personal_name(creator.name).words if creator and not stand_in and creator.kind == "Person" else ()
    uniform = uniform_titles(description)
    label, found = stated_titles(description, uniform, creator, stand_in)
    significant = titles.significant(label if uniform else titles.split_title(label)[0])
    generic = titles.is_generic(significant)
    context = ""
    established = bool(own_name or (uniform and creator and not stand_in))
    if "Map" in description.types and (sheet := _sheet(description)):
        context = sheet
    elif not established and (generic or not (creator or uniform or len(significant) >= DISTINCTIVE)):
        context = _context(description, creator, genre)
    elif not uniform and _is_of_its_year(description, genre):
        context = str(description.year or "")
    elif not (own_name or uniform or genre) and len(significant) <= DISTINCTIVE:
        context = _place_context(description, significant, found[0].subtitle)
    facts = WorkFacts(
        "",
        label,
        found,
        stand_in=stand_in,
        uniform=bool(uniform),
        generic=generic,
        genre=genre or _adaptation(description, own_name),
        numbers=_numbers(description) if genre != "serial" else (),
        context=context,
        versions=_versions(description),
    )
    return credited(facts, None if stand_in and uniform and not generic else creator)


def combine(facts: Sequence[WorkFacts]) -> WorkFacts:
    """The facts of one manifestation, from those of its records, best first."""
    if len(facts) == 1:
        return facts[0]
    best = min(facts, key=lambda one: (one.stand_in or not one.names, not one.uniform, one.person and not one.dates))
    pooled = dict.fromkeys(best.titles)
    for other in facts:
        for title in other.titles:
            if title not in pooled:
                pooled[title if other.uniform == best.uniform else replace(title, preferred=False)] = None
    names: dict[str, str] = {}
    for name in (name for one in (best, *facts) if one.person == best.person and best.names for name in one.names):
        names.setdefault(script(name), name)
    return replace(
        best,
        titles=tuple(pooled),
        names=tuple(names.values()),
        genre=next((one.genre for one in (best, *facts) if one.genre), ""),
        numbers=tuple(sorted({number for one in facts for number in one.numbers})),
        marks=tuple(sorted({mark for one in facts for mark in one.marks})),
        versions=tuple(sorted({pair for one in facts for pair in one.versions})),
    )


def credited(facts: WorkFacts, creator: Heading | None) -> WorkFacts:
    """The facts with their creator and key."""
    heading = f"{creator.name}{creator.qualifier}{creator.dates}" if creator else ""
    text = _NOT_ALPHANUMERIC.sub("", unicodedata.normalize("NFKD", heading + facts.label).casefold())
    key = digest(f"{text}|{facts.context}" if facts.context else text)
    if creator is None:
        return replace(facts, key=key, stand_in=False)
    creator, person = unpacked(creator), creator.kind == "Person"
    names = (creator.name, *creator.other_scripts)
    if not person:
        names = tuple(f"{name} {creator.qualifier} {creator.dates}".strip() for name in names)
    dates = (creator.dates or split_dates(creator.name, drop_rest=True).dates) if person else ""
    return replace(facts, key=key, names=names, dates=dates, person=person)


def _is_of_its_year(description: Description, genre: str) -> bool:
    """A film that names no director may be a remake, and a body's collected laws are others each year."""
    if genre == "film":
        return not any("director" in credit.roles for credit in description.credits)
    return not genre and any(map(titles.is_collective, description.uniform_titles)) and _is_official(description)


def _genre(description: Description) -> str:
    if description.level == "s" or "Serial" in description.types:
        return "serial"
    return "film" if "VideoRecording" in description.types else ""


def _creator(description: Description, genre: str) -> tuple[Heading | None, bool]:
    """The main entry; failing that, the first name that tells this work from others of its title, as a stand-in."""
    for credit in description.credits:
        if credit.main:
            return credit.heading, False
    for link in description.links:
        if link.relation == "translationOf" and link.creator:
            return link.creator, False
    subjects = {subject.name for subject in description.subjects if subject.kind == "Person"}
    credits = [
        c for c in description.credits if not _TRADE_ROLES.issuperset(c.roles) and c.heading.name not in subjects
    ]
    if not credits:
        return None, False
    leading = {"director"} if genre == "film" else _STATED_WORK_ROLES
    return next((c for c in credits if not leading.isdisjoint(c.roles)), credits[0]).heading, True


def _adaptation(description: Description, own_name: tuple[str, ...]) -> str:
    """A genre of its own for a retelling that is entered under the original's author."""
    if not own_name:
        return ""
    for statement in map(fold, description.first("statementOfResponsibility").split(";")):
        # "Translated and adapted by" is the usual credit of an ordinary translation.
        found = None if "translat" in statement or "tradu" in statement else _ADAPTED_BY.search(statement)
        if found and own_name[-1] not in found["adapter"].split() and "from" not in found[0].split():
            return "adaptation " + " ".join(found["adapter"].split()[:2])
    stated = f"{description.first('subtitle')} {description.first('edition')}"
    linked = any(link.relation == "adaptationOf" and _same_author(link, own_name) for link in description.links)
    return "adaptation" if linked or (len(stated) > 1 and _ADAPTATION.search(fold(stated))) else ""


def _same_author(link: Link, own_name: tuple[str, ...]) -> bool:
    return bool(link.creator and personal_name(link.creator.name).words == own_name)


def _sheet(description: Description) -> str:
    """The sheets of a map series may share its title, and have their own only as a variant."""
    for title in description.values.get("variantTitle", ()):
        said = fold(title).split()
        if at := next((at for at, word in enumerate(said) if at and word in SHEETS), 0):
            return "".join(said[:at])
    return ""


def _place_context(description: Description, title: list[str], subtitle: str) -> str:
    """For a report titled with just a place, its subtitle, or else the series and year that say what it reports."""
    places = [part for subject in description.subjects for part in subject.name.split(" -- ")[1:]]
    places += (name.partition(" -- ")[0] for name in description.values.get("geographicSubject", ()))
    series = description.first("seriesTitle")
    if is_listed(description.first("title")) or any(titles.significant(p.partition(" (")[0]) == title for p in places):
        report = titles.title_form(series) or fold(description.first("documentNumber"))
        return subtitle or f"{report} {description.year or ''}".strip()
    # A place that nothing marks as one. The series must be of one survey or year: a novel may be in many series.
    return titles.title_form(series) if len(title) < 3 and not subtitle and _SURVEY.search(fold(series)) else ""


def _numbers(description: Description) -> tuple[str, ...]:
    values = description.values
    # A publisher's number for a recording or score, or a translation's own number, names no work.
    if description.original_languages or not _UNNUMBERED.isdisjoint(description.types):
        return ()
    found = [number for number in values.get("reportNumber", ()) if not isbn13(number)]
    if "seriesNumber" in values and (found or _in_report_series(description) or _is_official(description)):
        found = found + values["seriesNumber"]
    numbers = {".".join(str(int(digits[:18])) for digits in _DIGITS.findall(number)) for number in found}
    return tuple(sorted(numbers - {""}))


def _in_report_series(description: Description) -> bool:
    """Report series say so, or go by a code such as NISTIR."""
    series = description.values.get("seriesTitle", ())
    return any(_REPORT_SERIES.search(fold(title)) or (title.isupper() and " " not in title) for title in series)


def _versions(description: Description) -> tuple[str, ...]:
    """Two records share a pair only if each names the other, so the volumes that all name one set stay apart."""
    own = description.first("oclcNumber")
    named = (id_ for link in description.links if link.relation == "alternate" for id_ in link.ids)
    return tuple("=".join(sorted([own, id_[5:]])) for id_ in named if own and id_.startswith("oclc:"))


def _is_official(description: Description) -> bool:
    return any(credit.main and credit.heading.kind == "CorporateBody" for credit in description.credits)


def _context(description: Description, creator: Heading | None, genre: str) -> str:
    """What the print and online versions of one publication share, and others of its title do not."""
    year = "" if genre == "serial" and creator else str(description.year or "")
    if creator:
        return year
    issuer = description.first("publisherName") or description.first("hostTitle")
    marks = [issuer, year, description.first("statementOfResponsibility"), description.first("hostPart")]
    if not (issuer and year):
        marks += [description.first(name) for name in ("publicationPlace", "extent", "isbn", "issn", "doi", "url")]
    return fold(" ".join(marks)) or "-"
