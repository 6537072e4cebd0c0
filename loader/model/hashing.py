"""Names computed from data. The ledger stores these, so changing one is a change of the catalogue's format."""

from functools import cache
from hashlib import blake2b, md5
from pathlib import Path

import msgspec

from unioncat.loader.model.source import MarcRecord, RawRecord, SourceRecord
from unioncat.ontology.namespaces import PREFIXES, UC


def entity_key(*parts: str) -> str:
    return md5("/".join(parts).encode(), usedforsecurity=False).hexdigest()


def record_key(library: str, kind: str, local_id: str) -> str:
    return entity_key(library, kind, local_id)


def raw_digest(raw_record: RawRecord) -> bytes:
    head = f"{raw_record.syntax}\0{raw_record.encoding}\0{raw_record.flavour}\0{raw_record.envelope_id}\0"
    return blake2b(head.encode() + raw_record.data, digest_size=16).digest()


def content_id(source: SourceRecord) -> str:
    """Stands in for a missing 001. It ignores the syntax, the leader, the 005 and the order of columns."""
    content = source.content
    if isinstance(content, MarcRecord):
        said: object = [(f.tag, f.indicators, f.subfields, f.data) for f in content.fields if f.tag != "005"]
    else:
        # A header or element that a later release comes to know must hash as it did while it was unknown.
        known = _hashed_terms() if source.syntax in ("spreadsheet", "dc") else {s.term for s in content.statements}
        said = sorted(
            (s.term if s.term and s.term in known else s.name.casefold(), s.value) for s in content.statements
        )
    return "~" + blake2b(msgspec.json.encode(said), digest_size=10).hexdigest()


@cache
def _hashed_terms() -> set[str]:
    names = Path(__file__).with_name("hashed_terms.txt").read_text(encoding="utf-8").partition("\n")[2].split()
    return {PREFIXES["rdf"] + "type", *(UC + name for name in names)}


def key_number(key: str) -> int:
    """A match key as the ledger indexes it."""
    return int.from_bytes(blake2b(key.encode(), digest_size=8).digest(), signed=True)


def node_number(data: bytes) -> int:
    """Always negative, so that it can share a column with the ids of records."""
    return -1 - (int.from_bytes(blake2b(data, digest_size=8).digest()) >> 1)
