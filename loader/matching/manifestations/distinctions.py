"""What two records' particulars say: mostly, that publications with one description are two."""

from collections.abc import Iterator, Sequence

from unioncat.loader.matching.manifestations.extents import same_pagination
from unioncat.loader.matching.manifestations.findings import Finding, finding
from unioncat.loader.matching.manifestations.particulars import Particulars
from unioncat.loader.matching.manifestations.profiles import Profile
from unioncat.loader.matching.manifestations.statements import number
from unioncat.loader.matching.spelling import any_alike, same_name, same_word
from unioncat.loader.matching.wordlists import SHEETS, SMALL_WORDS


def distinctions(a: Profile, b: Profile) -> Iterator[Finding]:
    x, y = a.particulars, b.particulars
    if numbered := documents(a, b):
        yield numbered
    if x == y:
        return
    if not numbered and x.variant_titles and y.variant_titles and _other_variant_title(a, b):
        yield finding("other_variant_title")
    if x.formats and y.formats and x.formats != y.formats:
        yield _formats(x.formats, y.formats)
    if x.large_print != y.large_print and not (b if x.large_print else a).brief:
        yield finding("large_print")
    if x.symbols != y.symbols and ((x.symbols and y.symbols and not _nested(x, y)) or a.titles == b.titles):
        yield finding("other_symbol")
    if x.isbn_volumes and y.isbn_volumes and set(x.isbn_volumes).isdisjoint(y.isbn_volumes):
        yield finding("other_isbn_volume", x.isbn_volumes[0], y.isbn_volumes[0])
    if x.performers and y.performers and not any_alike(x.performers, y.performers, same_name):
        yield finding("other_performers")
    # A scale that is worked out from a bar is only roughly right.
    if x.scales and y.scales and all(abs(p - q) > max(p, q) / 20 for p in x.scales for q in y.scales):
        yield finding("other_scale", x.scales[0], y.scales[0])
    if x.bounds and y.bounds and (_apart(x.bounds[:2], y.bounds[:2]) or _apart(x.bounds[2:], y.bounds[2:])):
        yield finding("other_area")
    if x.months and y.months and set(x.months).isdisjoint(y.months):
        yield finding("other_month")
    if x.map_numbers and y.map_numbers and set(x.map_numbers).isdisjoint(y.map_numbers):
        yield finding("other_number")
    if x.subject_places and y.subject_places and _about_other_places(a, b):
        yield finding("other_subject_place")
    if _differ(x.host_volume, y.host_volume) or _differ(x.host_issue, y.host_issue):
        yield finding("other_host_issue")
    if _differ(x.first_page, y.first_page):
        yield finding("other_first_page", x.first_page, y.first_page)


def _differ(ours: str, theirs: str) -> bool:
    return bool(ours and theirs) and ours != theirs


def _about_other_places(a: Profile, b: Profile) -> bool:
    """Whether they treat one topic, and have no place in common. The same pages outweigh a cataloguer's choice."""
    ours, theirs = (list(zip(*it.particulars.subject_places, strict=True)) for it in (a, b))
    return not set(ours[0]).isdisjoint(theirs[0]) and set(ours[1]).isdisjoint(theirs[1]) and not _one_long_book(a, b)


def _one_long_book(a: Profile, b: Profile) -> bool:
    return same_pagination(a, b) and a.pages[0] >= 100


def _nested(x: Particulars, y: Particulars) -> bool:
    """One record may leave out the subtitle that has a further symbol."""
    return set(x.symbols) < set(y.symbols) or set(y.symbols) < set(x.symbols)


def documents(a: Profile, b: Profile) -> Finding | None:
    """A number that goes on from another may be the same one given more fully, so it says nothing."""
    ours, theirs = a.particulars.document_numbers, b.particulars.document_numbers
    if not (ours and theirs):
        return None
    if not set(ours).isdisjoint(theirs):
        return finding("same_document")
    related = any(x.startswith(y) or y.startswith(x) for x in ours for y in theirs)
    if related:
        return None
    return finding("other_own_document" if a.library and a.library == b.library else "other_document")


def _formats(ours: Sequence[str], theirs: Sequence[str]) -> Finding:
    # Not every cataloguer says that a score is a study score.
    in_part = not set(ours).isdisjoint(theirs) or {*ours, *theirs} == {"score", "study score"}
    return finding("partly_other_format" if in_part else "other_format", " + ".join(ours), " + ".join(theirs))


def _apart(ours: Sequence[float], theirs: Sequence[float]) -> bool:
    """Whether two spans of degrees overlap by less than half of the shorter, as neighbouring sheets do."""
    overlap = min(max(ours), max(theirs)) - max(min(ours), min(theirs))
    return overlap < min(max(ours) - min(ours), max(theirs) - min(theirs)) / 2 - 0.002


def _other_variant_title(a: Profile, b: Profile) -> bool:
    """Whether two like variant titles each have a word of their own: "Dorset quadrangle", "Peru quadrangle"."""
    if a.kind == b.kind == "map" and _other_sheet(a.particulars.variant_titles, b.particulars.variant_titles):
        return True
    ours, theirs = _with_own_words(a, b), _with_own_words(b, a)
    return any(2 * len(x & y) >= min(len(x), len(y)) - 1 and not x.isdisjoint(y) for x in ours for y in theirs)


def _other_sheet(ours: Sequence[str], theirs: Sequence[str]) -> bool:
    """Sheets are named for places that recur in each other's titles: "Pawlet quadrangle", "West Pawlet quadrangle"."""
    x, y = _sheet_names(ours), _sheet_names(theirs)
    return bool(x and y) and x.isdisjoint(y)


def _sheet_names(titles: Sequence[str]) -> set[str]:
    """What stands before a word such as "quadrangle"."""
    said = (title.split() for title in titles)
    return {"".join(words[:at]) for words in said for at, word in enumerate(words) if at and word in SHEETS}


def _with_own_words(a: Profile, b: Profile) -> list[set[str]]:
    """The words of those of a's variant titles that have one which is nowhere in b's titles."""
    titles = (f"{title.proper} {title.rest} {title.part}" for title in b.titles)
    known = {number(word) or word for word in " ".join((*titles, *b.particulars.variant_titles)).split()}
    variants = ({number(word) or word for word in it.split()} - SMALL_WORDS for it in a.particulars.variant_titles)
    return [said for said in variants if any(_is_new(word, known) for word in said - known)]


def _is_new(word: str, known: set[str]) -> bool:
    return not word.isalpha() or not any(len(other) > 2 and same_word(word, other) for other in known)
