"""Addresses in a page. Ours are written without the host, so that they hold behind any proxy."""

import re
from collections.abc import Iterable
from urllib.parse import quote, urlencode

from flask import request, url_for

from unioncat.endpoint import context
from unioncat.store.ledger.libraries import Library

_WEB = re.compile(r"(?i)(?:https?|ftp)://[^\x00-\x20/\\][^\x00-\x1f]*")
_ENTITY = re.compile(r"[a-z]+/[^/?#]+")


def path_of(iri: str) -> str:
    """The `work/KEY` of one of the catalogue's own IRIs; empty for any other."""
    root = f"{context.snapshot().base}/id/"
    return iri[len(root) :] if iri.startswith(root) and _ENTITY.fullmatch(iri, len(root)) else ""


def entity_among(values: Iterable[object]) -> str:
    """The first that is one of the catalogue's own IRIs, if any is."""
    return next((value for value in values if isinstance(value, str) and path_of(value)), "")


def iri_of(path: str) -> str:
    return f"{context.snapshot().base}/id/{path}"


def page_for(iri: str) -> str:
    """Where a link to this IRI goes: an entity's page, or the web. Empty if it must not be a link."""
    path = path_of(iri)
    return f"{request.script_root}/doc/{quote(path)}" if path else outside(iri)


def outside(address: str) -> str:
    return address if _WEB.fullmatch(address) else ""


def home_record(library: Library, local_id: str) -> str:
    """A record's address in its library's own catalogue, if the library has given the pattern."""
    return outside(library.record_link.replace("{id}", quote(local_id, safe="")))


def here(**changes: object) -> str:
    """This page with some parameters changed; None takes one away."""
    kept = [pair for pair in request.args.items(multi=True) if pair[0] not in changes]
    return "?" + urlencode(kept + [(name, str(value)) for name, value in changes.items() if value is not None])


def encoded(parameters: Iterable[tuple[str, object]]) -> str:
    """A query string with its question mark, or nothing."""
    return f"?{urlencode(list(parameters))}".rstrip("?")


def search(**parameters: object) -> str:
    return f"{request.script_root}/search{encoded(parameters.items())}"


def sparql(query: str, *, rewrite: bool = True) -> str:
    return url_for("sparql.endpoint", q=query, rewrite=None if rewrite else "false")


def term(iri: str) -> str:
    """A term's row in the crosswalk, if it has one."""
    own = context.ontology().hierarchy.own(iri)
    return url_for("ontology.ontology", _anchor=own.rpartition("#")[2]) if own else ""
