"""The dashboard, and each canned query's page."""

from flask import Blueprint, Response

from unioncat.endpoint.pages.dashboard import dashboard_page, query_page

blueprint = Blueprint("dashboard", __name__)


@blueprint.get("/dashboard")
def dashboard() -> Response:
    return dashboard_page()


@blueprint.get("/dashboard/<name>")
def query(name: str) -> Response:
    return query_page(name)
