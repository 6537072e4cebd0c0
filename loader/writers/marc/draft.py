"""A MARC record being built from a description: its fields so far, and the values not yet written."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import zip_longest

from unioncat.common.scripts import script
from unioncat.loader.mapping.headings import SUBDIVIDED
from unioncat.loader.model.description import Heading, Link
from unioncat.loader.model.source import Field, Flavour
from unioncat.loader.writers import Entry

Subfields = list[tuple[str, str]]

_MARC21_SCRIPTS = {"Arab": "/(3/r", "Hebr": "/(2/r", "Cyrl": "/(N", "Grek": "/(S", "Latn": "/(B", "Hani": "/$1"}
_UNIMARC_SCRIPTS = {"Latn": "ba", "Cyrl": "ca", "Hani": "ea", "Arab": "fa", "Grek": "ga", "Hebr": "ha"}
_MOST_LINKS = 99
_TITLE_STATEMENT = ("title", "partNumber", "partName", "subtitle", "statementOfResponsibility")
_CAPTIONS = {"volume": "Vol.", "issue": "no.", "pages": "p."}


class MarcDraft:
    def __init__(self, entry: Entry, flavour: Flavour) -> None:
        self.entry = entry
        self.description = entry.description
        self.flavour = flavour
        self.lost: list[str] = []
        self._left = entry.values
        self._fields: list[Field] = []
        self._links = 0
        self._script = script(entry.description.first("title"))

    @property
    def stamp(self) -> str:
        """When the record last changed, as 14 digits; failing that, today."""
        digits = re.sub("[^0-9]", "", self.entry.source.stamp)[:14]
        return digits.ljust(14, "0") if len(digits) >= 8 else f"{datetime.now(UTC):%Y%m%d}000000"

    @property
    def status(self) -> str:
        return "d" if self.entry.source.deleted else "n"

    def take(self, name: str) -> list[str]:
        return self._left.pop(name, [])

    def take_by_script(self, *names: str) -> list[dict[str, list[str]]]:
        """The values for one field and, if some are in a second script, for its twin."""
        own, other = {}, {}
        for name in names:
            values = self.take(name)
            leading = next(filter(None, map(script, values[:1])), self._script)
            leading = leading if leading in _MARC21_SCRIPTS else self._script
            foreign = [v for v in values[1:] if (s := script(v)) in _MARC21_SCRIPTS and s != leading]
            own[name] = [value for value in values if value not in foreign]
            other[name] = foreign or own[name]
        return [own] if own == other else [own, other]

    def take_rows(self, *names: str) -> list[list[dict[str, str]]]:
        """For a field whose subfields do not repeat: one row of values for each field, with its twin's if any."""
        versions = [
            [dict(zip(names, row, strict=True)) for row in zip_longest(*values.values(), fillvalue="")]
            for values in self.take_by_script(*names)
        ]
        return [[row for row in rows if row] for rows in zip_longest(*versions)]

    def take_titles(self) -> list[tuple[str, ...]]:
        """Title, part number, part name, subtitle and responsibility, once for each script."""
        stated = [self.take(name) or [""] for name in _TITLE_STATEMENT]
        return [tuple(values[min(at, len(values) - 1)] for values in stated) for at in range(max(map(len, stated)))]

    def take_links(self) -> tuple[list[Link], str]:
        """The links, with one to a host that only a value names, and where in its host the part is."""
        numbering = [f"{caption} {number}" for name, caption in _CAPTIONS.items() for number in self.take(name)]
        links, hosts = list(self.description.links), self.take("hostTitle")
        part = ", ".join(self.take("hostPart")[:1] or numbering)
        if (hosts or part) and not any(link.relation == "partOf" for link in links):
            links.append(Link("partOf", hosts[0] if hosts else ""))
        return links, part

    def control(self, tag: str, data: str) -> None:
        if data:
            self._fields.append(Field(tag, data=data))

    def add(self, tag: str, indicators: str, *versions: Iterable[tuple[str, str]]) -> None:
        """A field, and its forms in other scripts. Empty subfields are left out."""
        filled = (tuple(subfield for subfield in version if subfield[1]) for version in versions)
        forms = list(dict.fromkeys(filter(None, filled)))
        if len(forms) < 2 or self._links == _MOST_LINKS:
            self._fields += [Field(tag, indicators, form) for form in forms]
            return
        self._links += 1
        for at, form in enumerate(forms):
            written_in = script(" ".join(value for code, value in form if at == 0 or (code, value) not in forms[0]))
            if self.flavour == "unimarc":
                link = (("6", f"a{self._links:02}"), ("7", _UNIMARC_SCRIPTS.get(written_in, "zz")))
                self._fields.append(Field(tag, indicators, (*link, *form)))
            elif at == 0:
                self._fields.append(Field(tag, indicators, (("6", f"880-{self._links:02}"), *form)))
            else:
                linkage = f"{tag}-{self._links:02}{_MARC21_SCRIPTS.get(written_in, '')}"
                # The count of non-filing characters is of the first form alone.
                own = indicators[0] + "0" if tag == "245" else indicators
                self._fields.append(Field("880", own, (("6", linkage), *form)))

    def add_each(self, name: str, tag: str, indicators: str, code: str, *more: tuple[str, str]) -> None:
        for value in self.take(name):
            self.add(tag, indicators, [(code, value), *more])

    def add_the_rest(self, equivalences: Sequence[tuple[str, str, str]], indicators: Mapping[str, str]) -> None:
        """Each value not yet written goes to the subfield that the ontology names first for it."""
        for tag, code, name in equivalences:
            self.add_each(name, tag, indicators.get(tag, "  "), code)
        self.lost += self._left

    def fields(self) -> tuple[Field, ...]:
        return tuple(sorted(self._fields, key=lambda field: field.tag))

    def unlisted_names(self) -> list[tuple[Heading, bool]]:
        """Takes the values that repeat credits and subjects; gives names that have no credit, and if each is main."""
        for name in ("nameSubject", "mainCreatorDates", "mainCorporateName", "addedCorporateName", "addedCreatorName"):
            self.take(name)
        names = self.take("mainCreatorName")
        if any(credit.main for credit in self.description.credits) or not names:
            return []
        return [(Heading("Person", names[0], self.description.first("mainCreatorDates"), "", tuple(names[1:])), True)]

    def concepts(self) -> list[tuple[Heading, bool]]:
        """Each topical subject, and whether it is a place."""
        topics, places = self.take("subjectHeading"), self.take("geographicSubject")
        found = []
        written: set[tuple[str, bool]] = set()
        for concept in (subject for subject in self.description.subjects if subject.kind == "Concept"):
            heads = [name.partition(SUBDIVIDED)[0] for name in (concept.name, *concept.other_scripts)]
            is_place = heads[0] in places and heads[0] not in topics
            found.append((concept, is_place))
            written.update((head, is_place) for head in heads)
        stated = [(name, False) for name in topics] + [(name, True) for name in places]
        return found + [(Heading("Concept", name), place) for name, place in stated if (name, place) not in written]

    def dates_of(self, heading: Heading, main: bool) -> list[str]:
        """The dates to go with each form of a name: an 880 may give the main author's in its own way."""
        stated = self.description.values.get("mainCreatorDates", []) if main else []
        return [heading.dates, *[stated[-1] if stated else heading.dates] * len(heading.other_scripts)]


def public_ids(heading: Heading) -> list[str]:
    return [iri for iri in heading.ids if not iri.startswith("local:")]


def link_numbers(ids: Iterable[str], scheme: str) -> list[str]:
    """The numbers of one scheme among a link's ids."""
    found = [number.partition(":")[2] for number in ids if number.startswith(scheme + ":")]
    return [number.partition(":")[2] for number in found] if scheme == "local" else found
