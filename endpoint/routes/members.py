"""Signed-in pages on how loads are going. An administrator sees every library, and a member its own."""

from typing import Any

from flask import Blueprint, Response, g, redirect, request, url_for
from werkzeug.exceptions import Forbidden
from werkzeug.wrappers import Response as AnyResponse

from unioncat.consortium import quality
from unioncat.consortium.members import loads
from unioncat.endpoint import auth, context, csrf
from unioncat.endpoint.pages import language, rendering
from unioncat.endpoint.pages.paging import pager
from unioncat.loader.pipeline.rules_in_force import RulesProblem, rules_problems
from unioncat.store.ledger import libraries
from unioncat.store.load_health import load_health

blueprint = Blueprint("members", __name__, url_prefix="/members")

_PAGE = 30


@blueprint.before_request
def _guard() -> Response | None:
    """Here, so that no route of these pages can forget it."""
    auth.require_writable()
    if request.method == "POST":
        csrf.require_own_form()
        return None
    g.token = token = csrf.holder()
    if token is None:
        return _page("sign-in")
    if token.library not in (None, (request.view_args or {}).get("code", token.library)):
        raise Forbidden("the token is not this library's")
    return None


@blueprint.after_request
def _keep_private(response: Response) -> Response:
    return csrf.keep_private(response)


@blueprint.post("")
def sign_in_or_out() -> AnyResponse:
    if "token" not in request.form:
        csrf.sign_out()
    elif not csrf.sign_in(request.form["token"], members_too=True):
        return _page("sign-in", 403, problem=language.say("members_wrong_token"))
    return redirect(url_for(".overview"), 303)


@blueprint.get("")
def overview() -> AnyResponse:
    if g.token.library:
        return redirect(url_for(".library", code=g.token.library), 303)
    members = sorted(load_health(context.site().folder), key=lambda member: not member.failures)
    return _page("overview", members=members, labels=_labels(), rules=_rules())


@blueprint.get("/<code>")
def library(code: str) -> Response:
    folder = context.site().folder
    history = loads.loads(folder, code)
    pages = pager("", len(history), _PAGE)
    return _page(
        "library",
        code=code,
        members=load_health(folder, code),
        labels=_labels(),
        rules=[problem for problem in _rules() if problem.name == code],
        loads=[loads.PathRedactor(folder, each).load for each in pages.cut(history)],
        pages=pages,
    )


@blueprint.get("/<code>/loads/<name>")
def load(code: str, name: str) -> Response:
    folder = context.site().folder
    found = loads.find(folder, code, name)
    redactor = loads.PathRedactor(folder, found)
    pages = pager("", (found.report or {}).get("rejected", 0), _PAGE)
    rejections = [str(rejection) for rejection, _ in loads.set_aside(folder, found, pages.size, pages.offset)]
    return _page("load", code=code, labels=_labels(), load=redactor.load, aside=redactor.told(rejections), pages=pages)


@blueprint.get("/<code>/quality")
def report_quality(code: str) -> Response:
    with context.site().folder.reading() as db:
        report = quality.report(db, code)
    return _page("quality", code=code, labels=_labels(), report=report)


def _labels() -> dict[str, str]:
    with context.site().folder.reading() as db:
        return {member.code: member.label for member in libraries.members(db)}


def _rules() -> list[RulesProblem]:
    folder = context.site().folder
    with folder.reading() as db:
        return rules_problems(folder, db)


def _page(name: str, status: int = 200, /, **values: Any) -> Response:
    values |= {"form_key": csrf.form_key(), "token": g.get("token")}
    return rendering.page(f"members/{name}.html", status, **values)


def openapi() -> dict[str, object]:
    def page(summary: str, *names: str) -> dict[str, object]:
        parameters = [{"name": name, "in": "path", "required": True, "schema": {"type": "string"}} for name in names]
        responses = {"200": {"description": "The page, or a form to sign in.", "content": {"text/html": {}}}}
        return {"get": {"summary": summary, "tags": ["members"], "parameters": parameters, "responses": responses}}

    signing = {"summary": "Sign in or out", "tags": ["members"], "responses": {"303": {"description": "Done."}}}
    return {
        "/members": page("See how every member's loads are going") | {"post": signing},
        "/members/{code}": page("See a member's loads", "code"),
        "/members/{code}/loads/{name}": page("See a load's report", "code", "name"),
        "/members/{code}/quality": page("See a member's quality report", "code"),
    }
