"""The relations that a query starts from: the matches of a triple pattern, and VALUES."""

from collections.abc import Sequence
from dataclasses import replace

from pyoxigraph import Literal, NamedNode

from unioncat.ontology.namespaces import RDF
from unioncat.store.columns import scans
from unioncat.store.columns.manifest import NODE, OPAQUE
from unioncat.store.columns.sql.relation import SqlRelation
from unioncat.store.columns.sql.statement import SqlStatement, kind_and_text
from unioncat.store.columns.sql.values import NotCompilable, SqlValue, all_of, identical, parsed, when
from unioncat.store.columns.statistics import PredicateCounts

# A variable's name, or a constant.
Place = str | NamedNode | Literal


def matches(statement: SqlStatement, subject: Place, predicate: str | NamedNode, value: Place) -> SqlRelation:
    iri = predicate.value if isinstance(predicate, NamedNode) else None
    counts = _counts(statement, iri)
    stored = SqlRelation(
        f"({scans.triples(statement.folder, statement.segments, iri)})",
        {"s": SqlValue({NODE: "s"}, True), "o": _objects(statement, iri), "p": SqlValue({NODE: "p"}, True)},
        counts.triples,
        {"s": counts.subjects, "o": counts.objects, "p": len(statement.statistics.predicates)},
    )
    places = (subject, value) if iri else (subject, value, predicate)
    found = placed(statement, stored, ("s", "o", "p")[: len(places)], places)
    if iri == RDF + "type" and isinstance(subject, str) and isinstance(value, NamedNode):
        return replace(found, rows=statement.statistics.classes.get(value.value, 0))
    return found


def placed(
    statement: SqlStatement, relation: SqlRelation, names: Sequence[str], places: Sequence[Place]
) -> SqlRelation:
    """The rows in which each of `names` fits its place, with the places' variables."""
    rows, conditions = relation.rows, []
    found: dict[str, SqlValue] = {}
    distinct: dict[str, float] = {}
    for name, place in zip(names, places, strict=True):
        value = relation.variables[name]
        if isinstance(place, str) and place not in found:
            found[place], distinct[place] = value, relation.values_of(name)
        else:
            conditions.append(identical(value, found[place] if isinstance(place, str) else statement.constant(place)))
            rows /= relation.values_of(name)
    columns = {name: {kind: statement.column() for kind in each.parts} for name, each in found.items()}
    selected = [f"{found[name].parts[k]} AS {column}" for name in columns for k, column in columns[name].items()]
    source = f"(SELECT {', '.join(selected) or 1} FROM {relation.source} WHERE {all_of(conditions)})"
    return SqlRelation(source, {name: SqlValue(parts, True) for name, parts in columns.items()}, rows, distinct)


def _counts(statement: SqlStatement, predicate: str | None) -> PredicateCounts:
    known = statement.statistics
    if predicate:
        return known.predicates.get(predicate, PredicateCounts(0, 0, 0))
    nodes = sum(segment.nodes for segment in statement.segments)
    return PredicateCounts(known.triples, nodes, nodes)


def _objects(statement: SqlStatement, predicate: str | None) -> SqlValue:
    stored = (each for s in statement.segments for iri, each in s.predicates.items() if predicate in (iri, None))
    kinds = sorted({kind for each in stored for kind in each.kinds}) or [NODE]
    if OPAQUE in kinds:
        raise NotCompilable("a property that has triple terms or ill-formed literals")
    parts = {}
    for kind in kinds:
        of_this_kind = f"tag = {statement.text(kind)}" if kinds[1:] else "TRUE"
        parts[kind] = "o" if kind == NODE else when(of_this_kind, parsed(kind, "text"))
    return SqlValue(parts, True)


def listed(
    statement: SqlStatement, names: Sequence[str], rows: Sequence[Sequence[NamedNode | Literal | None]]
) -> SqlRelation:
    selected, variables = [f"unnest(range({len(rows)}))"], {}
    for at, name in enumerate(names):
        cells = [None if (term := row[at]) is None else kind_and_text(term) for row in rows]
        parts = {kind: statement.column() for kind in sorted({cell[0] for cell in cells if cell})}
        for kind, column in parts.items():
            texts = [cell[1] if cell and cell[0] == kind else None for cell in cells]
            selected.append(f"{statement.listed(kind, texts)} AS {column}")
        if parts:
            variables[name] = SqlValue(parts, all(cells))
    return SqlRelation(f"(SELECT {', '.join(selected)})", variables, len(rows))
