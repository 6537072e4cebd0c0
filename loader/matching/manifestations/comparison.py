"""Weigh the evidence about two records and say how they are related. evidence.txt gives each finding's weight."""

from operator import attrgetter
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from unioncat.loader.matching.manifestations import extents, imprints, numbering, title_evidence
from unioncat.loader.matching.manifestations.corroboration import reconsidered
from unioncat.loader.matching.manifestations.creators import creators
from unioncat.loader.matching.manifestations.distinctions import distinctions, documents
from unioncat.loader.matching.manifestations.findings import EXACT_SCHEMES, Finding, finding
from unioncat.loader.matching.manifestations.issues import score_as_issues
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import Likeness, is_generic, title_length, title_likeness
from unioncat.loader.matching.manifestations.wording import has_a_slip_in_a_number, is_retitled

Outcome = Literal["match", "alternate", "issue", "doubtful", "different"]

MATCH = 10.0
DOUBTFUL = 8.0
# A brief record has fewer points to win.
DOUBTFUL_IF_BRIEF = 4.0
_SLIGHT_BAR = -4  # such as a year's difference, which a converted Hijri date often makes
_WORTH_A_SECOND_LOOK = 3.0
# The scripts whose consonants can be compared with a romanisation.
_ROMANISABLE = frozenset(("Latn", "Arab", "Cyrl"))
_points, _bars = attrgetter("points"), attrgetter("bars")
_NO_SCHEMES: frozenset[str] = frozenset()


class Verdict(Struct, frozen=True, gc=False):
    """The outcome of comparing two records, with its score and the findings that make it up."""

    outcome: Outcome
    score: float
    findings: tuple[Finding, ...]
    contradiction: bool = False  # the two must not be joined even through a third record

    @property
    def reasons(self) -> tuple[str, ...]:
        return tuple(it.reason for it in self.findings)


def _refusal(*findings: Finding) -> Verdict:
    return Verdict("different", 0.0, findings, True)


_OTHER_TITLE, _OTHER_PART = _refusal(finding("other_title")), _refusal(finding("other_part"))


def compare(a: Profile, b: Profile) -> Verdict:
    """The verdict on two records; it is the same whichever comes first."""
    if a.kind != b.kind and a.kind and b.kind and not _coded_either_way(a, b):
        whole = "component" not in (a.kind, b.kind)
        return _refusal(finding("other_kind", a.kind, b.kind) if whole else finding("part_and_whole"))
    shared = sorted(set(a.identifiers).intersection(b.identifiers)) if a.identifiers and b.identifiers else []
    if not shared and (far_apart := _far_apart(a, b)):
        return far_apart
    likeness, across_scripts = title_likeness(a, b)
    if likeness is Likeness.DIFFERENT and shared and across_scripts and a.titles and b.titles:
        return _by_identifier_alone(a, b, shared)
    if likeness < Likeness.SAME_WORDS and likeness is not Likeness.OTHER_PART and is_retitled(a, b):
        likeness = Likeness.SAME_WORDS
    elif likeness is Likeness.OTHER_PART and has_a_slip_in_a_number(a, b):
        likeness = Likeness.OTHER_WORD
    if likeness <= Likeness.OTHER_PART:
        return _OTHER_PART if likeness else _OTHER_TITLE
    schemes = frozenset(it.partition(":")[0] for it in shared) if shared else _NO_SCHEMES
    exact = not EXACT_SCHEMES.isdisjoint(schemes)
    carrier = _other_carrier(a, b, exact)
    findings = _findings(a, b, likeness, across_scripts)
    if not (exact or carrier):
        findings += numbering.identifiers(a, b, schemes, findings)
    if shared:
        if _may_be_reused(a, b, likeness, findings):
            findings.append(finding("reused_number"))
        return _verdict(a, b, _with_identifiers(findings, shared, schemes), carrier)
    if whole_records := _as_wholes(a, b, findings):
        findings.append(whole_records)
    verdict = _verdict(a, b, findings, carrier)
    if verdict.outcome in ("match", "alternate") or verdict.score < _WORTH_A_SECOND_LOOK:
        return verdict
    second = _verdict(a, b, reconsidered(a, b, findings), carrier)
    if verdict.outcome == "issue" and second.outcome not in ("match", "alternate"):
        return verdict
    # A match that needed a second look ranks below every other when records are clustered.
    return replace(second, score=min(second.score, MATCH))


def _verdict(a: Profile, b: Profile, findings: list[Finding], carrier: Finding | None) -> Verdict:
    score = sum(map(_points, findings))
    barred = any(map(_bars, findings))
    given = (*findings, carrier) if carrier else tuple(findings)
    if score >= MATCH and not barred:
        return Verdict("alternate", score, given, True) if carrier else Verdict("match", score, given)
    if score_as_issues(a, b, findings) >= MATCH:
        return Verdict("issue", score, given, barred or bool(carrier))
    if carrier:
        return Verdict("different", score, given, True)
    lenient = (a.brief or b.brief) and not any(it.bars and it.points < _SLIGHT_BAR for it in findings)
    doubtful = score >= (DOUBTFUL_IF_BRIEF if lenient else DOUBTFUL)
    return Verdict("doubtful" if doubtful else "different", score, given, barred)


def _coded_either_way(a: Profile, b: Profile) -> bool:
    """A songbook is coded as a book by some libraries and as a score by others."""
    called_a_score = a.particulars.formats or b.particulars.formats
    return {a.kind, b.kind} == {"text", "score"} and extents.same_extent(a, b) and not called_a_score


def _far_apart(a: Profile, b: Profile) -> Verdict | None:
    """Most candidates are other editions or other books, and numbers are quicker to compare than titles."""
    if a.titles != b.titles and (numbered := documents(a, b)) and numbered.bars:
        return _refusal(numbered)
    if not (a.pages and b.pages):
        # Without pages, only two sets can be issues of different years.
        if a.years == b.years or a.titles == b.titles or (extents.is_set(a) and extents.is_set(b)):
            return None
        dates = imprints.dates(a, b)
        return _refusal(dates) if dates and dates.name == "other_year" else None
    if abs(a.pages[0] - b.pages[0]) <= 3:
        return None
    extent = extents.extents(a, b)
    if not (extent and extent.bars):
        return None
    if a.years != b.years and (dates := imprints.dates(a, b)) and dates.bars:
        return _refusal(dates, extent)
    return None if extent.details or a.titles == b.titles else _refusal(extent)


def _other_carrier(a: Profile, b: Profile, exact: bool) -> Finding | None:
    carriers = {a.carrier, b.carrier}
    if len(carriers) == 1 or "" in carriers or carriers == {"online", "electronic"}:
        return None
    if "presumed" in carriers and (exact or "physical" in carriers):
        return None
    return finding("other_carrier", *(it.replace("presumed", "physical") for it in sorted(carriers)))


def _languages(a: Profile, b: Profile) -> Finding | None:
    if a.languages and b.languages and set(a.languages).isdisjoint(b.languages):
        # A translation keeps a title such as "Emma", but not a long one: there a code is wrong.
        length = min(title_length(a), title_length(b))
        miscoded = length >= (3 if extents.same_pagination(a, b) else 4 if extents.same_extent(a, b) else 6)
        return finding("miscoded_language" if miscoded else "other_language", a.languages[0], b.languages[0])
    return None


_IN_ANY_SCRIPT = (imprints.dates, extents.extents, extents.sizes, _languages)
_ELEMENTS = (
    creators,
    imprints.dates,
    imprints.publishers,
    imprints.places,
    numbering.editions,
    numbering.later_edition,
    extents.extents,
    extents.sizes,
    numbering.series,
    numbering.publisher_numbers,
    _languages,
    numbering.addresses,
)


def _findings(a: Profile, b: Profile, likeness: Likeness, across_scripts: bool) -> list[Finding]:
    """Each element counts only where both records give it."""
    findings = [title_evidence.agreement(a, b, likeness, across_scripts)]
    if doubt := title_evidence.doubt(a, b, likeness, across_scripts):
        findings.append(doubt)
    findings += [found for element in _ELEMENTS if (found := element(a, b))]
    findings += distinctions(a, b)
    return findings


_described = attrgetter(
    "names", "years", "period", "publishers", "places", "edition_number", "edition_words", "part_number", "volumes",
    "pages", "height", "series", "series_numbers", "responsibility", "carrier", "languages",
)  # fmt: skip
_SLIGHT = frozenset(("printer", "publisher_named", "year_in_common"))


def _as_wholes(a: Profile, b: Profile, findings: list[Finding]) -> Finding | None:
    alike = a.titles == b.titles and _described(a) == _described(b) and not any(map(_bars, findings))
    if alike and (a.publishers or a.kind not in ("text", "")):
        return finding("alike")
    brief = _brief(a, b, findings) if a.brief or b.brief else None
    return brief or (finding("alike_but_bare") if alike else None)


def _brief(a: Profile, b: Profile, findings: list[Finding]) -> Finding | None:
    """A spreadsheet row has no extent to confirm it by. Its date and its author or publisher must do."""
    names = {it.name for it in findings}
    if names.isdisjoint(("same_year", "same_hijri_year", "same_period", "year_in_common")):
        return None
    if any(it.points < 0 and it.name not in _SLIGHT for it in findings):
        return None
    author = "person" in (a.main_entry, b.main_entry) and not names.isdisjoint(("same_creator", "similar_creator"))
    publisher = "same_publisher" in names and " " in a.titles[0].proper and " " in b.titles[0].proper
    return finding("brief_and_agreeing") if author or publisher else None


def _may_be_reused(a: Profile, b: Profile, likeness: Likeness, findings: list[Finding]) -> bool:
    """Whether the creators differ, and the title is too weak to show that one of them is a mistake."""
    weak = likeness < Likeness.SHORTENED or is_generic(a) or is_generic(b) or "component" in (a.kind, b.kind)
    return weak and any(it.name in ("other_creator", "other_creator_long", "unlike_names") for it in findings)


def _with_identifiers(findings: list[Finding], shared: list[str], schemes: frozenset[str]) -> list[Finding]:
    """A shared identifier lifts the bars that the table says it does, and halves what other differences cost."""
    named = {scheme: value.upper() for scheme, _, value in (it.partition(":") for it in shared)}
    weighed = [finding(f"same_{scheme}", value) for scheme, value in named.items()]
    for it in findings:
        if it.bars and schemes.isdisjoint(it.lifted_by):
            weighed.append(it)
        elif it.points < 0:
            weighed.append(replace(it, points=it.points / 2, bars=False))
        elif not it.bars:
            weighed.append(it)
    return weighed


def _by_identifier_alone(a: Profile, b: Profile, shared: list[str]) -> Verdict:
    """Greek, Hebrew or Chinese against a romanisation: only the figures can be compared."""
    figures = [found for element in _IN_ANY_SCRIPT if (found := element(a, b))]
    agree = extents.same_extent(a, b) and any(it.name == "same_year" for it in figures)
    comparable = all(title.script in _ROMANISABLE for title in a.titles + b.titles)
    schemes = frozenset(it.partition(":")[0] for it in shared)
    if comparable or not agree or a.part_number != b.part_number:
        findings = _with_identifiers([finding("unlike_across_scripts")], shared, schemes)
        return Verdict("doubtful", DOUBTFUL, tuple(findings))
    if a.edition_number and b.edition_number and (edition := numbering.editions(a, b)):
        figures.append(edition)
    findings = _with_identifiers([finding("unreadable_title"), *figures, *distinctions(a, b)], shared, schemes)
    return _verdict(a, b, findings, _other_carrier(a, b, not EXACT_SCHEMES.isdisjoint(schemes)))
