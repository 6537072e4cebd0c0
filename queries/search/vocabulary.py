"""The catalogue's own words: where each occurs, and which others a typed word may stand for."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from unioncat.common.scripts import script
from unioncat.store.index import lexicon, schema
from unioncat.store.index.conditions import all_of, any_of, without
from unioncat.store.index.lexicon import WordKind
from unioncat.store.index.reader import IndexReader

# Endings that one word may take in turn, and how long the rest of it must be.
_ENDINGS = (
    (3, ("", "s")), (3, ("y", "ies", "ied")), (3, ("al", "aux")), (3, ("f", "ves")), (2, ("fe", "ves")),
    (4, ("sis", "ses")), (4, ("um", "a")), (4, ("", "s", "ed", "ing")), (3, ("e", "es", "ed", "ing")),
    (2, ("eau", "eaux")), (1, ("eu", "eux")), (2, ("ung", "ungen")),
    *((2, (end, f"{end}es")) for end in ("ss", "x", "ch", "sh", "o", "us", "ion", "dad")),
    *((3, (end, f"{end}s", f"{end}{end}ed", f"{end}{end}ing")) for end in "bdglmnprt"),
    (3, ("", "ات")), (3, ("ه", "ات", "تها")), (3, ("", "ون", "ين")), (4, ("", "ها", "هم")),
)  # fmt: skip
_IRREGULAR = (
    ("man", "men"), ("woman", "women"), ("child", "children", "childrens"), ("foot", "feet"), ("tooth", "teeth"),
    ("mouse", "mice"), ("index", "indices"), ("matrix", "matrices"), ("thesis", "theses"), ("crisis", "crises"),
    ("criterion", "criteria"), ("phenomenon", "phenomena"),
)  # fmt: skip
# They only look like forms of other words.
_UNINFLECTED = frozenset({"news", "this", "its", "has", "was", "does", "les", "des", "dans", "thes", "being", "during"})
# The conjunctions and prepositions that Arabic joins to a word, as they are romanised.
PROCLITICS = {"و": (), "ب": ("bi",), "ل": ("li",), "ف": ("fa",), "ك": ("ka",), "وب": ("bi",), "ول": ("li",)}
_LETTERS_AND_DIGITS = re.compile(r"([a-z]+)(\d+)|(\d+)([a-z]{2,})|(ابو|عبد)(\w{3,})")
_SNOWBALL = {"Cyrl": "russian", "Grek": "greek"}
_MOST_SPELLINGS = 30
_FEW_TITLES = 3
_MOST_TERMS = 1000
# The letters that are left after folding.
_ALPHABETS = {
    "Latn": "abcdefghijklmnopqrstuvwxyz",
    "Arab": "ابتثجحخدذرزسشصضطظعغفقكلمنهويپچژگ",
    "Cyrl": "абвгдежзиклмнопрстуфхцчшщъыьэюяіє",
    "Grek": "αβγδεζηθικλμνξοπρστυφχψω",
    "Hebr": "אבגדהוזחטיכלמנסעפצקרשת",
}
# Two slips are looked for only after so many right letters, in a word that is longer still.
_RIGHT_START, _SHORTEST_FOR_TWO = 4, 7


@cache
def _stemmer(language: str) -> TextAnalyzer:
    return TextAnalyzerBuilder(Tokenizer.raw()).filter(Filter.stemmer(language)).build()


class Vocabulary:
    """It serves one search. Words are folded."""

    def __init__(self, index: IndexReader) -> None:
        self.index = index
        self._tags: dict[tuple[str, str], dict[str, int]] = {}

    def tags(self, word: str, sign: str = schema.ANYWHERE) -> dict[str, int]:
        """The tags of the properties that have the word, each with its number of documents."""
        if (word, sign) not in self._tags:
            self._tags[word, sign] = {term[len(word) :]: n for term, n in self.index.terms("text", word + sign)}
        return self._tags[word, sign]

    def frequency(self, word: str) -> int:
        return sum(self.tags(word).values())

    def inflections(self, word: str) -> list[str]:
        """Its other forms that the catalogue has."""
        if language := _SNOWBALL.get(script(word)):
            return self._of_one_stem(word, _stemmer(language))
        forms = [*_with_other_endings(word)]
        if lexicon.is_arabic(word):
            stems = [stem for _, stem in self.without_proclitic(word)]
            forms += [*stems, *(form for stem in (word, *stems) for form in self._with_proclitics(stem))]
        return [form for form in dict.fromkeys(forms) if form != word and self.tags(form)]

    def _with_proclitics(self, word: str) -> Iterator[str]:
        """A short word with a letter before it is often another word, as كتاب is to تاب: then that is the commoner."""
        for proclitic in PROCLITICS if len(word) > 2 else ():
            if len(word) > 3 or self.frequency(proclitic + word) <= max(self.frequency(word), 1):
                yield proclitic + word

    def without_proclitic(self, word: str) -> Iterator[tuple[str, str]]:
        """What may be a proclitic, and the rest. The bare word must be no rarer."""
        for proclitic in PROCLITICS:
            stem = word.removeprefix(proclitic)
            if 2 < len(stem) < len(word) and self.frequency(stem) >= self.frequency(word):
                yield proclitic, stem

    def _of_one_stem(self, word: str, stemmer: TextAnalyzer) -> list[str]:
        (stem,) = stemmer.analyze(word)
        found = self._beginning(stem) if len(stem) > 2 else {}
        return [form for form in found if form != word and stemmer.analyze(form) == [stem]]

    def _beginning(self, start: str) -> dict[str, None]:
        """The commonest words that begin so."""
        terms = (term.partition(schema.ANYWHERE) for term, _ in self.index.terms("text", start, _MOST_TERMS))
        return dict.fromkeys(word for word, sign, _ in terms if sign)

    def spellings(self, kind: WordKind, sounds: Iterable[str], pattern: re.Pattern[str]) -> list[str]:
        """The words that have one of the skeletons and fit the pattern, the commonest first."""
        found = []
        for start in (lexicon.by_sound(kind, sound) for sound in dict.fromkeys(sounds)):
            at = len(start)
            found += [term[at:] for term, _ in self.index.terms("lexicon", start) if pattern.fullmatch(term[at:])]
        return found[:_MOST_SPELLINGS]

    def as_kind(self, kind: WordKind, word: str) -> int:
        """In how many documents the word is of this kind."""
        return self.index.frequency("lexicon", lexicon.by_sound(kind, lexicon.sound(word), word))

    def is_ordinary(self, word: str) -> bool:
        """Whether the catalogue shows a Latin word to be English, French or the like, and no romanisation or name."""

        def work_out() -> bool:
            where, names = self.index.where, {*map(schema.tag, (*schema.PERSONAL_NAMES, "statementOfResponsibility"))}
            has = any_of(where.term("text", word + tag) for tag in self.tags(word) if tag not in names)
            uses = self.index.count(without(has, where.term("lexicon", schema.ARABIC_OR_ROMANISED)))
            uses += self.tags(word).get(schema.tag("subjectHeading"), 0)
            return uses > 5 * (self.as_kind(WordKind.ROMANISED, word) + self.as_kind(WordKind.LATIN_NAME, word))

        return self.index.kept(("ordinary", word), work_out)

    def share_beside(self, word: str, other: str) -> float | None:
        """Of the titles with the `other` word, the share whose book has this one too. None if they are few."""
        where, title = self.index.where, schema.tag("title")
        if (titles := self.tags(other).get(title, 0)) < _FEW_TITLES:
            return None
        both = all_of((where.term("text", other + title), where.term("text", word + title)))
        return self.index.kept(("beside", word, other), lambda: self.index.count(both)) / titles

    def neighbours(self, word: str) -> list[tuple[int, str]]:
        """What it may be a slip for, each after its number of edits: the nearest first, then the commonest."""
        from rapidfuzz.distance import OSA

        found = {each: 1 for each in set(_edited(word)) if each and self.index.terms("text", each + schema.ANYWHERE, 1)}
        # A slip in the Arabic article kept it from being dropped.
        for each in (word[1:], word[2:], word[3:], word[1:2] + word[3:]) if lexicon.is_arabic(word) else ():
            if len(each) > 1 and OSA.distance(word, f"ال{each}") == 1 and self.tags(each):
                found[each] = 1
        if len(word) >= _SHORTEST_FOR_TWO and not self.tags(word):
            found = {each: 2 for each in self._beginning(word[:_RIGHT_START]) if OSA.distance(word, each) == 2} | found
        found.pop(word, None)
        return [
            (found[each], each) for each in sorted(found, key=lambda each: (found[each], -self.frequency(each), each))
        ]


def _with_other_endings(word: str) -> Iterator[str]:
    if word in _UNINFLECTED:
        return
    for forms in _IRREGULAR:
        yield from forms if word in forms else ()
    arabic = lexicon.is_arabic(word)
    for shortest, endings in _ENDINGS:
        for ending in endings if endings[-1].isascii() != arabic else ():
            if word.endswith(ending) and len(stem := word.removesuffix(ending)) >= shortest and stem.isalpha():
                yield from (stem + other for other in endings if stem + other not in _UNINFLECTED)


def _edited(word: str) -> Iterator[str]:
    """With one letter dropped, swapped with the next, added or changed."""
    letters = _ALPHABETS.get(script(word), "")
    for at in range(len(word) + 1):
        start, rest = word[:at], word[at:]
        yield from (start + rest[1:], start + rest[1:2] + rest[:1] + rest[2:])
        yield from (start + letter + end for letter in letters for end in (rest, rest[1:]))


def divided(word: str) -> tuple[str, ...]:
    """A word that is also written as two, such as covid19."""
    found = _LETTERS_AND_DIGITS.fullmatch(word)
    return tuple(filter(None, found.groups())) if found else ()
