"""Values and IRIs that a query names and the catalogue does not have, and those that are near them."""

from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from functools import cache, cached_property
from pathlib import Path
from string import Template

from pyoxigraph import Literal, NamedNode, QuerySolutions

from unioncat.common.folding import fold
from unioncat.ontology.namespaces import REC, UC, shorten
from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.advice.domains import ANY, LITERAL, DomainCheck
from unioncat.queries.advice.patterns import Conjunction, asked_class, quoted, spelled
from unioncat.queries.engines.embedded import EmbeddedGraph
from unioncat.queries.rewriter import Rewriter
from unioncat.queries.sparql import paths
from unioncat.queries.sparql.algebra import Expression, Term, Triple, string
from unioncat.queries.sparql.building import rdf_term
from unioncat.queries.sparql.paths import Step
from unioncat.queries.sparql.tokens import string_value

_BOOKS_READ = 8
_MOST_NEAR = 3
_LEAST_LIKENESS = 0.6
_MOST_VALUES = 5
_PART_TESTS = ("CONTAINS", "STRSTARTS", "STRENDS", "REGEX")


@cache
def _query(name: str) -> Template:
    return Template(Path(__file__).with_name(f"{name}.rq").read_text(encoding="utf-8"))


def _likeness(asked: str, value: str) -> float:
    """From 0 to 1, of folded texts. A value that holds what was asked for is near it, however long."""
    ratio = SequenceMatcher(None, asked[:80], value[:80]).ratio()
    return max(ratio, 0.75 + ratio / 4) if sorted(asked.split()) == sorted(value.split()) or asked in value else ratio


class ConstantCheck:
    def __init__(
        self, ontology: Ontology, graph: EmbeddedGraph, rewriter: Rewriter, domains: DomainCheck, generation: Path
    ) -> None:
        self._ontology, self._graph, self._rewriter = ontology, graph, rewriter
        self._domains, self._generation = domains, generation

    def missing(self, way: Conjunction, in_time: Callable[[], bool]) -> Iterator[str]:
        for triple in way.triples:
            if isinstance(triple.verb, Term | Step) and rdf_term(triple.subject) and in_time():
                yield from self._of_subject(triple)
            if not isinstance(triple.verb, Step | paths.Alternative) or asked_class(triple) or not in_time():
                continue
            if triple.verb == Step(UC + "matches"):
                continue
            for values in _alternatives(triple.object, way):
                if not any(self._has(triple.verb, value) for value in values):
                    yield self._no_value(triple, triple.verb, values[0])
        yield from self._of_filters(way, in_time)

    def _run(self, name: str, *, rewrite: bool = False, **terms: object) -> list[tuple[object, ...]]:
        text = _query(name).substitute(terms)
        found = self._graph.evaluate(
            self._rewriter.rewrite(text).text if rewrite else text, self._ontology.prefixes, (), ()
        )
        return [tuple(row) for row in found] if isinstance(found, QuerySolutions) else [()] * bool(found)

    def _has(self, path: paths.Path, value: Term) -> bool:
        return bool(self._run("has_value", rewrite=True, path=paths.written(path), value=rdf_term(value)))

    def _short(self, iri: str) -> str:
        return shorten(iri, self._ontology.prefixes)

    def _of_subject(self, triple: Triple) -> Iterator[str]:
        subject = rdf_term(triple.subject)
        if not isinstance(subject, NamedNode) or ("/id/" in subject.value and "#" in subject.value):  # a view's node
            return
        if not self._run("is_described", subject=subject):
            yield self._no_entity(subject)

    def _no_entity(self, iri: NamedNode) -> str:
        for (link,) in self._run("links_to", value=iri):
            if isinstance(link, NamedNode):
                return (
                    f"{iri} is another's IRI for an entity here: use [ {self._short(link.value)} {iri} ] in its place"
                )
        return f"{iri} is not in this catalogue, whose entities have IRIs of their own: find it by its name or title"

    def _no_value(self, triple: Triple, path: paths.Path, value: Term) -> str:
        name, term = spelled(path, self._ontology.prefixes), rdf_term(value)
        objects = {kind for _, kind in self._domains.ends(triple)}
        if isinstance(term, NamedNode):
            if objects == {LITERAL}:
                return f"{name} gives strings, not IRIs such as {term}: ask for a variable to see some"
            described = self._run("is_described", subject=term)
            return f"nothing has {name} {term}: DESCRIBE it" if described else self._no_entity(term)
        assert isinstance(term, Literal)
        if objects and objects.isdisjoint((LITERAL, ANY)):
            return f"{name} leads to an entity, not a string: try {name}/rdfs:label, or /foaf:name for a name"
        said = f"nothing has {name} {quoted(term.value)}"
        if Step(UC + "year") in self._stored(path) and len(self._stored(path)) == 1:
            return f"{said}: try a range of years with FILTER"
        near = self._near(path, term.value)
        if near:
            return f"{said}; these are near: {', '.join(map(quoted, near))}"
        for (other,) in self._run("links_to", value=Literal(term.value)):
            if isinstance(other, NamedNode) and other.value in self._ontology.hierarchy.terms:
                return f"{said}, which is a value of {self._short(other.value)}"
        return f"{said}, nor anything near it: to search by words, try ?m uc:matches {quoted(term.value)}"

    def _stored(self, path: paths.Path) -> set[Step]:
        """The stored properties that hold a path's values."""
        asked = [Step(step.iri.replace(REC, UC), step.inverse) for step in paths.walk(path) if isinstance(step, Step)]
        found = [each for step in asked if (each := self._rewriter.rules.relation(step).path)]
        steps = {step for each in found for step in paths.last_steps(each) or ()}
        for source in (s for step in asked for s in self._rewriter.views.sources(Triple(string(""), step, string("")))):
            if source.rule and isinstance(value := source.object, Term):
                verbs = (t.verb for t in source.rule.triples if t.object.value == value.value)
                steps.update(s for verb in verbs if not isinstance(verb, Term) for s in paths.last_steps(verb) or ())
        return steps

    def _resembling(self, text: str) -> list[str]:
        """The IRIs of a few manifestations whose words are most like those of the text."""
        from unioncat.queries.search.resembling import resembling
        from unioncat.store.index.reader import DamagedIndex

        try:
            keys = resembling(self._generation, text, _BOOKS_READ)
        except DamagedIndex:  # the query's own answer does not rest on the index
            return []
        return [self._manifestations + key for key in keys]

    @cached_property
    def _manifestations(self) -> str:
        """What every manifestation's IRI begins with."""
        found = (node.value for (node,) in self._run("a_manifestation") if isinstance(node, NamedNode))
        return next(found, "").rpartition("/")[0] + "/"

    def _near(self, path: paths.Path, asked: str) -> list[str]:
        stored, folded = paths.either(sorted(self._stored(path))), fold(asked)
        books = " ".join(f"<{book}>" for book in self._resembling(asked)) if stored else ""
        rows = self._run("values_around", books=books, path=paths.written(stored)) if stored and books else []
        values = {value.value for (value,) in rows if isinstance(value, Literal)}
        ranked = sorted((-_likeness(folded, fold(value)), value) for value in values - {asked})
        return [value for likeness, value in ranked if -likeness >= _LEAST_LIKENESS][:_MOST_NEAR]

    def _of_filters(self, way: Conjunction, in_time: Callable[[], bool]) -> Iterator[str]:
        for each in way.filters:
            words = [token.value for token in each.tokens]
            texts = [string_value(token) for token in each.tokens if token.kind == "string"]
            if "LANG" in words and any(texts) and "||" not in words:
                yield "the catalogue's strings have no language tag: leave out the FILTER on LANG"
            if len(texts) != 1 or "!" in words or set(words).isdisjoint(_PART_TESTS) or not in_time():
                continue
            for triple in way.triples:
                if isinstance(triple.verb, Step) and triple.object.value in each.variables:
                    near = self._near(triple.verb, texts[0])
                    if near and not any(texts[0] in (v.lower() if "LCASE" in words else v) for v in near):
                        name, listed = spelled(triple.verb, self._ontology.prefixes), ", ".join(map(quoted, near))
                        yield f"a FILTER minds case and accents; near {quoted(texts[0])}, {name} has {listed}"


def _alternatives(term: Term, way: Conjunction) -> Iterator[list[Term]]:
    """Lists of constants, of each of which the term must be one: itself, a variable's VALUES, or what it equals."""
    if term.kind != "variable":
        yield from [[term]] if rdf_term(term) else []
        return
    for block in way.values:
        if term.value in block.variables and 0 < len(block.rows) <= _MOST_VALUES:
            column = [row[block.variables.index(term.value)] for row in block.rows]
            if all(value and rdf_term(value) for value in column):
                yield [value for value in column if value]
    yield from ([string(text)] for each in way.filters if (text := _equal_to(term.value, each)))


def _equal_to(name: str, test: Expression) -> str:
    """The string in FILTER(?name = "string"), with or without STR."""
    tokens = [token for token in test.tokens if token.value not in ("(", ")", "STR", "FILTER")]
    texts = [string_value(token) for token in tokens if token.kind == "string"]
    return texts[0] if texts and len(tokens) == 3 and {name, "="} <= {token.value for token in tokens} else ""
