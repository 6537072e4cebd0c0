"""Finds the views: CONSTRUCT queries that give the stored graph another vocabulary's shape. See docs/views.md."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from unioncat.ontology.sources import BadOntology

_SHIPPED = Path(__file__).parent


class View(NamedTuple):
    """One file. `bf.rq` and `bf/titles.rq` both belong to the vocabulary `bf`."""

    vocabulary: str
    path: Path
    text: str


def view_files(folder: Path) -> list[Path]:
    """The queries in a folder of views and its subfolders, without hidden files and editors' backups."""
    return sorted(path for pattern in ("*.rq", "*/*.rq") for path in folder.glob(pattern) if path.name[0] not in ".#~")


def read_views(folder: Path) -> tuple[View, ...]:
    return tuple(
        View(path.relative_to(folder).parts[0].removesuffix(".rq"), path, _text(path)) for path in view_files(folder)
    )


@cache
def shipped_views() -> tuple[View, ...]:
    return read_views(_SHIPPED)


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        raise BadOntology(f"{path}: this is not UTF-8; save the file as UTF-8") from error
    except OSError as error:
        raise BadOntology(f"{path}: {error.strerror or error}") from error
