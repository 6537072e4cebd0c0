"""What two records' titles say for or against their being one publication."""

from unioncat.loader.matching.manifestations.extents import same_extent
from unioncat.loader.matching.manifestations.findings import Finding, finding, qualified
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.titles import Likeness, is_distinctive, is_generic, title_length
from unioncat.loader.matching.manifestations.wording import name_other_places

_NAMES = {
    Likeness.SAME: "same_title",
    Likeness.SHORTENED: "fuller_title",
    Likeness.MISSPELT: "misspelt_title",
    Likeness.NEAR: "near_title",
    Likeness.SAME_WORDS: "same_title_words",
    Likeness.REWORDED: "title_words_left_out",
    Likeness.OTHER_WORD: "other_title_word",
    Likeness.PART_IN_ONE: "part_in_one",
    Likeness.OTHER_SUBTITLE: "other_subtitle",
}


def agreement(a: Profile, b: Profile, likeness: Likeness, across_scripts: bool) -> Finding:
    found = finding(_NAMES[likeness])
    if across_scripts:
        found = qualified("other_script", found)
    if is_generic(a) or is_generic(b):
        return qualified("generic_title", found)
    return qualified("long_title" if is_distinctive(a) and is_distinctive(b) else "short_title", found)


def doubt(a: Profile, b: Profile, likeness: Likeness, across_scripts: bool) -> Finding | None:
    """The books of a series differ by as little as "Iran" and "Iraq", and may agree in all else, even in length."""
    if likeness is Likeness.SAME:
        return None
    if name_other_places(a, b):
        return finding("other_place_in_title")
    if likeness >= Likeness.MISSPELT:
        return None
    brief = a.brief or b.brief
    if likeness >= Likeness.SAME_WORDS:
        return None if same_extent(a, b) or (across_scripts and brief) else finding("title_unconfirmed")
    if likeness >= Likeness.OTHER_WORD:
        if _one_book_despite_a_word(a, b, likeness, across_scripts):
            return None
        return finding("title_in_doubt" if brief else "books_of_a_series")
    if brief:
        return finding("volume_in_doubt")
    if likeness is Likeness.OTHER_SUBTITLE:
        return finding("volumes_of_a_set")
    return None if _one_book_despite_a_part(a, b) else finding("set_and_volume")


def _one_book_despite_a_word(a: Profile, b: Profile, likeness: Likeness, across_scripts: bool) -> bool:
    long_title = min(title_length(a), title_length(b)) >= 7
    personal = a.main_entry == b.main_entry == "person"
    if a.brief or b.brief:
        # A long title seldom comes through romanisation with every word intact.
        return across_scripts and long_title and personal
    if not same_extent(a, b):
        return False
    long_book = bool(a.volumes or b.volumes or a.pages[0] >= 100)
    if likeness is Likeness.REWORDED or across_scripts:
        return long_title or long_book
    return long_title and (long_book or (personal and a.pages[0] % 8 > 0))


def _one_book_despite_a_part(a: Profile, b: Profile) -> bool:
    if a.pages and b.pages:
        return same_extent(a, b) or (a.pages[0] >= 100 and abs(a.pages[0] - b.pages[0]) == 1)
    # A whole set is sometimes described from its first volume.
    return same_extent(a, b) and a.part_number + b.part_number == "1"
