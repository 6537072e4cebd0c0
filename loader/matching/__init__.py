"""Matching of manifestations, works and headings. The results depend on descriptions alone, never on load order."""
