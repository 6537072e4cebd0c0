"""The front page: a search box, and some ways in for a reader who has no words yet."""

from flask import Response

from unioncat.endpoint.pages import figures, graph, links, names
from unioncat.endpoint.pages.facts import Choice
from unioncat.endpoint.pages.rendering import page
from unioncat.queries.describe import name_of

_SHOWN = 8
_FIGURES = ("Library", "Work", "Manifestation", "Item")


def front_page() -> Response:
    totals = {name_of(str(row["class"])): row["count"] for row in figures.shipped("totals")}
    sizes = {code: int(row["manifestations"] or 0) for code, row in figures.library_sizes().items()}
    libraries = [Choice(each.label, sizes.get(each.code, 0), links.page_for(i)) for i, each in graph.members().items()]
    return page(
        "home.html",
        totals=[(names.in_plural(name), totals[name]) for name in _FIGURES if name in totals],
        columns={
            "libraries": sorted(libraries, key=lambda each: -each.count),
            "subjects": _most("subjects", "subject"),
            "authors": _most("authors", "author"),
        },
    )


def _most(query: str, column: str) -> list[Choice]:
    rows = figures.shipped(query)[:_SHOWN]
    return [Choice(str(row[column]), int(row["works"] or 0), links.page_for(str(row["id"]))) for row in rows]
