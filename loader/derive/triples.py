"""Writes N-Triples, one subject at a time."""

import re
from collections.abc import Iterable

from pyoxigraph import NamedNode

from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.store.units import Published

_SPECIAL = re.compile(r'["\\\n\r]')
_ESCAPES = str.maketrans({'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r"})


class _Terms(dict[str, str]):
    """`title` is a term of `uc:`; any other has its prefix."""

    def __missing__(self, name: str) -> str:
        prefix, colon, local = name.partition(":")
        self[name] = f"<{PREFIXES[prefix]}{local}>" if colon else f"<{UC}{name}>"
        return self[name]


_TERM = _Terms()


class Triples:
    """The triples of one unit. A path is an IRI less `{base}/id/`."""

    def __init__(self, base: str) -> None:
        self._root = f"<{base}/id/"
        self._subject = ""
        self.lines: list[str] = []
        self.published: Published = {}

    def about(self, path: str, kind: str, label: str, members: Iterable[int] = ()) -> None:
        self._subject = f"{self._root}{path}>"
        self.published[path] = sorted(members)
        self.kind(kind)
        self.text("rdfs:label", (label,))

    def kind(self, name: str) -> None:
        self.lines.append(f"{self._subject} {_TERM['rdf:type']} {_TERM[name]} .\n")

    def text(self, name: str, values: Iterable[str]) -> None:
        for value in values:
            if value:
                escaped = value.translate(_ESCAPES) if _SPECIAL.search(value) else value
                self.lines.append(f'{self._subject} {_TERM[name]} "{escaped}" .\n')

    def integer(self, name: str, value: int) -> None:
        self.lines.append(f'{self._subject} {_TERM[name]} "{value}"^^{_TERM["xsd:integer"]} .\n')

    def link(self, name: str, path: str) -> None:
        self.lines.append(f"{self._subject} {_TERM[name]} {self._root}{path}> .\n")

    def outside(self, name: str, iris: Iterable[str]) -> None:
        """The store takes our triples unchecked, so an IRI from a record is checked here."""
        for iri in iris:
            try:
                self.lines.append(f"{self._subject} {_TERM[name]} {NamedNode(iri)} .\n")
            except ValueError:
                continue

    def ntriples(self) -> bytes:
        return "".join(dict.fromkeys(self.lines)).encode()
