"""The facets of search. Each is declared here alone; the index, the filters and the pages follow this table."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class FacetSource:
    """What is known of a manifestation when it is indexed."""

    libraries: Sequence[str]  # codes
    languages: Sequence[str]  # MARC codes
    year: int | None
    kinds: Sequence[str]  # Book, Serial, ...
    topics: Sequence[str]  # subject headings without their subdivisions
    properties: Mapping[str, Sequence[str]]  # the text of each uc: property that it has, by local name


@dataclass(frozen=True)
class Facet:
    name: str  # in filters, in JSON and in addresses; its heading is the message facet_NAME
    values: Callable[[FacetSource], Iterable[str]]
    newest_first: bool = False  # a page lists its values, which are years, in order of time and not by count
    in_advanced_form: bool = False


def _decade(source: FacetSource) -> list[str]:
    return [] if source.year is None else [str(source.year // 10 * 10)]


def _subjects(source: FacetSource) -> list[str]:
    """A bare span of years is a heading in FAST, but no help as a facet."""
    return [topic for topic in source.topics if any(map(str.isalpha, topic))]


FACETS = {
    facet.name: facet
    for facet in (
        Facet("library", lambda source: source.libraries, in_advanced_form=True),
        Facet("language", lambda source: source.languages, in_advanced_form=True),
        Facet("decade", _decade, newest_first=True),
        Facet("kind", lambda source: source.kinds),
        Facet("subject", _subjects),
    )
}


def facet_values(source: FacetSource) -> dict[str, list[str]]:
    return {name: list(facet.values(source)) for name, facet in FACETS.items()}
