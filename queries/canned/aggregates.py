"""Aggregates are computed once per generation, and kept in a file that goes when the generation does.

The file's first line holds the columns and, for each value of the parameter, where its rows begin and how many they
are; a row to a line follows. A page is thus read without parsing the rest.
"""

import atexit
import os
import shutil
import tempfile
from collections import defaultdict
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path

import msgspec

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries import results
from unioncat.queries.canned.header import BadCannedQuery, Canned
from unioncat.queries.results import Binding
from unioncat.store.folder import Snapshot


class _Contents(msgspec.Struct):
    columns: list[str]
    whole: tuple[int, int]
    sections: dict[str, tuple[int, int]]


def path_of(snapshot: Snapshot, ontology: Ontology, canned: Canned) -> Path:
    path = snapshot.cache_path / f"{canned.digest}-{ontology.digest[:16]}.rows"
    if path.exists():
        return path
    if not snapshot.folder.read_only and os.access(path.parent if path.parent.exists() else snapshot.path, os.W_OK):
        return path
    return _private_generation(snapshot.tag) / path.name


@lru_cache(maxsize=2)
def _private_generation(tag: str) -> Path:
    """A replica follows backup after backup, so it keeps the figures of only the last few."""
    for old in sorted(_private_folder().iterdir(), key=lambda path: path.stat().st_mtime_ns)[:-3]:
        shutil.rmtree(old, ignore_errors=True)
    return _private_folder() / tag


@cache
def _private_folder() -> Path:
    """For a catalogue that we may only read."""
    folder = tempfile.mkdtemp(prefix="unioncat-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def write(path: Path, canned: Canned, body: bytes) -> None:
    columns, bindings = results.solutions(body)
    lines = [msgspec.json.encode(binding) + b"\n" for binding in bindings]
    by_value: dict[str, list[bytes]] = defaultdict(list)
    for name in canned.header.parameters:
        if name not in columns:
            raise BadCannedQuery(f"{canned.name}.rq: an aggregate's parameter picks rows, so {name} must be a column")
        for binding, line in zip(bindings, lines, strict=True):
            if name in binding:
                by_value[str(binding[name]["value"])].append(line)
    contents = _Contents(columns, (0, len(lines)), {})
    at = sum(map(len, lines))
    for value, section in by_value.items():
        contents.sections[value] = at, len(section)
        at += sum(map(len, section))
        lines += section
    path.parent.mkdir(exist_ok=True)
    draft = path.with_suffix(f".{os.urandom(4).hex()}")
    try:
        with draft.open("wb") as out:
            out.writelines([msgspec.json.encode(contents), b"\n", *lines])
            out.flush()
            os.fsync(out.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read(path: Path, value: str | None, offset: int, limit: int) -> tuple[list[str], list[Binding], bool]:
    """The columns, a page of the rows (of all, or of those with this value), and whether more follow."""
    with path.open("rb", buffering=1 << 16) as file:
        contents = msgspec.json.decode(file.readline(), type=_Contents)
        start, count = contents.whole if value is None else contents.sections.get(value, (0, 0))
        file.seek(start, os.SEEK_CUR)
        page = islice(file, min(offset, count), min(offset + limit, count))
        return contents.columns, [msgspec.json.decode(line) for line in page], offset + limit < count
