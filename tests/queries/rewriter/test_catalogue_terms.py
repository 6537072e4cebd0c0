"""The shipped ontology over a few books: what an asker sees."""

import pytest

from tests.queries.rewriter.answers import EX, PROLOGUE, answer, rewriter_for, store_of, turtle
from unioncat.ontology import vocabulary
from unioncat.ontology.namespaces import UC
from unioncat.queries.rewriter import MisusedSearch, TooDeepToRewrite, UnreadableQuery

BOOKS = """
:emma a uc:Manifestation, uc:Book ; uc:title "Emma" ; uc:isbn "9780198526636" ; uc:embodimentOf :text ;
    uc:mainCreatorName "Austen" ; uc:addedCreatorName "Austen" ; uc:publisherName "Murray" .
:report a uc:Manifestation ; uc:title "Report" ; uc:reportNumber "0-19-852663-6" .
:text a uc:Expression ; uc:realizationOf :work .
:work a uc:Work ; uc:creator :austen ; uc:author :austen .
:austen a uc:Person ; uc:name "Austen" .
:murray a uc:CorporateBody .
:copy uc:exemplarOf :emma .
:shelf :holds ( :emma ) .
:emma uc:extent "3 v." ~ :claim .
"""


@pytest.fixture(scope="module")
def store():
    return store_of([*vocabulary.load().triples, *turtle(BOOKS)])


@pytest.fixture(scope="module")
def rewriter(store):
    return rewriter_for(vocabulary.load(), store)


@pytest.fixture(scope="module", params=[True, False], ids=["oxigraph", "standard"])
def rows(request, store):
    rewriter = rewriter_for(vocabulary.load(), store, lateral=request.param)

    def ask(query, **options):
        found = answer(store, rewriter.rewrite(PROLOGUE + query, **options).text)[1].elements()
        return sorted(" ".join(cell.replace(EX, "").strip('<">') for cell in row) for row in found)

    return ask


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("?m marc21:260b ?p ; unimarc:210c ?p ; ar:الناشر ?p", ["emma Murray"]),
        (":emma dc:creator ?c", ["Austen"]),
        ("?a a foaf:Agent", ["austen", "murray"]),
        ("foaf:Agent ^a ?a", ["austen", "murray"]),
        (":austen a foaf:Agent", [""]),
        ("?w uc:creator [ a foaf:Agent ; foaf:name ?n ]", ["Austen work"]),
        ("?w uc:creator _:a FILTER(true) _:a a foaf:Agent", ["work"]),
        ("?s :holds ( [ marc21:245a ?t ] )", ["shelf Emma"]),
        (":work frbr:realization/frbr:embodiment ?m", ["emma"]),
        ("?m marc21:245a 'Emma' ; uc:extent ?e ~ ?r", ["3 v. emma claim"]),
        (
            "?m a ?c FILTER(?c = bf:Instance)",
            [f"http://id.loc.gov/ontologies/bibframe/Instance {m}" for m in ("emma", "report")],
        ),
        (":austen (a|:other) foaf:Agent", [""]),
        ("?m uc:title 'Emma' LATERAL { ?m dc:creator ?c }", ["Austen emma"]),
        (":report !(marc21:245a|a) ?v", ["0-19-852663-6"]),
        (":copy ?p ?o", [f"emma {UC}exemplarOf"]),
        ("?m marc21:020a '0-19-852663-6'", ["emma"]),
        ("?m uc:isbn 'ISBN 978-0-19-852663-6'^^xsd:string", ["emma"]),
        ("'0198526636' ^uc:isbn ?m", ["emma"]),
        ("?i uc:exemplarOf/uc:isbn '0198526636'", ["copy"]),
        ("?m dc:identifier '0-19-852663-6'", ["emma", "report"]),
        ("?m uc:reportNumber '0-19-852663-6'", ["report"]),
        ("?m uc:isbn '0-19-852663-5'", []),
        (":emma uc:isbn ?i FILTER(STR(?i) = '0198526636')", ["9780198526636"]),
        (":emma uc:isbn ?i FILTER(?i NOT IN ('x', '0198526636'))", []),
        ("?m uc:isbn ?i FILTER(?i IN ('0198526636', '978-0198526636'))", ["9780198526636 emma"]),
        ("VALUES ?i { '0198526636' } ?m unimarc:010a ?i", ["9780198526636 emma"]),
        ("?m dc:identifier ?i FILTER(?i = '0-19-852663-6')", ["0-19-852663-6 report"]),
    ],
)
def test_patterns(rows, where, expected):
    assert rows(f"SELECT * {{ {where} }}") == expected


def test_the_askers_prefix_and_base_win(rows):
    assert rows("PREFIX marc21: <x:> SELECT * { ?m marc21:245a ?t }") == []
    assert rows("BASE <http://purl.org/dc/elements/1.1/> SELECT ?t { :emma <title> ?t }") == ["Emma"]


def test_a_template_keeps_the_askers_terms(store, rewriter):
    query = PROLOGUE + "CONSTRUCT WHERE { :emma dc:creator ?c }"
    assert answer(store, rewriter.rewrite(query).text) == {
        f'<{EX}emma> <http://purl.org/dc/elements/1.1/creator> "Austen"'
    }


def test_strings_comments_and_services_are_untouched(rewriter):
    kept = ["# marc21:245a #2\n", '"marc21:245a # no comment"', "SERVICE ?v { ?m marc21:245a ?t ; uc:nonsense [] }"]
    rewritten = rewriter.rewrite("ASK {{ ?m a foaf:Agent ; {} marc21:245a {} {} }}".format(*kept))
    assert [rewritten.text.count(part) for part in kept] == [1, 1, 1]
    assert f"<{UC}title>" in rewritten.text
    assert not rewritten.warnings


def test_only_held_terms_appear_and_a_companion_stands_for_its_roles(rewriter):
    rewritten = rewriter.rewrite("ASK { ?m marc21:260b ?p }")
    assert rewritten.text == f"ASK {{ ?m <{UC}publisherName> ?p }}"
    assert rewritten.axioms == ("marc21:260b owl:equivalentProperty uc:publisherName",)
    unchanged = "ASK { ?w uc:creator ?a . ?m a uc:Manifestation }"
    assert rewriter.rewrite(unchanged).text == unchanged


@pytest.mark.parametrize(
    ("where", "repair"),
    [
        ("?m uc:title 'Emma' OPTIONAL { ?m uc:embodimentOf/uc:realizationOf ?w }", "LATERAL { OPTIONAL"),
        ("?m uc:title 'Emma' MINUS { ?i uc:exemplarOf ?m }", "FILTER NOT EXISTS"),
        ("?m a uc:Book ; dc:creator 'Austen'", "'Austen' . LATERAL"),
        ("?m uc:title ?t FILTER(?t = 'Emma')", 'VALUES ?t { "Emma" } LATERAL'),
    ],
)
def test_slow_plans_are_repaired(rewriter, where, repair):
    assert repair in " ".join(rewriter.rewrite(f"SELECT * {{ {where} }}").text.split())


def test_matches_becomes_the_hits_of_a_search(rows):
    hits = {"two words": [EX + "emma", EX + "emma"], "none": []}.get
    assert rows("SELECT ?t { ?m dc:title ?t ; uc:matches 'two\\u0020words' }", matches=hits) == ["Emma"]
    assert rows("SELECT ?t { ?m dc:title ?t ; uc:matches 'none' }", matches=hits) == []


@pytest.mark.parametrize("where", ["?m uc:matches ?words", "uc:x uc:matches 'a'", "?i uc:exemplarOf/uc:matches 'a'"])
def test_any_other_use_of_matches_is_refused(rewriter, where):
    with pytest.raises(MisusedSearch, match="between a variable and a string"):
        rewriter.rewrite(f"ASK {{ {where} }}", matches=lambda words: [])


@pytest.mark.parametrize("text", ["", "ASK { ?s ?p }", "SELECT * { FILTER(", "INSERT DATA { }", "ASK { ?s no:p ?o }"])
def test_other_text_is_left_for_the_engine_to_explain(rewriter, text):
    with pytest.raises(UnreadableQuery):
        rewriter.rewrite(text)


def test_endless_nesting_is_a_clear_error(rewriter):
    with pytest.raises(TooDeepToRewrite):
        rewriter.rewrite("ASK " + "{" * 5000 + "}" * 5000)
