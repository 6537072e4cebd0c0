"""A manifestation's document, made ready for Tantivy by a worker so that the one writer has only to pass it on."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from hashlib import blake2s
from typing import NamedTuple
from zlib import crc32

import msgspec

from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES
from unioncat.common.text_cache import TextCache
from unioncat.store.index import lexicon, schema
from unioncat.store.index.facets import FACETS, FacetHeading, FacetSource
from unioncat.store.index.lexicon import WordKind
from unioncat.store.index.schema import ENTRY_SEPARATOR, FORM_MARK, LONGEST_ENTRY, STANDING_BITS, TITLE_ENTRY, tag
from unioncat.store.index.words import looks_romanised, number_token, tokens, url_token

_WHOLE: dict[str, Callable[[str], str]] = {
    "url": url_token,
    **dict.fromkeys(("isbn", "invalidIsbn", "issn", "lccn"), number_token),
}
_MOST_VALUES_KEPT = 4000
_MOST = 255
_LONGEST_FILING_TITLE = 32
_LAST = chr(0x10FFFD)
_ARTICLE = re.compile(r"^(?:the|an?|les?|la|l|une?|der|das|los|las) (?=\S)")
_encode = msgspec.json.Encoder().encode


class Card(NamedTuple):
    """What the index gives back of a document."""

    key: str
    libraries: Sequence[str]
    titles: Sequence[str]  # proper


class Edition(NamedTuple):
    """What the index needs of a manifestation, besides its text and facets."""

    id: int
    key: str
    work: str
    filing_title: str
    main_author: str  # the key of a person, if there is one
    editions_of_work: int
    libraries_of_work: int


class Document(NamedTuple):
    manifestation: int
    digest: int
    json: bytes


def entry_text(text: str) -> str:
    """A title or heading as completion looks it up: folded, and without a leading article."""
    return _as_entry(tokens(text))


def _as_entry(folded: str) -> str:
    return _ARTICLE.sub("", folded, 1)[:LONGEST_ENTRY]


def document(edition: Edition, source: FacetSource) -> Document:
    values = source.properties
    titles = values.get("title", ())
    folded = list(map(tokens, titles))
    text, words = _texts(values, not source.languages or not ARABIC_SCRIPT_LANGUAGES.isdisjoint(source.languages))
    if edition.editions_of_work > 1:
        words.append(schema.HAS_OTHER_EDITIONS)
    entries = [f"{_as_entry(title)}{ENTRY_SEPARATOR}{TITLE_ENTRY}" for title in folded]
    # The longest, as one record may have run on into the subtitle.
    title_length = max((title.count(" ") for title in folded), default=_MOST)
    for facet, headings in (("author", source.authors), ("subject", source.topics)):
        for heading in headings:
            entries += _heading_entries(facet, heading)
    # The more widely held first; then by the key, so that the order of loads does not matter.
    standing = _fewer(len(source.libraries)) << STANDING_BITS - 8 | crc32(edition.key.encode()) >> 40 - STANDING_BITS
    of_work = _fewer(edition.libraries_of_work) << 8 | _fewer(edition.editions_of_work)
    fields: dict[str, object] = {
        "id": edition.id,
        "work": int.from_bytes(blake2s(edition.work.encode(), digest_size=7).digest()),
        "text": text,
        "lexicon": " ".join(words),
        "entry": entries,
        "card": b64encode(msgspec.msgpack.encode(Card(edition.key, source.libraries, titles))).decode(),
        schema.STANDING: standing,
        schema.BY_TITLE_LENGTH: min(title_length, _MOST) << STANDING_BITS | standing,
        schema.BY_WORK: of_work << STANDING_BITS | standing,
        schema.FILING_TITLE: tokens(edition.filing_title)[:_LONGEST_FILING_TITLE] or _LAST,
    }
    if source.year is not None:
        # Newest first is the usual order.
        fields[schema.BY_YEAR] = -source.year << STANDING_BITS | standing
    if edition.main_author:
        fields[schema.MAIN_AUTHOR] = edition.main_author
    for name, facet_of in FACETS.items():
        fields[schema.facet_field(name)] = [*dict.fromkeys(facet_of.values(source))]
    written = _encode(fields)
    digest = crc32(written)
    return Document(edition.id, digest, b'{"digest":%d,%b' % (digest, written[1:]))


def _fewer(count: int) -> int:
    return max(0, _MOST - count)


@lru_cache(1 << 14)
def _heading_entries(facet: str, heading: FacetHeading) -> list[str]:
    entries = []
    for form in heading.forms:
        entries.append(f"{FORM_MARK}{heading.key}{ENTRY_SEPARATOR}{form}")
        entries += [ENTRY_SEPARATOR.join((text, facet, heading.key)) for text in _ways_typed(facet, form)]
    return entries


def _ways_typed(facet: str, form: str) -> Iterable[str]:
    """A name is typed with its forename first as often as not."""
    parts = re.split("[,،]", form)
    turned = facet == "author" and len(parts) > 1 and not any(map(str.isdigit, parts[1]))
    return (entry_text(form), entry_text(f"{parts[1]} {parts[0]}")) if turned else (entry_text(form),)


def _texts(values: Mapping[str, Sequence[str]], maybe_romanised: bool) -> tuple[list[str], list[str]]:
    """The values of `text`, and those of `lexicon`. No phrase runs from one value into the next."""
    text: list[str] = []
    words = [schema.ARABIC_OR_ROMANISED] if maybe_romanised else []
    for name, given in values.items():
        tagged, listed = _rules(name, maybe_romanised)
        if tagged is not None:
            text += map(tagged.__getitem__, given)
        if listed is not None:
            words += map(listed.__getitem__, given)
    return text, words


@cache
def _rules(name: str, maybe_romanised: bool) -> tuple[TextCache | None, TextCache | None]:
    """What a value of the property gives to `text` and to `lexicon`. Most values repeat from book to book."""
    folded, ending = _WHOLE.get(name, tokens), f"{tag(name)} "
    otherwise = WordKind.LATIN_NAME if name in schema.PERSONAL_NAMES else None
    maybe_romanised = maybe_romanised and name in schema.TRANSCRIBED

    def tagged(value: str) -> str:
        words = folded(value)
        return words and words.replace(" ", ending) + ending

    def listed(value: str) -> str:
        if maybe_romanised or looks_romanised(value):
            return f"{lexicon.terms[WordKind.ROMANISED](tokens(value))} {schema.ARABIC_OR_ROMANISED}"
        return lexicon.terms[otherwise](tokens(value)) if otherwise or not value.isascii() else ""

    return (
        TextCache(tagged, _MOST_VALUES_KEPT) if schema.is_indexed(name) else None,
        TextCache(listed, _MOST_VALUES_KEPT) if name in schema.ACROSS_SCRIPTS else None,
    )
