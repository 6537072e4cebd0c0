"""The whole catalogue in another vocabulary, a property or class at a time."""

from collections.abc import Iterator

from pyoxigraph import NamedNode, QuerySolution, QuerySolutions, Triple

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.engines.embedded import EmbeddedGraph
from unioncat.queries.rewriter import Rewriter
from unioncat.queries.rewriter.views.vocabularies import TargetVocabulary
from unioncat.queries.sparql.paths import TYPE
from unioncat.queries.translation import filled
from unioncat.store.columns import statistics
from unioncat.store.folder import Snapshot


def triples(snapshot: Snapshot, ontology: Ontology, vocabulary: TargetVocabulary) -> Iterator[Triple]:
    """Each triple once. What the ontology says of its own terms is left out."""
    graph = EmbeddedGraph(snapshot.graph_path)
    rewriter = Rewriter(ontology, graph.holds, statistics=statistics.read(snapshot.path), count=graph.count)

    def rows(query: str) -> Iterator[QuerySolution]:
        text = rewriter.rewrite(query, views=frozenset(vocabulary.prefixes)).text
        found = graph.evaluate(text, ontology.prefixes, (), ())
        assert isinstance(found, QuerySolutions)
        for row in found:
            subject = row["s"]
            if isinstance(subject, NamedNode) and (
                not ontology.knows(subject.value) or vocabulary.is_node(subject.value)
            ):
                yield row

    is_a = NamedNode(TYPE.iri)
    for kind in map(NamedNode, vocabulary.classes):
        yield from (Triple(row["s"], is_a, kind) for row in rows(filled("members", {"class": kind.value})))
    for link in map(NamedNode, vocabulary.properties):
        yield from (Triple(row["s"], link, row["o"]) for row in rows(filled("pairs", {"property": link.value})))
