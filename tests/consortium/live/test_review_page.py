import re

import pytest

from tests.catalogues import Shelf, book
from unioncat.consortium.proposals import queue
from unioncat.endpoint.app import create_app
from unioncat.endpoint.settings import Settings
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import sessions, tokens


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("review"))
    shelf.load("north", book("n1", "Tides of the estuary", "020 __$a9780306406157"))
    shelf.load("south", book("s1", "北方河口的潮汐", "020 __$a9780306406157", year=1991))
    return shelf


@pytest.fixture(scope="module")
def app(union):
    app = create_app(union.folder, Settings(workers=1, access_log=False))
    yield app
    app.extensions["unioncat"].close()


def token(shelf, library=None, revoked=False):
    with admin_database.writing(shelf.folder) as db:
        secret = tokens.issue(db, library)
        if revoked:
            tokens.revoke(db, tokens.id_of(secret))
    return secret


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def key_of(client):
    return re.search(r'name="key" value="(\w+)"', client.get("/review").text)[1]


def send(client, path, headers=None, **fields):
    return client.post(path, data={"key": key_of(client), **fields}, headers=headers)


def signed_in(app, secret):
    client = app.test_client()
    assert send(client, "/review/sign-in", token=secret).status_code == 303
    return client


def waiting(shelf, local_id, title="Dunes"):
    return queue.propose(shelf.folder, "north", book(local_id, title))[0].id


def state(shelf):
    with admin_database.reading(shelf.folder) as db:
        return shelf.generation, list(db.iterdump())


@pytest.fixture
def admin(app, union):
    return signed_in(app, token(union))


def test_only_a_librarys_own_token_proposes_or_reads_its_proposals(app, union):
    client, record, own = app.test_client(), book("p1", "Marram"), bearer(token(union, "north"))
    south = bearer(token(union, "south"))
    refused = [({}, 401), (bearer(token(union, "north", revoked=True)), 401), (south, 403), (bearer(token(union)), 403)]
    before = state(union)
    for headers, status in refused:
        assert client.post("/libraries/north/proposals", data=record, headers=headers).status_code == status
        assert client.get("/libraries/north/proposals", headers=headers).status_code == status
    for body, query, status in ((b"", "", 400), (b"x" * (1 << 21), "", 413), (record, "?dry_run", 400)):
        assert client.post("/libraries/north/proposals" + query, data=body, headers=own).status_code == status
    assert state(union) == before
    answer = client.post("/libraries/north/proposals", data=record, headers=own)
    assert (answer.status_code, answer.json[0]["status"]) == (202, "waiting")
    number = answer.json[0]["id"]
    union.run("review", "refuse", number, "--note", "on order")
    assert client.get(answer.location, headers=own).json["note"] == "on order"
    assert client.get(f"/libraries/south/proposals/{number}", headers=south).status_code == 404


def test_only_an_administrators_token_signs_in(app, union):
    for secret in ("", "uc_", token(union, revoked=True), token(union, "north")):
        client = app.test_client()
        assert send(client, "/review/sign-in", token=secret).status_code == 403
        assert 'name="token"' in client.get("/review/matches").text


def test_every_form_is_refused_when_forged_or_not_signed_in(app, union, admin):
    number, secret = waiting(union, "f1"), token(union)
    rules = [
        rule.rule for rule in app.url_map.iter_rules() if rule.rule.startswith("/review") and "POST" in rule.methods
    ]
    assert len(rules) == 5
    stranger, key, revoked = app.test_client(), key_of(admin), token(union)
    former = signed_in(app, revoked)
    union.run("library", "revoke", revoked)
    before = state(union)
    for path in (rule.replace("<int:number>", str(number)) for rule in rules):
        form = {"token": secret, "a": "north:n1", "b": "south:s1", "action": "merge" if "matches" in path else "accept"}
        answers = [
            admin.post(path, data=form),
            admin.post(path, data=form | {"key": "é"}),
            admin.post(path, data=form | {"key": key_of(stranger)}),
            admin.post(path, data=form | {"key": key}, headers={"Origin": "http://elsewhere.example"}),
            admin.post(path, data=form | {"key": key}, headers={"Origin": "null"}),
            admin.post(path, data=form | {"key": key}, headers={"Sec-Fetch-Site": "same-site"}),
            app.test_client().post(path, data=form | {"key": key}),
        ]
        if "sign-in" not in path:
            answers += [
                send(each, path, bearer(token_), **form) for each, token_ in ((stranger, secret), (former, revoked))
            ]
        assert {answer.status_code for answer in answers} == {403}, path
    assert state(union) == before


def test_the_cookie_is_safe_new_at_sign_in_and_dead_after_sign_out_or_a_day(app, union, monkeypatch):
    client, secret = app.test_client(), token(union)
    key_of(client)
    planted = client.get_cookie("unioncat_review", path="/review").value
    send(client, "/review/sign-in", token=secret)
    cookie = client.get_cookie("unioncat_review", path="/review")
    assert cookie.value not in (planted, secret) and cookie.http_only and cookie.same_site == "Lax"
    assert cookie.value not in str(state(union))
    assert client.get("/review").headers["Cache-Control"] == "no-store"
    assert "Secure" in app.test_client().get("https://localhost/review").headers["Set-Cookie"]
    send(client, "/review/sign-out")
    client.set_cookie("unioncat_review", cookie.value, path="/review")
    assert 'name="token"' in client.get("/review").text
    monkeypatch.setattr(sessions, "SECONDS", -1)
    assert 'name="token"' in signed_in(app, secret).get("/review").text


def test_a_replica_takes_nothing(union):
    replica = create_app(union.folder, Settings(workers=1, read_only=True))
    client = replica.test_client()
    own = bearer(token(union, "north"))
    answers = [client.get("/review"), client.post("/libraries/north/proposals", data=book("r1", "Kelp"), headers=own)]
    replica.extensions["unioncat"].close()
    assert [answer.status_code for answer in answers] == [403, 403]


def test_a_correction_is_kept_on_the_page_until_it_can_be_loaded(union, admin):
    number = waiting(union, "c1", "Salt <script>marshs</script>")
    path = f"/review/proposals/{number}"
    for page in (admin.get("/review"), admin.get(path), admin.get(path + "?lang=ar")):
        assert "&lt;script&gt;marshs" in page.text and "<script>marshs" not in page.text
    assert 'dir="rtl"' in page.text and "اقبلها بعد التصحيح" in page.text
    text = (
        union.run("review", "show", number).stdout.replace("<script>marshs</script>", "marshes").replace("\n", "\r\n")
    )
    wrong = send(admin, path, action="correct", record=text.replace("c1", "n1"))
    with union.folder.locked():
        busy = send(admin, path, action="correct", record=text)
    assert [(page.status_code, "Salt marshes" in page.text) for page in (wrong, busy)] == [(400, True), (503, True)]
    assert send(admin, path, action="correct", record=text.strip()).status_code == 303
    assert "Salt marshes" in union.titles()
    assert send(admin, path, action="refuse").status_code == 409


def test_the_queues_are_filtered_by_library(union, admin):
    union.load("west", book("w1", "Kelp forests", author="Reed, Ann"))
    waiting(union, "q1", "Shingle")
    assert ["Shingle" in admin.get(f"/review?library={code}").text for code in ("north", "west")] == [True, False]
    pages = [admin.get(f"/review/matches?library={code}").text for code in ("south", "west")]
    assert ["north:n1" in page for page in pages] == [True, False]
    assert admin.get("/review/matches?library=nowhere").status_code == 404
    assert "north:n1" in union.run("review", "list", "--library", "south").stdout
    assert "no pair" in union.run("review", "list", "--library", "west").stdout


@pytest.mark.parametrize("kind", ["record", "work", "agent"])
def test_any_two_are_merged_on_the_page_and_the_decision_taken_back(union, admin, kind):
    union.load("east", book("e1", "Sand", author="<b>Bly</b>, Al"), book("e2", "Silt", author="Ames, Jo"))
    path = f"/review/compare?a=east:e1&b=east:e2&kind={kind}"
    page = admin.get(path).text
    assert "They are apart now" in page and "<b>Bly" not in page
    assert "They are one now" in admin.get(send(admin, path, action="merge", note="one").location).text
    assert 'dir="rtl"' in admin.get(path + "&lang=ar").text
    decided = admin.get("/review/decided?lang=en").text
    fields = dict(re.findall(r'name="([ab]|number)" value="([^"]+)"', decided))
    send(admin, "/review/matches" if kind == "record" else "/review/compare", action="forget", **fields)
    assert "They are apart now" in admin.get(path).text
    unknown = admin.get(path.replace("e2", "e9"))
    assert unknown.status_code == 400 and "east:e9" in unknown.text


def test_a_doubtful_pair_is_merged_and_the_decision_taken_back(union, admin):
    pair = dict(re.findall(r'name="([ab])" value="([^"]+)"', admin.get("/review/matches").text))
    assert send(admin, "/review/matches", action="merge", note="a reprint", **pair).status_code == 303
    assert union.path_of("n1") == union.path_of("s1")
    assert "No pair is in doubt" in admin.get("/review/matches").text
    decided = admin.get("/review/decided").text
    assert "a reprint" in decided
    send(admin, "/review/matches", action="forget", **dict(re.findall(r'name="([ab])" value="([^"]+)"', decided)))
    assert union.path_of("n1") != union.path_of("s1")
