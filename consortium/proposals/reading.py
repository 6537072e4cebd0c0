"""Reads a few records that are not being loaded yet, with their library's rules, and writes one out for correction."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import cast

from msgspec.structs import replace

from unioncat.common.errors import UnioncatError
from unioncat.loader import mapping, readers, writers
from unioncat.loader.model import hashing
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import (
    Deletion,
    Event,
    Fault,
    Flavour,
    MarcRecord,
    NamedFile,
    RawRecord,
    ReadOptions,
    SourceRecord,
    UnreadableRecord,
    Withdrawal,
)
from unioncat.loader.pipeline.report import Rejection
from unioncat.loader.pipeline.rules_in_force import rules_in_force
from unioncat.loader.writers.marc.syntaxes import write_marc
from unioncat.store.admin.proposals import ENVELOPE
from unioncat.store.folder import Folder
from unioncat.store.ledger.libraries import Library


class BadProposal(UnioncatError):
    pass


@dataclass(frozen=True)
class ProposedRecord:
    raw_record: RawRecord
    source: SourceRecord
    description: Description  # of the public view
    local_id: str

    @property
    def flavour(self) -> Flavour:
        return self.source.content.flavour if isinstance(self.source.content, MarcRecord) else "marc21"


class ProposalReader:
    def __init__(self, folder: Folder, library: Library) -> None:
        self._ontology = folder.ontology
        with folder.reading() as db:
            self._rules = rules_in_force(folder, db, library.code)
        self.library = library

    def events(self, data: bytes, name: str, options: ReadOptions) -> Iterator[Event]:
        with tempfile.NamedTemporaryFile(prefix="unioncat-") as file:
            file.write(data)
            file.flush()
            options = replace(options, columns=self._rules.columns)
            yield from readers.read([NamedFile(Path(file.name), name)], options, self._ontology)

    def candidates(self, data: bytes, name: str, most: int, options: ReadOptions | None = None) -> list[ProposedRecord]:
        """Every record in the bytes, or else an error that names the first bad one."""
        library, found = self.library, list[ProposedRecord]()
        options = options or ReadOptions(None, cast(Flavour | None, library.flavour), library.encoding)
        for event in self.events(data, name, options):
            if isinstance(event, Fault | Withdrawal | Deletion):
                reason = event.reason if isinstance(event, Fault) else "it is a deletion"
                raise BadProposal(str(Rejection(event.file, event.number, event.position, reason)))
            if isinstance(event, RawRecord):
                if len(found) == most:
                    raise BadProposal(f"{name}: it holds more than {most} record{'s' * (most > 1)}")
                found.append(self.candidate(event))
        if not found:
            raise BadProposal(f"{name}: it holds no record")
        return found

    def candidate(self, raw_record: RawRecord) -> ProposedRecord:
        try:
            source = readers.parse(raw_record, self._ontology)
            if source.deleted or source.kind != "bibliographic":
                raise UnreadableRecord("it is a deletion" if source.deleted else "it is not a bibliographic record")
            if (description := mapping.describe(source, self._rules)) is None:
                raise UnreadableRecord("its library suppresses it")
        except UnreadableRecord as error:
            raise BadProposal(
                str(Rejection(raw_record.file, raw_record.number, raw_record.position, str(error)))
            ) from error
        return ProposedRecord(
            raw_record, source, description, self.id_of(source) or ENVELOPE + hashing.content_id(source)
        )

    def id_of(self, source: SourceRecord) -> str | None:
        return mapping.identify(source, self._rules)

    def as_text(self, candidate: ProposedRecord) -> str:
        """MARCMaker text. A record that is not MARC is converted, so that there is one form to correct."""
        entry = writers.Entry(replace(candidate.source, local_id=candidate.local_id), candidate.description)
        content, out = candidate.source.content, BytesIO()
        marc = content if isinstance(content, MarcRecord) else writers.to_marc(entry, "marc21", self._ontology)
        write_marc([marc], "mrk", out)
        return out.getvalue().decode().rstrip("\n") + "\n"
