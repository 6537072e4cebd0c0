"""A library's data-quality report: what its records lack, and which to mend first."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from unioncat.loader.model.description import Description
from unioncat.loader.pipeline.derive.match_keys import unpacked
from unioncat.store.ledger import libraries, quality, records
from unioncat.store.ledger.database import Db

EXAMPLES = 10


def _any_of(*names: str) -> Callable[[Description], object]:
    return lambda description: any(name in description.values for name in names)


_FIELDS: dict[str, Callable[[Description], object]] = {
    "title": _any_of("title"),
    "creator": lambda found: any("publisher" not in credit.roles or credit.main for credit in found.credits),
    "year": lambda found: found.year is not None,
    "publisher": _any_of("publisherName", "producerName", "distributorName"),
    "place": _any_of("publicationPlace", "productionPlace", "distributionPlace"),
    "language": lambda found: set(found.languages) - {"und"},
    "extent": _any_of("extent", "pages"),
    "identifier": _any_of("isbn", "issn", "doi", "lccn", "oclcNumber"),
    "subject": lambda found: found.subjects or "keyword" in found.values,
    "classification": _any_of("deweyNumber", "lcClassification", "udcNumber", "otherClassification"),
    "holdings": lambda found: any(holding.values for holding in found.holdings),
}


@dataclass(frozen=True)
class Example:
    id: str
    detail: str


@dataclass
class QualityFinding:
    count: int = 0
    examples: list[Example] = field(default_factory=list)


@dataclass(frozen=True)
class QualityReport:
    library: str
    records: int  # bibliographic and in the public view: what `missing` is counted among
    suppressed: int
    missing: dict[str, QualityFinding]
    problems: dict[str, QualityFinding]


def report(db: Db, code: str, examples: int = EXAMPLES) -> QualityReport:
    library = libraries.get(db, code).id

    def note(finding: QualityFinding, local_id: str, detail: str) -> None:
        finding.count += 1
        if len(finding.examples) < examples:
            finding.examples.append(Example(local_id, detail))

    def gathered(cases: Iterable[tuple[str, str]]) -> QualityFinding:
        finding = QualityFinding()
        for case in cases:
            note(finding, *case)
        return finding

    missing, invalid, total = {name: QualityFinding() for name in _FIELDS}, QualityFinding(), 0
    for local_id, packed, has_holdings_record in quality.descriptions(db, library):
        total += 1
        description = unpacked(packed)
        for name, has in _FIELDS.items():
            if not (has(description) or (name == "holdings" and has_holdings_record)):
                note(missing[name], local_id, description.first("title"))
        if wrong := description.values.get("invalidIsbn"):
            note(invalid, local_id, ", ".join(wrong))
    merged = (sorted(json.loads(ids)) for (ids,) in quality.duplicates(db, library))
    problems = {
        "invalid_isbn": invalid,
        "no_id": gathered((name, _of(data).first("title")) for name, data in quality.without_id(db, library)),
        "duplicates": gathered((first, ", ".join(others)) for first, *others in merged),
        "doubtful_matches": gathered(quality.doubtful(db, library)),
        "orphan_holdings": gathered((name, _of(data).host_id) for name, data in quality.orphan_holdings(db, library)),
    }
    return QualityReport(code, total, records.census(db, library).suppressed, missing, problems)


def _of(packed: bytes | None) -> Description:
    return unpacked(packed) if packed else Description()
