"""Groups headings into agents and concepts: by authority number, by name and dates, then by a sole candidate."""

from collections.abc import Iterable, Iterator, Sequence

import msgspec
from msgspec import Struct

from unioncat.common.folding import fold
from unioncat.common.names import Lifespan
from unioncat.loader.matching.headings import names
from unioncat.loader.matching.headings.forms import Forms, read_forms
from unioncat.loader.matching.headings.identity import Identity, best_first, claim, identity, natural_key
from unioncat.loader.matching.headings.near_names import (
    dated_near_pairs,
    life_keys,
    romanised_pairs,
    sound_keys,
    tied_pairs,
)
from unioncat.loader.matching.headings.numbers import Number, number
from unioncat.loader.matching.partition import CROWD, Pair, Partition, buckets, tell_apart
from unioncat.loader.matching.staff import overruled
from unioncat.loader.model.description import Heading, HeadingKind

__all__ = ["Identity", "group_headings", "heading_keys"]

_Bearers = dict[tuple[HeadingKind, str], list[int]]  # by kind and form


class _HeadingTraits(Struct, frozen=True, gc=False):
    """What can tell two bearers of one name apart."""

    lifespans: frozenset[Lifespan]
    numbers: frozenset[Number]
    qualifiers: frozenset[str]
    forenames: frozenset[str]  # the first of each fuller form, if it is spelt out
    schemes: frozenset[str]
    established: frozenset[str]  # the forms that authority records prefer
    referred: frozenset[str]  # and those that they refer from
    concept: bool


def heading_keys(heading: Heading) -> Iterable[str]:
    """Headings that could be one entity share a key."""
    if heading.kind == "Place" and heading.authorised:  # the gazetteer has settled it
        return [f"Place#{heading.name}"]
    forms, kind = read_forms(heading), heading.kind
    # Sorted letters, so that the order of surname and forename does not matter.
    keys = [
        f"{kind}:{''.join(sorted(name.form)) if kind == 'Person' else name.form}"
        for name in forms.names + forms.glosses + forms.variants
    ]
    for identifier in forms.heading.ids:
        keys.append(f"{kind == 'Concept'}#{'/'.join(number(identifier))}")
    keys += life_keys(forms) + sound_keys(forms) + [mark.key for mark in forms.marks]
    return keys if len(keys) == 1 else list(dict.fromkeys(keys))


def group_headings(headings: Sequence[Heading], ties: Iterable[Pair] = ()) -> list[Identity]:
    """The entities among headings that are connected by their keys or ties, whatever their order.

    A tie is two headings that records of one manifestation give for what seems to be one agent.
    """
    if len(headings) == 1:
        only = read_forms(headings[0])
        return [identity(natural_key(only), (only,), (0,))]
    order = sorted(range(len(headings)), key=lambda index: msgspec.json.encode(headings[index]))
    forms = [read_forms(headings[index]) for index in order]
    place = {index: at for at, index in enumerate(order)}
    found, left = _resolve(forms, [(place[a], place[b]) for a, b in ties]), set[int]()
    if any(one.marks for one in forms):
        found, left = overruled(found, [one.marks for one in forms], [(one.names[0], one.life) for one in forms])
    groups = [best_first([forms[member] for member in members]) for members in found]
    keys = [natural_key(groups[0][0])]
    if len(groups) > 1:
        keys = tell_apart([claim(group) for group in groups], [not left.isdisjoint(members) for members in found])
    return [
        identity(key, group, tuple(sorted(order[member] for member in members)))
        for key, group, members in zip(keys, groups, found, strict=True)
    ]


def _traits(forms: Forms) -> _HeadingTraits:
    heading = forms.heading
    qualifier = fold(heading.qualifier) if heading.qualifier and heading.kind in ("Person", "Place") else ""
    return _HeadingTraits(
        frozenset([forms.life] if forms.life else ()),
        frozenset(map(number, heading.ids)),
        frozenset([qualifier] if qualifier else ()),
        frozenset(word for word in fold(heading.fuller_form).split()[:1] if len(word) > 1),
        frozenset([heading.scheme.casefold()] if heading.scheme and heading.kind == "Concept" else ()),
        frozenset(name.form for name in forms.names if heading.authorised),
        frozenset(name.form for name in forms.variants),
        heading.kind == "Concept",
    )


def _pool(a: _HeadingTraits, b: _HeadingTraits) -> _HeadingTraits:
    lives = a.lifespans | b.lifespans
    whole = [life for life in lives if life.born and life.died]
    return _HeadingTraits(
        # Once "1950-" is known to end in 2010, it no longer agrees with "1950-1999".
        frozenset(life for life in lives if life in whole or not any(map(life.agrees, whole))),
        a.numbers | b.numbers,
        a.qualifiers | b.qualifiers,
        a.forenames | b.forenames,
        a.schemes | b.schemes,
        a.established | b.established,
        a.referred | b.referred,
        a.concept,
    )


def _lives_differ(a: _HeadingTraits, b: _HeadingTraits) -> bool:
    return bool(a.lifespans and b.lifespans) and not any(x.agrees(y) for x in a.lifespans for y in b.lifespans)


def _conflict(a: _HeadingTraits, b: _HeadingTraits) -> bool:
    if _lives_differ(a, b) or (a.schemes and b.schemes and a.schemes.isdisjoint(b.schemes)):
        return True
    dated = bool(a.lifespans and b.lifespans)
    for ours, theirs in ((a.qualifiers, b.qualifiers), (a.forenames, b.forenames)):
        if not dated and ours and theirs and ours.isdisjoint(theirs):
            return True
    # Two authority records are two entities, unless one refers from the other's form and their dates agree.
    rivals = bool(a.established and b.established) and a.established.isdisjoint(b.established)
    if rivals and not (dated and (a.established & b.referred or b.established & a.referred)):
        return True
    files = {file for file, _ in a.numbers} & {file for file, _ in b.numbers}
    files -= {file for file, _ in a.numbers & b.numbers}
    # Library systems make duplicate authority records freely, so their own numbers yield to dates or a thesaurus.
    return any(not (file.startswith("local:") and (dated or a.concept)) for file in files)


def _resolve(forms: Sequence[Forms], ties: Sequence[Pair]) -> list[list[int]]:
    partition = Partition(map(_traits, forms), _pool, _conflict)
    _join_by_number(partition, forms)
    bearers = buckets(((one.heading.kind, name.form), i) for i, one in enumerate(forms) for name in one.names)
    for members in bearers.values():
        partition.join_each(buckets((partition.traits(member), member) for member in members).values())
    if len(found := partition.members()) == 1:
        return found
    referred = _referred(forms, bearers)
    named = [(partition.groups(members), partition.groups(referred.get(key, ()))) for key, members in bearers.items()]
    partition.settle(pair for own, seen_from in named for pair in _dated_pairs(partition, own, seen_from))
    partition.settle(dated_near_pairs(forms, partition.group))
    partition.settle(pair for own, seen_from in named for pair in _undated_pairs(partition, own, seen_from))
    partition.settle(romanised_pairs(forms, partition.group))
    partition.settle(tied_pairs(forms, partition.group, ties))
    partition.settle(_glossed_pairs(partition, forms, bearers))
    return partition.members()


def _join_by_number(partition: Partition[_HeadingTraits], forms: Sequence[Forms]) -> None:
    def depth(heading: Heading) -> int:
        # A subdivided subject often carries the number of its first part alone.
        return heading.name.count("--") if heading.kind == "Concept" else -1

    numbered = buckets(((depth(f.heading), number(id_)), i) for i, f in enumerate(forms) for id_ in f.heading.ids)
    for members in numbered.values():
        first, *rest = sorted(members, key=lambda member: not forms[member].heading.authorised)
        for other in rest:
            # Another name with other dates under the same number is a mistyped number.
            renamed = set(forms[first].names[0].words).isdisjoint(forms[other].names[0].words)
            if not (renamed and _lives_differ(partition.traits(first), partition.traits(other))):
                partition.join(first, other)


def _referred(forms: Sequence[Forms], bearers: _Bearers) -> _Bearers:
    """The headings to which each form refers."""
    referred = buckets(((one.heading.kind, name.form), i) for i, one in enumerate(forms) for name in one.variants)
    for index, one in enumerate(forms):
        # "Austen Jane" and "Mao Zedong" may be surname first, without the comma.
        if one.names[0].inverted:
            key = one.heading.kind, names.personal_name(one.heading.name.replace(",", " ").replace("،", " ")).form
            if key in bearers and not any(forms[other].names[0].inverted for other in bearers[key]):
                referred.setdefault(key, []).append(index)
    return referred


def _dated_pairs(partition: Partition[_HeadingTraits], own: list[int], seen_from: list[int]) -> Iterator[Pair]:
    by_year = buckets(
        (near, group)
        for group in {*own, *seen_from}
        for life in partition.traits(group).lifespans
        for year in life[:3]
        if year
        for near in range(year - life.rough, year + life.rough + 1)
    )
    bearers = set(partition.groups(own))
    return (pair for pair in partition.pairs(by_year.values()) if not bearers.isdisjoint(pair))


def _undated_pairs(partition: Partition[_HeadingTraits], own: list[int], seen_from: list[int]) -> Iterator[Pair]:
    own = partition.groups(own)
    undated = [group for group in own if not partition.traits(group).lifespans]
    # A form that has its own authority record is not a reference to another.
    if any(partition.traits(group).established for group in undated):
        seen_from = []
    if len(undated) <= CROWD:
        yield from ((a, b) for a in undated for b in (*own, *seen_from))
    # A dated heading, and an authority record that gives no dates.
    yield from ((a, b) for b in seen_from[:CROWD] if not partition.traits(b).lifespans for a in own)


def _glossed_pairs(partition: Partition[_HeadingTraits], forms: Sequence[Forms], bearers: _Bearers) -> Iterator[Pair]:
    """A doubtful 880 claims a name that is known in no other script, if no other heading's does."""
    glossed = buckets(((one.heading.kind, name.form), i) for i, one in enumerate(forms) for name in one.glosses)
    members_of = buckets((partition.group(i), i) for i in range(len(forms))) if glossed else {}
    for key, members in glossed.items():
        claimants = partition.groups(members)
        if len(claimants) == 1:
            for group in partition.groups(bearers.get(key, ())):
                if len({name.script for member in members_of[group] for name in forms[member].names}) == 1:
                    yield claimants[0], group
