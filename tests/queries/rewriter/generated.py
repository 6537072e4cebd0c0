"""Seeded ontologies, data and queries, and the closure by a reasoner that shares no code with the rewriter."""

import owlrl
import pyoxigraph as ox
import rdflib

from tests.queries.rewriter.answers import EX, PROLOGUE

PROPERTIES = [f":p{n}" for n in range(7)]
CLASSES = [f":C{n}" for n in range(5)]
THINGS = [f":t{n}" for n in range(5)]
VARIABLES = ["?a", "?b", "?c", "?d"]


def ontology(random):
    axioms = []
    for _ in range(random.randint(3, 6)):
        p, q, r = random.sample(PROPERTIES, 3)
        axioms += random.choices(
            [
                f"{p} rdfs:subPropertyOf {q} .",
                f"{p} owl:equivalentProperty {q} .",
                f"{p} owl:inverseOf {q} .",
                f"{p} a owl:SymmetricProperty .",
                f"{p} a owl:TransitiveProperty .",
                f"{p} owl:propertyChainAxiom ({q} {r}) .",
                f"{p} owl:propertyChainAxiom ({' '.join(random.sample([p, q], 2))}) .",
            ],
            [4, 2, 2, 1, 1, 2, 1],
        )
    for _ in range(random.randint(2, 5)):
        c, d = random.sample(CLASSES, 2)
        axioms.append(f"{c} {random.choice(['rdfs:subClassOf'] * 3 + ['owl:equivalentClass'])} {d} .")
    return " ".join(axioms)


def data(random, facts=16, stored=5):
    properties, classes, pick = random.sample(PROPERTIES, stored), random.sample(CLASSES, 4), random.choice
    links = [f"{pick(THINGS)} {pick(properties)} {pick(THINGS)} ." for _ in range(facts)]
    return " ".join(links + [f"{pick(THINGS)} a {pick(classes)} ." for _ in range(7)])


def closure(triples):
    """`triples`, and what owlrl adds about the things. Its reflexive owl:sameAs and the like are out of scope."""
    graph = rdflib.Graph().parse(data=ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES), format="nt")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return triples + [
        ox.Triple(*(ox.NamedNode(str(term)) for term in (s, p, o)))
        for s, p, o in graph
        if s.startswith(EX + "t") and o.startswith(EX) and (p.startswith(EX) or p == rdflib.RDF.type)
    ]


class Queries:
    """`signs` are the path operators to use. Oxigraph counts `|` its own way, and Virtuoso has few repeats."""

    def __init__(self, random, signs="/^|*+?", typing=True):
        self.random, self.pick, self.signs, self.typing = random, random.choice, signs, typing

    def query(self):
        where = self.group(2)
        return PROLOGUE + self.pick(
            [
                *[f"SELECT * {where}"] * 5,
                f"SELECT DISTINCT * {where}",
                f"SELECT ?a (COUNT(*) AS ?n) {where} GROUP BY ?a",
                f"SELECT (COUNT(DISTINCT *) AS ?n) {where}",
                f"SELECT ?a (EXISTS {self.group(0)} AS ?e) {where}",
                f"ASK {where}",
                f"CONSTRUCT {{ ?a :p0 ?b }} {where}",
                f"CONSTRUCT WHERE {{ ?a {self.pick(PROPERTIES)} ?b ; a {self.pick([*CLASSES, '?k'])} }}",
            ]
        )

    def group(self, depth):
        rest = [self.element(depth - 1) for _ in range(self.random.randint(0, 2) if depth else 0)]
        return f"{{ {self.triples()} {' '.join(rest)} }}"

    def element(self, depth):
        one, other = self.random.sample(VARIABLES, 2)
        return self.pick(
            [
                *[lambda: f"OPTIONAL {self.group(depth)}"] * 4,
                lambda: f"MINUS {self.group(depth)}",
                lambda: f"FILTER {self.pick(['', 'NOT'])} EXISTS {self.group(0)}",
                lambda: f"{self.group(depth)} UNION {self.group(depth)}",
                lambda: f"{{ SELECT {self.pick(['*', 'DISTINCT *', one])} {self.group(depth)} }}",
                lambda: f"FILTER({one} != {other})",
                lambda: f"FILTER({self.pick(['!', ''])}BOUND({one}))",
                lambda: f"FILTER({one} IN ({self.pick(THINGS)}, {self.pick(THINGS)}))",
                lambda: f"BIND({one} AS ?e{self.random.randrange(10**6)})",
                lambda: f"VALUES {one} {{ {self.pick(THINGS)} {self.pick([*THINGS, 'UNDEF'])} }}",
                lambda: f"VALUES ?k {{ {' '.join(self.random.sample(CLASSES, 2))} }}" if self.typing else "",
                self.triples,
            ]
        )()

    def triples(self):
        first = f"{self.pick(VARIABLES)} {self.properties(1)} ."
        return first + "".join(f" {self.node(0)} {self.properties(0)} ." for _ in range(self.pick([0, 0, 1, 1, 2])))

    def properties(self, depth):
        return " ; ".join(self.property(depth) for _ in range(self.pick([1, 1, 1, 2])))

    def property(self, depth):
        if self.typing and self.random.random() < 0.25:
            return f"{self.pick(['a'] * 5 + [':p1/a'])} {self.pick([*CLASSES, '?k'])}"
        return f"{self.path(2)} {', '.join(self.node(depth) for _ in range(self.pick([1] * 7 + [2])))}"

    def node(self, depth):
        chance = self.random.random()
        if depth and chance < 0.15:
            return f"[ {self.properties(0)} ]"
        return self.pick(VARIABLES if chance < 0.8 else [*THINGS, "[]"])

    def path(self, depth):
        if not depth or self.random.random() < 0.7:
            return self.pick(PROPERTIES)
        sign, inner = self.pick(self.signs), self.path(depth - 1)
        if sign in "/|":
            return f"({inner}{sign}{self.path(depth - 1)})"
        return f"(^{inner})" if sign == "^" else f"({inner}{sign})"


class Plans(Queries):
    """Short patterns, often from a named thing, in deep groups: what plan repair acts on, and could get wrong."""

    def query(self):
        start = f"?a {self.pick(PROPERTIES)} {self.pick(THINGS)} ." if self.random.random() < 0.7 else ""
        rest = " ".join(self.element(self.pick([0, 1, 1])) for _ in range(self.random.randint(1, 3)))
        return f"{PROLOGUE}SELECT * {{ {start} {self.triples()} {rest} }}"

    def triples(self):
        return " ".join(
            f"{self.pick(VARIABLES[: self.pick([2, 4])])} {self.path(1)} {self.node(0)} ."
            for _ in range(self.pick([1, 1, 2]))
        )
