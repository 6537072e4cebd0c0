"""Staff decisions about works and agents, applied after matching has grouped them.

A decision leaves a mark on each of the two headings or works that it is about, in one record each.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

_PREFIX = "staff:"


class Mark(NamedTuple):
    decision: int
    verdict: str  # merge or apart
    side: int  # 0 for the one named first, else 1

    @property
    def text(self) -> str:
        return f"{_PREFIX}{self.decision}:{self.verdict}:{self.side}"

    @property
    def key(self) -> str:
        """The match key that brings the two sides together."""
        return f"{_PREFIX}{self.decision}"


def is_mark(text: str) -> bool:
    return text.startswith(_PREFIX)


def read_marks(texts: Iterable[str]) -> list[Mark]:
    parts = (text.split(":") for text in texts if is_mark(text))
    return [Mark(int(decision), verdict, int(side)) for _, decision, verdict, side in parts]


def overruled(
    groups: list[list[int]], marks: Sequence[Sequence[Mark]], wordings: Sequence[Hashable]
) -> tuple[list[list[int]], set[int]]:
    """The groups after each decision in turn, and the members that were taken out of theirs.

    To part two members, the first leaves, with all that are worded as it is unless the second is worded so too.
    To merge two, their groups join; if those have been parted, only the one member crosses over.
    """
    sides = {mark: member for member, found in enumerate(marks) for mark in found}
    group_of = {member: number for number, members in enumerate(groups) for member in members}
    parted: list[tuple[int, int]] = []
    left: set[int] = set()
    for mark in sorted(mark for mark in sides if not mark.side and mark._replace(side=1) in sides):
        a, b = sides[mark], sides[mark._replace(side=1)]
        ours, theirs = group_of[a], group_of[b]
        together = [member for member, group in group_of.items() if group == ours]
        if mark.verdict == "apart":
            parted.append((a, b))
            if ours == theirs and a != b:
                leaving = [a] if wordings[a] == wordings[b] else [m for m in together if wordings[m] == wordings[a]]
                group_of |= dict.fromkeys(leaving, -mark.decision)
                left.update(leaving)
        elif ours != theirs:
            held = {member for pair in parted if {group_of[m] for m in pair} == {ours, theirs} for member in pair}
            if not held:
                group_of |= dict.fromkeys(together, theirs)
            elif a not in held:
                group_of[a] = theirs
            elif b not in held:
                group_of[b] = ours
    found: dict[int, list[int]] = {}
    for member in sorted(group_of):
        found.setdefault(group_of[member], []).append(member)
    return list(found.values()), left
