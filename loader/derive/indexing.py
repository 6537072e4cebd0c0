"""A manifestation's document for the text index."""

from unioncat.loader.derive.assembly import Assembly, Manifestation
from unioncat.ontology.folding import words
from unioncat.store.index import Document


def document(manifestation: Manifestation, assembly: Assembly) -> Document:
    description = manifestation.description
    texts = [value for values in description.values.values() for value in values]
    texts += [alias for credit in description.credits for alias in assembly.aliases(credit.heading)]
    return Document(manifestation.id, " ".join(words(" ".join(texts))))
