"""Tracks which values of a description a writer has written, so that the rest can be reported as lost."""

from collections.abc import Iterable, Iterator

from unioncat.loader.mapping.headings import in_full
from unioncat.loader.model.description import Credit, Heading
from unioncat.loader.model.source import Statement, TermRecord
from unioncat.loader.writers import Entry, Losses
from unioncat.loader.writers.marc.records import unmapped
from unioncat.ontology.properties import WORK_ROLES

# Strings that only repeat the credits and subjects.
REPEATS = (
    *("mainCreatorName", "mainCreatorDates", "mainCorporateName", "addedCreatorName", "addedCorporateName"),
    *("subjectHeading", "geographicSubject", "nameSubject"),
)


def bibliographic(entries: Iterable[Entry], losses: Losses) -> Iterator[Entry]:
    for entry in entries:
        if entry.description.kind == "bibliographic":
            yield entry
        else:
            losses.add(f"a whole {entry.description.kind} record")


def as_received(entry: Entry, syntax: str) -> tuple[Statement, ...]:
    """The record's own statements if it came in this syntax; else none."""
    content = entry.source.content
    return content.statements if entry.source.syntax == syntax and isinstance(content, TermRecord) else ()


class LossTracker:
    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.description = description = entry.description
        self._left = {name: values for name, values in entry.values.items() if name not in REPEATS}
        self._left |= {"language": list(description.languages), "uniformTitle": list(description.uniform_titles)}
        self._left["originalLanguage"] = list(description.original_languages)
        for holding in description.holdings:
            for name, values in holding.values.items():
                self._left[name] = [*self._left.get(name, ()), *values]
        implied = {"inSeries": "seriesTitle", "partOf": "hostTitle"}
        self._lost = [
            f"{link.relation} links" for link in description.links if implied.get(link.relation) not in self._left
        ]
        self._credits = [credit for credit in description.credits if credit.roles != ("publisher",)]

    def all(self, *names: str) -> list[str]:
        return list(dict.fromkeys(value for name in names for value in self._left.pop(name, ())))

    def one(self, *names: str) -> str:
        """The first value of the first of these properties that the record has."""
        for name in names:
            if values := self._left.pop(name, None):
                if len(set(values)) > 1:
                    self.lose(f"further values of {name}")
                return values[0]
        return ""

    def lose(self, what: str) -> None:
        self._lost.append(what)

    def titles(self, colon: str = " : ") -> list[str]:
        """The title in each script, with its parts and subtitle."""
        titles = self.all("title")
        for name, mark in (("partNumber", ". "), ("partName", ". "), ("subtitle", colon)):
            parts = self.all(name)
            if len(parts) > len(titles):
                parts = [mark.join(parts)]
            titles = [title + (mark + parts[at] if at < len(parts) else "") for at, title in enumerate(titles)]
        return titles

    def credited(self, *roles: str) -> list[Credit]:
        """The credits with any of these roles, or with any role if none is given; each is returned only once."""
        taken = [credit for credit in self._credits if not roles or set(roles).intersection(credit.roles)]
        self._credits = [credit for credit in self._credits if credit not in taken]
        return taken

    def creators(self) -> list[Credit]:
        return self.credited(*WORK_ROLES)

    def subjects(self) -> list[str]:
        return list(dict.fromkeys(form for subject in self.description.subjects for form in forms(subject)))

    def isbns(self) -> list[str]:
        """Its own, or those of the book that it is part of."""
        ids = (number for link in self.description.links if link.relation == "partOf" for number in link.ids)
        of_host = [number.removeprefix("isbn:") for number in ids if number.startswith("isbn:")]
        return self.all("isbn") or (of_host if self.description.level == "a" else [])

    def report(self, losses: Losses) -> None:
        left = [name for name, values in self._left.items() if values]
        roles = [f"names with the role {role}" for credit in self._credits for role in credit.roles]
        losses.add(*self._lost, *left, *roles, *unmapped(self.entry))


def forms(heading: Heading) -> list[str]:
    return [in_full(heading), *heading.other_scripts]
