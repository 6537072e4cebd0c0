"""Evaluates a query on the embedded Oxigraph store."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path

from pyoxigraph import DefaultGraph, Literal, NamedNode, QueryBoolean, QuerySolutions, QueryTriples, Store

from unioncat.store.folder import DamagedGraph

Results = QuerySolutions | QueryBoolean | QueryTriples

_TYPE = NamedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")
# What rdflib sends as default-graph-uri when it means the store's own default graph.
_RDFLIB_DEFAULT = "urn:x-rdflib:default"
_WORTH_REMEMBERING = 1000  # few values have this many triples
_SERVICE = re.compile("service", re.IGNORECASE | re.ASCII)


class EmbeddedGraph:
    def __init__(self, path: Path) -> None:
        try:
            self._store = Store.read_only(str(path))
        except (OSError, RuntimeError) as error:
            raise DamagedGraph(error) from error
        self._common: set[tuple[str, NamedNode | Literal, int]] = set()

    def holds(self, iri: str) -> bool:
        """Whether the term is used as a predicate or as a type."""
        try:
            term = NamedNode(iri)
        except ValueError:
            return False
        patterns = ((term, None), (_TYPE, term))
        return any(next(self._store.quads_for_pattern(None, p, o, DefaultGraph()), None) for p, o in patterns)

    def count(self, predicate: str, value: NamedNode | Literal, most: int) -> int:
        """How many subjects have the value, counting no further than `most`."""
        if (key := (predicate, value, most)) in self._common:
            return most
        matches = self._store.quads_for_pattern(None, NamedNode(predicate), value, DefaultGraph())
        if (found := sum(1 for _ in islice(matches, most))) == most > _WORTH_REMEMBERING:
            self._common.add(key)
        return found

    def evaluate(self, text: str, prefixes: Mapping[str, str], default: Sequence[str], named: Sequence[str]) -> Results:
        """Raises SyntaxError for text that it cannot read. Any graph given replaces the query's own dataset."""
        if not default and not named:
            return self._store.query(text, prefixes=dict(prefixes))
        return self._store.query(
            text,
            prefixes=dict(prefixes),
            default_graph=[DefaultGraph() if iri == _RDFLIB_DEFAULT else NamedNode(iri) for iri in default],
            named_graphs=[NamedNode(iri) for iri in named],
        )


def check_graph(graph_path: Path) -> None:
    """Raises DamagedGraph unless the graph can be opened and read."""
    try:
        EmbeddedGraph(graph_path).holds(_TYPE.value)
    except (OSError, RuntimeError) as error:
        raise DamagedGraph(error) from error


def check_syntax(text: str, prefixes: Mapping[str, str]) -> None:
    """Raises SyntaxError for a query that cannot be read, or that has a SERVICE.

    Oxigraph offers no parser alone, so an empty store is asked. Misspelling every "service" keeps it from calling
    anybody, and changes nothing that matters in a name or a string.
    """
    Store().query(_misspell(text), prefixes={_misspell(prefix): iri for prefix, iri in prefixes.items()})


def variables_of(text: str, prefixes: Mapping[str, str]) -> tuple[str, ...] | None:
    """The columns of a SELECT with no SERVICE, in Oxigraph's order; None for an ASK. Raises SyntaxError."""
    found = Store().query(text, prefixes=dict(prefixes))
    return tuple(map(str, found.variables)) if isinstance(found, QuerySolutions) else None


def _misspell(text: str) -> str:
    return _SERVICE.sub(lambda found: found[0][:-1] + ("Q" if found[0][-1] == "E" else "q"), text)
