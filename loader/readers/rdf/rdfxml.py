"""RDF/XML. It is read as any RDF is, but its root element identifies it before the text formats are tried."""

from collections.abc import Iterator
from pathlib import Path

from unioncat.loader.model.source import Event, RawRecord, SourceRecord
from unioncat.loader.readers import registry
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.xml.root import root_name


def recognise(head: bytes) -> bool:
    return root_name(head) == b"RDF"


def split(file: InputFile) -> Iterator[Event]:
    return registry.reader("rdf").split(file)


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    return registry.reader("rdf").parse(raw_record, ontology_folder)
