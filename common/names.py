"""Personal names and the life dates written after them."""

import re
from functools import lru_cache
from typing import NamedTuple

from unioncat.common.dates import LAST_HIJRI_YEAR, from_hijri
from unioncat.common.folding import fold
from unioncat.common.scripts import script

# In lower case only: "Smith, D. 1900-1950" has an initial. Any longer abbreviation counts, for "gest." and its like.
_DATE_WORD = (
    r"(?:approximately|active|flourished|born|died|circa|ca|fl|or|after|before|century|cent|actif|née?|morte?"
    r"|vers|ou|siècle|um|Jh|[bdcfmn]|[a-zà-ž]{2,6}(?=\.)|[AB]\.? ?[CDH](?:\.?E)?|H"
    r"|(?:ال)?(?:متوف[يى]|قرن|عام)|توف[يى]|ولد|[اإ]شتهر|في|سنة|نحو|حوال[يى]|حو|[أا]و|هـ?|[تمق]|[约約年生卒])(?![^\W\d])"
)
_FIRST_NUMBER = r"\d{3}|\d\d(?:\.\.|[xXuU?]{2})|\d\d?(?:th|st|nd|rd|e)\b|(?<=قرن )\d|\d\d?(?= ?(?:B\.? ?C|-\d))"
_DATES = re.compile(
    rf"(?P<mark>[,،，(（]\s*|\s+)(?P<dates>(?P<words>(?:{_DATE_WORD}|[-–‐.*†<\[ ]){{0,12}}+)(?={_FIRST_NUMBER})"
    rf"(?:\d+(?:th|st|nd|rd|e\b|[xXuU]{{2}})?|{_DATE_WORD}|\((?:ca)?\.?\)|[-–‐?؟.…/*†>\] ]){{1,40}}+)[)）]?[.,،]?\s*"
)
_DIGIT = re.compile(r"\d")
_DASH = re.compile("[-–‐]")
_COMMA = re.compile("[,،，]")
_YEAR = re.compile(r"(?<!\d)\d{1,4}(?![\d]|\.\.|[xXuU?]{2})")
_ALTERNATIVE = re.compile(r"\s*(?:\bor\b|\bou\b|/|أو|او)\s*\d+")
_DIED = re.compile(r"^\W*(?:d|died|m|mort|gest|ت|توفي|المتوفي)\b")
_ACTIVE = re.compile(r"\b(?:fl|flourished|active|actif|cent|century|siecle|jh|قرن|القرن|اشتهر|ازدهر)\b")
_ROUGH = re.compile(r"\?|؟|\b(?:ca|circa|approximately|or|ou)\b|حو|نحو|أو|او")
_HIJRI = re.compile(r"(?<![^\W\d])(?:هـ?|a\.? ?h)(?![^\W\d])")
_CALENDAR = re.compile(rf"{_HIJRI.pattern}|(?<![^\W\d])م(?![^\W\d])")
_BEFORE_CHRIST = re.compile(r"\bB\.? ?C|\bav\.? ?J|\bv\. ?Chr|\ba\. ?C|ق\.? ?م|до н")
_AFTER_CHRIST = re.compile(r"\bA\.? ?D\b|\bapr?\.? ?J|\bn\. ?Chr|\bd\. ?C")


class NameAndDates(NamedTuple):
    name: str
    dates: str


def split_dates(written: str, *, drop_rest: bool = False) -> NameAndDates:
    """A name and the dates that it ends with: "Goethe, gest. 1832" gives "Goethe" and "gest. 1832".

    With `drop_rest`, the dates may be followed by something else, such as a role, which is left out.
    """
    for found in _DATES.finditer(written) if _DIGIT.search(written) else ():
        name, dates = written[: found.start()].rstrip(",،， "), found["dates"].strip()
        # A lone number after a space may be part of the name, as in "Studio 2000".
        marked = found["mark"].strip() or found["words"].strip() or _DASH.search(dates) or _COMMA.search(name)
        if name and marked and (drop_rest or found.end() == len(written)):
            return NameAndDates(name, dates)
    return NameAndDates(written, "")


class Lifespan(NamedTuple):
    """The years in a person's dates; 0 is an unknown one. Rough years may be out by one."""

    born: int = 0
    died: int = 0
    active: int = 0
    rough: bool = False

    def agrees(self, other: "Lifespan") -> bool:
        """Whether they have a year in common and none at odds."""
        gaps = [abs(a - b) for a, b in zip(self[:3], other[:3], strict=True) if a and b]
        return bool(gaps) and max(gaps) <= (self.rough or other.rough)

    @property
    def year(self) -> int:
        return self.born or self.died or self.active


@lru_cache(maxsize=8192)
def lifespan(dates: str) -> Lifespan | None:
    """None if the text names no year, as "19..-...." does not."""
    text = dates.casefold().replace("–", "-").replace("‐", "-")
    before, dash, after = _ALTERNATIVE.sub("", text).partition("-")
    first, second = (int(found[0]) if (found := _YEAR.search(part)) else 0 for part in (before, after))
    if not (first or second):
        return None
    rough = bool(_ROUGH.search(text))
    if _HIJRI.search(text) and max(first, second) <= LAST_HIJRI_YEAR:
        first, second = (year and from_hijri(year) for year in (first, second))
        rough = True
    if _ACTIVE.search(folded := fold(text)):
        return Lifespan(active=first or second, rough=rough)
    if not dash and _DIED.match(folded):
        return Lifespan(died=first, rough=rough)
    # Right-to-left text is sometimes stored as it is shown, with the death first.
    if second and first > second > 1000:
        first, second = second, first
    return Lifespan(first, second, rough=rough)


def family_name(name: str) -> str:
    """The "Austen" of "Austen, Jane". Empty for a name in direct order, such as "Homer"."""
    family, given, *_ = (*_COMMA.split(split_dates(name, drop_rest=True).name), "")
    return family.strip() if given.partition("(")[0].strip() else ""


def gregorian_years(name: str, dates: str) -> tuple[int | None, int | None]:
    """The years of birth and death, negative before the Common Era; None where unknown or of uncertain calendar."""
    life = lifespan(dates)
    if life is None:
        return None, None
    born, died = life.born, life.died
    if _BEFORE_CHRIST.search(dates):
        born, died = (-born if born else 0), (died if _AFTER_CHRIST.search(dates) else -died)
        if born and died and born > died:
            born, died = died, born
    elif script(name) == "Arab" and max(born, died) <= LAST_HIJRI_YEAR and not _CALENDAR.search(dates.casefold()):
        return None, None
    return born or None, died or None
