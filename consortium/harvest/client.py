"""Requests to one registered feed, through oaipmh-scythe. No redirect is followed, so no other address is contacted."""

import math
import time
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from urllib.parse import parse_qsl, urlsplit

from unioncat.common.errors import UnioncatError
from unioncat.consortium.harvest import pages

try:
    import httpx2
    from oaipmh_scythe import HTTPConfig, OAIPMHException, Scythe
except ImportError:
    raise UnioncatError("harvesting needs oaipmh-scythe: pip install 'unioncat[harvest]'") from None

LONGEST_WAIT = 900
_PASSING = (408, 429, 500, 502, 503, 504)
_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")


class FeedFailed(UnioncatError):
    is_final = True  # if it outlasts the retries, the request itself is likely at fault


class Refused(FeedFailed):
    """The feed answered with one of the protocol's errors."""

    def __init__(self, error: OAIPMHException) -> None:
        name = type(error).__name__
        self.code = name[0].lower() + name[1:]
        super().__init__(f"the feed answers {self.code}: {str(error).strip()[:300]!r}")


class _Passing(FeedFailed):
    """Worth another try."""

    def __init__(self, message: str, wait: float | None = None, *, is_final: bool = False) -> None:
        super().__init__(message)
        self.wait, self.is_final = wait, is_final


class FeedClient:
    def __init__(self, url: str, timeout: float, retries: int, note: Callable[[str], None]) -> None:
        # Scythe would drop the address's own parameters; a verb pasted with it is better dropped.
        given = parse_qsl(urlsplit(url).query, keep_blank_values=True)
        self._own = {name: value for name, value in given if name not in _ARGUMENTS}
        self._retries, self._note = retries, note
        self._scythe = Scythe(
            url, http_config=HTTPConfig(timeout=timeout, user_agent=f"unioncat/{version('unioncat')}")
        )
        self._scythe.client.follow_redirects = False
        self._scythe.client.event_hooks["response"].append(_check)

    def close(self) -> None:
        self._scythe.close()

    def ask(self, verb: str, **arguments: str) -> bytes:
        """Scythe's own retries take neither a date nor a 429's Retry-After, and would wait without limit."""
        query = self._own | {"verb": verb} | {name: value for name, value in arguments.items() if value}
        attempt = 0
        while True:
            try:
                return self._once(query)
            except _Passing as error:
                wait = min(2**attempt, 60) if error.wait is None else error.wait
                if wait > LONGEST_WAIT:
                    raise _Passing(f"{error}, and asks to be left for {wait:,.0f} seconds") from None
                if attempt == self._retries:
                    raise
                self._note(f"{error}; trying again in {wait:.0f} s")
                time.sleep(wait)
                attempt += 1

    def _once(self, query: dict[str, str]) -> bytes:
        try:
            return self._scythe.harvest(query).http_response.content
        except OAIPMHException as error:
            raise Refused(error) from None
        except httpx2.RequestError as error:
            raise _Passing(f"the feed does not answer ({str(error) or type(error).__name__})") from None
        except httpx2.HTTPStatusError as error:
            raise FeedFailed(f"the feed answers HTTP {error.response.status_code}") from None
        except (httpx2.InvalidURL, UnicodeError) as error:
            raise FeedFailed(f"the feed cannot be asked: {error}") from None
        except AttributeError:  # scythe's parser made nothing of it
            raise FeedFailed("the feed's answer has something else before its XML") from None


def _check(response: httpx2.Response) -> None:
    """Scythe reads broken XML without complaint, and would take half a page for the end of the list."""
    status = response.status_code
    if response.is_redirect:
        target = response.headers.get("Location", "").partition("?")[0][:300]
        raise FeedFailed(
            f"the feed redirects to {target!r}, which is not registered; `unioncat library set --oai` registers it"
        )
    if status in _PASSING:
        wait = _seconds(response.headers.get("Retry-After", ""))
        raise _Passing(f"the feed answers HTTP {status}", wait, is_final=status == 500)
    if not pages.is_oai(response.read()):
        raise FeedFailed(f"the feed answers HTTP {status}, and not in OAI-PMH")
    if not pages.is_whole(response.content):
        raise _Passing("the feed's answer is cut short")


def _seconds(retry_after: str) -> float | None:
    try:
        if retry_after.strip().isdecimal():
            return float(retry_after)
        moment = parsedate_to_datetime(retry_after)
        return max(0, math.ceil((moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()))
    except (ValueError, OverflowError):
        return None
