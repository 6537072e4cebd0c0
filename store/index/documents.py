"""A manifestation's document, made ready for Tantivy by a worker so that the one writer has only to pass it on."""

import re
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from hashlib import blake2s
from typing import NamedTuple
from zlib import crc32

import msgspec

from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES
from unioncat.store.index import lexicon, schema
from unioncat.store.index.facets import FACETS, FacetHeading, FacetSource
from unioncat.store.index.lexicon import WordKind
from unioncat.store.index.schema import ENTRY_SEPARATOR, FORM_MARK, LONGEST_ENTRY, STANDING_BITS, TITLE_ENTRY, tag
from unioncat.store.index.words import BOUNDARY, looks_romanised, number_token, tokens, url_token

_WHOLE = {"url": url_token, **dict.fromkeys(("isbn", "invalidIsbn", "issn", "lccn"), number_token)}
_TRANSCRIBED = frozenset(schema.TRANSCRIBED)
_ACROSS_SCRIPTS = frozenset(schema.ACROSS_SCRIPTS)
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
    return _ARTICLE.sub("", tokens(text))[:LONGEST_ENTRY]


def document(edition: Edition, source: FacetSource) -> Document:
    values = source.properties
    titles = values.get("title", ())
    text, words = _texts(values, not source.languages or not ARABIC_SCRIPT_LANGUAGES.isdisjoint(source.languages))
    if edition.editions_of_work > 1:
        words.append(schema.HAS_OTHER_EDITIONS)
    entries = [f"{entry_text(title)}{ENTRY_SEPARATOR}{TITLE_ENTRY}" for title in titles]
    # The longest, as one record may have run on into the subtitle.
    title_length = max((tokens(title).count(" ") for title in titles), default=_MOST)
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
        fields[schema.facet_field(name)] = list(dict.fromkeys(facet_of.values(source)))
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
    """The values of `text`, and the terms of `lexicon`. No phrase runs from one value of a field into the next."""
    plain = {name: given for name, given in values.items() if name not in _WHOLE and schema.is_indexed(name)}
    texts = dict(zip(plain, tokens.of_fields(plain.values()), strict=True))
    words = [schema.ARABIC_OR_ROMANISED] if maybe_romanised else []
    for name, given in plain.items():
        if name in _ACROSS_SCRIPTS:
            words.append(_lexicon(name, tuple(given), maybe_romanised and name in _TRANSCRIBED))
    for name, rule in _WHOLE.items():
        if name in values:
            texts[name] = " ".join(filter(None, map(rule, values[name])))
    tagged = " ".join([f"{text} ".replace(" ", f"{tag(name)} ") for name, text in texts.items() if text])
    return _BOUNDARIES.split(tagged), words


_BOUNDARIES = re.compile(rf"{re.escape(BOUNDARY)}\S+")


# Places, publishers, names and subjects repeat from book to book.
@lru_cache(1 << 14)
def _lexicon(name: str, values: tuple[str, ...], maybe_romanised: bool) -> str:
    otherwise = WordKind.LATIN_NAME if name in schema.PERSONAL_NAMES else None
    found: list[str] = []
    for value in values:
        if maybe_romanised or looks_romanised(value):
            found += (lexicon.terms[WordKind.ROMANISED](tokens(value)), schema.ARABIC_OR_ROMANISED)
        else:
            found.append(lexicon.terms[otherwise](tokens(value)))
    return " ".join(found)
