"""The titles that a description gives its work: uniform, proper and parallel, in each script."""

import re

from msgspec import Struct

from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES, script
from unioncat.common.skeletons import skeleton
from unioncat.loader.matching.headings.names import personal_name
from unioncat.loader.matching.works import title_forms as titles
from unioncat.loader.model.description import Description, Heading

_DOUBLED = re.compile(r"([a-z])(?=\1)")
_TAKEN_FROM = re.compile(r"(.+?) (?:min|من) (.+)")  # "al-Uṣūl min al-Kāfī" is a part of "al-Kāfī"
_YEAR = re.compile(r"\((\d{4})\)")
_QUALIFIER = re.compile(r"\([^()]*\)")
# An anonymous title of fewer words than this is too easily hit on twice.
DISTINCTIVE = 4


class WorkTitle(Struct, frozen=True, array_like=True, order=True, gc=False):
    """One title of the work, folded."""

    form: str
    subtitle: str = ""
    preferred: bool = True  # false for a title proper beside a uniform title, and for a parallel title
    sound: str = ""  # its skeleton, if it is in Arabic script or may be romanised from it
    subtitle_sound: str = ""

    @property
    def whole(self) -> str:
        """The form with the subtitle run on, for cataloguers differ on where that begins."""
        return self.form + titles.run_together(self.subtitle.split())


def stated_titles(
    description: Description, uniform: list[str], creator: Heading | None, stand_in: bool
) -> tuple[str, tuple[WorkTitle, ...]]:
    """The title that labels the work, as written, and all its titles, folded."""
    person = creator if creator and creator.kind == "Person" else None
    own_name = personal_name(person.name).words if person and not stand_in else ()
    arabic = not description.languages or not ARABIC_SCRIPT_LANGUAGES.isdisjoint(description.languages)
    proper = _titles_proper(description, uniform)
    found = [folded_title(title, "", True, arabic or bool(description.original_languages)) for title in uniform]
    # Where a title is given in Arabic script, the skeleton of its romanisation adds nothing.
    arabic = arabic and (len(proper) == 1 or all(script(title) != "Arab" for title, _ in proper))
    serial = description.level == "s"
    for title, subtitle in proper:
        title, bracketed = titles.without_brackets(title, bool(own_name))
        subtitle = subtitle or bracketed
        # With no creator to vouch for it, a short title proper says nothing of which uniform title is meant.
        if not uniform or (creator and not stand_in) or len(titles.significant(title)) >= DISTINCTIVE:
            found.append(folded_title(titles.without_author(title, own_name), subtitle, not uniform, arabic, serial))
    if person:
        found += [folded_title(title, "", False, arabic) for title in description.values.get("parallelTitle", ())]
    return uniform[0] if uniform else proper[0][0], tuple(dict.fromkeys(found))


def folded_title(text: str, subtitle: str, preferred: bool, arabic: bool, serial: bool = False) -> WorkTitle:
    head, run_on = titles.split_title(text)
    subtitle = f"{run_on} {subtitle}" if run_on else subtitle
    form, distinction = titles.title_form(head, serial), titles.subtitle_form(subtitle)
    if not (arabic or script(head) == "Arab"):
        return WorkTitle(form, distinction, preferred)
    sound = _sound(head if serial else titles.without_opener(head))
    return WorkTitle(form, distinction, preferred, sound, _sound(subtitle) if sound and distinction else "")


def _sound(text: str) -> str:
    if script(text) not in ("Arab", "Latn"):
        return ""
    return _DOUBLED.sub("", skeleton(text).replace(" ", ""))


def uniform_titles(description: Description) -> list[str]:
    """One per script. A resource with several in one script holds several works, and is none of them."""
    found = list(description.uniform_titles) or [
        link.title for link in description.links if link.relation == "translationOf" and link.title
    ]
    if not found or any(map(titles.is_collective, found)):
        return []
    # Two works in one volume are entered under the uniform title of the first.
    if _names_further_works(description):
        return []
    if len(found) > 1 and len({titles.title_form(title) for title in found}) > len(set(map(script, found))):
        return []
    if any(titles.is_index_to(uniform, title) for uniform in found for title in description.values.get("title", ())):
        return []
    found = [titles.without_carrier(title) for title in found]
    anonymous = not any(credit.main for credit in description.credits)
    if anonymous and not description.original_languages and titles.is_filing_word(found[0], description.first("title")):
        return []
    # A volume under the uniform title of its whole set is not the whole.
    parts = _unnamed_parts(description, found[0])
    return [". ".join([found[0], *parts])] if parts else found


def _unnamed_parts(description: Description, uniform: str) -> list[str]:
    """What the title says of the resource's place in a set, and the uniform title does not."""
    values, subtitle = description.values, description.first("subtitle")
    parts = _in_script(values.get("partNumber", []) + values.get("partName", []), script(uniform), 0)
    year = _YEAR.search(uniform)
    # "Census of housing (1970)" covers every report of that census.
    if year and year[1] in description.first("title"):
        parts = [description.first("title"), *filter(None, [subtitle]), *parts]
    elif ". " in _QUALIFIER.sub("", uniform) and (description.original_languages or len(parts) < 3):
        return []  # it names the part itself, perhaps in other words
    elif not parts and titles.is_part(subtitle):
        parts = [subtitle]
    elif (taken := _TAKEN_FROM.fullmatch(description.first("title"))) and not parts:
        parts = [taken[1]] * (titles.title_form(taken[2]) == titles.title_form(uniform))
    named = set(titles.significant(uniform))
    return [part for part in parts if not named.issuperset(titles.significant(part))]


def _titles_proper(description: Description, uniform: list[str]) -> list[tuple[str, str]]:
    """In each script, the title with its part's number and name, and the subtitle."""
    values = description.values
    written = values.get("title") or [""]
    parts = values.get("partNumber", []) + values.get("partName", [])
    # "Title / Band 1" puts the part where the author belongs.
    if not parts and len(stated := description.first("statementOfResponsibility")) < 15 and titles.is_part(stated):
        parts = [stated]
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


def _names_further_works(description: Description) -> bool:
    if " ; " in titles.split_title(description.first("title"))[0]:
        return True
    subtitle = description.first("subtitle")
    contained = (titles.title_form(link.title) for link in description.links if link.relation == "containsWork")
    return bool(subtitle) and titles.title_form(subtitle) in contained


def _is_collection(description: Description, subtitle: str) -> bool:
    """Whether the subtitle is really the titles of further works."""
    named = [link.title for link in description.links if link.relation in ("containsWork", "translationOf")]
    if any(map(titles.is_collective, description.uniform_titles)):
        return bool(titles.subtitle_form(subtitle))
    if _names_further_works(description):
        return True
    return len(named) > 1 and (" ; " in subtitle or titles.title_form(subtitle) in map(titles.title_form, named))
