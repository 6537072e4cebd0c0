"""Whether the server can answer. It takes no worker, so that a busy server is not taken for a dead one."""

from flask import Blueprint, Response, jsonify

from unioncat.endpoint import context
from unioncat.queries.backend import check_graph

blueprint = context.allow_any_origin(Blueprint("health", __name__))


@blueprint.get("/health")
def health() -> Response:
    snapshot = context.snapshot()
    check_graph(snapshot.graph_path)
    context.ontology()  # an operator's unreadable file would fail every query
    response = jsonify(status="ok", generation=snapshot.generation, version=context.release())
    response.headers["Cache-Control"] = "no-store"
    return response


def openapi() -> dict[str, object]:
    responses = {"200": {"description": "The catalogue can be read: status, generation and version."}}
    return {"/health": {"get": {"summary": "Check the server", "responses": responses}}}
