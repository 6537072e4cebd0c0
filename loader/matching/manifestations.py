"""Which records describe one manifestation: the calls that a load makes, and the keys that find candidates."""

from unioncat.loader.matching.clusters import cluster, natural_key
from unioncat.loader.matching.comparison import Verdict, compare
from unioncat.loader.matching.profiles import Profile, profile
from unioncat.loader.matching.spelling import outline

__all__ = [
    "BLOCK_LIMIT",
    "WINDOW",
    "Profile",
    "Verdict",
    "block_keys",
    "cluster",
    "compare",
    "natural_key",
    "profile",
    "sort_key",
]

# Records that share a key are all compared, up to this many; past it, each only with its neighbours in sort order.
BLOCK_LIMIT = 24
WINDOW = 6


def block_keys(profile: Profile) -> list[str]:
    """Each key leaves out a different element, so that one slip or gap does not hide a twin."""
    keys = list(profile.identifiers)
    years = profile.years or ("",)
    size = profile.pages[0] if profile.pages else profile.volumes
    name = outline(profile.names[0].partition(" ")[0])[:4] if profile.names else ""
    for title in profile.titles:
        start = outline(title.proper[:80])
        keys += [f"t:{start[:20]}:{year}" for year in years]
        if size:
            keys.append(f"p:{start[:4]}:{size}")
        if name and not (size and profile.years):
            keys.append(f"n:{start[:8]}:{name}")
    if name and profile.years:
        keys += [f"y:{name}:{year}:{size}" for year in years]
    return list(dict.fromkeys(keys))


def sort_key(profile: Profile) -> str:
    """Puts twins side by side within a large block."""
    title = profile.titles[0] if profile.titles else None
    text = outline(title.proper + title.rest + title.part)[:80] if title else ""
    name = outline(profile.names[0])[:6] if profile.names else ""
    return (
        f"{text} {profile.part_number} {min(profile.series_numbers, default='')} {name} {profile.years} {profile.pages}"
    )
