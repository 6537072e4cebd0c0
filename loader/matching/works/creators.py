"""Which of the works that bear one title have the same creator."""

from collections.abc import Sequence
from itertools import combinations

from rapidfuzz.distance import Levenshtein

from unioncat.common.names import Lifespan, lifespan
from unioncat.loader.matching.headings import names
from unioncat.loader.matching.headings.names import Name
from unioncat.loader.matching.partition import CROWD, Partition, buckets
from unioncat.loader.matching.works.facts import WorkFacts

ANONYMOUS = -1


def name_key(name: Name, person: bool) -> str:
    return names.surname_sound(name) if person else names.sound(name) or name.form


def one_slip_apart(a: str, b: str) -> bool:
    return a == b or (min(len(a), len(b)) > 9 and (a + b).isalpha() and Levenshtein.distance(a, b, score_cutoff=1) < 2)


def _alike(a: WorkFacts, b: WorkFacts) -> bool:
    """Whether two creators' names are near enough, given that they wrote a work of the same title."""
    if a.generic and b.generic and a.agent and b.agent:
        return False
    return any(
        x.form == y.form
        or names.transliterates(x, y)
        or (a.person and b.person and (names.abbreviates(x, y) or one_slip_apart(x.form, y.form)))
        for x in a.creator_names()
        for y in b.creator_names()
    )


def _lives_differ(a: frozenset[Lifespan], b: frozenset[Lifespan]) -> bool:
    """Under one name and title, the same year of death outweighs a slip in the year of birth."""
    return bool(a and b) and not any(x.agrees(y) or x.died == y.died != 0 for x in a for y in b)


def creator_numbers(facts: Sequence[WorkFacts]) -> list[int]:
    """For each, a number that is the same for the same creator."""
    lives = (frozenset(filter(None, [lifespan(one.dates)])) for one in facts)
    partition = Partition(lives, frozenset.union, _lives_differ)
    credited = [(index, one) for index, one in enumerate(facts) if one.names]
    written = buckets(((one.names, one.dates, one.agent), index) for index, one in credited)
    partition.join_each(written.values())
    for first, *rest in buckets((one.agent, i) for i, one in credited if one.agent and not one.stand_in).values():
        for other in rest:
            partition.join(first, other)
    distinct = [members[0] for members in written.values()]
    met = buckets((name_key(name, facts[i].person), i) for i in distinct for name in facts[i].creator_names())
    pairs = [
        (a, b)
        for members in met.values()
        if len(members) <= CROWD
        for a, b in combinations(members, 2)
        if _alike(facts[a], facts[b])
    ]
    partition.settle((a, b) for a, b in pairs if partition.traits(a) and partition.traits(b))
    partition.settle(pairs)
    return [partition.group(index) if one.names else ANONYMOUS for index, one in enumerate(facts)]
