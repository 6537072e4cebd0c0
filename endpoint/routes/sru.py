"""The SRU server, from which a cataloguer's own system copies records."""

from flask import Blueprint, Response, request
from werkzeug.exceptions import BadRequest

from unioncat.endpoint import context
from unioncat.endpoint.exchange import payloads, sru, sru_request
from unioncat.queries.search.cql.diagnostics import Diagnostic

blueprint = context.allow_any_origin(Blueprint("sru", __name__))


@blueprint.route("/sru", methods=["GET", "POST"])
def server() -> Response:
    soap = request.method == "POST" and request.mimetype == "text/xml"
    given = sru_request.soap_parameters(request.get_data()) if soap else request.values
    if given is None:
        raise BadRequest("the body is not a SOAP envelope with an SRU request in it")
    asked = sru_request.SruRequest(given)
    try:
        asked.check()
        values = sru.explain(asked) if asked.operation == "explain" else sru.search_retrieve(asked)
    except Diagnostic as diagnostic:
        values = {"diagnostic": diagnostic}
    return payloads.respond("sru.xml", asked=asked, soap=soap, **values)


def openapi() -> dict[str, object]:
    choices = {
        "operation": ["searchRetrieve", "explain"],
        "version": list(sru_request.VERSIONS),
        "recordSchema": list(sru_request.SCHEMAS),
    }
    return {"/sru": payloads.operations("Search by SRU and CQL", choices, sru_request.PARAMETERS)}
