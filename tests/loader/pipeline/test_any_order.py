"""However a catalogue came to hold its records, it equals one that was given them at once, and a rebuild."""

import random

import pytest

from tests.catalogues import Shelf, authority, book, deletion, holdings, marc
from unioncat.loader.pipeline.check import check
from unioncat.loader.pipeline.derive import steps
from unioncat.loader.pipeline.rebuild import rebuild

AUTHORS = ["Twain, Mark", "Twain, Mark,$d1835-1910", "Clemens, Samuel,$d1835-1910", "Twain, Mark,$d1950-", "Quill, T."]
TITLES = ["Life on the Mississippi", "Roughing it in the far West", "Poems", "La vie sur le Mississippi"]
EXTRAS = [
    "020 __$a9780141439518",
    "020 __$a9780199535569",
    "035 __$a(OCoLC)111",
    "035 __$a(OCoLC)222",
    "240 10$aLife on the Mississippi",
    "250 __$a2nd ed.",
    "338 __$aonline resource$bcr",
    "650 _0$aRivers$xHistory",
    "650 _0$aStreams",
    "700 12$aTwain, Mark.$tRoughing it in the far West",
    "776 08$tOther form$w(OCoLC)111",
    "780 00$tEarlier$w(OCoLC)222",
    "830 _0$aRiver books",
    "852 __$bAnnex$hPS 1",
]
AUTHORITIES = [
    ("100 1_$aTwain, Mark,$d1835-1910", "400 1_$aClemens, Samuel,$d1835-1910"),
    ("100 1_$aClemens, Samuel,$d1835-1910", "500 1_$aTwain, Mark,$d1835-1910"),
    ("150 __$aRivers", "450 __$aStreams", "550 __$wg$aWater"),
    ("150 __$aWater", "550 __$wh$aRivers"),
]


def any_record(rng):
    kind = rng.choices(["b", "a", "h"], [8, 1, 1])[0]
    name = f"{kind}{rng.randrange(9 if kind == 'b' else 2)}"
    if kind == "a":
        return name, authority(name, *rng.choice(AUTHORITIES))
    if kind == "h":
        return name, holdings(name, f"b{rng.randrange(9)}", f"852 __$hH {rng.randrange(3)}")
    extras = rng.sample(EXTRAS, rng.randrange(4))
    return name, book(
        name, rng.choice(TITLES), *extras, author=rng.choice(AUTHORS), year=rng.choice([1990, 1990, 2001])
    )


@pytest.mark.parametrize("seed", range(6))
def test_any_sequence_of_loads_and_deletes_equals_one_load(tmp_path, monkeypatch, seed):
    if seed % 2:  # so that these few records crowd their blocks
        monkeypatch.setattr(steps, "BLOCK_LIMIT", 3)
        monkeypatch.setattr(steps, "WINDOW", 1)
    rng, shelf = random.Random(seed), Shelf(tmp_path / "stepwise")
    held = {code: {} for code in "xyz"}
    for code in [*held, *rng.choices(list(held), k=11)]:
        batch = dict(any_record(rng) for _ in range(rng.randint(1, 8)))
        if rng.random() < 0.2:
            kinds = {name[0] for name in batch}
            held[code] = {name: record for name, record in held[code].items() if name[0] not in kinds} | batch
            shelf.load(code, *batch.values(), full=True, force=True)
        else:
            gone = [name for name in held[code] if name[0] == "b" and name not in batch and rng.random() < 0.2]
            held[code] = {name: record for name, record in held[code].items() if name not in gone} | batch
            shelf.load(code, *batch.values(), *map(deletion, gone))
    stepwise = shelf.triples()
    assert check(shelf.folder) == []

    direct = Shelf(tmp_path / "direct")
    for code in reversed(held):
        direct.load(code, *reversed(held[code].values()))
    assert stepwise == direct.triples()
    rebuild(shelf.folder)
    assert stepwise == shelf.triples()


@pytest.mark.parametrize("seed", range(3))
def test_a_crowded_block_keeps_the_pairs_that_a_rebuild_finds(shelf, monkeypatch, seed):
    """Any two of these records match, so the pairs are exactly the neighbours."""
    monkeypatch.setattr(steps, "BLOCK_LIMIT", 3)
    monkeypatch.setattr(steps, "WINDOW", 2)
    rng = random.Random(seed)

    def copy(number):
        imprint = "260 __$aLondon :$bHeron Press,$c1990"
        extent = f"300 __$a{rng.randrange(300, 310)} p."
        return marc(f"b{number}", "100 1_$aMarsh, Edith", "245 10$aTides of the far north", imprint, extent)

    def pairs():
        with shelf.folder.reading() as db:
            return db.execute("SELECT a, b FROM pair ORDER BY 1, 2").fetchall()

    shelf.load("a", *map(copy, range(14)))
    for _ in range(8):
        numbers = rng.sample(range(20), rng.randint(1, 3))
        shelf.load("a", *(deletion(f"b{n}") if rng.random() < 0.4 else copy(n) for n in numbers))
        stepwise = pairs()
        rebuild(shelf.folder)
        assert stepwise == pairs() != []
