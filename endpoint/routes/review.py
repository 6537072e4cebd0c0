"""The review page, where an administrator decides proposed records, doubtful matches, works and agents."""

from typing import Any

from flask import Blueprint, Response, redirect, request, url_for
from werkzeug.exceptions import BadRequest
from werkzeug.wrappers import Response as AnyResponse

from unioncat.common.errors import UnioncatError
from unioncat.consortium import entity_review, review
from unioncat.consortium.entity_lookup import Asked, kind_named
from unioncat.consortium.proposals import queue as proposals_queue
from unioncat.endpoint import auth, context, csrf, errors
from unioncat.endpoint.pages import language, pairs, rendering
from unioncat.endpoint.pages.paging import asked_page, pager
from unioncat.store.admin import database as admin_database
from unioncat.store.admin.proposals import Proposal, count_settled, listed, settled, waiting
from unioncat.store.folder import Busy
from unioncat.store.ledger import libraries
from unioncat.store.ledger.decisions import Ruling
from unioncat.store.ledger.entity_decisions import EntityKind

blueprint = Blueprint("review", __name__, url_prefix="/review")

errors.STATUS[review.ConflictingDecision] = 409

_PAGE = 20
_KINDS: dict[str, EntityKind] = {"work": "work", "agent": "agent"}
_VERDICTS: dict[str, Ruling | None] = {"merge": "merge", "apart": "apart", "forget": None}


@blueprint.before_request
def _guard() -> Response | None:
    """Here, so that no route of the page can forget it."""
    auth.require_writable()
    if request.method == "POST":
        csrf.require_own_form()
    if request.endpoint == "review.sign_in" or csrf.administrator():
        return None
    if request.method == "POST":
        return _page("sign-in", 403, problem=language.say("review_ended"))
    return _page("sign-in")


@blueprint.after_request
def _keep_private(response: Response) -> Response:
    return csrf.keep_private(response)


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> AnyResponse:
    if request.method == "POST" and not csrf.sign_in(request.form.get("token", "")):
        return _page("sign-in", 403, problem=language.say("review_wrong_token"))
    return _back(".queue")


@blueprint.post("/sign-out")
def sign_out() -> AnyResponse:
    csrf.sign_out()
    return _back(".queue")


@blueprint.get("")
def queue() -> Response:
    library = _library()
    with admin_database.reading(context.site().folder) as db:
        pages = pager("", waiting(db, library), _PAGE)
        found = listed(db, library, "waiting", pages.size, pages.offset)
    return _page("queue", pages=pages, proposals=found, libraries=_library_names(), library=library)


@blueprint.route("/proposals/<int:number>", methods=["GET", "POST"])
def proposal(number: int) -> AnyResponse:
    folder = context.site().folder
    found = proposals_queue.get(folder, number)
    if request.method != "POST":
        return _proposal_page(found)
    action, note = request.form.get("action"), request.form.get("note", "")
    try:
        if action == "refuse":
            done = proposals_queue.refuse(folder, number, note)
        elif action in ("accept", "correct"):
            correction = request.form.get("record", "").encode() if action == "correct" else None
            done = proposals_queue.accept(folder, number, correction, note, wait=False)
        else:
            raise BadRequest("the action is accept, correct or refuse")
    except UnioncatError as error:  # the page comes back with what was typed
        return _proposal_page(proposals_queue.get(folder, number), *_problem(error))
    return _back(".queue", done=done.status)


def _proposal_page(found: Proposal, status: int = 200, problem: str = "") -> Response:
    shown, is_open = proposals_queue.show(context.site().folder, found), found.status in proposals_queue.ACCEPTABLE
    return _page("proposal", status, shown=shown, is_open=is_open, problem=problem, libraries=_library_names())


@blueprint.route("/matches", methods=["GET", "POST"])
def matches() -> AnyResponse:
    if request.method != "POST":
        return _matches_page()
    form, action, page, library = request.form, _action(), asked_page(), _library()
    try:
        review.decide(context.site().folder, form["a"], form["b"], _VERDICTS[action], form.get("note", ""), wait=False)
    except UnioncatError as error:
        return _matches_page(*_problem(error))
    view = ".history" if action == "forget" else ".matches"
    return _back(view, done=action, page=page if page > 1 else None, library=library)


def _matches_page(status: int = 200, problem: str = "") -> Response:
    library = _library()
    pages, found = pairs.doubtful(library)
    return _page(
        "matches", status, pages=pages, pairs=found, problem=problem, libraries=_library_names(), library=library
    )


@blueprint.route("/compare", methods=["GET", "POST"])
def compare() -> AnyResponse:
    """The two are named in the address, so that the page comes back to them after a decision."""
    typed = {name: request.args.get(name, "").strip() for name in ("a", "b", "a_name", "b_name", "kind")}
    try:
        if request.method == "POST":
            return _decide_on(typed)
        if not (typed["a"] and typed["b"]):
            return _page("compare", pair=None, entities=None)
        db, asked = context.snapshot().db, _asked(typed)
        if asked:
            return _page("compare", pair=None, entities=entity_review.explain(db, asked))
        return _page("compare", pair=pairs.compared(review.explain(db, typed["a"], typed["b"])), entities=None)
    except UnioncatError as error:
        status, problem = _problem(error)
        return _page("compare", status, pair=None, entities=None, problem=problem)


def _asked(typed: dict[str, str]) -> Asked | None:
    """None for two records."""
    kind = _KINDS.get(typed["kind"]) or kind_named(typed["a"], typed["b"])
    return Asked(kind, typed["a"], typed["b"], (typed["a_name"], typed["b_name"])) if kind else None


def _decide_on(typed: dict[str, str]) -> AnyResponse:
    folder, action, note = context.site().folder, _action(), request.form.get("note", "")
    if action == "forget" and (number := request.form.get("number", type=int)):
        entity_review.forget(folder, number, wait=False)
        return _back(".history", done=action)
    if asked := _asked(typed):
        entity_review.decide(folder, asked, _VERDICTS[action], note, wait=False)
    else:
        review.decide(folder, typed["a"], typed["b"], _VERDICTS[action], note, wait=False)
    return _back(".compare", done=action, **{name: text for name, text in typed.items() if text})


def _action() -> str:
    if (action := request.form.get("action", "")) not in _VERDICTS:
        raise BadRequest("the action is merge, apart or forget")
    return action


def _library() -> str | None:
    code = request.args.get("library")
    return libraries.get(context.snapshot().db, code).code if code else None


@blueprint.get("/decided")
def history() -> Response:
    with admin_database.reading(context.site().folder) as db:
        pages = pager("proposals", count_settled(db), _PAGE)
        found = settled(db, pages.size, pages.offset)
    turns, made = pairs.decided()
    entities = entity_review.made(context.snapshot().db)[::-1]
    entity_pages = pager("entities", len(entities), _PAGE)
    return _page(
        "decided",
        pages=pages,
        proposals=found,
        turns=turns,
        decisions=made,
        libraries=_library_names(),
        entity_pages=entity_pages,
        entities=entity_pages.cut(entities),
    )


def _problem(error: UnioncatError) -> tuple[int, str]:
    status, message = errors.status_and_message(error)
    return status, language.say("review_busy") if isinstance(error, Busy) else message


def _library_names() -> dict[str, str]:
    return {library.code: library.label for library in libraries.members(context.snapshot().db)}


def _page(name: str, status: int = 200, /, **values: Any) -> Response:
    done = language.say_or(f"review_done_{request.args.get('done')}", "")
    return rendering.page(f"review/{name}.html", status, form_key=csrf.form_key(), done=done, **values)


def _back(view: str, **values: Any) -> AnyResponse:
    return redirect(url_for(view, **values), 303)


def openapi() -> dict[str, Any]:
    page = {"200": {"description": "A page for administrators, who sign in on it.", "content": {"text/html": {}}}}
    return {"/review": {"get": {"summary": "Review proposed records and doubtful matches", "responses": page}}}
