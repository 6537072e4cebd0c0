"""The provider, as Sickle and another unioncat see it."""

import itertools
import json
import re
from io import BytesIO

import pymarc
import pytest
from lxml import etree
from sickle import Sickle

from tests.catalogues import Shelf, authority, book, deletion, holdings, marc
from tests.serving import serving
from unioncat.consortium.members import settings
from unioncat.endpoint.app import create_app
from unioncat.endpoint.exchange import oai
from unioncat.endpoint.settings import Settings
from unioncat.store import change
from unioncat.store.ledger import database, history

OAI = {"o": "http://www.openarchives.org/OAI/2.0/"}
MANY = oai.PAGE + 5


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("union"))
    shelf.load("north", *(book(f"n{n}", f"Volume {n}", author=f"Writer{n}, A.", year=1700 + n) for n in range(MANY)))
    shelf.load("الشرق", book("e1", "Salt & <stone>\x0b", "541 __$aA private donor"), book("e2", "Gone"))
    shelf.load("الشرق", deletion("e2"))
    with serving(shelf.path, "--workers", 1, "--admin-email", "desk@example.org") as server:
        yield shelf, server


def test_sickle_reads_the_repository(union):
    client = Sickle(f"{union[1].url}/oai")
    about = client.Identify()
    assert (about.deletedRecord, about.adminEmail, about.baseURL) == ("persistent", "desk@example.org", client.endpoint)
    assert {form.metadataPrefix for form in client.ListMetadataFormats()} >= {"marc21", "unimarc", "oai_dc"}
    sets = {found.setName: found.setSpec for found in client.ListSets()}
    assert list(sets) == ["north", "الشرق"]
    assert sets["الشرق"].isascii()

    titles = [record.metadata["title"][0] for record in client.ListRecords(metadataPrefix="oai_dc", set="north")]
    assert sorted(titles) == sorted(f"Volume {n}" for n in range(MANY))
    kept, gone = Sickle(client.endpoint, http_method="POST").ListIdentifiers(metadataPrefix="marc21", set=sets["الشرق"])
    assert (kept.deleted, gone.deleted) == (False, True)
    assert client.GetRecord(identifier=gone.identifier, metadataPrefix="oai_dc").deleted
    for prefix, tag in (("marc21", "245"), ("unimarc", "200")):
        found = client.GetRecord(identifier=kept.identifier, metadataPrefix=prefix)
        (record,) = pymarc.parse_xml_to_array(BytesIO(found.raw.encode()), strict=True)
        assert record[tag]["a"].strip() == "Salt & <stone>"
        assert "donor" not in found.raw


LIST = "verb=ListRecords&metadataPrefix=marc21"


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=identify", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&%00<=1", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=ListRecords&resumptionToken=", "badArgument"),
        (f"{LIST}&metadataPrefix=marc21", "badArgument"),
        (f"{LIST}&resumptionToken=x", "badArgument"),
        (f"{LIST}&from=2026-02-30", "badArgument"),
        (f"{LIST}&from=20260101", "badArgument"),
        (f"{LIST}&from=2026-01-01&until=2026-01-02T00:00:00Z", "badArgument"),
        (f"{LIST}&from=2026-01-02&until=2026-01-01", "badArgument"),
        ('verb=GetRecord&metadataPrefix=marc21&identifier=a"b', "badArgument"),
        ("verb=ListRecords&resumptionToken=junk", "badResumptionToken"),
        ("verb=ListIdentifiers&resumptionToken=é%00", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=mods", "cannotDisseminateFormat"),
        ("verb=GetRecord&metadataPrefix=marc21&identifier=oai:localhost:0", "idDoesNotExist"),
        ("verb=ListMetadataFormats&identifier=nothing", "idDoesNotExist"),
        (f"{LIST}&set=west", "noRecordsMatch"),
        (f"{LIST}&until=1999-01-01", "noRecordsMatch"),
    ],
)
def test_errors(union, query, code):
    answer = union[1].get(f"/oai?{query}")
    root = etree.fromstring(answer.content)
    assert (answer.status_code, root.find("o:error", OAI).get("code")) == (200, code)
    assert bool(root.find("o:request", OAI).attrib) == (code not in ("badVerb", "badArgument"))


def test_one_catalogue_harvests_another(union, tmp_path):
    (source, server), copy = union, Shelf(tmp_path)
    private = "541 __$aA private donor"
    source.load(
        "south",
        *(book(f"s{n}", title, private) for n, title in enumerate(("Kelp", "Dunes", "Marram"))),
        holdings("h1", "s0", "852 __$bAnnex$hQK569"),
        authority("a1", "100 1_$aMarsh, Edith", "400 1_$aMarsh, E. M."),
    )
    copy.run("library", "add", "south", "--oai", f"{server.url}/oai", "--oai-set", "south")
    south = 'SELECT ?s ?p ?o { ?r uc:library/uc:code "south"; uc:describes/(^uc:exemplarOf|uc:embodimentOf/uc:realizationOf/uc:creator?)? ?s . ?s ?p ?o }'  # noqa: E501

    def harvest():
        (report,) = json.loads(copy.run("harvest", "--json").stdout)
        assert copy.select(south) == source.select(south)
        return report["added"], report["changed"], report["deleted"]

    assert harvest() == (5, 0, 0)
    assert {"QK569", "Marsh, E. M."} <= {value for _, _, value in copy.select(south)}
    source.load("south", deletion("s1"), book("s2", "Marram grass"), book("s3", "Samphire"))
    assert harvest() == (1, 1, 1)
    assert copy.titles() == ["Kelp", "Marram grass", "Samphire"]
    assert harvest() == (0, 0, 0)
    settings.remove(source.folder, "south")
    assert harvest() == (0, 0, 5)


@pytest.fixture
def ask(shelf, monkeypatch):
    """Asks a provider with pages of two, whose clock moves a second whenever it is read."""
    ticks = itertools.count()
    monkeypatch.setattr(database, "now", lambda: "2026-03-01T00:{:02}:{:02}Z".format(*divmod(next(ticks), 60)))
    monkeypatch.setattr(oai, "PAGE", 2)
    app = create_app(shelf.folder, Settings(workers=1))

    def answer(verb="ListRecords", **arguments):
        if "resumptionToken" not in arguments:
            arguments.setdefault("metadataPrefix", "marc21")
        return etree.fromstring(app.test_client().get("/oai", query_string={"verb": verb, **arguments}).data)

    answer.site = app.extensions["unioncat"]
    yield answer
    answer.site.close()


def text(page, name):
    return page.findtext(f".//o:{name}", namespaces=OAI)


def titles(page):
    found = page.iterfind(".//o:record", OAI)
    return [record.findtext(".//{*}datafield[@tag='245']/*", "deleted") for record in found]


def test_a_token_stays_right_across_loads(shelf, ask):
    shelf.load("north", *(book(name, name) for name in "ABCDE"))
    page = ask()
    seen = titles(page)
    shelf.load("north", book("A", "A2"), deletion("C"), book("F", "F"))
    while token := text(page, "resumptionToken"):
        page = ask(resumptionToken=token)
        seen += titles(page)
    assert seen == ["A", "B", "D", "E", "A2", "deleted", "F"]
    assert dict(page.find(".//o:resumptionToken", OAI).attrib) == {"completeListSize": "7", "cursor": "6"}


def test_a_load_that_is_dated_but_not_committed_is_in_the_next_harvest(shelf, ask, monkeypatch):
    shelf.load("north", book("A", "A"))
    during, commit = [], change.Change.commit
    monkeypatch.setattr(change.Change, "commit", lambda self: (during.append(ask()), commit(self)))
    shelf.load("north", book("B", "B"))
    assert titles(during[0]) == ["A"]
    after = ask(**{"from": text(during[0], "responseDate")})
    assert "B" in titles(after)
    assert ask(**{"from": text(after, "responseDate")}).find("o:error", OAI).get("code") == "noRecordsMatch"


def test_a_replica_vouches_only_for_its_last_load(shelf, ask):
    shelf.load("north", book("A", "A"))
    ask.site.folder.read_only = True
    page = ask()
    assert text(page, "responseDate") == text(page, "datestamp")


def test_both_ends_of_a_range_are_in_it(shelf, ask):
    for name in "ABC":
        shelf.load("north", book(name, name))
    with shelf.folder.reading() as db:
        moment = history.loads(db, 1)[1].finished
    assert titles(ask(**{"from": moment, "until": moment})) == ["B"]
    assert titles(ask(**{"from": moment[:10], "until": moment[:10]})) == ["A", "B"]


def test_a_token_from_before_a_restore_is_refused(shelf, ask, tmp_path):
    shelf.load("north", book("A", "A"))
    shelf.run("backup", tmp_path / "backup")
    shelf.load("north", *(book(name, name) for name in "BCD"))
    token = text(ask(), "resumptionToken")
    assert shelf.run("restore", tmp_path / "backup", "--force").exit_code == 0
    shelf.load("north", *(book(name, name) for name in "EFG"))
    assert ask(resumptionToken=token).find("o:error", OAI).get("code") == "badResumptionToken"


def test_a_suppressed_record_is_deleted_if_it_was_ever_public_and_unheard_of_otherwise(shelf, ask):
    hidden = "942 __$n1"
    shelf.load("north", book("A", "A"), book("B", "B", hidden), authority("a1", "100 1_$aMarsh, Edith"))
    assert titles(ask()) == ["A"]
    shelf.load("north", book("A", "A", hidden))
    assert titles(ask()) == ["deleted"]
    assert ask("ListIdentifiers").find(".//o:header", OAI).get("status") == "deleted"
    heading = text(ask(metadataPrefix="marc_all"), "identifier")
    assert ask("GetRecord", identifier=heading).find("o:error", OAI).get("code") == "cannotDisseminateFormat"


def test_marc_fits_the_schema_that_is_declared(shelf):
    """The patterns are those of MARC21slim.xsd."""
    leader = r"[\d ]{5}[\dA-Za-z ][\dA-Za-z][\dA-Za-z ]{3}[2 ]{2}[\d ]{5}[\dA-Za-z ]{3}(4500| {4})"
    general = "100 __$a20260101d1990    m  y0frey50      ba"
    shelf.load("north", marc("1", "245 0|$aTides", "500 __$@odd", leader="00000n m a2200000|a 4500"))
    shelf.load("west", marc("2", general, "200 1_$aMarées", leader="00000nam0 2200000   450 "))
    app = create_app(shelf.folder, Settings(workers=1))
    app.extensions["unioncat"].close()
    for prefix in ("marc21", "unimarc", "marc_all"):
        page = etree.fromstring(app.test_client().get(f"/oai?verb=ListRecords&metadataPrefix={prefix}").data)
        assert [bool(re.fullmatch(leader, each.text)) for each in page.iter("{*}leader")] == [True, True]
        for field in page.iter("{*}datafield"):
            assert re.fullmatch(r"[\da-z ]{2}", field.get("ind1") + field.get("ind2"))
            assert len(field) and all(subfield.get("code").isalnum() for subfield in field)
