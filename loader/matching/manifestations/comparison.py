"""Weigh the evidence about two records and say whether they describe one manifestation."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from unioncat.loader.matching.manifestations import evidence
from unioncat.loader.matching.manifestations.corroboration import reconsidered
from unioncat.loader.matching.manifestations.evidence import Finding, against, both
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import (
    Likeness,
    is_distinctive,
    is_generic,
    title_length,
    title_likeness,
)
from unioncat.loader.matching.manifestations.wording import is_retitled

Outcome = Literal["match", "doubtful", "alternate", "different"]

MATCH = 10.0
DOUBTFUL = 8.0
_WORTH_A_SECOND_LOOK = 3.0

_SCHEMES = {"oclc": "OCLC number", "doi": "DOI", "lccn": "LCCN", "isbn": "ISBN", "issn": "ISSN"}
# These name one publication. An ISBN or LCCN is also put on other volumes, printings and editions.
_EXACT_SCHEMES = frozenset(("oclc", "doi", "issn"))
_TITLES = {
    Likeness.SAME: (0.0, "same title"),
    Likeness.SHORTENED: (-0.5, "same title, given more fully in one"),
    Likeness.MISSPELT: (-1.0, "same title but for spelling"),
    Likeness.NEAR: (-2.0, "nearly the same title"),
    Likeness.SAME_WORDS: (-2.5, "much the same words in the title"),
    Likeness.REWORDED: (-2.5, "same title but for some words left out"),
    Likeness.OTHER_WORD: (-3.0, "same title but for a word, which may be a slip"),
    Likeness.PART_IN_ONE: (-3.0, "same title, but only one gives a part or a number"),
    Likeness.OTHER_SUBTITLE: (-5.0, "same title proper, but different subtitles"),
}


class Verdict(Struct, frozen=True, gc=False):
    """The outcome of comparing two records, with its score and reasons."""

    outcome: Outcome
    score: float  # the sum of the evidence: 10 is enough for a match, if nothing contradicts it
    reasons: tuple[str, ...]
    contradiction: bool = False  # the two must not be joined even through a third record


def _refusal(reason: str) -> Verdict:
    return Verdict("different", 0.0, (reason,), True)


_OTHER_TITLE = _refusal("different titles")
_OTHER_PART = _refusal("different parts: the titles differ in a number, a part or a word such as 'supplement'")


def compare(a: Profile, b: Profile) -> Verdict:
    """The verdict on two records; it is the same whichever comes first."""
    if a.kind != b.kind and (reason := _other_kind(a, b)):
        return _refusal(reason)
    shared = sorted(set(a.identifiers).intersection(b.identifiers))
    if not shared and (far_apart := _far_apart(a, b)):
        return far_apart
    likeness, across_scripts = title_likeness(a, b)
    if likeness is Likeness.DIFFERENT and shared and across_scripts and a.titles and b.titles:
        return Verdict("doubtful", DOUBTFUL, (_shared(shared), "titles in different scripts that cannot be told alike"))
    if likeness < Likeness.SAME_WORDS and likeness is not Likeness.OTHER_PART and is_retitled(a, b):
        likeness = Likeness.SAME_WORDS
    if likeness <= Likeness.OTHER_PART:
        return _OTHER_PART if likeness else _OTHER_TITLE
    exact = any(identifier.partition(":")[0] in _EXACT_SCHEMES for identifier in shared)
    other_carrier = _other_carrier(a, b, exact)
    findings = [_title(a, b, likeness, across_scripts)]
    if not exact and (doubt := _doubt_about_title(a, b, likeness, bool(shared))):
        findings.append(doubt)
    if shared:
        findings += _with_identifier(a, b, shared, exact, likeness)
    else:
        findings += _by_description(a, b)
    if not exact and (later := evidence.later_edition(a, b)):
        findings.append(later)
    if not (exact or other_carrier):
        findings += _other_identifiers(a, b, shared)
    verdict = _verdict(findings, other_carrier)
    if verdict.outcome in ("match", "alternate") or shared or verdict.score < _WORTH_A_SECOND_LOOK:
        return verdict
    verdict = _verdict(reconsidered(a, b, findings), other_carrier)
    # A match that needed a second look ranks below every other when records are clustered.
    return replace(verdict, score=min(verdict.score, MATCH))


def _verdict(findings: list[Finding], other_carrier: str) -> Verdict:
    score = sum(finding.weight for finding in findings)
    reasons = tuple(finding.reason for finding in findings)
    contradictions = sum(finding.contradicts for finding in findings)
    enough = score >= MATCH and not contradictions
    if other_carrier:
        return Verdict("alternate" if enough else "different", score, (*reasons, other_carrier), True)
    if enough:
        return Verdict("match", score, reasons)
    return Verdict("doubtful" if score >= DOUBTFUL else "different", score, reasons, bool(contradictions))


def _far_apart(a: Profile, b: Profile) -> Verdict | None:
    """Most candidates are other editions, and numbers are quicker to compare than titles."""
    if a.years and b.years and a.pages and b.pages and a.years != b.years and a.pages[0] != b.pages[0]:
        dates, extents = evidence.dates(a, b), evidence.extents(a, b)
        if dates and extents and dates.contradicts and extents.contradicts:
            return Verdict("different", 0.0, (dates.reason, extents.reason), True)
    return None


def _other_kind(a: Profile, b: Profile) -> str:
    if a.kind and b.kind:
        if "component" in (a.kind, b.kind):
            return "one is a part of a publication, such as a chapter, and the other a whole one"
        return f"different kinds of material, {both(a.kind, b.kind)}"
    return ""


def _other_carrier(a: Profile, b: Profile, exact: bool) -> str:
    carriers = {a.carrier, b.carrier}
    if len(carriers) == 1 or "" in carriers or carriers == {"online", "electronic"}:
        return ""
    if "presumed" in carriers and (exact or "physical" in carriers):
        return ""
    return f"different carriers, {both(a.carrier, b.carrier)}".replace("presumed", "physical")


def _title(a: Profile, b: Profile, likeness: Likeness, across_scripts: bool) -> Finding:
    loss, reason = _TITLES[likeness]
    if across_scripts:
        reason += ", in another script"
    if is_generic(a) or is_generic(b):
        return Finding(2.5 + loss, f"{reason} (a generic one)")
    return Finding((5.5 if is_distinctive(a) and is_distinctive(b) else 4.5) + loss, reason)


def _doubt_about_title(a: Profile, b: Profile, likeness: Likeness, identified: bool) -> Finding | None:
    """The books of a series differ by as little as "Iran" and "Iraq", and may agree in all else, even in length."""
    if likeness >= Likeness.MISSPELT:
        return None
    if likeness is Likeness.OTHER_SUBTITLE:
        return against("they may be volumes of one set")
    same_extent = evidence.same_extent(a, b)
    if likeness is Likeness.PART_IN_ONE:
        return None if a.pages and same_extent else against("one may be a set and the other a volume of it")
    if identified:
        return None
    long_title = min(title_length(a), title_length(b)) >= 7
    long_book = bool(a.volumes or b.volumes or (a.pages and a.pages[0] >= 100))
    if likeness is Likeness.OTHER_WORD and not (same_extent and long_title and long_book):
        return against("they may be two books of one series")
    if likeness is Likeness.REWORDED and not (same_extent and (long_title or long_book)):
        return against("they may be two books of one series")
    return None if same_extent else Finding(-1, "no page count bears out the likeness of the titles")


_ELEMENTS = (
    evidence.creators,
    evidence.dates,
    evidence.publishers,
    evidence.places,
    evidence.editions,
    evidence.extents,
    evidence.sizes,
    evidence.series,
    evidence.publisher_numbers,
    evidence.languages,
    evidence.addresses,
)


def _by_description(a: Profile, b: Profile) -> list[Finding]:
    findings = [finding for element in _ELEMENTS if (finding := element(a, b))]
    if a.titles == b.titles and a == replace(b, subjects=a.subjects, preliminaries=a.preliminaries, guessed=a.guessed):
        findings.append(
            Finding(2 if a.publishers or a.kind not in ("text", "") else 0.5, "alike in every element compared")
        )
    return findings


def _shared(identifiers: list[str]) -> str:
    named = {scheme: value.upper() for scheme, _, value in (identifier.partition(":") for identifier in identifiers)}
    return ", ".join(f"same {_SCHEMES[scheme]} {value}" for scheme, value in named.items())


def _with_identifier(a: Profile, b: Profile, shared: list[str], exact: bool, likeness: Likeness) -> list[Finding]:
    """A shared identifier outweighs cataloguers' differences, but not the signs of another edition or volume."""
    findings = [Finding(20 if exact else 12, _shared(shared))]
    firm = _firm_elements(a, b, exact, likeness)
    for element in _ELEMENTS:
        if finding := element(a, b):
            if finding.weight < 0 and not (finding.contradicts and element in firm):
                finding = Finding(finding.weight / 2, finding.reason)
            findings.append(finding)
    return findings


def _firm_elements(a: Profile, b: Profile, exact: bool, likeness: Likeness) -> list[object]:
    """The elements in which a contradiction stands even against a shared identifier."""
    if exact:
        return [evidence.editions]
    firm: list[object] = [evidence.editions, evidence.sizes, evidence.series, evidence.extents, evidence.languages]
    if not a.pages or a.pages[:1] != b.pages[:1]:
        firm.append(evidence.dates)
    if likeness < Likeness.SHORTENED or is_generic(a) or is_generic(b) or "component" in (a.kind, b.kind):
        firm.append(evidence.creators)
    return firm


def _other_identifiers(a: Profile, b: Profile, shared: list[str]) -> list[Finding]:
    if not (a.identifiers and b.identifiers):
        return []
    ours, theirs, common = ({it.partition(":")[0] for it in found} for found in (a.identifiers, b.identifiers, shared))
    findings = []
    for scheme in sorted((ours & theirs) - common):
        reason = f"different {_SCHEMES[scheme]}s"
        # One book often has several OCLC records, and now and then two LCCNs.
        lenient = scheme in ("oclc", "lccn") or shared
        findings.append(Finding(-1 if scheme == "oclc" else -3, reason) if lenient else against(reason))
    return findings
