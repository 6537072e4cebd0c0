"""The guards of the one HTTP client, against servers on loopback."""

import gzip
import time

import pytest
from werkzeug import Request, Response

from unioncat.common import http


def test_a_redirect_is_given_back_and_not_followed(listen):
    asked = []
    elsewhere = listen(Request.application(lambda request: asked.append(request) or Response()))
    response = http.HttpClient().send(listen(Response(status=302, headers={"Location": elsewhere})), timeout=5)
    assert response.is_redirect and not asked


def test_the_bound_on_size_holds_after_gzip(listen):
    url = listen(Response(gzip.compress(b"x" * 5000), headers={"Content-Encoding": "gzip"}))
    assert http.HttpClient().send(url, timeout=5, most_bytes=5000).body == b"x" * 5000
    with pytest.raises(http.ResponseTooLarge):
        http.HttpClient().send(url, timeout=5, most_bytes=4999)


def test_a_body_that_drips_is_given_up_at_the_deadline(listen):
    url = listen(Response(time.sleep(0.02) or b"." for _ in range(50)))
    with pytest.raises(http.TimedOut):
        http.HttpClient().send(url, timeout=5, deadline=time.monotonic() + 0.2)


def test_a_password_is_sent_only_when_asked_for_and_the_challenge_is_remembered(listen):
    seen = []

    @Request.application
    def guarded(request):
        seen.append(request.authorization and request.authorization.password)
        return Response(request.path) if seen[-1] else Response(status=401, headers={"WWW-Authenticate": "Basic"})

    client, url = http.HttpClient("ann", "secret"), listen(guarded)
    assert [client.send(f"{url}/فهرس", timeout=5).body.decode() for _ in range(2)] == ["/فهرس"] * 2
    http.HttpClient().send(url.replace("//", "//bob:a%40b@"), timeout=5)
    assert seen == [None, "secret", "secret", "a@b"]


def test_a_file_is_not_an_address(tmp_path):
    (tmp_path / "own").write_text("text")
    with pytest.raises(http.Unreachable) as raised:
        http.HttpClient().send((tmp_path / "own").as_uri(), timeout=5)
    assert "own" not in str(raised.value)
