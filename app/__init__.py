"""A union catalogue: libraries' exports in, one FRBR graph out, asked in any vocabulary.

The names in `__all__` are the whole public Python API; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from unioncat.catalogue import Catalogue, LoadReport, UnioncatError

__all__ = ["Catalogue", "LoadReport", "UnioncatError"]


def __getattr__(name: str) -> object:
    # Imported on first use, so that `unioncat --help` and worker processes do not pay for all of it.
    if name in __all__:
        return getattr(import_module("unioncat.catalogue"), name)
    raise AttributeError(f"module 'unioncat' has no attribute {name!r}")
