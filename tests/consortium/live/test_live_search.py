"""From the reader's search to the catalogue, with a real unioncat as the member."""

import json

from tests.catalogues import Shelf, book
from tests.serving import serving
from unioncat import Catalogue
from unioncat.endpoint.app import create_app
from unioncat.endpoint.settings import Settings


def test_a_unioncat_answers_alike_by_sparql_and_sru_and_its_record_is_accepted(consortium, tmp_path):
    member = Shelf(tmp_path / "member")
    record = book("m1", "Kelp forests", "020 __$a9780306406157", "541 __$aA donor", "852 __$hQK569")
    member.load("own", record, book("m2", "Kelp recipes", author="Dunn, Tom"))
    with serving(member.path, "--workers", 1) as server:
        consortium.register("marc21", server.url + "/sru", "sru")
        consortium.register("unimarc", server.url + "/sru", "sru", schema="unimarc")
        for code in ("en", "ar"):
            consortium.register(code, server.url + "/sparql", vocabulary=code)
        done = consortium.run("search", "kelp", "المؤلف=marsh", "--live", "--json")
    hits = {each["library"]: each["hits"] for each in json.loads(done.stdout)["live"]}
    expected = [("m1", "Kelp forests", ["Marsh, Edith"], "Heron Press", "1990", ["9780306406157"])]
    assert {code: [tuple(hit.values())[:6] for hit in found] for code, found in hits.items()} == dict.fromkeys(
        consortium.members, expected
    )
    assert consortium.titles() == []
    assert "$aKelp forests" in consortium.run("review", "show", hits["en"][0]["proposal"]).stdout
    consortium.run("review", "accept", hits["ar"][0]["proposal"], hits["unimarc"][0]["proposal"])
    after = Catalogue(consortium.path).search("kelp", live=True)
    assert [each["libraries"] for each in after["results"]] == [["ar", "unimarc"]] and "live" not in after


def test_the_command_names_a_stopped_member(consortium):
    consortium.members["en"].stop()
    done = consortium.run("search", "title=tides", "--live")
    assert done.exit_code == 0 and done.stdout.count("Tides of the estuary") == 3
    assert "en: it cannot be reached" in done.stderr and "3 of 4 members answered" in done.stderr


def test_the_server_asks_only_when_told_and_queues_only_once_there_is_an_administrator(consortium):
    app = create_app(consortium.folder, Settings(workers=1, access_log=False))
    client = app.test_client()
    try:
        assert "live" not in client.get("/search?q=riptides").json
        assert "Ask the member libraries" in client.get("/search?q=riptides&format=html").text
        assert not any(member.asked for member in consortium.members.values())
        answer = client.get("/search?q=riptides&live=true&library=ar")
        assert "ETag" not in answer.headers
        assert [hit["proposal"] for each in answer.json["live"] for hit in each["hits"]] == [None]
        assert consortium.run("review", "proposals").stdout == "no record is waiting\n"
        consortium.run("library", "token", "--admin")
        consortium.members["en"].stop()
        page = client.get("/search?term=200$a&value=riptides&live=true&format=html&lang=ar").text
        assert page.count("Riptides &lt;b&gt;at") == page.count("في انتظار المراجعة") == 3
        assert "<bdi>en</bdi>" in page.partition("تعذّرت عليها الإجابة")[2]
    finally:
        app.extensions["unioncat"].close()
