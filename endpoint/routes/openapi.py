"""The OpenAPI document. A module of routes adds its paths with a function `openapi()`."""

import sys
from typing import Any

import msgspec
from flask import Blueprint, Response, current_app, request

from unioncat.endpoint import context

blueprint = context.allow_any_origin(Blueprint("openapi", __name__))

_ERROR = {
    "type": "object",
    "required": ["error", "status"],
    "properties": {
        "error": {"type": "string"},
        "status": {"type": "integer"},
        "parameter": {"type": "string", "description": "The parameter at fault."},
        "line": {"type": "integer", "description": "Of a syntax error."},
        "column": {"type": "integer", "description": "Of a syntax error."},
    },
}
_TOKEN = {"type": "http", "scheme": "bearer", "description": "From `unioncat library token`."}
_FAILURE = {"description": "What went wrong.", "content": {"application/json": {"schema": _ERROR}}}


@blueprint.get("/openapi.json")
def document() -> Response:
    paths: dict[str, Any] = {}
    for each in current_app.blueprints.values():
        paths |= getattr(sys.modules[each.import_name], "openapi", dict)()
    for path in paths.values():
        for operation in path.values():
            if "responses" in operation:
                operation["responses"].setdefault("default", {"$ref": "#/components/responses/Error"})
    described = {
        "openapi": "3.1.0",
        "info": {"title": "unioncat", "version": context.release()},
        "servers": [{"url": request.root_url.rstrip("/")}],
        "paths": paths,
        "components": {"responses": {"Error": _FAILURE}, "securitySchemes": {"token": _TOKEN}},
    }
    return Response(msgspec.json.encode(described), content_type="application/json")
