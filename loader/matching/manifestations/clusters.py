"""From matched pairs to manifestations, and the key that names each."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from hashlib import md5
from itertools import combinations
from typing import NamedTuple

from msgspec.structs import replace

from unioncat.common.skeletons import consonants
from unioncat.loader.matching.manifestations.comparison import Verdict, compare
from unioncat.loader.matching.manifestations.findings import EXACT_SCHEMES
from unioncat.loader.matching.manifestations.profiles import Profile

Match = tuple[str, str, float]
Pair = tuple[str, str]


def cluster(
    profiles: Mapping[str, Profile], matches: Sequence[Match], merge: Collection[Pair], apart: Collection[Pair]
) -> list[list[str]]:
    """Join records, best match first, unless that would put two that contradict each other in one manifestation.

    Staff decisions come first; where a chain of their merges would join two that they keep apart, apart wins.
    """
    # Copies of one description are checked once, so that a book that many libraries hold stays cheap.
    model = _models(profiles)
    partners: dict[str, set[str]] = defaultdict(set)
    for a, b, _ in matches:
        partners[model[a]].add(model[b])
        partners[model[b]].add(model[a])

    @cache
    def contradict(a: str, b: str) -> bool:
        if a == b or b in partners[a] or not (verdict := compare(profiles[a], profiles[b])).contradiction:
            return False
        between = (profiles[name] for name in partners[a] & partners[b])
        return not any(_shows_a_slip(third, profiles[a], profiles[b], verdict) for third in between)

    groups = {name: _Group({name}, {model[name]}) for name in profiles}
    for a, b in sorted(map(sorted, merge)):
        if a in groups and b in groups:
            _join(groups, a, b, apart, lambda x, y: False)
    torn = _torn(matches, lambda a, b: contradict(model[a], model[b]))
    for _, a, b in sorted((-score, min(a, b), max(a, b)) for a, b, score in matches if (a, b) not in torn):
        _join(groups, a, b, apart, contradict)
    return sorted(sorted(group.names) for group in {id(group): group for group in groups.values()}.values())


def _models(profiles: Mapping[str, Profile]) -> dict[str, str]:
    """For each record, the first with its description. Its library matters only if that has another record here."""
    held = Counter(profile.library for profile in profiles.values())
    first: dict[Profile, str] = {}
    return {
        name: first.setdefault(replace(it, addresses=(), library=it.library if held[it.library] > 1 else ""), name)
        for name, it in sorted(profiles.items())
    }


def _shows_a_slip(third: Profile, a: Profile, b: Profile, verdict: Verdict) -> bool:
    """Whether a record that matches both differs from one just as the other does, yet has its OCLC number or DOI."""
    bars = [it for it in verdict.findings if it.bars]
    for odd in (a, b):
        if any(it.partition(":")[0] in EXACT_SCHEMES for it in set(odd.identifiers).intersection(third.identifiers)):
            overruled = {it.reason for it in compare(odd, third).findings}
            if all(it.reason in overruled for it in bars):
                return True
    return False


class _Group(NamedTuple):
    names: set[str]
    models: set[str]  # one record for each distinct description


def _join(
    groups: dict[str, _Group], a: str, b: str, apart: Collection[Pair], contradict: Callable[[str, str], bool]
) -> None:
    small, large = sorted((groups[a], groups[b]), key=lambda group: len(group.names))
    if small is large:
        return
    if any(x in small.names and y in large.names for pair in apart for x, y in (pair, pair[::-1])):
        return
    if not any(contradict(x, y) for x in small.models for y in large.models):
        large.names.update(small.names)
        large.models.update(small.models)
        groups.update(dict.fromkeys(small.names, large))


def _torn(matches: Sequence[Match], contradict: Callable[[str, str], bool]) -> set[Pair]:
    """The matches of a record that fits two contradicting records equally well: to choose would be to guess."""
    partners: dict[str, dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    for a, b, score in matches:
        partners[a][score].append(b)
        partners[b][score].append(a)
    torn: set[Pair] = set()
    for name, by_score in partners.items():
        for equals in by_score.values():
            # A few suffice to show a contradiction, and keep a book that hundreds of libraries hold cheap.
            if any(contradict(x, y) for x, y in combinations(sorted(equals)[:12], 2)):
                torn.update(pair for other in equals for pair in ((name, other), (other, name)))
    return torn


def natural_key(profiles: Sequence[Profile]) -> str:
    """The MD5 of the fullest record's identifying elements; among equally full ones, the commonest, then the least."""
    counts = Counter(map(_elements, profiles))
    chosen = min(counts, key=lambda elements: (elements.count(""), -counts[elements], elements))
    return md5("|".join(chosen).encode(), usedforsecurity=False).hexdigest()


def _elements(profile: Profile) -> tuple[str, ...]:
    title = profile.titles[0].proper + profile.titles[0].part if profile.titles else ""
    return (
        consonants(title).replace(" ", "") or title,
        profile.part_number,
        consonants(profile.names[0].split()[0]) if profile.names else "",
        str(profile.years[0]) if profile.years else "",
        consonants(profile.publishers[0].split()[0]) if profile.publishers else "",
        profile.edition_number if profile.edition_number not in ("", "1") else "1",
        str(profile.volumes or (profile.pages[0] if profile.pages else "")),
        min(profile.series_numbers, default=""),
        profile.carrier if profile.carrier not in ("", "presumed") else "physical",
    )
