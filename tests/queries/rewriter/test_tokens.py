from random import Random

import pyoxigraph as ox
import pytest

from tests.queries.rewriter import generated
from tests.queries.rewriter.answers import answer, rewriter_for, store_of, turtle
from unioncat.ontology.namespaces import UC
from unioncat.queries.sparql.tokens import AmbiguousQuery, depth, services, string_value, tokenize

# The engine refuses a SERVICE named by an unbound variable without calling anybody, which shows that it saw one.
CALLS = [
    "ASK{SERVICE?v{?s?p?o}}",
    "ASK{sErViCe#\n?v{?s?p?o}}",
    "ASK{FILTER(1<2)SERVICE?v{?s?p?o}FILTER(2>1)}",
    "ASK{FILTER(''<'>')SERVICE?v{?s?p?o}}#'",
    "ASK{VALUES(?a?b){(1<x:#>)}SERVICE?v{?s?p?o}}",
    'ASK{VALUES?a{"""a""b"""}SERVICE?v{?s?p?o}}',
    "ASK{#\rSERVICE?v{?s?p?o}}",
    "ASK{?s?p trueSERVICE?v{?s?p?o}}",
    "ASK{?s?p 1.SERVICE?v{?s?p?o}}",
    "ASK{?s?p uc:a.b.SERVICE?v{?s?p?o}}",
    "PREFIX p:<http://h:80>ASK{?s?p p:SERVICE?v{?s?p?o}}",
]
NO_CALLS = [
    "ASK{?service uc:SERVICE 'SERVICE ?v {}'}",
    "ASK{#\\u000aSERVICE?v{?s?p?o}\n}",
    "ASK{?s?p'''\nSERVICE?v{?s?p?o}'''}",
    "PREFIX service:<x:>ASK{service:a?p<x:SERVICE>}",
]


@pytest.mark.parametrize("query", CALLS + NO_CALLS)
def test_service_is_seen_exactly_where_the_engine_sees_it(query):
    store = store_of(turtle(":s :p true, 1, <http://h:80>, uc:a.b ."))
    try:
        answer(store, query)
        engine_calls = False
    except RuntimeError as error:
        engine_calls = "service" in str(error)
    assert engine_calls == (query in CALLS)
    assert [token.value for token in services(tokenize(query))] == ["?v"] * engine_calls


def test_a_target_joined_to_its_keywords_is_resolved():
    assert [token.value for token in services(tokenize("ASK{SERVICESILENTuc:x{}}"))] == [UC + "x"]
    assert services(tokenize("BASE <x://a/b/> ASK{SERVICE<../\\u0063>{}}"))[0].value == "x://a/c"


def test_a_name_that_could_hide_a_keyword_is_refused():
    with pytest.raises(AmbiguousQuery, match="rename that prefix"):
        tokenize("PREFIX service:<x:> PREFIX :<y:> ASK{service:a{}}")


def test_depth_counts_brackets_of_every_kind_but_not_those_in_strings():
    assert depth(tokenize("ASK { ?s ?p [ ?q ( << ?a ?b '((((' >> ) ] }")) == 4
    assert depth(tokenize("ASK { FILTER(!!!true) }")) == 5


def test_strings_are_unescaped_as_by_the_engine():
    written = r'"""a"b\t\\u0041\u0627\U0001F600"""'
    assert string_value(tokenize(written)[0]) == next(ox.Store().query(f"SELECT ({written} AS ?v) {{}}"))[0].value


def test_unreadable_text_ends_in_one_error_token():
    assert [token.kind for token in tokenize('ASK { "never closed }')] == ["keyword", "symbol", "error"]


def test_a_query_with_its_spaces_squeezed_out_is_still_rewritten():
    random, squeezed = Random(0), 0
    axioms = turtle(":p0 rdfs:subPropertyOf :p1, :p2 . :p3 owl:inverseOf :p1 . :C0 rdfs:subClassOf :C1 .")
    stored = axioms + turtle(generated.data(random, stored=7))
    store, closed = store_of(stored), store_of(generated.closure(stored))
    rewriter, queries = rewriter_for(axioms, store), generated.Queries(random)
    for query in filter(lambda query: len(query) < 250, (queries.query() for _ in range(500))):
        query = "".join(c for c in query if c != " " or random.random() < 0.7)
        try:
            expected = answer(closed, query)
        except SyntaxError:
            continue
        assert answer(store, rewriter.rewrite(query).text) == expected, query
        squeezed += 1
    assert squeezed > 100
