"""Reading whatever a library exports: `read` cuts files into pieces, and `parse` makes a record of a piece."""

from unioncat.loader.formats.reading import parse, read

__all__ = ["parse", "read"]
