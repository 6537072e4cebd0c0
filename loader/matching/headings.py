"""Resolves headings to agents and concepts: by number, then by name and dates, then by what alone could be meant."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import msgspec
from msgspec import Struct

from unioncat.loader.description import Heading, HeadingKind
from unioncat.loader.matching import headings_names as names
from unioncat.loader.matching.headings_ids import Number, is_iri, number
from unioncat.loader.matching.headings_names import Lifespan, Name
from unioncat.loader.matching.partition import CROWD, Pair, Partition, buckets, digest, tell_apart
from unioncat.ontology.folding import fold, script


class Identity(Struct, frozen=True):
    """One agent or concept."""

    key: str
    kind: HeadingKind
    label: str
    names: tuple[str, ...]  # the preferred form in each script, that of the label first
    dates: str
    variants: tuple[str, ...]
    same_as: tuple[str, ...]
    scheme: str
    members: tuple[int, ...]


class _Traits(Struct, frozen=True, gc=False):
    """What can tell two bearers of one name apart."""

    lifespans: frozenset[Lifespan]
    numbers: frozenset[Number]
    qualifiers: frozenset[str]
    schemes: frozenset[str]
    authorised: bool
    concept: bool


def heading_keys(heading: Heading) -> Iterable[str]:
    """Headings that could be one entity share a key."""
    kind, forms = heading.kind, _forms(heading)
    # Sorted letters, so that the order of surname and forename does not matter.
    keys = [
        f"{kind}:{''.join(sorted(name.form)) if kind == 'Person' else name.form}"
        for name in (*forms, *_variant_forms(heading))
    ]
    keys += [f"{kind == 'Concept'}#{'/'.join(number(identifier))}" for identifier in heading.ids]
    keys += _life_keys(forms, _lifespan(heading))
    return keys if len(keys) == 1 else list(dict.fromkeys(keys))


def group_headings(headings: Sequence[Heading]) -> list[Identity]:
    """The entities among headings that are connected by their keys, whatever their order."""
    if len(headings) == 1:
        return [_identity(digest(_natural_key(headings[0])), headings, (0,))]
    order = sorted(range(len(headings)), key=lambda index: _rank(headings[index]))
    ranked = [headings[index] for index in order]
    groups = _resolve(ranked)
    claims = [_claim([ranked[member] for member in group]) for group in groups]
    return [
        _identity(key, [ranked[member] for member in group], tuple(sorted(order[member] for member in group)))
        for key, group in zip(tell_apart(claims), groups, strict=True)
    ]


def _name(heading: Heading, text: str) -> Name:
    if heading.kind == "Person":
        return names.personal_name(text)
    if heading.kind == "Concept":
        return names.concept_name(text)
    # A body's qualifier and a meeting's date are part of its name.
    return names.corporate_name(" ".join([text, *(p for p in (heading.qualifier, heading.dates) if p not in text)]))


def _lifespan(heading: Heading) -> Lifespan | None:
    if heading.kind != "Person":
        return None
    return names.lifespan(heading.dates or names.split_dates(heading.name)[1])


def _forms(heading: Heading) -> list[Name]:
    own = _name(heading, heading.name)
    if not heading.other_scripts:
        return [own]
    others = [_name(heading, text) for text in heading.other_scripts]
    if heading.kind == "Person" and not heading.dates and not heading.authorised:
        others = [other for other in others if not _mislinked(own, other)]
    return [own, *others]


def _mislinked(a: Name, b: Name) -> bool:
    """An 880 that is tied to the wrong field would make two people one."""
    if {a.script, b.script} != {"Arab", "Latn"} or names.transliterates(a, b):
        return False
    return not ({*map(names.consonants, a.words)} & {*map(names.consonants, b.words)}) - {""}


def _variant_forms(heading: Heading) -> list[Name]:
    return [_name(heading, text) for text in heading.variants]


def _life_keys(forms: Iterable[Name], life: Lifespan | None) -> list[str]:
    """Where differently written names of one dated person meet. Rough years meet their neighbours."""
    if life is None:
        return []
    year = life.year
    years = (year - 1, year, year + 1) if life.rough else (year,)
    return [f"{names.surname_sound(name)}*{year}" for name in forms for year in years]


def _traits(heading: Heading) -> _Traits:
    life = _lifespan(heading)
    qualifier = fold(heading.qualifier) if heading.kind == "Person" else ""
    return _Traits(
        frozenset([life] if life else ()),
        frozenset(map(number, heading.ids)),
        frozenset([qualifier] if qualifier else ()),
        frozenset([heading.scheme.casefold()] if heading.scheme and heading.kind == "Concept" else ()),
        heading.authorised,
        heading.kind == "Concept",
    )


def _pool(a: _Traits, b: _Traits) -> _Traits:
    lives = a.lifespans | b.lifespans
    whole = [life for life in lives if life.born and life.died]
    return _Traits(
        # Once "1950-" is known to end in 2010, it no longer agrees with "1950-1999".
        frozenset(life for life in lives if life in whole or not any(map(life.agrees, whole))),
        a.numbers | b.numbers,
        a.qualifiers | b.qualifiers,
        a.schemes | b.schemes,
        a.authorised or b.authorised,
        a.concept,
    )


def _lives_differ(a: _Traits, b: _Traits) -> bool:
    return bool(a.lifespans and b.lifespans) and not any(x.agrees(y) for x in a.lifespans for y in b.lifespans)


def _conflict(a: _Traits, b: _Traits) -> bool:
    if _lives_differ(a, b) or (a.schemes and b.schemes and a.schemes.isdisjoint(b.schemes)):
        return True
    dated = bool(a.lifespans and b.lifespans)
    if not dated and a.qualifiers and b.qualifiers and a.qualifiers.isdisjoint(b.qualifiers):
        return True
    files = {file for file, _ in a.numbers} & {file for file, _ in b.numbers}
    files -= {file for file, _ in a.numbers & b.numbers}
    # Library systems make duplicate authority records freely, so their own numbers yield to dates or a thesaurus.
    return any(not (file.startswith("local:") and (dated or a.concept)) for file in files)


def _resolve(headings: Sequence[Heading]) -> list[list[int]]:
    traits = [_traits(heading) for heading in headings]
    forms = [_forms(heading) for heading in headings]
    partition = Partition(traits, _pool, _conflict)
    _join_by_number(partition, headings, forms)
    bearers = buckets(((h.kind, name.form), i) for i, h in enumerate(headings) for name in forms[i])
    for members in bearers.values():
        partition.join_each(buckets((partition.traits(member), member) for member in members).values())
    referred = buckets(((h.kind, name.form), i) for i, h in enumerate(headings) for name in _variant_forms(h))
    for index, heading in enumerate(headings):
        # "Austen Jane" and "Mao Zedong" may be surname first, without the comma.
        if heading.kind == "Person" and forms[index][0].inverted:
            written = names.personal_name(heading.name.replace(",", " ").replace("،", " ")).form
            if any(not forms[other][0].inverted for other in bearers.get(("Person", written), ())):
                referred.setdefault(("Person", written), []).append(index)
    named = [(partition.groups(members), partition.groups(referred.get(key, ()))) for key, members in bearers.items()]
    partition.settle(pair for own, seen_from in named for pair in _dated_pairs(partition, own, seen_from))
    partition.settle(_near_pairs(partition, headings, forms))
    partition.settle(pair for own, seen_from in named for pair in _undated_pairs(partition, own, seen_from))
    return partition.members()


def _join_by_number(partition: Partition[_Traits], headings: Sequence[Heading], forms: list[list[Name]]) -> None:
    def depth(heading: Heading) -> int:
        # A subdivided subject often carries the number of its first part alone.
        return heading.name.count("--") if heading.kind == "Concept" else -1

    numbered = buckets(((depth(h), number(id_)), i) for i, h in enumerate(headings) for id_ in h.ids)
    for first, *rest in numbered.values():
        for other in rest:
            # Another name with other dates under the same number is a mistyped number.
            renamed = set(forms[first][0].words).isdisjoint(forms[other][0].words)
            if not (renamed and _lives_differ(partition.traits(first), partition.traits(other))):
                partition.join(first, other)


def _dated_pairs(partition: Partition[_Traits], own: list[int], seen_from: list[int]) -> Iterator[Pair]:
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


def _near_pairs(partition: Partition[_Traits], headings: Sequence[Heading], forms: list[list[Name]]) -> Iterator[Pair]:
    """People with the same dates whose names differ in script or in fullness."""
    met = buckets((key, i) for i, h in enumerate(headings) for key in _life_keys(forms[i], _lifespan(h)))
    for members in met.values():
        bearers = sorted({(partition.group(member), name) for member in members for name in forms[member]})
        if len(bearers) <= CROWD:
            for (a, x), (b, y) in combinations(bearers, 2):
                if names.abbreviates(x, y) or (names.transliterates(x, y) and len(names.sound(x)) > 2):
                    yield a, b


def _undated_pairs(partition: Partition[_Traits], own: list[int], seen_from: list[int]) -> Iterator[Pair]:
    own = partition.groups(own)
    undated = [group for group in own if not partition.traits(group).lifespans]
    # A form that has its own authority record is not a reference to another.
    if any(partition.traits(group).authorised for group in undated):
        seen_from = []
    if len(undated) <= CROWD:
        yield from ((a, b) for a in undated for b in (*own, *seen_from))
    # A dated heading, and an authority record that gives no dates.
    yield from ((a, b) for b in seen_from[:CROWD] if not partition.traits(b).lifespans for a in own)


def _rank(heading: Heading) -> tuple[object, ...]:
    """The heading that names an entity sorts first."""
    life, name = _lifespan(heading), _name(heading, heading.name)
    return (
        not heading.authorised,
        life is None,
        not heading.scheme,
        name.script != "Latn" and all(script(text) != "Latn" for text in heading.other_scripts),
        not (life and life.born),
        not heading.ids,
        not (life and life.died),
        not name.inverted,
        heading.name.isupper() or heading.name.islower(),
        name.form,
        -len(heading.name.encode()),
        msgspec.json.encode(heading),
    )


def _natural_key(heading: Heading) -> str:
    forms = _forms(heading)
    form = next((name for name in forms if name.script == "Latn"), forms[0]).form
    if heading.kind != "Person":
        return f"{heading.kind}|{form}|{heading.scheme.casefold() if heading.kind == 'Concept' else ''}"
    life = _lifespan(heading)
    return f"Person|{form}|{life.year if life else fold(heading.qualifier)}"


def _claim(headings: Sequence[Heading]) -> tuple[str, int, str]:
    best = headings[0]
    numbers = sorted("/".join(number(identifier)) for heading in headings for identifier in heading.ids)
    life = _lifespan(best)
    died = life.died if life and life.born else 0
    return digest(_natural_key(best)), bool(numbers) + bool(died), numbers[0] if numbers else str(died)


def _identity(key: str, headings: Sequence[Heading], members: tuple[int, ...]) -> Identity:
    """`headings` are in rank order."""
    best = headings[0]
    written = list(dict.fromkeys(text for heading in headings for text in (heading.name, *heading.other_scripts)))
    preferred: dict[str, str] = {}
    for text in written:
        preferred.setdefault(script(text), text)
    shown = tuple(preferred.values())
    variants = {*written, *(text for heading in headings for text in heading.variants)}.difference(shown)
    dates = _fullest_dates(headings)
    iris: dict[Number, str] = {}
    for identifier in (identifier for heading in headings for identifier in heading.ids if is_iri(identifier)):
        iris.setdefault(number(identifier), identifier)
    return Identity(
        key,
        best.kind,
        ", ".join([best.name, *(part for part in (best.qualifier, dates) if part not in best.name)]),
        shown,
        dates,
        tuple(sorted(variants)),
        tuple(sorted(iris.values())),
        next((heading.scheme for heading in headings if heading.scheme), ""),
        members,
    )


def _fullest_dates(headings: Sequence[Heading]) -> str:
    """The best heading's dates, closed if another heading knows the death."""
    best = headings[0]
    life = _lifespan(best)
    for heading in headings[1:]:
        other = _lifespan(heading)
        if (
            other
            and heading.dates
            and (not life or (not life.died and other.born and other.died and life.agrees(other)))
        ):
            return heading.dates
    return best.dates
