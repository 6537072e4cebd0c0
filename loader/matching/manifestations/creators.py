"""What the names in two records say for or against their being one publication."""

from unioncat.loader.matching.manifestations.extents import same_pagination
from unioncat.loader.matching.manifestations.findings import Finding, finding
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import is_distinctive, is_generic
from unioncat.loader.matching.spelling import any_alike, is_named_in, same_name, sounds_like, transcribes


def creators(a: Profile, b: Profile) -> Finding | None:
    if not (a.names and b.names):
        stated = any_alike(a.names[:2] or a.responsibility, b.names[:2] or b.responsibility, same_name)
        return finding("stated_creator") if stated else None
    if _credits_main(a, b) or _credits_main(b, a):
        return finding("same_creator")
    if any_alike(a.responsibility, b.responsibility, same_name):
        return finding("same_statement_only")
    persons = a.main_entry == b.main_entry == "person"
    if any_alike(a.names, b.names, same_name):
        return finding("shared_assistant" if persons else "shared_contributor")
    across_scripts = {name.isascii() for name in a.names}.isdisjoint(name.isascii() for name in b.names)
    if across_scripts and persons and transcribes(a.names[0], b.names[0]):
        return finding("similar_creator")
    if any(is_named_in(x.names[0], statement) for x, y in ((a, b), (b, a)) for statement in y.responsibility):
        return finding("creator_named")
    distinctive = is_distinctive(a) and is_distinctive(b)
    if across_scripts and a.main_entry and b.main_entry and not (is_generic(a) or is_generic(b)):
        # Avicenna is ابن سينا, and a body's name is translated.
        return finding("no_name_in_common" if distinctive and not persons else "unlike_names")
    if (
        a.main_entry
        and b.main_entry
        and (persons or not (distinctive or (same_pagination(a, b) and a.main_entry != b.main_entry)))
    ):
        # One may be a pseudonym, an editor or a misspelling.
        return finding("other_creator_long" if same_pagination(a, b) else "other_creator")
    if not (distinctive or (a.main_entry and b.main_entry)):
        return finding("no_name_short_title")
    # One report is entered under a person, a committee or its parent body, in one language or another.
    return finding("other_main_entry" if a.main_entry and b.main_entry else "no_name_in_common")


def _credits_main(a: Profile, b: Profile) -> bool:
    """Whether b credits a's first name, in either of its scripts."""
    twin = len(a.names) > 1 and a.names[0].isascii() != a.names[1].isascii()
    main = a.names[: 1 + twin]
    return any_alike(main, b.names, same_name) or any_alike(main, b.names, sounds_like)
