"""The relations that a query starts from: the matches of a triple pattern, and VALUES."""

from collections.abc import Sequence

from pyoxigraph import Literal, NamedNode

from unioncat.ontology.namespaces import RDF
from unioncat.store.columns import scans
from unioncat.store.columns.manifest import NODE, OPAQUE
from unioncat.store.columns.sql.relation import Relation
from unioncat.store.columns.sql.statement import Statement, kind_and_text
from unioncat.store.columns.sql.values import NotCompilable, Value, all_of, identical, parsed, when
from unioncat.store.columns.statistics import PredicateCounts

# A variable's name, or a constant.
Place = str | NamedNode | Literal


def matches(statement: Statement, subject: Place, predicate: str | NamedNode, value: Place) -> Relation:
    iri = predicate.value if isinstance(predicate, NamedNode) else None
    counts = _counts(statement, iri)
    rows = float(counts.triples)
    conditions = []
    found: dict[str, Value] = {}
    distinct: dict[str, float] = {}
    places = [(subject, Value({NODE: "s"}, True), counts.subjects), (value, _objects(statement, iri), counts.objects)]
    if iri is None:
        places.append((predicate, Value({NODE: "p"}, True), len(statement.statistics.predicates)))
    for place, stored, different in places:
        if isinstance(place, str) and place not in found:
            found[place], distinct[place] = stored, different
        else:
            conditions.append(identical(stored, found[place] if isinstance(place, str) else statement.constant(place)))
            rows /= max(different, 1)
    if iri == RDF + "type" and isinstance(subject, str) and isinstance(value, NamedNode):
        rows = statement.statistics.classes.get(value.value, 0)
    columns = {name: {kind: statement.column() for kind in each.parts} for name, each in found.items()}
    selected = [f"{found[name].parts[k]} AS {column}" for name in columns for k, column in columns[name].items()]
    scan = scans.triples(statement.folder, statement.segments, iri)
    source = f"(SELECT {', '.join(selected) or 1} FROM ({scan}) WHERE {all_of(conditions)})"
    return Relation(source, {name: Value(parts, True) for name, parts in columns.items()}, rows, distinct)


def _counts(statement: Statement, predicate: str | None) -> PredicateCounts:
    known = statement.statistics
    if predicate:
        return known.predicates.get(predicate, PredicateCounts(0, 0, 0))
    nodes = sum(segment.nodes for segment in statement.segments)
    return PredicateCounts(known.triples, nodes, nodes)


def _objects(statement: Statement, predicate: str | None) -> Value:
    stored = (each for s in statement.segments for iri, each in s.predicates.items() if predicate in (iri, None))
    kinds = sorted({kind for each in stored for kind in each.kinds}) or [NODE]
    if OPAQUE in kinds:
        raise NotCompilable("a property that has triple terms or ill-formed literals")
    parts = {}
    for kind in kinds:
        of_this_kind = f"tag = {statement.text(kind)}" if kinds[1:] else "TRUE"
        parts[kind] = "o" if kind == NODE else when(of_this_kind, parsed(kind, "text"))
    return Value(parts, True)


def listed(
    statement: Statement, names: Sequence[str], rows: Sequence[Sequence[NamedNode | Literal | None]]
) -> Relation:
    selected, variables = [f"unnest(range({len(rows)}))"], {}
    for at, name in enumerate(names):
        cells = [None if (term := row[at]) is None else kind_and_text(term) for row in rows]
        parts = {kind: statement.column() for kind in sorted({cell[0] for cell in cells if cell})}
        for kind, column in parts.items():
            texts = [cell[1] if cell and cell[0] == kind else None for cell in cells]
            selected.append(f"{statement.listed(kind, texts)} AS {column}")
        if parts:
            variables[name] = Value(parts, all(cells))
    return Relation(f"(SELECT {', '.join(selected)})", variables, len(rows))
