from html import unescape
from urllib.parse import unquote

QUERY = 'SELECT ?m { ?m marc21:260b "دار النيلل" }'
NEAR = 'these are near: "دار النيل"'


def test_an_empty_answer_says_why_in_a_header(server):
    assert NEAR in unquote(server.get("/sparql", query=QUERY).headers["Unioncat-Warning"])


def test_and_on_the_page(server):
    assert NEAR in unescape(server.get("/sparql", {"Accept": "text/html"}, q=QUERY).text)
