"""The search index of a generation that no reader has yet."""

import os
from pathlib import Path

FOLDER = "index"


class IndexDraft:
    """A hard-link copy of the index before, or empty. Tantivy replaces its files and never edits one."""

    def __init__(self, generation: Path, previous: Path | None) -> None:
        self._path = generation / FOLDER
        self._path.mkdir()
        for file in (previous / FOLDER).glob("*") if previous else ():
            if file.suffix != ".lock":
                os.link(file, self._path / file.name)

    def finish(self) -> None:
        """Makes it whole on disk."""

    def close(self) -> None:
        """Gives up whatever is not finished."""
