"""One request to a member, bounded in size and time. Its failures may be shown to anyone, so they name no address."""

import time
from functools import cache
from http.client import HTTPException
from urllib import request as http

from unioncat.common.errors import UnioncatError
from unioncat.queries.limits import MB

MOST_BYTES = 4 * MB
AGENT = "unioncat"


class NoAnswer(UnioncatError):
    pass


class TooSlow(NoAnswer):
    def __init__(self) -> None:
        super().__init__("it did not answer in time")


class CannotAsk(NoAnswer):
    """The question cannot be put in this member's terms."""


@cache
def _opener() -> http.OpenerDirector:
    """Without the handler for redirects: where one leads, nobody has registered."""
    opener = http.OpenerDirector()
    for handler in (http.ProxyHandler(), http.HTTPHandler(), http.HTTPSHandler()):
        opener.add_handler(handler)
    return opener


def fetch(request: http.Request, deadline: float) -> bytes:
    """`deadline` is on the monotonic clock."""
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TooSlow
    try:
        with _opener().open(request, timeout=seconds) as response:
            if 300 <= response.status < 400:
                raise NoAnswer("it redirects, and only a registered address is contacted")
            if response.status != 200:
                raise NoAnswer(f"it answers with the HTTP status {response.status}")
            body = bytearray()
            while chunk := response.read1(1 << 16):
                body += chunk
                if len(body) > MOST_BYTES:
                    raise NoAnswer(f"its answer is over {MOST_BYTES // MB} MB")
                if time.monotonic() > deadline:
                    raise TooSlow
            if response.length:
                raise NoAnswer("its answer broke off")
            return bytes(body)
    except (OSError, HTTPException, ValueError) as error:
        cause = getattr(error, "reason", error)
        if isinstance(cause, TimeoutError):
            raise TooSlow from None
        raise NoAnswer(f"it cannot be reached ({getattr(cause, 'strerror', None) or type(cause).__name__})") from None
