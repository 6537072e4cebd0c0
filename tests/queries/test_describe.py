from unioncat.queries.describe import Describer
from unioncat.queries.engines import engine


def test_briefs_of_entities_already_read_cost_no_query(shelf, snapshot):
    asked = []
    describer = Describer(lambda question: asked.append(question) or engine.ask(snapshot, question))
    iris = shelf.select("SELECT DISTINCT ?m { ?r uc:describes ?m } LIMIT 3")
    from_graph = describer.briefs(iris, ("title", "year"))
    assert all(each.first("title") for each in from_graph.values())
    describer.entities(iris)
    assert describer.briefs(iris, ("title", "year")) == from_graph
    assert len(asked) == 2
