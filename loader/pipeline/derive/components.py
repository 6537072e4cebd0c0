"""Connected components."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

Member = TypeVar("Member", bound=Hashable)


def components(members: Iterable[Member], joins: Iterable[tuple[Member, Member]]) -> list[list[Member]]:
    group = {member: [member] for member in members}
    for a, b in joins:
        large, small = group[a], group[b]
        if large is not small:
            if len(large) < len(small):
                large, small = small, large
            large.extend(small)
            for member in small:
                group[member] = large
    return [found for member, found in group.items() if found[0] == member]
