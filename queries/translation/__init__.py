"""The graph in another vocabulary's terms and shape: what SPARQL answers in it, as triples."""

from functools import cache
from pathlib import Path
from string import Template

from pyoxigraph import NamedNode


@cache
def _template(name: str) -> Template:
    return Template((Path(__file__).parent / f"{name}.rq").read_text(encoding="utf-8"))


def filled(name: str, iris: dict[str, str]) -> str:
    """The SPARQL in `name`.rq, with these IRIs put in."""
    return _template(name).substitute({key: str(NamedNode(iri)) for key, iri in iris.items()})
