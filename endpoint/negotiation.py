"""Chooses an answer's format, from a parameter or from Accept."""

import re
from collections.abc import Sequence
from functools import lru_cache
from urllib.parse import quote

from flask import Response, request
from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_list_header

from unioncat.queries.formats import ResultFormat, named

_QUALITY = re.compile(r";\s*q\s*=\s*([0-9]*\.?[0-9]+)")
_PRINTABLE = "".join(map(chr, range(32, 127))).replace("%", "").replace(",", "")


def choose(among: tuple[ResultFormat, ...], asked: Sequence[str] = ()) -> ResultFormat | None:
    """The first of the names `asked` that fits, else the best by Accept; None if the client takes none."""
    by_name = next(filter(None, (named(name, among) for name in asked)), None)
    return by_name or _by_accept(request.environ.get("HTTP_ACCEPT", "")[:1000], among)


@lru_cache(maxsize=256)
def _by_accept(header: str, among: tuple[ResultFormat, ...]) -> ResultFormat | None:
    accept = _parse(header)
    if not accept:
        return among[0]
    offers = {each.media_type: each for each in among}
    # An alias counts only where the client names it; under */* it would bring back a format refused with q=0.
    offers |= {alias: each for each in among for alias in each.aliases if alias in accept.values()}
    return offers.get(accept.best_match(offers) or "")


def _parse(header: str) -> MIMEAccept:
    """Without parameters such as charset and profile, which would otherwise keep a type from matching.

    Java sends a bare `*` and `q=.2`, which the standard does not allow and Werkzeug's parser drops.
    """
    found = []
    for item in parse_list_header(header):
        media_type, _, parameters = item.lower().partition(";")
        quality = _QUALITY.search(";" + parameters)
        if media_type := media_type.strip():
            found.append(("*/*" if media_type == "*" else media_type, min(float(quality[1]), 1) if quality else 1))
    return MIMEAccept(found)


def wants_html() -> bool:
    """Whether a browser is asking: HTML is named, and nothing is preferred to it."""
    accept = _parse(request.environ.get("HTTP_ACCEPT", "")[:1000])
    return any(value == "text/html" and quality > 0 and quality >= accept[0][1] for value, quality in accept)


def respond(body: bytes, form: ResultFormat, warnings: Sequence[str] = ()) -> Response:
    charset = "; charset=utf-8" if form.media_type.startswith("text/") else ""
    response = Response(body, content_type=form.media_type + charset)
    response.headers.add("Vary", "Accept")
    if warnings:
        response.headers.add("Unioncat-Warning", ", ".join(quote(each[:200], _PRINTABLE) for each in warnings[:3]))
    return response
