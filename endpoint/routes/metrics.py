"""Figures for Prometheus."""

from flask import Blueprint, Response
from prometheus_client import generate_latest

from unioncat.endpoint import context

blueprint = Blueprint("metrics", __name__)


@blueprint.get("/metrics")
def metrics() -> Response:
    body = generate_latest(context.site().metrics.registry)
    return Response(body, content_type="text/plain; version=0.0.4; charset=utf-8")


def openapi() -> dict[str, object]:
    responses = {"200": {"description": "Prometheus's text format.", "content": {"text/plain": {}}}}
    return {"/metrics": {"get": {"summary": "Read the server's metrics", "responses": responses}}}
