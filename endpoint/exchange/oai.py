"""The six verbs of OAI-PMH. Each gives the values that its part of the template needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import get_args
from urllib.parse import quote

from msgspec.structs import replace

from unioncat.endpoint import context
from unioncat.endpoint.exchange import payloads
from unioncat.endpoint.exchange.oai_request import ListPosition, OaiError, place_of
from unioncat.loader.model.source import Kind
from unioncat.loader.writers.entries import entries
from unioncat.store.ledger import feed, history, records

PAGE = 200
FORMATS = {
    "marc21": payloads.MARC21,
    "unimarc": payloads.UNIMARC,
    "oai_dc": payloads.DUBLIN_CORE,
    "marc_all": payloads.EITHER_MARC,
}

Arguments = dict[str, str]
Values = dict[str, object]


@dataclass(frozen=True)
class Item:
    identifier: str
    datestamp: str
    set: str
    deleted: bool
    metadata: str


def identify(_arguments: Arguments) -> Values:
    host = payloads.host()
    email = context.site().settings.admin_email or f"postmaster@{host if '.' in host else 'localhost.localdomain'}"
    return {"host": host, "email": email, "earliest": feed.earliest(context.snapshot().db)}


def list_formats(arguments: Arguments) -> Values:
    kind = _header(arguments["identifier"]).kind if "identifier" in arguments else "bibliographic"
    return {"formats": {prefix: schema for prefix, schema in FORMATS.items() if kind in _kinds(prefix)}}


def list_sets(arguments: Arguments) -> Values:
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "the sets come in one list, with no token")
    return {"sets": {_set_spec(code): name for code, name in _libraries().items()}}


def get_record(arguments: Arguments) -> Values:
    header, prefix = _header(arguments["identifier"]), arguments["metadataPrefix"]
    if header.kind not in _kinds(prefix):
        raise OaiError("cannotDisseminateFormat", f"{header.kind} records are given in marc_all alone")
    return {"items": _items([header], FORMATS[prefix])}


def list_items(arguments: Arguments) -> Values:
    db, place = context.snapshot().db, place_of(arguments)
    # Its load is gone, or is another, if a backup has been restored since.
    if "resumptionToken" in arguments and (
        place.prefix not in FORMATS or feed.finished(db, place.load) != place.changed
    ):
        raise OaiError("badResumptionToken", "the token is not of this catalogue as it now is: start the list again")
    selection = feed.Selection(_kinds(place.prefix), _library(place.set), place.since, place.until)
    headers = feed.after(db, selection, place.load, place.record, PAGE + 1)
    if not headers:
        raise OaiError("noRecordsMatch", "no record matches")
    if place.counted_at != (next_load := history.next_id(db)):
        size = place.cursor + feed.count_after(db, selection, place.load, place.record)
        place = replace(place, size=size, counted_at=next_load)
    token = _past(place, headers[PAGE - 1]).token if len(headers) > PAGE else ""
    schema = FORMATS[place.prefix] if arguments["verb"] == "ListRecords" else None
    return {"items": _items(headers[:PAGE], schema), "place": place, "token": token}


ANSWERS: dict[str, Callable[[Arguments], Values]] = {
    "Identify": identify,
    "ListMetadataFormats": list_formats,
    "ListSets": list_sets,
    "GetRecord": get_record,
    "ListIdentifiers": list_items,
    "ListRecords": list_items,
}


def _past(place: ListPosition, last: feed.FeedHeader) -> ListPosition:
    return replace(place, load=last.load, record=last.id, changed=last.changed, cursor=place.cursor + PAGE)


def _items(headers: list[feed.FeedHeader], schema: payloads.Schema | None) -> list[Item]:
    """A record that has left the public view is deleted, as far as a harvester is concerned."""
    snapshot, namespace = context.snapshot(), _namespace()
    stored = records.by_ids(snapshot.db, [header.id for header in headers])
    shown: dict[str, str]
    if schema:
        shown = {entry.iri.rpartition("/")[2]: schema.xml(entry, valid=True) for entry in entries(snapshot, stored)}
    else:
        shown = {record.key: "" for record in stored if record.description}
    return [
        Item(namespace + h.key, h.changed, _set_spec(h.library), h.key not in shown, shown.get(h.key, ""))
        for h in headers
    ]


def _namespace() -> str:
    return f"oai:{quote(payloads.host())}:"


def _header(identifier: str) -> feed.FeedHeader:
    key = identifier.removeprefix(_namespace())
    if key != identifier and (found := feed.header(context.snapshot().db, key)):
        return found
    raise OaiError("idDoesNotExist", f"there is no record {identifier[:200]}")


def _kinds(prefix: str) -> tuple[str, ...]:
    """Harvesters of the usual formats take whatever comes for a bibliographic record."""
    if prefix not in FORMATS:
        raise OaiError("cannotDisseminateFormat", f"the formats are {', '.join(FORMATS)}")
    return get_args(Kind) if prefix == "marc_all" else ("bibliographic",)


def _set_spec(code: str) -> str:
    """A library's code may be in any script, and a setSpec may hold neither that nor a percent sign."""
    return quote(code).replace("%", "~")


def _libraries() -> dict[str, str]:
    if found := feed.sources(context.snapshot().db):
        return found
    raise OaiError("noSetHierarchy", "the catalogue has no library yet")


def _library(spec: str) -> str | None:
    if not spec:
        return None
    for code in _libraries():
        if _set_spec(code) == spec:
            return code
    raise OaiError("noRecordsMatch", f"there is no set {spec[:100]}; ListSets names them")
