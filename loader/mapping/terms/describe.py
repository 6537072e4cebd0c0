"""The description of a record that is not MARC, made to say what the same record in MARC would."""

import re
from collections import defaultdict

from unioncat.common.text import text
from unioncat.loader.mapping import coded, completion
from unioncat.loader.mapping.cleaning import article_length, clean, life_dates
from unioncat.loader.mapping.fields import distinct
from unioncat.loader.mapping.headings import SUBDIVIDED
from unioncat.loader.mapping.terms import headings
from unioncat.loader.mapping.terms import values as terms_values
from unioncat.loader.mapping.terms.headings import NamedHeadingText
from unioncat.loader.mapping.terms.name_lists import SEVERAL
from unioncat.loader.model.description import Credit, Description, Heading, Holding, Link
from unioncat.loader.model.source import Statement, TermRecord
from unioncat.loader.readers.statements import KIND, RELATIONS, ROLE, SAME_AS, SUBJECTS, TYPE
from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.ontology.properties import ITEM_PROPERTIES, MANIFESTATION_PROPERTIES, ROLES

NAME_STRINGS = ("mainCreatorName", "mainCorporateName", "addedCreatorName", "addedCorporateName")
_DETAILS = (KIND, ROLE, SAME_AS, UC + "dates", UC + "scheme", UC + "variantName")
_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\dT[\d:.+Z-]+")
_LANGUAGE_OR_TITLE = ("language", "originalLanguage", "uniformTitle", "sourceIri", "mainCreatorDates")


class _SortedStatements:
    """A record's statements, sorted into values, names and subjects, links and copies."""

    def __init__(self, statements: tuple[Statement, ...]) -> None:
        self.values: dict[str, list[str]] = defaultdict(list)
        self.others: dict[str, list[str]] = defaultdict(list)
        self.declared: dict[str, list[str]] = defaultdict(list)
        self.mentions: list[NamedHeadingText] = []
        self.links: list[Link] = []
        self.copies: list[dict[str, list[str]]] = [defaultdict(list)]
        for statement in statements:
            self._take(statement.term, statement.value)

    def _take(self, term: str, value: str) -> None:
        name = term.removeprefix(UC)
        if term in _DETAILS:
            if self.mentions:
                self.mentions[-1].details.setdefault(term, []).append(value)
        elif name in NAME_STRINGS or name in ROLES or name in SUBJECTS:
            self.mentions.append(NamedHeadingText(name, value, {}))
        elif term == TYPE or name == "genre":
            self._take_kind(term, value)
        elif name == "Item":
            self.copies.append(defaultdict(list))
        elif name in ITEM_PROPERTIES:
            self.copies[-1][name].append(text(value))
        elif name in RELATIONS:
            if "://" not in value and clean(value):
                self.links.append(Link(name, clean(value)))
        elif name == "language" and not terms_values.language_codes([value]):
            self.add("note", *([] if value.lower() in ("other", "und", "unknown") else [f"Language: {text(value)}"]))
        elif name in _LANGUAGE_OR_TITLE:
            self.others[name].append(value)
        elif name in MANIFESTATION_PROPERTIES or name == "year":
            for found, normal in terms_values.findings(name, value):
                self.add(found, normal)
        elif ":" in name and not term.startswith(PREFIXES["bibtex"]) and text(value):  # declared outside the data model
            self.declared[name].append(text(value))

    def _take_kind(self, term: str, value: str) -> None:
        for word in SEVERAL.split(value):
            if terms_values.kind_of(word):
                self.others[TYPE].append(word)
            elif "/" not in word or term != TYPE:  # a class that we do not know is no genre
                self.add("genre", clean(word))

    def add(self, name: str, *values: str) -> None:
        for value in filter(None, values):
            self.values[name].append(value)


def describe_terms(record: TermRecord, library: str) -> Description:
    found = _SortedStatements(record.statements)
    others = found.others
    main_dates = life_dates(next(iter(others["mainCreatorDates"]), ""))
    credits = headings.credits([m for m in found.mentions if m.target not in SUBJECTS], main_dates)
    subjects = headings.subjects([m for m in found.mentions if m.target in SUBJECTS])
    _add_heading_strings(found, credits, subjects)
    values = {name: list(distinct(stated)) for name, stated in found.values.items()}
    stated_year = _settle_dates(values)
    uniform_titles = distinct(map(clean, others["uniformTitle"]))
    completion.ensure_title(values, uniform_titles)
    languages = terms_values.language_codes(others["language"])
    codes = terms_values.codes(others[TYPE], values)
    carrier_codes = completion.settle_carriers(values, codes)
    links = [*found.links, *_host(values, codes.level)]
    credited = {name for c in credits if "publisher" in c.roles for name in (c.heading.name, *c.heading.other_scripts)}
    publishers = completion.publishers(tuple(n for n in values.get("publisherName", ()) if n not in credited))
    return Description(
        values=dict(sorted(values.items())),
        year=completion.year(stated_year, values, languages[0] if languages else "", codes),
        types=coded.kinds(codes, carrier_codes),
        level=codes.level,
        languages=languages,
        original_languages=terms_values.language_codes(others["originalLanguage"]),
        uniform_titles=tuple(title for title in uniform_titles if title not in values.get("title", ())),
        nonfiling=article_length(next((s.value for s in record.statements if s.term == UC + "title"), "")),
        credits=completion.pooled([*credits, *publishers]),
        subjects=tuple(dict.fromkeys(heading for _, heading in subjects)),
        links=completion.with_series(links, values),
        holdings=_holdings(found.copies),
        source_iri=next(iter(others["sourceIri"]), ""),
        declared={iri: list(distinct(stated)) for iri, stated in sorted(found.declared.items())},
    )


def _add_heading_strings(found: _SortedStatements, credits: list[Credit], subjects: list[tuple[str, Heading]]) -> None:
    """What 100 $a, 650 $a and their like would hold."""
    for credit in credits:
        heading = credit.heading
        if credit.roles == ("publisher",):
            if "publisherName" not in found.values:
                found.add("publisherName", heading.name)
            continue
        kind = "CorporateName" if heading.kind == "CorporateBody" else "CreatorName"
        found.add(("main" if credit.main else "added") + kind, heading.name, *heading.other_scripts)
        if credit.main:
            found.add("mainCreatorDates", heading.dates)
    for name, heading in subjects:
        found.add(name, *(form.partition(SUBDIVIDED)[0] for form in (heading.name, *heading.other_scripts)))


def _settle_dates(values: dict[str, list[str]]) -> str:
    """Leave only dates of publication in `values`, and give the year that was stated as such."""
    years = values.pop("year", [])
    dates = values.get("publicationDate") or years
    # Repositories give the moments at which they took a thing in as dates too.
    dates = [date for date in dates if not _TIMESTAMP.fullmatch(date)] or sorted(date[:10] for date in dates)[:1]
    if dates:
        values["publicationDate"] = dates
    return years[0] if years else ""


def _host(values: dict[str, list[str]], level: str) -> list[Link]:
    """A chapter's ISBN is that of the book it is in; left in `values`, it would make the two one."""
    if level != "a" or "hostTitle" not in values:
        return []
    ids = [f"isbn:{number}" for number in values.pop("isbn", ())]
    return [Link("partOf", values["hostTitle"][0], ids=tuple(ids))]


def _holdings(copies: list[dict[str, list[str]]]) -> tuple[Holding, ...]:
    """Several call numbers in one row are several copies; a lone location is that of them all."""
    row, *items = copies
    count = max((len(stated) for name, stated in row.items() if name != "itemNote"), default=len(row))
    spread = [
        {name: stated if len(stated) == 1 or count == 1 else stated[n : n + 1] for name, stated in row.items()}
        for n in range(count)
    ]
    stated = [{name: values for name, values in sorted(copy.items()) if any(values)} for copy in (*spread, *items)]
    return tuple(Holding(copy) for copy in stated if copy or len(stated) > 1)
