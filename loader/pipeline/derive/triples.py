"""Writes N-Triples, one subject at a time."""

from collections.abc import Iterable, Iterator

from pyoxigraph import NamedNode

from unioncat.ontology.namespaces import PREFIXES, property_iri


class _PropertyIris(dict[str, str]):
    """`title` is a term of `uc:`; any other has its prefix, or is a whole IRI."""

    def __missing__(self, name: str) -> str:
        prefix, colon, local = name.partition(":")
        self[name] = f"<{PREFIXES[prefix] + local if colon and prefix in PREFIXES else property_iri(name)}>"
        return self[name]


_TERM = _PropertyIris()


class TripleWriter:
    """The triples of one render unit. A path is an IRI less `{base}/id/`."""

    def __init__(self, base: str) -> None:
        self._root = f"<{base}/id/"
        self._lines: list[str] = []
        self._subjects: list[tuple[str, list[int], list[str]]] = []

    def about(self, path: str, kind: str, label: str, members: Iterable[int] = ()) -> None:
        self._lines = []
        self._subjects.append((path, sorted(members), self._lines))
        self.kind(kind)
        self.text("rdfs:label", (label,))

    def kind(self, name: str) -> None:
        self.term("rdf:type", name)

    def term(self, name: str, value: str) -> None:
        """A statement whose object is a term of the ontology."""
        self._lines.append(f" {_TERM[name]} {_TERM[value]} .\n")

    def text(self, name: str, values: Iterable[str]) -> None:
        for value in values:
            if value:
                escaped = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\r", "\\r")
                self._lines.append(f' {_TERM[name]} "{escaped}" .\n')

    def integer(self, name: str, value: int) -> None:
        self._lines.append(f' {_TERM[name]} "{value}"^^{_TERM["xsd:integer"]} .\n')

    def link(self, name: str, path: str) -> None:
        self._lines.append(f" {_TERM[name]} {self._root}{path}> .\n")

    def outside(self, name: str, iris: Iterable[str]) -> None:
        """The store takes our triples unchecked, so an IRI from a record is checked here."""
        for iri in iris:
            try:
                self._lines.append(f" {_TERM[name]} {NamedNode(iri)} .\n")
            except ValueError:
                continue

    def subjects(self) -> Iterator[tuple[str, list[int], bytes]]:
        """Each subject's path, members and triples."""
        for path, members, lines in self._subjects:
            subject = f"{self._root}{path}>"
            yield path, members, (subject + subject.join(dict.fromkeys(lines))).encode()
