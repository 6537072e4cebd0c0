"""The services that the operator has registered for each member: the only addresses that are ever contacted."""

import json
from dataclasses import asdict, dataclass
from typing import Literal
from urllib.parse import urlsplit

from unioncat.common.errors import UnioncatError
from unioncat.store.ledger.database import Db

Kind = Literal["oai", "sru", "sparql"]
KINDS: tuple[Kind, ...] = ("oai", "sru", "sparql")


class BadAddress(UnioncatError):
    pass


@dataclass(frozen=True)
class Address:
    """A setting that is empty is left to whoever uses the address."""

    library: str
    kind: Kind
    url: str
    set: str = ""  # OAI-PMH: the setSpec
    prefix: str = ""  # OAI-PMH: the metadataPrefix
    schema: str = ""  # SRU: the recordSchema
    profile: str = ""  # SRU: the kind of server
    indexes: str = ""  # SRU: the operator's own, as "title=dc.title, isbn=dc.isbn"
    vocabulary: str = ""  # SPARQL: the terms that it is asked in

    @property
    def settings(self) -> dict[str, str]:
        return {name: text for name, text in asdict(self).items() if text and name not in ("library", "kind", "url")}


def check_url(url: str) -> None:
    try:
        parts = urlsplit(url)
        sound = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        sound = False
    if not sound or not url.isprintable() or " " in url:
        raise BadAddress(f"{url!r} is not a web address: it must start with http:// or https://, and have no spaces")


def register(db: Db, address: Address) -> None:
    """A library has one address of each kind."""
    check_url(address.url)
    row = (address.library, address.kind, address.url, json.dumps(address.settings))
    db.execute("INSERT OR REPLACE INTO address VALUES (?, ?, ?, ?)", row)


def withdraw(db: Db, library: str, kind: Kind) -> None:
    db.execute("DELETE FROM address WHERE library = ? AND kind = ?", (library, kind))


def registered(db: Db, *, library: str | None = None, kind: Kind | None = None) -> list[Address]:
    rows = db.execute(
        """SELECT library, kind, url, settings FROM address
        WHERE library = coalesce(?, library) AND kind = coalesce(?, kind) ORDER BY library, kind""",
        (library, kind),
    )
    return [Address(code, its_kind, url, **json.loads(settings)) for code, its_kind, url, settings in rows]
