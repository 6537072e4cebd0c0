"""Blocking keys: a record is compared only with those that share one."""

from functools import lru_cache

from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES
from unioncat.common.skeletons import outline
from unioncat.loader.matching.manifestations.clusters import cluster, natural_key
from unioncat.loader.matching.manifestations.comparison import Verdict, compare
from unioncat.loader.matching.manifestations.profiles import Profile, profile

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
    size = profile.pages[0] if profile.pages and profile.pages[0] >= 10 else 0
    length = size or profile.volumes
    name = _first_word(profile.names[0])[:4] if profile.names else ""
    # A row in Arabic has no extent to be found by, and its name or its title is seldom romanised without a slip.
    arabic = not ARABIC_SCRIPT_LANGUAGES.isdisjoint(profile.languages) or any(
        t.script == "Arab" for t in profile.titles
    )
    for title in profile.titles:
        start = outline(title.proper[:60])[:12]
        # Cataloguers end the title proper in different places.
        fuller = outline(f"{title.proper} {title.rest}"[:60])[:12] if title.rest and len(start) < 12 else start
        for text in (start,) if fuller == start else (start, fuller):
            keys += [f"t:{text}:{year}" for year in years]
            if profile.names:
                keys.append(f"n:{name}:{text[:4]}")
        if arabic and len(start) > 2:
            keys.append(f"s:{start}")
        if length:
            keys.append(f"p:{start[:8]}:{length}")
    if size and profile.years:
        place = _first_word(profile.places[0])[:3] if profile.places else name
        keys += [f"y:{place}:{year}:{size}" for year in years]
    if (length or profile.unfinished) and name and profile.years:
        keys += [f"e:{name}:{year}:{length}" for year in years]
    if arabic and name:
        keys += [f"a:{name}:{year}" for year in profile.years]
    return list(dict.fromkeys(keys))


@lru_cache(maxsize=8192)
def _first_word(name: str) -> str:
    return outline(name.partition(" ")[0])


def sort_key(profile: Profile) -> str:
    """Puts twins side by side within a large block."""
    title = profile.titles[0] if profile.titles else None
    text = outline((title.proper + title.rest + title.part)[:240])[:80] if title else ""
    name = outline(profile.names[0])[:6] if profile.names else ""
    return (
        f"{text} {profile.part_number} {min(profile.series_numbers, default='')} {name} {profile.years} {profile.pages}"
    )
