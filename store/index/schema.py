"""The fields of the search index, and how its terms are spelt. It has one document for each manifestation.

All text is in one field, where each term is a word followed by a tag for its property. A word is so indexed once, for
fielded search and for any other, and a new property needs no new field.
"""

from base64 import b32encode
from functools import lru_cache
from hashlib import blake2s
from typing import TYPE_CHECKING

from unioncat.ontology.namespaces import is_subfield
from unioncat.ontology.properties import ITEM_PROPERTIES, MANIFESTATION_PROPERTIES, ROLES
from unioncat.store.index.facets import FACETS

if TYPE_CHECKING:
    from tantivy import Schema

# Searched by the names that they link to.
_GENERAL_ROLES = ("creator", "contributor", "publisher")
# Not strings of the manifestation in the graph, but indexed as if they were.
_DERIVED = ("year", "language", "originalLanguage", "uniformTitle", "containsWork", "relatedWork", "library", "localId")
_DECLARED = (*MANIFESTATION_PROPERTIES, *ITEM_PROPERTIES, *ROLES, *_DERIVED)
FIELDS = tuple(name for name in dict.fromkeys(_DECLARED) if name not in _GENERAL_ROLES)
_INDEXED = frozenset(FIELDS)

TITLES = ("title", "subtitle", "partName", "parallelTitle", "variantTitle", "uniformTitle")
NAMES = ("mainCreatorName", "mainCorporateName", "addedCreatorName", "addedCorporateName")
SUBJECTS = ("subjectHeading", "geographicSubject", "nameSubject", "keyword")
PERSONAL_NAMES = ("mainCreatorName", "addedCreatorName", "nameSubject", "translator", "editor")
# What is copied from the book is in the book's language. Subject headings are mostly in the cataloguer's.
TRANSCRIBED = (
    *NAMES, "nameSubject", "title", "subtitle", "partName", "variantTitle", "uniformTitle", "statementOfResponsibility",
    "seriesTitle", "publicationPlace", "publisherName", "hostTitle", "containsWork",
)  # fmt: skip
# Where a word is also found by its spelling in another script.
ACROSS_SCRIPTS = tuple(dict.fromkeys((*TRANSCRIBED, *TITLES, *SUBJECTS, *PERSONAL_NAMES)))
# Codes and stock phrases. Unless their field is named, "text" or "volume" would find every book.
ONLY_BY_NAME = frozenset({
    "countryOfPublication", "language", "originalLanguage", "extent", "dimensions", "carrierType", "carrierTypeCode",
    "mediaType", "contentType", "library", "location", "copyNumber", "coordinates", "encodingFormat", "fontSize",
})  # fmt: skip

# What begins a tag: one sign for the properties that any search looks in, and one for the rest.
ANYWHERE, BY_NAME = ":", ";"

# Terms of the field `lexicon` that say something of the whole document.
ARABIC_OR_ROMANISED = "!a"
HAS_OTHER_EDITIONS = "!e"

# Terms of the field `entry`, which lists whole titles and headings. None of these signs is left in folded text.
#     folded title|title          folded form|facet|key          =key|form
TITLE_ENTRY = "title"
ENTRY_SEPARATOR = "|"
FORM_MARK = "="
LONGEST_ENTRY = 48

# Orders, of which the lowest comes first. Each ends in the standing, which takes this many bits.
STANDING, BY_TITLE_LENGTH, BY_WORK, BY_YEAR = "standing", "by_title_length", "by_work", "by_year"
STANDING_BITS = 30
FILING_TITLE = "filing_title"
MAIN_AUTHOR = "main_author"


def is_indexed(name: str) -> bool:
    """A property outside `uc:` goes by its IRI."""
    return name in _INDEXED or ":" in name


@lru_cache(4096)
def tag(name: str) -> str:
    """A hash, as it is written after every word and a property's name may be an IRI."""
    code = b32encode(blake2s(name.encode(), digest_size=5).digest()).decode()[:6]
    return (BY_NAME if name in ONLY_BY_NAME or is_subfield(name) else ANYWHERE) + code


def facet_field(facet: str) -> str:
    return f"facet_{facet}"


def schema() -> "Schema":
    from tantivy import SchemaBuilder

    builder = SchemaBuilder()
    builder.add_text_field("text", tokenizer_name="whitespace")
    builder.add_text_field("lexicon", tokenizer_name="whitespace", index_option="basic")
    builder.add_text_field("entry", tokenizer_name="raw", index_option="basic")
    for name in (*map(facet_field, FACETS), MAIN_AUTHOR, FILING_TITLE):
        builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    for name in ("id", "work"):
        builder.add_integer_field(name, indexed=True, fast=True)
    for name in ("digest", STANDING, BY_TITLE_LENGTH, BY_WORK, BY_YEAR):
        builder.add_integer_field(name, fast=True)
    builder.add_bytes_field("card", stored=True)
    return builder.build()
