"""One generation, asked through both engines."""

from collections import Counter

import pyoxigraph as ox

from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.engines.columnar import ColumnarGraph
from unioncat.queries.limits import UNLIMITED
from unioncat.store.columns.draft import ColumnsDraft

NAMES = {**PREFIXES, "": "http://example.org/"}


def rows(result):
    if isinstance(result, ox.QueryBoolean):
        return [bool(result)]
    return [tuple(map(str, result.variables)), *(tuple(map(str, row)) for row in result)]


class Both:
    def __init__(self, generation, store=None):
        self.store = ox.Store.read_only(str(generation / "graph")) if store is None else store
        self.columns = ColumnarGraph(generation, NAMES, UNLIMITED, in_worker=False)

    def from_graph(self, query):
        return rows(self.store.query(query, prefixes=NAMES))

    def from_columns(self, query):
        return rows(self.columns.evaluate(self.columns.compile(query)))

    def compare(self, query, *, in_order=False):
        """Raises NotCompilable if the columns decline."""
        found, expected = self.from_columns(query), self.from_graph(query)
        assert found == expected if in_order else Counter(found) == Counter(expected), query
        return expected[1:]


def holding(path, triples):
    """Both engines on these triples, with the graph in memory."""
    store = ox.Store()
    store.extend(ox.Quad(*triple) for triple in triples)
    draft = ColumnsDraft(path, None)
    draft.restate({quad.subject for quad in store}, store)
    draft.finish()
    return Both(path, store)
