"""What an OAI-PMH request asks for: its arguments, checked, and its place in a list."""

import base64
import re
from datetime import datetime
from typing import Annotated

import msgspec
from werkzeug.datastructures import MultiDict

from unioncat.common.errors import UnioncatError

_LIST = ({"metadataPrefix"}, {"from", "until", "set", "resumptionToken"})
# The arguments that each verb needs, and those that it may have.
VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {"resumptionToken"}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
}
_NAME = r"[A-Za-z0-9_.!~*'()-]+"
_DATE = r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?"
_SYNTAX = {"metadataPrefix": _NAME, "set": f"{_NAME}(:{_NAME})*", "from": _DATE, "until": _DATE}
_SYNTAX["identifier"] = r"([\w;/?:@&=+$,.!~*'()-]|%[0-9A-Fa-f]{2})+"

_Number = Annotated[int, msgspec.Meta(ge=0, lt=2**62)]


class OaiError(UnioncatError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class ListPosition(msgspec.Struct, frozen=True, array_like=True):
    """A list, and how far it has been read. This is the whole of a resumption token: the server keeps nothing."""

    prefix: str
    set: str
    since: str
    until: str
    load: _Number = 0  # the last record given: its load, its id, and its datestamp
    record: _Number = 0
    changed: str = ""
    cursor: _Number = 0
    size: _Number = 0
    counted_at: _Number = 0  # the size holds until this load comes

    @property
    def token(self) -> str:
        return base64.urlsafe_b64encode(msgspec.msgpack.encode(self)).decode().rstrip("=")


def checked(given: MultiDict[str, str]) -> dict[str, str]:
    verbs = given.getlist("verb")
    if len(verbs) != 1 or verbs[0] not in VERBS:
        raise OaiError("badVerb", f"give one verb: {', '.join(VERBS)}")
    needed, optional = VERBS[verbs[0]]
    names = set(given) - {"verb"}
    if unknown := names - needed - optional:
        raise OaiError("badArgument", f"{verbs[0]} does not take {min(unknown)[:100]}")
    for name in sorted(names):
        if len(given.getlist(name)) > 1:
            raise OaiError("badArgument", f"{name} is given more than once")
        if not _is_legal(name, given[name]):
            form = "; write 2026-01-31 or 2026-01-31T23:59:59Z" if _SYNTAX.get(name) == _DATE else ""
            raise OaiError("badArgument", f"{given[name][:100]!r} is not a legal value of {name}{form}")
    if "resumptionToken" in names:
        if len(names) > 1:
            raise OaiError("badArgument", "resumptionToken goes with no other argument")
    elif missing := needed - names:
        raise OaiError("badArgument", f"{verbs[0]} needs {' and '.join(sorted(missing))}")
    if {"from", "until"} <= names:
        if len(given["from"]) != len(given["until"]):
            raise OaiError("badArgument", "from and until must be both days or both seconds")
        if given["from"] > given["until"]:
            raise OaiError("badArgument", "from is later than until")
    return given.to_dict()


def _is_legal(name: str, value: str) -> bool:
    try:
        if name in ("from", "until"):
            datetime.fromisoformat(value)
    except ValueError:
        return False
    return bool(re.fullmatch(_SYNTAX.get(name, "(?s).+"), value, re.ASCII))


def place_of(arguments: dict[str, str]) -> ListPosition:
    if token := arguments.get("resumptionToken"):
        try:
            return msgspec.msgpack.decode(base64.urlsafe_b64decode(token + "=="), type=ListPosition)
        except (ValueError, msgspec.DecodeError):
            raise OaiError("badResumptionToken", "this server did not give that token") from None
    until = arguments.get("until", "9999-12-31")
    until += "" if "T" in until else "T23:59:59Z"
    return ListPosition(arguments["metadataPrefix"], arguments.get("set", ""), arguments.get("from", ""), until)
