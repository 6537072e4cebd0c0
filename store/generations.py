"""A generation is a folder that holds one state of the graph. Readers pin it; whatever is not pinned can be swept."""

import fcntl
import os
import secrets
import shutil
from pathlib import Path

_PIN = "pin"


def create(parent: Path, number: int) -> Path:
    """The random part keeps a name from meaning two things, after a killed load or a restored backup."""
    path = parent / f"{number}-{secrets.token_hex(4)}"
    (path / "cache").mkdir(parents=True)
    (path / _PIN).touch()
    return path


def number_of(name: str) -> int:
    return int(name.partition("-")[0] or 0)


def pin(path: Path) -> int | None:
    """Keeps the generation until the returned descriptor is closed; None if it has gone."""
    try:
        descriptor = os.open(path / _PIN, os.O_RDONLY)
    except FileNotFoundError:
        return None
    fcntl.flock(descriptor, fcntl.LOCK_SH)
    if os.fstat(descriptor).st_nlink:
        return descriptor
    os.close(descriptor)
    return None


def sweep(parent: Path, current: str) -> None:
    """Removes every other generation that has no reader. The caller holds the write lock."""
    for path in parent.iterdir() if parent.is_dir() else ():
        if path.name != current and path.is_dir() and _unpin(path):
            shutil.rmtree(path, ignore_errors=True)


def _unpin(path: Path) -> bool:
    try:
        with (path / _PIN).open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            (path / _PIN).unlink()
    except BlockingIOError:
        return False
    except FileNotFoundError:
        pass
    return True


def sync(*paths: Path) -> None:
    for path in paths:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
