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
    if likeness <= Likeness.PART_IN_ONE and (a.brief or b.brief):
        return finding("volume_in_doubt")
    if likeness is Likeness.OTHER_SUBTITLE:
        return finding("volumes_of_a_set")
    confirmed = same_extent(a, b)
    if likeness is Likeness.PART_IN_ONE:
        # A whole set is sometimes described from its first volume.
        return None if confirmed and (a.pages or a.part_number + b.part_number == "1") else finding("set_and_volume")
    if likeness >= Likeness.SAME_WORDS:
        return None if confirmed or (across_scripts and (a.brief or b.brief)) else finding("title_unconfirmed")
    long_title = min(title_length(a), title_length(b)) >= 7
    if a.brief or b.brief:
        # A long title seldom comes through romanisation with every word intact.
        return (
            None
            if across_scripts and long_title and a.main_entry == "person" == b.main_entry
            else finding("title_in_doubt")
        )
    long_book = bool(a.volumes or b.volumes or (a.pages and a.pages[0] >= 100))
    enough = (
        (long_title and long_book)
        if likeness is Likeness.OTHER_WORD and not across_scripts
        else long_title or long_book
    )
    return None if confirmed and enough else finding("books_of_a_series")
