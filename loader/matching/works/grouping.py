"""Groups manifestations into works: by creator and uniform title, else creator and title."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap

import msgspec
from msgspec import Struct

from unioncat.common.names import lifespan
from unioncat.common.scripts import script
from unioncat.loader.matching.partition import Pair, Partition, buckets, tell_apart
from unioncat.loader.matching.staff import overruled, read_marks
from unioncat.loader.matching.works.creators import ANONYMOUS, creator_numbers, name_key, one_slip_apart
from unioncat.loader.matching.works.expressions import expression_keys
from unioncat.loader.matching.works.facts import WorkFacts, combine, work_facts
from unioncat.loader.matching.works.mentions import mention
from unioncat.loader.matching.works.stated_titles import WorkTitle
from unioncat.loader.matching.works.title_forms import same_subtitle

__all__ = ["Work", "WorkFacts", "combine", "expression_keys", "group_works", "mention", "work_facts", "work_keys"]


class Work(Struct, frozen=True):
    """A group of manifestations found to be one work, with its key and label."""

    key: str
    label: str
    members: tuple[int, ...]


class _WorkTraits(Struct, frozen=True, gc=False):
    """What can tell two works of one title apart. An empty set says nothing."""

    creators: frozenset[int]
    uniform_titles: frozenset[str]
    numbers: frozenset[str]
    contexts: frozenset[str]
    subtitles: frozenset[tuple[str, str, bool]]  # each with its title, and whether a person wrote the work


def work_keys(facts: WorkFacts) -> Iterable[str]:
    """Facts that could be of one work share a key."""
    owners = {name_key(name, facts.person) for name in facts.creator_names()}
    if facts.agent and facts.names and not facts.stand_in:
        owners.add(facts.agent)
    if _anonymous(facts):
        owners.add("")
    # A generic title is so common that the context must be in the key, or all its bearers would be connected.
    context = facts.context if facts.generic else ""
    forms = {title.form for title in facts.titles} | {"~" + title.sound for title in facts.titles if title.sound}
    forms.add(facts.titles[0].whole)
    return [
        facts.key,
        *facts.versions,
        *(mark.key for mark in read_marks(facts.marks)),
        *sorted(f"{owner}|{form}|{context}" for owner in owners for form in forms if owner or _plain(form)),
    ]


def group_works(facts: Sequence[WorkFacts], ties: Iterable[Pair] = ()) -> list[Work]:
    """The works among facts that are connected by their keys or ties, whatever their order.

    A tie is the facts of two manifestations that are issues or forms of one text.
    """
    if len(facts) == 1:
        return [Work(facts[0].key, facts[0].label, (0,))]
    order = sorted(range(len(facts)), key=lambda index: msgspec.json.encode(facts[index]))
    ordered = [facts[index] for index in order]
    place = {index: at for at, index in enumerate(order)}
    groups, left = _resolve(ordered, [(place[a], place[b]) for a, b in ties]), set[int]()
    if any(one.marks for one in ordered):
        wordings = [(one.key, one.titles, one.genre, one.numbers) for one in ordered]
        groups, left = overruled(groups, [read_marks(one.marks) for one in ordered], wordings)
    leads = [_lead([ordered[member] for member in group]) for group in groups]
    keys = tell_apart([_claim(lead) for lead in leads], [not left.isdisjoint(group) for group in groups])
    return [
        Work(key, lead.label, tuple(sorted(order[member] for member in group)))
        for key, lead, group in zip(keys, leads, groups, strict=True)
    ]


def _plain(form: str) -> bool:
    """Whether it can stand without a creator: a short skeleton fits too many titles."""
    return not form.startswith("~") or len(form) > 6


def _anonymous(facts: WorkFacts) -> bool:
    return not facts.names or (facts.stand_in and not facts.generic)


def _traits(facts: WorkFacts, creator: int) -> _WorkTraits:
    subtitles = {(title.form, title.subtitle, facts.person) for title in facts.titles if title.subtitle}
    subtitles |= {("~" + title.sound, title.subtitle_sound, False) for title in facts.titles if title.subtitle_sound}
    uniform = [title for title in facts.titles if title.preferred and facts.uniform]
    return _WorkTraits(
        frozenset([creator] if facts.names else ()),
        frozenset(form for title in uniform for form in (title.whole, title.sound) if form),
        frozenset(facts.numbers),
        frozenset([facts.context] if facts.context else ()),
        frozenset(subtitles),
    )


def _pool(a: _WorkTraits, b: _WorkTraits) -> _WorkTraits:
    return _WorkTraits(*(x | y for x, y in zip(msgspec.structs.astuple(a), msgspec.structs.astuple(b), strict=True)))


def _conflict(a: _WorkTraits, b: _WorkTraits) -> bool:
    if any(x and y and x.isdisjoint(y) for x, y in ((a.creators, b.creators), (a.numbers, b.numbers))):
        return True
    if a.contexts and b.contexts and a.contexts.isdisjoint(b.contexts):
        return True
    if a.uniform_titles and b.uniform_titles:
        return not any(one_slip_apart(x, y) for x in a.uniform_titles for y in b.uniform_titles)
    under_one_title = [(x, y, p and q) for title, x, p in a.subtitles for other, y, q in b.subtitles if title == other]
    return bool(under_one_title) and not any(starmap(same_subtitle, under_one_title))


def _resolve(facts: Sequence[WorkFacts], ties: Sequence[Pair]) -> list[list[int]]:
    creators = creator_numbers(facts)
    partition = Partition(map(_traits, facts, creators), _pool, _conflict)
    # Each title under its creator; that of a work with only a stand-in is also among the anonymous.
    entries = [
        (index, (owner, one.genre, one.context if one.generic else ""), title)
        for index, one in enumerate(facts)
        for owner in sorted({creators[index], ANONYMOUS if _anonymous(one) else creators[index]})
        for title in one.titles
    ]
    real = [entry for entry in entries if not facts[entry[0]].mentioned]
    exact = buckets(
        ((shelf, title.form, title.subtitle, creators[i], facts[i].numbers, facts[i].context), i)
        for i, shelf, title in real
        if title.preferred
    )
    partition.join_each(exact.values())
    for first, *rest in buckets((pair, i) for i, one in enumerate(facts) for pair in one.versions).values():
        for other in rest:
            partition.join(first, other)
    for a, b in ties:
        partition.join(a, b)
    # From the strongest evidence to the weakest, so that a stray record cannot leave the rest in doubt.
    for grouped in (
        buckets(((shelf, title.form, title.subtitle), i) for i, shelf, title in real if title.preferred),
        buckets(((shelf, title.form, title.subtitle), i) for i, shelf, title in real),
        buckets(((shelf, title.whole, ""), i) for i, shelf, title in real if title == facts[i].titles[0]),
        buckets(((shelf, title.form, ""), i) for i, shelf, title in real),
    ):
        partition.settle(partition.pairs(grouped.values()))
    partition.settle(_across_scripts(partition, real))
    _place_mentions(partition, facts, entries)
    return partition.members()


_Entry = tuple[int, tuple[int, str, str], WorkTitle]


def _across_scripts(partition: Partition[_WorkTraits], entries: list[_Entry]) -> Iterator[Pair]:
    """Titles in Arabic script with their romanisations, where the skeleton fits only one Arabic title."""
    sounded = buckets(((shelf, title.sound), n) for n, (_, shelf, title) in enumerate(entries) if title.sound)
    for ((owner, _, _), sound), found in sounded.items():
        arabic = [entries[n] for n in found if script(entries[n][2].form) == "Arab"]
        if len({title.form for _, _, title in arabic}) == 1 and (owner != ANONYMOUS or _plain("~" + sound)):
            originals = {partition.group(index) for index, _, _ in arabic}
            yield from (p for p in partition.pairs([(entries[n][0] for n in found)]) if not originals.isdisjoint(p))


def _place_mentions(partition: Partition[_WorkTraits], facts: Sequence[WorkFacts], entries: list[_Entry]) -> None:
    """A mention joins the one work that it can mean, else others like it. It never makes two works one."""
    known = buckets(((owner, context, title.form), n) for n, (_, (owner, _, context), title) in enumerate(entries))
    alone = []
    for (owner, context, form), found in known.items():
        real = [entries[n] for n in found if not facts[entries[n][0]].mentioned]
        for index, (_, genre, _), title in (entries[n] for n in found if facts[entries[n][0]].mentioned):
            meant = _meant(partition, real, genre, title)
            if meant is None:
                alone.append(((owner, context, form, title.subtitle, genre), index))
            else:
                partition.join(index, meant)
    partition.join_each(buckets(alone).values())


def _meant(partition: Partition[_WorkTraits], real: list[_Entry], genre: str, title: WorkTitle) -> int | None:
    fits = [
        ((other_genre != genre, other.subtitle != title.subtitle, not other.preferred), partition.group(index))
        for index, (_, other_genre, _), other in real
        # A series is never a book of the same title.
        if (not genre or other_genre == genre) and not other_genre.startswith("adaptation")
        if title.subtitle in ("", other.subtitle)
    ]
    closest = min((fit for fit, _ in fits), default=None)
    best = {group for fit, group in fits if fit == closest}
    return best.pop() if len(best) == 1 else None


def _lead(members: Sequence[WorkFacts]) -> WorkFacts:
    """The member that names the work: the fullest creator, with the plainest form of the uniform title."""
    uniform = {title.form for one in members if one.uniform for title in one.titles if title.preferred}

    def rank(one: WorkFacts) -> tuple[object, ...]:
        life = lifespan(one.dates)
        return (
            one.mentioned,
            bool(uniform) and one.titles[0].form not in uniform,
            one.stand_in or not one.names,
            script(one.label) != "Latn",
            script("".join(one.names)) != "Latn",
            -bool(life and life.born) - bool(life and life.died),
            not one.uniform,
            not one.uniform and len({title.form for title in one.titles if not title.preferred}),
            "&" in one.label,
            "," not in "".join(one.names[:1]),
            sum(map(str.isalnum, one.label)),
            one.key,
            len(one.numbers) + sum(bool(title.subtitle) for title in one.titles),
            one.label.isupper(),
            sum(map(str.isupper, one.label[1:])),
        )

    return members[0] if len(members) == 1 else min(members, key=rank)


def _claim(lead: WorkFacts) -> tuple[str, int, str]:
    marks = (
        lead.genre,
        lead.titles[0].form.replace(".", ""),
        lead.titles[0].subtitle.replace(" ", ""),
        *lead.numbers[:1],
    )
    rank = 8 * lead.mentioned + 4 * bool(lead.genre) + 2 * lead.stand_in + any(marks[2:])
    return lead.key, rank, "|".join(marks)
