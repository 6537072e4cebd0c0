"""What a page of a feed says about the list. It is scanned, as a parser may lose the token after one bad record."""

import re
from datetime import UTC, datetime
from pathlib import Path
from xml.etree.ElementTree import ParseError, fromstring

_PREFIX = rb"(?:[\w.-]+:)?"


def is_oai(page: bytes) -> bool:
    return bool(re.search(rb"<%bOAI-PMH[\s>]" % _PREFIX, page))


def is_whole(page: bytes) -> bool:
    return bool(re.search(rb"</%bOAI-PMH\s*>" % _PREFIX, page))


def listing(page: bytes) -> bytes | None:
    """The page from its list of records on, without the date that makes each answer differ."""
    start = re.search(rb"<%bListRecords[\s/>]" % _PREFIX, page)
    return page[start.start() :] if start else None


def starts_as_xml(page: bytes) -> bool:
    return page.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<")


def error(page: bytes) -> tuple[str, str] | None:
    """The code and the text of the protocol's error, if the page is one. A record may have an element of that name."""
    head = page[: len(page) - len(listing(page) or b"")]
    found = re.search(rb"<%berror(\s[^<>]*)?/?>" % _PREFIX, head)
    if not found:
        return None
    code = re.search(rb"""\bcode\s*=\s*["'](\w+)""", found[0])
    return code[1].decode() if code else "an error", next(iter(texts(head, "error")), "")


def texts(page: bytes, name: str) -> list[str]:
    """The text of each element of this name."""
    tag = _PREFIX + name.encode()
    return [_text(found) for found in re.findall(rb"(?s)<%b(?:\s[^<>]*)?(?<!/)>(.*?)</%b\s*>" % (tag, tag), page)]


def formats(page: bytes) -> dict[str, str]:
    """Each metadata prefix on offer, with its namespace if it has one."""
    offers = re.split(rb"<%bmetadataFormat[\s>]" % _PREFIX, page)
    return {
        name: "".join(texts(each, "metadataNamespace")) for each in offers for name in texts(each, "metadataPrefix")
    }


def token(page: bytes) -> str:
    return ["", *texts(page, "resumptionToken")][-1]


def answered(path: Path) -> str:
    """When a stored page was given: by the feed's clock or by ours, whichever is earlier, so that nothing is missed."""
    moment = datetime.fromtimestamp(path.stat().st_mtime, UTC)
    try:
        stated = datetime.fromisoformat(texts(path.read_bytes(), "responseDate")[0])
        moment = min(moment, stated.replace(tzinfo=stated.tzinfo or UTC).astimezone(UTC))
    except (IndexError, ValueError, OverflowError):
        pass
    return moment.isoformat(timespec="seconds").replace("+00:00", "Z")


def _text(content: bytes) -> str:
    try:
        return (fromstring(b"<text>%b</text>" % content).text or "").strip()
    except ParseError:  # a bare & in a token
        return content.decode(errors="replace").strip()
