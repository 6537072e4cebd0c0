"""The Reconciliation Service API 0.2, which OpenRefine speaks."""

from typing import TypeVar

import msgspec
from flask import Blueprint, Response, redirect, render_template, request, url_for
from werkzeug.exceptions import NotFound, RequestEntityTooLarge
from werkzeug.wrappers import Response as Redirect

from unioncat.endpoint import context
from unioncat.endpoint.exchange import payloads
from unioncat.endpoint.pages import graph, links
from unioncat.ontology.namespaces import UC
from unioncat.queries.describe import Entity
from unioncat.queries.errors import BadParameter
from unioncat.queries.reconcile import Candidate, Reconciler, extension, type_of
from unioncat.queries.reconcile.request import TYPES, ReconciliationQuery, is_entity_id
from unioncat.queries.search.fields import columns

blueprint = context.allow_any_origin(Blueprint("reconcile", __name__))

_LARGEST_BATCH = 50
_USUAL_CANDIDATES = 5
_SUGGESTIONS = 10
_USUAL_PROPERTIES = ("creator", "dates", "title", "isbn", "year", "publisherName", "language", "subjectHeading")

Asked = TypeVar("Asked")


@blueprint.route("/reconcile", methods=["GET", "POST"])
def service() -> Response:
    if "extend" in request.values:
        return _json(_extended(_parameter("extend", extension.ExtensionQuery)))
    if "queries" not in request.values:
        if request.method == "POST":
            raise BadParameter("queries", "send it as a form field, with the batch as JSON")
        return _json(_manifest())
    batch = _parameter("queries", dict[str, ReconciliationQuery])
    if len(batch) > _LARGEST_BATCH:
        raise RequestEntityTooLarge(f"a batch may hold {_LARGEST_BATCH} queries")
    reconciler, answers = _reconciler(), {}
    for key, asked in batch.items():
        found = reconciler.candidates(asked)[: asked.limit or _USUAL_CANDIDATES]
        answers[key] = {"result": [_shown(each) | {"score": each.score, "match": each.match} for each in found]}
    return _json(answers)


def _parameter(name: str, shape: type[Asked]) -> Asked:
    try:
        return msgspec.json.decode(request.values[name], type=shape)
    except (msgspec.DecodeError, RecursionError) as error:
        raise BadParameter(name, str(error)) from None


def _extended(asked: extension.ExtensionQuery) -> dict[str, object]:
    meta = [_property(each.id) for each in asked.properties]
    extender = extension.Extender(context.snapshot(), context.ontology(), graph.describer(), asked.ids)
    found = {each.id: extender.column(each.id) for each in asked.properties}
    return {"meta": meta, "rows": {given: {name: cells[given] for name, cells in found.items()} for given in asked.ids}}


def _property(name: str) -> dict[str, object]:
    return {"id": name, "name": extension.label(name, context.ontology())}


@blueprint.get("/reconcile/properties")
def propose_properties() -> Response:
    kind, limit = request.args.get("type", ""), max(request.args.get("limit", 0, type=int), 0)
    return _json({"type": kind, "properties": [_property(name) for name in extension.proposed(kind)[: limit or None]]})


@blueprint.get("/reconcile/suggest/<any(entity, type, property):what>")
def suggest(what: str) -> Response:
    prefix, start = request.args.get("prefix", ""), max(request.args.get("cursor", 0, type=int), 0)
    found: list[dict[str, object]]
    if what == "entity":
        candidates = _reconciler().candidates(ReconciliationQuery(prefix, request.args.get("type")), begun=True)
        found = [_shown(each) | {"notable": [_type(each.type)]} for each in candidates[start:][:_SUGGESTIONS]]
    elif what == "type":
        found = [_type(name) for name in TYPES if prefix.casefold() in TYPES[name][0].casefold()][start:]
    else:
        found = _properties(prefix)[start:]
    return _json({"result": found})


@blueprint.get("/reconcile/preview")
def preview() -> Response:
    entity = graph.describer().entity(links.iri_of(_id()))
    if not entity.said:
        raise NotFound(f"{_id()} is not in the catalogue")
    about = {"type": TYPES[type_of(entity)][0], "description": _description(entity), "id": _id()}
    page = render_template("exchange/preview.html", entity=entity, **about)
    # OpenRefine shows it in a frame.
    return Response(page, mimetype="text/html", headers={"Content-Security-Policy": "default-src 'none'"})


@blueprint.get("/reconcile/view")
def view() -> Redirect:
    """Clients percent-encode the slash in an id, so it cannot stand in a path."""
    return redirect(links.page_for(links.iri_of(_id())), 303)


def _id() -> str:
    if not is_entity_id(given := request.args.get("id", "")):
        raise BadParameter("id", "it is work/KEY, agent/KEY or concept/KEY")
    return given


def _reconciler() -> Reconciler:
    return Reconciler(context.snapshot(), context.ontology(), graph.describer())


def _manifest() -> dict[str, object]:
    here = url_for(".service", _external=True)
    return {
        "versions": ["0.1", "0.2"],
        "name": f"Union catalogue at {payloads.host()}",
        "identifierSpace": links.iri_of(""),
        "schemaSpace": UC,
        "serviceVersion": context.release(),
        "defaultTypes": [_type(name) for name in TYPES],
        "batchSize": 10,
        "view": {"url": here + "/view?id={{id}}"},
        "preview": {"url": here + "/preview?id={{id}}", "width": 400, "height": 140},
        "extend": {"propose_properties": {"service_url": here, "service_path": "/properties"}, "property_settings": []},
        "suggest": {
            what: {"service_url": here, "service_path": f"/suggest/{what}"} for what in ("entity", "type", "property")
        },
    }


def _type(name: str) -> dict[str, object]:
    return {"id": name, "name": TYPES[name][0]}


def _shown(candidate: Candidate) -> dict[str, object]:
    entity = candidate.entity
    about = {"description": _description(entity), "type": [_type(candidate.type)]}
    return {"id": links.path_of(entity.iri), "name": entity.label, **about}


def _description(entity: Entity) -> str:
    """What tells it from its namesakes."""
    describer = graph.describer()
    if creators := entity.values("creator"):
        return "; ".join(describer.labels(creators[:3]).values())
    works = describer.some_referrers("creator", entity.iri, 3) if "name" in entity.said else []
    return "; ".join(describer.labels(works).values()) or entity.first("scheme")


def _properties(prefix: str) -> list[dict[str, object]]:
    """The usual ones that begin so, after whichever term has been typed in full."""
    ontology = context.ontology()
    labels = {name: ontology.label(UC + name) for name in _USUAL_PROPERTIES}
    found = {name: label for name, label in labels.items() if prefix.casefold() in f"{name} {label}".casefold()}
    if (typed := ontology.lookup(prefix[:200])) and columns(typed.fields):
        found = {typed.term.removeprefix(UC): ontology.label(typed.term)} | found
    return [{"id": name, "name": label} for name, label in found.items()]


def _json(answer: object) -> Response:
    return Response(msgspec.json.encode(answer), content_type="application/json", headers={"Cache-Control": "no-cache"})


def openapi() -> dict[str, object]:
    def get(summary: str, *names: str, status: str = "200") -> dict[str, object]:
        parameters = [{"name": name, "in": "query", "schema": {"type": "string"}} for name in names]
        return {"get": {"summary": summary, "parameters": parameters, "responses": {status: {"description": summary}}}}

    what = {"name": "what", "in": "path", "required": True, "schema": {"enum": ["entity", "type", "property"]}}
    return {
        "/reconcile": payloads.operations(
            "Reconcile names, fetch values, or give the manifest", {}, ["queries", "extend"]
        ),
        "/reconcile/properties": get("The properties that can be fetched for a type", "type", "limit"),
        "/reconcile/suggest/{what}": get("Completions", "prefix", "cursor", "type") | {"parameters": [what]},
        "/reconcile/preview": get("A few lines about an entity", "id"),
        "/reconcile/view": get("The way to an entity's page", "id", status="303"),
    }
