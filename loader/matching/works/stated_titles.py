"""The titles that a description gives its work: uniform, proper and parallel, in each script."""

import re

from msgspec import Struct

from unioncat.common.folding import fold
from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES, script
from unioncat.common.skeletons import skeleton
from unioncat.loader.matching.headings.names import personal_name
from unioncat.loader.matching.works import title_forms as titles
from unioncat.loader.model.description import Description, Heading

_DOUBLED = re.compile(r"([a-z])(?=\1)")
# An anonymous title of fewer words than this is too easily hit on twice.
DISTINCTIVE = 4


class WorkTitle(Struct, frozen=True, array_like=True, order=True, gc=False):
    """One title of the work, folded."""

    form: str
    subtitle: str = ""
    preferred: bool = True  # false for a title proper beside a uniform title, and for a parallel title
    sound: str = ""  # its skeleton, if it is in Arabic script or may be romanised from it
    subtitle_sound: str = ""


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
    for title, subtitle in proper:
        # With no creator to vouch for it, a short title proper says nothing of which uniform title is meant.
        if not uniform or (creator and not stand_in) or len(titles.significant(title)) >= DISTINCTIVE:
            found.append(folded_title(titles.without_author(title, own_name), subtitle, not uniform, arabic))
    if person:
        found += [folded_title(title, "", False, arabic) for title in description.values.get("parallelTitle", ())]
    return uniform[0] if uniform else proper[0][0], tuple(dict.fromkeys(found))


def folded_title(text: str, subtitle: str, preferred: bool, arabic: bool) -> WorkTitle:
    head, run_on = titles.split_title(text)
    subtitle = f"{run_on} {subtitle}" if run_on else subtitle
    significant, distinction = titles.significant(head), titles.subtitle_form(subtitle)
    form = "".join(significant) or head
    if not (arabic or script(head) == "Arab"):
        return WorkTitle(form, distinction, preferred)
    sound = _sound(head)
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
