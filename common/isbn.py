"""Moved to `identifiers`."""

from unioncat.common.identifiers import isbn13 as isbn13
