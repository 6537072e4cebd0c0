"""The terms that the SPARQL page completes."""

from flask import Blueprint, Response

from unioncat.endpoint import context
from unioncat.endpoint.pages import language, terms

blueprint = context.allow_any_origin(Blueprint("terms", __name__))


@blueprint.get("/sparql/terms")
def listing() -> Response:
    ontology, first = context.ontology(), language.current()
    tag = f"{ontology.digest}-{context.release()}-{first}"
    response = context.unchanged(tag) or context.tagged(
        Response(terms.listed(ontology, first), content_type="application/json"), tag
    )
    response.vary.update(("Accept-Language", "Cookie"))
    return response


def openapi() -> dict[str, object]:
    responses = {"200": {"description": "Each `term` as a prefixed name, with its `labels`."}}
    return {"/sparql/terms": {"get": {"summary": "List the terms that a query can use", "responses": responses}}}
