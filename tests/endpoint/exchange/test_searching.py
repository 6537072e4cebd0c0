"""SRU, as yaz-client and sruthi see it, and reconciliation, on one real server."""

import json
import subprocess
from io import BytesIO

import pymarc
import pytest
import sruthi
from lxml import etree

from tests.catalogues import authority, book, marc
from tests.serving import serving
from tests.three_libraries import HOSTILE, ISBN, consortium
from unioncat.ontology import vocabulary
from unioncat.queries.reconcile import gathering
from unioncat.queries.search import And, Not, Or, Words, cql


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    shelf = consortium(tmp_path_factory.mktemp("union"))
    french = marc(
        "w1",
        "010 __$a978-0-306-40615-7",
        "100 __$a20260101d1990    m  y0frey50      ba",
        "101 0_$aeng",
        "200 1_$aTides of the north",
        "210 __$aLondon$cHeron Press$d1990",
        "215 __$a210 p.$d22 cm",
        "700 _1$aMarsh$bEdith",
        leader="00000nam0 2200000   450 ",
    )
    shelf.load("west", french)
    prolific = (
        book(f"p{n}", f"Sermon {n}", author="Smith, John,$d1700-1760", year=1701 + n)
        for n in range(gathering._HITS + 5)
    )
    shelf.load(
        "abbey",
        *prolific,
        book("a1", "Poems", "541 __$aA private donor", "700 1_$aSmith, John,$d1950-", author="Twain, Mark,$d1835-1910"),
        book("a2", "Poems", "022 __$a0028-0836", "600 10$aAusten, Jane,$d1775-1817", author="Homer"),
        authority("t", "100 1_$aTwain, Mark,$d1835-1910", "400 1_$aClemens, Samuel"),
    )
    with serving(shelf.path, "--workers", 1) as running:
        yield running


def retrieve(server, query, **parameters):
    answer = server.get("/sru", query=query, **parameters)
    assert answer.status_code == 200, answer.text
    return etree.fromstring(answer.content)


def marc_of(response):
    found = response.iterfind(".//{*}recordData/*")
    return [pymarc.parse_xml_to_array(BytesIO(etree.tostring(each)), strict=True)[0] for each in found]


@pytest.mark.parametrize("binding", ["get 1.1", "get 1.2", "post 1.2", "soap 1.2", "get 2.0", "post 2.0"])
def test_yaz_client(server, program, binding, tmp_path):
    script = f"""sru {binding}\nopen {server.url}/sru\nquerytype cql\nschema unimarc\nfind dc.title="marées du nord"
        show 1\nexplain\nfind dc.nothing=1\nquit\n"""
    command = [program("yaz-client")]
    shown = subprocess.run(command, input=script, capture_output=True, text=True, timeout=60, cwd=tmp_path).stdout
    for expected in ("Number of hits: 1", 'tag="200"', "Marées du nord", "<indexInfo>", "info:srw/diagnostic/1/16"):
        assert expected in shown


def test_sruthi(server):
    client = sruthi.Client(f"{server.url}/sru", maximum_records=2, record_schema="dc", session=server.session)
    found = client.searchretrieve("dc.creator = marsh")
    assert found.count == 4
    assert sorted(record["title"] for record in found) == [
        "Marées du nord",
        "Salt and stone",
        *["Tides of the north"] * 2,
    ]
    about = client.explain()
    assert (about.server["database"], set(about.schema)) == ("sru", {"marcxml", "unimarc", "dc"})
    for prefix, names in about.index.items():
        for name in names:
            assert retrieve(server, f"{prefix}.{name} = x", maximumRecords=0).find("{*}diagnostics") is None


@pytest.mark.parametrize(
    ("query", "total"),
    [
        ("tides", 3),
        ('bath.isbn="0-306-40615-2"', 1),
        ('DC.Title="north tides" AND dc.author="Edith Marsh" and dc.date=2004', 1),
        ('dc.title adj "north tides"', 0),
        ('title any/relevant "salt poems"', 3),
        ('dc.title="Salt and stone?"', 1),
        ("dc.title=sal*", 1),
        (r'dc.title="sal\*"', 0),
        ("marsh not dc.subject=tides", 2),
        ("salt or poems and homer", 1),
        ("salt or (poems and homer)", 2),
        ('marc21.260b="le phare"', 1),
        ('unimarc.210c="le phare"', 1),
        ("الناشر = النيل", 1),
        ("uc.translator=roux", 1),
        ('> x = "info:srw/cql-context-set/1/dc-v1.1" x.title = salt', 1),
        ("cql.allRecords=1 and bath.possessingInstitution=east", 2),
        ("cql.allRecords=1 or salt", 53),
        (r'"\"quoted\" } AND"', 1),
        ("donor", 0),
        (f'bath.isbn="{ISBN} (pbk.) :"', 1),
        ('dc.isbn="0-306-40615-2(v. 1)"', 1),
        ('dc.identifier="0306406152 (pbk.)"', 1),
        ('dc.issn="0028-0836 (Print)"', 1),
        ('dc.any="salt heron"', 1),
        ('dc.author="Twain, Mark, 1835-1910."', 1),
        ('dc.author="Twain, Mark. (Samuel Langhorne), 1835-1910"', 1),
        ('bath.name adj "Twain, Mark, 1835-1910, author."', 1),
        ('dc.subject="Austen, Jane, 1775-1817"', 1),
        ("marsh and dc.date>1990", 3),
        ("marsh and dc.date>=1990 and dc.date<2004-01-01", 2),
        ("marsh and dc.date<>2004", 2),
        ("dc.date<=1702", 2),
        ('dc.date within "1702 1704"', 3),
    ],
)
def test_cql(server, query, total):
    response = retrieve(server, query, maximumRecords=0)
    assert (response.findtext("{*}numberOfRecords"), response.find("{*}diagnostics")) == (str(total), None)


def test_booleans_bind_from_the_left():
    a, b, c, d = map(Words, "abcd")
    assert cql.parse("a or b and c not d", vocabulary.load()).query == And((Or((a, b)), c, Not(d)))


@pytest.mark.parametrize(
    ("query", "parameters", "number"),
    [
        ("a", {"operation": "scan"}, 4),
        ("a", {"version": "3.0"}, 5),
        ("a", {"startRecord": "0"}, 6),
        ("a", {"maximumRecords": "²"}, 6),
        ("", {"operation": "searchRetrieve"}, 7),
        ("a", {"<\x00>": "1"}, 8),
        ("two words", {}, 10),
        ("a and", {}, 10),
        ("a", {"x-pquery": "a"}, 11),
        pytest.param("a" * 10_001, {}, 12, id="long"),
        ("(a", {}, 13),
        pytest.param("(" * 2000 + "a" + ")" * 2000, {}, 13, id="deep"),
        ('"a', {}, 14),
        ("nowhere.title=a", {}, 15),
        ("dc.nothing=a", {}, 16),
        ("dc.title>1990", {}, 19),
        ("dc.date>soon", {}, 36),
        ("dc.date within 1990", {}, 36),
        ("dc.title=/fuzzy a", {}, 20),
        ('dc.title=""', {}, 27),
        ("wom?n", {}, 28),
        ("^a", {}, 31),
        ("a prox b", {}, 39),
        ("a and/x b", {}, 46),
        pytest.param("a" + " and b or c" * 900, {}, 47, id="alternating"),
        ("*ology", {}, 49),
        ("salt", {"startRecord": "2"}, 61),
        ("a", {"recordSchema": "mods"}, 66),
        ("a", {"recordPacking": "json"}, 71),
        ("a sortby dc.date/sort.missingOmit", {}, 82),
        ("a sortby dc.date dc.title", {}, 84),
        ("a sortby dc.publisher", {}, 88),
        ("a", {"sortKeys": "dc.date,,up"}, 90),
    ],
)
def test_diagnostics(server, query, parameters, number):
    assert retrieve(server, query, **parameters).findtext(".//{*}uri") == f"info:srw/diagnostic/1/{number}"


def test_an_edition_comes_as_its_most_fitting_record(server):
    def numbers(query, **parameters):
        return [record["001"].data for record in marc_of(retrieve(server, query, **parameters))]

    assert numbers(f"isbn={ISBN}") in (["n1"], ["s1"])
    assert numbers(f"isbn={ISBN}", recordSchema="unimarc") == ["w1"]
    assert [numbers(f"rec.id={name}") for name in ("n1", "s1", "w1")] == [["n1"], ["s1"], ["w1"]]
    assert numbers(f"isbn={ISBN} and library=south") == ["s1"]


def test_sorting(server):
    def first(query, **parameters):
        return [record["001"].data for record in marc_of(retrieve(server, query, maximumRecords=2, **parameters))]

    assert first("sermon sortBy dc.date") == first("sermon", sortKeys="dc.date") == ["p0", "p1"]
    assert first("sermon sortBy date/sort.descending") == first("sermon", sortKeys="dc.date,,0") == ["p44", "p43"]
    assert first("marsh sortBy dc.title") == ["s2", "n3"]


def test_records_are_public_and_may_be_escaped(server):
    assert not marc_of(retrieve(server, "rec.id=a1"))[0].get_fields("541")
    packed = retrieve(server, "rec.id=e2", version="1.2", recordPacking="string").findtext(".//{*}recordData")
    assert pymarc.parse_xml_to_array(BytesIO(packed.encode()))[0]["245"]["a"] == HOSTILE


def reconcile(server, query, kind=None, **hints):
    asked = {"query": query, "type": kind, "properties": [{"pid": pid, "v": v} for pid, v in hints.items()]}
    answer = server.post("/reconcile", data={"queries": json.dumps({"q0": asked})})
    assert answer.status_code == 200, answer.text
    return answer.json()["q0"]["result"]


@pytest.mark.parametrize(
    ("query", "kind", "hints", "best", "sure"),
    [
        ("Mark Twain", None, {}, "Twain, Mark, 1835-1910", True),
        ("samuel clemens", "Person", {}, "Twain, Mark, 1835-1910", True),
        ("Twain, Mark (1900-1980)", "Agent", {}, "Twain, Mark, 1835-1910", False),
        ("Twain, Mark, approximately 1835-1910", "Agent", {}, "Twain, Mark, 1835-1910", True),
        ("Mark Twain 1835-", "Agent", {}, "Twain, Mark, 1835-1910", True),
        ("Mark, Twain", "Person", {}, "Twain, Mark, 1835-1910", False),
        ("Edith Marsch", "Person", {}, "Marsh, Edith", False),
        ("Anne Roux", "Person", {"title": None}, "Roux, Anne", True),
        ("Homer", "Person", {}, "Homer", False),
        ("Smith, John, 1950-", "Person", {}, "Smith, John, 1950-", True),
        ("john smith", "Person", {"dates": 1700}, "Smith, John, 1700-1760", True),
        ("john smith", "Person", {"title": "Poems"}, "Smith, John, 1950-", True),
        ("Salt and stone", "Work", {}, "Salt and stone", False),
        ("Salt and stone", "Work", {"creator": "?"}, "Salt and stone", False),
        ("Salt and stone", "Work", {"creator": "Quill"}, "Salt and stone", False),
        ("Marees du nord", "Work", {"author": "Edith Marsh"}, "Tides of the north", True),
        ("Tides of the north", "Work", {"isbn": ["0", ISBN]}, "Tides of the north", True),
        ("Kitāb al-baḥr", "Work", {}, "كتاب البحر", False),
        ("tides--scotland", "Concept", {}, "Tides -- Scotland", True),
    ],
)
def test_only_a_sure_candidate_is_a_match(server, query, kind, hints, best, sure):
    first, *others = reconcile(server, query, kind, **hints)
    assert (first["name"], first["match"]) == (best, sure)
    assert not any(other["match"] or other["score"] > first["score"] for other in others)


def test_namesakes_are_told_apart_only_by_hints(server):
    assert [(each["score"], each["match"]) for each in reconcile(server, "john smith", "Person")] == [(100, False)] * 2
    (twain,) = reconcile(server, "Twain, Mark", "Person")
    first, second = reconcile(server, "Poems", "Work", creator={"id": twain["id"], "name": twain["name"]})
    assert (first["description"], first["match"], second["description"]) == (twain["name"], True, "Homer")
    assert reconcile(server, "Twain, Mark", "CorporateBody") == reconcile(server, ' "*\\\x00') == []


def test_a_property_may_be_given_by_its_id_alone(server):
    (twain,) = reconcile(server, "Twain, Mark", "Person")
    first, second = reconcile(server, "Poems", "Work", creator={"id": twain["id"]})
    assert (first["description"], first["match"], second["score"]) == (twain["name"], True, 70)
    assert {each["score"] for each in reconcile(server, "Poems", "Work", creator={"id": "Q7245"})} == {70}
    by_name = {each["name"]: {"id": each["id"]} for each in reconcile(server, "john smith", "Person")}
    assert reconcile(server, "Sermon 3", "Work", creator=by_name["Smith, John, 1700-1760"])[0]["match"]
    assert not reconcile(server, "Sermon 3", "Work", creator=by_name["Smith, John, 1950-"])[0]["match"]


def test_an_isbn_alone_finds_its_work(server):
    for (found,) in (reconcile(server, "", isbn=ISBN), reconcile(server, "0-306-40615-2", "Work")):
        assert (found["name"], found["score"], found["match"]) == ("Tides of the north", 100, True)
    assert not reconcile(server, None, isbn=ISBN, creator="Quill")[0]["match"]
    assert reconcile(server, "", "Person", isbn=ISBN) == reconcile(server, "", isbn="9780141439518") == []


def test_data_extension_gives_holders_and_years(server):
    address = "{service_url}{service_path}".format(**server.get("/reconcile").json()["extend"]["propose_properties"])
    proposed = server.session.get(address, params={"type": "Work"}).json()["properties"]
    (work,), (marsh,) = reconcile(server, ISBN), reconcile(server, "Marsh, Edith", "Person")

    def extend(*properties):
        asked = {"ids": [work["id"], marsh["id"], "work/none", "a b"], "properties": properties}
        return server.post("/reconcile", data={"extend": json.dumps(asked)})

    answer = extend(*proposed, {"id": "260$a"}, {"id": "name"}).json()
    row = answer["rows"][work["id"]]
    assert [each["id"] for each in answer["meta"]] == list(row)
    assert row["heldBy"] == [{"str": "north"}, {"str": "south"}, {"str": "west"}]
    assert (row["year"], row["firstYear"]) == ([{"int": 1990}, {"int": 1995}, {"int": 2004}], [{"int": 1990}])
    assert row["creator"] == [{"id": marsh["id"], "name": "Marsh, Edith"}]
    assert (row["260$a"], row["language"]) == ([{"str": "London"}, {"str": "Paris"}], [{"str": "eng"}, {"str": "fre"}])
    assert answer["rows"][marsh["id"]]["name"] == [{"str": "Marsh, Edith"}]
    assert not any(answer["rows"]["work/none"].values())
    assert extend({"id": "P50"}).status_code == 400


def test_the_manifest_leads_to_pages_that_answer(server):
    answer = server.get("/reconcile")
    manifest = answer.json()
    assert answer.headers["Access-Control-Allow-Origin"] == "*"

    def suggested(what, prefix):
        address = "{service_url}{service_path}".format(**manifest["suggest"][what])
        return server.session.get(address, params={"prefix": prefix}).json()["result"]

    assert suggested("type", "subj")[0]["id"] == "Concept"
    assert reconcile(server, "Poems", "Work", **{suggested("property", "100$a")[0]["id"]: "Homer"})[0]["match"]
    assert suggested("entity", "twain, m")[0]["name"] == "Twain, Mark, 1835-1910"
    (work,) = reconcile(server, HOSTILE, "Work")
    assert server.rows(f"SELECT ?l {{ <{manifest['identifierSpace']}{work['id']}> rdfs:label ?l }}") == [{"l": HOSTILE}]
    for page in ("view", "preview"):
        shown = server.session.get(manifest[page]["url"].replace("{{id}}", work["id"].replace("/", "%2F")))
        assert "&lt;b&gt;bold" in shown.text
    assert "frame-ancestors" not in shown.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("batch", "status", "message"),
    [
        ("{", 400, "queries"),
        ('{"q": {"query": "a", "limit": -1}}', 400, "limit"),
        ('{"q": {"query": "a", "type": "Q5"}}', 400, "the types are"),
        ('{"q": {"query": "a", "properties": [{"pid": "P50", "v": "b"}]}}', 400, "not a known term"),
        pytest.param(json.dumps({n: {} for n in range(51)}), 413, "50 queries", id="many"),
    ],
)
def test_a_bad_batch_is_explained(server, batch, status, message):
    answer = server.post("/reconcile", data={"queries": batch})
    assert (answer.status_code, message in answer.json()["error"]) == (status, True)
