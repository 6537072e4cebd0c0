"""Clients keep asking while the catalogue changes under the server."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import requests

from tests.catalogues import book
from tests.serving import eventually, serving

TREES = ["Alder", "Birch", "Cedar", "Damson", "Eucalyptus", "Fir", "Ginkgo", "Hazel"]
YEARS = "SELECT ?year { ?record uc:describes/uc:year ?year }"


def export(year):
    """Every book changes with the year, so an answer with two years is a mixed state."""
    return [book(tree, f"{tree} almanac {year}", author=f"{tree}, Ann", year=year) for tree in TREES]


def by_sparql(server):
    return Counter(int(row["year"]) for row in server.rows(YEARS))


def by_search(server):
    """The index finds the books, and their titles are read apart from it."""
    answer = server.get("/search", {"Accept": "application/json"}, q="almanac")
    assert answer.status_code == 200, answer.text
    return Counter(int(result["title"][-4:]) for result in answer.json()["results"])


def by_canned_query(server):
    answer = server.get("/queries/years")
    assert answer.status_code == 200, answer.text
    return Counter({row["year"]: row["manifestations"] for row in answer.json()})


@contextmanager
def clients(server):
    """Gives a function that waits until every client sees a year. Any error or mixed state fails it."""
    ways, ended = (by_sparql, by_sparql, by_search, by_canned_query), threading.Event()
    seen = [[] for _ in ways]

    def keep_asking(ask, years):
        with requests.Session() as session:
            session.trust_env = False
            while not ended.wait(0.03):
                found = ask(replace(server, session=session))
                assert list(found.values()) == [len(TREES)], found
                if years[-1:] != list(found):
                    years.extend(found)

    def all_see(year):
        eventually(lambda: any(each.done() for each in asking) or all(years[-1:] == [year] for years in seen), 120)
        return seen

    with ThreadPoolExecutor(len(ways)) as threads:
        asking = [threads.submit(keep_asking, *each) for each in zip(ways, seen, strict=True)]
        try:
            yield all_see
        finally:
            ended.set()
            for each in asking:
                each.result()


def test_ten_loads_a_compaction_and_a_restore_show_no_error_and_no_mixed_state(shelf):
    shelf.load("north", *export(2000))
    with serving(shelf.path, "--workers", 2) as server, clients(server) as all_see:
        all_see(2000)
        for year in range(2001, 2011):
            shelf.load("north", *export(year))
            all_see(year)
            if year == 2005:
                assert shelf.run("backup", shelf.home / "backup").exit_code == 0
        assert shelf.run("compact").exit_code == 0
        assert shelf.run("restore", shelf.home / "backup", "--force").exit_code == 0
        assert all_see(2005) == [[*range(2000, 2011), 2005]] * 4
        eventually(lambda: len(list(shelf.folder.generations.iterdir())) == 1)
        assert [line for line in server.log() if line["level"] != "info"] == []


def files_of(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_a_replica_writes_nothing_and_follows_a_replaced_backup_and_a_turned_link(shelf):
    monday, tuesday, link = (shelf.home / name for name in ("monday", "tuesday", "current"))
    shelf.load("north", *export(2000))
    shelf.run("backup", monday)
    link.symlink_to(monday)
    as_made = files_of(monday)
    with serving(link, "--read-only", "--workers", 2) as server, clients(server) as all_see:
        all_see(2000)
        for path in ("/", "/health", "/oai?verb=Identify", server.get("/dumps").json()[0]["url"]):
            assert server.get(path.removeprefix(server.url)).status_code == 200
        assert files_of(monday) == as_made

        shelf.load("north", *export(2001))
        assert shelf.run("backup", monday, "--replace").exit_code == 0
        all_see(2001)

        shelf.load("north", *export(2002))
        shelf.run("backup", tuesday)
        (shelf.home / "next").symlink_to(tuesday)
        (shelf.home / "next").replace(link)
        assert all_see(2002) == [[2000, 2001, 2002]] * 4
        assert server.get("/health").json()["generation"] == shelf.generation
