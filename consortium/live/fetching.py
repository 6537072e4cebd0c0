"""One request to a member, bounded in size and time. Its failures may be shown to anyone, so they name no address."""

import math
from functools import cache

from unioncat.common import http
from unioncat.common.errors import UnioncatError
from unioncat.queries.limits import MB

MOST_BYTES = 4 * MB
_client = cache(http.HttpClient)


class NoAnswer(UnioncatError):
    pass


class TooSlow(NoAnswer):
    def __init__(self) -> None:
        super().__init__("it did not answer in time")


class CannotAsk(NoAnswer):
    """The question cannot be put in this member's terms."""


def fetch(
    url: str, body: bytes | None = None, headers: dict[str, str] | None = None, *, deadline: float
) -> http.HttpResponse:
    """A member's 200 response, or else NoAnswer. `deadline` is on the monotonic clock."""
    try:
        response = _client().send(url, body, headers, timeout=math.inf, deadline=deadline, most_bytes=MOST_BYTES)
    except http.TimedOut:
        raise TooSlow from None
    except http.ResponseTooLarge:
        raise NoAnswer(f"its answer is over {MOST_BYTES // MB} MB") from None
    except http.Truncated as error:
        raise NoAnswer(str(error)) from None
    except http.Unreachable as error:
        raise NoAnswer(f"it cannot be reached ({error})") from None
    if response.is_redirect:
        raise NoAnswer("it redirects, and only a registered address is contacted")
    if response.status != 200:
        raise NoAnswer(f"it answers with the HTTP status {response.status}")
    return response
