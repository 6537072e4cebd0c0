"""What the operator, a member and a crawler are told, and who may read the ledger."""

import json
import os
import re
import stat
import subprocess
import sys
from urllib.robotparser import RobotFileParser

import pytest
from lxml import etree
from prometheus_client.parser import text_string_to_metric_families

from tests.catalogues import book
from tests.conftest import ROOT
from unioncat.endpoint.app import create_app
from unioncat.endpoint.routes import crawlers
from unioncat.endpoint.settings import Settings
from unioncat.store.graph import dump
from unioncat.store.ledger import database, feed

JAVA = "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"


@pytest.fixture
def app(spare):
    made = create_app(spare.folder, Settings(workers=1))
    yield made
    made.extensions["unioncat"].close()


def gauges(client, name):
    families = text_string_to_metric_families(client.get("/metrics").text)
    family = next(each for each in families if each.name == f"unioncat_library_{name}")
    return {sample.labels["library"]: sample.value for sample in family.samples}


def signed_in(app, token):
    client = app.test_client()
    key = re.search(r'name="key" value="(\w+)"', client.get("/members").text)[1]
    assert client.post("/members", data={"token": token}).status_code == 403
    assert client.post("/members", data={"key": key, "token": "wrong"}).status_code == 403
    assert client.post("/members", data={"key": key, "token": token}).status_code == 303
    return client


def test_the_morning_after(app, spare):
    spare.load("north", book("n4", "Nets"), book("n5", "Torn")[:-40])
    assert spare.run("load", "north", spare.file(b"\x00<b>no catalogue")).exit_code == 1
    spare.run("library", "add", "late")
    spare.run("library", "add", "live", "--sru", "http://127.0.0.1:9/")
    spare.folder.libraries.mkdir(exist_ok=True)
    (spare.folder.libraries / "south.rules").write_text("a typo\n")

    client = app.test_client()
    assert gauges(client, "records") == {"east": 2, "late": 0, "live": 0, "north": 4, "south": 2}
    assert [code for code, n in gauges(client, "failures").items() if n] == ["north"]
    assert [code for code, n in gauges(client, "rules_broken").items() if n] == ["south"]
    assert [code for code, n in gauges(client, "last_success_timestamp_seconds").items() if not n] == ["late", "live"]
    health = client.get("/health")
    assert (health.status_code, health.json["status"], "typo" in health.text) == (200, "degraded", False)
    assert "south.rules" in health.json["warnings"][0]
    assert "Marées du nord" in client.get("/oai?verb=ListRecords&metadataPrefix=marc21").text

    status = spare.run("status")
    assert (status.exit_code, "1 FAILED since" in status.stdout, "south.rules" in status.stderr) == (0, True, True)
    assert json.loads(spare.run("status", "--json").stdout)["rules_problems"][0]["state"] == "broken"
    late = spare.run("status", "--overdue", 24)
    assert (late.exit_code, late.stderr.strip().endswith("24 hours: late")) == (1, True)
    assert [spare.run("status", "east", "--overdue", hours).exit_code for hours in (24, 0)] == [0, 1]

    member = signed_in(app, secret := spare.run("library", "token", "north").stdout.strip())
    own = member.get("/members", follow_redirects=True).text
    failed, loaded, _ = re.findall(r'href="(/members/north/loads/\w+)"', own)
    assert "south" not in own and str(spare.home) not in own
    assert "Failed" in member.get(failed).text and "export2.mrc" in member.get(failed).text
    assert "export1.mrc, record 2" in member.get(loaded).text
    assert "n3" in member.get("/members/north/quality?lang=ar").text
    for page in ("south", "south/quality", "south/loads/latest", "nobody"):
        assert member.get(f"/members/{page}").status_code == 403
    assert 'name="token"' in member.get("/review").text
    spare.run("library", "revoke", secret)
    assert 'name="token"' in member.get(loaded).text and 'name="token"' in client.get(loaded).text

    administrator = signed_in(app, spare.run("library", "token", "--admin").stdout.strip())
    overview = administrator.get("/members")
    assert re.findall(r'href="/members/(\w+)"', overview.text) == ["north", "east", "late", "live", "south"]
    assert ("south.rules" in overview.text, overview.headers["Cache-Control"]) == (True, "no-store")
    assert 'name="token"' not in administrator.get("/review").text
    assert administrator.get("/members/nobody").status_code == 404


def test_our_own_fault_is_not_the_askers(app, spare, monkeypatch):
    def locked(*_):
        raise database.failure(database.sqlite3.OperationalError("database is locked"), spare.folder.ledger)

    client = app.test_client()
    assert client.get("/search?q=a&sort=colour").status_code == 400
    monkeypatch.setattr(feed, "earliest", locked)
    assert client.get("/oai?verb=Identify").json == {"error": "ledger.sqlite: database is locked", "status": 500}


def test_javas_accept_header_is_understood(server):
    for accept in (JAVA, "*; q=.2", "text/html, */*;q=.2"):
        assert server.get("/sparql", {"Accept": accept}, query="ASK {}").json()["boolean"]
    assert server.get("/sparql", {"Accept": "image/gif, *;q=.0"}, query="ASK {}").status_code == 406


def test_a_crawler_is_led_to_every_page_and_kept_from_searches(app, spare, monkeypatch):
    monkeypatch.setattr(crawlers, "PAGE", 4)
    client, robots = app.test_client(), RobotFileParser()
    robots.parse(client.get("/robots.txt").text.splitlines())

    def listed(address):
        return [each.text for each in etree.fromstring(client.get(address).data).iter("{*}loc")]

    pages = [address for sitemap in listed(*robots.site_maps()) for address in listed(sitemap)]
    assert len(listed("/sitemap.xml?page=manifestation-2")) == 2
    kinds = "uc:Manifestation uc:Work uc:Person uc:CorporateBody skos:Concept"
    entities = spare.select(
        f'SELECT DISTINCT ?x {{ VALUES ?c {{ {kinds} }} ?x a ?c FILTER CONTAINS(STR(?x), "/id/") }}'
    )
    expected = [iri.partition("/id/")[2] for iri in entities if "/id/library/" not in iri]
    assert sorted(page.partition("/doc/")[2] for page in pages) == expected
    assert (robots.can_fetch("*", pages[0]), robots.can_fetch("*", "/search?q=a")) == (True, False)
    assert client.get("/sitemap.xml?page=work-9").status_code == 404


def test_a_dump_that_is_being_written_has_few_readers(app, monkeypatch):
    monkeypatch.setattr(dump, "made", lambda *_: iter([b"begun", b"more"]))
    answers = [app.test_client().get(f"/dumps/{dump.NAME}") for _ in range(9)]
    assert [answer.status_code for answer in answers] == [200] * 8 + [503]
    for answer in answers:
        answer.close()
    with app.test_client().get(f"/dumps/{dump.NAME}") as answer:
        assert answer.status_code == 200


def test_the_ledger_is_private_unless_it_is_shared_with_a_group(shelf, spare, tmp_path):
    def modes():
        assert spare.run("backup", tmp_path / "copy", "--replace").exit_code == 0
        return [stat.S_IMODE((folder / "ledger.sqlite").stat().st_mode) for folder in (spare.path, tmp_path / "copy")]

    assert stat.S_IMODE(shelf.folder.ledger.stat().st_mode) == 0o600
    for before, after in ((0o644, 0o600), (0o640, 0o640)):
        spare.folder.ledger.chmod(before)
        spare.load("north", book("n3", "Salt and stone", year=2004))
        assert modes() == [after, after]


ASK_AS_A_REPLICA = """
import sys
from unioncat.endpoint.app import create_app
from unioncat.endpoint.settings import Settings
from unioncat.store.folder import Folder

client = create_app(Folder(sys.argv[1]), Settings(workers=1, read_only=True)).test_client()
for path in sys.stdin:
    print(client.get(path.strip(), headers={"Authorization": "Bearer uc_0_0"}).status_code, flush=True)
"""


def test_a_catalogue_is_served_from_a_folder_that_cannot_be_written(spare, program):
    def allow(mode):
        subprocess.run(["chmod", "-R", mode, spare.path], check=True)

    def status(path):
        print(path, file=replica.stdin, flush=True)
        return int(replica.stdout.readline())

    spare.run("library", "token", "north")
    spare.folder.close()
    for path in (spare.folder.ledger, spare.folder.admin):  # the last to close takes the log away
        database.sqlite3.connect(path).execute("PRAGMA user_version").connection.close()
    assert not list(spare.path.glob("*-wal"))
    unprivileged = [program("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    command = [*unprivileged, sys.executable, "-c", ASK_AS_A_REPLICA, spare.path]
    allow("a-w")
    try:
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT) as replica:
            paths = ("/health", "/search?q=salt", "/sparql?query=ASK{}", "/oai?verb=Identify", "/libraries/north/loads")
            assert [status(path) for path in paths] == [200, 200, 200, 200, 401]
            allow("u+w")
            spare.load("west", book("w1", "Nets"))
            spare.folder.close()
            allow("a-w")
            assert status("/doc/library/west") == 200
    finally:
        allow("u+w")
