"""A manifestation's document for the text index."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from hashlib import blake2s
from zlib import crc32

from unioncat.loader.derive.assembly import Assembly, Manifestation
from unioncat.loader.description import Credit, Description, Heading
from unioncat.ontology.folding import script
from unioncat.ontology.index_words import Echo, address, looks_romanised, marked, sounds, squeezed, tokens
from unioncat.store.index import BOUNDARY, EVERYTHING, FIELDS, Document

_INDEXED = frozenset(FIELDS)
_NUMBERS = frozenset({"isbn", "invalidIsbn", "issn", "lccn"})
_NAMES = frozenset({"mainCreatorName", "addedCreatorName", "nameSubject"})
# What is copied from the book is in the book's language. Headings are mostly in the cataloguer's.
_TRANSCRIBED = _NAMES | frozenset({
    "title", "subtitle", "partName", "variantTitle", "uniformTitle", "statementOfResponsibility", "seriesTitle",
    "publicationPlace", "publisherName", "hostTitle", "containsWork", "mainCorporateName", "addedCorporateName",
})  # fmt: skip
_ECHOED = _TRANSCRIBED | {"subjectHeading", "geographicSubject", "keyword", "parallelTitle", "translator", "editor"}
_WRITTEN_IN_ARABIC_SCRIPT = frozenset({"ara", "per", "urd", "ota", "pus", "kur", "snd", "uig"})
_BETWEEN = f" {BOUNDARY} "
_MOST_HOLDERS = 255


def document(manifestation: Manifestation, assembly: Assembly) -> Document:
    description = manifestation.description
    maybe_romanised = not description.languages or not _WRITTEN_IN_ARABIC_SCRIPT.isdisjoint(description.languages)
    values = _values(manifestation, assembly)
    texts = {
        name: text
        for name, given in values.items()
        if name in _INDEXED and (text := _text(name, tuple(given), maybe_romanised))
    }
    texts["library"] = f"{texts.get('library', '')} {EVERYTHING}".lstrip()
    libraries = sorted(set(values["library"]))
    return Document(
        manifestation.id,
        texts,
        work=int.from_bytes(blake2s(manifestation.work.encode(), digest_size=7).digest()),
        title_length=texts.get("title", "").partition(_BETWEEN)[0].count(" "),
        # The more widely held first; then by the key, so that the order of loads does not matter.
        standing=max(0, _MOST_HOLDERS - len(libraries)) << 22 | crc32(manifestation.key.encode()) >> 10,
        profile=_profile(description, libraries),
        subjects="\n".join(dict.fromkeys(_topic(subject, assembly) for subject in description.subjects)),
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
        values["subjectHeading" if subject.kind == "Concept" else "nameSubject"] += _forms(subject, assembly)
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


def _topic(subject: Heading, assembly: Assembly) -> str:
    """Without subdivisions, which would leave nearly every book with a subject of its own."""
    return (assembly.aliases(subject) or [subject.name])[0].partition(" -- ")[0].replace("\n", " ")


def _profile(description: Description, libraries: list[str]) -> str:
    lines = [f"library={code}" for code in libraries]
    lines += [f"language={code}" for code in dict.fromkeys(description.languages)]
    lines += [f"kind={kind}" for kind in description.types]
    if description.year is not None:
        lines.append(f"decade={description.year // 10 * 10}")
    return "\n".join(lines)


# Most fields repeat from book to book: places, publishers, names, subjects and stock notes.
@lru_cache(1 << 15)
def _text(name: str, values: tuple[str, ...], maybe_romanised: bool) -> str:
    parts = list(map(address if name == "url" else squeezed if name in _NUMBERS else _tokens, values))
    if name in _ECHOED and values:
        parts += _echoes(name, values, maybe_romanised and name in _TRANSCRIBED)
    return _BETWEEN.join(filter(None, dict.fromkeys(parts)))


_tokens = lru_cache(1 << 15)(tokens)


def _echoes(name: str, values: Sequence[str], maybe_romanised: bool) -> list[str]:
    """Skeletons for the values that the record has in one script only, and for titles and people's names."""
    arabic, latin = [], []
    for value in dict.fromkeys(values):
        if (written := script(value)) == "Arab":
            arabic.append(value)
        elif written == "Latn":
            latin.append(value)
    romanised = [value for value in latin if looks_romanised(value)]
    # Only a romanised value answers for an Arabic one: the Latin may be a translation.
    if arabic and len(latin) == len(arabic) and (romanised or maybe_romanised):
        return [_echo(value, Echo.ALSO_ROMANISED) for value in arabic if name in _NAMES or name == "title"]
    echoes = [_echo(value, Echo.ARABIC) for value in arabic]
    for value in latin:
        if maybe_romanised or value in romanised:
            echoes.append(_echo(value, Echo.ROMANISED))
        elif name in _NAMES:
            echoes.append(_echo(value, Echo.LATIN_NAME))
    return echoes


@lru_cache(1 << 15)
def _echo(value: str, echo: Echo) -> str:
    return marked(sounds(value), echo)
