"""The geometry of a canned query's chart. Lengths are percentages, so it fits any screen without shrinking text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from unioncat.endpoint.pages import graph, language, links, names
from unioncat.endpoint.pages.drill_down import DrillDown
from unioncat.endpoint.pages.facts import Value
from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.queries.canned.header import Chart
from unioncat.queries.describe import name_of
from unioncat.queries.results import Row

_MOST_COLUMNS = 150
_MOST_CELLS = 24
_SHADES = 5


@dataclass(frozen=True)
class ChartMark:
    label: Value
    value: float
    size: float = 0  # against the chart's largest value, or the top of its axis
    start: float = 0  # along the axis
    width: float = 0
    href: str = ""  # the books that it counts


@dataclass(frozen=True)
class Trend:
    """One series' course, as steps from left to right, against its own highest value."""

    label: Value
    latest: float
    points: Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Drawing:
    type: str
    unit: str
    marks: Sequence[ChartMark] = ()
    ticks: Sequence[ChartMark] = ()  # along the axis
    levels: Sequence[ChartMark] = ()  # the grid's lines
    series: Sequence[Value] = ()
    grid: Sequence[tuple[Value, Sequence[ChartMark | None]]] = ()  # a cell's size is its shade
    trends: Sequence[Trend] = ()
    left_out: int = 0


def draw(chart: Chart, rows: Sequence[Row], bars: int, behind: DrillDown | None = None) -> Drawing | None:
    """None if there is nothing to draw. A chart with a series is a matrix, unless it is a line over time."""
    rows = [row for row in rows if type(row.get(chart.value)) in (int, float) and row.get(chart.label) is not None]
    if not rows:
        return None
    drawing = Drawing(chart.type, names.of_column(chart.value))
    if chart.series and chart.type == "line" and (times := _times([row[chart.label] for row in rows])):
        return _trends(replace(drawing, type="trends"), chart, chart.series, list(zip(times, rows, strict=True)))
    if chart.series:
        return _matrix(replace(drawing, type="matrix"), chart, chart.series, rows, behind)
    if chart.type in ("column", "line"):
        return _along_axis(drawing, chart, rows, behind)
    marks = [
        ChartMark(_label(chart.label, row), float(row[chart.value] or 0), href=_href(row, behind))
        for row in rows[: max(bars, 12)]
    ]
    if chart.type == "figures":
        return replace(drawing, marks=marks)
    most = max(mark.value for mark in marks)
    return replace(drawing, type="bar", marks=[replace(m, size=_share(m.value, most)) for m in marks[:bars]])


def _share(value: float, whole: float) -> float:
    return round(100 * value / whole, 3) if value > 0 else 0


def _href(row: Row, behind: DrillDown | None) -> str:
    return behind.of_row(row) if behind else links.page_for(links.entity_among(row.values()))


def _label(column: str, row: Row) -> Value:
    """Codes and the catalogue's own IRIs are named."""
    text, kind = str(row.get(column, "")), str(row.get("class", ""))
    if kind.startswith((UC, PREFIXES["skos"])):
        return Value(names.in_plural(name_of(kind)) if column == "entity" else names.of_kind(name_of(kind)))
    if column == "language":
        return Value(names.of_language(text))
    if column == "field":
        return Value(names.of_column(text))
    if column == "classification":
        return Value(names.of_class(str(row.get("scheme")), text))
    if column in ("library", "other") and (library := graph.members().get(links.iri_of(f"library/{text}"))):
        return Value(library.label, links.page_for(links.iri_of(library.path)))
    return Value((links.path_of(text) and names.of_entity(graph.describer().entity(text))) or text)


def _times(labels: Sequence[object]) -> list[float]:
    """None at all, unless every label is a date or a time."""
    try:
        return [datetime.fromisoformat(str(label)).timestamp() for label in labels]
    except (ValueError, OverflowError):
        return []


def _trends(drawing: Drawing, chart: Chart, series: str, timed: list[tuple[float, Row]]) -> Drawing:
    """Of rows with one time, the first is taken for the latest."""
    timed = timed[::-1]
    timed.sort(key=lambda pair: pair[0])
    began, ended = timed[0][0], timed[-1][0]
    courses: dict[str, list[tuple[float, Row]]] = {}
    for time, row in timed:
        courses.setdefault(str(row.get(series)), []).append((time, row))
    trends = []
    for course in courses.values():
        # A margin at each end shows the first rise and the last value. Of steps too close to see, the last stands.
        steps = {
            round(3 + 0.94 * _share(at - began, ended - began), 1): float(row[chart.value] or 0) for at, row in course
        }
        points, most = [(0.0, 0.0)], max(steps.values())
        for at, value in steps.items():
            points += [(at, points[-1][1]), (at, _share(value, most))]
        trends.append(Trend(_label(series, course[0][1]), steps[max(steps)], [*points, (100, points[-1][1])]))
    days = dict.fromkeys(str(row[chart.label])[:10] for _, row in (timed[0], timed[-1]))
    ticks = [ChartMark(Value(day), 0) for day in days]
    return replace(drawing, trends=sorted(trends, key=lambda each: -each.latest), ticks=ticks)


def _matrix(drawing: Drawing, chart: Chart, series: str, rows: Sequence[Row], behind: DrillDown | None) -> Drawing:
    def heads(column: str) -> dict[str, Value]:
        first = {str(row.get(column)): row for row in rows}
        return {key: _label(column, first[key]) for key in sorted(list(first)[:_MOST_CELLS])}

    down, across = heads(chart.label), heads(series)
    cells = {(str(row[chart.label]), str(row.get(series))): row for row in rows}
    most = max(float(row[chart.value] or 0) for row in rows)

    def cell(one: str, other: str) -> ChartMark | None:
        if (row := cells.get((one, other))) is None:
            return None
        value = float(row[chart.value] or 0)
        return ChartMark(across[other], value, math.ceil(_share(value, most) * _SHADES / 100), href=_href(row, behind))

    grid = [(label, [cell(one, other) for other in across]) for one, label in down.items()]
    left_out = sum(one not in down or other not in across for one, other in cells)
    return replace(drawing, series=list(across.values()), grid=grid, left_out=left_out)


def _along_axis(drawing: Drawing, chart: Chart, rows: Sequence[Row], behind: DrillDown | None) -> Drawing:
    """Whole numbers, such as years, keep their distances; anything else stands side by side."""
    pairs = [(row[chart.label], float(row[chart.value] or 0)) for row in rows]
    numbered = [(label, value) for label, value in pairs if type(label) is int]
    if len(numbered) == len(pairs):
        marks, ticks, step = _binned(numbered, behind)
        unit = language.say("per_span", unit=drawing.unit, span=step) if step > 1 else drawing.unit
        drawing = replace(drawing, unit=unit, ticks=ticks)
    else:
        width = 100 / len(pairs[:_MOST_COLUMNS])
        marks = [ChartMark(Value(str(k)), v, 0, at * width, width) for at, (k, v) in enumerate(pairs[:_MOST_COLUMNS])]
        ticks = [replace(mark, start=mark.start + width / 2) for mark in marks[:: math.ceil(len(marks) / 6)]]
        drawing = replace(drawing, ticks=ticks, left_out=len(pairs) - len(marks))
    most = max(1e-9, *(mark.value for mark in marks))
    rise = _round_step(most / 4) if most < 1 else max(1, _round_step(most / 4))
    count = math.ceil(most / rise)
    levels = [ChartMark(Value(""), rise * at, 100 * at / count) for at in range(count + 1)]
    return replace(drawing, marks=[replace(m, size=_share(m.value, rise * count)) for m in marks], levels=levels)


def _binned(
    pairs: Sequence[tuple[int, float]], behind: DrillDown | None
) -> tuple[list[ChartMark], list[ChartMark], int]:
    least, greatest = min(pairs)[0], max(pairs)[0]
    step = int(max(1, _round_step((greatest - least + 1) / _MOST_COLUMNS)))
    first, count = least // step, greatest // step - least // step + 1
    sums: dict[int, float] = {}
    for label, value in pairs:
        sums[label // step] = sums.get(label // step, 0) + value
    width = 100 / count
    marks = [
        ChartMark(
            Value(f"{at * step}" + f"–{at * step + step - 1}" * (step > 1)),
            value,
            0,
            (at - first) * width,
            width,
            behind.of_span(at * step, at * step + step - 1) if behind else "",
        )
        for at, value in sorted(sums.items())
    ]
    gap = int(max(1, _round_step((greatest - least + 1) / 7)))
    ticks = [
        ChartMark(Value(str(at)), 0, 0, ((at + 0.5) / step - first) * width)
        for at in range(-(-least // gap) * gap, greatest + 1, gap)
    ]
    return marks, ticks, step


def _round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on that is at least this."""
    power: float = 10 ** math.floor(math.log10(least))
    return next(each * power for each in (1, 2, 5, 10) if each * power >= least)
