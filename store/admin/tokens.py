"""Bearer tokens. One is shown once, when it is issued; the admin database keeps only its hash."""

import hashlib
import hmac
import re
import secrets
from dataclasses import dataclass

from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db

_SHAPE = re.compile(r"uc_([0-9a-f]{8})_[0-9a-f]{64}")
_COLUMNS = "id, library, label, issued, revoked"


@dataclass(frozen=True)
class BearerToken:
    id: str  # names the token in lists and logs, and is no secret
    library: str | None  # None for an administrator
    label: str
    issued: str
    revoked: str | None = None


def issue(db: Db, library: str | None, label: str = "") -> str:
    name = secrets.token_hex(4)
    secret = f"uc_{name}_{secrets.token_hex(32)}"
    db.execute(
        "INSERT INTO token VALUES (?, ?, ?, ?, ?, NULL)", (name, library, _hashed(secret), label, database.now())
    )
    return secret


def verify(db: Db, secret: str) -> BearerToken | None:
    """The token that was presented, unless it is unknown or revoked."""
    name = id_of(secret)
    kept = database.value(db, "SELECT hash FROM token WHERE id = ?", name) or bytes(32)
    return valid(db, name) if hmac.compare_digest(kept, _hashed(secret)) else None


def id_of(secret: str) -> str:
    return match[1] if (match := _SHAPE.fullmatch(secret)) else ""


def valid(db: Db, name: str) -> BearerToken | None:
    row = db.execute(f"SELECT {_COLUMNS} FROM token WHERE id = ? AND revoked IS NULL", (name,)).fetchone()
    return BearerToken(*row) if row else None


def held_by(db: Db, library: str | None) -> list[BearerToken]:
    """Those not revoked, oldest first."""
    query = f"SELECT {_COLUMNS} FROM token WHERE library IS ? AND revoked IS NULL ORDER BY rowid"
    return [BearerToken(*row) for row in db.execute(query, (library,))]


def revoked(db: Db) -> list[str]:
    return database.column(db, "SELECT id FROM token WHERE revoked IS NOT NULL")


def revoke(db: Db, name: str) -> None:
    db.execute("UPDATE token SET revoked = ? WHERE id = ? AND revoked IS NULL", (database.now(), name))


def _hashed(secret: str) -> bytes:
    """256 random bits cannot be guessed, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).digest()
