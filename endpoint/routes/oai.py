"""The OAI-PMH 2.0 provider."""

from flask import Blueprint, Response, request

from unioncat.endpoint import context
from unioncat.endpoint.exchange import oai, oai_request, payloads
from unioncat.store.ledger import feed

blueprint = context.allow_any_origin(Blueprint("oai", __name__))


@blueprint.route("/oai", methods=["GET", "POST"])
def provider() -> Response:
    # Before the snapshot is taken: a harvester asks next time for what has changed since this date.
    date = feed.complete_until(context.site().folder)
    arguments: dict[str, str] = {}
    try:
        arguments = oai_request.checked(request.values)
        values = oai.ANSWERS[arguments["verb"]](arguments)
    except oai_request.OaiError as error:
        values = {"error": error}
    return payloads.respond("oai.xml", date=date, arguments=arguments, **values)


def openapi() -> dict[str, object]:
    choices = {"verb": list(oai_request.VERBS), "metadataPrefix": list(oai.FORMATS)}
    names = ("identifier", "set", "from", "until", "resumptionToken")
    return {"/oai": payloads.operations("Harvest records by OAI-PMH 2.0", choices, names)}
