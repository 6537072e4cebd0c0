"""One entity in another vocabulary, with the nodes that hang from it."""

from collections.abc import Callable, Iterator, Sequence

from pyoxigraph import NamedNode, QueryResultsFormat, QuerySolutions, Triple, parse_query_results

from unioncat.ontology.namespaces import RDFS
from unioncat.queries import formats
from unioncat.queries.engines.engine import Answer, Question
from unioncat.queries.rewriter.views.vocabularies import TargetVocabulary
from unioncat.queries.sparql.paths import TYPE
from unioncat.queries.translation import filled

_AT_ONCE = 60  # patterns, which keeps a query far below any limit on its length


def triples(iri: str, vocabulary: TargetVocabulary, ask: Callable[[Question], Answer], most: int) -> list[Triple]:
    """With the labels of the entities that it names. No property of the entity gives more than `most` values."""

    def run(patterns: Sequence[str]) -> Iterator[Triple]:
        for at in range(0, len(patterns), _AT_ONCE):
            limited = (f"{{ SELECT * {each} LIMIT {most} }}" for each in patterns[at : at + _AT_ONCE])
            question = Question(
                f"SELECT ?s ?p ?o {{ {'UNION'.join(limited)} }}", True, formats.TSV, views=vocabulary.prefixes
            )
            rows = parse_query_results(ask(question).body, QueryResultsFormat.TSV)
            assert isinstance(rows, QuerySolutions)
            for row in rows:
                if row["p"].value != TYPE.iri or row["o"].value in vocabulary.classes:
                    yield Triple(*row)

    def about(subject: str, link: str) -> str:
        return filled("about", {"subject": subject, "property": link})

    found: list[Triple] = []
    seen, patterns = {iri}, [about(iri, link) for link in (TYPE.iri, *vocabulary.properties)]
    while patterns:
        latest = list(run(patterns))
        named = {t.object.value for t in latest if isinstance(t.object, NamedNode) and t.predicate.value != TYPE.iri}
        found, patterns = found + latest, []
        for other in sorted(named - seen):
            is_node = vocabulary.is_node(other)
            patterns += (
                (filled("of_node", {"subject": other}), about(other, TYPE.iri))
                if is_node
                else (about(other, RDFS + "label"),)
            )
        seen |= named
    return sorted(found, key=str)
