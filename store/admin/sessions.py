"""Sessions on the signed-in pages. One ends with its token, or after a working day."""

import hashlib
import secrets
import time

from unioncat.store.admin import tokens
from unioncat.store.admin.tokens import BearerToken
from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db

SECONDS = 12 * 3600


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def begin(db: Db, token: BearerToken) -> str:
    secret = new_secret()
    db.execute("DELETE FROM session WHERE ends < ?", (time.time(),))
    db.execute("INSERT INTO session VALUES (?, ?, ?)", (_hashed(secret), token.id, time.time() + SECONDS))
    return secret


def holder(db: Db, secret: str) -> BearerToken | None:
    name = database.value(db, "SELECT token FROM session WHERE hash = ? AND ends > ?", _hashed(secret), time.time())
    return tokens.valid(db, name) if name else None


def end(db: Db, secret: str) -> None:
    db.execute("DELETE FROM session WHERE hash = ?", (_hashed(secret),))


def _hashed(secret: str) -> bytes:
    return hashlib.sha256(secret.encode(errors="replace")).digest()
