"""The front page. Registering it gives the whole application its templates' functions and its HTML error pages."""

from flask import Blueprint, Flask, Response
from flask.blueprints import BlueprintSetupState

from unioncat.endpoint.pages import front, rendering, sparql

blueprint = Blueprint("home", __name__)


@blueprint.record_once
def _install(state: BlueprintSetupState) -> None:
    assert isinstance(state.app, Flask)
    rendering.install(state.app)
    state.app.config["SPARQL_PAGE"] = sparql.workbench


@blueprint.get("/")
def home() -> Response:
    return front.front_page()
