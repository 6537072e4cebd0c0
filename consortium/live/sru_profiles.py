"""The indexes, relations and schema that a member's SRU server is asked with, and how they are first chosen."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from lxml import etree

from unioncat.common.errors import UnioncatError
from unioncat.store.admin.addresses import Address

# Each kind of index that a search can use, with the names that servers give it in any context set.
USES = {
    "any": ("serverchoice", "anywhere", "any", "all", "keyword", "keywords"),
    "title": ("title", "tit"),
    "name": ("creator", "author", "name", "per"),
    "subject": ("subject", "subjects", "slw"),
    "publisher": ("publisher", "vlg"),
    "date": ("date", "year", "jah"),
    "language": ("language", "spr"),
    "isbn": ("isbn", "isb"),
    "issn": ("issn", "iss"),
    "id": ("id", "ppn"),
}
# The record schemas that can be read, the fullest first.
SCHEMAS = ("marcxml", "marc21", "MARC21-xml", "unimarcxchange", "unimarc", "dc")
_INDEX = re.compile(r"[\w.-]{1,100}")


class BadSruSetting(UnioncatError):
    pass


@dataclass(frozen=True)
class SruProfile:
    name: str
    version: str
    schema: str
    word: str  # the relation for one word
    phrase: str
    indexes: Mapping[str, str]  # by use; empty where the server has been found to have none
    address: str = ""


@dataclass(frozen=True)
class Explained:
    """What an explain record lists. Servers often have more than they list."""

    indexes: list[str] = field(default_factory=list)
    schemas: list[str] = field(default_factory=list)

    def has(self, index: str) -> bool:
        return any(index.lower() in (each.lower(), each.lower().partition(".")[2]) for each in self.indexes)

    def named_for(self, use: str) -> list[str]:
        return [index for name in USES[use] for index in self.indexes if index.lower().rpartition(".")[2] == name]


@cache
def shipped() -> dict[str, SruProfile]:
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {name: SruProfile(name, **tables["standard"] | table) for name, table in tables.items()}


def named(name: str) -> SruProfile:
    if name not in shipped():
        raise BadSruSetting(f"there is no SRU profile {name!r}; there are {', '.join(shipped())}")
    return shipped()[name]


def own_indexes(text: str) -> dict[str, str]:
    """From the operator's "title=pica.tit, isbn=pica.isb"."""
    found = {}
    for pair in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", text))):
        use, _, index = pair.partition("=")
        if use.lower() not in USES or not _INDEX.fullmatch(index):
            raise BadSruSetting(f"{pair!r} is not USE=INDEX, as in title=dc.title; the uses are {', '.join(USES)}")
        found[use.lower()] = index
    return found


def known(address: Address) -> SruProfile | None:
    """The profile that the operator has named, or that the address shows."""
    if address.profile:
        return named(address.profile)
    return next((each for each in shipped().values() if each.address and re.search(each.address, address.url)), None)


def explained(response: etree._Element) -> Explained:
    names = (
        ".".join(filter(None, (name.get("set"), (name.text or "").strip())))
        for index in response.iter("{*}index")
        if index.get("search") != "false"
        for name in index.iter("{*}name")
    )
    schemas = [schema.get("name", "") for schema in response.iter("{*}schema")]
    return Explained(list(filter(_INDEX.fullmatch, names)), schemas)


def nearest(listed: Explained) -> SruProfile:
    """The profile that has most of the listed indexes, with a listed index in place of each that is not."""
    profile = max(shipped().values(), key=lambda each: sum(map(listed.has, set(each.indexes.values()))))
    indexes = {
        use: index if listed.has(index) else next(iter(listed.named_for(use)), index)
        for use, index in profile.indexes.items()
    }
    offered = {name.lower(): name for name in listed.schemas}
    schema = next((offered[name.lower()] for name in (profile.schema, *SCHEMAS) if name.lower() in offered), None)
    return replace(profile, indexes=indexes, schema=schema or profile.schema)


def as_registered(profile: SruProfile, address: Address) -> SruProfile:
    """With whatever the operator has set, which is never second-guessed."""
    given = dict(parse_qsl(urlsplit(address.url).query))
    return replace(
        profile,
        version=given.get("version", profile.version),
        schema=address.schema or given.get("recordSchema", profile.schema),
        indexes={**profile.indexes, **own_indexes(address.indexes)},
    )
