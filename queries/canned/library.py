"""Finds the canned queries: ours, and the operator's in the catalogue's `queries` folder, which win by name."""

import difflib
import os
import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path

from unioncat.common.errors import UnioncatError
from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.canned import header
from unioncat.queries.canned.header import BadCannedQuery, Canned
from unioncat.queries.errors import BadQuery
from unioncat.queries.sparql.saved import decode_query

_SHIPPED = Path(__file__).parent / "shipped"
_NAME = re.compile(r"\w[\w.-]*")


class NoSuchQuery(UnioncatError):
    pass


class CannedQueries:
    """A file is read when it is first needed, and again when it changes. A bad one spoils no other."""

    def __init__(self, files: Mapping[str, Path], prefixes: Mapping[str, str]) -> None:
        self._files = files
        self._prefixes = tuple(prefixes.items())

    def get(self, name: str) -> Canned:
        if name not in self._files:
            close = difflib.get_close_matches(name[:100], self._files, 3)
            raise NoSuchQuery(
                f"there is no canned query {name[:100]}" + f": did you mean {', '.join(close)}?" * bool(close)
            )
        path = self._files[name]
        try:
            status = path.stat()
            return _read(path, status.st_mtime_ns, status.st_size, self._prefixes)
        except OSError as error:
            raise BadCannedQuery(f"{path.name}: {error.strerror}") from None

    def __iter__(self) -> Iterator[Canned]:
        return (each for each in self._all() if isinstance(each, Canned))

    def problems(self) -> list[str]:
        return [str(each) for each in self._all() if not isinstance(each, Canned)]

    def _all(self) -> Iterator[Canned | BadCannedQuery]:
        for name in sorted(self._files):
            try:
                yield self.get(name)
            except BadCannedQuery as error:
                yield error


def load(own: Path | None = None, prefixes: Mapping[str, str] = PREFIXES) -> CannedQueries:
    return CannedQueries(_shipped() | (_files(own) if own else {}), prefixes)


@cache
def _shipped() -> dict[str, Path]:
    return _files(_SHIPPED)


def _files(folder: Path) -> dict[str, Path]:
    try:
        names = sorted(entry.name for entry in os.scandir(folder))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    return {name[:-3]: folder / name for name in names if name.lower().endswith(".rq") and not name.startswith(".")}


@lru_cache(maxsize=1024)
def _read(path: Path, _changed: int, _size: int, prefixes: tuple[tuple[str, str], ...]) -> Canned:
    if not _NAME.fullmatch(path.stem):
        raise BadCannedQuery(f"{path.name}: a query's name holds only letters, digits, dots, hyphens and underscores")
    try:
        source = decode_query(path.read_bytes(), path.name)
    except BadQuery as error:
        raise BadCannedQuery(str(error)) from None
    return header.read(path.stem, source, path.name, dict(prefixes))
