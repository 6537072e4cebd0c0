"""The pairs of headings that may be one though their names differ: in fullness, in script, or between records."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from unioncat.loader.matching.headings import names
from unioncat.loader.matching.headings.forms import Forms, read_forms
from unioncat.loader.matching.headings.names import Name
from unioncat.loader.matching.partition import CROWD, Pair, buckets
from unioncat.loader.model.description import Heading

GroupOf = Callable[[int], int]


def life_keys(forms: Forms) -> list[str]:
    """Where differently written names of one dated person meet. Rough years meet their neighbours."""
    if forms.life is None:
        return []
    year = forms.life.year
    years = (year - 1, year, year + 1) if forms.life.rough else (year,)
    return [f"{names.surname_sound(name)}*{year}" for name in forms.names for year in years]


def sound_keys(forms: Forms) -> list[str]:
    """Where a name in Arabic script meets its romanisations."""
    kind = forms.heading.kind
    if kind == "Concept":
        return []
    return [f"{kind}~{names.surname_sound(name)}~{names.sound(name)}" for name in forms.names if name.words]


def dated_near_pairs(forms: Sequence[Forms], group_of: GroupOf) -> Iterator[Pair]:
    """People with the same dates whose names differ in script or in fullness."""
    for members in buckets((key, i) for i, one in enumerate(forms) for key in life_keys(one)).values():
        bearers = {(group_of(member), name, forms[member].life) for member in members for name in forms[member].names}
        if len(bearers) <= CROWD:
            for (a, x, ours), (b, y, theirs) in combinations(bearers, 2):
                if a != b and ours and theirs and _near(x, y, all((*ours[:2], *theirs[:2]))):
                    yield a, b


def _near(a: Name, b: Name, both_years: bool) -> bool:
    if names.abbreviates(a, b) or (names.transliterates(a, b) and len(names.sound(a)) > 2) or names.romanises(a, b):
        return True
    # A surname with a title, or a name with more of its forefathers.
    long_enough = both_years or min(len(a.words), len(b.words)) > 1
    return long_enough and names.same_surname(a, b) and (names.shortens(a, b) or names.shortens(b, a))


def romanised_pairs(forms: Sequence[Forms], group_of: GroupOf) -> Iterator[Pair]:
    """Names in Arabic script with the romanisations that spell them, and spell no other name here."""
    if not any(name.script == "Arab" for one in forms for name in one.names):
        return
    for members in buckets((key, i) for i, one in enumerate(forms) for key in sound_keys(one)).values():
        bearers = {(group_of(member), name) for member in members for name in _spelt_alike(forms[member].names)}
        arabic = [(group, name) for group, name in bearers if name.script == "Arab"]
        if len(arabic) > CROWD or len({group for group, _ in bearers}) == 1:
            continue
        for group, latin in bearers:
            spelt = [(other, name) for other, name in arabic if latin.script == "Latn" and names.romanises(name, latin)]
            if len({name.form for _, name in spelt}) == 1 or len({other for other, _ in spelt} - {group}) == 1:
                yield from ((group, other) for other, _ in spelt)


def _spelt_alike(found: Sequence[Name]) -> list[Name]:
    """A heading's own name, and its other forms that are the same words: an 880 may be a translation, or misplaced."""
    return [found[0], *(name for name in found[1:] if names.transliterates(found[0], name))]


def tied_pairs(forms: Sequence[Forms], group_of: GroupOf, ties: Sequence[Pair]) -> Iterator[Pair]:
    """The ties, less those of a name that is tied to two unlike ones, as "Ames, J." may be to Jo and to Jack."""
    partners = buckets(entry for a, b in ties for entry in ((group_of(a), b), (group_of(b), a)))
    doubted = {
        group
        for group, found in partners.items()
        for a, b in combinations(sorted(set(found))[:CROWD], 2)
        if len({group, group_of(a), group_of(b)}) == 3 and not _akin(forms[a], forms[b])
    }
    return ((a, b) for a, b in ties if doubted.isdisjoint((group_of(a), group_of(b))))


def ties(ours: Sequence[Heading], theirs: Sequence[Heading]) -> Iterator[tuple[Heading, Heading]]:
    """Of the agents that two records of one manifestation name, each two that are akin to one another alone."""
    a, b = ([(one, read_forms(one)) for one in side] for side in (ours, theirs))
    found = [(x, y) for x, p in a for y, q in b if _akin(p, q)]
    for x, y in found:
        if x != y and sum(x == p or y == q for p, q in found) == 1:
            yield x, y


def _akin(a: Forms, b: Forms) -> bool:
    if a.heading.kind != b.heading.kind:
        return False
    pairs = [(x, y) for x in a.names for y in b.names]
    if a.heading.kind == "Person":
        return any(names.akin(x, y) for x, y in pairs)
    # A body's name within another's is most often that of its parent.
    return any(x.form == y.form or names.romanises(x, y) for x, y in pairs)
