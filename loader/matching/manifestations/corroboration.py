"""Further evidence for a near miss: small agreements that records of different books seldom have."""

from msgspec.structs import replace

from unioncat.loader.matching.manifestations.extents import other_preliminaries
from unioncat.loader.matching.manifestations.findings import Finding, finding
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import is_generic, title_length
from unioncat.loader.matching.manifestations.wording import same_subject
from unioncat.loader.matching.spelling import any_alike, same_name

# Editions, and the reports of a series, share their details too.
_BEYOND_DETAILS = frozenset(("one_states_edition", "other_edition_words", "edition_stated_apart", "other_series"))


def reconsidered(a: Profile, b: Profile, findings: list[Finding]) -> list[Finding]:
    """The findings with the details that agree; a lone bar that enough of them outweigh only costs points."""
    bars = [it for it in findings if it.bars]
    if len(bars) > 1 or not all(it.details for it in bars) or _details_prove_nothing(a, b, findings):
        return findings
    agreeing = details(a, b)
    if not bars:
        return findings + agreeing
    (lone,) = bars
    # Where each has its own identifier, their cataloguers saw two publications as well.
    if len(agreeing) < lone.details or (a.identifiers and b.identifiers) or other_preliminaries(a, b):
        return findings
    row = finding("outweighed")
    outweighed = replace(row, points=max(row.points, lone.points), issue=lone.issue, values=(lone,))
    return [outweighed if it is lone else it for it in findings] + agreeing


def _details_prove_nothing(a: Profile, b: Profile, findings: list[Finding]) -> bool:
    if "serial" in (a.kind, b.kind) or is_generic(a) or is_generic(b):
        return True
    if any(it.brief and not (it.years or it.period or it.publishers) for it in (a, b)):
        return True  # it fits every edition
    if min((abs(x - y) for x in a.years for y in b.years), default=0) > 1 and not (a.guessed or b.guessed):
        return True
    return any(
        it.name in _BEYOND_DETAILS or (it.name == "other_volumes" and abs(a.volumes - b.volumes) > 1) for it in findings
    )


def details(a: Profile, b: Profile) -> list[Finding]:
    agreements = {
        "same_preliminaries": a.preliminaries and a.preliminaries == b.preliminaries,
        "same_subject": same_subject(a, b),
        "same_series": any_alike(a.series, b.series, same_name),
        "same_statement": any_alike(a.responsibility, b.responsibility, same_name),
        "very_long_title": min(title_length(a), title_length(b)) >= 7,
    }
    return [finding(name) for name, agrees in agreements.items() if agrees]
