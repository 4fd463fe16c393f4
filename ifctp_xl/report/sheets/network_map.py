"""The Map sheet: the places and the lanes used, as a native scatter chart drawn to scale.

Excel allows 255 series, so lanes of about the same quantity share one, with a gap after each.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifctp_xl.books.sheet import Chart, Frame, Label, Series, Value
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.formatting import listed, number, quantity
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.problem_input.distances import EARTH_RADIUS
from ifctp_xl.report import breakdown
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.point_labels import placed_labels
from ifctp_xl.report.sheet_parts.projection import projected

MAP = "Map"
_PLOTS, _LOWEST_PLOT = ((590.0, 590.0), (890.0, 400.0)), 260.0
"""In points: the largest plots that print on one page, upright and on its side."""
_FIRST_COLUMN, _COLUMN = (24, 130), (11, 61.5)
"""A width in characters, and in points."""
_EDGE, _TITLE, _LEGEND, _PADDING = 10.0, 30.0, 44.0, 32.0
"""In points: beside, above and below the plot, and between its edge and the nearest place."""
_LINES = (("#A9C7E4", 0.75), ("#74A5D4", 1.75), ("#3F80BD", 3.0), ("#1F4E86", 4.75))
_PALE_LINES = (("#D3E2F2", 0.25), ("#BDD5EC", 0.6), ("#A3C4E5", 1.1), ("#86B0DB", 1.75))
_MOST_HEAVY_LINES = 60
"""Of the two thickest kinds. More would blot out the places and their names, so all turn pale."""
_FEW_DESTINATIONS = 60
"""With more, only the sites are named, and the destinations' dots are smaller."""
_MOST_NAMED_SITES = 60


@dataclass(frozen=True)
class _Layer:
    name: str
    series: Series
    points: Floats
    """A row of east and north for each. A north of NaN breaks the line."""
    places: Sequence[str] = ()


def has_map(problem: Problem) -> bool:
    return not np.isnan(problem.coordinates).all()


def map_page(plan: Plan) -> Page:
    problem = plan.problem
    known = ~np.isnan(problem.coordinates[:, 0])
    points = np.full((len(known), 2), np.nan)
    flat, to_scale = projected(problem.coordinates[known])
    points[known] = flat * EARTH_RADIUS[problem.distance_unit]
    frame = _frame(points[known])
    lines = [*_lanes(plan, points), *([_scale_bar(frame, problem.distance_unit)] * to_scale)]
    places = list(_places(plan, points, _labels(plan, points, frame, lines)))
    # Excel draws the last series on top, and LibreOffice the first.
    again = [
        _Layer(
            f"{layer.name}, again", replace(layer.series, labels=(), in_legend=False), layer.points
        )
        for layer in places
        if layer.name in ("Source", "Depot")
    ]

    columns_covered = 1 + math.ceil((frame.size[0] - _FIRST_COLUMN[1]) / _COLUMN[1])
    page = Page(MAP, "Map", [_FIRST_COLUMN[0], *[_COLUMN[0]] * (columns_covered - 1)])
    page.sheet.landscape = frame.plot[2] > _PLOTS[0][0]
    page.say(_about(problem))
    place = page.room(math.ceil(frame.size[1] / 15) + 1)
    page.end_printout(columns=columns_covered)
    page.heading(f"The chart's data, in {problem.distance_unit} east and north of the middle")
    columns, series = _stacked([*again, *lines, *places])
    table = page.table(columns)
    data = replace(table, column=1, columns=table.columns - 1)
    page.sheet.charts.append(
        Chart(
            kind="scatter",
            title="The lanes used: thicker for more",
            data=data,
            series=series,
            place=place,
            frame=frame,
        )
    )
    return page


def _about(problem: Problem) -> str:
    text = "North is up. A straight line joins two places if the plan ships between them."
    if missing := list(itertools.compress(problem.places, np.isnan(problem.coordinates[:, 0]))):
        text += f" Left out for want of coordinates, with any lanes: {listed(missing)}."
    return text


def _frame(points: Floats) -> Frame:
    """Upright or wide, whichever draws the places larger, and only as tall as they need."""
    least, most = points.min(axis=0), points.max(axis=0)
    per_point, width = min(
        (float(((most - least) / (np.array(plot) - 2 * _PADDING)).max()), plot[0])
        for plot in _PLOTS
    )
    per_point = per_point or 1 / width
    height = max(_LOWEST_PLOT, float(round((most - least)[1] / per_point + 2 * _PADDING)))
    half = np.array([width, height]) * per_point / 2
    (left, bottom), (right, top) = (((least + most) / 2 + k * half).tolist() for k in (-1, 1))
    return Frame(
        size=(width + 2 * _EDGE, _TITLE + height + _LEGEND),
        plot=(_EDGE, _TITLE, width, height),
        x=(left, right),
        y=(bottom, top),
    )


def _lanes(plan: Plan, points: Floats) -> Iterator[_Layer]:
    """The thinnest first. All that goes from one place to another makes one line."""
    pairs, which = np.unique(plan.crisp.pair[plan.lanes], return_inverse=True)
    amounts = np.bincount(which, plan.quantities, len(pairs)).astype(float)
    start, end = (points[places[pairs]] for places in plan.problem.lane_places)
    drawn = (amounts > 0) & ~np.isnan(start + end)[:, 0]
    if not drawn.any():
        return
    strokes = np.stack([start, end, end * [1, np.nan]], axis=1)[drawn]
    amounts = amounts[drawn]
    tops = _class_tops(amounts)
    classes = np.searchsorted(tops, amounts * (1 - tolerances.EQUAL))
    crowded = (classes >= len(_LINES) - 2).sum() > _MOST_HEAVY_LINES
    for k, (colour, weight) in enumerate(_PALE_LINES if crowded else _LINES):
        if (members := classes == k).any():
            span = dict.fromkeys(quantity(f(amounts[members])) for f in (np.min, np.max))
            series = Series(colour, line=True, marker=0, weight=weight)
            yield _Layer(f"Ships {' to '.join(span)}", series, strokes[members].reshape(-1, 2))


def _class_tops(amounts: Floats) -> Floats:
    """Even steps of the square root, so that deliveries differ even beside a trunk lane."""
    return np.asarray(amounts.max() * (np.arange(1, len(_LINES)) / len(_LINES)) ** 2)


def _scale_bar(frame: Frame, unit: str) -> _Layer:
    (left, right), per_point = frame.x, (frame.x[1] - frame.x[0]) / frame.plot[2]
    most = (right - left) / 5
    power = 10.0 ** math.floor(math.log10(most))
    length = max(
        step * power for step in (1, 2, 5) if step * power <= most * (1 + tolerances.EQUAL)
    )
    x, y = left + 6 * per_point, frame.y[0] + 7 * per_point
    labels = None, Label(f"{number(length)} {unit}")
    series = Series(theme.GREY, line=True, marker=0, labels=labels, in_legend=False)
    return _Layer("Scale", series, np.array([[x, y], [x + length, y]]))


def _places(plan: Plan, points: Floats, labels: Mapping[int, Label | None]) -> Iterator[_Layer]:
    """The sites last, so that they are drawn on top."""
    problem, idle = plan.problem, breakdown.idle_sites(plan)
    names, few = problem.places, len(problem.destinations) <= _FEW_DESTINATIONS
    site = "Source or depot" if problem.depots else "Source"
    looks = {
        "Destination": Series(theme.GREY, marker=6 if few else 3),
        "Destination left short": Series(theme.ALARM, marker=7 if few else 5),
        f"{site} ({breakdown.CLOSED})": Series("#7030A0", marker=8, shape="square"),
        f"{site} ({breakdown.UNUSED})": Series("#BFBFBF", marker=8, shape="square"),
        f"{site} ({breakdown.EMPTY})": Series("#E6B800", marker=9, shape="diamond"),
        "Depot": Series(theme.GREEN, marker=13, shape="diamond"),
        "Source": Series(theme.ORANGE, marker=11, shape="square"),
    }
    busy = ["Source"] * len(problem.sources) + ["Depot"] * len(problem.depots)
    kinds = [f"{site} ({idle[k]})" if k in idle else kind for k, kind in enumerate(busy)]
    short = problem.keys("destination").total(plan.shortage) > 0
    kinds += np.where(short, "Destination left short", "Destination").tolist()
    known = np.flatnonzero(~np.isnan(points[:, 0])).tolist()
    for kind, series in looks.items():
        if members := [k for k in known if kinds[k] == kind]:
            labelled = replace(series, labels=tuple(labels.get(k) for k in members))
            yield _Layer(kind, labelled, points[members], [names[k] for k in members])


def _labels(
    plan: Plan, points: Floats, frame: Frame, lines: Sequence[_Layer]
) -> dict[int, Label | None]:
    """The busiest sites have first choice of room, then the largest destinations."""
    problem, matrix, known = plan.problem, plan.allocation, ~np.isnan(points[:, 0])
    order = np.argsort(-matrix.sum(axis=1), kind="stable")[:_MOST_NAMED_SITES]
    if len(problem.destinations) <= _FEW_DESTINATIONS:
        received = matrix.sum(axis=0)[: len(problem.destinations)]
        order = np.append(order, len(matrix) + np.argsort(-received, kind="stable"))
    named, names = order[known[order]].tolist(), problem.places
    scale = frame.plot[2] / (frame.x[1] - frame.x[0])
    corner, strokes = np.array([frame.x[0], frame.y[0]]), [np.empty((0, 5))]
    for layer in lines:
        ends = (layer.points[~np.isnan(layer.points[:, 1])] - corner).reshape(-1, 4) * scale
        strokes.append(np.insert(ends, 4, layer.series.weight, axis=1))
    on_plot, size = (points[named] - corner) * scale, np.array(frame.plot[2:])
    found = placed_labels([names[k] for k in named], on_plot, size, np.vstack(strokes))
    return dict(zip(named, found, strict=True))


def _stacked(layers: Sequence[_Layer]) -> tuple[list[Column], tuple[Series, ...]]:
    """The layers' rows under each other, the top layer first, with a column of north for each."""
    rows = [point for layer in reversed(layers) for point in layer.points.tolist()]
    look = theme.decimals(np.nanmax(np.abs(rows)))
    places = [name for layer in reversed(layers) for name in layer.places]
    columns = [Column("Place", places), Column("East", [east for east, _ in rows], look)]
    series, above = [], len(rows)
    for layer in layers:
        above -= len(layer.points)
        norths: list[Value] = [None if math.isnan(y) else y for y in layer.points[:, 1].tolist()]
        columns.append(Column(layer.name, [*[None] * above, *norths], look))
        labels = layer.series.labels
        series.append(replace(layer.series, labels=(None,) * above + labels if any(labels) else ()))
    return columns, tuple(series)
