"""What a description says about its work, cut down so that editions of one work mostly say the same."""

import re
import unicodedata
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from unioncat.loader.description import Description, Heading, Link
from unioncat.loader.matching import works_titles as titles
from unioncat.loader.matching.headings_names import Name, corporate_name, personal_name, split_dates, unpacked
from unioncat.loader.matching.partition import digest
from unioncat.ontology.folding import fold, script, skeleton
from unioncat.ontology.isbn import isbn13

_ARABIC_SCRIPT_LANGUAGES = frozenset({"ara", "per", "ota", "urd", "pus", "kur"})
_WORK_ROLES = frozenset({"author", "compiler", "composer", "artist", "photographer", "cartographer"})
_TRADE_ROLES = frozenset({"publisher", "distributor"})
_UNNUMBERED = frozenset({"SoundRecording", "VideoRecording", "Score"})
_ADAPTED_BY = titles.pattern("adapted_by")
_REPORT_SERIES = titles.pattern("report_series")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_DIGITS = re.compile(r"\d+")
# An anonymous title of fewer words than this is too easily hit on twice.
_DISTINCTIVE = 4


class Title(Struct, frozen=True, array_like=True, order=True, gc=False):
    """One title of the work, folded."""

    form: str
    subtitle: str = ""
    preferred: bool = True  # false for a title proper beside a uniform title, and for a parallel title
    sound: str = ""  # its skeleton, if it is in Arabic script or may be romanised from it
    subtitle_sound: str = ""


class WorkFacts(Struct, frozen=True, array_like=True, gc=False):
    key: str  # what the work is called if these facts name it
    label: str
    titles: tuple[Title, ...]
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

    def creator_names(self) -> list[Name]:
        return [(personal_name if self.person else corporate_name)(name) for name in self.names]


def work_facts(description: Description) -> WorkFacts:
    values = description.values
    genre = _genre(description)
    creator, stand_in = _creator(description, genre)
    own_name = personal_name(creator.name).words if creator and not stand_in and creator.kind == "Person" else ()
    uniform = _uniform_titles(description)
    arabic = not description.languages or not _ARABIC_SCRIPT_LANGUAGES.isdisjoint(description.languages)
    proper = _titles_proper(description, uniform)
    found = [_title(title, "", True, arabic or bool(description.original_languages)) for title in uniform]
    for title, subtitle in proper:
        # With no creator to vouch for it, a short title proper says nothing of which uniform title is meant.
        if not uniform or (creator and not stand_in) or len(titles.significant(title)) >= _DISTINCTIVE:
            found.append(_title(titles.without_author(title, own_name), subtitle, not uniform, arabic))
    if creator and creator.kind == "Person":
        found += [_title(title, "", False, arabic) for title in values.get("parallelTitle", ())]
    label = uniform[0] if uniform else proper[0][0]
    significant = titles.significant(label if uniform else titles.split_title(label)[0])
    generic = titles.is_generic(significant)
    context = ""
    if not own_name and (generic or not (creator or uniform or len(significant) >= _DISTINCTIVE)):
        context = _context(description, creator, genre)
    elif genre == "film" and not uniform and not any("director" in c.roles for c in description.credits):
        context = str(description.year or "")
    facts = WorkFacts(
        "",
        label,
        tuple(dict.fromkeys(found)),
        stand_in=stand_in,
        uniform=bool(uniform),
        generic=generic,
        genre=genre or _adaptation(description, own_name),
        numbers=_numbers(description) if genre != "serial" else (),
        context=context,
        versions=_versions(description),
    )
    return _credited(facts, None if stand_in and uniform and not generic else creator)


def mention(link: Link) -> WorkFacts | None:
    """A work known only by name; None if the link gives too little to tell it from others."""
    label = titles.without_carrier(link.title)
    if not fold(label) or (link.relation != "inSeries" and titles.is_collective(label)):
        return None
    generic = titles.is_generic(titles.significant(label))
    if generic and not (link.creator or link.ids):
        return None
    facts = WorkFacts(
        "",
        label,
        (_title(label, "", True, True),),
        generic=generic,
        genre="serial" if link.relation == "inSeries" else "",
        context=min(link.ids) if generic and not link.creator else "",
        mentioned=True,
    )
    return _credited(facts, link.creator)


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
        versions=tuple(sorted({pair for one in facts for pair in one.versions})),
    )


def _credited(facts: WorkFacts, creator: Heading | None) -> WorkFacts:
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
    dates = (creator.dates or split_dates(creator.name)[1]) if person else ""
    return replace(facts, key=key, names=names, dates=dates, person=person)


def _title(text: str, subtitle: str, preferred: bool, arabic: bool) -> Title:
    head, run_on = titles.split_title(text)
    subtitle = f"{run_on} {subtitle}" if run_on else subtitle
    significant, distinction = titles.significant(head), titles.subtitle_form(subtitle)
    form = "".join(significant) or head
    if not (arabic or script(head) == "Arab"):
        return Title(form, distinction, preferred)
    sound = _sound(head)
    return Title(form, distinction, preferred, sound, _sound(subtitle) if sound and distinction else "")


def _sound(text: str) -> str:
    if script(text) not in ("Arab", "Latn"):
        return ""
    return re.sub(r"([a-z])\1+", r"\1", skeleton(text).replace(" ", ""))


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
    leading = {"director"} if genre == "film" else _WORK_ROLES
    return next((c for c in credits if not leading.isdisjoint(c.roles)), credits[0]).heading, True


def _uniform_titles(description: Description) -> list[str]:
    """One per script. A resource with several in one script holds several works, and is none of them."""
    found = list(description.uniform_titles) or [
        link.title for link in description.links if link.relation == "translationOf" and link.title
    ]
    if not found or any(map(titles.is_collective, found)):
        return []
    if len(found) > 1 and len({titles.title_form(title) for title in found}) > len(set(map(script, found))):
        return []
    subtitle = description.first("subtitle")
    part = f"{description.first('partNumber')} {description.first('partName')}".strip()
    part = part or (subtitle if titles.is_part(subtitle) else "")
    found = [titles.without_carrier(title) for title in found]
    # A volume under the uniform title of its whole set is not the whole.
    if part and not any(mark in found[0] for mark in ".,(") and fold(part) not in fold(found[0]):
        return [f"{found[0]}. {part}"]
    return found


def _titles_proper(description: Description, uniform: list[str]) -> list[tuple[str, str]]:
    """In each script, the title with its part's number and name, and the subtitle."""
    values = description.values
    written = values.get("title") or [""]
    parts = values.get("partNumber", []) + values.get("partName", [])
    subtitles = values.get("subtitle", [])
    if len(written) == 1 and not parts and not subtitles:
        return [(written[0], "")]
    found: list[tuple[str, str]] = []
    for code, same_script in _by_script(written).items():
        title = " ; ".join(same_script)
        subtitle = " ".join(_in_script(subtitles, code, len(found)))
        if subtitle and (titles.is_part(subtitle) or (not uniform and _is_collection(description, subtitle))):
            title, subtitle = f"{title} ; {subtitle}", ""
        found.append((". ".join([title, *_in_script(parts, code, len(found), True)]), subtitle))
    return found


def _by_script(texts: list[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for text in texts:
        found.setdefault(script(text), []).append(text)
    return found


def _in_script(texts: list[str], code: str, position: int, needed: bool = False) -> list[str]:
    """Those that go with a title in this script. The first title, and any that would lose its part, takes what is."""
    found = [text for text in texts if script(text) == code]
    return found or (texts if needed or not position else [])


def _is_collection(description: Description, subtitle: str) -> bool:
    """Whether the subtitle is really the titles of further works."""
    named = [link.title for link in description.links if link.relation in ("containsWork", "translationOf")]
    if any(map(titles.is_collective, description.uniform_titles)):
        return bool(titles.subtitle_form(subtitle))
    return len(named) > 1 and (" ; " in subtitle or titles.title_form(subtitle) in map(titles.title_form, named))


def _adaptation(description: Description, own_name: tuple[str, ...]) -> str:
    """A genre of its own for a retelling that is entered under the original's author."""
    if not own_name:
        return ""
    for statement in map(fold, description.first("statementOfResponsibility").split(";")):
        # "Translated and adapted by" is the usual credit of an ordinary translation.
        found = None if "translat" in statement or "tradu" in statement else _ADAPTED_BY.search(statement)
        if found and own_name[-1] not in found["adapter"].split() and "from" not in found[0].split():
            return "adaptation " + " ".join(found["adapter"].split()[:2])
    return ""


def _numbers(description: Description) -> tuple[str, ...]:
    values = description.values
    # A publisher's number for a recording or score, or a translation's own number, names no work.
    if description.original_languages or not _UNNUMBERED.isdisjoint(description.types):
        return ()
    found = [number for number in values.get("reportNumber", ()) if not isbn13(number)]
    if "seriesNumber" in values and (
        found or _REPORT_SERIES.search(fold(" ".join(values.get("seriesTitle", ())))) or _is_official(description)
    ):
        found = found + values["seriesNumber"]
    numbers = {".".join(str(int(digits[:18])) for digits in _DIGITS.findall(number)) for number in found}
    return tuple(sorted(numbers - {""}))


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
