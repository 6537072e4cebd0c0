"""Read a term as people type it, in a search or a spreadsheet's header, and spell one for them in any vocabulary."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

from msgspec import Struct

from unioncat.common.folding import fold
from unioncat.ontology.hierarchy import Hierarchy, is_blank
from unioncat.ontology.namespaces import OWL, PREFIXES, RDF, RDFS, SKOS, UC, split

FLAVOURS = ("marc21", "unimarc")
_LABELS = (RDFS + "label", UC + "typedAs", SKOS + "prefLabel", SKOS + "altLabel", SKOS + "hiddenLabel")
# Vocabularies whose names are words, in the order in which they are tried for a name typed without its prefix.
_BARE = ("uc", "dc", "dcterms", "bibtex")
# Folded "260 $b", "UNIMARC 210c", "20$a" or "245 10 $a". A spreadsheet drops the first 0 of "020", and of "001" both.
_TAG = re.compile(r"(?:(marc ?21|unimarc|marc) ?)?(\d{3}|\d\d(?!\d))(?: ?\d\d? ?(?=[a-z]))? ?([a-z0-9])?")
_BRACKETED = re.compile(r"(.+?)\s*[(\[](.+)[)\]]")


class Reading(Struct, frozen=True):
    """How a typed term was understood."""

    term: str  # its IRI
    vocabulary: str  # its prefix; or, for a label that is not in English, the language
    target: str  # the uc: name that a value loads into; empty if the data model has no place for it
    fields: tuple[str, ...]  # the uc: names that asking for it searches
    ambiguous: bool = False  # a bare tag that has another meaning in the other MARC


def _key(typed: str) -> str:
    return fold(typed.replace("(s)", "")).replace(" ", "")


class Glossary:
    """The ontology's properties, by every name that they go by."""

    def __init__(self, hierarchy: Hierarchy, prefixes: Mapping[str, str]) -> None:
        self.hierarchy = hierarchy
        self.prefixes = prefixes
        self._readings: dict[tuple[str, str, bool], Reading] = {}

    def lookup(self, typed: str, flavour: str | None = None) -> Reading | None:
        typed = typed.strip()
        return self._plain(typed, flavour) or self._glossed(typed, flavour)

    def suggest(self, iri: str) -> list[str]:
        """The IRIs of up to three known terms that may have been meant, the likeliest first."""
        from difflib import get_close_matches

        prefix, name = split(iri, self.prefixes)
        namespace = self.prefixes.get(prefix)
        if not namespace:
            return []
        terms = [term for term in self.hierarchy.terms if term.startswith(namespace) and term != iri]
        names = [term.removeprefix(namespace).casefold() for term in terms]
        close = get_close_matches(name.casefold()[:100], names, cutoff=0.7)
        found = [term for each in close for term, other in zip(terms, names, strict=True) if other == each]
        # The right name under the wrong prefix (marc21:210c), or a label used as a name (uc:Call_number).
        if (reading := self.lookup(name)) and reading.term != iri:
            found.insert(0, reading.term)
        return list(dict.fromkeys(found))[:3]

    def _plain(self, typed: str, flavour: str | None) -> Reading | None:
        iri = typed.removeprefix("<").removesuffix(">")
        if iri in self._properties:
            return self._reading(iri)
        return self._tagged(typed, flavour) or self._prefixed(typed) or self._named(typed)

    def _glossed(self, typed: str, flavour: str | None) -> Reading | None:
        """Two names, as in "Title (245$a)" or "العنوان / Title", are taken only if they agree."""
        match = _BRACKETED.fullmatch(typed) if len(typed) < 200 else None
        parts = match.groups() if match else re.split(r"[/|\n]", typed)
        if len(parts) != 2:
            return None
        first, second = (self._plain(part.strip(), flavour) for part in parts)
        return first if first and second and first.target == second.target else None

    def _tagged(self, typed: str, flavour: str | None) -> Reading | None:
        match = _TAG.fullmatch(fold(re.sub("[ǂ‡]", "$", typed)))
        if not match:
            return None
        stated, tag = match[1], match[2].zfill(3)
        name = tag + (match[3] or ("" if tag < "010" else "a"))
        known = {each: PREFIXES[each] + name for each in FLAVOURS if PREFIXES[each] + name in self.hierarchy.terms}
        if stated:
            term = known.get("unimarc" if stated == "unimarc" else "marc21")
            return self._reading(term) if term else None
        if not known:
            return None
        # The term that claims the bare tag as a label has it; failing that, MARC 21.
        term = known.get(flavour or "") or self._names.get(name, (next(iter(known.values())),))[0]
        return self._reading(term, ambiguous=len({self.target(each) for each in known.values()}) > 1)

    def _prefixed(self, typed: str) -> Reading | None:
        """A name such as "dc:title" in any letter case, or "dc.title" as repositories export it."""
        match = re.fullmatch(r"([\w-]+)\s*[:.]\s*(.+)", typed)
        namespace = match and (self.prefixes.get(match[1]) or self.prefixes.get(match[1].lower()))
        if not match or not namespace:
            return None
        term = namespace + match[2]
        if term not in self._properties:
            term = self._local_names.get((namespace, _key(match[2])), "")
        return self._reading(term) if term else None

    def _named(self, typed: str) -> Reading | None:
        key = _key(typed)
        # An Arabic heading is as often written without the article as with it.
        found = self._names.get(key) or self._names.get("ال" + key)
        return self._reading(*found) if found else None

    @cached_property
    def _properties(self) -> dict[str, None]:
        """Operators seldom declare their terms' kinds, so a term is a property if it is tied to one."""
        links = self.hierarchy.links
        kinds = {OWL + "DatatypeProperty", OWL + "ObjectProperty"}
        declared = (term for term, types in links[RDF + "type"].items() if not kinds.isdisjoint(types))
        found: set[str] = set()
        for term in (*declared, *links[OWL + "propertyChainAxiom"], *links[UC + "loadsAs"]):
            if term not in found:
                found.update(self.hierarchy.tied(term))
        return dict.fromkeys(term for term in self.hierarchy.terms if term in found)

    @cached_property
    def _local_names(self) -> dict[tuple[str, str], str]:
        found: dict[tuple[str, str], str] = {}
        for term in self._properties:
            prefix, name = split(term, self.prefixes)
            if prefix:
                found.setdefault((self.prefixes[prefix], _key(name)), term)
        return found

    @cached_property
    def _names(self) -> dict[str, tuple[str, str]]:
        found: dict[str, tuple[str, str]] = {}
        for name, term, vocabulary in self._names_by_rank():
            found.setdefault(_key(name), (term, vocabulary))
        found.pop("", None)
        return found

    def _names_by_rank(self) -> Iterator[tuple[str, str, str]]:
        yield from self._names_in(PREFIXES["ar"])
        for term in self._properties:
            for predicate in _LABELS:
                for text in self.hierarchy.texts[predicate].get(term, ()):
                    translated = term.startswith(UC) and text.language != "en"
                    yield text.value, term, text.language if translated else ""
        added = [namespace for prefix, namespace in self.prefixes.items() if prefix not in PREFIXES]
        for namespace in (*(PREFIXES[prefix] for prefix in _BARE), *added):
            yield from self._names_in(namespace)
        # An operator's terms that have no prefix. Ours that have none are schema.org's, under https.
        prefixed = (*self.prefixes.values(), "https://schema.org/")
        yield from (
            (re.split("[/#]", term)[-1], term, "") for term in self._properties if not term.startswith(prefixed)
        )

    def _names_in(self, namespace: str) -> Iterator[tuple[str, str, str]]:
        return ((term[len(namespace) :], term, "") for term in self._properties if term.startswith(namespace))

    def _reading(self, term: str, vocabulary: str = "", ambiguous: bool = False) -> Reading:
        key = (term, vocabulary, ambiguous)
        if key not in self._readings:
            vocabulary = vocabulary or split(term, self.prefixes)[0]
            target = self.target(term)
            # A term with nothing stored under it is searched where its values would have been loaded.
            fields = self.fields(term) or ((target,) if target else ())
            self._readings[key] = Reading(term, vocabulary, target, fields, ambiguous)
        return self._readings[key]

    def fields(self, term: str, _seen: frozenset[str] = frozenset()) -> tuple[str, ...]:
        """The stored properties under a term. A chain counts as its last step, which holds the value."""
        hierarchy = self.hierarchy
        found: list[str] = []
        for lower in hierarchy.below(term):
            if hierarchy.is_own(lower) and not hierarchy.objects(lower, UC + "loadsAs"):
                found.append(lower.removeprefix(UC))
            for chain in hierarchy.chains(lower) if lower not in _seen else ():
                found.extend(self.fields(self.value_step(chain), _seen | {lower}))
        return tuple(dict.fromkeys(found))

    @staticmethod
    def value_step(chain: list[str]) -> str:
        """A chain's last step; or, if that is only a name, the role that leads to the name."""
        steps = [step for step in chain if not is_blank(step)]
        while len(steps) > 1 and steps[-1] in (UC + "name", RDFS + "label", SKOS + "prefLabel"):
            steps.pop()
        return steps[-1] if steps else ""

    def target(self, term: str) -> str:
        """As `uc:loadsAs` says; else the equivalent, or the only property below, or the nearest one above."""
        stated = self._stated_target(term)
        if stated:
            return stated
        fields = self.fields(term)
        if fields:
            return fields[0] if len(fields) == 1 else ""
        return next(filter(None, map(self._stated_target, self.hierarchy.above(term))), "")

    def _stated_target(self, term: str) -> str:
        hierarchy = self.hierarchy
        stated = [value for other in hierarchy.same(term) for value in hierarchy.objects(other, UC + "loadsAs")]
        return (hierarchy.own(stated[0] if stated else term) or "").removeprefix(UC)

    def terms_for(self, name: str, prefix: str) -> list[str]:
        """A vocabulary's terms that find a uc: property: those that load into it first, then the narrowest."""
        covering = [term for term in self._by_prefix.get(prefix, ()) if name in self.fields(term)]
        return sorted(covering, key=lambda term: (self.target(term) != name, len(self.fields(term))))

    @cached_property
    def _by_prefix(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for term in self._properties:
            found.setdefault(split(term, self.prefixes)[0], []).append(term)
        return found
