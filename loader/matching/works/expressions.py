"""Tells the expressions of one work apart: by language, translator, and whether it is read or performed."""

from collections.abc import Sequence
from itertools import combinations

from unioncat.loader.matching.headings import names
from unioncat.loader.matching.headings.names import Name
from unioncat.loader.matching.partition import Partition, buckets, digest
from unioncat.loader.model.description import Description, Heading

_NO_LANGUAGE = frozenset({"und", "zxx", "mul"})
_MODES = (("SoundRecording", "sound"), ("VideoRecording", "video"), ("Score", "score"))


def expression_keys(work_key: str, descriptions: Sequence[Description]) -> list[str]:
    """The key of each manifestation's expression, given all the manifestations of one work."""
    modes = [next((mode for name, mode in _MODES if name in one.types), "") for one in descriptions]
    makers = [_makers(one, mode) for one, mode in zip(descriptions, modes, strict=True)]
    spelling = _spellings({name for found in makers for name in found})
    languages = [" ".join(sorted(set(one.languages) - _NO_LANGUAGE)) for one in descriptions]
    # A record that names no language is taken to be in that of the others with its title, if they agree.
    if not all(languages) and any(languages):
        titled = buckets((one.first("title").casefold(), i) for i, one in enumerate(descriptions))
        for members in titled.values():
            if len(stated := {languages[member] for member in members} - {""}) == 1:
                for member in members:
                    languages[member] = min(stated)
    return [
        digest("|".join([work_key, language, mode, *sorted({spelling[name] for name in found})]))
        for language, mode, found in zip(languages, modes, makers, strict=True)
    ]


def _makers(description: Description, mode: str) -> list[Name]:
    """The translators, and a sound recording's first performer: cataloguers differ in how many they list."""
    found = [credit.heading for credit in description.credits if "translator" in credit.roles]
    if mode == "sound":
        found += [credit.heading for credit in description.credits if "performer" in credit.roles][:1]
    return [_name(heading) for heading in found]


def _name(heading: Heading) -> Name:
    read = names.personal_name if heading.kind == "Person" else names.corporate_name
    forms = [read(text) for text in (heading.name, *heading.other_scripts)]
    return next((name for name in forms if name.script == "Latn"), forms[0])


def _same(a: Name, b: Name) -> bool:
    return a.form == b.form or names.abbreviates(a, b) or names.transliterates(a, b)


def _differ(a: frozenset[Name], b: frozenset[Name]) -> bool:
    return not all(_same(x, y) for x in a for y in b)


def _spellings(found: set[Name]) -> dict[Name, str]:
    """One spelling for all the forms of each name: the fullest in Latin script."""
    if len(found) < 2:
        return {name: name.form for name in found}
    ordered = sorted(found, key=lambda name: (name.script != "Latn", -len(name.form), name))
    partition = Partition((frozenset([name]) for name in ordered), frozenset.union, _differ)
    partition.join_each(buckets((name.form, index) for index, name in enumerate(ordered)).values())
    surnames = buckets((names.surname_sound(name), index) for index, name in enumerate(ordered))
    partition.settle(pair for members in surnames.values() for pair in combinations(members, 2))
    return {name: ordered[partition.group(index)].form for index, name in enumerate(ordered)}
