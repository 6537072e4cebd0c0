"""Downloads of the records of a record, a manifestation or a work."""

import io

from flask import Blueprint, Response, request
from werkzeug.exceptions import Gone, NotFound

from unioncat.endpoint import context, negotiation
from unioncat.endpoint.pages import links
from unioncat.loader import writers
from unioncat.loader.writers import export
from unioncat.loader.writers.convert import Target
from unioncat.queries.errors import BadParameter
from unioncat.queries.formats import ResultFormat
from unioncat.store.ledger import redirects

blueprint = context.allow_any_origin(Blueprint("export", __name__))

_KINDS = ("record", "manifestation", "work")
_VOCABULARIES = ("en", "ar", "marc21", "unimarc", "dc", "bibtex")


@blueprint.get(f"/export/<any({', '.join(_KINDS)}):kind>/<key>")
def download(kind: str, key: str) -> Response:
    vocabulary = request.args.get("vocabulary") or None
    if vocabulary and vocabulary not in _VOCABULARIES:
        raise BadParameter("vocabulary", f"it is one of {', '.join(_VOCABULARIES)}")
    target = Target(writers.format_name(request.args.get("format", "")[:100] or "marc21"), vocabulary)
    snapshot, out = context.snapshot(), io.BytesIO()
    try:
        # RDF merges the records itself, and would lose the other libraries' copies.
        stored = list(export.under(snapshot, [links.iri_of(f"{kind}/{key}")], every_record=target.is_rdf))
    except export.NothingToExport as error:
        if redirects.fate(snapshot.db, f"{kind}/{key}").retired:
            raise Gone("its records have been withdrawn") from None
        raise NotFound(str(error)) from None
    _, losses = export.export(snapshot, stored, target, out)
    form = writers.FORMATS[target.to]
    lost = [f"not carried: {line}" for line in losses.lines()]
    response = negotiation.respond(out.getvalue(), ResultFormat(target.to, form.media_type), lost)
    response.headers.set("Content-Disposition", "attachment", filename=f"{kind}-{key[:8]}-{target.to}.{form.extension}")
    response.headers["Cache-Control"] = "no-cache"
    return response


def openapi() -> dict[str, object]:
    parameters = [
        {"name": "kind", "in": "path", "required": True, "schema": {"type": "string", "enum": _KINDS}},
        {"name": "key", "in": "path", "required": True, "schema": {"type": "string"}},
        {"name": "format", "in": "query", "schema": {"type": "string", "enum": list(writers.FORMATS)}},
        {"name": "vocabulary", "in": "query", "schema": {"type": "string", "enum": _VOCABULARIES}},
    ]
    responses = {
        "200": {"description": "The file."},
        "404": {"description": "It has no records."},
        "410": {"description": "They were withdrawn."},
    }
    operation = {"summary": "Download an entity's records", "parameters": parameters, "responses": responses}
    return {"/export/{kind}/{key}": {"get": operation}}
