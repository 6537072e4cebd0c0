"""`unioncat harvest`, against a feed on loopback that answers from a script."""

import gzip
import json
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from types import SimpleNamespace

import pytest
from lxml import etree
from werkzeug import Request, Response

from unioncat.consortium.harvest import client
from unioncat.store.admin import harvests

DATE = "2020-05-06T07:08:09Z"
NAMESPACES = {
    **dict.fromkeys(("marc", "marc21_withholdings", "x_unimarc"), "http://www.loc.gov/MARC21/slim"),
    "oai_marc": "http://www.openarchives.org/OAI/1.1/oai_marc",
    "iso25577": "info:lc/xmlns/marcxchange-v2",
}


def answer(content, date=DATE):
    root = 'OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"'
    return f'<?xml version="1.0"?>\n<{root}><responseDate>{date}</responseDate>{content}</OAI-PMH>'


def page(*records, token="", date=DATE):
    ending = f"<resumptionToken>{token}</resumptionToken>" if token else '<resumptionToken cursor="0"/>'
    return answer(f"<ListRecords>{''.join(records)}{ending}</ListRecords>", date)


def error(code):
    return answer(f'<error code="{code}">No</error>')


def record(name, title=None, local_id=None):
    return f"""<record><header><identifier>oai:x:{name}</identifier></header><metadata>
        <record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>
        <controlfield tag="001">{local_id or name}</controlfield>
        <datafield tag="245" ind1="0" ind2="0"><subfield code="a">{title or name}</subfield></datafield>
        </record></metadata></record>"""


def deleted(name):
    return f'<record><header status="deleted"><identifier>oai:x:{name}</identifier></header></record>'


class Feed:
    def __init__(self):
        self.granularity, self.prefixes = "YYYY-MM-DDThh:mm:ssZ", ["oai_dc", "MARC21"]
        self.script, self.asked, self.waits = [], [], []

    @Request.application
    def __call__(self, request):
        if request.args["verb"] == "Identify":
            return Response(answer(f"<Identify><granularity>{self.granularity}</granularity></Identify>"))
        if request.args["verb"] == "ListMetadataFormats":
            offer = "<metadataPrefix>{}</metadataPrefix><metadataNamespace>{}</metadataNamespace>".format
            offers = (offer(name, NAMESPACES.get(name, "")) for name in self.prefixes)
            return Response(answer("".join(f"<metadataFormat>{each}</metadataFormat>" for each in offers)))
        self.asked.append({name: value for name, value in request.args.items() if name != "verb"})
        step = self.script.pop(0)
        return step if isinstance(step, Response) else Response(step)


@pytest.fixture
def feed(shelf, listen, monkeypatch):
    feed = Feed()
    feed.url = listen(feed)
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=feed.waits.append))
    shelf.run("library", "add", "north", "--oai", feed.url)

    def harvest(*script, flags=("--retries", 0)):
        feed.script, feed.asked = list(script), []
        result = shelf.run("harvest", *flags)
        assert not feed.script, result.output
        return result

    feed.harvest = harvest
    return feed


def test_only_changes_since_the_first_page_are_asked_for(shelf, feed):
    later = "2020-05-07T00:00:00Z"
    feed.harvest(page(record("A"), token="a&amp;b=+"), page(token="empty", date=later), page(record("B"), date=later))
    assert feed.asked == [{"metadataPrefix": "MARC21"}, {"resumptionToken": "a&b=+"}, {"resumptionToken": "empty"}]
    assert feed.harvest(Response(error("noRecordsMatch"), 422)).exit_code == 0
    assert feed.asked[0]["from"] == DATE
    result = feed.harvest(error("badArgument"), page(deleted("A"), deleted("unknown"), record("C"), date=later))
    assert [asked["from"] for asked in feed.asked] == [DATE, DATE[:10]]
    assert "1 added, 0 changed, 1 unchanged, 1 deleted" in result.stdout
    assert shelf.titles() == ["B", "C"]
    feed.granularity = "YYYY-MM-DD"
    feed.harvest(page(date="2999-01-01T00:00:00Z"))
    assert feed.asked[0]["from"] == later[:10]
    feed.harvest(error("noRecordsMatch"))
    assert later < feed.asked[0]["from"] < "2999"


def test_another_address_is_harvested_from_the_start_with_its_own_parameters(shelf, feed):
    feed.harvest(page(record("A")))
    shelf.run("library", "set", "north", "--oai", f"{feed.url}/?db=main&verb=Identify", "--oai-set", "a:b")
    feed.harvest(page(record("A")))
    assert feed.asked == [{"db": "main", "metadataPrefix": "MARC21", "set": "a:b"}]


def test_a_harvest_that_breaks_off_changes_nothing_and_resumes(shelf, feed):
    feed.harvest(page(record("A"), record("B")))
    whole = page(record("C"), token="3")
    result = feed.harvest(page(deleted("A"), token="2"), whole[: whole.index("<resumptionToken")])
    assert "cut short; nothing was changed, and the next harvest goes on after page 1" in result.stderr
    assert result.exit_code == 1
    for breakage in (Response(status=503), Response(status=502)):
        assert feed.harvest(breakage).exit_code == 1
        assert feed.asked == [{"resumptionToken": "2"}]
    assert shelf.titles() == ["A", "B"]
    assert feed.harvest(whole, page(record("D"))).exit_code == 0
    assert shelf.titles() == ["B", "C", "D"]
    assert not list(shelf.path.glob("harvests/*/*"))


@pytest.mark.parametrize("stale", [error("badResumptionToken"), Response(status=500)])
def test_a_stale_token_starts_the_list_again(shelf, feed, stale):
    feed.harvest(page(record("old"), token="2"), Response(status=503))
    assert feed.harvest(stale, page(record("A"))).exit_code == 0
    assert shelf.titles() == ["A"]


def test_retry_after_is_obeyed_in_seconds_and_as_a_date(shelf, feed):
    def busy(status, when):
        return Response(status=status, headers={"Retry-After": when})

    soon = format_datetime(datetime.now(UTC) + timedelta(seconds=600), usegmt=True)
    feed.harvest(busy(503, "7"), busy(429, soon), busy(503, "junk"), page(record("A")), flags=())
    assert feed.waits == [7, pytest.approx(600, abs=60), 4]
    assert shelf.titles() == ["A"]
    assert "asks to be left for 86,400 seconds" in feed.harvest(busy(503, "86400"), flags=()).stderr


def test_a_redirect_is_not_followed(feed, listen):
    elsewhere = Feed()
    address = listen(elsewhere)
    result = feed.harvest(Response(status=302, headers={"Location": f"{address}/oai?verb=ListRecords"}))
    assert f"redirects to '{address}/oai', which is not registered" in result.stderr
    assert not elsewhere.asked


def test_what_is_no_list_is_an_error(shelf, feed):
    for script, message in [
        (["<html>Sign in</html>"], "not in OAI-PMH"),
        ([""], "not in OAI-PMH"),
        ([Response("Gone", 404)], "HTTP 404"),
        (["Warning: line 3\n" + page(record("A"))], "something else before its XML"),
        ([answer("")], "neither a list of records nor an error"),
        ([error("cannotDisseminateFormat")], "cannotDisseminateFormat"),
        ([error("unheardOf")], "the feed answers"),
        ([page(record("A"), token="same")] * 2, "the same pages over and over"),
    ]:
        result = feed.harvest(*script)
        assert (result.exit_code, message in result.stderr) == (1, True), result.stderr
    feed.prefixes = ["ead"]
    assert "--oai-prefix" in feed.harvest().stderr
    assert shelf.titles() == []


def test_a_bad_record_costs_neither_its_page_nor_the_next(shelf, feed):
    broken = record("X", "<i>unclosed & \x01")
    result = feed.harvest(page(record("A"), broken, record("B"), token="2"), page(record("C")))
    assert "set aside: page 1, record 2" in result.stderr
    assert shelf.titles() == ["A", "B", "C"]


def test_what_comes_around_the_xml_is_passed_over(shelf, feed):
    feed.harvest("\ufeff" + page(record("A"), token="\n 2\n"), "\n\n" + page(record("B")) + "<!-- 0.2 s -->")
    assert (shelf.titles(), feed.asked[1]) == (["A", "B"], {"resumptionToken": "2"})


@pytest.mark.parametrize("name", ["oai-marcxml-czech/ListRecords1.xml", "oai-marcxml-czech/ListRecordsNLK.xml"])
def test_a_page_of_a_real_feed(feed, corpus, name):
    given = (corpus / "other" / name).read_bytes()
    root = etree.fromstring(given)
    token = (root.findtext(".//{*}resumptionToken") or "").strip()
    result = feed.harvest(given, *[page()] * bool(token), flags=["--json"])
    assert json.loads(result.stdout)[0]["added"] == len(root.findall(".//{*}metadata")) > 0
    assert feed.asked[-1].get("resumptionToken", "") == token


def test_the_last_word_on_an_identifier_counts(shelf, feed):
    first = page(record("A", "A2"), record("B", "B1"), deleted("C"), record("D"), token="2")
    feed.harvest(first, page(record("A", "A1"), record("B", "B2"), record("C"), deleted("D")))
    assert shelf.titles() == ["A1", "B2", "C"]
    result = feed.harvest(page(record("A", "A3", local_id="new"), record("E", "B3", local_id="B"), deleted("B")))
    assert "1 added, 1 changed, 1 unchanged, 1 deleted" in result.stdout
    assert shelf.titles() == ["A3", "B3", "C"]


def test_full_finds_deletions_that_the_feed_does_not_tell(shelf, feed):
    assert "--full" in feed.harvest(page(record("A"), record("B"))).stderr
    assert "no records" in feed.harvest(error("noRecordsMatch"), flags=["--full", "--force"]).stderr
    assert "over a fifth" in feed.harvest(page(record("A")), flags=["--full"]).stderr
    assert shelf.titles() == ["A", "B"]
    feed.harvest(page(record("A")), flags=["--full", "--force"])
    assert "from" not in feed.asked[0]
    assert shelf.titles() == ["A"]


def test_one_failure_does_not_stop_the_others(shelf, feed, listen):
    shelf.run("library", "add", "east", "--oai", listen(Response(status=403)))
    result = feed.harvest(page(record("A")), flags=["--json"])
    east, north = json.loads(result.stdout)
    assert (result.exit_code, "403" in east["error"], north["added"]) == (1, True, 1)
    with harvests.spool_folder(shelf.folder, "north"):
        assert "another harvest" in feed.harvest(flags=["north"]).stderr
    shelf.run("library", "set", "east", "--oai", "")
    assert "east has no feed" in shelf.run("harvest", "east").stderr


def test_a_feed_may_compress_and_a_record_may_have_an_error_element(shelf, feed):
    odd = record("A").replace("</metadata>", '</metadata><about><error code="x">No</error></about>')
    feed.harvest(Response(gzip.compress(page(odd).encode()), headers={"Content-Encoding": "gzip"}))
    assert shelf.titles() == ["A"]


def test_the_format_is_chosen_by_its_namespace_too(feed):
    for offered, chosen in (
        (["oai_dc", "qdc", "mods", "dim", "x_unimarc", "marc"], "marc"),  # DSpace
        (["oai_dc", "marc21", "marc21_withholdings"], "marc21_withholdings"),  # FOLIO
        (["oai_dc", "iso25577"], "iso25577"),
        (["oai_marc", "oai_dc"], "oai_dc"),
    ):
        feed.prefixes = offered
        feed.harvest(error("noRecordsMatch"))
        assert feed.asked == [{"metadataPrefix": chosen}]


def test_a_harvest_that_finds_nothing_new_is_a_success(shelf, feed):
    def standing():
        result = shelf.run("status", "--json", "--overdue", 1)
        return result.exit_code, json.loads(result.stdout)["libraries"][0]["failures"]

    feed.harvest(Response(status=503))
    assert standing() == (1, 1)
    feed.harvest(error("noRecordsMatch"))
    assert standing() == (0, 0)
    feed.harvest(Response(status=503))
    assert standing() == (0, 1)


def test_library_test_tries_the_feed_and_loads_nothing(shelf, feed):
    feed.script = [page(record("A"), record("B"), token="2"), error("cannotDisseminateFormat")]
    works, fails = (shelf.run("library", "test", "north") for _ in range(2))
    assert (works.exit_code, "as MARC21, 2 on the first page" in works.stdout) == (0, True)
    assert (fails.exit_code, "FAILED as MARC21, the feed answers cannotDiss" in fails.stdout) == (1, True)
    assert shelf.titles() == []
