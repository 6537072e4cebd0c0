"""The Python API with pymarc's and rdflib's own objects, and beside the commands that it mirrors."""

import io
import json
import subprocess
import sys

import pymarc
import pytest
from click.testing import CliRunner
from rdflib import DC, OWL, RDF, Graph, Literal, Namespace, URIRef
from rdflib.collection import Collection
from rdflib.plugins.sparql import prepareQuery

from tests.catalogues import book
from tests.conftest import ROOT
from unioncat import Catalogue, UnioncatError
from unioncat.cli import main
from unioncat.ontology.namespaces import PREFIXES

UC, MARC21, UNIMARC, BF = (Namespace(PREFIXES[name]) for name in ("uc", "marc21", "unimarc", "bf"))
SAMPLES = ROOT / "app" / "samples"


def printed(catalogue, *words):
    done = CliRunner().invoke(main, ["--catalogue", str(catalogue.path), *map(str, words)])
    assert done.exit_code == 0, done.output
    return done.stdout_bytes


def titles(catalogue):
    return sorted(row["t"] for row in catalogue.query("SELECT ?t { ?m uc:title ?t }"))


def test_pymarc_records_go_in_and_their_public_view_comes_out(tmp_path):
    catalogue = Catalogue(tmp_path / "c")
    long_note = pymarc.Record(book("2", "Tides"))
    long_note.add_field(pymarc.Field("520", subfields=[pymarc.Subfield("a", "word " * 30_000 + "end")]))
    undecoded = pymarc.Record(book("3", "Marées"), to_unicode=False)
    by_hand = pymarc.Record(fields=[pymarc.Field("245", subfields=[pymarc.Subfield("a", "ألف ليلة")])])
    given = [pymarc.Record(book("1", "Herons", "541 0_$aA secret donor")), long_note, None, undecoded, by_hand]
    report = catalogue.load_records("north", iter(given))
    assert (report.added, report.rejected, report.rejections[0].record) == (4, 1, 3)
    out = {record.title: record for record in catalogue.records("north")}
    assert sorted(out) == titles(catalogue) == ["Herons", "Marées", "Tides", "ألف ليلة"]
    assert "541" not in out["Herons"]
    assert out["Tides"]["520"]["a"] == long_note["520"]["a"]
    assert pymarc.Record(out["Marées"].as_marc()).title == "Marées"
    assert catalogue.load_records("north", given).unchanged == 4

    graph_before = catalogue.graph()
    assert (None, DC.title, Literal("Egrets")) not in graph_before
    catalogue.load_records("north", [pymarc.Record(book("5", "Egrets"))])
    assert (None, DC.title, Literal("Egrets")) in graph_before


def test_a_reader_loads_as_its_file_does_though_the_leader_is_wrong(tmp_path):
    catalogue, data = Catalogue(tmp_path / "c"), book("1", "Marées")
    data = data[:9] + b" " + data[10:]
    catalogue.load_records("north", pymarc.MARCReader(data, hide_utf8_warnings=True))
    assert titles(catalogue) == ["Marées"]
    (tmp_path / "export.mrc").write_bytes(data)
    assert catalogue.load("north", tmp_path / "export.mrc").unchanged == 1


def test_a_load_that_breaks_off_changes_nothing(tmp_path):
    catalogue, data = Catalogue(tmp_path / "c"), book("1", "Herons") + book("2", "Tides")
    catalogue.load_records("north", pymarc.MARCReader(data))
    with pytest.raises(UnioncatError, match=r"record 2: pymarc could not read it.*cut short"):
        catalogue.load_records("north", pymarc.MARCReader(data[:-9], permissive=True), full=True)
    with pytest.raises(UnioncatError, match="no bad record"):
        catalogue.load_records("north", [pymarc.Record(book("3", "Egrets")), None], strict=True)

    def failing():
        yield pymarc.Record(book("3", "Egrets"))
        raise KeyError("the caller's own")

    with pytest.raises(KeyError):
        catalogue.load_records("north", failing())
    for wrong in ("export.mrc", pymarc.Record(), [data], None):
        with pytest.raises(UnioncatError, match="pymarc record"):
            catalogue.load_records("north", wrong)
    assert titles(catalogue) == ["Herons", "Tides"]


@pytest.mark.filterwarnings("ignore:.*could not carry")
@pytest.mark.parametrize("flavour", ["marc21", "unimarc"])
def test_records_are_those_of_an_export(demo_catalogue, flavour):
    codes = sorted(path.stem for path in SAMPLES.iterdir())
    exported = [
        each
        for code in codes
        for each in json.loads(printed(demo_catalogue, "export", code, "--to", f"{flavour}-json"))
    ]
    assert len(exported) > 30
    assert [record.as_dict() for record in demo_catalogue.records(flavour=flavour)] == exported
    with pytest.raises(UnioncatError, match="nowhere"):
        list(demo_catalogue.records("nowhere"))


def test_the_graph_answers_patterns_in_any_vocabulary(demo_catalogue):
    graph, gallimard = demo_catalogue.graph(), Literal("Gallimard")
    books = sorted(graph.subjects(UNIMARC["210c"], gallimard))
    assert books
    assert books == sorted(graph.subjects(MARC21["260b"], gallimard)) == sorted(graph.subjects(DC.publisher, gallimard))
    assert graph.value(books[0], MARC21["245a"]) == dict(graph.predicate_objects(books[0]))[UC.title]
    assert isinstance(graph.value(books[0], UC.year).toPython(), int)
    assert (books[0], RDF.type, BF.Instance) in graph
    assert (books[0], RDF.type, BF.Agent) not in graph
    assert set(graph.objects(books[0], ~UC.describes / UC.localId))
    assert not list(graph.triples((None, DC.title, Literal('" } UNION { ?s ?p ?o'))))
    assert not list(graph.triples((gallimard, DC.title, None)))
    assert not list(graph.triples((URIRef("no IRI"), DC.title, None)))
    assert len(graph) == sum(1 for _ in graph) == demo_catalogue.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")[0]["n"]
    chain = next(graph.objects(None, OWL.propertyChainAxiom))  # a list, made of blank nodes
    assert 1 < len(Collection(graph, chain)) < 6


def test_the_graph_answers_queries_in_any_vocabulary(demo_catalogue):
    graph, text = demo_catalogue.graph(), 'SELECT ?t { ?m unimarc:210c "Gallimard"; marc21:245a ?t }'
    expected = sorted(row["t"] for row in demo_catalogue.query(text))
    assert "L'étranger" in expected
    for result in (
        graph.query(text),
        graph.query(text.replace("unimarc:", "u:"), initNs={"u": UNIMARC}),
        graph.query(text.replace('"Gallimard"', "?by"), initBindings={"by": Literal("Gallimard")}),
        graph.query(prepareQuery(text, initNs=PREFIXES)),
    ):
        assert sorted(str(row.t) for row in result) == expected
    assert graph.query('ASK { ?m uc:matches "gallimard" }').askAnswer is True
    assert Literal("L'étranger") in graph.query("CONSTRUCT WHERE { ?m dc:title ?t }").graph.objects(None, DC.title)
    with pytest.raises(UnioncatError, match="line 2"):
        graph.query("SELECT ?t\n{ ?m dc:title }", initNs={"u": UNIMARC})


def test_the_graph_is_read_only(demo_catalogue):
    graph, triple = demo_catalogue.graph(), (UC.a, UC.b, UC.c)
    for change in (
        lambda: graph.add(triple),
        lambda: graph.remove((None, None, None)),
        lambda: graph.update("CLEAR DEFAULT"),
        lambda: graph.__iadd__(Graph().add(triple)),
    ):
        with pytest.raises(UnioncatError, match="read-only"):
            change()


def test_canned_is_as_the_command(demo_catalogue):
    rows = demo_catalogue.canned("years", limit=3, offset=1)
    assert len(rows) == 3
    assert rows == json.loads(printed(demo_catalogue, "canned", "years", "limit=3", "offset=1", "--format", "json"))
    assert demo_catalogue.canned() == json.loads(printed(demo_catalogue, "canned", "--format", "json"))
    with pytest.raises(UnioncatError, match="did you mean years"):
        demo_catalogue.canned("yeers")
    with pytest.raises(UnioncatError, match="required"):
        demo_catalogue.canned("by-isbn")


@pytest.mark.parametrize(
    ("what", "options", "flags"),
    [
        (["riverside"], {"to": "bib"}, ["--to", "bib"]),
        (["riverside", "r001"], {"as_received": True}, ["--as-received"]),
        ([], {"query": "SELECT ?m { ?m uc:year 2003 }", "to": "csv", "vocabulary": "ar"}, None),
    ],
)
def test_export_is_as_the_command(demo_catalogue, what, options, flags):
    flags = flags or [word for name, value in options.items() for word in (f"--{name}", value)]
    out = io.BytesIO()
    assert demo_catalogue.export(*what, output=out, **options)["exported"] > 0
    assert out.getvalue() == printed(demo_catalogue, "export", *what, *flags)


def test_convert_is_as_the_command_and_needs_no_catalogue(tmp_path):
    catalogue, source, output = Catalogue(tmp_path / "none"), tmp_path / "in.mrc", tmp_path / "out.ris"
    source.write_bytes(book("1", "Herons") + book("2", "Tides")[:60])
    report = catalogue.convert(source, to="ris", output=output)
    assert (report["converted"], report["rejected"]) == (1, 1)
    assert "in.mrc, record 2" in report["warnings"][0]
    for cause, wrong in {
        "record 2": {"strict": True},
        "written over": {"output": source},
        "no such folder": {"output": tmp_path / "no" / "out"},
        "open for text": {"output": io.StringIO()},
        "level": {"level": "high"},
        "not a format": {"to": "pdf"},
    }.items():
        with pytest.raises(UnioncatError, match=cause):
            catalogue.convert(source, **{"to": "ris", "output": output} | wrong)
    assert output.read_bytes() == printed(catalogue, "convert", source, "--to", "ris")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.mrc", "out.ris"]


def test_the_ecosystem_is_imported_only_when_it_is_used():
    script = "import sys, unioncat, unioncat.cli; unioncat.Catalogue(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "unioncat.catalogue" in modules
    assert {"pymarc", "rdflib", "SPARQLWrapper"}.isdisjoint(modules)
