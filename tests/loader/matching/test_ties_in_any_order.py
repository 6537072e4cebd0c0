"""Names that merged records join, publishers, places and linked issues come out as a rebuild gives them."""

import random

import pytest

from tests.catalogues import deletion, marc
from unioncat.loader.pipeline.rebuild import rebuild

AUTHORS = ["Marjānī, Sālim,$d1890-1966", "Marjānī, S.", "Marjānī, Saʻīd", "المرجاني، سالم بن عمر", "المرجاني، سالم"]
TITLES = ["Tārīkh al-manāʼir al-qadīmah", "تاريخ المنائر القديمة", "Tārīkh al-manāʼir al-qadīmah fī al-Khalīj"]
PLACES = ["Reston", "Reston, Va.", "Reston, Ill.", "Ṭanṭā", "طنطا", "Miṣr"]
PUBLISHERS = ["Dār al-Nawras", "دار النورس", "The Survey", "Heron Books"]
EXTRAS = ["020 __$a9780141439518", "020 __$a9780141439518", "710 2_$aCorve Survey", "490 0_$aReports"]


def any_record(rng, name):
    imprint = f"260 __$a{rng.choice(PLACES)} :$b{rng.choice(PUBLISHERS)},$c1950"
    lines = f"100 1_$a{rng.choice(AUTHORS)}", f"245 10$a{rng.choice(TITLES)}", imprint, "300 __$a210 p."
    return marc(name, *lines, *rng.sample(EXTRAS, 2))


@pytest.mark.parametrize("seed", range(2))
def test_loads_deletions_and_decisions_give_what_a_rebuild_gives(shelf, seed):
    rng = random.Random(seed)
    for step in range(8):
        names = map(str, rng.sample(range(4), rng.randint(1, 3)))
        records = [deletion(name) if step > 2 and rng.random() < 0.3 else any_record(rng, name) for name in names]
        shelf.load("xyz"[step % 3], *records, force=True)
        if step > 2:  # some of these are refused
            pair = (f"{rng.choice('xyz')}:{rng.randrange(4)}" for _ in "ab")
            shelf.run("review", rng.choice(["merge", "keep-apart"]), rng.choice(["--works", "--agents"]), *pair)
    stepwise = shelf.triples()
    rebuild(shelf.folder)
    assert shelf.triples() == stepwise
