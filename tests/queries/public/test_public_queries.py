"""Queries written for other libraries' endpoints get the right answer, or a warning that says why not."""

import tomllib
from pathlib import Path
from string import Template

import pytest

from tests.catalogues import Shelf, authority, book
from tests.marc_records import marc
from unioncat.loader.pipeline.load import load
from unioncat.ontology import vocabulary
from unioncat.queries.engines.engine import Engine, Question

CASES = tomllib.loads(Path(__file__).with_name("queries.toml").read_text(encoding="utf-8"))
SAMPLES = Path(__file__).parents[3] / "app" / "samples"
MARSH = "Marsh, Edith,$d1920-1999"
RECORDS = (
    authority("n1", "024 7_$ahttp://viaf.org/viaf/100001$2uri", f"100 1_$a{MARSH}", "400 1_$aMoor, Edith"),
    book(
        "tides",
        "Tides :$ba study",
        *("015 __$aGB9012345$2bnb", "020 __$a0306406152", "035 __$a(OCoLC)555001", "246 3_$aBook of tides"),
        *("336 __$atext$btxt", "337 __$aunmediated$bn", "338 __$avolume$bnc", "651 _0$aBath (England)"),
        "856 41$uhttps://example.org/tides.pdf",
        author=MARSH,
    ),
    marc("journal", "022 __$a0317-8471", "245 00$aShore studies", leader="00000nas a2200000 a 4500"),
    marc(
        "article",
        *("008 260101s1995    enk           000 0 eng d", "245 00$aNeap tides", "773 0_$tShore studies$x0317-8471"),
        leader="00000nab a2200000 a 4500",
    ),
)
ENTITIES = {
    "book": ("tides", ""),
    "text": ("tides", "/uc:embodimentOf"),
    "work": ("tides", "/uc:embodimentOf/uc:realizationOf"),
    "marsh": ("tides", "/uc:embodimentOf/uc:realizationOf/uc:creator"),
    "london": ("tides", "/uc:publishedIn"),
    "journal": ("journal", "/uc:embodimentOf"),
}


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("public"))
    load(shelf.folder, "riverside", [SAMPLES / "riverside.xml"])
    shelf.load("coast", *RECORDS)
    paths = {name: shelf.path_of(local_id, "uc:describes" + steps) for name, (local_id, steps) in ENTITIES.items()}
    with shelf.folder.snapshot() as snapshot:
        iris = {name: f"{snapshot.base}/id/{path}" for name, path in paths.items()}
        engine = Engine(snapshot.graph_path, vocabulary.load())

        def answer(text, rewrite=True):
            return engine.answer(Question(Template(text).substitute(iris), rewrite, advise=True), lambda _: [])

        yield answer


@pytest.mark.parametrize("name", CASES)
def test_public_query(ask, name):
    case = CASES[name]
    answer = ask(case["query"])
    if "warning" in case:
        assert not answer.plain()
        assert case["warning"] in " ".join(answer.warnings)
        return
    found, wanted = answer.plain(), ask(case["same_as"], rewrite=False).plain()
    assert wanted
    if case["query"].startswith("DESCRIBE"):
        assert set(found) == set(wanted)
    else:
        columns = list(wanted[0])
        assert {tuple(str(row[c]) for c in columns) for row in found} == {tuple(map(str, r.values())) for r in wanted}
