import csv

import pytest
from SPARQLWrapper import JSON, SPARQLWrapper

from tests.catalogues import Shelf
from tests.serving import serving
from unioncat import Catalogue

FIVE = {
    "gpo": "marc21/gpo/*",
    "aub": "arabic/aub.mrc",
    "nyu": "arabic/nyu.mrc",
    "princeton": "arabic/princeton.mrc",
    "bnf": "unimarc/bnf/*utf8*",
}
PUBLISHERS = '"Gallimard" "Flammarion" "Dār al-Maʻārif" "دار المعارف" "Congressional Research Service"'


@pytest.fixture(scope="module")
def union(corpus, tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("union"))
    catalogue = Catalogue(shelf.path)
    return shelf, {code: catalogue.load(code, *sorted(corpus.glob(files))) for code, files in FIVE.items()}


def test_five_libraries_load_with_every_record_accounted_for(union, corpus):
    shelf, reports = union
    with (corpus / "MANIFEST.tsv").open(encoding="utf-8") as file:
        listed = {corpus / row["path"]: row["records"] for row in csv.DictReader(file, delimiter="\t")}
    in_graph = dict(shelf.select("SELECT ?code (COUNT(*) AS ?n) { ?r uc:library/uc:code ?code } GROUP BY ?code"))
    for code, report in reports.items():
        expected = sum(int(listed[path]) for path in corpus.glob(FIVE[code]))
        assert report.read == report.added + report.duplicates + report.unchanged == expected, code
        assert int(in_graph[code]) == report.added - report.suppressed, code


def test_one_publisher_query_gives_the_same_rows_in_every_vocabulary(union):
    shelf, _ = union
    answers = []
    with serving(shelf.path) as server:
        for term in ("marc21:260b", "unimarc:210c", "uc:publisherName", "ar:الناشر"):
            query = f"""SELECT ?code ?book WHERE {{ VALUES ?name {{ {PUBLISHERS} }}
                ?book {term} ?name . ?record uc:describes ?book; uc:library/uc:code ?code }}"""
            printed = shelf.run("query", query, "--format", "csv").stdout.splitlines()[1:]
            answers.append(sorted(map(tuple, csv.reader(printed))))
            client = SPARQLWrapper(f"{server.url}/sparql", returnFormat=JSON)
            client.setQuery(query)
            rows = client.queryAndConvert()["results"]["bindings"]
            answers.append(sorted((row["code"]["value"], row["book"]["value"]) for row in rows))
    assert {code for code, _ in answers[0]} == set(FIVE)
    assert all(answer == answers[0] for answer in answers)


def test_successive_full_exports_end_in_the_graph_of_the_last(corpus, tmp_path):
    (last,) = corpus.glob("marc21/gpo/covid19_*")
    nightly, once = Shelf(tmp_path / "nightly"), Shelf(tmp_path / "once")
    for export in (*sorted(corpus.glob("other/gpo-successive-exports/*")), last):
        report = Catalogue(nightly.path).load("gpo", export, full=True)
    assert report.changed
    Catalogue(once.path).load("gpo", last)
    assert nightly.triples() == once.triples()
    again = Catalogue(nightly.path).load("gpo", last, full=True)
    assert (again.unchanged, again.read, again.deleted) == (1063, 1063, 0)
    assert Catalogue(nightly.path).check() == []
