"""Requests to one registered feed, tried again while its failure may be a passing one."""

import math
import time
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from urllib.parse import parse_qsl, urlencode, urlsplit

from unioncat.common import http
from unioncat.common.errors import UnioncatError
from unioncat.consortium.harvest import pages

LONGEST_WAIT = 900
_MOST_BYTES = 1 << 30  # of one page
_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")


class FeedFailed(UnioncatError):
    is_final = True  # if it outlasts the retries, the request itself is likely at fault


class FeedRefusal(FeedFailed):
    """The feed answered with one of the protocol's errors."""

    def __init__(self, code: str, text: str) -> None:
        self.code = code
        super().__init__(f"the feed answers {code}: {text[:300]!r}")


class _TransientFailure(FeedFailed):
    """Worth another try."""

    def __init__(self, message: str, wait: float | None = None, *, is_final: bool = False) -> None:
        super().__init__(message)
        self.wait, self.is_final = wait, is_final


class FeedClient:
    def __init__(self, url: str, timeout: float, retries: int, note: Callable[[str], None]) -> None:
        self._url = urlsplit(url)
        # The address keeps its own parameters, but not a verb that was pasted with it.
        given = parse_qsl(self._url.query, keep_blank_values=True)
        self._own = {name: value for name, value in given if name not in _ARGUMENTS}
        self._timeout, self._retries, self._note = timeout, retries, note
        self._headers = {"User-Agent": f"{http.USER_AGENT}/{version('unioncat')}", "Accept-Encoding": "gzip"}
        self._http = http.HttpClient(cookies=True)  # a feed may tie its resumption tokens to a session

    def ask(self, verb: str, **arguments: str) -> bytes:
        query = self._own | {"verb": verb} | {name: value for name, value in arguments.items() if value}
        attempt = 0
        while True:
            try:
                return self._once(query)
            except _TransientFailure as error:
                wait = min(2**attempt, 60) if error.wait is None else error.wait
                if wait > LONGEST_WAIT:
                    raise _TransientFailure(f"{error}, and asks to be left for {wait:,.0f} seconds") from None
                if attempt == self._retries:
                    raise
                self._note(f"{error}; trying again in {wait:.0f} s")
                time.sleep(wait)
                attempt += 1

    def _once(self, query: dict[str, str]) -> bytes:
        url = self._url._replace(query=urlencode(query)).geturl()
        try:
            response = self._http.send(url, None, self._headers, timeout=self._timeout, most_bytes=_MOST_BYTES)
        except http.Unreachable as error:
            raise _TransientFailure(f"the feed does not answer ({error})") from None
        except http.HttpError as error:
            raise FeedFailed(f"the feed cannot be read: {error}") from None
        _check(response)
        return response.body


def _check(response: http.HttpResponse) -> None:
    status, page = response.status, response.body
    if response.is_redirect:
        target = response.headers.get("Location", "").partition("?")[0][:300]
        raise FeedFailed(
            f"the feed redirects to {target!r}, which is not registered; `unioncat library set --oai` registers it"
        )
    if status == 500 or status in http.TRANSIENT_STATUSES:
        wait = _seconds(response.headers.get("Retry-After", ""))
        raise _TransientFailure(f"the feed answers HTTP {status}", wait, is_final=status == 500)
    if not pages.is_oai(page):
        raise FeedFailed(f"the feed answers HTTP {status}, and not in OAI-PMH")
    if not pages.is_whole(page):  # half a page would be taken for the end of the list
        raise _TransientFailure("the feed's answer is cut short")
    if not pages.starts_as_xml(page):
        raise FeedFailed("the feed's answer has something else before its XML")
    if error := pages.error(page):
        raise FeedRefusal(*error)
    if not response.is_success:
        raise FeedFailed(f"the feed answers HTTP {status}")


def _seconds(retry_after: str) -> float | None:
    try:
        if retry_after.strip().isdecimal():
            return float(retry_after)
        moment = parsedate_to_datetime(retry_after)
        return max(0, math.ceil((moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()))
    except (ValueError, OverflowError):
        return None
