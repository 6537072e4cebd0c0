import threading

import pyoxigraph as ox
import pytest

from tests.catalogues import book
from tests.consortium.live.members import TERMS, Member, plain_store, triples
from unioncat.consortium.live import cql, search, sru_profiles
from unioncat.consortium.live.translation import for_members
from unioncat.consortium.proposals import queue
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.search import BadSearch, Words, parse
from unioncat.store.folder import Folder


def ask(shelf, text, *filters, **how):
    query = parse(text, vocabulary.load()) if isinstance(text, str) else text
    return {each.library: each for each in search.ask(shelf.folder, vocabulary.load(), query, filters, **how)}


def found(answers):
    return {
        code: [hit.local_id for hit in each.hits] if each.status == "answered" else each.status
        for code, each in answers.items()
    }


def test_four_vocabularies_give_the_same_hits_whichever_asks_and_with_one_stopped(consortium):
    askings = ["264$b=heron", "unimarc:210c=heron", "Publisher=heron", "الناشر=heron"]
    answers = [ask(consortium, text) for text in askings]
    assert all(each == answers[0] for each in answers)
    for code, answer in answers[0].items():
        assert [(hit.local_id, hit.title, hit.creators, hit.date, hit.isbns) for hit in answer.hits] == [
            ("b1", "Tides of the estuary", ["Marsh, Edith"], "1990", ["9780306406157"]),
            ("b2", "Marées et œuvres d'Émile", ["Marais, Édith"], "1991", []),
        ]
        sent = consortium.members[code].asked[0]["query"]
        assert {name for name in TERMS if TERMS[name][3] in sent} == {code}
    consortium.members["unimarc"].stop()
    for text in askings:
        rest = ask(consortium, text)
        assert "cannot be reached" in rest.pop("unimarc").error
        assert rest == {code: each for code, each in answers[0].items() if code != "unimarc"}


def test_words_are_found_as_the_index_would_find_them(consortium):
    for text, expected in {
        "tides": ["b1"],
        "tide": [],
        "rip* DUSK": ["b4"],
        "marees oeuvres emile": ["b2"],
        "ايام حسين": ["b3"],
        '"of the estuary"': ["b1"],
        '"estuary of"': [],
        "9780306406157": ["b1"],
        "year=1929 OR (author=edith NOT title=tides) OR &": ["b2", "b3"],
    }.items():
        assert found(ask(consortium, text, queue=False)) == dict.fromkeys(sorted(TERMS), expected), text


def test_a_readers_text_stays_text(consortium):
    for text in ('x")) } UNION { ?record ?p ?o } #', "\\u0022 .* \\", "$titles ${limit}", "zz\ud800\x00|"):
        for phrase in (False, True):
            assert found(ask(consortium, Words(text, phrase=phrase), ("library", "marc21"))) == {"marc21": []}
    standard = sru_profiles.named("standard")
    assert cql.written(Words('a" or "b\\ ?*', ("title",), True), standard) == 'dc.title adj "a or b*"'
    typed = for_members(parse('and author=طه* NOT (020$a=1 OR "x y")', vocabulary.load()), ())
    assert cql.written(typed, standard) == (
        '((cql.serverChoice = "and" and dc.creator = "طه*") not (bath.isbn = "1" or cql.serverChoice adj "x y"))'
    )


def test_what_would_fetch_a_whole_catalogue_is_not_sent(consortium):
    for text, *filters in (["*"], ["NOT tides"], ["word " * 17], ["tides", ("decade", "1990")]):
        with pytest.raises(BadSearch, match="a live search"):
            ask(consortium, text, *filters)
    assert not any(member.asked for member in consortium.members.values())


def test_dublin_core_with_linked_names(consortium):
    turtle = """<http://dc.example/1> dcterms:title "Kelp"@en; dcterms:creator [ foaf:name "Marsh, Edith" ]."""
    prefixes = "".join(f"@prefix {name}: <{PREFIXES[name]}>." for name in ("dcterms", "foaf"))
    consortium.register("en", plain_store(ox.parse(prefixes + turtle, ox.RdfFormat.TURTLE)), vocabulary="dc")
    (hit,) = ask(consortium, "245$a=kelp 100$a=marsh")["en"].hits
    assert (hit.local_id, hit.creators) == ("http://dc.example/1", ["Marsh, Edith"])
    assert "no term for uc:mainCreatorDates" in ask(consortium, "100$d=1900")["en"].error


def test_slow_members_are_named_and_are_not_sent_ever_more_searches(consortium, monkeypatch):
    over = threading.Event()

    def drip(to, _):
        to.wfile.write(b"HTTP/1.0 200 OK\r\nX-Slow: ")
        while not over.wait(0.05):
            to.wfile.write(b".")

    monkeypatch.setattr(search, "_AT_ONCE", 1)
    consortium.register("ar", Member(drip))
    consortium.register("en", Member(lambda *_: over.wait()))
    try:
        assert found(ask(consortium, "tides", seconds=3)) == {
            "ar": "slow",
            "en": "slow",
            "marc21": ["b1"],
            "unimarc": ["b1"],
        }
        assert "busy" in ask(consortium, "tides", ("library", "ar"))["ar"].error
    finally:
        over.set()


@pytest.mark.parametrize("kind", ["sparql", "sru"])
def test_a_bad_answer_is_named_and_a_redirect_is_not_followed(consortium, kind):
    elsewhere, replies = consortium.members["ar"], []
    consortium.register("en", Member(lambda to, _: replies[-1](to)), kind)
    if kind == "sru":
        consortium.run("library", "set", "en", "--sparql", "")
    diagnostic = b"""<searchRetrieveResponse><diagnostics><diagnostic><message>Unsupported index</message>
        </diagnostic></diagnostics></searchRetrieveResponse>"""
    for reply, said in (
        *(
            (lambda to, status=status: to.reply(b"", status, Location=elsewhere.url), "redirects")
            for status in (302, 307)
        ),
        (lambda to: to.reply(b"", 500), "status 500"),
        (lambda to: to.reply(b" " * (5 << 20)), "over 4 MB"),
        (lambda to: to.reply(b"{", **{"Content-Length": "9"}), "broke off"),
        (lambda to: to.reply(b"<html>Welcome</html>"), "its answer is not"),
        (lambda to: to.reply(b'{"boolean": true}'), "its answer is not"),
        (lambda to: to.reply(diagnostic), "Unsupported index" if kind == "sru" else "its answer is not"),
    ):
        replies.append(reply)
        answer = ask(consortium, "tides", ("library", "en"))["en"]
        assert answer.status == "failed" and said in answer.error
    assert not elsewhere.asked


def test_sparql_stands_in_for_a_broken_sru_server(consortium):
    consortium.register("en", Member(lambda to, _: to.reply(b"", 503)), "sru")
    assert found(ask(consortium, "tides"))["en"] == ["b1"]


def test_searches_cannot_flood_the_queue(consortium, monkeypatch):
    many = [(f"k{n:02}", f"Kelp {n}", "", "", "", "") for n in range(30)]
    consortium.register("marc21", plain_store(triples("marc21", many)), vocabulary="marc21")
    monkeypatch.setitem(queue.MOST_WAITING, "search", 3)

    def queued():
        answer = ask(consortium, "kelp", ("library", "marc21"))["marc21"]
        assert answer.more and len(answer.hits) == 20
        return {hit.local_id: hit.proposal for hit in answer.hits if hit.proposal}

    assert queued() == queued() == {"k00": 1, "k01": 2, "k02": 3}
    consortium.run("review", "refuse", 1)
    consortium.run("review", "accept", 2)
    assert queued() == {"k02": 3, "k03": 4, "k04": 5}
    assert queue.propose(consortium.folder, "marc21", book("own", "Kelp"))[0].status == "waiting"
    assert consortium.run("review", "discard").stdout == "3 discarded\n"
    assert consortium.load("marc21", book("k01", "Kelp, as exported")).changed == 1
    consortium.folder = Folder(consortium.path, read_only=True)
    assert queued() == {}
