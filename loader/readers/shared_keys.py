"""Different works under one citation key, as happens when a key is made from an author and a year."""

from collections.abc import Iterator, Sequence
from hashlib import blake2b

from unioncat.common.folding import fold
from unioncat.loader.model.source import Notice


def distinct_ids(entries: Sequence[tuple[str, str]]) -> list[str]:
    """For each key and title, an id to use in place of the key, or "". The last work under a key keeps it."""
    last = dict(entries)
    return [
        f"{key}-{blake2b(fold(title).encode(), digest_size=3).hexdigest()}"
        if key and title != last[key] and fold(title) != fold(last[key])
        else ""
        for key, title in entries
    ]


def shared_id_notices(ids: Sequence[str], file: str) -> Iterator[Notice]:
    if made := [each for each in ids if each]:
        examples = ", ".join(made[:3])
        yield Notice(
            f"entries with another title's key are kept under an id of their own ({len(made):,}): {examples}", file
        )
