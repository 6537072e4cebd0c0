"""An output file that appears whole or not at all."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from unioncat.common.errors import UnioncatError


class OutputIsInput(UnioncatError):
    """The output would be written over a file, or into a folder, that is being read."""


@contextmanager
def output_file(path: Path, inputs: Iterable[str | Path] = ()) -> Iterator[BinaryIO]:
    """Opens a temporary file that replaces `path` when the block ends without an error."""
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        with path.open("wb") as out:
            yield out
        return
    path = path.resolve()
    for given in map(Path, inputs):
        if path.is_relative_to(given.resolve()) or (path.exists() and given.exists() and path.samefile(given)):
            raise OutputIsInput(f"the output would be written over or into {given}; choose another place")
    if not path.parent.is_dir():
        raise UnioncatError(f"{path.parent}: there is no such folder")
    partial = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with partial.open("xb") as out:
            if path.exists():
                partial.chmod(path.stat().st_mode)
            yield out
            out.flush()
            os.fsync(out.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def os_error_message(error: OSError) -> str:
    """The file and the cause, without the error's number."""
    return f"{f'{error.filename}: ' if error.filename else ''}{error.strerror or error}"
