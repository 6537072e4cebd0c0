"""The catalogue as a read-only rdflib store, which answers in any vocabulary of the ontology."""

import io
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

import pyoxigraph as ox
from rdflib import XSD, BNode, Graph, Literal, URIRef, Variable
from rdflib.plugins.stores.memory import SimpleMemory
from rdflib.query import Result
from rdflib.term import Node

from unioncat.common.errors import UnioncatError
from unioncat.ontology import vocabulary
from unioncat.queries import formats
from unioncat.queries.engines.engine import Answer, Engine, Question, searching
from unioncat.store.folder import Folder, Snapshot
from unioncat.store.remote import answering_for

Triple = tuple[Node, Node, Node]
Pattern = tuple[Node | None, Node | None, Node | None]
EngineTerm = ox.NamedNode | ox.BlankNode | ox.Literal


class ReadOnlyGraph(UnioncatError):
    """A change was made to the graph, which only a load can change."""


def open_graph(folder: Folder) -> Graph:
    with folder.snapshot() as snapshot:
        graph = Graph(CatalogueStore(folder), identifier=snapshot.base, bind_namespaces="none")
    for prefix, namespace in vocabulary.load(folder.ontology).prefixes.items():
        graph.bind(prefix, namespace)
    return graph


class CatalogueStore(SimpleMemory):
    """Each call reads the latest generation. The base class only keeps the prefixes."""

    def __init__(self, folder: Folder) -> None:
        super().__init__()
        self._folder = folder
        self._opened: tuple[object, Engine, ox.Store] | None = None

    def triples(
        self, triple_pattern: Pattern, context: Graph | None = None
    ) -> Iterator[tuple[Triple, Iterator[Graph]]]:
        try:
            terms = [None if node is None else _to_engine(node) for node in triple_pattern]
        except ValueError:  # a malformed IRI or language tag, which no triple has
            return
        subject, predicate, value = terms
        if isinstance(subject, ox.Literal) or isinstance(predicate, ox.Literal | ox.BlankNode):
            return
        # An open predicate matches stored triples only, as in SPARQL; and a query cannot name a blank node.
        if predicate is None or any(isinstance(term, ox.BlankNode) for term in terms):
            with self._folder.snapshot() as snapshot:
                for quad in self._open(snapshot)[1].quads_for_pattern(subject, predicate, value, ox.DefaultGraph()):
                    yield (_to_rdflib(quad.subject), _to_rdflib(quad.predicate), _to_rdflib(quad.object)), iter(())
            return
        names = ("s", "p", "o")
        where = " ".join(f"?{name}" if term is None else str(term) for name, term in zip(names, terms, strict=True))
        rows = ox.parse_query_results(
            self._ask(f"SELECT DISTINCT ?s ?o {{ {where} }}").body, ox.QueryResultsFormat.JSON
        )
        assert isinstance(rows, ox.QuerySolutions)
        for row in rows:
            s, p, o = (
                _to_rdflib(row[n]) if node is None else node for n, node in zip(names, triple_pattern, strict=True)
            )
            yield (s, p, o), iter(())

    def __len__(self, context: Graph | None = None) -> int:
        with self._folder.snapshot() as snapshot:
            return len(self._open(snapshot)[1])

    def query(
        self, query: object, initNs: Mapping[str, Any], initBindings: Mapping[str, Any], queryGraph: str, **options: Any
    ) -> Result:
        if not isinstance(query, str) or initBindings:
            # A prepared query does not give its text, and SPARQL has no exact form for initial bindings. This makes
            # rdflib evaluate the query itself, through `triples`.
            raise NotImplementedError
        known = vocabulary.load(self._folder.ontology).prefixes
        prologue = [f"PREFIX {name}: <{iri}> " for name, iri in initNs.items() if known.get(name) != str(iri)]
        if options.get("base"):
            prologue.append(f"BASE <{options['base']}> ")
        answer = self._ask("".join(prologue) + query)  # on the query's first line, so that errors name the right one
        if answer.format == formats.JSON:
            return Result.parse(io.BytesIO(answer.body), format="json")
        result = Result("CONSTRUCT")
        result.graph = Graph(bind_namespaces="none").parse(data=answer.body, format="nt")
        for name, iri in self.namespaces():
            result.graph.bind(name, iri)
        return result

    def _refuse(self, *_arguments: object, **_options: object) -> NoReturn:
        raise ReadOnlyGraph("the catalogue's graph is read-only: load records to change it")

    add = addN = remove = update = _refuse

    def _ask(self, text: str) -> Answer:
        with self._folder.snapshot() as snapshot:
            matches = searching(snapshot, vocabulary.load(self._folder.ontology))
            answer = self._open(snapshot)[0].answer(Question(text), matches)
        for warning in answer.warnings:
            warnings.warn(warning, stacklevel=4)
        return answer

    def _open(self, snapshot: Snapshot) -> tuple[Engine, ox.Store]:
        """The engine is kept between calls, since a walk through the graph makes thousands."""
        ontology, attachment = vocabulary.load(self._folder.ontology), answering_for(snapshot)
        state, opened = (snapshot.graph_path, ontology, attachment), self._opened
        if opened is None or opened[0] != state:
            engine = Engine(snapshot.graph_path, ontology, store=attachment)
            opened = self._opened = state, engine, ox.Store.read_only(str(snapshot.graph_path))
        return opened[1:]


def _to_engine(node: Node) -> EngineTerm:
    if isinstance(node, URIRef):
        return ox.NamedNode(str(node))
    if isinstance(node, BNode):
        return ox.BlankNode(str(node))
    if not isinstance(node, Literal):
        hint = "None" if isinstance(node, Variable) else "URIRef or Literal"
        raise UnioncatError(f"{node!r} is not an RDF term: use {hint}")
    if node.datatype:
        return ox.Literal(str(node), datatype=ox.NamedNode(str(node.datatype)))
    return ox.Literal(str(node), language=node.language)


def _to_rdflib(term: object) -> Node:
    if isinstance(term, ox.NamedNode):
        return URIRef(term.value)
    if isinstance(term, ox.BlankNode):
        return BNode(term.value)
    assert isinstance(term, ox.Literal)
    if term.language or term.datatype.value == str(XSD.string):
        return Literal(term.value, lang=term.language)
    return Literal(term.value, datatype=term.datatype.value)
