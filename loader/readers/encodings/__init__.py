"""Bytes to text: Unicode, code pages, and detecting which a file is in."""
