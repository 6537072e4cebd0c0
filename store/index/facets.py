"""The facets of search. Each is declared here alone; the index, the filters and the pages follow this table."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class FacetHeading(NamedTuple):
    """A name or subject as one book has it. Books that spell it differently give it the same key."""

    key: str
    forms: tuple[str, ...]


@dataclass(frozen=True)
class FacetSource:
    """What is known of a manifestation when it is indexed."""

    libraries: Sequence[str]  # codes
    languages: Sequence[str]  # MARC codes
    year: int | None
    kinds: Sequence[str]  # Book, Serial, ...
    authors: Sequence[FacetHeading]
    topics: Sequence[FacetHeading]  # subject headings without their subdivisions
    properties: Mapping[str, Sequence[str]]  # the text of each uc: property that it has, by local name


@dataclass(frozen=True)
class Facet:
    name: str  # in filters, in JSON and in addresses; its heading is the message facet_NAME
    values: Callable[[FacetSource], Iterable[str]]
    newest_first: bool = False  # a page lists its values, which are years, in order of time and not by count
    in_advanced_form: bool = False
    of_headings: bool = False  # its values are keys, and are shown as one of the heading's forms


def _decade(source: FacetSource) -> list[str]:
    return [] if source.year is None else [str(source.year // 10 * 10)]


FACETS = {
    facet.name: facet
    for facet in (
        Facet("library", lambda source: source.libraries, in_advanced_form=True),
        Facet("language", lambda source: source.languages, in_advanced_form=True),
        Facet("decade", _decade, newest_first=True),
        Facet("kind", lambda source: source.kinds),
        Facet("author", lambda source: (each.key for each in source.authors), of_headings=True),
        Facet("subject", lambda source: (each.key for each in source.topics), of_headings=True),
    )
}
