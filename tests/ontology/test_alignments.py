"""Other people's terms exist, and are used as their owners define them."""

import csv
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest
from pyoxigraph import NamedNode

from unioncat.ontology import crosswalk
from unioncat.ontology.hierarchy import reach
from unioncat.ontology.namespaces import OWL, PREFIXES, RDFS, UC
from unioncat.ontology.vocabulary import load

ONTOLOGY = load()
GRAPH = ONTOLOGY.hierarchy
LISTED = ("http://iflastandards.info/", "http://rdaregistry.info/", PREFIXES["bf"])
OPAQUE_RDA = re.compile(r"http://rdaregistry.info/Elements/[cwemia]/[CP]\d+")
INVERSES = [*GRAPH.pairs(OWL + "inverseOf"), *((b, a) for a, b in GRAPH.pairs(OWL + "inverseOf"))]


@pytest.fixture(scope="module")
def published(corpus):
    with (corpus / "vocabulary-terms.tsv").open(encoding="utf-8") as file:
        return {row["iri"]: row for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)}


def used():
    nodes = {node.value for triple in ONTOLOGY.triples for node in triple if isinstance(node, NamedNode)}
    # The list has neither RDA's unconstrained elements nor its lexical names.
    return sorted(iri for iri in nodes if iri.startswith(LISTED) and (OPAQUE_RDA.fullmatch(iri) or "rdareg" not in iri))


def test_every_ifla_rda_and_bibframe_iri_is_published(published):
    assert len(used()) > 300
    assert [iri for iri in used() if iri not in published] == []


def test_a_lexical_name_of_rda_is_made_from_its_elements_label(published):
    names = [term for term in GRAPH.terms if re.search(r"/Elements/[cwemia]/\w+\.en$", term)]
    for name in names:
        (element,) = GRAPH.objects(name, OWL + "equivalentProperty") or GRAPH.objects(name, OWL + "equivalentClass")
        label = re.sub(r"^(has|is) | \(Deprecated\)| ", "", published[element]["label"])
        assert name.lower() == f"{element.rpartition('/')[0]}/{label}.en".lower()
        assert element in GRAPH.same(name.removesuffix(".en"))
    assert len(names) > 100


def stated(term, end):
    return {kind for upper in GRAPH.above(term) for kind in GRAPH.objects(upper, RDFS + end)}


def classes_at(term, end, turned=False):
    """Our classes whose members can stand at one end ("domain" or "range") of a term, by any axiom."""
    found = set()
    for lower in GRAPH.below(term):
        found |= stated(lower, end)
        for chain in GRAPH.chains(lower):
            found |= classes_at(chain[0 if end == "domain" else -1], end)
        for first, second in () if turned else INVERSES:
            if first == lower:
                found |= classes_at(second, "range" if end == "domain" else "domain", turned=True)
    return found


@pytest.mark.parametrize("end", ["domain", "range"])
def test_their_domains_and_ranges_are_respected(published, end):
    checked = 0
    for iri in used():
        theirs = published[iri][end]
        # A range that we have no class for (a nomen, a place, a concept) is one that we give as a string.
        if not theirs or (end == "range" and not (theirs.startswith(LISTED) and ONTOLOGY.knows(theirs))):
            continue
        fed = any(GRAPH.own(lower) or GRAPH.chains(lower) for lower in GRAPH.below(iri))
        # RDA's canonical elements take a place's name as well as the place.
        for ours in classes_at(iri, end) - ({PREFIXES["xsd"] + "string"} if theirs.endswith("/C10009") else set()):
            # A term that our data feeds must admit our whole class; a narrower one need only share members with it.
            admitted = [ours] if fed else GRAPH.below(ours)
            assert any(theirs in GRAPH.above(each) for each in admitted), (iri, theirs, ours)
            checked += 1
    assert checked > 100


def test_the_comments_beside_opaque_iris_are_their_labels(published):
    checked = 0
    for name in ("frbrer.ttl", "frad.ttl", "frsad.ttl", "isbd.ttl", "lrm.ttl", "rda.ttl"):
        for line in ONTOLOGY.files[name].read_text(encoding="utf-8").splitlines():
            statement, _, comment = line.partition(" .  # ")
            if comment:
                terms = (word.partition(":") for word in statement.split() if ":" in word)
                assert comment in {published.get(PREFIXES[p] + local, {}).get("label") for p, _, local in terms}
                checked += 1
    assert checked > 250


def test_chains_join_end_to_end_and_are_not_recursive():
    def steps(term):
        return [step for lower in GRAPH.below(term) for chain in GRAPH.chains(lower) for step in chain]

    for term in GRAPH.links[OWL + "propertyChainAxiom"]:
        assert term not in {each for step in steps(term) for each in reach(step, steps)}
        for chain in GRAPH.chains(term):
            for first, second in pairwise(chain):
                assert stated(first, "range") == stated(second, "domain") != set(), term


def test_marc_and_bibtex_terms_take_the_manifestation_as_subject():
    for term in (*ONTOLOGY.terms_in("marc21"), *ONTOLOGY.terms_in("unimarc"), *ONTOLOGY.terms_in("bibtex")):
        assert classes_at(term, "domain") <= {UC + "Manifestation"}, term


def test_no_term_is_both_a_string_and_a_link_in_our_own_vocabulary():
    for term in filter(GRAPH.is_own, GRAPH.terms):
        kinds = {GRAPH.is_a(lower, "ObjectProperty") for lower in GRAPH.below(term) if GRAPH.is_own(lower)}
        assert len(kinds) == 1, term


def test_the_triples_are_the_same_in_every_process():
    code = "import sys; from unioncat.ontology.vocabulary import load; sys.stdout.buffer.write(load().ntriples())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == ONTOLOGY.ntriples()


def test_a_crosswalk_row_says_how_each_term_stands_to_ours():
    rows = {row.name: {(c.prefix, c.name): c.relation for c in row.counterparts} for row in crosswalk.rows(ONTOLOGY)}
    assert rows["publisherName"]["marc21", "260b"] == "equivalent"
    assert rows["publisherName"]["dc", "publisher"] == "broader"
    assert rows["publisherName"]["bibtex", "school"] == "narrower"
    assert rows["language"]["unimarc", "101a"] == "path"
    assert rows["translator"]["rdaa", "P50145"] == "inverse"
    assert rows["title"]["bf", "mainTitle"] == "loads"


def test_the_crosswalk_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "crosswalk.md"
    assert page.read_text(encoding="utf-8") == crosswalk.markdown(ONTOLOGY), (
        "run: python -m unioncat.ontology.crosswalk > docs/crosswalk.md"
    )
