"""The stored values that a constant in a query stands for. The table in docs/rewriting.md lists the cases."""

import re
from collections.abc import Iterable, Iterator

from unioncat.common.identifiers import isbn13
from unioncat.common.languages import marc_language
from unioncat.common.scripts import has_arabic
from unioncat.ontology.hierarchy import Hierarchy
from unioncat.ontology.namespaces import PREFIXES, RDFS, SKOS, UC
from unioncat.queries.rewriter.estimates import Count
from unioncat.queries.rewriter.recorded import Recorded
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Term, string
from unioncat.queries.sparql.building import rdf_term
from unioncat.queries.sparql.paths import Path, Step

XSD = PREFIXES["xsd"]
YEAR, ISSUED = Step(UC + "year"), Step(UC + "publicationDate")
INTEGERS = frozenset(XSD + name for name in ("int", "long", "short", "nonNegativeInteger", "positiveInteger"))

_LABELS = (RDFS + "label", SKOS + "prefLabel", SKOS + "altLabel")  # the ontology's own have language tags
_LANGUAGES = (UC + "language", UC + "originalLanguage")
_NAMES = tuple(UC + name for name in ("name", "variantName", "mainCreatorName", "addedCreatorName", "nameSubject"))
_ISBN = re.compile(r"\s*(?:ISBN[ :]*)?(?:(?:\d[-‐-― ]?){3})?(?:\d[-‐-― ]?){9}[\dX]\s*", re.IGNORECASE)
_YEAR = re.compile(r"(-?[0-9]{1,4})(?:Z|[+-]\d\d:\d\d)?")
_LONGEST_NAME = 6  # words


class Constants:
    """With `count`, only the spellings that the graph holds are asked for."""

    def __init__(self, hierarchy: Hierarchy, recorded: Recorded, count: Count | None) -> None:
        self._hierarchy, self._recorded, self._count = hierarchy, recorded, count

    def is_integer(self, step: Step) -> bool:
        return XSD + "integer" in self._hierarchy.objects(self._recorded.merged(step).iri, RDFS + "range")

    def is_date(self, step: Step) -> bool:
        term = self._recorded.merged(step).iri
        return term.endswith("Date") and self._hierarchy.is_own(term) and not step.inverse

    def routes(self, path: Path, value: Term) -> dict[Term, Path]:
        """For each stored value that `?s path value` may mean, the routes that lead to it."""
        steps = paths.last_steps(path) or []
        ends = [(step, *end) for step in steps for end in self._ends(step, value)]
        if all(step == instead and term is value for step, instead, term in ends):
            return {value: path}
        held = [end for end in ends if self._occurs(end[1], end[2])] or ends[:1]
        found: dict[Term, list[Path | None]] = {}
        for step, instead, term in held:
            found.setdefault(term, []).append(paths.ending_in(path, step, instead))
        return {term: route for term, routes in found.items() if (route := paths.either(routes))}

    def of_a_record(self, step: Step, value: Term) -> list[Term]:
        """The spellings to seek under a `rec:` term, whose values may be stored under the merged property."""
        terms, steps = self._spellings(step, value), (step, self._recorded.merged(step))
        return [term for term in terms if any(self._occurs(each, term) for each in steps)] or terms[:1]

    def respelled(self, steps: Iterable[Step], value: Term) -> Term:
        """What to compare with a variable that only these steps bind: the one stored spelling, if there is one."""
        spellings = [(step, term) for step in steps for term in self._spellings(step, value)]
        if all(term is value for _, term in spellings):
            return value
        terms = {term for step, term in spellings if self._occurs(step, term)} or {term for _, term in spellings}
        return terms.pop() if len(terms) == 1 else value

    def _ends(self, step: Step, value: Term) -> Iterator[tuple[Path, Term]]:
        if step == ISSUED and value.kind != "string" and (year := year_of(value)):
            step, value = YEAR, year
        for term in self._spellings(step, value):
            yield step, term
            if other := self._recorded.through_records(step):
                yield other, term
            if step.iri == RDFS + "label" and term.kind == "string":  # an agent's label also has its dates
                yield from ((Step(UC + "name"), name) for name in _inverted(term.value) if self._count)

    def _spellings(self, step: Step, value: Term) -> list[Term]:
        term = self._recorded.merged(step).iri
        if step.inverse:
            return [value]
        if term in _LANGUAGES and (code := marc_language(value.value)):
            return [value if code == value.value and value.kind == "string" else string(code)]
        if self.is_integer(step):
            return [year_of(value) or value]
        if self.is_date(step) and value.kind != "string" and (year := year_of(value)):
            return [string(year.text)]
        if value.tag.startswith("@") and term in _LABELS:
            return [value, string(value.value)]
        if value.tag.startswith("@") and XSD + "string" in self._hierarchy.objects(term, RDFS + "range"):
            value = string(value.value)
        if value.kind == "string" and term == UC + "isbn":
            digits = isbn13(value.value) if _ISBN.fullmatch(value.value) else None
            return [string(digits) if digits and digits != value.value else value]
        return [value, *_inverted(value.value)] if value.kind == "string" and term in _NAMES else [value]

    def _occurs(self, path: Path, value: Term) -> bool:
        last, term = paths.legs(path)[-1], rdf_term(value)
        if not self._count or term is None or not isinstance(last, Step) or last.inverse:
            return True
        return bool(self._count(last.iri, term, 1))


def year_of(value: Term) -> Term | None:
    """A year as a bare integer, from a number, a string of digits or an xsd:gYear."""
    if value.text.isdecimal():
        return value
    fits = value.kind == "string" or value.tag in (XSD + "gYear", XSD + "integer") or value.tag in INTEGERS
    found = _YEAR.fullmatch(value.value) if fits else None
    return Term("other", str(int(found[1]))) if found else None


def _inverted(name: str) -> list[Term]:
    """The headings that a name in direct order may have: "Beethoven, Ludwig van" and "van Beethoven, Ludwig"."""
    words = name.split()
    if len(words) > _LONGEST_NAME or "," in name or "،" in name:
        return []
    commas = (", ", "، ") if has_arabic(name) else (", ",)
    splits = range(len(words) - 1, 0, -1)
    return [string(" ".join(words[at:]) + comma + " ".join(words[:at])) for at in splits for comma in commas]
