"""What a member library does with its token: push an export, and see what became of its records."""

import time
from collections.abc import Iterator
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
from flask import Blueprint, Response, g, request, url_for
from werkzeug import exceptions

from unioncat.consortium import quality, uploads
from unioncat.consortium.members import loads as members_loads
from unioncat.consortium.members import records as members_records
from unioncat.consortium.members.loads import Load, PathRedactor
from unioncat.endpoint import auth, context, errors
from unioncat.loader.readers.encodings.text import encoding_named
from unioncat.loader.readers.registry import format_named
from unioncat.queries.errors import BadParameter
from unioncat.queries.limits import MB
from unioncat.store.folder import Folder
from unioncat.store.ledger import libraries

blueprint = Blueprint("libraries", __name__, url_prefix="/libraries/<code>")

errors.STATUS |= {
    libraries.NoLibrary: 404,
    members_loads.NoLoad: 404,
    members_records.NoSuchRecord: 404,
    uploads.TokenRevoked: 403,
    uploads.TooManyWaiting: 429,
}

_FLAGS = ("full", "force", "dry_run", "strict", "guarded", "delete")
_TRUTHS = {"": True, "true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_PAGE = 1000
_LONGEST_WAIT = 3600


@blueprint.before_request
def _check_token() -> None:
    """Here, so that no route of a library can forget it."""
    if request.method != "OPTIONS":
        g.token = auth.require_library((request.view_args or {})["code"])


@blueprint.after_request
def _keep_private(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return response


@blueprint.route("/loads", methods=["POST", "PUT"])
def push(code: str) -> Response:
    options, seconds = _options(), _number("wait", 0, 0, _LONGEST_WAIT)
    if request.mimetype.startswith("multipart/"):
        raise exceptions.UnsupportedMediaType("send the file itself as the body (curl -T FILE), not as a form")
    site = context.site()
    with site.folder.reading() as db:
        libraries.get(db, code)
    upload = uploads.accept(site.folder, g.token, request.args.get("name", ""), options, _body())
    site.porter.call()
    load = _awaited(code, upload, seconds) if seconds else members_loads.find(site.folder, code, upload)
    response = _json(_shown(load))
    response.status_code = {"done": 200, "failed": 422}.get(load.status, 202) if seconds else 202
    response.headers["Location"] = _url("load", code, name=upload)
    return response


def _options() -> dict[str, Any]:
    """A misspelt `dry_run` must not become a real load, so whatever is not known is refused."""
    options: dict[str, Any] = {}
    for name, text in request.args.items(multi=True):
        if len(request.args.getlist(name)) > 1:
            raise BadParameter(name, "it is given twice")
        if name in _FLAGS:
            if text.lower() not in _TRUTHS:
                raise BadParameter(name, f"{text[:100]!r} is neither true nor false")
            options[name] = _TRUTHS[text.lower()]
        elif name == "flavour" and text not in ("marc21", "unimarc"):
            raise BadParameter(name, f"{text[:100]!r} is neither marc21 nor unimarc")
        elif name in ("format", "flavour", "encoding"):
            {"format": format_named, "encoding": encoding_named}.get(name, str)(text[:100])
            options[name] = text[:100]
        elif name not in ("name", "wait"):
            known = ", ".join((*_FLAGS, "format", "flavour", "encoding", "name", "wait"))
            raise BadParameter(name[:100], f"there is no such parameter; there are {known}")
    if options.get("delete") and options.get("full"):
        raise BadParameter("delete", "a list of ids is not a full export, so it cannot go with full")
    return options


def _body() -> Iterator[bytes]:
    """It ends only if the whole body has come."""
    most, declared, size = context.site().settings.upload_bytes, request.content_length, 0
    too_large = exceptions.RequestEntityTooLarge(f"the export is over the limit of {most / MB:g} MB: try gzip")
    cut_short = exceptions.BadRequest("the export broke off before its end; nothing was kept")
    if (declared or 0) > most:
        raise too_large
    request.max_content_length = most + 1
    try:
        while chunk := request.stream.read(1 << 18):
            size += len(chunk)
            if size > most:
                raise too_large
            yield chunk
    except (exceptions.ClientDisconnected, OSError):
        raise cut_short from None
    if size < (declared or 0):
        raise cut_short
    if not size:
        raise exceptions.BadRequest("the request has no body: send the export with curl -T FILE")


def _awaited(code: str, name: str, seconds: int) -> Load:
    deadline = time.monotonic() + seconds
    while True:
        found = members_loads.find(_folder(), code, name)
        if found.finished or time.monotonic() >= deadline or context.site().stopping.wait(0.2):
            return found


@blueprint.get("/loads")
def loads(code: str) -> Response:
    return _json([_shown(each) for each in members_loads.loads(_folder(), code)])


@blueprint.get("/loads/<name>")
def load(code: str, name: str) -> Response:
    return _json(_shown(_awaited(code, name, _number("wait", 0, 0, _LONGEST_WAIT))))


def _shown(found: Load) -> dict[str, Any]:
    return {**PathRedactor(_folder(), found).load.as_dict(), "url": _url("load", found.library, name=found.id)}


@blueprint.get("/loads/<name>/set-aside")
def set_aside(code: str, name: str) -> Response:
    found, (limit, offset) = members_loads.find(_folder(), code, name), _page()
    redactor = PathRedactor(_folder(), found)
    rows = [
        {**redactor.told(asdict(rejection)), "url": _url("set_aside_bytes", code, name=found.id, place=place)}
        for place, (rejection, _) in enumerate(members_loads.set_aside(_folder(), found, limit + 1, offset), offset + 1)
    ]
    return _paged(rows, limit, offset)


@blueprint.get("/loads/<name>/set-aside/<int(min=1, max=1000000000):place>")
def set_aside_bytes(code: str, name: str, place: int) -> Response:
    found = members_loads.set_aside(_folder(), members_loads.find(_folder(), code, name), 1, place - 1)
    if not found:
        raise exceptions.NotFound("the load set aside no such record, or is too old for its records to be kept")
    return _bytes(found[0][1])


@blueprint.get("/records")
def records(code: str) -> Response:
    limit, offset = _page()
    with _folder().reading() as db:
        held = members_records.listed(db, code, limit + 1, offset)
    rows = [{**asdict(each), "url": _url("record", code, local_id=each.id, kind=each.kind)} for each in held]
    return _paged(rows, limit, offset)


@blueprint.get("/records/<path:local_id>", merge_slashes=False)
def record(code: str, local_id: str) -> Response:
    with _folder().reading() as db:
        return _bytes(members_records.as_received(db, code, local_id, request.args.get("kind")))


@blueprint.get("/quality")
def report_quality(code: str) -> Response:
    with _folder().reading() as db:
        return _json(quality.report(db, code, _number("examples", quality.EXAMPLES, 0, 10**6)))


def _folder() -> Folder:
    return context.site().folder


def _number(name: str, default: int, least: int, most: int) -> int:
    text = request.args.get(name, str(default))
    if not (text.isascii() and text.isdigit() and len(text) < 12 and least <= int(text) <= most):
        raise BadParameter(name, f"{text[:100]!r} is not a whole number from {least} to {most}")
    return int(text)


def _page() -> tuple[int, int]:
    return _number("limit", _PAGE, 1, _PAGE), _number("offset", 0, 0, 10**9)


def _paged(rows: list[dict[str, Any]], limit: int, offset: int) -> Response:
    response = _json(rows[:limit])
    if len(rows) > limit:
        address = url_for(str(request.endpoint), _external=True, **(request.view_args or {}))
        response.headers["Link"] = f'<{address}?limit={limit}&offset={offset + limit}>; rel="next"'
    return response


def _url(view: str, code: str, **values: Any) -> str:
    return url_for(f".{view}", code=code, _external=True, **values)


def _json(value: object) -> Response:
    return Response(msgspec.json.format(msgspec.json.encode(value)) + b"\n", content_type="application/json")


def _bytes(data: bytes) -> Response:
    """Never under a type that a browser would render: the bytes are whatever was sent."""
    return Response(data, content_type="application/octet-stream", headers={"Content-Disposition": "attachment"})


@cache
def _described() -> bytes:
    return Path(__file__).with_name("libraries.json").read_bytes()


def openapi() -> dict[str, Any]:
    paths: dict[str, Any] = msgspec.json.decode(_described())
    paths["/libraries/{code}/loads"]["put"] = {**paths["/libraries/{code}/loads"]["post"]}
    for path, operations in paths.items():
        named = [part[1:-1] for part in path.split("/") if part.startswith("{")]
        in_path = [{"name": name, "in": "path", "required": True, "schema": {"type": "string"}} for name in named]
        for operation in operations.values():
            query = [{"name": name, "in": "query", "schema": s} for name, s in operation.pop("query", {}).items()]
            operation |= {"tags": ["members"], "security": auth.SECURITY, "parameters": in_path + query}
    return paths
