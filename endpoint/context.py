"""What a route works with: the site, and one consistent view of the catalogue for the whole request."""

import hashlib
from contextlib import ExitStack
from functools import cache
from importlib.metadata import version

from flask import Blueprint, Response, current_app, g, request

from unioncat.endpoint.site import Site
from unioncat.ontology import vocabulary
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries import results
from unioncat.queries.engines.engine import Answer, Matches, Question
from unioncat.queries.sparql.binding import Term, bind
from unioncat.store.folder import Snapshot

# Blueprints whose routes only read, so that any web page may call them.
OPEN_TO_ALL: set[str] = set()


def allow_any_origin(blueprint: Blueprint) -> Blueprint:
    OPEN_TO_ALL.add(blueprint.name)
    return blueprint


def site() -> Site:
    found: Site = current_app.extensions["unioncat"]
    return found


def snapshot() -> Snapshot:
    """The request's snapshot, released when the request ends: a streamed body needs its own."""
    view: Snapshot | None = g.get("snapshot")
    if view is None:
        g.held = held = ExitStack()
        g.snapshot = view = held.enter_context(site().folder.snapshot())
    return view


def let_go(_error: BaseException | None = None) -> None:
    g.pop("snapshot", None)
    if held := g.pop("held", None):
        held.close()


def ontology() -> Ontology:
    terms: Ontology | None = g.get("ontology")
    if terms is None:
        g.ontology = terms = vocabulary.load(site().folder.ontology)
    return terms


def ask(question: Question, matches: Matches | None = None) -> Answer:
    return site().pool.ask(snapshot(), ontology(), question, matches)


def select(text: str, /, **terms: Term) -> list[results.Row]:
    """The rows of a SELECT, with each `$name` bound to its term."""
    return results.rows(*results.solutions(ask(Question(bind(text, terms, ontology().prefixes))).body))


def etag(*parts: object) -> str:
    """A tag for an answer that depends on the address, the generation, the ontology and `parts`."""
    rest = hashlib.blake2s(repr((ontology().digest, release(), parts)).encode(), digest_size=8)
    return f"{snapshot().tag}-{rest.hexdigest()}"


def unchanged(tag: str) -> Response | None:
    """The 304 to send if the client already has the answer with this tag."""
    if request.method in ("GET", "HEAD") and f'"{tag}"' in request.environ.get("HTTP_IF_NONE_MATCH", ""):
        return tagged(Response(status=304), tag)
    return None


def tagged(response: Response, tag: str) -> Response:
    """Adds the ETag, a weak one as it covers gzip too. Caches must revalidate: a load may come at any time."""
    response.headers.extend([("ETag", f'W/"{tag}"'), ("Cache-Control", "no-cache")])
    return response


@cache
def release() -> str:
    return version("unioncat")
