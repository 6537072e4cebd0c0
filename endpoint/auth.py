"""Who may do what over HTTP. A route asks here before it reads a request's body."""

from flask import request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, Unauthorized

from unioncat.endpoint import context
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import tokens
from unioncat.store.admin.tokens import BearerToken

# For a route's `openapi()`.
SECURITY: list[dict[str, list[str]]] = [{"token": []}]


def require_writable() -> None:
    context.site().folder.check_writable()


def require_library(code: str) -> BearerToken:
    """The request's token, if it is this library's. A refusal does not tell whether there is such a library."""
    if request.method not in ("GET", "HEAD"):
        require_writable()
    scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
    if scheme.lower() != "bearer" or not secret:
        raise unauthorised("send the library's token in the header `Authorization: Bearer TOKEN`")
    with admin_database.reading(context.site().folder) as db:
        token = tokens.verify(db, secret.strip())
    if token is None:
        raise unauthorised("the token is unknown or revoked: the catalogue's operator can issue another")
    if token.library != code:
        raise Forbidden("the token is not this library's")
    return token


def unauthorised(message: str) -> Unauthorized:
    return Unauthorized(message, www_authenticate=WWWAuthenticate("Bearer", {"realm": "unioncat"}))
