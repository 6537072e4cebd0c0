"""What can be told from the files of a Tantivy index without opening it."""

import json
from pathlib import Path
from typing import Any
from zlib import crc32

FOLDER = "index"
_META = "meta.json"
_PARTS = ("term", "idx", "pos", "fast", "fieldnorm", "store")
_BLOCK = 1 << 20


def of(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*") if path.suffix != ".lock"]


def _meta(folder: Path) -> Any:
    return json.loads((folder / _META).read_bytes())


def fields(folder: Path) -> set[str]:
    return {field["name"] for field in _meta(folder)["schema"]}


def deleted(folder: Path) -> float:
    """The share of its documents that are deleted and still take room."""
    segments = _meta(folder)["segments"]
    gone: int = sum(each["deletes"]["num_deleted_docs"] for each in segments if each["deletes"])
    return gone and gone / int(sum(each["max_doc"] for each in segments))


def _segment_files(folder: Path) -> list[Path]:
    found = []
    for segment in _meta(folder)["segments"]:
        deletions = [f"{segment['deletes']['opstamp']}.del"] if segment["deletes"] else []
        found += [folder / f"{segment['segment_id'].replace('-', '')}.{part}" for part in (*_PARTS, *deletions)]
    return found


def missing(folder: Path) -> list[str]:
    try:
        return [path.name for path in _segment_files(folder) if not path.exists()]
    except (OSError, ValueError, KeyError):
        return [_META]


def damaged(folder: Path) -> list[str]:
    """The files that are missing, or at odds with their checksums. This reads them all."""
    return missing(folder) or [path.name for path in _segment_files(folder) if not _is_intact(path)]


def _is_intact(path: Path) -> bool:
    """A file ends with its checksum in JSON, the length of that JSON, and four bytes more."""
    with path.open("rb") as file:
        try:
            file.seek(-8, 2)
            length = int.from_bytes(file.read(4), "little")
            rest = file.seek(-8 - length, 2)
            expected = json.loads(file.read(length))["crc"]
        except (OSError, ValueError, KeyError, TypeError):
            return False
        file.seek(0)
        found = 0
        for start in range(0, rest, _BLOCK):
            found = crc32(file.read(min(_BLOCK, rest - start)), found)
    return bool(found == expected)
