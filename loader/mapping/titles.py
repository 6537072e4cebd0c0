"""The title proper, told apart from what MARC 21 245 packs in with it."""

import re

from unioncat.common.text import text
from unioncat.loader.mapping.cleaning import clean, without_html
from unioncat.loader.mapping.fields import every
from unioncat.loader.model.source import Field

TITLE_PARTS = ("title", "subtitle")

_MEDIUM = re.compile(
    r"\s*\[(?:electronic resource|microform|(?:sound |video ?)recording|computer file|ressource électronique)\]", re.I
)


def unimarc_title(field: Field) -> list[tuple[str, str]]:
    """200 $a and $e. A second $a is another work's title; converted records may have a subtitle inside the first."""
    title, *others = every(field, "a") or [""]
    subtitle = " : ".join(filter(None, map(clean, map(without_html, every(field, "e")))))
    responsibility = tuple(("c", value) for value in every(field, "f"))
    found = title_statement(Field("245", subfields=(("a", title), ("b", subtitle), *responsibility)))
    return found + [("variantTitle", other) for other in map(clean, others) if other]


def title_statement(field: Field) -> list[tuple[str, str]]:
    """The title, subtitle and parallel titles in $a and $b, which only their punctuation tells apart."""
    title = rest = before = mark = ""
    for code, written in field.subfields:
        value = without_html(written)
        if code == "a" and not title:
            title = text(value)
        elif code in "ab" and value:
            mark = mark or ("=" if text(before).endswith("=") or text(value).startswith("=") else ":")
            rest = f"{rest} {text(value)}"
        before = value
    title = title or text(" ".join(every(field, "k") or every(field, "p")))
    if "[" in title:
        title = _MEDIUM.sub("", title)
    found = []
    if " / " in title and not rest and not every(field, "c"):
        title, _, responsibility = title.partition(" / ")
        found.append(("statementOfResponsibility", responsibility))
    for sign in "=:":
        if not rest and f" {sign} " in title:
            mark, (title, _, rest) = sign, title.partition(f" {sign} ")
    found.append(("title", title))
    if rest:
        other, *parallel = rest.strip().removeprefix("=").split(" = ")
        found.append(("parallelTitle" if mark == "=" else "subtitle", other))
        found += [("parallelTitle", value) for value in parallel]
    return [(name, cleaned) for name, value in found if (cleaned := clean(value))]
