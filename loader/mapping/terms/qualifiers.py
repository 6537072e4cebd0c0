"""Dublin Core as repositories write it: qualifiers, and dates that are about the deposit."""

import re

from unioncat.loader.model.source import Statement
from unioncat.ontology.namespaces import UC

_NAME = re.compile(r"(?:dc|dcterms|dublin core)[.:](\w+)(?:\.([\w.-]+))?(?:\[[\w*-]*\])?")
_AS_READ = """
    title.alternative title.subtitle title.main creator.author creator.personal creator.corporate contributor.author
    contributor.editor contributor.illustrator contributor.translator contributor.other contributor.photographer
    contributor.composer contributor.artist contributor.director contributor.performer contributor.compiler
    date.issued date.created date.published identifier.uri identifier.url identifier.isbn identifier.issn
    identifier.doi identifier.lccn identifier.oclc identifier.ismn identifier.other identifier.handle identifier.urn
    description.abstract description.tableofcontents description.note description.edition description.sponsorship
    description.statementofresponsibility format.extent format.medium format.mimetype language.iso language.rfc3066
    relation.ispartof relation.haspart relation.isversionof relation.hasversion relation.isformatof
    relation.hasformat relation.replaces relation.isreplacedby relation.journal relation.uri rights.uri
    rights.license rights.holder subject.lcsh subject.mesh subject.other subject.ddc subject.lcc subject.udc
    subject.keyword subject.keywords coverage.spatial publisher.place type.genre type.dcmi
"""
_PUBLIC = dict.fromkeys(_AS_READ.split(), "") | {
    "title.translated": "parallelTitle",
    "contributor.advisor": "contributor",
    "contributor.corporate": "addedCorporateName",
    "date.copyright": "copyrightDate",
    "identifier.citation": "note",
    "identifier.eissn": "issn",
    "identifier.govdoc": "reportNumber",
    "description.degree": "dissertationNote",
    "relation.ispartofseries": "seriesTitle",
    "subject.classification": "otherClassification",
    "coverage.temporal": "subjectHeading",
}
_HOUSEKEEPING = ("available", "dateaccepted", "datesubmitted", "modified", "provenance", "valid")
_DATE = UC + "publicationDate"
_ISO_DATE = re.compile(r"\d{4}(?:-\d\d){0,2}(?:T[\d:.+Z-]+)?")


def term_of(name: str, term: str) -> str | None:
    """What a qualified element is published as: "" if its qualifier is unknown, and None if it has none."""
    found = _NAME.fullmatch(name.lower())
    if not found or not found[2] or found[2].isdigit():
        return "" if found and found[1] in _HOUSEKEEPING else None
    better = _PUBLIC.get(f"{found[1]}.{found[2]}")
    return "" if better is None else UC + better if better else term


def without_repository_dates(statements: list[Statement]) -> list[Statement]:
    """Plain dc:date also holds the days of deposit, release and the end of an embargo, which all follow publication."""
    dates = [s for s in statements if s.term == _DATE and _NAME.fullmatch(s.name.lower())]
    issued = [s for s in dates if "issued" in s.name.lower()]
    wanted = issued or _of_publication([s for s in dates if "embargo" not in s.value.lower()])
    return [s for s in statements if s not in dates or s in wanted]


def _of_publication(dates: list[Statement]) -> list[Statement]:
    regular = sorted((s for s in dates if _ISO_DATE.fullmatch(s.value)), key=lambda s: s.value)
    moments = [s for s in regular if "T" in s.value]
    days = [s for s in regular if s not in moments]
    if len(moments) > 1:  # DSpace's two, of deposit and release
        days = [s for s in days if int(s.value[:4]) <= int(moments[0].value[:4]) + 1]
    worded = [s for s in dates if s not in regular]
    return worded + days[:1] or (moments[:1] if len(moments) != 2 else [])
