"""Signing in to the review page and the members' pages, and telling their own forms from forged ones.

Every visitor has a random cookie, and each form carries a key made from it. Signing in replaces the cookie.
"""

import hmac
from urllib.parse import urlsplit

from flask import Response, g, request, url_for
from werkzeug.exceptions import Forbidden

from unioncat.endpoint import context
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import sessions, tokens
from unioncat.store.admin.tokens import BearerToken

_COOKIE = "unioncat_review"


def administrator() -> BearerToken | None:
    token = holder()
    return token if token and token.library is None else None


def holder() -> BearerToken | None:
    """The token that the visitor has signed in with, which may be a member's."""
    with admin_database.reading(context.site().folder) as db:
        return sessions.holder(db, _secret())


def sign_in(secret: str, *, members_too: bool = False) -> bool:
    folder = context.site().folder
    with admin_database.reading(folder) as db:
        token = tokens.verify(db, secret.strip())
    if token is None or (token.library is not None and not members_too):
        return False
    with admin_database.writing(folder) as db:
        sessions.end(db, _secret())
        g.review_secret = sessions.begin(db, token)
    return True


def sign_out() -> None:
    with admin_database.writing(context.site().folder) as db:
        sessions.end(db, _secret())
    g.review_secret = sessions.new_secret()


def form_key() -> str:
    return hmac.new(_secret().encode(errors="replace"), b"form", "sha256").hexdigest()


def require_own_form() -> None:
    if not (_is_same_origin() and hmac.compare_digest(request.form.get("key", "").encode(), form_key().encode())):
        raise Forbidden("this form did not come from the review page, or has expired: open the page again")


def _is_same_origin() -> bool:
    """A neighbouring site can plant a cookie, and so know its key; the browser still says where a form came from."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site == "same-origin"
    origin = request.headers.get("Origin")
    return origin is None or origin.partition("://")[2].lower() == request.host.lower()


def keep_private(response: Response) -> Response:
    response.headers.update({"Cache-Control": "no-store", "X-Robots-Tag": "noindex"})
    keep_cookie(response)
    return response


def keep_cookie(response: Response) -> None:
    if (secret := g.get("review_secret")) and secret != request.cookies.get(_COOKIE):
        # The browser may be on HTTPS behind a proxy that the operator has not declared.
        secure = request.is_secure or request.headers.get("Origin", "").startswith("https:")
        for page in ("review.queue", "members.overview"):
            path = urlsplit(url_for(page)).path
            response.set_cookie(_COOKIE, secret, path=path, secure=secure, httponly=True, samesite="Lax")


def _secret() -> str:
    secret: str = g.get("review_secret") or request.cookies.get(_COOKIE) or sessions.new_secret()
    g.review_secret = secret
    return secret
