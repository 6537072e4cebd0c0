"""The one HTTP client. It follows no redirect, so only the address that it is given is ever contacted.

Its errors name no address, as some are shown to visitors: a caller that may name one adds it.
"""

import time
import zlib
from base64 import b64encode
from dataclasses import dataclass
from email.message import Message
from http.client import HTTPException, HTTPResponse
from urllib import request as urllib
from urllib.parse import quote, unquote, urlsplit

from unioncat.common.errors import UnioncatError

USER_AGENT = "unioncat"
TRANSIENT_STATUSES = (408, 429, 502, 503, 504)
_CHUNK = 1 << 16
_URL_MARKS = "%!$&'()*+,/:;=?@[]"


class HttpError(UnioncatError):
    """No whole response came. A response with an error's status is not one of these."""


class Unreachable(HttpError):
    pass


class TimedOut(Unreachable):
    def __init__(self) -> None:
        super().__init__("timed out")


class Truncated(Unreachable):
    def __init__(self) -> None:
        super().__init__("its answer broke off")


class ResponseTooLarge(HttpError):
    pass


class UnsupportedAuthentication(HttpError):
    pass


@dataclass(frozen=True)
class HttpResponse:
    status: int
    reason: str
    headers: Message
    body: bytes

    @property
    def is_success(self) -> bool:
        return 200 <= self.status < 300

    @property
    def is_redirect(self) -> bool:
        return 300 <= self.status < 400


class HttpClient:
    """With a user and a password, it answers a Basic or a Digest challenge. Those in an address go as Basic."""

    def __init__(self, user: str = "", password: str = "", *, cookies: bool = False) -> None:
        self._user, self._password = user, password
        self._opener = urllib.OpenerDirector()  # bare: the default one follows redirects, and opens file: addresses
        for handler in (urllib.ProxyHandler(), urllib.HTTPHandler(), urllib.HTTPSHandler(), urllib.UnknownHandler()):
            self._opener.add_handler(handler)
        if cookies:
            self._opener.add_handler(urllib.HTTPCookieProcessor())
        self._passwords = urllib.HTTPPasswordMgrWithDefaultRealm()
        self._digest = urllib.HTTPDigestAuthHandler(self._passwords)
        self._challenges: dict[str, str] = {}  # by host; kept, so that a large body is sent only once

    def send(
        self,
        url: str,
        body: bytes | None = None,
        headers: dict[str, str] | None = None,
        *,
        timeout: float,
        deadline: float = float("inf"),
        most_bytes: int | None = None,
    ) -> HttpResponse:
        """A GET, or with `body` a POST. `timeout` bounds each silence, in seconds, and `deadline` the whole body.

        `deadline` is on the monotonic clock. `most_bytes` bounds the response's body, before and after gzip.
        """
        try:
            request = urllib.Request(_ascii(url), body, {"User-Agent": USER_AGENT, **(headers or {})})
            given = urlsplit(url)
            if given.username:
                request.add_header("Authorization", _basic(unquote(given.username), unquote(given.password or "")))
            host = request.host  # sending through a proxy changes it
            response = self._exchange(request, host, timeout, deadline, most_bytes)
            if response.status == 401 and self._user and self._password:
                self._challenges[host] = _strongest(response.headers.get_all("WWW-Authenticate", []))
                response = self._exchange(request, host, timeout, deadline, most_bytes)
        except (OSError, HTTPException, ValueError, zlib.error) as error:
            cause = getattr(error, "reason", error)
            if isinstance(cause, TimeoutError):
                raise TimedOut from None
            # A certificate's error has the host's name in its text.
            said = None if isinstance(cause, ValueError) else getattr(cause, "strerror", None)
            raise Unreachable(said or type(error if isinstance(cause, str) else cause).__name__) from None
        return response

    def _exchange(
        self, request: urllib.Request, host: str, timeout: float, deadline: float, most_bytes: int | None
    ) -> HttpResponse:
        if (seconds := min(timeout, deadline - time.monotonic())) <= 0:
            raise TimedOut
        if challenge := self._challenges.get(host):
            request.add_header("Authorization", self._authorization(request, challenge))
        with self._opener.open(request, timeout=seconds) as response:
            try:
                body = _read(response, deadline, most_bytes)
            except (HttpError, OSError, HTTPException):
                if response.status < 300:
                    raise
                body = b""  # the status says more than the fault in its explanation
            return HttpResponse(response.status, response.reason, response.headers, body)

    def _authorization(self, request: urllib.Request, challenge: str) -> str:
        scheme, _, parameters = challenge.partition(" ")
        if scheme.lower() == "basic":
            return _basic(self._user, self._password)
        self._passwords.add_password(None, request.full_url, self._user, self._password)
        try:
            answer = self._digest.get_authorization(request, urllib.parse_keqv_list(urllib.parse_http_list(parameters)))
        except ValueError:
            answer = None
        if scheme.lower() != "digest" or not answer:
            raise UnsupportedAuthentication(f"authentication that is not Basic or Digest: {challenge[:80]!r}")
        return f"Digest {answer}"


def _basic(user: str, password: str) -> str:
    return "Basic " + b64encode(f"{user}:{password}".encode()).decode()


def _ascii(url: str) -> str:
    """An address as it was typed, in any script, as HTTP needs it."""
    parts = urlsplit(url)
    host = parts.netloc.rpartition("@")[2]
    host = host if host.isascii() else host.encode("idna").decode()
    path, query = quote(parts.path, _URL_MARKS), quote(parts.query, _URL_MARKS)
    return parts._replace(netloc=host, path=path, query=query, fragment="").geturl()


def _read(response: HTTPResponse, deadline: float, most_bytes: int | None) -> bytes:
    body = bytearray()
    while chunk := response.read1(_CHUNK):
        body += chunk
        _check_size(body, most_bytes)
        if time.monotonic() > deadline:
            raise TimedOut
    if response.length:
        raise Truncated
    if not body or response.headers.get("Content-Encoding", "").lower() != "gzip":
        return bytes(body)
    gunzip = zlib.decompressobj(wbits=31)
    plain = gunzip.decompress(body, most_bytes + 1 if most_bytes else 0)
    _check_size(plain, most_bytes)
    if not gunzip.eof:
        raise Truncated
    return plain


def _check_size(body: bytes | bytearray, most_bytes: int | None) -> None:
    if most_bytes and len(body) > most_bytes:
        raise ResponseTooLarge(f"its answer is over {most_bytes:,} bytes")


def _strongest(challenges: list[str]) -> str:
    return min(challenges, key=lambda text: (text[:6].lower() != "digest", text[:5].lower() != "basic"), default="")
