"""How well search finds what is meant and leaves out what is not, on real records.

    python -m benchmarks.search_quality --noise --known-items [--catalogue DIR] [--seed N] [--ambiguous]
    python -m benchmarks.search_quality --across-scripts

Without --catalogue, the corpus's five libraries are loaded first. --misses prints each search that failed.
"""

import argparse
import random
import re
import tempfile
from collections import defaultdict
from pathlib import Path

from pymarc import MARCReader

from benchmarks.synthetic import corpus
from unioncat import Catalogue
from unioncat.common.folding import fold
from unioncat.common.scripts import script
from unioncat.ontology import vocabulary
from unioncat.queries.search import Words, answer, request, search
from unioncat.store.folder import Folder

ARABIC_LIBRARIES = ("aub", "nyu", "princeton")
_OTHERS = {"gpo": "marc21/gpo/*", "bnf": "unimarc/bnf/*utf8*"}
ORDINARY = (
    "vaccine robot water music garden climate energy school money health"
    " river animal market computer bridge forest medicine travel milk hand"
)
_RECORDS = "SELECT ?id ?m { ?r uc:localId ?id; uc:describes ?m }"
_BOOKS = """SELECT ?m ?title ?name ?work {
  ?m uc:title ?title; uc:embodimentOf/uc:realizationOf ?work OPTIONAL { ?m uc:mainCreatorName ?name } }"""
_LETTERS = {"Latn": "abcdefghijklmnopqrstuvwxyz", "Arab": "ابتثجحخدذرزسشصضطظعغفقكلمنهوي"}


def load_five(folder):
    catalogue = Catalogue(folder)
    for code, pattern in ({code: f"arabic/{code}.mrc" for code in ARABIC_LIBRARIES} | _OTHERS).items():
        catalogue.load(code, *sorted(corpus().glob(pattern)))
    return folder


def noise(folder, words):
    """By word, its hits across scripts in the Arabic libraries. Every one is counted as unrelated."""
    with Folder(folder).snapshot() as snapshot:
        found = {word: search(snapshot, Words(word), limit=100_000).hits for word in words}
    arabic = set(ARABIC_LIBRARIES)
    return {word: sum(h.cross_script and bool(arabic & set(h.libraries)) for h in hits) for word, hits in found.items()}


def in_one_script(export, copy, kept):
    """Writes the records with only their text in the script `kept`. Gives, by 001, each title in the other."""
    titles = {}
    with export.open("rb") as file, copy.open("wb") as out:
        for record in MARCReader(file, force_utf8=True):
            arabic = [field for field in record.get_fields("880") if script(field.get("a", "")) == "Arab"]
            title = next((field["a"] for field in arabic if field.get("6", "").startswith("245")), None)
            if title and script(romanised := record["245"].get("a", "")) == "Latn":
                titles[record["001"].data.strip()] = title if kept == "Latn" else romanised
            record.remove_fields("880")
            if kept == "Arab":
                # No romanised copy of the title may be left, in a note or as a variant.
                linked = [field for field in record.fields if not field.control_field and field.get("6")]
                record.remove_fields("130", "240", "246", "500", "505", "730", "740", "776", *{f.tag for f in linked})
                for field in arabic:
                    if re.match(r"\d{3}", link := field.delete_subfield("6") or ""):
                        field.tag = link[:3]
                        record.add_ordered_field(field)
            out.write(record.as_marc())
    return titles


def across_scripts(export, folder, kept="Latn"):
    """The titles in the other script whose record is not among the first ten hits, and how many were asked."""
    titles = in_one_script(export, folder / f"{kept}.mrc", kept)
    catalogue = Catalogue(folder / kept)
    catalogue.load("nyu", folder / f"{kept}.mrc")
    described = {row["id"]: row["m"] for row in catalogue.query(_RECORDS)}
    with Folder(catalogue.path).snapshot() as snapshot:
        missed = [
            title
            for local_id, title in titles.items()
            if described[local_id] not in (hit.iri for hit in search(snapshot, Words(title), limit=10).hits)
        ]
    return missed, len(titles)


def _with_slip(typed, rng):
    """One letter dropped, added, changed or swapped with the next, in a word of four or more."""
    word = rng.choice([word for word in typed.split() if len(word) > 3 and word.isalpha()])
    slipped = word
    while fold(slipped) == fold(word):
        at, letter = rng.randrange(len(word) - 1), rng.choice(_LETTERS[script(word)])
        edits = (word[at + 1 : at + 2], letter + word[at : at + 2], letter + word[at + 1], word[at + 1] + word[at])
        slipped = word[:at] + rng.choice(edits) + word[at + 2 :]
    return " ".join(slipped if each == word else each for each in typed.split())


def _typed(title):
    return [word.replace(" ", "-") for word in map(fold, title.split()) if word]


def known_items(folder, seed, ambiguous=False, books=75):
    """Four searches for each of some books drawn at random: the kind, what is typed, and the book's work.

    A reader types a title's first five words, or its first three and the author's surname, without diacritics.
    Unless `ambiguous`, a book is passed over if another work's title has the same first five words: nothing that is
    typed could then say which is meant.
    """
    rng, forms, works = random.Random(seed), defaultdict(list), defaultdict(set)
    for row in Catalogue(folder).query(_BOOKS):
        works[tuple(_typed(row["title"])[:5])].add(row["work"])
        if row.get("name") and script(row["title"]) == script(row["name"]) in _LETTERS:
            forms[row["m"]].append((row["title"], row["name"], row["work"]))
    drawn = []
    for iri in rng.sample(sorted(forms), len(forms)):
        title, name, work = rng.choice(sorted(forms[iri]))
        words = _typed(title)
        if not ambiguous and len(works[tuple(words[:5])]) > 1:
            continue
        if any(len(word) > 3 and word.isalpha() and script(word) in _LETTERS for word in words[:3]):
            surname = fold(re.split("[,،]", name)[0])
            for kind, typed in (("title", " ".join(words[:5])), ("title and surname", " ".join([*words[:3], surname]))):
                drawn += [(kind, typed, work), (f"{kind}, with a slip", _with_slip(typed, rng), work)]
        if len(drawn) == 4 * books:
            break
    return drawn


def places(folder, searches):
    """Where each search has its book, from 1, as the page lists results; None if it is not in the first ten."""
    ontology, found = vocabulary.load(), []
    with Folder(folder).snapshot() as snapshot:
        for _, typed, work in searches:
            came = answer.outcome(snapshot, request.read(ontology, typed), limit=10, offset=0, fold=True, in_script="")
            works = [hit.work for hit in came.found.hits]
            found.append(works.index(work) + 1 if work in works else None)
    return found


def _report(what, missed, asked, show):
    print(f"  {what}: {asked - len(missed):,} of {asked:,} ({1 - len(missed) / asked:.1%})", flush=True)
    for each in missed if show else ():
        print("     ", each)


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--words", default=ORDINARY, help="for --noise")
    for flag in ("--noise", "--known-items", "--across-scripts", "--ambiguous", "--misses"):
        parser.add_argument(flag, action="store_true")
    given = parser.parse_args(argv)
    if not (given.noise or given.known_items or given.across_scripts):
        parser.error("give --noise, --known-items or --across-scripts")
    with tempfile.TemporaryDirectory() as scratch:
        if given.noise or given.known_items:
            folder = given.catalogue or load_five(Path(scratch, "five"))
        if given.noise:
            counts = noise(folder, given.words.split())
            noisy = [f"{word}: {count}" for word, count in counts.items() if count > 2]
            _report("English words with at most two hits across scripts", noisy, len(counts), True)
        if given.known_items:
            searches = known_items(folder, given.seed, given.ambiguous)
            placed = list(zip(searches, places(folder, searches), strict=True))
            for what, slip, worst in (
                ("clean searches, first", False, 1),
                ("with a slip, in the first three", True, 3),
            ):
                asked = [(typed, place) for (kind, typed, _), place in placed if ("slip" in kind) == slip]
                _report(what, [each for each in asked if not each[1] or each[1] > worst], len(asked), given.misses)
        for kept, what in (("Latn", "Arabic"), ("Arab", "romanised")) if given.across_scripts else ():
            missed, asked = across_scripts(corpus() / "arabic" / "nyu.mrc", Path(scratch), kept)
            _report(f"{what} titles with their record in the first ten", missed, asked, given.misses)


if __name__ == "__main__":
    main()
