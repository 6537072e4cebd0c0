"""Fetches a feed's list of records into the spool, going on from wherever that ends."""

from collections.abc import Iterator
from hashlib import blake2s
from itertools import chain

from unioncat.consortium.harvest import pages
from unioncat.consortium.harvest.client import FeedClient, FeedFailed, FeedRefusal
from unioncat.loader.pipeline.progress import Progress
from unioncat.store.admin.harvests import Spool

# The fullest first: the usual names of each format, then any name under its namespace.
# marc_all is another unioncat's, and marc21_withholdings is FOLIO's.
_FORMATS = (
    (("marc_all", "marc21_withholdings", "marc21", "marcxml", "marc21xml", "marc21-xml", "marcxchange"), ()),
    ((), ("www.loc.gov/marc21/slim", "info:lc/xmlns/marcxchange")),
    (("unimarc", "unimarcxml"), ()),
    (("oai_dc",), ("www.openarchives.org/oai/2.0/oai_dc",)),
    (("mods",), ("www.loc.gov/mods/",)),  # after oai_dc, so that a feed which is harvested already keeps its format
    (("dim",), ("www.dspace.org/xmlns/dspace/dim",)),
    (("mets",), ()),
)


def best_prefix(client: FeedClient, flavour: str | None) -> str:
    offered = pages.formats(client.ask("ListMetadataFormats"))
    own = [prefix for prefix in offered if flavour == "unimarc" and "unimarc" in prefix.lower()]
    if prefix := next(chain(own, _ranked(offered)), None):
        return prefix
    raise FeedFailed(
        f"the feed offers {list(offered)[:20]}; name one that is MARCXML, MODS or Dublin Core with "
        "`unioncat library set --oai-prefix`"
    )


def _ranked(offered: dict[str, str]) -> Iterator[str]:
    for names, namespaces in _FORMATS:
        yield from (prefix for name in names for prefix in offered if prefix.lower() == name)
        alike = [prefix for prefix, its in offered.items() if any(each in its.lower() for each in namespaces)]
        yield from sorted(alike, key=lambda prefix: "unimarc" in prefix.lower())


def fetch(client: FeedClient, spool: Spool, arguments: dict[str, str], progress: Progress) -> None:
    if spool.pages:
        progress.note(f"going on after page {len(spool.pages):,} of an earlier harvest")
        kept = len(spool.pages)
        try:
            _follow(client, spool, progress)
        except FeedFailed as error:
            # Not every feed calls a stale token by its name, and one that never works must not be tried for ever.
            if len(spool.pages) > kept or not error.is_final:
                raise
            progress.note(f"{error}; starting the list again")
            spool.clear()
        else:
            return
    if first := _first_page(client, arguments):
        spool.add(first)
        _follow(client, spool, progress)


def _first_page(client: FeedClient, arguments: dict[str, str]) -> bytes | None:
    try:
        return _page(client, **arguments)
    except FeedRefusal as error:
        # Some feeds declare seconds and take only days.
        if error.code == "badArgument" and "T" in arguments["from"]:
            return _page(client, **arguments | {"from": arguments["from"][:10]})
        raise


def _follow(client: FeedClient, spool: Spool, progress: Progress) -> None:
    page: bytes | None = spool.pages[-1].read_bytes()
    seen = set()
    while page and (token := pages.token(page)):
        # The token alone would not tell: a feed that keeps a cursor may give the same one each time.
        if (digest := blake2s(pages.listing(page) or b"").digest()) in seen:
            spool.clear()
            raise FeedFailed("the feed gives the same pages over and over")
        seen.add(digest)
        if page := _page(client, resumptionToken=token):
            spool.add(page)
            progress.advance(1)


def _page(client: FeedClient, **arguments: str) -> bytes | None:
    try:
        page = client.ask("ListRecords", **arguments)
    except FeedRefusal as error:
        if error.code == "noRecordsMatch":
            return None
        raise
    if pages.listing(page) is None:
        raise FeedFailed("the feed's answer has neither a list of records nor an error")
    return page
