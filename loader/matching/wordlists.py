"""The word lists in wordlists.txt, folded as the text that they are looked for in."""

from pathlib import Path

from unioncat.common.folding import words


def _sections() -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {}
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            lines = sections[line.strip("[]")] = []
        elif line and not line.startswith("#"):
            lines.append(line)
    return sections


_SECTIONS = _sections()


def _entries(line: str) -> list[str]:
    return [" ".join(words(entry)) for entry in line.split(",")]


def _listed(section: str) -> frozenset[str]:
    return frozenset(entry for line in _SECTIONS[section] for entry in _entries(line))


def _equivalents(section: str) -> dict[str, str]:
    lines = (line.split(" = ") for line in _SECTIONS[section])
    return {entry: value for value, spellings in lines for entry in _entries(spellings)}


ARTICLES = _listed("articles")
CONJUNCTIONS = _listed("conjunctions")
SMALL_WORDS = _listed("small words")
GENERIC_TITLES = _listed("generic titles")
COMPANIONS = _listed("companions")
INCLUSIONS = _listed("inclusions")
NAME_NOISE = _listed("name noise") | CONJUNCTIONS
PUBLISHER_NOISE = _listed("publisher noise") | CONJUNCTIONS
PLACE_NOISE = _listed("place noise") | CONJUNCTIONS
EDITION_NOISE = _listed("edition noise") | CONJUNCTIONS
PART_NOISE = _listed("part noise")
PRINTERS = _listed("printers")
NATIONAL_PRINTERS = _listed("national printers")
BODIES = _listed("bodies")
PUBLISHERS = _equivalents("publishers")
UNKNOWN = _listed("unknown")
PLACES = _equivalents("places")
COMMON_IN_IMPRINTS = _listed("common in imprints")
DEMONSTRATIVES = _listed("demonstratives")
PLACE_NAMES = _listed("place names")
PLACE_QUALIFIERS = _listed("place qualifiers")
REVISIONS = _listed("revisions")
SHEETS = _listed("sheets")
SETS = _listed("sets")
LARGE_PRINT = _listed("large print")
PERFORMER_NOISE = _listed("performer noise") | NAME_NOISE
DISC_FORMATS = _equivalents("disc formats")
SCORE_FORMATS = _equivalents("score formats")
NUMBERS = _equivalents("numbers")
