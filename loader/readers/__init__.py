"""Reading whatever a library exports: `read` splits files into raw records, and `parse` decodes one."""

from unioncat.loader.readers.reading import parse, read

__all__ = ["parse", "read"]
