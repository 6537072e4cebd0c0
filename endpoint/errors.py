"""Every failure is answered in one form, {"error": message, "status": code}, and never with a traceback."""

import logging

import msgspec
from flask import Response, current_app, make_response
from werkzeug.exceptions import HTTPException

from unioncat.common.errors import UnioncatError
from unioncat.endpoint import context
from unioncat.endpoint.negotiation import wants_html
from unioncat.ontology.vocabulary import BadOntology
from unioncat.queries import errors
from unioncat.queries.canned.header import BadCannedQuery
from unioncat.queries.canned.library import NoSuchQuery
from unioncat.store.folder import Busy, DamagedGraph, NoCatalogue, ReadOnly
from unioncat.store.ledger.database import DamagedLedger, NoRoom

log = logging.getLogger("unioncat.errors")

# Any other UnioncatError is the asker's to mend: 400.
STATUS: dict[type[Exception], int] = {
    errors.ServiceRefused: 403,
    ReadOnly: 403,
    NoSuchQuery: 404,
    errors.UnfitFormat: 406,
    errors.QueryTooLong: 413,
    errors.ResultTooLarge: 422,
    errors.OutOfMemory: 422,
    errors.WorkerLost: 500,
    BadCannedQuery: 500,
    errors.ServiceFailed: 502,
    errors.NotNow: 503,
    BadOntology: 503,
    Busy: 503,
    DamagedGraph: 503,
    DamagedLedger: 503,
    NoRoom: 507,
    NoCatalogue: 503,
    errors.OutOfTime: 504,
}
_RETRY_SECONDS = "5"


def answer_error(error: Exception) -> Response:
    status, message = status_and_message(error)
    page = current_app.config.get("ERROR_PAGE")
    if page and wants_html():
        response = make_response(page(status, message), status)
    else:
        body = {"error": message.encode(errors="replace").decode(), "status": status, **_details(error)}
        response = Response(msgspec.json.encode(body) + b"\n", status, content_type="application/json")
    if isinstance(error, HTTPException):
        response.headers.extend([header for header in error.get_headers() if header[0] != "Content-Type"])
    if status == 503:
        response.headers.setdefault("Retry-After", _RETRY_SECONDS)
    response.headers["Cache-Control"] = "no-store"
    return response


def status_and_message(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.code or 500, error.description or error.name
    if isinstance(error, NoCatalogue):  # its own message names a folder on this machine
        return 503, "there is no catalogue yet: the first `unioncat load` makes one"
    if isinstance(error, UnioncatError):
        status = next((STATUS[kind] for kind in type(error).__mro__ if kind in STATUS), 400)
        return status, str(error).replace(f"{context.site().folder.path}/", "")  # where it is kept is our own affair
    log.error("request failed", exc_info=error)
    return 500, "the server failed; its log has the cause"


def _details(error: Exception) -> dict[str, object]:
    if isinstance(error, errors.BadSyntax):
        return {"line": error.line, "column": error.column}
    return {"parameter": error.name} if isinstance(error, errors.BadParameter) else {}
