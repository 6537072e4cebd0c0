"""What rewriting costs, and what it saves.

    python -m benchmarks.rewriter --catalogue DIR

Times are CPU time. Each pair of queries is run in turn, on one store, and must give the same rows.
"""

import argparse
import statistics
import time
from collections import Counter
from pathlib import Path

import pyoxigraph as ox

from unioncat.ontology import vocabulary
from unioncat.queries.engines.embedded import EmbeddedGraph
from unioncat.queries.rewriter import Rewriter
from unioncat.store.columns.statistics import read
from unioncat.store.folder import Folder

SAMPLE = """SELECT * {
    { SELECT ?m ?isbn { ?m uc:isbn ?isbn } ORDER BY ?isbn LIMIT 2000 }
    LATERAL { ?m uc:mainCreatorName ?name ; uc:publisherName ?publisher ; uc:embodimentOf/uc:realizationOf ?w .
              ?w rdfs:label ?work ; uc:creator ?agent ; uc:subject ?subject }
} ORDER BY ?isbn ?name ?publisher ?work ?agent ?subject LIMIT 1"""
NAMES = "(uc:mainCreatorName|uc:addedCreatorName|uc:mainCorporateName|uc:addedCorporateName)"
# In a foreign vocabulary, and as one who knows the stored terms would write it.
PAIRS = {
    "MARC 21, by ISBN": (
        "?m marc21:020a $isbn ; marc21:245a ?t ; marc21:260b ?p",
        "?m uc:isbn $isbn ; uc:title ?t ; uc:publisherName ?p",
    ),
    "UNIMARC, every book": (
        "?m unimarc:200a ?t ; unimarc:210c ?p ; unimarc:210d ?d",
        "?m uc:title ?t ; uc:publisherName ?p ; uc:publicationDate ?d",
    ),
    "Arabic, by publisher": ("?m ar:الناشر $publisher ; ar:العنوان ?t", "?m uc:publisherName $publisher ; uc:title ?t"),
    "Dublin Core, by creator": ("?m dc:creator $name ; dc:publisher ?p", f"?m {NAMES} $name ; uc:publisherName ?p"),
    "Dublin Core, every creator": ("?m dc:creator ?c", f"?m {NAMES} ?c"),
    "FRBR, work to item": (
        "?w rdfs:label $work ; frbr:realization ?e . ?e frbr:embodiment ?m . ?m frbr:exemplar ?i",
        "?w rdfs:label $work . ?e uc:realizationOf ?w . ?m uc:embodimentOf ?e . ?i uc:exemplarOf ?m",
    ),
    "FOAF, every agent": (
        "?a a foaf:Agent",
        "{ ?a a uc:Person } UNION { ?a a uc:CorporateBody } UNION { ?a a uc:Family } UNION { ?a a uc:Library }",
    ),
}
# From a constant to titles. One who writes by hand knows which kinds of entity have which properties.
BOOKS = "?w {link} . ?e uc:realizationOf ?w . ?b uc:embodimentOf ?e ; uc:title ?t"
WORKS_AND_BOOKS = "{{ ?b {link} ; uc:workTitle ?t }} UNION {{ " + BOOKS + " }}"
BY_AGENT, ON_SUBJECT = "uc:creator $agent", "uc:subject $subject"
BF_TITLES = "bf:hasInstance ?b . ?b bf:title [ a bf:Title ; bf:mainTitle ?t ]"
ANY_TITLE = "{ ?b uc:title ?t } UNION { ?b uc:variantTitle|uc:parallelTitle ?t }"
SELECTIVE = {
    "dcterms, from an agent": ("?b dcterms:creator $agent ; dcterms:title ?t", WORKS_AND_BOOKS.format(link=BY_AGENT)),
    "dcterms, from a subject": (
        "?b dcterms:subject $subject ; dcterms:title ?t",
        WORKS_AND_BOOKS.format(link=ON_SUBJECT),
    ),
    "dcterms, from an ISBN": ("?b dcterms:identifier $isbn ; dcterms:title ?t", "?b uc:isbn $isbn ; uc:title ?t"),
    "schema, from an agent": (
        "?b a schema:Book ; schema:author $agent ; schema:name ?t",
        BOOKS.format(link=BY_AGENT) + " FILTER EXISTS { ?b a uc:Book }",
    ),
    "schema, from a subject": (
        "?b a schema:Book ; schema:about $subject ; schema:name ?t",
        BOOKS.format(link=ON_SUBJECT) + " FILTER EXISTS { ?b a uc:Book }",
    ),
    "schema, from an ISBN": ("?b schema:name ?t ; schema:isbn $isbn", "?b uc:isbn $isbn ; uc:title ?t"),
    "bf, from an agent": (
        f"?e bf:contribution/bf:agent $agent ; {BF_TITLES}",
        "{ SELECT DISTINCT ?e { $agent ^uc:contributor|^uc:creator/^uc:realizationOf ?e } } "
        f"LATERAL {{ ?b uc:embodimentOf ?e LATERAL {{ {ANY_TITLE} }} }}",
    ),
    "bf, from a subject": (
        f"?e bf:subject $subject ; {BF_TITLES}",
        f"?w {ON_SUBJECT} . ?e uc:realizationOf ?w . ?b uc:embodimentOf ?e LATERAL {{ {ANY_TITLE} }}",
    ),
    "bf, from an ISBN": (
        "?b bf:title/bf:mainTitle ?t ; bf:identifiedBy [ a bf:Isbn ; rdf:value $isbn ]",
        f"?b uc:isbn $isbn LATERAL {{ {ANY_TITLE} }}",
    ),
}
UNION = "?a uc:translator ?c { ?s uc:language ?o . ?s uc:contributor ?c } UNION { ?c uc:name ?o }"
OPTIONAL = """?w rdfs:label $work
    OPTIONAL { ?e uc:realizationOf ?w . ?m uc:embodimentOf ?e . ?i uc:exemplarOf ?m . ?i uc:heldBy ?library }"""


def medians(*actions, seconds=0.3):
    """The median milliseconds of each action, over at least five rounds unless they take over five seconds."""
    times, began = [[] for _ in actions], time.process_time()
    while not times[0] or time.process_time() - began < (5 if len(times[0]) < 5 else seconds):
        for action, taken in zip(actions, times, strict=True):
            start = time.process_time()
            action()
            taken.append((time.process_time() - start) * 1000)
    return [statistics.median(taken) for taken in times]


def measure(graph, known):
    ontology = vocabulary.load()
    rewriter = Rewriter(ontology, graph.holds, statistics=known, count=graph.count)

    def run(text):
        return graph.evaluate(text, ontology.prefixes, (), ())

    def table(text):
        return run(text).serialize(format=ox.QueryResultsFormat.TSV)

    sample = next(run(SAMPLE), None)
    if sample is None:
        raise SystemExit("the catalogue needs a book with an ISBN, an author, a subject and a publisher")

    def query(where, columns="*"):
        for name in ("isbn", "name", "publisher", "work", "agent", "subject"):
            where = where.replace(f"${name}", str(sample[name]))
        return f"SELECT {columns} {{ {where} }}"

    def compare(asked, plain):
        """Rows, then the times to rewrite, to run the rewritten query, and to run the plain one."""
        rewritten = rewriter.rewrite(asked).text
        rows = Counter(table(rewritten).splitlines())
        if rows != Counter(table(plain).splitlines()):
            raise SystemExit(f"the answers differ: {asked}")
        (cost,) = medians(lambda: rewriter.rewrite(asked), seconds=0.1)
        return rows.total() - 1, cost, *medians(lambda: table(rewritten), lambda: table(plain))

    print(f"{next(run('SELECT (COUNT(*) AS ?n) { ?s ?p ?o }'))[0].value} triples")
    print(f"{'query':28}{'rows':>7}{'rewrite ms':>12}{'run ms':>9}{'by hand ms':>12}{'ratio':>7}{'with rewrite':>14}")
    costs, ratios, margins = [], [], []
    for name, pair in (PAIRS | SELECTIVE).items():
        rows, cost, ours, theirs = compare(*(query(each, "?b ?t" if name in SELECTIVE else "*") for each in pair))
        costs.append(cost)
        if name in SELECTIVE:
            margins.append(cost + ours - 2 * theirs)
        else:
            ratios.append(ours / theirs)
        print(f"{name:28}{rows:7}{cost:12.2f}{ours:9.2f}{theirs:12.2f}{ours / theirs:7.2f}", end="")
        print(f"{(cost + ours) / theirs:14.2f}", flush=True)
    (union,) = medians(lambda: table(rewriter.rewrite(query(UNION)).text), seconds=0)
    _, cost, ours, bare = compare(query(OPTIONAL), query(OPTIONAL))
    print(f"rewriting, median: {statistics.median(costs):.2f} ms (target: under 2)")
    print(f"foreign against hand-written, worst run: {max(ratios):.2f} times (target: at most 1.2)")
    print(f"selective, rewriting included, worst: twice the hand-written {max(margins):+.2f} ms (target: at most +2)")
    print(f"every translator, joined with a UNION: {union:.0f} ms")
    print(f"4-step OPTIONAL: {bare:.0f} ms bare, {cost + ours:.2f} ms with rewriting", end=": ")
    print(f"{bare / (cost + ours):.0f} times faster (target: at least 20)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--catalogue", type=Path, required=True)
    with Folder(parser.parse_args().catalogue).snapshot() as snapshot:
        measure(EmbeddedGraph(snapshot.graph_path), read(snapshot.path))
