"""A marker is planted in every private place, and looked for in every outlet."""

import gzip
import io
import re
import zipfile

import pytest

from tests.catalogues import Shelf, authority, book, holdings, marc
from tests.consortium.members import Member
from tests.serving import eventually, serving
from unioncat import Catalogue

MARKER = "zzsecret"
FORMATS = "marc21 marc21-xml unimarc-xml marc21-json dc bibtex ris csv xlsx turtle jsonld".split()  # noqa: SIM905
NOTES = ["541 __$a@", "561 __$a@", "583 __$a@", "590 0_$a@", "526 __$aList$x@", "591 __$a@", "980 __$a@", "CAT __$a@"]
MARC21 = {
    "notes": [*NOTES, "561 __$6880-01$a@", "880 __$6561-01$a@", "856 40$uhttps://example.org/a$k@$l@$x@"],
    "koha": ["952 __$aMAIN$oQ 1$yBK$p@$e@$g@$x@", "952 __$01$a@$o@$yBK", "952 __$11$a@$o@$yBK$z@"],
    "folio": ["952 ff$cMAIN$m@$t0", "952 ff$c@$e@$t1", "856 40$uhttps://example.org/@$t1"],
    "symphony": ["999 __$aQ 1$wLC$lSTACKS$i@", "999 __$a@$wLC$lWITHDRAWN", "999 __$a@$wLC$lSTACKS$kLOST"],
    "sierra": ["945 __$lmain$i@$n@", "945 __$a@$l@$i2$on"],
    "alma": ["H52 __$bMAIN$x@$81", "HOL __$82$gtrue", "H52 __$b@$82", "H66 __$a@$82", "POR __$a5$t@"],
    "standard": ["852 __$01$bMAIN$p@$x@", "852 __$02$b@", "876 __$01$a1$c@", "876 __$02$z@$jLost"],
}
SUPPRESSIONS = ["942 __$n1", "998 __$amain$en", "999 ff$t1", "MNG __$etrue", "STA __$aSUPPRESSED"]
OTHERS = {
    "sheet.csv": "id,Title,Author,Comments,Remarks,Source,Price paid\nrow1,Tides in a sheet,Tom Quill,@,@,@,@\n",
    "refs.bib": "@book{k1, title={Tides in BibTeX}, annote={MARK}, annotation={MARK}, file={MARK}}\n",
    "dspace.csv": "id,dc.title,dc.contributor.payee,dc.description.provenance\nd1,Tides in DSpace,@,@\n",
}


def planted(lines):
    return [line.replace("@", MARKER) for line in lines]


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("private"))
    shelf.run("library", "add", "a")
    shelf.folder.libraries.mkdir()
    (shelf.folder.libraries / "a.rules").write_text("drop 591")
    records = [book(name, f"Tides of {name}", *planted(lines)) for name, lines in MARC21.items()]
    for number, line in enumerate(SUPPRESSIONS):
        records.append(book(f"s{number}", MARKER, f"650 _0$a{MARKER}", line, author=MARKER))
        records.append(holdings(f"h{number}", f"s{number}", f"852 __$b{MARKER}"))
    records.append(authority("n1", *planted(["100 1_$aMarsh, Edith", "667 __$a@", "371 __$m@"])))
    unimarc = ["200 1_$aTides in UNIMARC", "317 __$a@", "345 __$a@", "830 __$a@", "995 __$kQ 1$f@", "995 __$k@$21"]
    records.append(marc("u1", "801 _0$aFR", *planted(unimarc)))
    for name, content in OTHERS.items():
        (shelf.home / name).write_text(content.replace(",@", f",{MARKER}").replace("MARK", MARKER))
    report = Catalogue(shelf.path).load("a", shelf.file(*records), *(shelf.home / name for name in OTHERS))
    assert (report.rejected, report.suppressed) == (0, len(SUPPRESSIONS))
    return shelf


@pytest.fixture(scope="module")
def server(shelf):
    with serving(shelf.path) as running:
        yield running


def text_of(data):
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as workbook:
            data = b"".join(map(workbook.read, workbook.namelist()))
    return (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode(errors="replace")


def outlets(shelf, server):
    def get(path, headers=None, **parameters):
        answer = eventually(lambda: [a] if (a := server.get(path, headers, **parameters)).status_code != 503 else None)
        assert answer[0].status_code == 200, path
        return text_of(answer[0].content)

    yield "graph", "".join(shelf.triples())
    yield "dump", text_of(shelf.run("dump").stdout_bytes)
    yield "pymarc", "".join(map(str, Catalogue(shelf.path).records("a")))
    for name in FORMATS:
        Catalogue(shelf.path).export("a", output=(out := io.BytesIO()), to=name)
        yield f"export {name}", text_of(out.getvalue())
    yield "SPARQL", get("/sparql", query="SELECT * { ?s ?p ?o FILTER(isLiteral(?o) || !CONTAINS(STR(?o), '#')) }")
    yield "search", get("/search", q="tides") + get("/search", {"Accept": "text/html"}, q="tides")
    yield "reconciliation", get("/reconcile", queries='{"q": {"query": "Tides of koha"}}')
    yield "canned", get("/queries/by-title", title="tides")
    for prefix in re.findall("<metadataPrefix>(.*?)<", get("/oai", verb="ListMetadataFormats")):
        yield f"OAI-PMH {prefix}", get("/oai", verb="ListRecords", metadataPrefix=prefix)
    for schema in ("marcxml", "dc"):
        yield f"SRU {schema}", get("/sru", query="tides", recordSchema=schema, maximumRecords=50)
    entities = shelf.select("SELECT DISTINCT ?x { ?x a ?kind FILTER(CONTAINS(STR(?x), '/id/')) }")
    paths = [iri.partition("/id/")[2] for iri in entities]
    yield "pages", "".join(get(f"/doc/{path}", {"Accept": "text/html"}) for path in paths)
    yield "downloads", "".join(get(f"/export/{path}", to="marc21-xml") for path in paths if path.startswith("work/"))


@pytest.mark.filterwarnings("ignore:.*could not carry")
def test_no_outlet_shows_what_is_private(shelf, server):
    assert MARKER in shelf.run("library", "record", "a", "koha").stdout
    for outlet, text in outlets(shelf, server):
        assert "Tides of koha" in re.sub("</?mark>|[{}]", "", text), outlet
        assert not re.findall(f".{{0,60}}{MARKER}", text, re.IGNORECASE), outlet
    assert server.get("/search", q=MARKER).json()["total"] == 0
    assert server.get("/reconcile/suggest/entity", prefix=MARKER[:5]).json()["result"] == []


def test_harvesters_hear_of_holdings_that_go_and_return_with_their_book(shelf, server):
    def last_headers():
        return re.findall("<header( status)?", server.get("/oai", **listing).text)[-2:]

    listing = {"verb": "ListIdentifiers", "metadataPrefix": "marc_all"}
    shelf.load("b", holdings("h", "1", "852 __$bAnnex"), book("1", "Alder"), book("2", "Birch"))
    shelf.load("b", book("1", "Alder", "942 __$n1"))
    assert last_headers() == [" status", " status"]
    shelf.load("b", book("2", "Birch", "942 __$n1"))
    shelf.load("b", book("1", "Alder"))
    assert last_headers() == ["", ""]


def test_a_member_pushes_a_guarded_list_of_deletions(shelf, server):
    member = Member(shelf, "c")
    member.server = server
    shelf.load("c", book("1", "Cedar"), book("2", "Damson"))
    assert "over half" in member.push(b"1\n2\n", delete="true", guarded="true", wait=60).json()["error"]
    assert member.push(b"1\n", delete="true", guarded="true", wait=60).json()["report"]["deleted"] == 1
    assert member.push(b"2\n", delete="true", full="true").status_code == 400
    shelf.run("load", "c", shelf.home / "nowhere.mrc")
    latest, *earlier = member.get("loads").json()
    assert latest["error"] == "nowhere.mrc: No such file or directory"
    assert [load["status"] for load in earlier] == ["done", "failed", "done"]


def test_a_typo_in_a_librarys_rules_leaves_the_feed_up(shelf, server):
    rules = shelf.folder.libraries / "a.rules"
    rules.write_text("dorp 591")
    answer = server.get("/oai", verb="ListRecords", metadataPrefix="marc21")
    rules.write_text("drop 591")
    assert "Tides of notes" in answer.text
    assert MARKER not in answer.text
