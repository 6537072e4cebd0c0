"""Mapping the formats that are not MARC, whose records are lists of terms and values."""
