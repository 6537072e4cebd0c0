"""Views as their users meet them: in a query, an operator's folder, a dump and /doc."""

import gzip
import shutil

import pyoxigraph as ox
import pytest
from click.testing import CliRunner

from tests.queries.rewriter.answers import answer, rewriter_for
from unioncat.cli import main
from unioncat.endpoint.app import create_app
from unioncat.loader.pipeline.load import LoadOptions, load
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.engines.engine import query
from unioncat.queries.rewriter.views.definitions import rules_of
from unioncat.store.folder import Folder

SHELVES = """PREFIX own: <http://example.org/own#>
CONSTRUCT { ?item own:shelf ?shelf . ?shelf a own:Shelf ; own:mark ?mark } WHERE {
  ?item uc:callNumber ?number
  BIND(IRI(CONCAT(STR(?item), "#shelf")) AS ?shelf)
  BIND(LCASE(?number) AS ?mark)
}"""


@pytest.fixture(scope="module")
def ask(riverside_graph):
    rewriter = rewriter_for(vocabulary.load(), riverside_graph)
    return lambda text: answer(riverside_graph, rewriter.rewrite(text).text)


def dumped(folder, name, path):
    done = CliRunner().invoke(main, ["dump", "--vocabulary", name, "-o", str(path), "--catalogue", str(folder.path)])
    assert done.exit_code == 0, done.output
    lines = gzip.decompress(path.read_bytes()).splitlines()
    store = ox.Store()
    store.load(b"\n".join(lines), ox.RdfFormat.N_TRIPLES)
    assert len(store) == len(lines)
    return store


@pytest.fixture(scope="module")
def bibframe(riverside, tmp_path_factory):
    path = tmp_path_factory.mktemp("dump") / "bibframe.nt.gz"
    return path, dumped(riverside, "bibframe", path)


def test_every_shipped_view_can_be_used():
    ontology = vocabulary.load()
    assert all(rules_of(view, ontology.prefixes) for view in ontology.views)


def test_a_query_that_uses_no_view_sees_no_node(ask, riverside_graph):
    labels = "SELECT * { ?s rdfs:label ?label }"
    assert ask(labels) == answer(riverside_graph, labels)
    like_a_node = "SELECT * { uc:title rdfs:label ?label }"
    assert rewriter_for(vocabulary.load(), riverside_graph).rewrite(like_a_node).text == like_a_node


def test_a_nodes_iri_can_be_asked_about(ask):
    ((node, number), _), *_ = ask("SELECT * { [] bf:identifiedBy ?node . ?node a bf:Isbn ; rdf:value ?v }")[1].items()
    assert list(ask(f"SELECT ?v {{ {node} rdf:value ?v }}")[1]) == [(number,)]
    assert not ask(f"ASK {{ {node[:-2]}x> rdf:value ?v }}")


def test_nodes_join_across_the_askers_lateral(ask):
    found = ask("SELECT ?t ?x { ?i bf:title ?t LATERAL { SELECT ?t ?x { ?t bf:mainTitle ?x } LIMIT 9 } }")
    assert found == ask("SELECT ?t ?x { ?i bf:title ?t . ?t bf:mainTitle ?x }") and found[1]


def test_a_repeated_path_through_a_view_is_pointed_out(riverside_graph):
    (warning,) = rewriter_for(vocabulary.load(), riverside_graph).rewrite("ASK { ?w bf:title+ ?t }").warnings
    assert "bf:title may be incomplete" in warning


def test_an_operators_view_is_answered_and_dumped(riverside, tmp_path):
    folder = Folder(shutil.copytree(riverside.path, tmp_path / "copy"))
    (folder.ontology / "views").mkdir(parents=True)
    (folder.ontology / "views" / "own.rq").write_text("\ufeff" + SHELVES)
    asked = "PREFIX own: <http://example.org/own#> SELECT ?mark { [] own:shelf [ a own:Shelf ; own:mark ?mark ] }"
    with folder.snapshot() as snapshot:
        marks = sorted(row["mark"] for row in query(snapshot, asked))
        assert marks == sorted(row["n"].lower() for row in query(snapshot, "SELECT ?n { [] uc:callNumber ?n }"))
    assert sorted(row[0].value for row in dumped(folder, "own", tmp_path / "own.nt.gz").query(asked)) == marks != []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("SELECT * { ?s ?p ?o }", "cannot use SELECT"),
        ("", "the query is empty"),
        ("CONSTRUCT { ?m own:x ?t } WHERE { ?m uc:title ?t }", "line 1, column 16"),
        ("CONSTRUCT { ?m dc:x [ rdfs:label ?t ] } WHERE { ?m uc:title ?t }", "a node needs an IRI"),
        ("CONSTRUCT { ?m dc:x ?t } WHERE { ?m ?p ?t }", "must be given by VALUES"),
        ("CONSTRUCT { ?m dc:x ?t } WHERE { ?m uc:title ?t } LIMIT 3", "no clause after it"),
        ("CONSTRUCT { ?m dc:x ?e } WHERE { ?m a [] OPTIONAL { ?m uc:edition ?e } FILTER(?e != '') }", "?e is bound in"),
        ("CONSTRUCT { ?m dc:x ?t } WHERE { SERVICE <x:y> { ?m uc:title ?t } }", "cannot use SERVICE"),
    ],
)
def test_a_view_that_cannot_be_unfolded_is_named_and_the_rest_still_answer(riverside_graph, tmp_path, text, cause):
    (tmp_path / "views").mkdir()
    (tmp_path / "views" / "own.rq").write_text(text)
    rewritten = rewriter_for(vocabulary.load(tmp_path), riverside_graph).rewrite("ASK { ?i bf:title/bf:mainTitle ?t }")
    assert "the view own.rq is not used" in rewritten.warnings[0] and cause in rewritten.warnings[0]
    assert answer(riverside_graph, rewritten.text)


@pytest.mark.parametrize(
    "where",
    [
        "?i a bf:Instance ; bf:title ?t . ?t a bf:Title ; bf:mainTitle ?text",
        "?w bf:contribution [ a bf:Contribution ; bf:role/rdfs:label ?role ; bf:agent/rdfs:label ?name ]",
        "?w bf:subject [ a bf:Topic ; rdfs:label ?heading ] ; bf:hasInstance/bf:hasItem/bf:heldBy ?library",
        "?i bf:provisionActivity [ a bf:ProvisionActivity ; bflc:simpleAgent ?name ]",
    ],
)
def test_a_dump_answers_as_the_endpoint_does(ask, bibframe, where):
    asked = f"SELECT DISTINCT * {{ {where} }}"
    assert answer(bibframe[1], asked) == ask(asked) and ask(asked)[1]


def test_an_unknown_vocabulary_is_refused_with_the_known_ones(riverside, tmp_path):
    arguments = ["dump", "--vocabulary", "marc", "-o", str(tmp_path / "x.gz"), "--catalogue", str(riverside.path)]
    done = CliRunner().invoke(main, arguments)
    assert done.exit_code and "bibframe" in done.output and not (tmp_path / "x.gz").exists()


def test_our_bibframe_loads_back(riverside, bibframe, tmp_path):
    again = Folder(tmp_path / "again")
    load(again, "riverside", [str(bibframe[0])], LoadOptions())
    work = "uc:embodimentOf/uc:realizationOf"
    paths = [
        *(f"uc:{name}" for name in ("subtitle", "isbn", "publisherName", "publicationPlace", "year", "extent", "note")),
        *(f"uc:{name}" for name in ("seriesTitle", "edition", "physicalDetails", "carrierType")),
        *(f"uc:embodimentOf/{path}" for path in ("uc:language", "uc:translator/rdfs:label", "uc:contributor/uc:name")),
        *(f"{work}/{path}/rdfs:label" for path in ("uc:author", "uc:subject", "uc:inSeries")),
        *("^uc:exemplarOf/uc:callNumber", f"{work}/uc:creator/uc:name", f"{work}/uc:subject/uc:scheme"),
    ]
    with riverside.snapshot() as before, again.snapshot() as after:
        for path in paths:
            asked = (
                f"SELECT ?title ?value {{ ?m uc:title ?title OPTIONAL {{ ?m {path} ?value }} }} ORDER BY ?title ?value"
            )
            assert query(after, asked) == query(before, asked), path
        # BIBFRAME names the agent, so each of its editions gets the name in every script.
        asked = "SELECT * { [] uc:title ?title ; uc:mainCreatorName ?name }"
        assert all(row in query(after, asked) for row in query(before, asked))


def test_doc_gives_an_entity_and_its_nodes_as_the_dump_does(riverside, bibframe):
    store, app = bibframe[1], create_app(riverside)
    (book,), *_ = store.query("SELECT ?i { ?i bf:identifiedBy [] } ORDER BY ?i", prefixes=PREFIXES)
    try:
        get, path = app.test_client().get, "/id/" + book.value.partition("/id/")[2]
        reply = get(path + "?vocabulary=bf", headers={"Accept": "text/html,*/*;q=0.8"}, follow_redirects=True)
        refused = get(path + "?vocabulary=nonsense", follow_redirects=True)
    finally:
        app.extensions["unioncat"].close()
    given = set(ox.parse(reply.data, ox.RdfFormat.from_media_type(reply.mimetype)))
    own = {quad for quad in store if quad.subject.value.partition("#")[0] == book.value}
    assert own <= given and len(own) > 20
    assert all(quad in store or "/doc/" in quad.subject.value for quad in given)
    assert refused.status_code == 400 and "bibframe" in refused.text
