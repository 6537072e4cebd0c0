"""Whether a word in one script is a plausible spelling of a typed word in the other.

A skeleton finds the candidates. Here the typed word becomes a pattern that they must fit, in which every consonant
counts, t and h too, and a long vowel of either script needs a vowel of its kind in the other. All words are folded.
"""

import re
import unicodedata
from functools import lru_cache

from unioncat.store.index.lexicon import JOINED_ARTICLE


def _table(pairs: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in pairs.split())


_ROMANISED = _table(
    "ب=b|p پ=p|b ت=t ٹ=t ث=th|t|s ج=dj|j|g|c چ=t?ch|c ح=h خ=kh|k|h|ch د=d ڈ=d ذ=dh|d|z ر=r ڑ=r ز=z|s ژ=zh|j س=s|c"
    " ش=sh|s?ch|s ص=s ض=dh?|z ط=t ظ=z|dh غ=gh? ف=f|ph|v ڤ=v ق=q|k|c ڨ=g ك=k|c|g|q گ=g ݣ=g ڭ=n|g ل=l م=m ن=n ه=h"
)
_ARABIC = _table(
    "th=[ثذت]|[تط][هح] sh=ش|[سص][هح] ch=[شچخك] kh=خ|ك[هح] dh=[ذظض]|[دض][هح] gh=غ zh=ژ|[زظ][هح] ph=ف dj=د?ج"
    " b=[بپ] c=[كسجچ] d=[دضڈ] f=[فڤ] g=[جغگكڨݣ] h=[هح] j=[جژچ] k=[كق] l=ل m=م n=[نڭ] p=[بپ] q=ق r=[رڑ] s=[سصث]"
    " t=[تطٹ] v=[وفڤ] w=و x=كس y=ي z=[زظذض]"
)
_LETTERS_FOR = {"a": "اع", "e": "ياع", "i": "يع", "o": "وع", "u": "وع"}
_SOUNDS = re.compile(r"[aeiou]+|(?P<consonant>[tsckdgzp]h|dj|[a-z])(?P=consonant)?")
_LONG = re.compile("([aiu])[\u0304\u0302]", re.IGNORECASE)
# Long vowels that Arabic does not write.
_UNWRITTEN = re.compile(r"(?:(?<=ll)|(?<=^il)|(?<=^h)|(?<=^dh)|(?<=^l)|(?<=rahm)|(?<=ish)|(?<=^t)|(?<=^taah))aa")
_CASE_ENDINGS = ("a", "i", "u", "an", "in", "un")
_STANDARD = re.compile(r"(?:[aiu]|[tskdg]h|[bdfhjklmnqrstwyz])+")
_TWO_CONSONANTS_FIRST = re.compile(r"(?![tsckdgzp]h[aeiou]|dj)[^aeiou]{2}")


def with_long_vowels(typed: str) -> str:
    """Folding drops a macron, so its vowel is doubled first."""
    return typed if typed.isascii() else _LONG.sub(r"\1\1", unicodedata.normalize("NFD", typed))


def consonants(word: str) -> int:
    return sum(bool(sound["consonant"]) for sound in _SOUNDS.finditer(word))


def is_standard(word: str) -> bool:
    """Whether it has only the letters that a library's romanisation uses."""
    return bool(_STANDARD.fullmatch(word))


def may_be_arabic(word: str) -> bool:
    """For a Latin word with nothing to vouch for it. A short one fits too many Arabic words by chance."""
    if consonants(word) > 3:
        return True
    if consonants(word) < 2 or _TWO_CONSONANTS_FIRST.match(word):
        return False
    return is_standard(word) or (consonants(word) + (word[0] in "aeiou") > 2 and not re.search("c(?!h)|[pvx]", word))


@lru_cache(4096)
def in_latin(word: str) -> re.Pattern[str]:
    """Fits the romanisations of an Arabic word."""
    parts = ["(?:[aeiu]l)?", "i?" if word in ("بن", "بنت") else ""]
    # The alif of a plural verb and of مائة is silent, as is the waw of عمرو.
    word = re.sub("(?<=..و)ا$|(?<=^عمر)و$|(?<=م)ا(?=يه$)", "", word)
    for at, letter in enumerate(word):
        last = at == len(word) - 1
        if letter == "ا":
            sound = "(?:[aeiou]|(?<=[aeiou]))" if not at else "(?:an?|e|(?<=a))" if last else "(?:[ae]|(?<=a))"
        elif letter == "ع":
            sound = "" if last else "(?:(?<=[aeiou])|(?=[aeiou]))"
        elif letter == "و":
            sound = "(?:ww?|vv?|[uo]|(?<=[uo]))"
        elif letter == "ي":
            # A seat of hamza has no letter of its own.
            seat = "|(?<=[iy])|(?=u)|(?<=a)(?=a)|(?<=s)(?=a)" if at else ""
            sound = f"(?:yy?|[ie]{seat}{'|an?' if last else ''})"
        elif letter == "ه" and last and at > 1:
            sound = "(?:hh?|(?<=[ae])(?:t(?:[aiu]n?)?)?)"
        else:
            sound = f"(?:{_ROMANISED.get(letter, letter)}){{1,2}}"
        parts += [sound, _between(letter, word[at + 1 : at + 2])]
    return re.compile("".join(parts))


def _between(letter: str, following: str) -> str:
    """The vowels that Arabic leaves unwritten. Two in a row mean an ʻayn or a hamza, and a last i is mostly a yāʼ."""
    if letter in "اويع" or (following and following in "اويع"):
        return "[aeiou]{0,3}"
    return "(?:ou|[aeiou])?" if following or letter == "ه" else "[aeou]?"


@lru_cache(4096)
def in_arabic(word: str, strict: bool) -> re.Pattern[str]:
    """Fits the Arabic spellings of a Latin word. If `strict`, its e, o and last vowel must be written."""
    if word in ("ibn", "bin", "ben"):
        return re.compile("ا?بن")
    if word in ("miah", "miat"):
        return re.compile("ما?يه")
    forms = dict.fromkeys((word, JOINED_ARTICLE.sub("", word)))
    return re.compile("|".join(_arabic_pattern(_UNWRITTEN.sub("a", form), strict) for form in forms))


def _arabic_pattern(word: str, strict: bool) -> str:
    parts = []
    for sound in _SOUNDS.finditer(word):
        first, last, consonant = not sound.start(), sound.end() == len(word), sound["consonant"]
        if not consonant:
            parts.append(_vowels(sound[0], first=first, last=last, strict=strict))
            continue
        letters = _ARABIC[consonant]
        before, after = word[: sound.start()][-1:], word[sound.end() :]
        if consonant == "t" and before in ("a", "e") and (last or (not strict and after in _CASE_ENDINGS)):
            letters += "|ه"  # a tāʼ marbūṭah
        elif consonant == "n" and before == "a" and last and not strict:
            letters += "|[اي]?"  # the case ending -an
        elif before + consonant in ("iy", "uw"):
            letters += f"|(?<={letters})"  # one letter is both the vowel and the consonant
        elif consonant == "y" and not strict:
            letters += "ي?"  # the seat of a hamza, as in hayʼah
        parts.append(f"(?:{letters}){{1,2}}" if sound[0] != consonant else f"(?:{letters})")
    # Folding drops the sign for a last ʻayn, as of sabʻ.
    return "".join(parts) + ("" if strict else "ع?")


def _vowels(run: str, *, first: bool, last: bool, strict: bool) -> str:
    letters = "".join(_LETTERS_FOR[vowel] for vowel in run)
    if last:
        letters += "هي" if run[-1] in "ae" else "ا" if run[-1] == "u" else ""
    if len(set(run)) > 1 or len(run) > 2:
        letters += "اي"  # as seats of a hamza between two vowels
    if first:
        return f"[اع][{letters}]{{0,{len(run)}}}"
    if strict and (run in "eo" or (last and len(run) == 1)):
        return f"[{letters.replace('ع', '').replace('ا', '') if run in 'eo' and not last else letters}]{{1,2}}"
    written = len(run) > 1 and (strict or run != "ou")
    return f"[{letters}]{{{int(written)},{len(run) + 1}}}"
