"""What two records' pages, volumes and sizes say for or against their being one publication."""

from rapidfuzz.distance import OSA

from unioncat.loader.matching.manifestations.findings import Finding, finding
from unioncat.loader.matching.manifestations.profiles import Profile


def extents(a: Profile, b: Profile) -> Finding | None:
    if a.volumes and b.volumes:
        shared = _shared_volumes(a, b)
        return finding("same_volumes", shared) if shared else finding("other_volumes", a.volumes, b.volumes)
    if a.pages and b.pages:
        return _pages(a.pages, b.pages, a.unnumbered and b.unnumbered)
    if is_set(a) and is_set(b):
        return finding("both_sets")
    if (a.volumes and len(b.pages) == 1) or (b.volumes and len(a.pages) == 1):
        return finding("bound_in_one" if 1 in (a.bound_in, b.bound_in) else "set_and_single")
    return None


def _shared_volumes(a: Profile, b: Profile) -> int:
    """Of "13 parts in 6", one library counts the parts and another the bound volumes."""
    shared = {a.volumes, a.bound_in} & {b.volumes, b.bound_in}
    return max(shared - {1}, default=0)


def _pages(a: tuple[int, ...], b: tuple[int, ...], unnumbered: bool) -> Finding:
    ours, theirs = a[0], b[0]
    if ours == theirs:
        return finding(
            "same_pages" if ours >= 100 else "same_pages_under_100" if ours >= 10 else "same_pages_under_10", ours
        )
    gap, most = abs(ours - theirs), max(ours, theirs)
    # Where the pages bear no numbers, no two cataloguers count alike.
    if ours in b or theirs in a or sum(a) == sum(b) or gap <= (most // 6 if unnumbered else min(most // 25, 10)):
        return finding("near_pages", ours, theirs)
    # Plates and advertisements are counted or not, and figures are misread.
    if most >= 100 and len(str(ours)) == len(str(theirs)) and OSA.distance(str(ours), str(theirs)) == 1:
        return finding("mistyped_pages", ours, theirs)
    return finding("pages_within_a_ninth" if gap <= most // 9 else "other_pages", ours, theirs)


def sizes(a: Profile, b: Profile) -> Finding | None:
    if a.height and b.height and abs(a.height - b.height) > 3:
        return finding("other_disc_size" if a.kind == b.kind == "sound recording" else "other_size", a.height, b.height)
    if a.carrier_codes and b.carrier_codes and set(a.carrier_codes).isdisjoint(b.carrier_codes):
        return finding("other_carrier_code")
    return None


def is_set(profile: Profile) -> bool:
    return profile.unfinished or profile.volumes > 0


def same_pagination(a: Profile, b: Profile) -> bool:
    """Whether the page counts agree, and are so high that two books would seldom agree by chance."""
    return bool(a.pages and b.pages) and a.pages[0] == b.pages[0] >= 100


def same_extent(a: Profile, b: Profile) -> bool:
    """Whether the extents agree, and are large enough for that to be no accident."""
    if a.pages and b.pages:
        return a.pages[0] == b.pages[0] >= 10
    return bool(a.volumes and b.volumes and _shared_volumes(a, b))


def other_preliminaries(a: Profile, b: Profile) -> bool:
    return bool(a.preliminaries and b.preliminaries) and a.preliminaries != b.preliminaries
