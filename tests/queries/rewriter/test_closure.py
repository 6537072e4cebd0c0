"""Generated queries: the rewritten answer over the stored triples is the plain answer over their closure."""

from random import Random

import pytest

from tests.queries.rewriter import generated
from tests.queries.rewriter.answers import answer, rewriter_for, store_of, turtle

LONGEST = 400  # longer queries are mostly cross products, or empty


def has_rows(result):
    return bool(result[1] if isinstance(result, tuple) else result)


@pytest.fixture(scope="module")
def worlds():
    found = []
    for seed in range(24):
        random = Random(seed)
        axioms = turtle(generated.ontology(random))
        stored = axioms + turtle(generated.data(random))
        found.append((seed, axioms, store_of(stored), store_of(generated.closure(stored))))
    return found


# The standard form follows the standard on the asker's own `|`, which the engine that runs both sides does not.
@pytest.mark.parametrize(("lateral", "signs"), [(True, "/^|*+?"), (False, "/^*+?")])
def test_answers_equal_those_over_the_closure(worlds, lateral, signs):
    inferred = 0
    for seed, axioms, store, closed in worlds:
        rewriter, queries = rewriter_for(axioms, store, lateral=lateral), generated.Queries(Random(seed), signs)
        for query in filter(lambda query: len(query) < LONGEST, (queries.query() for _ in range(60))):
            rewritten, expected = rewriter.rewrite(query), answer(closed, query)
            assert lateral or "LATERAL" not in rewritten.text
            if not rewritten.warnings:  # a warning says that the axioms are beyond OWL 2 DL
                assert answer(store, rewritten.text) == expected, (seed, query)
                inferred += has_rows(expected) and answer(store, query) != expected
    assert inferred > 300


def test_axioms_beyond_paths_lose_answers_only_with_a_warning_and_add_none(worlds):
    warned = 0
    for seed, axioms, store, closed in worlds:
        for name in generated.PROPERTIES:
            query = f"{generated.PROLOGUE} SELECT * {{ ?s {name} ?o }}"
            rewritten = rewriter_for(axioms, store).rewrite(query)
            found, expected = answer(store, rewritten.text)[1], answer(closed, query)[1]
            assert found <= expected if rewritten.warnings else found == expected, (seed, name)
            warned += bool(rewritten.warnings)
    assert 0 < warned < 30


def test_repaired_plans_give_the_plain_engines_answers():
    repaired = 0
    for seed in range(50):
        random = Random(seed)
        store = store_of(turtle(generated.data(random, facts=55, stored=7)))
        rewriter, queries = rewriter_for([], store), generated.Plans(random, typing=False)
        for query in filter(lambda query: len(query) < 330, (queries.query() for _ in range(60))):
            if (text := rewriter.rewrite(query).text) != query:
                expected = answer(store, query)
                assert answer(store, text) == expected, (seed, query)
                repaired += has_rows(expected)
    assert repaired > 300
