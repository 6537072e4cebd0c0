"""One SQL statement in the making: its column names and parameters. No text of the query enters the SQL itself."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import count
from pathlib import Path

from pyoxigraph import Literal, NamedNode, QuerySolutions, Store

from unioncat.store.columns import scans
from unioncat.store.columns.manifest import CANONICAL, NODE, STRING, Segment
from unioncat.store.columns.sql.values import XSD, NotCompilable, SqlValue, parsed, sql_type
from unioncat.store.columns.statistics import Statistics

_PARAMETER = re.compile(r"\$(p[0-9]+|absent_ids|absent_iris)\b")


class SqlStatement:
    """An IRI stands for its id, which is looked up only when the statement runs."""

    def __init__(self, folder: Path, segments: Sequence[Segment], statistics: Statistics) -> None:
        self.folder, self.segments, self.statistics = folder, segments, statistics
        self._numbers = count(1)
        self._texts: dict[str, str] = {}
        self._nodes: dict[str, str] = {}
        self._node_lists: dict[str, Sequence[str | None]] = {}

    def column(self) -> str:
        """No two columns of a statement have one name, so none needs its table's."""
        return f"c{next(self._numbers)}"

    def text(self, text: str) -> str:
        return f"${self._texts.setdefault(text, f'p{next(self._numbers)}')}::TEXT"

    def constant(self, term: NamedNode | Literal) -> SqlValue:
        kind, text = kind_and_text(term)
        if kind == NODE:
            return SqlValue({NODE: f"${self._nodes.setdefault(text, f'p{next(self._numbers)}')}::INT"}, True, text)
        return SqlValue({kind: parsed(kind, self.text(text))}, True, text)

    def listed(self, kind: str, texts: Sequence[str | None]) -> str:
        """A column that has these values, in order."""
        if kind != NODE:
            return parsed(kind, f"""unnest(from_json({self.text(json.dumps(texts))}, '["TEXT"]'))""")
        name = f"p{next(self._numbers)}"
        self._node_lists[name] = texts
        return f"""unnest(from_json(${name}::TEXT, '["{sql_type(NODE)}"]'))"""

    def nodes(self) -> str:
        """Rows of id and iri, with the statement's own IRIs that the graph does not have."""
        stored = scans.nodes(self.folder, self.segments)
        ids, iris = """from_json($absent_ids::TEXT, '["INT"]')""", """from_json($absent_iris::TEXT, '["TEXT"]')"""
        return f"{stored} UNION ALL SELECT unnest({ids}), unnest({iris})"

    @property
    def iris(self) -> set[str]:
        return {*self._nodes, *(iri for iris in self._node_lists.values() for iri in iris if iri)}

    def parameters(self, sql: str, stored: Mapping[str, int]) -> dict[str, str | int]:
        """`stored` has the ids of those of `iris` that the graph has."""
        absent = {iri: -at for at, iri in enumerate(sorted(self.iris - stored.keys()), 1)}
        ids = {**stored, **absent}
        values: dict[str, str | int] = {
            **{name: text for text, name in self._texts.items()},
            **{name: ids[iri] for iri, name in self._nodes.items()},
            **{name: json.dumps([iri and ids[iri] for iri in iris]) for name, iris in self._node_lists.items()},
            "absent_ids": json.dumps(list(absent.values())),
            "absent_iris": json.dumps(list(absent)),
        }
        return {name: values[name] for name in _PARAMETER.findall(sql) if name in values}


def kind_and_text(term: NamedNode | Literal) -> tuple[str, str]:
    if isinstance(term, NamedNode):
        return NODE, term.value
    if term.language or term.datatype.value == XSD + "string":
        return f"@{term.language}" if term.language else STRING, term.value
    term = _canonical(term)
    kind = term.datatype.value
    if kind in CANONICAL and not CANONICAL[kind].fullmatch(term.value):
        raise NotCompilable("a literal that is too long, or not of its datatype")
    return kind, term.value


@lru_cache(maxsize=1024)
def _canonical(literal: Literal) -> Literal:
    """As Oxigraph holds it: 1 for "01"^^xsd:int."""
    rows = Store().query(f"SELECT ?it {{ VALUES ?it {{ {literal} }} }}")
    assert isinstance(rows, QuerySolutions)
    found = next(rows)[0]
    assert isinstance(found, Literal)
    return found
