"""From matched pairs to manifestations, and the key that names each."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from hashlib import md5
from itertools import combinations

from unioncat.loader.matching.comparison import compare
from unioncat.loader.matching.profiles import Profile
from unioncat.loader.matching.spelling import consonants

Match = tuple[str, str, float]
Pair = tuple[str, str]


def cluster(
    profiles: Mapping[str, Profile], matches: Sequence[Match], merge: Collection[Pair], apart: Collection[Pair]
) -> list[list[str]]:
    """Join records, best match first, unless that would put two that contradict each other in one manifestation.

    Staff decisions come first; where a chain of their merges would join two that they keep apart, apart wins.
    """
    forbidden = {*apart, *((b, a) for a, b in apart)}
    matched = {pair for a, b, _ in matches for pair in ((a, b), (b, a))}
    contradiction = cache(lambda x, y: compare(x, y).contradiction)

    def contradict(a: str, b: str) -> bool:
        return (a, b) not in matched and contradiction(profiles[a], profiles[b])

    groups = {name: [name] for name in profiles}
    for a, b in sorted(map(sorted, merge)):
        _join(groups, a, b, lambda x, y: (x, y) in forbidden)
    torn = _torn(matches, contradict)
    refused: set[tuple[str, int, str, int]] = set()
    for _, a, b in sorted((-score, min(a, b), max(a, b)) for a, b, score in matches if (a, b) not in torn):
        state = (groups[a][0], len(groups[a]), groups[b][0], len(groups[b]))
        if state not in refused and not _join(groups, a, b, lambda x, y: (x, y) in forbidden or contradict(x, y)):
            refused.add(state)
    return sorted(sorted(group) for name, group in groups.items() if group[0] == name)


def _join(groups: dict[str, list[str]], a: str, b: str, barred: Callable[[str, str], bool]) -> bool:
    if a not in groups or b not in groups:
        return False
    ours, theirs = groups[a], groups[b]
    if ours is not theirs:
        if any(barred(x, y) for x in ours for y in theirs):
            return False
        ours.extend(theirs)
        groups.update(dict.fromkeys(theirs, ours))
    return True


def _torn(matches: Sequence[Match], contradict: Callable[[str, str], bool]) -> set[Pair]:
    """The matches of a record that fits two contradicting records equally well: to choose would be to guess."""
    partners: dict[str, dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    for a, b, score in matches:
        partners[a][score].append(b)
        partners[b][score].append(a)
    torn: set[Pair] = set()
    for name, by_score in partners.items():
        if len(by_score) == 1 and len(next(iter(by_score.values()))) == 1:
            continue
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
