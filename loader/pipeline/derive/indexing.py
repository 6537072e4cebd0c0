"""A manifestation's document for the text index."""

from collections import defaultdict
from functools import lru_cache
from hashlib import blake2s
from zlib import crc32

from unioncat.common.folding import script
from unioncat.loader.model.description import Credit, Description, Heading
from unioncat.loader.pipeline.derive.assembly import Assembly, Manifestation
from unioncat.store.index.text_index import EVERYTHING, FIELDS, Document
from unioncat.store.index.words import BOUNDARY, SkeletonKind, address, echoes, looks_romanised, squeezed, tokens

_INDEXED = frozenset(FIELDS)
_WHOLE = {"url": address, **dict.fromkeys(("isbn", "invalidIsbn", "issn", "lccn"), squeezed)}
_NAMES = frozenset({"mainCreatorName", "addedCreatorName", "nameSubject"})
# What is copied from the book is in the book's language. Headings are mostly in the cataloguer's.
_TRANSCRIBED = _NAMES | frozenset({
    "title", "subtitle", "partName", "variantTitle", "uniformTitle", "statementOfResponsibility", "seriesTitle",
    "publicationPlace", "publisherName", "hostTitle", "containsWork", "mainCorporateName", "addedCorporateName",
})  # fmt: skip
_ECHOED = (*_TRANSCRIBED, "subjectHeading", "geographicSubject", "keyword", "parallelTitle", "translator", "editor")
_WRITTEN_IN_ARABIC_SCRIPT = frozenset({"ara", "per", "urd", "ota", "pus", "kur", "snd", "uig"})
_BETWEEN = f" {BOUNDARY} "
_MOST_HOLDERS = 255


def document(manifestation: Manifestation, assembly: Assembly) -> Document:
    description = manifestation.description
    maybe_romanised = not description.languages or not _WRITTEN_IN_ARABIC_SCRIPT.isdisjoint(description.languages)
    values = _values(manifestation, assembly)
    texts = _texts(values, maybe_romanised)
    texts["library"] = f"{texts.get('library', '')} {EVERYTHING}".lstrip()
    libraries = sorted(set(values["library"]))
    # A bare span of years is a heading in FAST, but no help as a facet.
    topics = dict.fromkeys(_topic(subject, assembly) for subject in description.subjects)
    return Document(
        manifestation.id,
        texts,
        work=int.from_bytes(blake2s(manifestation.work.encode(), digest_size=7).digest()),
        title_length=texts.get("title", "").partition(_BETWEEN)[0].count(" "),
        # The more widely held first; then by the key, so that the order of loads does not matter.
        standing=max(0, _MOST_HOLDERS - len(libraries)) << 22 | crc32(manifestation.key.encode()) >> 10,
        profile=_profile(description, libraries),
        subjects="\n".join(topic for topic in topics if any(map(str.isalpha, topic))),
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


def _profile(description: Description, libraries: list[str]) -> str:
    decades = () if description.year is None else (str(description.year // 10 * 10),)
    return "\n".join(map("\t".join, (libraries, description.languages, decades, description.types)))


def _texts(values: dict[str, list[str]], maybe_romanised: bool) -> dict[str, str]:
    fields = {name: dict.fromkeys(given) for name, given in values.items() if given and name in _INDEXED}
    whole = {
        name: " ".join(filter(None, map(rule, fields.pop(name)))) for name, rule in _WHOLE.items() if name in fields
    }
    texts = dict(zip(fields, tokens.of_fields(fields.values()), strict=True))
    for name in _ECHOED:
        if name in fields:
            texts[name] += _echoes(name, tuple(fields[name]), maybe_romanised and name in _TRANSCRIBED)
    return {name: text for name, text in (texts | whole).items() if text}


# Places, publishers, names and subjects repeat from book to book.
@lru_cache(1 << 14)
def _echoes(name: str, values: tuple[str, ...], maybe_romanised: bool) -> str:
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
    return "".join([_BETWEEN + sounds for echo, each in kinds.items() if (sounds := echoes[echo].of_values(each))])
