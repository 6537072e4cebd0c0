"""Union-find that refuses ambiguous joins: a member that could belong to either of two groups joins neither."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from hashlib import md5
from itertools import combinations
from typing import Generic, TypeVar

Traits = TypeVar("Traits")
Key = TypeVar("Key", bound=Hashable)
Pair = tuple[int, int]

# With more groups than this under one name, nothing short of exact agreement singles one out.
CROWD = 64


def digest(text: str) -> str:
    return md5(text.encode(errors="replace"), usedforsecurity=False).hexdigest()


def buckets(entries: Iterable[tuple[Key, int]]) -> dict[Key, list[int]]:
    found: dict[Key, list[int]] = {}
    for key, member in entries:
        found.setdefault(key, []).append(member)
    return found


class Partition(Generic[Traits]):
    """Members are numbered from 0. A group is known by its lowest member, and has its members' traits pooled."""

    def __init__(
        self,
        traits: Iterable[Traits],
        pool: Callable[[Traits, Traits], Traits],
        conflict: Callable[[Traits, Traits], bool],
    ) -> None:
        self._traits = list(traits)
        self._parent = list(range(len(self._traits)))
        self._pool = pool
        self._conflict = conflict

    def group(self, member: int) -> int:
        parent = self._parent
        while parent[member] != member:
            parent[member] = parent[parent[member]]
            member = parent[member]
        return member

    def groups(self, members: Iterable[int]) -> list[int]:
        return sorted({self.group(member) for member in members})

    def traits(self, member: int) -> Traits:
        return self._traits[self.group(member)]

    def conflict(self, a: int, b: int) -> bool:
        return self.group(a) != self.group(b) and self._conflict(self.traits(a), self.traits(b))

    def join(self, a: int, b: int) -> None:
        a, b = sorted((self.group(a), self.group(b)))
        if a != b:
            self._parent[b] = a
            self._traits[a] = self._pool(self._traits[a], self._traits[b])

    def join_each(self, sets: Iterable[Sequence[int]]) -> None:
        """Joins the members of each set, which agree exactly, unless earlier joins have set them at odds."""
        for first, *rest in sets:
            for member in rest:
                if not self.conflict(first, member):
                    self.join(first, member)

    def pairs(self, sets: Iterable[Iterable[int]]) -> list[Pair]:
        """Every two groups that meet in a set, crowds aside."""
        met = (self.groups(members) for members in sets)
        return [pair for groups in met if len(groups) <= CROWD for pair in combinations(groups, 2)]

    def settle(self, candidates: Iterable[Pair]) -> None:
        """Joins each pair that has no conflict, unless either has another candidate that conflicts with its partner."""
        distinct = {(self.group(a), self.group(b)) for a, b in candidates}
        pairs = sorted((a, b) for a, b in distinct if a != b and not self.conflict(a, b))
        choices = buckets(entry for a, b in pairs for entry in ((a, b), (b, a)))
        self.join_each([(a, b) for a, b in pairs if not (self._rivals(a, choices[b]) or self._rivals(b, choices[a]))])

    def _rivals(self, group: int, others: Iterable[int]) -> bool:
        return any(self.conflict(group, other) for other in others)

    def members(self) -> list[list[int]]:
        return list(buckets((self.group(member), member) for member in range(len(self._parent))).values())


def tell_apart(claims: Sequence[tuple[str, int, str]], parted: Sequence[bool]) -> list[str]:
    """Distinct keys for (key, rank, what marks it out). Of several with one key, only a sole best rank keeps it.

    What staff have parted from the rest ranks last.
    """
    keys = [key for key, _, _ in claims]
    for key, rivals in buckets((key, index) for index, key in enumerate(keys)).items():
        ranks = [(parted[index], claims[index][1]) for index in rivals]
        keeper = rivals[ranks.index(min(ranks))] if ranks.count(min(ranks)) == 1 else None
        taken = set()
        for index in rivals:
            if index != keeper:
                keys[index] = digest(f"{key}|{claims[index][2]}")
                while keys[index] in taken:
                    keys[index] = digest(keys[index])
                taken.add(keys[index])
    return keys
