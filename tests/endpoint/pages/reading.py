"""Fetches a page as a browser would, and reads its elements."""

import json
from html.parser import HTMLParser
from urllib.parse import urljoin

BROWSER = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}

_EMPTY = {"meta", "link", "img", "input", "wbr", "br", "hr"}


class Element:
    def __init__(self, tag, attributes):
        self.tag, self.attributes, self.content = tag, attributes, []

    def __getitem__(self, name):
        return self.attributes[name]

    def walk(self):
        for each in self.content:
            yield each
            if isinstance(each, Element):
                yield from each.walk()

    def all(self, tag=None, **attributes):
        found = (each for each in self.walk() if isinstance(each, Element) and tag in (None, each.tag))
        return [each for each in found if attributes.items() <= each.attributes.items()]

    def one(self, tag=None, **attributes):
        (found,) = self.all(tag, **attributes)
        return found

    @property
    def text(self):
        """Without the marks that isolate directions."""
        whole = "".join(each for each in self.walk() if isinstance(each, str))
        return " ".join(whole.replace("\u2068", "").replace("\u2069", "").split())

    @property
    def links(self):
        return {each.text: each["href"] for each in self.all("a")}


class Page(Element, HTMLParser):
    def __init__(self, answer):
        assert answer.headers["Content-Type"] == "text/html; charset=utf-8"
        Element.__init__(self, "", {})
        HTMLParser.__init__(self)
        self.answer, self._open = answer, [self]
        self.feed(answer.text)

    def handle_starttag(self, tag, attrs):
        self._open[-1].content.append(element := Element(tag, dict(attrs)))
        if tag not in _EMPTY:
            self._open.append(element)

    def handle_endtag(self, tag):
        assert self._open.pop().tag == tag, f"</{tag}> is out of place in {self.answer.url}"

    def handle_data(self, data):
        self._open[-1].content.append(data)

    @property
    def addresses(self):
        """Everything that it links to, loads or submits to."""
        found = (each.attributes.get(name) for each in self.all() for name in ("href", "src", "action"))
        return [urljoin(self.answer.url, address) for address in found if address]

    @property
    def schema(self):
        return json.loads("".join(self.one("script", type="application/ld+json").content))


def visit(server, path, status=200, **parameters):
    """The address alone chooses the language: no cookie is kept."""
    answer = server.get(path, BROWSER, **parameters)
    server.session.cookies.clear()
    assert answer.status_code == status, f"{answer.url}: {answer.text}"
    return Page(answer)


def entity_paths(shelf):
    iris = shelf.select('SELECT DISTINCT ?s { ?s a ?class FILTER CONTAINS(STR(?s), "/id/") }')
    return [iri.partition("/id/")[2] for iri in iris]
