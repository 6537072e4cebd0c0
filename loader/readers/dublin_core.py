"""Dublin Core XML: `oai_dc`, qualified, DSpace's dim, or any element whose children are Dublin Core terms."""

import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from unioncat.common.identifiers import isbn13
from unioncat.loader.model.source import RawRecord, SourceRecord, Statement, TermRecord
from unioncat.loader.readers.statements import TYPE, target
from unioncat.loader.readers.xml.tree import local_name, text_of, tree
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.ontology.vocabulary import Ontology

_NAMESPACES = {
    PREFIXES["dc"]: "dc",
    "http://purl.org/dc/elements/1.0/": "dc",
    PREFIXES["dcterms"]: "dcterms",
}
_BARE_RECORDS = ("dc", "dublin_core", "qualifieddc", "qdc", "oai_dc", "oai_qdc", "simpledc")
_XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
_SCHEMES = {"ddc": "deweyNumber", "lcc": "lcClassification", "udc": "udcNumber", "lcsh": "subjectHeading"}
# DSpace writes <dcvalue element="date" qualifier="issued">; these qualifiers are about its copy, not the work.
_HOUSEKEEPING = {"accessioned", "available", "provenance"}


def is_field(parent: bytes, name: bytes, namespace: bytes) -> bool:
    if namespace.startswith((b"http://purl.org/dc/elements/", b"http://purl.org/dc/terms/")):
        return name not in (b"dc", b"record", b"collection")
    if name == b"dcvalue" or (parent, name) == (b"dim", b"field") or name.startswith((b"dc.", b"dcterms.")):
        return True
    # With no namespace of its own, a record in an OAI-PMH response is in the response's.
    bare = not namespace or namespace.startswith(b"http://www.openarchives.org/OAI/2.0/")
    return bare and (parent.decode() in _BARE_RECORDS or (parent, name) == (b"record", b"title"))


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    statements = tuple(_statements(tree(raw_record), vocabulary.load(ontology_folder)))
    local_id = raw_record.envelope_id or _identifier(statements)
    return SourceRecord("dc", "bibliographic", TermRecord(statements), local_id)


def _name(element: etree._Element, bare: bool) -> tuple[str, str]:
    """The element's Dublin Core prefix, empty if it has none, and its name with any qualifier."""
    namespace, name = str(element.tag).lstrip("{").rpartition("}")[0], local_name(element)
    qualifier = element.get("qualifier", "").lower()
    qualifier = "" if qualifier in ("", "none") else f".{qualifier}"
    if name == "dcvalue" or (name == "field" and element.get("element")):
        schema, name = element.get("mdschema", "dc"), element.get("element", "").lower() + qualifier
        return (schema, name) if schema in ("dc", "dcterms") else ("", f"{schema}.{name}")
    if namespace in _NAMESPACES:
        return _NAMESPACES[namespace], name
    if name.startswith(("dc.", "dcterms.")):
        return name.partition(".")[0], name.partition(".")[2]
    return ("dc", name + qualifier) if bare else ("", name)


def _statements(root: etree._Element, ontology: Ontology) -> Iterator[Statement]:
    elements = list(root.iterchildren("*"))
    # Beside elements that say they are Dublin Core, one that does not is the library's own.
    is_plain = str(root.tag).lower() in ("dc", "dublin_core")
    all_bare = not any(_name(element, False)[0] for element in elements)
    for element in elements:
        if not (value := text_of(element)):
            continue
        prefix, name = _name(element, all_bare or (is_plain and "}" not in str(element.tag)))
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
