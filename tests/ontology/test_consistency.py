"""Real records, once loaded, use only declared terms and contradict nothing that the ontology says."""

from collections import Counter, defaultdict

import pytest
import rdflib
from owlrl import OWLRL_Semantics
from pyoxigraph import Literal, NamedNode, RdfFormat, Store, Triple, serialize

from unioncat.loader.pipeline.load import load as load_library
from unioncat.ontology.hierarchy import EQUIVALENCE, SUBSUMPTION
from unioncat.ontology.namespaces import OWL, RDF, RDFS, UC
from unioncat.ontology.properties import recorded_properties
from unioncat.ontology.vocabulary import load
from unioncat.store.folder import Folder

ONTOLOGY = load()
GRAPH = ONTOLOGY.hierarchy
TYPE = NamedNode(RDF + "type")
RECORDS_EACH = 100
SAMPLE = [
    "marc21/gpo/LegalPub-Coll_Tangible_Resources_20231226.mrc",
    "marc21/pride-and-prejudice/pride-and-prejudice-fixed.mrc",
    "marc21/evergreen/jazz_1k.mrc",
    "arabic/nyu.mrc",
    "unimarc/bnf/bibliographiq_unimarc_utf8.not",
    "authority/folio-lc/100_MARC_authority_records.mrc",
]


@pytest.fixture(scope="module")
def data(corpus, tmp_path_factory):
    """The catalogue's own triples, after loading the first records of each file as a library."""
    folder = tmp_path_factory.mktemp("sample")
    catalogue = Folder(folder / "catalogue")
    for number, name in enumerate(SAMPLE):
        records = (corpus / name).read_bytes().split(b"\x1d")[:-1][:RECORDS_EACH]
        (folder / "export.mrc").write_bytes(b"\x1d".join([*records, b""]))
        load_library(catalogue, f"library{number}", [folder / "export.mrc"])
    with catalogue.snapshot() as snapshot:
        quads = Store.read_only(str(snapshot.graph_path))
        return [quad.triple for quad in quads if quad.subject.value.startswith(snapshot.base + "/id/")]


def classes_of(data):
    found = defaultdict(set)
    for subject, predicate, value in data:
        if predicate == TYPE:
            found[subject].add(value.value)
    return found


def test_every_predicate_and_class_is_declared(data):
    used = {value.value if predicate == TYPE else predicate.value for _, predicate, value in data}
    built_in = {RDFS + "label", RDFS + "seeAlso", OWL + "sameAs"}
    assert len(used) > 80
    built_in |= set(recorded_properties(ONTOLOGY).values())
    assert {term for term in used - built_in if not GRAPH.objects(term, RDF + "type")} == set()
    assert {term for term in used if term.startswith(UC) and not GRAPH.is_own(term)} == set()


def test_what_is_said_to_be_stored_with_a_term_is(data):
    stored = set(data)
    for subject, predicate, value in data:
        term = value if predicate == TYPE else predicate
        for other in map(NamedNode, GRAPH.objects(term.value, UC + "storedWith")):
            assert (Triple(subject, TYPE, other) if predicate == TYPE else Triple(subject, other, value)) in stored


def test_cardinalities_hold_by_counting(data):
    """A reasoner would take two values for one thing under two names, and a missing one for unknown."""
    counts = Counter((subject, predicate.value) for subject, predicate, _ in data)
    functional = {term for term in GRAPH.terms if OWL + "FunctionalProperty" in GRAPH.objects(term, RDF + "type")}
    assert [key for key, count in counts.items() if key[1] in functional and count > 1] == []
    bounds = {"cardinality": int.__eq__, "minCardinality": int.__ge__, "maxCardinality": int.__le__}
    checked = 0
    for subject, classes in classes_of(data).items():
        for restriction in (upper for each in classes for upper in GRAPH.objects(each, RDFS + "subClassOf")):
            for name, holds in bounds.items():
                if limit := GRAPH.text(restriction, OWL + name, ""):
                    (term,) = GRAPH.objects(restriction, OWL + "onProperty")
                    assert holds(counts[subject, term], int(limit)), (subject, term)
                    checked += 1
    assert checked > 1000


def folded(data):
    """The data with all the entities of a class made one, which is small enough for owlrl.

    OWL 2 RL's rules survive making two things one, so any contradiction in the data is still in the result.
    """
    classes = classes_of(data)
    kind = {node: "Manifestation" if UC + "Manifestation" in each else min(each) for node, each in classes.items()}
    pointers = defaultdict(set)
    for subject, predicate, value in data:
        if predicate != TYPE and isinstance(value, NamedNode) and value not in kind:
            pointers[value].add(kind[subject] if predicate.value == OWL + "sameAs" else "outside")
    kind |= {node: "+".join(sorted(each)) for node, each in pointers.items()}
    numbers = {name: number for number, name in enumerate(sorted(set(kind.values())))}

    def image(node):
        if isinstance(node, Literal):
            return Literal("1", datatype=node.datatype)
        return NamedNode(f"urn:data:{numbers[kind[node]]}") if node in kind else node

    return {Triple(image(subject), predicate, image(value)) for subject, predicate, value in data}


def without_loose_ends(axioms, used):
    """A term that only one inclusion mentions, and the data does not, can be part of no contradiction."""
    inclusions = {NamedNode(each) for each in (*EQUIVALENCE, *SUBSUMPTION)}
    axioms = [triple for triple in axioms if triple.predicate.value != UC + "loadsAs"]
    while True:
        mentions = Counter(node for triple in axioms for node in triple)
        loose = {node for node, count in mentions.items() if count == 1} - used
        kept = [t for t in axioms if t.predicate not in inclusions or loose.isdisjoint((t.subject, t.object))]
        if len(kept) == len(axioms):
            return kept
        axioms = kept


def test_owlrl_finds_the_sample_consistent_and_a_planted_fault_not(data):
    # Labels and definitions entail nothing.
    axioms = [t for t in ONTOLOGY.triples if not isinstance(t.object, Literal) or t.predicate.value.startswith(OWL)]
    # A work with a publisher's name. It touches nothing else, and rides along because a closure takes seconds.
    fault = NamedNode("urn:fault:1")
    planted = [
        Triple(fault, TYPE, NamedNode(ONTOLOGY.prefixes["frbr"] + "Work")),
        Triple(fault, NamedNode(ONTOLOGY.prefixes["unimarc"] + "210c"), Literal("1")),
    ]
    facts = [*folded(data), *planted]
    axioms = without_loose_ends(axioms, {node for triple in facts for node in triple})
    text = serialize([*axioms, *facts], format=RdfFormat.N_TRIPLES)
    reasoner = OWLRL_Semantics(rdflib.Graph(store="SimpleMemory").parse(data=text, format="nt"), False, False, False)
    reasoner.closure()
    assert any(fault.value in message for message in reasoner.error_messages)
    assert [message for message in reasoner.error_messages if fault.value not in message] == []
