"""A member proposes records with its token, and sees what became of them."""

from typing import Any

from flask import Blueprint, Response, jsonify, request, url_for
from werkzeug import exceptions

from unioncat.consortium.proposals import queue
from unioncat.endpoint import auth, context, errors
from unioncat.queries.errors import BadParameter
from unioncat.queries.limits import MB
from unioncat.store.admin import database as admin_database
from unioncat.store.admin.proposals import Proposal, find, listed

blueprint = Blueprint("proposals", __name__, url_prefix="/libraries/<code>/proposals")

errors.STATUS |= {
    queue.NoProposal: 404,
    queue.AlreadyDecided: 409,
    queue.QueueFull: 429,
}

_MOST_LISTED = 1000


@blueprint.before_request
def _check_token() -> None:
    if request.method != "OPTIONS":
        auth.require_library((request.view_args or {})["code"])


@blueprint.post("")
def propose(code: str) -> Response:
    if unknown := next(iter(request.args), None):  # such as `dry_run`, which must not be ignored
        raise BadParameter(unknown[:100], "a proposal takes no parameters")
    queued = queue.propose(context.site().folder, code, _body())
    response = _answer([_shown(each) for each in queued], 202)
    response.headers["Location"] = _url(queued[0])
    return response


def _body() -> bytes:
    if request.mimetype.startswith("multipart/"):
        raise exceptions.UnsupportedMediaType("send the file itself as the body (curl --data-binary @FILE)")
    too_large = exceptions.RequestEntityTooLarge("proposals are limited to 1 MB at a time: push more as a load")
    if (request.content_length or 0) > MB:
        raise too_large
    data = request.get_data()
    if len(data) > MB:
        raise too_large
    if len(data) < (request.content_length or 0):
        raise exceptions.BadRequest("the records broke off before their end; nothing was kept")
    return data


@blueprint.get("")
def listing(code: str) -> Response:
    with admin_database.reading(context.site().folder) as db:
        return _answer([_shown(each) for each in listed(db, code, None, _MOST_LISTED)])


@blueprint.get("/<int:number>")
def one(code: str, number: int) -> Response:
    with admin_database.reading(context.site().folder) as db:
        found = find(db, number)
    if found is None or found.library != code:
        raise queue.NoProposal(f"{code} has no proposal {number}")
    return _answer(_shown(found))


def _shown(proposal: Proposal) -> dict[str, object]:
    return {**proposal.as_dict(), "url": _url(proposal)}


def _url(proposal: Proposal) -> str:
    return url_for(".one", code=proposal.library, number=proposal.id, _external=True)


def _answer(value: object, status: int = 200) -> Response:
    response = jsonify(value)
    response.status_code, response.headers["Cache-Control"] = status, "no-store"
    return response


def openapi() -> dict[str, Any]:
    def operation(summary: str, status: str, answer: str, **in_path: str) -> dict[str, Any]:
        kinds = {"code": "string", **in_path}
        return {
            "summary": summary,
            "tags": ["members"],
            "security": auth.SECURITY,
            "parameters": [
                {"name": n, "in": "path", "required": True, "schema": {"type": t}} for n, t in kinds.items()
            ],
            "responses": {status: {"description": answer, "content": {"application/json": {}}}},
        }

    body = {"requestBody": {"required": True, "content": {"application/octet-stream": {}}}}
    return {
        "/libraries/{code}/proposals": {
            "post": operation("Propose records, in any format that is loaded", "202", "A proposal for each.") | body,
            "get": operation("The library's proposals", "200", "Its own, then those that searches found."),
        },
        "/libraries/{code}/proposals/{number}": {
            "get": operation("What became of a proposal", "200", "The proposal.", number="integer")
        },
    }
