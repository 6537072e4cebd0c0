import csv
import io
import json
import shutil

import pytest

from tests.catalogues import Shelf, book, marc
from tests.three_libraries import HOSTILE, ISBN
from unioncat.queries.canned import library, running
from unioncat.queries.errors import BadParameter

TIDES = ["Tides of the north"] * 2


@pytest.fixture
def run(snapshot):
    def run(name, *columns, **given):
        page = running.run_here(snapshot, library.load().get(name), given)
        assert not page.warnings
        return [row[columns[0]] if len(columns) == 1 else tuple(map(row.get, columns)) for row in page.rows()]

    return run


@pytest.fixture
def own(shelf, tmp_path):
    """A copy of the catalogue, to put the operator's files in."""
    copy = Shelf(tmp_path)
    shutil.copytree(shelf.path, copy.path)
    copy.folder.queries.mkdir(exist_ok=True)
    return copy


def test_shipped_queries_are_described_in_both_languages():
    queries = library.load()
    assert queries.problems() == []
    assert len(list(queries)) >= 20
    for canned in queries:
        listed = canned.listing()
        for text in [listed["title"], listed["description"], *(p["description"] for p in listed["parameters"])]:
            assert set(text) == {"en", "ar"}, canned.name


def test_an_undated_edition_does_not_hide_a_works_first_year(tmp_path):
    shelf = Shelf(tmp_path)
    shelf.load("north", book("n1", "Salt and stone"), marc("n2", "100 1_$aMarsh, Edith", "245 10$aSalt and stone"))
    (author,) = shelf.select("SELECT ?author { ?work uc:creator ?author }")
    with shelf.folder.snapshot() as snapshot:
        (row,) = running.run_here(snapshot, library.load().get("works-by-author"), {"author": author}).rows()
    assert (row["firstYear"], row["editions"]) == (1990, 2)


def test_look_ups(run):
    assert run("by-title", "title", title="NORTH tides")[:2] == TIDES
    assert run("by-title", "year", title="البحر") == [1960]
    assert run("by-author", "title", author="quill") == [HOSTILE]
    assert run("by-publisher", "title", publisher="phare") == ["Marées du nord"]
    assert sorted(run("by-subject", "year", subject="tides")[:2]) == [1990, 2004]
    assert run("by-term", "title", term="الناشر", words="phare") == ["Marées du nord"]
    assert run("by-value", "title", term="210$c", value="Le Phare") == ["Marées du nord"]
    assert run("by-isbn", "title", "libraries", isbn="0-306-40615-2") == [("Tides of the north", 2)]
    assert run("by-year", "title", year="٢٠٠٤") == ["Salt and stone", "Tides of the north"]


def test_from_a_work_to_its_copies(run):
    [(manifestation, work)] = run("by-isbn", "manifestation", "work", isbn=ISBN)
    assert run("editions", "year", "language", work=work) == [(1990, "eng"), (1995, "fre"), (2004, "eng")]
    assert run("translations", "language", "translators", "editions", work=work) == [
        ("eng", "", 2),
        ("fre", "Roux, Anne", 1),
    ]
    copies = [("north", "GC301 .M3"), ("south", "551.46 MAR")]
    assert run("holdings", "library", "callNumber", of=manifestation) == copies
    assert run("holdings-by-isbn", "library", "callNumber", isbn=ISBN) == copies
    assert run("holdings", "library", of=work) == ["north", "north", "south", "south"]


def test_authors_and_subjects(run):
    name, works, author = run("authors", "author", "works", "id")[0]
    assert (name, works) == ("Marsh, Edith", 2)
    assert run("works-by-author", "title", "editions", author=author) == [("Salt and stone", 1), (TIDES[0], 3)]
    tides = dict(run("subjects", "subject", "id"))["Tides"]
    assert run("works-on-subject", "title", subject=tides) == [TIDES[0]]
    assert run("subject-tree", "relation", "label", subject=tides) == [("narrower", "Tides -- Scotland")]


def test_aggregates(run):
    totals = dict(run("totals", "entity", "count"))
    assert [totals[each] for each in ("libraries", "records", "works", "manifestations")] == [3, 7, 4, 6]
    assert run("libraries", "library", "records", "unique") == [("north", 3, 2), ("east", 2, 2), ("south", 2, 1)]
    assert run("overlap", "library", "other", "shared") == [("north", "south", 1), ("south", "north", 1)]
    assert run("unique-titles", "title", library="south") == ["Marées du nord"]
    assert run("most-held", "title", "libraries") == [(TIDES[0], 2)]
    assert run("years", "year", "manifestations") == [(1960, 1), (1990, 2), (1995, 1), (2004, 2)]
    assert run("languages", "language", "manifestations") == [("eng", 4), ("ara", 1), ("fre", 1)]
    assert run("kinds", "kind", "manifestations") == [("Book", 6)]
    assert run("publishers", "publisher", "manifestations")[0] == ("Heron Press", 4)
    filled = dict(run("completeness", "field", "percent", library="north"))
    assert (filled["publisher"], filled["isbn"], filled["classification"]) == (100, 33.3, 0)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("by-publisher", {"publisher": "heron"}),
        ("by-value", {"term": "260b", "value": "Heron Press"}),
        ("unique-titles", {}),
    ],
)
def test_pages_make_up_the_whole(run, name, given):
    whole = run(name, "manifestation", **given)
    paged = [iri for offset in (0, 3, 6) for iri in run(name, "manifestation", limit=3, offset=offset, **given)]
    assert len(whole) > 3
    assert sorted(paged) == sorted(whole)


def test_a_value_is_never_read_as_sparql_or_as_an_operator(run):
    assert run("by-value", "title", term="title", value=HOSTILE) == [HOSTILE]
    for value in ['x" } UNION { ?manifestation uc:title ?t } #', "x\\", "\\u0022 $limit\n"]:
        assert run("by-value", "title", term="title", value=value) == []
    assert run("by-title", "title", title="salt OR tides") == []
    assert run("by-title", "title", title='"quoted" AND') == [HOSTILE]


@pytest.mark.parametrize(
    ("name", "given", "at_fault"),
    [
        ("by-isbn", {"isbn": "0-306-40615-3"}, "isbn"),
        ("by-isbn", {}, "isbn"),
        ("by-year", {"year": "1990 }"}, "year"),
        ("editions", {"work": "http://a/> ?p <b"}, "work"),
        ("by-term", {"term": "nonesuch", "words": "a"}, "term"),
        ("by-title", {"title": '" *'}, "title"),
        ("years", {"language": "English"}, "language"),
        ("years", {"kind": "Work"}, "kind"),
        ("years", {"year_from": 2000, "year_to": 1990}, "year_to"),
        ("years", {"limit": "0"}, "limit"),
        ("years", {"offset": "-1"}, "offset"),
        ("years", {"libary": "north"}, "libary"),
    ],
)
def test_a_bad_parameter_is_named(run, name, given, at_fault):
    with pytest.raises(BadParameter) as raised:
        run(name, "title", **given)
    assert raised.value.name == at_fault


def test_csv_holds_no_formula(shelf):
    [row] = csv.DictReader(io.StringIO(shelf.run("canned", "by-author", "author=quill", "--format", "csv").stdout))
    assert (row["title"], row["year"]) == ("'" + HOSTILE, "1990")


@pytest.mark.parametrize("column", ["?language", "$language"])
def test_an_operators_aggregate_with_one_parameter_picks_rows_by_its_column(own, column):
    (own.folder.queries / "mine.rq").write_text(
        "#+ aggregate = true\n#+ parameters.language.optional = true\n"
        f"SELECT {column} (COUNT(*) AS ?n) {{ ?m uc:embodimentOf/uc:language {column} }} GROUP BY {column}"
    )
    assert len(json.loads(own.run("canned", "mine", "--format", "json").stdout)) == 3
    assert own.run("canned", "mine", "language=eng", "--format", "csv").stdout.split() == ["language,n", "eng,4"]


@pytest.mark.parametrize("ending", ["", "LIMIT 3", "# a last comment"])
def test_the_operators_own_query(own, ending):
    (own.folder.queries / "since.rq").write_text(
        '#+ title = "Since"\n#+ parameters.year = { type = "integer", default = 1995 }\n'
        '#+ parameters.until = { type = "integer", optional = true }\n'
        "SELECT ?y { ?m uc:year ?y FILTER(?y >= $year && (!BOUND($until) || ?y <= $until)) } ORDER BY ?y " + ending,
        encoding="utf-8-sig",
    )
    first = own.run("canned", "since", "limit=2", "--format", "csv")
    assert (first.stdout.split(), "offset=2" in first.stderr) == (["y", "1995", "2004"], True)
    last = own.run("canned", "since", "limit=2", "offset=2", "--format", "csv")
    assert (last.stdout.split(), last.stderr) == (["y", "2004"], "")
    assert own.run("canned", "since", "year=0", "until=1970", "--format", "csv").stdout.split() == ["y", "1960"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("\n#+ title = Unquoted\nSELECT * {}", "line 2"),
        ('#+ titel = "x"\nSELECT * {}', "titel"),
        ('#+ parameters.p.type = "date"\nSELECT * { ?s ?x $p }', "date"),
        ("#+ parameters.p = {}\nSELECT * {}", "does not use its parameter $p"),
        ("SELECT * {\n#@filters m\n}", "#@filters ?VARIABLE"),
        ("ASK {}", "is a SELECT"),
        ("SELECT * {\n?s ?p }", "line 2"),
    ],
)
def test_a_bad_file_is_named_and_spoils_no_other(own, text, says):
    (own.folder.queries / "mine.rq").write_text(text)
    result = own.run("canned", "mine")
    assert result.exit_code == 1
    assert "mine.rq" in result.stderr
    assert says in result.stderr
    assert "by-isbn" in own.run("canned").stdout
