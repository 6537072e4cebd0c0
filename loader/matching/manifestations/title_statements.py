"""Read a record's title in each script, with its subtitle and its part, as matching compares them."""

import re
from collections.abc import Sequence

from msgspec import Struct

from unioncat.common.folding import fold, words
from unioncat.common.scripts import script
from unioncat.loader.matching import wordlists
from unioncat.loader.matching.manifestations import statements
from unioncat.loader.matching.spelling import with_figure_one
from unioncat.loader.model.description import Description

_SUBTITLE_MARK = re.compile(r"(?<=\w\w) ?[:;] ")
_MOST_TITLE_WORDS = 60


class Title(Struct, frozen=True, array_like=True, gc=False):
    """The title in one script."""

    script: str
    proper: str
    rest: str  # the subtitle
    part: str  # the name of the part


def _title_words(text: str) -> str:
    said = [word for word in words(with_figure_one(text)) if word not in wordlists.CONJUNCTIONS][:_MOST_TITLE_WORDS]
    if len(said) > 2 and said[0] in wordlists.DEMONSTRATIVES and said[1] in wordlists.ARTICLES:
        del said[0]
    return " ".join(said[1:] if len(said) > 1 and said[0] in wordlists.ARTICLES else said)


def _by_script(texts: Sequence[str]) -> dict[str, str]:
    joined: dict[str, str] = {}
    for text in texts:
        code = script(text)
        joined[code] = f"{joined[code]} {text}" if code in joined else text
    return joined


def titles_of(description: Description) -> tuple[tuple[Title, ...], str]:
    """The title in each script, and the volume that a Chinese, Japanese or Korean one ends with."""
    values = description.values
    propers: dict[str, str] = {}
    for text in values.get("title", ()):
        propers.setdefault(script(text), text)
    subtitles = values.get("subtitle", [])
    if subtitles and subtitles[-1].startswith("by ") and _is_byline(subtitles[-1], description):
        subtitles = subtitles[:-1]
    rests, parts = _by_script(subtitles), _by_script(values.get("partName", ()))
    mark = ""
    for code, text in propers.items():
        if code in ("Hani", "Hang"):
            for texts in (propers, rests, parts):
                texts[code], found_mark = statements.without_volume_mark(texts.get(code, ""))
                mark = mark or found_mark
            text = propers[code] or text
            propers[code] = text
        # Spreadsheets, Dublin Core and BibTeX have one field for both.
        if not rests.get(code) and (found := _SUBTITLE_MARK.search(text)):
            propers[code], rests[code] = text[: found.start()], text[found.end() :]
    if len(propers) == 1 and (rests or parts):
        # A subtitle or part in another script than the only title still belongs to it.
        (code,) = propers
        rests, parts = ({code: found.get(code) or " ".join(found.values())} for found in (rests, parts))
    titles = tuple(
        Title(code, _title_words(text) or text.strip(), _some_words(rests.get(code)), _some_words(parts.get(code)))
        for code, text in propers.items()
    )
    return titles, mark


def _is_byline(subtitle: str, description: Description) -> bool:
    """Whether it is only the statement of responsibility, in the wrong subfield: "by Edith Marsh"."""
    said = words(subtitle)
    return len(said) <= 5 and any(it.main and words(it.heading.name)[:1] == said[-1:] for it in description.credits)


def _some_words(text: str | None) -> str:
    return _title_words(text) if text else ""


def part_number(description: Description, component: bool) -> str:
    if component:
        return statements.numbering(description.first("volume"))
    if not (stated := description.values.get("partNumber") or description.values.get("volume")):
        return ""
    text = next(iter(_by_script(stated).values()))
    return statements.without_volume_mark(text)[1] or statements.numbering(text) or fold(text)
