"""Dublin Core XML: `oai_dc`, qualified, or any element whose children are Dublin Core terms."""

import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from unioncat.common.identifiers import isbn13
from unioncat.loader.model.source import RawRecord, SourceRecord, Statement, TermRecord, UnreadableRecord
from unioncat.loader.readers.statements import TYPE, target
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.ontology.vocabulary import Ontology

_NAMESPACES = {
    PREFIXES["dc"]: "dc",
    "http://purl.org/dc/elements/1.0/": "dc",
    PREFIXES["dcterms"]: "dcterms",
}
_XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
_SCHEMES = {"ddc": "deweyNumber", "lcc": "lcClassification", "udc": "udcNumber", "lcsh": "subjectHeading"}
# DSpace writes <dcvalue element="date" qualifier="issued">; these qualifiers are about its copy, not the work.
_HOUSEKEEPING = {"accessioned", "available", "provenance"}


def is_field(parent: bytes, name: bytes, namespace: bytes) -> bool:
    if namespace.startswith((b"http://purl.org/dc/elements/", b"http://purl.org/dc/terms/")):
        return name not in (b"dc", b"record", b"collection")
    return name == b"dcvalue" or (parent in (b"dc", b"dublin_core") and not namespace)


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        root = etree.fromstring(raw_record.data, parser)
    except etree.XMLSyntaxError as error:
        raise UnreadableRecord(f"the XML is not well formed: {error}", raw_record.envelope_id or None) from error
    statements = tuple(_statements(root, vocabulary.load(ontology_folder)))
    local_id = raw_record.envelope_id or _identifier(statements)
    return SourceRecord("dc", "bibliographic", TermRecord(statements), local_id)


def _name(parent: etree._Element, element: etree._Element) -> tuple[str, str]:
    """The element's Dublin Core prefix, empty if it has none, and its name."""
    namespace, _, name = str(element.tag).lstrip("{").rpartition("}")
    name = name.lower()
    if name == "dcvalue":
        qualifier = element.get("qualifier", "none").lower()
        return "dc", element.get("element", "").lower() + ("" if qualifier == "none" else f".{qualifier}")
    if namespace in _NAMESPACES:
        return _NAMESPACES[namespace], name
    bare = not namespace and str(parent.tag).lower() in ("dc", "dublin_core")
    return ("dc" if bare else ""), name


def _statements(root: etree._Element, ontology: Ontology) -> Iterator[Statement]:
    for element in root.iterchildren("*"):
        value = " ".join("".join(map(str, element.itertext())).split())
        if not value:
            continue
        prefix, name = _name(root, element)
        scheme = element.get(_XSI_TYPE, "").rpartition(":")[2].lower()
        if not prefix:
            yield Statement(name, "", value)
        elif name == "subject" and scheme in _SCHEMES:
            yield Statement(f"{prefix}:{name}", UC + _SCHEMES[scheme], value)
        else:
            yield Statement(f"{prefix}:{name}", _term(prefix, name, ontology), value)


def _term(prefix: str, name: str, ontology: Ontology) -> str:
    element, _, qualifier = name.partition(".")
    if qualifier in _HOUSEKEEPING:
        return ""
    if element == "type":
        return TYPE
    tries = [f"dcterms:{qualifier}", qualifier] if qualifier else []
    return next(filter(None, (target(ontology, t) for t in [*tries, f"{prefix}:{element}", f"dcterms:{element}"])), "")


def _identifier(statements: tuple[Statement, ...]) -> str | None:
    """The first identifier that could be the record's own: volumes of a set and issues share ISBNs and ISSNs."""
    for statement in statements:
        shared = isbn13(statement.value) or re.match(r"(?i)(urn:)?is[bs]n|\d{4}-\d{3}[\dx]$", statement.value)
        is_own = statement.name.endswith((":identifier", ":identifier.uri")) and " " not in statement.value
        if is_own and (not shared or "://" in statement.value):
            return statement.value
    return None
