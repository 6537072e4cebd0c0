import io

import pytest
from rdflib.query import Result

from tests.three_libraries import ISBN

YEARS = [1960, 1990, 1995, 2004]


def test_plain_rows_follow_their_links(server):
    answer = server.get("/queries/years", limit=3)
    following = server.session.get(answer.links["next"]["url"])
    assert answer.json()[0] == {"year": 1960, "manifestations": 1}
    assert [row["year"] for row in answer.json() + following.json()] == YEARS
    assert "next" not in following.links


@pytest.mark.parametrize("kind", ["application/sparql-results+json", "application/sparql-results+xml", "text/csv"])
def test_formats_by_accept(server, kind):
    answer = server.get("/queries/years", {"Accept": kind})
    assert [int(row.year) for row in Result.parse(io.BytesIO(answer.content), content_type=kind)] == YEARS


def test_a_look_up_and_its_etag(server):
    answer = server.get("/queries/by-title", title="salt", format="csv")
    assert "Salt and stone" in answer.text
    again = server.get("/queries/by-title", {"If-None-Match": answer.headers["ETag"]}, title="salt", format="csv")
    assert again.status_code == 304


def test_errors_name_their_cause(server):
    bad = server.get("/queries/by-isbn", isbn="123")
    assert (bad.status_code, bad.json()["parameter"]) == (400, "isbn")
    missing = server.get("/queries/by-isbm", isbn=ISBN)
    assert missing.status_code == 404
    assert "by-isbn" in missing.json()["error"]


def test_openapi_describes_calls_that_work(server):
    paths = server.get("/openapi.json").json()["paths"]
    listed = {"/queries/" + each["name"] for each in server.get("/queries").json()}
    assert {"/sparql", "/health", "/queries/by-isbn", *listed} <= set(paths)
    for path in listed:
        required = [each for each in paths[path]["get"]["parameters"] if each.get("required")]
        given = {each["name"]: each["schema"].get("examples", ["http://example.org/x"])[0] for each in required}
        answer = server.get(path, **given)
        assert answer.status_code == 200, answer.text
