"""Every failure is answered in one form, {"error": message, "status": code}, and never with a traceback."""

import logging

import msgspec
from flask import Response, current_app, make_response
from werkzeug.exceptions import HTTPException

from unioncat.common.errors import UnioncatError
from unioncat.endpoint import context
from unioncat.endpoint.negotiation import wants_html
from unioncat.loader.mapping.rules import BadRule
from unioncat.loader.model.source import UnreadableFile, UnreadableRecord
from unioncat.loader.writers import UnwritableRecord
from unioncat.loader.writers.convert import NotConverted
from unioncat.loader.writers.export import MixedFormats, NothingToExport
from unioncat.loader.writers.registry import UnknownOutputFormat
from unioncat.ontology.vocabulary import BadOntology
from unioncat.queries import errors
from unioncat.queries.canned.header import BadCannedQuery
from unioncat.queries.canned.library import NoSuchQuery
from unioncat.store.folder import Busy, DamagedGraph, NoCatalogue, ReadOnly
from unioncat.store.index.reader import DamagedIndex, TooManyWords
from unioncat.store.ledger.database import DamagedLedger, NewerFormat, NoRoom, OlderFormat
from unioncat.store.ledger.libraries import BadLibraryCode, NoLibrary

log = logging.getLogger("unioncat.errors")

# An unlisted error of these layers is the asker's to mend: 400. One of the store or the loader is our own: 500.
_READING_REQUESTS = ("unioncat.endpoint.", "unioncat.consortium.", "unioncat.queries.")
STATUS: dict[type[Exception], int] = {
    **dict.fromkeys((UnreadableFile, UnreadableRecord, UnwritableRecord, UnknownOutputFormat), 400),
    **dict.fromkeys((NotConverted, MixedFormats, NothingToExport, BadLibraryCode, NoLibrary, TooManyWords), 400),
    **dict.fromkeys((BadRule, DamagedIndex, NewerFormat, OlderFormat), 503),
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
    if isinstance(error, BadRule):  # its own message quotes the rule
        return 503, "a library's rules cannot be followed; `unioncat status` names the file and the line"
    if isinstance(error, UnioncatError):
        otherwise = 400 if type(error).__module__.startswith(_READING_REQUESTS) else 500
        status = next((STATUS[kind] for kind in type(error).__mro__ if kind in STATUS), otherwise)
        if status == 500:
            log.error(str(error))
        folder = context.site().folder.path  # where it is kept is our own affair
        return status, str(error).replace(f"{folder}/", "").replace(str(folder), "FOLDER")
    log.error("request failed", exc_info=error)
    return 500, "the server failed; its log has the cause"


def _details(error: Exception) -> dict[str, object]:
    if isinstance(error, errors.BadSyntax):
        return {"line": error.line, "column": error.column}
    return {"parameter": error.name} if isinstance(error, errors.BadParameter) else {}
