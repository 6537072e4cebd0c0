"""Who may do what over HTTP. A route asks here before it reads a request's body."""

import re
from collections.abc import Mapping

from flask import request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, Unauthorized

from unioncat.common.errors import UnioncatError
from unioncat.endpoint import context
from unioncat.endpoint.site import Site
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import tokens
from unioncat.store.admin.tokens import BearerToken

# For a route's `openapi()`.
SECURITY: list[dict[str, list[str]]] = [{"token": []}]

_LIBRARY_PATH = re.compile(r"/libraries/(?P<code>[^/]+)/(?P<what>loads|proposals)\Z")


def require_writable() -> None:
    context.site().folder.check_writable()


def require_library(code: str) -> BearerToken:
    """The request's token, if it is this library's. A refusal does not tell whether there is such a library."""
    if request.method not in ("GET", "HEAD"):
        require_writable()
    if not (secret := _bearer(request.headers.get("Authorization", ""))):
        raise unauthorised("send the library's token in the header `Authorization: Bearer TOKEN`")
    with admin_database.reading(context.site().folder) as db:
        token = tokens.verify(db, secret)
    if token is None:
        raise unauthorised("the token is unknown or revoked: the catalogue's operator can issue another")
    if token.library != code:
        raise Forbidden("the token is not this library's")
    return token


def body_limit(site: Site, usual: int, path: str, headers: Mapping[str, str]) -> int:
    """The most bytes of a request's body that the server may store. It is asked as soon as the headers have come."""
    if not (found := _LIBRARY_PATH.search(path)):
        return usual
    if site.folder.read_only or not (secret := _bearer(headers.get("AUTHORIZATION", ""))):
        return 0
    try:
        with admin_database.reading(site.folder) as db:
            token = tokens.verify(db, secret)
    except (UnioncatError, OSError):  # the route meets the same fault, and reports it
        return 0
    if token is None or token.library != found["code"]:
        return 0
    return site.settings.upload_bytes if found["what"] == "loads" else usual


def _bearer(authorization: str) -> str:
    scheme, _, secret = authorization.strip().partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else ""


def unauthorised(message: str) -> Unauthorized:
    return Unauthorized(message, www_authenticate=WWWAuthenticate("Bearer", {"realm": "unioncat"}))
