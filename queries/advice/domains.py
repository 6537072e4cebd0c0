"""Patterns that cannot all hold, because they take one variable for things of two classes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from unioncat.ontology.namespaces import OWL, PREFIXES, RDFS, REC, SKOS, UC, shorten
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.advice.patterns import Conjunction, asked_class, spelled
from unioncat.queries.rewriter import Rewriter
from unioncat.queries.rewriter.views.definitions import Slot
from unioncat.queries.rewriter.views.formulas import Formula
from unioncat.queries.sparql.algebra import Term, Triple
from unioncat.queries.sparql.paths import TYPE, Alternative, Path, Repeat, Step, sequence
from unioncat.queries.sparql.paths import Sequence as PathSequence

LITERAL, NODE, ENTITY, ANY = "literal", "node", "entity", "any"
_DISJOINT = ("Work", "Expression", "Manifestation", "Item", "Record", "Library", "Agent", "Place")
_CLASSES = {UC + name: name for name in _DISJOINT} | {SKOS + "Concept": "Concept"}
# How the graph uses the terms that have no domain or range of ours.
_USED = {
    SKOS + "prefLabel": (("Concept",), (LITERAL,)),
    SKOS + "altLabel": (("Concept",), (LITERAL,)),
    RDFS + "label": ((ENTITY,), (LITERAL,)),
    RDFS + "seeAlso": (("Agent", "Concept"), (ANY,)),
    OWL + "sameAs": (("Agent",), (ANY,)),
    UC + "subject": (("Work",), ("Concept", "Agent", "Work")),
}
_ENTITY_IRI = re.compile(f"/id/({'|'.join(_CLASSES.values()).lower()})/[^/#]+$")
_SPINE = (
    ("Item", "uc:exemplarOf", "uc:hasExemplar", "Manifestation"),
    ("Record", "uc:describes", "uc:describedBy", "Manifestation"),
    ("Manifestation", "uc:embodimentOf", "uc:hasEmbodiment", "Expression"),
    ("Expression", "uc:realizationOf", "uc:hasRealization", "Work"),
    ("Item", "uc:heldBy", "uc:holds", "Library"),
    ("Work", "uc:creator", "uc:creatorOf", "Agent"),
    ("Work", "uc:subject", "uc:subjectOf", "Concept"),
    ("Manifestation", "uc:publishedIn", "^uc:publishedIn", "Place"),
)
# Where a string is followed as if it were an entity, the property that leads to the entity.
_LINK_FOR = {
    "publisherName": "uc:publisher",
    "publicationPlace": "uc:publishedIn",
    "mainCreatorName": "dcterms:creator",
    "addedCreatorName": "dcterms:contributor",
    "subjectHeading": "dcterms:subject",
}

# What a pattern may join: the class of its subject, and that of its object.
Ends = frozenset[tuple[str, str]]
_ANYTHING: Ends = frozenset({(ANY, ANY)})


def _meet(one: str, other: str) -> str:
    """The narrower of two classes; empty if they are disjoint."""
    for narrow, wide in ((one, other), (other, one)):
        if wide in (ANY, narrow) or (wide == ENTITY and narrow not in (LITERAL, ANY)):
            return narrow
    return ""


def _common(ones: Iterable[str], others: Iterable[str]) -> set[str]:
    return {kind for pair in product(ones, others) if (kind := _meet(*pair))}


def _of_entities(term: Term, way: Conjunction) -> set[str]:
    """The classes that the catalogue's own IRIs show, for an IRI or for a variable that VALUES gives some."""
    blocks = (block for block in way.values if term.value in block.variables)
    given = [row[block.variables.index(term.value)] for block in blocks for row in block.rows] or [term]
    found = (_ENTITY_IRI.search(each.value) if each and each.kind == "iri" else None for each in given)
    return {each[1].capitalize() if each else ANY for each in found}


def _in_words(kinds: Iterable[str]) -> str:
    words = sorted({"a string" if k == LITERAL else ("an " if k[0] in "AEIe" else "a ") + k.lower() for k in kinds})
    return " or ".join(words)


def _route(start: str, goals: set[str]) -> str:
    """The shortest path from one class to any of some others; empty if there is none."""
    routes = {start: ""}
    for _ in _SPINE:
        for kind, route in list(routes.items()):
            if kind in goals:
                return route
            for first, forwards, backwards, second in _SPINE:
                if kind in (first, second):
                    routes.setdefault(
                        *((second, route + forwards + "/") if kind == first else (first, route + backwards + "/"))
                    )
    return ""


class DomainCheck:
    """Follows the domains and ranges of the stored terms through the axioms and the views."""

    def __init__(self, ontology: Ontology, rewriter: Rewriter) -> None:
        self._ontology, self._rewriter = ontology, rewriter
        self._known: dict[tuple[Step, str], Ends] = {}

    def conflicts(self, way: Conjunction) -> Iterator[str]:
        settled: dict[str, tuple[set[str], Triple]] = {}
        for triple in sorted(way.triples, key=lambda each: not asked_class(each)):
            ends = self.ends(triple)
            for side, term in enumerate((triple.subject, triple.object)):
                kinds, earlier = settled.get(term.value) or (_of_entities(term, way), triple)
                if term.kind in ("variable", "iri") and not (side and asked_class(triple)):
                    fitting = frozenset(pair for pair in ends if _common([pair[side]], kinds))
                    if ends and not fitting:
                        yield self._conflict(triple, side, {pair[side] for pair in ends}, kinds, earlier)
                        return
                    ends = fitting
            for side, term in enumerate((triple.subject, triple.object)):
                if term.kind == "variable" and ends:
                    kinds, earlier = settled.get(term.value, ({ANY}, triple))
                    narrowed = _common(kinds, (pair[side] for pair in ends))
                    settled[term.value] = (narrowed, earlier if narrowed == kinds else triple)

    def _conflict(self, triple: Triple, side: int, wanted: set[str], kinds: set[str], earlier: Triple) -> str:
        term, name, cause = (triple.subject, triple.object)[side], self._name(triple), self._name(earlier)
        if kinds == {LITERAL} or wanted == {LITERAL}:
            giving, needing = (earlier, name) if kinds == {LITERAL} else (triple, cause)
            fields = self._ontology.glossary.fields(giving.verb.iri) if isinstance(giving.verb, Step) else ()
            link = next((_LINK_FOR[field] for field in _LINK_FOR if field in fields), "")
            hint = f"for the entity, use {link}" if link else "use the string itself"
            return f"{self._name(giving)} gives a string, and {needing} needs an entity: {hint}"
        if asked_class(triple):
            return f"nothing is both a {cause} and a {name}: use two variables, or UNION"
        who = term.text if not term.text.startswith("?_") else "its object" if side else "its subject"
        found = f"{who} is" if earlier is triple else f"{cause} makes {who}"
        said = f"{name} {'leads to' if side else 'belongs to'} {_in_words(wanted)}, but {found} {_in_words(kinds)}"
        route = next(filter(None, (_route(kind, wanted) for kind in sorted(kinds))), "")
        if route and not side and wanted.isdisjoint(("Agent", "Concept")):
            return f"{said}: try {route}{name}"
        return f"{said}: the crosswalk has each class's properties"

    def _name(self, triple: Triple) -> str:
        prefixes = self._ontology.prefixes
        if isinstance(triple.verb, Term):
            return triple.verb.text
        return shorten(asked_class(triple), prefixes) if asked_class(triple) else spelled(triple.verb, prefixes)

    def ends(self, triple: Triple) -> Ends:
        """Empty if nothing can match."""
        verb = triple.verb
        if isinstance(verb, Alternative):
            return frozenset().union(*(self.ends(Triple(triple.subject, part, triple.object)) for part in verb.parts))
        if not isinstance(verb, Step) or (verb == TYPE and not asked_class(triple)):
            return _ANYTHING
        key = (verb, asked_class(triple))
        if key in self._known:
            return self._known[key]
        found = set(self._stored(triple) if self._rewriter.views.is_stored(triple) else ())
        for source in self._rewriter.views.sources(triple):
            assert source.rule and source.subject and source.object
            body = source.rule.triples
            found.update(product(self._of_slot(source.subject, body), self._of_slot(source.object, body)))
        if found:  # askers can name any number of unknown terms
            self._known[key] = frozenset(found)
        return frozenset(found) or (
            self._declared(verb.iri) if verb.iri.startswith((REC, UC + "matches")) else frozenset()
        )

    def _of_slot(self, slot: Slot, body: Sequence[Triple]) -> set[str]:
        if isinstance(slot, Formula):
            return {NODE if slot.shape else ANY}
        kinds = {ANY}
        for triple in body:
            for side, term in enumerate((triple.subject, triple.object)):
                if term.kind == "variable" and term.value == slot.value:
                    kinds = _common(kinds, (pair[side] for pair in self._stored(triple)))
        return kinds

    def _stored(self, triple: Triple) -> Ends:
        if wanted := asked_class(triple):
            stored = (kind.iri for kind in self._rewriter.rules.kinds(wanted))
            return frozenset((self._class(kind), ANY) for kind in stored)
        return _ANYTHING if isinstance(triple.verb, Term) else self._of_path(triple.verb)

    def _of_path(self, path: Path, stored: bool = False) -> Ends:
        """`stored` says that the axioms have been applied to it."""
        match path:
            case Step(iri) if iri == TYPE.iri:
                return _ANYTHING
            case Step() if not stored:
                return self._of_path(self._rewriter.rules.relation(path).path or path, stored=True)
            case Step(iri, inverse):
                return frozenset(pair[::-1] if inverse else pair for pair in self._declared(iri))
            case Alternative(parts):
                return frozenset().union(*(self._of_path(part, stored) for part in parts))
            case PathSequence((Repeat(inner, "?"), *rest)):
                return self._of_path(Alternative((sequence(rest), sequence((inner, *rest)))), stored)
            case PathSequence(parts):
                first, last = self._of_path(parts[0], stored), self._of_path(parts[-1], stored)
                return frozenset((one[0], other[1]) for one, other in product(first, last))
            case Repeat(inner, "+"):
                return self._of_path(PathSequence((inner, inner)), stored)
        return _ANYTHING

    def _declared(self, iri: str) -> Ends:
        hierarchy = self._ontology.hierarchy
        if iri.startswith(REC):
            return frozenset({("Record", ANY)})
        if iri in _USED:
            return frozenset(product(*_USED[iri]))
        domain, range_ = (
            [self._class(each) for each in hierarchy.objects(iri, RDFS + end)] for end in ("domain", "range")
        )
        literal = iri in hierarchy.declared
        return frozenset(product(domain or [ENTITY], [LITERAL] if literal else range_ or [ANY]))

    def _class(self, iri: str) -> str:
        if iri.startswith(PREFIXES["xsd"]):
            return LITERAL
        return next((_CLASSES[each] for each in self._ontology.hierarchy.above(iri) if each in _CLASSES), ANY)
