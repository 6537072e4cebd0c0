"""A manifestation's document for the text index."""

from collections import defaultdict
from functools import lru_cache
from hashlib import blake2s
from zlib import crc32

from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES, script
from unioncat.loader.model.description import Credit, Heading
from unioncat.loader.pipeline.derive.assembly import Assembly, Manifestation
from unioncat.store.index.facets import FacetSource, facet_values
from unioncat.store.index.schema import FIELDS
from unioncat.store.index.text_index import EVERYTHING, Document
from unioncat.store.index.words import (
    BOUNDARY,
    SkeletonKind,
    looks_romanised,
    marked_skeletons,
    number_token,
    tokens,
    url_token,
)

_INDEXED = frozenset(FIELDS)
_WHOLE = {"url": url_token, **dict.fromkeys(("isbn", "invalidIsbn", "issn", "lccn"), number_token)}
_NAMES = frozenset({"mainCreatorName", "addedCreatorName", "nameSubject"})
# What is copied from the book is in the book's language. Headings are mostly in the cataloguer's.
_TRANSCRIBED = _NAMES | frozenset({
    "title", "subtitle", "partName", "variantTitle", "uniformTitle", "statementOfResponsibility", "seriesTitle",
    "publicationPlace", "publisherName", "hostTitle", "containsWork", "mainCorporateName", "addedCorporateName",
})  # fmt: skip
_WITH_SKELETONS = (
    *_TRANSCRIBED,
    "subjectHeading",
    "geographicSubject",
    "keyword",
    "parallelTitle",
    "translator",
    "editor",
)
_BETWEEN = f" {BOUNDARY} "
_MOST_HOLDERS = 255


def document(manifestation: Manifestation, assembly: Assembly) -> Document:
    description = manifestation.description
    maybe_romanised = not description.languages or not ARABIC_SCRIPT_LANGUAGES.isdisjoint(description.languages)
    values = _values(manifestation, assembly)
    texts = _texts(values, maybe_romanised)
    texts["library"] = f"{texts.get('library', '')} {EVERYTHING}".lstrip()
    libraries = sorted(set(values["library"]))
    topics = list(dict.fromkeys(_topic(subject, assembly) for subject in description.subjects))
    source = FacetSource(libraries, description.languages, description.year, description.types, topics, values)
    return Document(
        manifestation.id,
        texts,
        work=int.from_bytes(blake2s(manifestation.work.encode(), digest_size=7).digest()),
        title_length=texts.get("title", "").partition(_BETWEEN)[0].count(" "),
        # The more widely held first; then by the key, so that the order of loads does not matter.
        standing=max(0, _MOST_HOLDERS - len(libraries)) << 22 | crc32(manifestation.key.encode()) >> 10,
        facets=facet_values(source),
    )


def _values(manifestation: Manifestation, assembly: Assembly) -> dict[str, list[str]]:
    description = manifestation.description
    values = defaultdict(list, {name: [*given] for name, given in description.values.items()})
    values["uniformTitle"] += description.uniform_titles
    values["language"] += description.languages
    values["originalLanguage"] += description.original_languages
    if description.year is not None:
        values["year"].append(str(description.year))
    for credit in description.credits:
        forms = _forms(credit.heading, assembly)
        for name in (_name_field(credit), *credit.roles):
            values[name] += forms
    for subject in description.subjects:
        forms = _forms(subject, assembly) + assembly.aliases(_undivided(subject))
        values["subjectHeading" if subject.kind == "Concept" else "nameSubject"] += forms
    for link in description.links:
        values["containsWork" if link.relation == "containsWork" else "relatedWork"].append(link.title)
    for record in manifestation.records:
        values["library"].append(record.library)
        values["localId"].append(record.local_id)
        for _, holding in record.holdings:
            for name, given in holding.values.items():
                values[name] += given
    return values


def _name_field(credit: Credit) -> str:
    kind = "Corporate" if credit.heading.kind == "CorporateBody" else "Creator"
    return f"{'main' if credit.main else 'added'}{kind}Name"


def _forms(heading: Heading, assembly: Assembly) -> list[str]:
    return [heading.name, *heading.other_scripts, *assembly.aliases(heading)]


def _undivided(subject: Heading) -> Heading:
    return _undivided(subject.broader[0]) if subject.broader and " -- " in subject.name else subject


def _topic(subject: Heading, assembly: Assembly) -> str:
    """Without subdivisions, which would leave nearly every book with a subject of its own."""
    return (assembly.aliases(_undivided(subject)) or [subject.name])[0].partition(" -- ")[0].replace("\n", " ")


def _texts(values: dict[str, list[str]], maybe_romanised: bool) -> dict[str, str]:
    fields = {name: dict.fromkeys(given) for name, given in values.items() if given and name in _INDEXED}
    whole = {
        name: " ".join(filter(None, map(rule, fields.pop(name)))) for name, rule in _WHOLE.items() if name in fields
    }
    texts = dict(zip(fields, tokens.of_fields(fields.values()), strict=True))
    for name in _WITH_SKELETONS:
        if name in fields:
            texts[name] += _skeleton_text(name, tuple(fields[name]), maybe_romanised and name in _TRANSCRIBED)
    return {name: text for name, text in (texts | whole).items() if text}


# Places, publishers, names and subjects repeat from book to book.
@lru_cache(1 << 14)
def _skeleton_text(name: str, values: tuple[str, ...], maybe_romanised: bool) -> str:
    """Skeletons are for what the record has in one script only, and for titles and people's names."""
    kinds: dict[SkeletonKind, list[str]] = {}
    for value in values:
        if (written := "Latn" if value.isascii() else script(value)) == "Arab":
            kinds.setdefault(SkeletonKind.ARABIC, []).append(value)
        elif written == "Latn" and (maybe_romanised or looks_romanised(value)):
            kinds.setdefault(SkeletonKind.ROMANISED, []).append(value)
        elif written == "Latn" and name in _NAMES:
            kinds.setdefault(SkeletonKind.LATIN_NAME, []).append(value)
    if SkeletonKind.ARABIC in kinds and len(kinds[SkeletonKind.ARABIC]) == len(kinds.get(SkeletonKind.ROMANISED, ())):
        del kinds[SkeletonKind.ROMANISED]
        arabic = kinds.pop(SkeletonKind.ARABIC)
        if name in _NAMES or name == "title":
            kinds[SkeletonKind.ALSO_ROMANISED] = arabic
    return "".join(
        [_BETWEEN + skeletons for kind, each in kinds.items() if (skeletons := marked_skeletons[kind].of_values(each))]
    )
