"""The one table of terms, behind the rewriter, fielded search, spreadsheet headers and the simple field mappings."""

import hashlib
import re
from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path

from pyoxigraph import Triple

from unioncat.ontology.additions import listing, read_folder
from unioncat.ontology.cautions import cautions
from unioncat.ontology.hierarchy import Hierarchy, reach
from unioncat.ontology.lookup import FLAVOURS, Glossary, Reading
from unioncat.ontology.namespaces import OWL, PREFIXES, RDFS, REC, SKOS, UC, property_iri, shorten, split
from unioncat.ontology.properties import recorded_properties
from unioncat.ontology.sources import BadOntology, Source, shipped
from unioncat.ontology.views import View, read_views, shipped_views, view_files

__all__ = ["BadOntology", "Ontology", "Reading", "load"]

# XML allows prefixes and namespace names that SPARQL does not, and one of those would break every query.
_SPARQL_PREFIX = re.compile(r"[^\W\d_][\w-]*")
_ABSOLUTE_IRI = re.compile(r"""[A-Za-z][\w+.-]*:[^\s<>"{}|\\^`]*""")


class Ontology:
    """Every axiom and label in force. It never changes: `load` gives a new one when a file does."""

    def __init__(self, sources: Sequence[Source], warnings: Sequence[str] = (), views: Sequence[View] = ()) -> None:
        self.warnings = tuple(warnings)
        self._own_views = tuple(views)
        self.files = {source.name: source.path for source in sources}
        contents = [*((each.name, each.digest) for each in sources), *(view.text for view in views)]
        self.digest = hashlib.sha256(repr(contents).encode()).hexdigest()[:32]
        self.prefixes = dict(PREFIXES)
        for source in sources:
            for prefix, namespace in source.prefixes.items():
                if _SPARQL_PREFIX.fullmatch(prefix) and _ABSOLUTE_IRI.fullmatch(namespace):
                    self.prefixes.setdefault(prefix, namespace)
        self._sources = sources
        self._fed: dict[str, bool] = {}
        self._spellings: dict[tuple[str, str], str | None] = {}

    @cached_property
    def views(self) -> tuple[View, ...]:
        return (*shipped_views(), *self._own_views)

    @cached_property
    def triples(self) -> tuple[Triple, ...]:
        return tuple(dict.fromkeys(triple for source in self._sources for triple in source.triples))

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self.triples)

    @cached_property
    def glossary(self) -> Glossary:
        return Glossary(self.hierarchy, self.prefixes)

    def ntriples(self) -> bytes:
        """Every triple, sorted: the same files always give the same bytes."""
        return "".join(sorted(f"{triple} .\n" for triple in self.triples)).encode()

    def knows(self, iri: str) -> bool:
        return iri in self.hierarchy.terms or (iri.startswith(REC) and iri in self._recorded)

    @cached_property
    def _recorded(self) -> frozenset[str]:
        gathering = (
            REC + term.removeprefix(UC) for term in self.hierarchy.links[UC + "loadsAs"] if term.startswith(UC)
        )
        return frozenset((*recorded_properties(self).values(), *gathering))

    def equivalents(self, iri: str) -> frozenset[str]:
        """The term itself and all that are equivalent to it."""
        return frozenset(self.hierarchy.same(iri))

    def narrower(self, iri: str) -> frozenset[str]:
        """The term itself, its equivalents and all below them."""
        return frozenset(self.hierarchy.below(iri))

    def label(self, iri: str, lang: str = "en") -> str:
        """The term's label or an equivalent's, in English if the language has none; at worst its local name."""
        found = self._label(iri, lang) or self._label(iri, "en") or self._label(iri, "")
        return found or split(iri, self.prefixes)[1]

    def _label(self, iri: str, lang: str) -> str:
        return self._text(iri, RDFS + "label", lang) or self._text(iri, SKOS + "prefLabel", lang)

    def definition(self, iri: str, lang: str = "en") -> str:
        return self._text(iri, SKOS + "definition", lang) or self._text(iri, SKOS + "definition", "en")

    def _text(self, iri: str, predicate: str, lang: str) -> str:
        hierarchy = self.hierarchy
        terms = (iri, hierarchy.own(iri) or iri, *hierarchy.same(iri))
        return next(filter(None, (hierarchy.text(term, predicate, lang) for term in terms)), "")

    def suggest(self, iri: str) -> list[str]:
        """The IRIs of up to three known terms that may have been meant, the likeliest first."""
        return self.glossary.suggest(iri)

    def in_place_of(self, iri: str) -> str | None:
        """If no axiom leads from the data to this known term, the term of ours that holds what was probably wanted."""
        hierarchy = self.hierarchy
        loaded = (each for same in hierarchy.same(iri) for each in hierarchy.objects(same, UC + "loadsAs"))
        return None if self.is_fed(iri) else next(filter(hierarchy.is_own, (*loaded, *hierarchy.above(iri))), None)

    def is_fed(self, iri: str) -> bool:
        """Whether a catalogue stores the term, or the axioms lead to it from one that is stored."""
        if iri not in self.hierarchy.terms:
            return self.knows(iri)
        if iri not in self._fed:
            hierarchy = self.hierarchy
            feeders = reach(iri, lambda term: (*hierarchy.below(term), *self._inverses.get(term, ())))
            self._fed[iri] = any(hierarchy.is_own(f) or hierarchy.chains(f) or f.startswith(SKOS) for f in feeders)
        return self._fed[iri]

    @cached_property
    def _inverses(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for first, second in self.hierarchy.pairs(OWL + "inverseOf"):
            found.setdefault(first, []).append(second)
            found.setdefault(second, []).append(first)
        return found

    def lookup(self, typed: str, flavour: str | None = None) -> Reading | None:
        """The property meant by "260 $b", "Publisher", "الناشر", "unimarc:210c" or an IRI; `flavour` settles a tag."""
        return self.glossary.lookup(typed, flavour)

    def spelling(self, uc_name: str, vocabulary: str) -> str | None:
        """A property's heading in a language ("Publisher", "الناشر") or a vocabulary ("260$b", "dc:publisher")."""
        key = (uc_name, vocabulary)
        if key not in self._spellings:
            self._spellings[key] = self._spell(uc_name, "en" if vocabulary == "uc" else vocabulary)
        return self._spellings[key]

    def _spell(self, name: str, vocabulary: str) -> str | None:
        label = self._label(property_iri(name), vocabulary)
        terms = [] if label else self.glossary.terms_for(name, vocabulary)
        if not terms:
            return label or None
        if vocabulary in FLAVOURS:
            tagged = split(terms[0])[1]
            return f"{tagged[:3]}${tagged[3:]}".rstrip("$")
        return shorten(terms[0], self.prefixes)

    def marc_fields(self, flavour: str) -> list[tuple[str, str, str]]:
        """Tag, subfield code and the property that it fills; of several for one property, the usual comes first.

        The property is a uc: name, or the IRI of a declared one.
        """
        namespace = PREFIXES[flavour]
        filled = ((term.removeprefix(namespace), self._filled_by(term)) for term in self.terms_in(flavour))
        return [(name[:3], name[3:], term.removeprefix(UC)) for name, term in filled if term and len(name) == 4]

    def _filled_by(self, term: str) -> str | None:
        hierarchy = self.hierarchy
        return hierarchy.own(term) or next((each for each in hierarchy.above(term) if each in hierarchy.declared), None)

    def terms_in(self, prefix: str) -> list[str]:
        """The IRIs of a vocabulary's terms, in the order of the files."""
        namespace = self.prefixes[prefix]
        return [term for term in self.hierarchy.terms if term.startswith(namespace) and term != namespace]


_extended: dict[Path, tuple[dict[Path, tuple[int, ...]], Ontology]] = {}


@cache
def _shipped() -> Ontology:
    return Ontology(shipped())


def load(extra: Path | None = None) -> Ontology:
    """The shipped ontology, with the files in an operator's folder if there are any."""
    paths = [*listing(extra), *view_files(extra / "views")] if extra else []
    if not extra or not paths:
        return _shipped()
    stamps, ontology = _extended.get(extra, ({}, None))
    if ontology is None or any(stamps.get(path) != _stamp(path) for path in (*paths, *stamps)):
        # Stamped before reading, so that an edit made meanwhile is noticed next time.
        stamps = {path: _stamp(path) for path in paths}
        ontology = _extend(extra)
        imported = (path for path in list(ontology.files.values())[len(shipped()) :] if path not in stamps)
        _extended[extra] = (stamps | {path: _stamp(path) for path in imported}, ontology)
    return ontology


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        found = path.stat()
    except OSError:
        return ()
    return (found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns)


def _extend(folder: Path) -> Ontology:
    added, warnings = read_folder(folder)
    steps = [_shipped(), *(Ontology((*shipped(), *added[: count + 1])) for count in range(len(added)))]
    warnings += cautions([step.glossary for step in steps], added)
    return Ontology((*shipped(), *added), warnings, read_views(folder / "views"))
