"""The template from which the interface is translated."""

from flask import Blueprint, Response

from unioncat.endpoint import context
from unioncat.endpoint.pages import figures, translations
from unioncat.ontology.namespaces import UC
from unioncat.queries.canned import filters
from unioncat.queries.canned.header import in_language

blueprint = Blueprint("messages", __name__)


@blueprint.get("/messages.pot")
def template() -> Response:
    """Besides the pages' own messages, it has the labels of terms and the texts of canned queries."""
    ontology = context.ontology()
    own = (iri for iri in ontology.terms_in("uc") if ontology.hierarchy.in_model(iri))
    more = {f"term_{iri.removeprefix(UC)}": ontology.label(iri) for iri in own}
    for canned in figures.canned_queries():
        texts = {"title": canned.header.title, "description": canned.header.description}
        more |= {f"canned_{canned.name}_{part}": in_language(text, "en") for part, text in texts.items()}
        more |= {
            f"canned_{canned.name}_parameter_{name}": in_language(each.description, "en")
            for name, each in canned.header.parameters.items()
            if name not in filters.NAMES
        }
    return Response(translations.template(more), content_type="text/x-gettext-translation; charset=utf-8")


def openapi() -> dict[str, object]:
    responses = {"200": {"description": "A gettext template."}}
    return {"/messages.pot": {"get": {"summary": "Get the interface's messages, to translate", "responses": responses}}}
