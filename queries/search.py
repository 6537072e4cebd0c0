"""Full-text search."""

import re

from unioncat.ontology.folding import words
from unioncat.ontology.vocabulary import Ontology
from unioncat.store import index
from unioncat.store.folder import Snapshot


def matching_iris(snapshot: Snapshot, ontology: Ontology, text: str, limit: int | None = None) -> list[str]:
    expression = " ".join(f'"{word}"' for word in words(re.sub(r"\S+=", " ", text)))
    return [f"{snapshot.base}/id/manifestation/{key}" for key in index.matching(snapshot.db, expression or '""')[:limit]]
