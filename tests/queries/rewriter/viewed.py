"""The oracle for views: a graph with the axioms applied and the views run as they stand, and queries that walk it."""

import pyoxigraph as ox

from unioncat.ontology.namespaces import OWL, RDF, RDFS, UC

TYPE = ox.NamedNode(RDF + "type")
# Each adds what one kind of axiom says about the catalogue's own entities. They share no code with the rewriter.
INFERENCES = [
    "{ ?s ?q ?o } WHERE { ?p rdfs:subPropertyOf|owl:equivalentProperty|^owl:equivalentProperty ?q . ?s ?p ?o }",
    "{ ?o ?q ?s } WHERE { ?p owl:inverseOf|^owl:inverseOf ?q . ?s ?p ?o FILTER(isIRI(?o)) }",
    "{ ?o ?p ?s } WHERE { ?p a owl:SymmetricProperty . ?s ?p ?o }",
    "{ ?s ?p ?o } WHERE { ?p a owl:TransitiveProperty . ?s ?p ?x . ?x ?p ?o }",
    "{ ?s a ?d } WHERE { ?c rdfs:subClassOf|owl:equivalentClass|^owl:equivalentClass ?d . ?s a ?c FILTER(isIRI(?d)) }",
]
CHAINS = [
    "{ ?s ?q ?o } WHERE { ?q owl:propertyChainAxiom (?a ?b) LATERAL { ?s ?a ?x LATERAL { ?x ?b ?o } } }",
    "{ ?s ?q ?o } WHERE { ?q owl:propertyChainAxiom (?a ?b ?c) "
    "LATERAL { ?s ?a ?x LATERAL { ?x ?b ?y LATERAL { ?y ?c ?o } } } }",
]


def close(store, inferences, prefixes):
    size = 0
    while size < (size := len(store)):
        for inference in inferences:
            store.update("INSERT " + inference, prefixes=prefixes)


def with_views_run(stored, ontology, vocabularies):
    store = ox.Store()
    store.extend(stored)
    close(store, INFERENCES + CHAINS, ontology.prefixes)
    views = [view.text for view in ontology.views if view.vocabulary in vocabularies]
    store.extend([ox.Quad(*triple) for view in views for triple in store.query(view, prefixes=ontology.prefixes)])
    close(store, INFERENCES, ontology.prefixes)
    return store


class Walks:
    """Queries made by walking the oracle's graph from a term of a view, so that most of them have answers."""

    def __init__(self, random, store, entrances, namespaces):
        self.random, self.pick, self.store = random, random.choice, store
        self.namespaces = (*namespaces, RDF + "type", RDF + "value", RDFS + "label", UC + "year", UC + "embodimentOf")
        self.entrances = [self.sorted(None, ox.NamedNode(term)) for term in entrances]
        self.entrances = list(filter(None, self.entrances))

    def sorted(self, subject, predicate=None):
        found = self.store.quads_for_pattern(subject, predicate, None)
        return sorted((quad for quad in found if self.is_wanted(quad)), key=str)

    def is_wanted(self, quad):
        is_class = quad.predicate == TYPE
        named = quad.object.value if is_class else quad.predicate.value
        return named.startswith(self.namespaces) and not named.startswith(OWL)

    def query(self):
        self.names, self.constants = {}, {}
        first = self.pick(self.pick(self.entrances))
        seen = [first.subject, first.object]
        parts = [f"{self.name(first.subject)} {first.predicate} {self.term(first.object)} ."]
        parts += [self.element(seen, 1) for _ in range(self.random.randint(1, 3))]
        where, names = " ".join(parts), list(self.names.values())
        some = " ".join(self.random.sample(names, self.random.randint(1, min(2, len(names)))))
        head = self.pick(["*", "*", some, some, f"DISTINCT {some}", "(COUNT(*) AS ?n)", "(COUNT(DISTINCT *) AS ?n)"])
        return f"SELECT {head} {{ {where} }}"

    def name(self, term):
        return self.names.setdefault(term, f"?v{len(self.names)}")

    def term(self, term):
        is_constant = term not in self.names and self.constants.setdefault(term, self.random.random() < 0.2)
        return str(term) if is_constant else self.name(term)

    def triple(self, seen):
        starts = [term for term in seen if isinstance(term, ox.NamedNode)]
        subject = self.pick([*starts, *(term for term in starts if "#" in term.value), starts[-1]])
        if not (said := self.sorted(subject)):
            return f"{self.term(subject)} rdfs:label {self.name(object())} ."
        by_predicate = {quad.predicate: None for quad in said}
        predicate = self.pick(list(by_predicate))
        quad = self.pick([quad for quad in said if quad.predicate == predicate])
        if predicate == TYPE:
            return f"{self.term(subject)} a {quad.object if self.random.random() < 0.8 else self.name(object())} ."
        seen.append(quad.object)
        other = self.pick([each for each in by_predicate if each != TYPE])
        verb = self.pick([*[str(predicate)] * 6, f"({predicate}|{other})", f"({predicate}|{other}/rdfs:label)"])
        if self.random.random() < 0.1:
            return f"{self.term(quad.object)} ^{verb} {self.term(subject)} ."
        return f"{self.term(subject)} {verb} {self.term(quad.object)} ."

    def group(self, seen, depth):
        seen = list(seen) if self.random.random() < 0.8 else seen
        more = [self.element(seen, depth - 1) for _ in range(self.pick([0, 0, 1]))]
        return f"{{ {self.triple(seen)} {' '.join(more)} }}"

    def element(self, seen, depth):
        if not depth:
            return self.triple(seen)
        return self.pick(
            [
                *[lambda: self.triple(seen)] * 6,
                *[lambda: f"OPTIONAL {self.group(seen, depth)}"] * 3,
                lambda: f"MINUS {self.group(seen, depth)}",
                lambda: f"FILTER {self.pick(['', 'NOT'])} EXISTS {self.group(seen, depth)}",
                lambda: f"{self.group(seen, depth)} UNION {self.group(seen, depth)}",
                lambda: f"{{ SELECT {self.pick(['*', 'DISTINCT *'])} {self.group(seen, depth)} }}",
                lambda: f"FILTER({self.name(seen[0])} != {self.pick(list(self.names.values()))} || isIRI(?v0))",
                lambda: f"VALUES {self.name(seen[1])} {{ {seen[1]} {seen[0]} }}",
            ]
        )()
