"""The tables of the text index. It has a column for each property that the ontology gives a text or a name."""

from pathlib import Path
from string import Template

from unioncat.ontology.properties import ITEM_PROPERTIES, MANIFESTATION_PROPERTIES, ROLES

# Searched in the columns of the names that they link to.
_GENERAL_ROLES = ("creator", "contributor", "publisher")
# Not strings of the manifestation in the graph, but indexed as if they were.
_DERIVED = ("year", "language", "originalLanguage", "uniformTitle", "containsWork", "relatedWork", "library", "localId")

# `note` comes first because FTS5 stores the first column's positions in fewer bytes, and notes have the most words.
_DECLARED = ("note", *MANIFESTATION_PROPERTIES, *ITEM_PROPERTIES, *ROLES, *_DERIVED)
FIELDS = tuple(name for name in dict.fromkeys(_DECLARED) if name not in _GENERAL_ROLES)
SCHEMA = Template((Path(__file__).parent / "index.sql").read_text(encoding="utf-8")).substitute(
    columns=", ".join(f'"{name}"' for name in FIELDS)
)
