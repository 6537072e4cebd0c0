"""Requests to an external store, with Basic or Digest authentication as it asks."""

import os
from base64 import b64encode
from email.message import Message
from http.client import HTTPException
from urllib import request as http
from urllib.error import HTTPError

from unioncat.store.remote import PASSWORD_VARIABLE, CutShort, RemoteDown, RemoteError, RemoteFailed

_PASSING = (408, 429, 502, 503, 504)


class _NoRedirects(http.HTTPRedirectHandler):
    """urllib would turn a redirected POST into a GET, and the change would be lost without a word."""

    def redirect_request(self, *_arguments: object, **_keywords: object) -> None:
        return None


class Session:
    """SPARQLWrapper's own Digest needs the realm beforehand, and installs itself for the whole process."""

    def __init__(self, user: str) -> None:
        self._user, self._password = user, os.environ.get(PASSWORD_VARIABLE, "")
        self._opener = http.build_opener(_NoRedirects)
        self._passwords = http.HTTPPasswordMgrWithDefaultRealm()
        self._digest = http.HTTPDigestAuthHandler(self._passwords)
        self._challenges: dict[str, str] = {}  # by host; kept, so that a large body is sent only once

    def send(self, request: http.Request, seconds: float, most: int | None = None) -> tuple[Message, bytes]:
        """The answer's headers and body; `most` bounds the body."""
        where = request.full_url.partition("?")[0]
        try:
            try:
                return self._exchange(request, seconds, most)
            except HTTPError as error:
                if error.code != 401 or not (self._user and self._password):
                    raise
                with error:
                    self._challenges[request.host] = _preferred(error.headers.get_all("WWW-Authenticate", []))
            return self._exchange(request, seconds, most)
        except HTTPError as error:
            with error:
                raise self._refusal(where, error) from None
        except (OSError, HTTPException) as error:
            cause = getattr(error, "reason", error)
            raise RemoteDown(f"{where} does not answer ({getattr(cause, 'strerror', None) or cause})") from None

    def _exchange(self, request: http.Request, seconds: float, most: int | None) -> tuple[Message, bytes]:
        if challenge := self._challenges.get(request.host):
            request.add_header("Authorization", self._credentials(request, challenge))
        with self._opener.open(request, timeout=seconds) as response:
            body: bytes = response.read(most and most + 1)
            if most and len(body) > most:
                raise CutShort("its answer is too large")
            return response.headers, body

    def _credentials(self, request: http.Request, challenge: str) -> str:
        scheme, _, parameters = challenge.partition(" ")
        if scheme.lower() == "basic":
            return "Basic " + b64encode(f"{self._user}:{self._password}".encode()).decode()
        self._passwords.add_password(None, request.full_url, self._user, self._password)
        try:
            answer = self._digest.get_authorization(request, http.parse_keqv_list(http.parse_http_list(parameters)))
        except ValueError:
            answer = None
        if scheme.lower() != "digest" or not answer:
            raise RemoteFailed(f"the store asks for authentication that is not Basic or Digest: {challenge[:80]!r}")
        return f"Digest {answer}"

    def _refusal(self, where: str, error: HTTPError) -> RemoteFailed:
        if error.code == 401:
            if self._user and self._password:
                return RemoteFailed(f"{where} refuses the user {self._user} with the password in {PASSWORD_VARIABLE}")
            needs = f"the password of {self._user}" if self._user else "--user, and the password"
            return RemoteFailed(f"{where} needs {needs} in the environment variable {PASSWORD_VARIABLE}")
        if 300 <= error.code < 400:
            return RemoteFailed(f"{where} redirects to {error.headers.get('Location')}: attach that address instead")
        said = _first_line(error) or error.reason
        kind = RemoteDown if error.code in _PASSING else RemoteError if error.code >= 500 else RemoteFailed
        return kind(f"{where} answers {error.code}: {said}")


def _preferred(challenges: list[str]) -> str:
    return min(challenges, key=lambda text: (text[:6].lower() != "digest", text[:5].lower() != "basic"), default="")


def _first_line(error: HTTPError) -> str:
    try:
        text = "" if "html" in error.headers.get_content_type() else error.read(300).decode(errors="replace")
    except (OSError, HTTPException):
        return ""
    return text.strip().partition("\n")[0]
