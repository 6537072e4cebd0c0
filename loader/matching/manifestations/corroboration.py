"""Further evidence for a near miss: small agreements that records of different books seldom have."""

from unioncat.loader.matching.manifestations import evidence
from unioncat.loader.matching.manifestations.evidence import Finding
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import is_generic, title_length
from unioncat.loader.matching.spelling import any_alike, same_name


def reconsidered(a: Profile, b: Profile, findings: list[Finding]) -> list[Finding]:
    """The findings with the details that agree; a lone contradiction that enough of them outweigh only costs points."""
    contradictions = [finding for finding in findings if finding.contradicts]
    if len(contradictions) > 1 or not all(it.yields_to for it in contradictions) or _details_prove_nothing(a, b):
        return findings
    details = _details(a, b)
    if not contradictions:
        return findings + details
    (lone,) = contradictions
    # Where each has its own identifier, their cataloguers saw two publications as well.
    if len(details) < lone.yields_to or (a.identifiers and b.identifiers) or _other_preliminaries(a, b):
        return findings
    outweighed = Finding(-2.5, f"{lone.reason}, but that is outweighed")
    return [outweighed if finding is lone else finding for finding in findings] + details


def _details_prove_nothing(a: Profile, b: Profile) -> bool:
    """Printings, editions, the reports of a series and the titles of a serial share them too."""
    if "serial" in (a.kind, b.kind) or is_generic(a) or is_generic(b):
        return True
    if min((abs(x - y) for x in a.years for y in b.years), default=0) > 1 and not (a.guessed or b.guessed):
        return True
    if a.volumes and b.volumes and abs(a.volumes - b.volumes) > 1:
        return True
    return any(finding and finding.weight < -1 for finding in (evidence.editions(a, b), evidence.series(a, b)))


def _other_preliminaries(a: Profile, b: Profile) -> bool:
    return bool(a.preliminaries and b.preliminaries) and a.preliminaries != b.preliminaries


def _details(a: Profile, b: Profile) -> list[Finding]:
    agreements = {
        "same preliminary pages": a.preliminaries and a.preliminaries == b.preliminaries,
        "same subject": evidence.same_subject(a, b),
        "same series": any_alike(a.series, b.series, same_name),
        "same statement of responsibility": any_alike(a.responsibility, b.responsibility, same_name),
        "a long title": min(title_length(a), title_length(b)) >= 7,
    }
    return [Finding(1, reason) for reason, agrees in agreements.items() if agrees]
