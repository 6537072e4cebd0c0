"""MODS 3, alone, in a collection or inside METS."""

from collections.abc import Iterator
from pathlib import Path

from lxml.etree import _Element as Element

from unioncat.loader.model.source import RawRecord, SourceRecord, Statement, TermRecord
from unioncat.loader.readers.statements import KIND, NEXT_COPY, ROLE, SAME_AS, TYPE
from unioncat.loader.readers.xml.tree import local_name, text_of, tree
from unioncat.ontology.namespaces import UC

# A path below <mods>, and the property that it loads into.
_PLAIN = {
    "originInfo/publisher": "publisherName",
    "originInfo/agent/namePart": "publisherName",
    "originInfo/edition": "edition",
    "originInfo/frequency": "frequency",
    "originInfo/dateCreated": "productionDate",
    "originInfo/copyrightDate": "copyrightDate",
    "physicalDescription/extent": "extent",
    "physicalDescription/internetMediaType": "extent",
    "abstract": "summary",
    "tableOfContents": "contents",
    "targetAudience": "audience",
    "accessCondition": "rights",
    "genre": "genre",
    "location/url": "url",
    "recordInfo/recordIdentifier": "localId",
}
_COPY = {"physicalLocation": "location", "subLocation": "location", "shelfLocator": "callNumber"}
_COPY |= {"enumerationAndChronology": "enumeration"}
_TITLES = {"uniform": "uniformTitle", "translated": "parallelTitle"}
_IDENTIFIERS = {"isbn": "isbn", "issn": "issn", "doi": "doi", "lccn": "lccn", "oclc": "oclcNumber"}
_CLASSIFICATIONS = {"ddc": "deweyNumber", "lcc": "lcClassification", "udc": "udcNumber"}
_NOTES = {"statement of responsibility": "statementOfResponsibility", "thesis": "dissertationNote"}
_PRIVATE_NOTES = ("acquisition", "action", "admin", "donor", "internal", "ownership", "private", "provenance", "staff")
_KINDS = {"personal": "Person", "corporate": "CorporateBody", "conference": "CorporateBody", "family": "Family"}
_RELATED = {"series": "seriesTitle", "host": "hostTitle", "constituent": "containsWork", "otherFormat": "alternate"}
_RELATED |= {"preceding": "successorOf", "succeeding": "predecessorOf", "original": "reproductionOf"}
_SUBJECT_PARTS = ("topic", "geographic", "temporal", "genre", "occupation", "titleinfo")
_RESOURCE_TYPES = {"software, multimedia": "software", "sound recording-musical": "MusicRecording"}
_RESOURCE_TYPES |= {"sound recording-nonmusical": "sound recording", "mixed material": "other"}


def is_field(parent: bytes, name: bytes, namespace: bytes) -> bool:
    return parent == b"mods" and name != b"mods"


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    root = tree(raw_record)
    statements = tuple(s for s in _statements(root) if s.value or s is NEXT_COPY)
    ids = (s.value for s in statements if s.term == UC + "localId")
    addresses = (text_of(e) for e in _all(root, "identifier") if e.get("type") in ("hdl", "uri", "doi"))
    # The ID attribute is only unique within its file, so it cannot name a record.
    local_id = raw_record.envelope_id or next(ids, None) or next(addresses, None) or None
    return SourceRecord("mods", "bibliographic", TermRecord(statements), local_id)


def _all(parent: Element, path: str) -> list[Element]:
    """Less what the record marks as not for sharing."""
    found = parent.iterfind("/".join(f"{{*}}{step}" for step in path.split("/")))
    return [element for element in found if element.get("shareable") != "no"]


def _first(parent: Element, path: str) -> str:
    return next(map(text_of, _all(parent, path)), "")


def _said(name: str, target: str, value: str) -> Statement:
    return Statement(f"mods:{name}", target and UC + target, value)


def _statements(root: Element) -> Iterator[Statement]:
    yield from _titles(root)
    for name in _all(root, "name"):
        yield from _name(name, "mainCreatorName" if name.get("usage") == "primary" else "")
    for path, target in _PLAIN.items():
        yield from (_said(path.rpartition("/")[2], target, text_of(element)) for element in _all(root, path))
    yield from _publication(root)
    yield from _typed(root)
    for subject in _all(root, "subject"):
        yield from _subject(subject)
    for related in _all(root, "relatedItem"):
        yield from _related(related)
    yield from _part(root)
    yield from (_said("extension", "", text_of(element)) for element in _all(root, "extension"))
    for location in _all(root, "location"):
        yield from _copies(location)


def _title(info: Element) -> str:
    article = _first(info, "nonSort")
    return article + ("" if article.endswith(("'", "’", "-")) or not article else " ") + _first(info, "title")


def _titles(root: Element) -> Iterator[Statement]:
    infos = sorted(_all(root, "titleInfo"), key=lambda info: (info.get("usage") != "primary", bool(info.get("type"))))
    for info in infos[:1]:
        yield _said("title", "title", _title(info))
        for part, target in (("subTitle", "subtitle"), ("partNumber", "partNumber"), ("partName", "partName")):
            yield from (_said(part, target, text_of(element)) for element in _all(info, part))
    for info in infos[1:]:
        is_twin = info.get("altRepGroup", "") == infos[0].get("altRepGroup")  # the title in another script
        yield _said("title", "title" if is_twin else _TITLES.get(info.get("type", ""), "variantTitle"), _title(info))


def _name(name: Element, target: str) -> Iterator[Statement]:
    parts: dict[str, list[str]] = {}
    for part in _all(name, "namePart"):
        parts.setdefault(part.get("type", ""), []).append(text_of(part))
    kind = _KINDS.get(name.get("type", ""), "")
    whole = (". " if kind == "CorporateBody" else ", ").join(part.rstrip(",") for part in parts.get("", ()))
    written = ", ".join(filter(None, [whole, *(" ".join(parts.get(part, ())) for part in ("family", "given"))]))
    if written := written or _first(name, "displayForm"):
        roles = [role for role in map(text_of, _all(name, "role/roleTerm")) if role]
        yield _said("name", target or ("addedCreatorName" if roles else "creator"), written)
        yield from (Statement("mods:role", ROLE, role) for role in roles)
        yield Statement("mods:name", KIND, kind)
        yield Statement("mods:name", SAME_AS, name.get("valueURI", ""))
        yield from (_said("name", "dates", dates) for dates in parts.get("date", ()))


def _publication(root: Element) -> Iterator[Statement]:
    for place in _all(root, "originInfo/place/placeTerm"):
        yield _said("place", "" if place.get("type") == "code" else "publicationPlace", text_of(place))
    dates = [date for date in _all(root, "originInfo/dateIssued") if date.get("point") != "end"]
    worded = [date for date in dates if date.get("encoding") != "marc"]
    yield from (_said("dateIssued", "publicationDate", text_of(date)) for date in worded or dates)
    for language in _all(root, "language"):
        terms = _all(language, "languageTerm") or [language][len(language) :]
        target = {"": "language", "translation": "originalLanguage"}.get(language.get("objectPart", ""), "")
        yield from (_said("language", target, text_of(term)) for term in terms)
    for kind in _all(root, "typeOfResource"):
        word = "manuscript" if kind.get("manuscript") == "yes" else text_of(kind)
        yield Statement("mods:typeOfResource", TYPE, _RESOURCE_TYPES.get(word, word))
    if _first(root, "originInfo/issuance") in ("serial", "continuing"):
        yield Statement("mods:issuance", TYPE, "serial")
    for form in map(text_of, _all(root, "physicalDescription/form")):
        is_kind = form in ("electronic", "microfilm", "microfiche", "braille")
        yield Statement("mods:form", TYPE if is_kind else "", form)


def _typed(root: Element) -> Iterator[Statement]:
    for identifier in _all(root, "identifier"):
        kind = identifier.get("type", "").lower()
        target = "" if kind in ("local", "citekey", "barcode") else _IDENTIFIERS.get(kind, "otherIdentifier")
        if identifier.get("invalid") == "yes":
            target = "invalidIsbn" if kind == "isbn" else ""
        yield _said(f"identifier.{kind}".rstrip("."), target, text_of(identifier))
    for number in _all(root, "classification"):
        target = _CLASSIFICATIONS.get(number.get("authority", ""), "otherClassification")
        yield _said("classification", target, text_of(number))
    for note in _all(root, "note"):
        kind = note.get("type", "").lower()
        is_private = any(word in f"{kind} {note.get('displayLabel', '').lower()}" for word in _PRIVATE_NOTES)
        yield _said(f"note.{kind}".rstrip("."), "" if is_private else _NOTES.get(kind, "note"), text_of(note))


def _subject(subject: Element) -> Iterator[Statement]:
    for name in _all(subject, "name"):
        yield from _name(name, "nameSubject")
    parts = [part for part in subject.iterchildren("*") if local_name(part) in _SUBJECT_PARTS and text_of(part)]
    if parts and not _all(subject, "name"):
        target = "geographicSubject" if local_name(parts[0]) == "geographic" else "subjectHeading"
        yield _said("subject", target, " -- ".join(map(text_of, parts)))
        yield _said("subject", "scheme", subject.get("authority", ""))
        yield Statement("mods:subject", SAME_AS, subject.get("valueURI", ""))


def _related(related: Element) -> Iterator[Statement]:
    target = _RELATED.get(related.get("type", ""), "")
    # A repository names its collection as the host; only one with a part or a standard number is a publication.
    if target == "hostTitle" and not (_all(related, "part") or _all(related, "originInfo") or _numbers(related)):
        target = "seriesTitle"
    for info in _all(related, "titleInfo")[:1]:
        yield _said("relatedItem", target, _title(info))
        if target == "seriesTitle":
            yield _said("relatedItem", "seriesNumber", _first(info, "partNumber"))
    if target == "hostTitle":
        yield from _part(related)
        yield from (_said("relatedItem", e.get("type", ""), text_of(e)) for e in _numbers(related))


def _numbers(related: Element) -> list[Element]:
    return [number for number in _all(related, "identifier") if number.get("type") in ("isbn", "issn")]


def _part(parent: Element) -> Iterator[Statement]:
    for detail in _all(parent, "part/detail"):
        if detail.get("type") in ("volume", "issue"):
            yield _said("part", detail.get("type", ""), _first(detail, "number"))
    for extent in _all(parent, "part/extent"):
        yield _said("part", "pages", "-".join(filter(None, (_first(extent, "start"), _first(extent, "end")))))
    if not _all(parent.getroottree().getroot(), "originInfo/dateIssued"):
        yield _said("part", "publicationDate", _first(parent, "part/date") or _first(parent, "originInfo/dateIssued"))


def _copies(location: Element) -> Iterator[Statement]:
    def described(parent: Element) -> list[Statement]:
        return [_said(part, target, text_of(e)) for part, target in _COPY.items() for e in _all(parent, part)]

    shared = described(location)
    for own in [described(copy) for copy in _all(location, "holdingSimple/copyInformation")] or [[]]:
        if statements := [*(s for s in shared if s.term not in {o.term for o in own}), *own]:
            yield from (NEXT_COPY, *statements)
