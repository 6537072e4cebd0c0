"""Read the vocabularies and translations that an operator puts in the catalogue's `ontology` folder."""

import codecs
import os
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from pyoxigraph import NamedNode, RdfFormat

from unioncat.ontology.namespaces import OWL, PREFIXES, RDF
from unioncat.ontology.sources import BadOntology, Source, parse_source, shipped

SUFFIXES = (".ttl", ".turtle", ".nt", ".n3", ".rdf", ".rdfs", ".owl", ".xml")
SIZE_LIMIT = 32 * 2**20
# Relative IRIs resolve against this and not the real path, which would be published and would differ between copies.
_BASE = "file://catalogue/ontology/"
_IMPORTS = NamedNode(OWL + "imports")
_XML = re.compile(r"\s*<(?:\?xml|!|[\w.:-]+\s)")


class Additions(NamedTuple):
    """The operator's ontology files, parsed, and the warnings from reading them."""

    sources: list[Source]
    warnings: list[str]


def listing(folder: Path) -> list[Path]:
    """The folder's files, without hidden ones and editors' backups."""
    try:
        paths = sorted(folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise BadOntology(f"{folder}: {error.strerror}") from error
    return [path for path in paths if not re.match(r"[.#~]|.*~$", path.name) and not path.is_dir()]


def read_folder(folder: Path) -> Additions:
    """Every RDF file in the folder, and the local files that they import. Nothing is fetched."""
    paths = [path for path in listing(folder) if path.suffix.lower() in SUFFIXES]
    warnings = [
        f"{path}: not read; a vocabulary is Turtle (.ttl) or RDF/XML (.rdf, .owl)"
        for path in listing(folder)
        if path.suffix.lower() not in (*SUFFIXES, ".md")
    ]
    sources: list[Source] = []
    remote: list[tuple[Path, str]] = []
    seen = {path.resolve() for path in paths}
    for path in paths:
        source = _read(path, folder)
        if not source.triples:
            warnings.append(f"{path}: it holds no statements")
        for iri in _imports(source):
            local = _local_path(iri, folder)
            if local is None:
                remote.append((path, iri))
            elif not local.is_file():
                raise BadOntology(f"{path}: it imports {local}, and there is no such file")
            elif local.resolve() not in seen:
                seen.add(local.resolve())
                paths.append(local)
        sources.append(source._replace(triples=tuple(each for each in source.triples if each.predicate != _IMPORTS)))
    present = _ontology_iris([*shipped(), *sources])
    warnings += [
        f"{path}: <{iri}> is not imported, as nothing is fetched; save a copy in {folder}"
        for path, iri in remote
        if iri.rstrip("#/") not in present
    ]
    return Additions(sources, warnings)


def _imports(source: Source) -> list[str]:
    found = (triple.object for triple in source.triples if triple.predicate == _IMPORTS)
    return [node.value for node in found if isinstance(node, NamedNode)]


def _local_path(iri: str, folder: Path) -> Path | None:
    if not iri.startswith("file:"):
        return None
    parts = urlsplit(iri)
    path = unquote(parts.path)
    if parts.netloc == "catalogue":
        return folder / path.removeprefix("/ontology/") if iri.startswith(_BASE) else folder.parent / path.lstrip("/")
    return Path(path) if parts.netloc in ("", "localhost") else None


def _ontology_iris(sources: list[Source]) -> set[str]:
    kind = NamedNode(OWL + "Ontology")
    named = (triple.subject for source in sources for triple in source.triples if triple.object == kind)
    return {iri.rstrip("#/") for iri in (*PREFIXES.values(), *(n.value for n in named if isinstance(n, NamedNode)))}


def _read(path: Path, folder: Path) -> Source:
    relative = Path(os.path.relpath(path, folder)).as_posix()
    # The name goes into URLs, and must not hide a file of ours.
    name = "local-" + relative.replace("../", "up-").replace("/", "-")
    base = _BASE + quote(relative, errors="replace")
    try:
        if not path.is_file() or path.stat().st_size > SIZE_LIMIT:
            raise BadOntology(f"{path}: not a readable file of at most {SIZE_LIMIT >> 20} MB")
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        encoding = "utf-16" if wide else "utf-8-sig"
        if _XML.match(data[:1024].decode(encoding, "ignore")):
            plain, prefixes = _plain_xml(data, path)
            return parse_source(name, path, plain, RdfFormat.RDF_XML, base)._replace(prefixes=prefixes)
        return parse_source(name, path, data.decode(encoding).encode(), RdfFormat.TURTLE, base)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise BadOntology(f"{path}, line {line}: this is not UTF-8; save the file as UTF-8") from error
    except SyntaxError as error:
        cause = re.sub(r"^Parser error (?:at|between) .*?: ", "", error.msg)
        raise BadOntology(f"{path}{f', line {error.lineno}' if error.lineno else ''}: {cause}") from error
    except OSError as error:
        raise BadOntology(f"{path}: {error.strerror or error}") from error


def _plain_xml(data: bytes, path: Path) -> tuple[bytes, dict[str, str]]:
    """The document in UTF-8 with no DTD, and its prefixes. Ontology editors abbreviate with internal entities."""
    from lxml import etree

    # Since version 5 lxml expands internal entities alone, and within a limit.
    root = etree.fromstring(data, etree.XMLParser(no_network=True, load_dtd=False))
    if root.tag != f"{{{RDF}}}RDF":
        raise BadOntology(f"{path}: this XML is not RDF/XML, whose root is rdf:RDF; save it as RDF/XML or Turtle")
    prefixes = {prefix: iri for prefix, iri in root.nsmap.items() if prefix}
    return etree.tostring(root, encoding="utf-8"), prefixes
