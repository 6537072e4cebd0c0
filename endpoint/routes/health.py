"""Whether the server can answer. It takes no worker, so that a busy server is not taken for a dead one."""

from flask import Blueprint, Response, jsonify

from unioncat.endpoint import context
from unioncat.loader.pipeline.rules_in_force import rules_problems
from unioncat.queries.engines.embedded import check_graph
from unioncat.store.status import external_store

blueprint = context.allow_any_origin(Blueprint("health", __name__))


@blueprint.get("/health")
def health() -> Response:
    snapshot = context.snapshot()
    check_graph(snapshot.graph_path)
    context.ontology()  # an operator's unreadable file would fail every query
    told: dict[str, object] = {"status": "ok", "generation": snapshot.generation, "version": context.release()}
    if problems := rules_problems(snapshot.folder, snapshot.db):
        told["warnings"] = [problem.message for problem in problems]
        told["status"] = "degraded" if any(problem.state == "broken" for problem in problems) else "ok"
    # The embedded graph answers while the external store cannot, so the server is well either way.
    if store := external_store(snapshot.folder, snapshot.db, seconds=0.5):
        del store["problem"]  # it names the store's address
        told["external_store"] = store
    response = jsonify(told)
    response.headers["Cache-Control"] = "no-store"
    return response


def openapi() -> dict[str, object]:
    responses = {"200": {"description": "The catalogue can be read: status, generation, version, warnings."}}
    return {"/health": {"get": {"summary": "Check the server", "responses": responses}}}
