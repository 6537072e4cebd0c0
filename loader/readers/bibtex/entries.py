"""BibTeX and BibLaTeX. A raw record is one entry with its macros expanded and its cross-reference filled in."""

import logging
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from msgspec import Struct

from unioncat.loader.model.source import (
    Event,
    Fault,
    Notice,
    RawRecord,
    ReadOptions,
    SourceRecord,
    Statement,
    TermRecord,
    UnreadableRecord,
)
from unioncat.loader.readers.bibtex.macros import BadValue, Macros, UndefinedMacro
from unioncat.loader.readers.encodings.text import decode_text
from unioncat.loader.readers.protocol import InputFile
from unioncat.loader.readers.shared_keys import distinct_ids, shared_id_notices
from unioncat.loader.readers.statements import KIND, TYPE, target
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.ontology.vocabulary import Ontology

BIBTEX = PREFIXES["bibtex"]
VERBATIM = {"url", "doi", "eprint"}
PARTS = {"article", "inbook", "incollection", "inproceedings", "conference"}
_START = re.compile(rb"(?m)(?:^|\r)[ \t]*@[ \t]*[A-Za-z]+\s*[{(]")
_OUTSIDE = r"(?![^{}]*(?:\{\}[^{}]*)*\})"  # of braces
_NAMES = {"author", "editor", "translator", "illustrator", "commentator"}
# What the ontology cannot say: these depend on the kind of entry, or mean something else in a spreadsheet.
_FIELDS = {"organization": "issuingBody"}
_FIELDS |= {"type": "genre", "langid": "language"}
_FIELDS |= {"id": "", "key": "", "comment": "", "file": "", "owner": ""}
_NOT_INHERITED = {"title", "subtitle", "crossref", "doi", "url", "abstract", "keywords", "ids", "note", "key"}

# bibtexparser logs each bad entry, which we report as a fault.
logging.getLogger("bibtexparser").addHandler(logging.NullHandler())
logging.getLogger("pylatexenc").addHandler(logging.NullHandler())


class _Block(Struct):
    """An entry or, with `kind` "string", a macro; field values are as written until they are expanded."""

    kind: str
    key: str
    fields: list[tuple[str, str]]
    line: int
    raw: str
    problem: str = ""
    own_id: str = ""  # where another work has its key


def recognise(head: bytes) -> bool:
    return bool(_START.search(head))


def split(file: InputFile) -> Iterator[Event]:
    file.defer(_split_together)
    return iter(())


def _split_together(files: Sequence[tuple[str, bytes]], options: ReadOptions) -> Iterator[Event]:
    """Splits files that may use one another's macros and entries."""
    read, macros = [], Macros()
    for file, data in files:
        text, _, doubt = decode_text(data, options.encoding)
        if doubt:
            yield Notice(doubt, file)
        read.append((file, list(_blocks(text, macros))))
        for block in read[-1][1]:
            if block.kind == "string" and not block.problem:
                macros.share(*block.fields[0])
    for _, blocks in read:
        _expand(blocks, macros)
    entries = [block for _, blocks in read for block in blocks if block.kind != "string" and not block.problem]
    titles = [(entry.key, re.sub(r"[{}]", "", dict(entry.fields).get("title", ""))) for entry in entries]
    for entry, own_id in zip(entries, distinct_ids(titles), strict=True):
        entry.own_id = own_id
    shared = {entry.key.lower(): entry for entry in sorted(entries, key=lambda entry: entry.fields)}
    for file, blocks in read:
        yield from _events(file, blocks, shared | {b.key.lower(): b for b in blocks if b.kind != "string"})
        yield from shared_id_notices([block.own_id for block in blocks], file)
    if macros.contested:
        examples = ", ".join(sorted(macros.contested)[:3])
        message = f"{len(macros.contested)} macros ({examples}) have several definitions; the longest was taken"
        yield Notice(message, min(file for file, _ in files))


def _blocks(text: str, macros: Macros) -> Iterator[_Block]:
    from bibtexparser import model
    from bibtexparser.splitter import Splitter

    # A line that starts with % is commented out, inside an entry or around one.
    text = re.sub(r"(?m)^[ \t]*%.*$", "", text.replace("\r\n", "\n").replace("\r", "\n"))
    text = re.sub(r"(?m)^([ \t]*@)[ \t]*(\w+)(\s*)([{(])", r"\1\2\4\3", text)
    for found in Splitter(text).split().blocks:
        block = getattr(found, "ignore_error_block", None) or found  # a repeated key or field is still readable
        line, raw = (block.start_line or 0) + 1, block.raw or ""
        if isinstance(block, model.Entry):
            fields = [(field.key.lower(), field.value) for field in block.fields]
            yield _Block(block.entry_type, block.key, fields, line, raw)
        elif isinstance(block, model.String):
            yield _Block("string", block.key, [(block.key, block.value.rstrip(", \n"))], line, raw)
        elif isinstance(block, model.Preamble):
            macros.learn_commands(block.value)
        elif isinstance(block, model.ParsingFailedBlock) and not raw.lower().startswith(("@comment", "@preamble")):
            key = re.match(r"@\w+[{(]\s*([^\s,={}]+)\s*,", raw)
            problem = str(getattr(block.error, "abort_reason", block.error)).strip()
            yield _Block("", key[1] if key else "", [], line, raw, problem)
        elif isinstance(block, model.ImplicitComment) and re.search(r"(?im)^\s*title\s*=", raw):
            yield _Block("", "", [], line, raw, "fields stand outside any entry: an @ is missing or a } comes early")


def _expand(blocks: list[_Block], macros: Macros) -> None:
    """Put every value in braces; one that uses an undefined macro stays as written."""
    own: dict[str, str] = {}
    for block in blocks:
        for i, (name, value) in enumerate(block.fields):
            try:
                text = macros.without_commands(macros.expand(value, own))
            except UndefinedMacro:
                block.fields[i] = name, " ".join(value.split())
            except BadValue as error:
                block.problem = f"in {name}, {error}"
            else:
                block.fields[i] = name, "{" + re.sub(r"(?<!\\) $", "", " ".join((text + " ").split()) + " ") + "}"
                if block.kind == "string":
                    own[name.lower()] = text


def _events(file: str, blocks: list[_Block], entries: dict[str, _Block]) -> Iterator[Event]:
    records = (block for block in blocks if block.problem or block.kind != "string")
    for number, block in enumerate(records, 1):
        position = f"line {block.line}"
        if block.problem:
            cut_short = "end of file" in block.problem
            yield Fault(block.problem, file, number, position, block.raw.encode(), block.key or None, cut_short)
        else:
            fields = "".join(f"  {name} = {value},\n" for name, value in _inherited(block, entries))
            data = f"@{block.kind}{{{block.key},\n{fields}}}\n".encode()
            yield RawRecord("bibtex", data, envelope_id=block.own_id, file=file, number=number, position=position)


def _inherited(entry: _Block, entries: dict[str, _Block]) -> list[tuple[str, str]]:
    """The entry's fields, with those of the entries that it refers to in place of its `crossref`."""
    fields, seen = list(entry.fields), {entry.key.lower()}
    while (key := dict(fields).get("crossref", "").strip("{}").lower()) in entries and key and key not in seen:
        seen.add(key)
        parent = dict(entries[key].fields)
        if not parent:
            break
        if entry.kind in PARTS - {"article"} and "title" in parent:
            parent.setdefault("booktitle", parent["title"])
        own = dict(fields)
        fields = [field for field in fields if field[0] != "crossref"]
        wanted = {"crossref"} | ({"title"} - own.keys()) | (parent.keys() - own.keys() - _NOT_INHERITED)
        fields += [(name, value) for name, value in parent.items() if name in wanted]
    return fields


def parse(raw_record: RawRecord, ontology_folder: Path | None) -> SourceRecord:
    """Each known field is stated twice: in `bibtex:` as it was written, and in `uc:` as plain text."""
    ontology = vocabulary.load(ontology_folder)
    entry = next(_blocks(raw_record.data.decode(errors="replace"), Macros()), None)
    if entry is None or entry.problem:
        raise UnreadableRecord(entry.problem if entry else "there is no BibTeX entry", entry.key if entry else None)
    subtype = str(dict(entry.fields).get("entrysubtype", "")).strip('{}" ').lower()
    is_periodical = (entry.kind, subtype) == ("misc", "periodical")  # as our own writer has it
    statements, warnings = [Statement("@", TYPE, subtype if is_periodical else entry.kind)], []
    present = {name for name, _ in entry.fields}
    for name, value in entry.fields:
        latex = ""
        try:
            latex = Macros().expand(value, {})
        except UndefinedMacro:
            warnings.append(f"{name} is left out: it uses a macro that no file of this load defines")
        except BadValue as error:
            raise UnreadableRecord(f"in {name}, {error}", raw_record.envelope_id or entry.key) from error
        term = _term(name, entry.kind, present, ontology) if latex else ""
        if name == "crossref":
            warnings.append("crossref names an entry that is in no file of this load")
        kept = bool(latex) and (bool(term) or name in ("month", "booktitle", "editor"))
        statements.append(Statement(name, BIBTEX + name if kept else "", latex or value))
        if term:
            statements.extend(_decoded(name, term, latex))
    record = TermRecord(tuple(statements))
    return SourceRecord(
        "bibtex", "bibliographic", record, raw_record.envelope_id or entry.key or None, warnings=(*warnings,)
    )


def _term(name: str, kind: str, present: set[str], ontology: Ontology) -> str:
    is_part = kind in PARTS
    if name == "booktitle":
        return UC + "hostTitle" if is_part else ""
    if name == "editor" and is_part and "author" in present:
        return ""  # the editor of the book that it is in
    if name in ("school", "institution") and "publisher" in present:
        return UC + "issuingBody"
    if name == "volume" and kind != "article" and "series" in present and "number" not in present:
        return UC + "seriesNumber"
    if name == "number":
        return UC + ("issue" if kind == "article" else "seriesNumber" if "series" in present else "reportNumber")
    if name in _FIELDS:
        return _FIELDS[name] and UC + _FIELDS[name]
    return target(ontology, f"bibtex:{name}") or target(ontology, name)


def _decoded(name: str, term: str, latex: str) -> Iterator[Statement]:
    from unioncat.loader.readers.bibtex.latex import names, plain

    if name in _NAMES:
        for person, braced in names(latex):
            yield Statement(name, UC + name, person)
            if braced and " " in person:
                yield Statement(name, KIND, "CorporateBody")
    elif name in VERBATIM:
        yield Statement(name, term, re.sub(r"\\url|\\(?=[_%&#~])|[{}]", "", latex))
    elif name == "keywords":
        keywords = re.split((";" if re.search(";" + _OUTSIDE, latex) else ",") + _OUTSIDE, latex.replace("--", "-{}-"))
        yield from (Statement(name, term, plain(keyword)) for keyword in keywords)
    elif name == "pages":
        yield Statement(name, term, plain(latex).replace("–", "-"))
    else:
        yield Statement(name, term, plain(latex))
