"""How a load is to be made, and its refusal."""

from dataclasses import dataclass

from unioncat.common.errors import UnioncatError
from unioncat.loader.model.source import Flavour


class LoadRefused(UnioncatError):
    """The load would do harm, or found nothing to load. Nothing was changed."""


@dataclass(frozen=True)
class LoadOptions:
    full: bool | None = None  # None: for files, as the library has it set
    force: bool = False
    dry_run: bool = False
    strict: bool = False
    format: str | None = None
    flavour: Flavour | None = None
    encoding: str | None = None
    base: str | None = None  # for a new catalogue
    wait: bool = True
    guarded: bool | None = None  # None: as the library has it set
    delete: bool = False  # the files are lists of ids
    deliberate: bool = False  # an undo or an administrator's decision, which no guard need question
