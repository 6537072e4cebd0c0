import gzip
import json
import os
import re
import socket
import subprocess
from urllib.parse import urlsplit

import pytest

from tests.catalogues import Shelf, book, marc
from tests.conftest import ROOT
from tests.consortium.members import Member
from tests.serving import eventually, serving

BOOKS = [book("1", "Salt and stone", "541 __$aA private donor", "020 __$a9780000000000"), marc("a/2", "245 00$aTides")]
BROKEN = book("3", "Harbour lights")[:-40]
EXPORT = b"".join([*BOOKS, BROKEN])
LIMIT = 1 << 20


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    return Shelf(tmp_path_factory.mktemp("union"))


@pytest.fixture(scope="module")
def north(union):
    member = Member(union, "north")
    with serving(union.path, "--upload-size", 1, "--workers", 1) as member.server:
        yield member


@pytest.fixture(scope="module")
def pushed(north, union, program):
    """The status and the body that one curl line gives."""
    command = [program("curl"), "-sS", "--noproxy", "*", "-w", "%{stderr}%{http_code}", "-T", union.file(EXPORT)]
    command += [
        "-H",
        f"Authorization: Bearer {north.token}",
        f"{north.server.url}/libraries/north/loads?name=night.mrc",
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    north.until("done", json.loads(done.stdout)["id"])
    return done.stderr, json.loads(done.stdout)


def spooled(union):
    return list((union.path / "uploads").glob("*"))


def test_one_curl_line_ends_in_the_report_of_the_command_line(north, pushed, union, shelf, monkeypatch):
    status, accepted = pushed
    assert status == "202"
    report = north.get(accepted["url"]).json()["report"]

    monkeypatch.chdir(shelf.home)
    shelf.file(EXPORT).rename("night.mrc")
    shelf.run("library", "add", "north")
    expected = json.loads(shelf.run("load", "north", "night.mrc", "--json").stdout)
    assert (report["added"], report["rejected"]) == (2, 1)
    assert {**report, "seconds": 0} == {**expected, "seconds": 0}
    assert union.triples() == shelf.triples()
    eventually(lambda: not spooled(union))


def test_a_member_sees_what_was_set_aside(north, pushed):
    (aside,) = north.get(f"loads/{pushed[1]['id']}/set-aside").json()
    assert (aside["file"], aside["record"]) == ("night.mrc", 3)
    assert north.get(aside["url"]).content == BROKEN
    assert north.get(f"loads/{pushed[1]['id']}/set-aside/2").status_code == 404


def test_a_member_gets_its_records_as_received_page_by_page(north, pushed):
    first = north.get("records", limit=1)
    second = north.get(first.links["next"]["url"])
    assert "next" not in second.links
    assert {north.get(each["url"]).content for each in first.json() + second.json()} == set(BOOKS)
    assert north.get("records/9").status_code == 404


def test_a_member_sees_the_quality_report_that_the_operator_sees(north, pushed, union):
    report = north.get("quality").json()
    assert report["missing"]["creator"] == {"count": 1, "examples": [{"id": "a/2", "detail": "Tides"}]}
    assert report["problems"]["invalid_isbn"]["examples"] == [{"id": "1", "detail": "9780000000000"}]
    assert report == json.loads(union.run("library", "quality", "north", "--json").stdout)


def test_a_client_that_waits_learns_the_outcome_and_the_history_keeps_it(north, pushed, union):
    union.load("north", *BOOKS)
    tried = north.push(gzip.compress(book("4", "Nets")), dry_run="", wait=55)
    refused = north.push(BOOKS[0], full="true", wait=55)

    assert (tried.status_code, tried.json()["report"]["added"]) == (200, 1)
    assert (refused.status_code, refused.json()["status"]) == (422, "failed")
    assert "over a fifth" in refused.json()["error"]
    assert union.titles() == ["Salt and stone", "Tides"]
    history = north.get("loads")
    assert [load["id"] for load in history.json()] == [refused.json()["id"], tried.json()["id"], "2", pushed[1]["id"]]
    assert str(union.home) not in history.text


@pytest.mark.parametrize("body", [bytes(LIMIT + 1), [bytes(LIMIT), b"x"]], ids=["declared", "chunked"])
def test_an_export_over_the_limit_is_refused_and_not_kept(north, union, body):
    before = north.get("loads").json()
    answer = north.push(iter(body) if isinstance(body, list) else body)
    assert (answer.status_code, "1 MB" in answer.json()["error"]) == (413, True)
    assert north.get("loads").json() == before
    eventually(lambda: not spooled(union))


@pytest.mark.parametrize(
    "rest",
    [
        b"Content-Length: 9999\r\n\r\n" + BOOKS[0],
        b"Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n" % (len(BOOKS[0]), BOOKS[0]),
        b"Transfer-Encoding: chunked\r\n\r\nfff\r\n" + BOOKS[0],
    ],
    ids=["declared", "between chunks", "inside a chunk"],
)
def test_an_export_that_breaks_off_is_never_loaded(north, union, rest):
    before, address = north.get("loads").json(), urlsplit(north.server.url)
    head = f"PUT /libraries/north/loads HTTP/1.1\r\nHost: {address.netloc}\r\nAuthorization: Bearer {north.token}\r\n"
    with socket.create_connection((address.hostname, address.port), 60) as connection:
        connection.sendall(head.encode() + rest)
        connection.shutdown(socket.SHUT_WR)
        with connection.makefile("rb") as answer:
            assert b"broke off" in answer.read()
    assert north.get("loads").json() == before
    eventually(lambda: not spooled(union))


@pytest.mark.parametrize(
    ("parameters", "named"),
    [
        ({"dryrun": "true"}, "dryrun"),
        ({"full": "perhaps"}, "perhaps"),
        ({"full": ["true", "false"]}, "twice"),
        ({"flavour": "mab"}, "mab"),
        ({"format": "papyrus"}, "papyrus"),
        ({"encoding": "runes"}, "runes"),
        ({"wait": "-1"}, "wait"),
    ],
)
def test_a_parameter_that_is_not_understood_loads_nothing(north, parameters, named):
    before = north.get("loads").json()
    answer = north.push(EXPORT, **parameters)
    assert (answer.status_code, named in answer.json()["error"]) == (400, True)
    assert north.get("loads").json() == before


def test_a_form_or_an_empty_body_is_told_how_to_send(north):
    form = north.server.post("/libraries/north/loads", files={"file": EXPORT}, headers=north.headers)
    assert [(each.status_code, "curl -T" in each.text) for each in (form, north.push(b""))] == [
        (415, True),
        (400, True),
    ]


def test_the_manuals_cron_line_is_silent_unless_the_load_fails(north, pushed, tmp_path):
    line = re.search(r"\* \* \* (curl .*)", (ROOT / "docs" / "members.md").read_text())[1]
    line = line.replace("https://union.example.org/libraries/nyu", f"{north.server.url}/libraries/north")
    (tmp_path / "unioncat.header").write_text(f"Authorization: Bearer {north.token}\n")

    def night(export):
        (tmp_path / "export.mrc").write_bytes(export)
        done = subprocess.run(line, shell=True, env={"HOME": tmp_path, "PATH": os.environ["PATH"]}, capture_output=True)
        return (
            done.returncode,
            bool(done.stdout + done.stderr),
            json.loads((tmp_path / "report.json").read_text())["status"],
        )

    assert night(b"".join(BOOKS)) == (0, False, "done")
    assert night(EXPORT) == (22, True, "failed")
