"""Match profiles of made-up publications, and the verdicts and clusters that a load would make of them."""

import itertools

from unioncat.loader.matching.manifestations.blocking import block_keys, cluster, compare, profile
from unioncat.loader.model.description import Credit, Description, Heading

ISBN = "9780306406157"
BOOK = {
    "author": "Marsh, Edith",
    "title": "Tides of the northern estuaries",
    "publicationPlace": "London",
    "publisherName": "Harbour Press",
    "year": 1987,
    "extent": "xii, 245 p.",
    "dimensions": "23 cm",
}
ARABIC = {
    "author": "حسين، سلمى",
    "title": "تاريخ المكتبات في الأندلس",
    "publicationPlace": "القاهرة",
    "publisherName": "دار المعارف",
    "publicationDate": "١٣٧١ هـ",
    "year": 1951,
    "extent": "٢٤٥ ص.",
    "edition": "الطبعة الثانية",
    "languages": ("ara",),
}
ROMANISED = {
    "author": "Ḥusayn, Salmá",
    "title": "Tārīkh al-maktabāt fī al-Andalus",
    "publicationPlace": "Cairo",
    "publisherName": "Dār al-Maʻārif",
    "year": 1952,
    "extent": "245 pages",
    "edition": "al-Ṭabʻah 2",
    "languages": ("ara",),
}
DETAILED = BOOK | {"subjects": ["Tides -- North Sea"], "seriesTitle": "Coastal studies"}
SOUND = ("SoundRecording",)
ONLINE = ("Book", "ElectronicResource", "OnlineResource")


def record(base=BOOK, library="", **changes):
    given = {name: value for name, value in (base | changes).items() if value is not None}
    author = given.pop("author", None)
    fields = {
        name: given.pop(name) for name in ("year", "types", "level", "languages", "isbn_qualifiers") if name in given
    }
    fields["subjects"] = tuple(Heading("Concept", name) for name in given.pop("subjects", ()))
    credits = (Credit(Heading("Person", author), ("author",), main=True),) if author else ()
    values = {name: value if isinstance(value, list) else [value] for name, value in given.items()}
    return profile(Description(values=values, credits=credits, **{"types": ("Book",)} | fields), library)


def outcome(a, b):
    """As a load finds it: two records that share no key are never compared."""
    assert compare(a, b) == compare(b, a)
    return compare(a, b).outcome if set(block_keys(a)) & set(block_keys(b)) else "different"


def clusters(profiles, merge=(), apart=()):
    pairs = itertools.combinations(profiles, 2)
    verdicts = [(a, b, compare(profiles[a], profiles[b])) for a, b in pairs]
    return cluster(profiles, [(a, b, it.score) for a, b, it in verdicts if it.outcome == "match"], merge, apart)
