"""The Summary's sections on how busy each source and depot is."""

from collections.abc import Sequence

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Chart, Series
from ifctp_xl.model.arrays import Bools, Floats
from ifctp_xl.model.plan import Plan
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.supply_demand_rows import Entries

_MOST_BARS = 30


def chart_room(page: Page, bars: int) -> Area:
    return page.room(6 + min(_MOST_BARS, bars))


def add_sources(page: Page, plan: Plan, chart_place: Area | None = None) -> None:
    """The chart follows the table, unless it has a place already."""
    names = Entries.of_supply(plan.problem)
    loads, limits = plan.shipped[names.indices], plan.crisp.supply[names.indices]
    _add_loads(page, ("Source", "Shipped", "Supply"), names.names, loads, limits, chart_place)


def add_depots(page: Page, plan: Plan) -> None:
    if depots := plan.problem.depots:
        headings = "Depot", "Received", "Capacity"
        opened = plan.opened[plan.crisp.sources :]
        _add_loads(
            page, headings, depots, plan.throughput, plan.crisp.depot_capacity, opened=opened
        )


def _add_loads(
    page: Page,
    headings: tuple[str, str, str],
    names: Sequence[str],
    loads: Floats,
    limits: Floats,
    chart_place: Area | None = None,
    opened: Bools | None = None,
) -> None:
    (kind, load, limit), many = headings, len(names) > _MOST_BARS
    page.heading(f"{kind}s")
    order = np.argsort(-loads, kind="stable") if many else np.arange(len(names))
    loads, limits = loads[order], limits[order]
    limited = np.isfinite(limits)
    look = theme.figures([*loads, *limits[limited]])
    shares = np.divide(loads, limits, out=np.zeros_like(limits), where=limits > 0)

    def if_limited(values: Floats, otherwise: str | None = None) -> list[float | str | None]:
        return [v if has else otherwise for v, has in zip(values.tolist(), limited, strict=True)]

    states = if_limited(shares)
    if opened is not None:
        idle = np.where(opened[order], "open, empty", "not used").tolist()
        states = [
            state if load else why for state, load, why in zip(states, loads, idle, strict=True)
        ]
    table = page.table(
        [
            Column(kind, [names[i] for i in order]),
            Column(load, loads.tolist(), look, bold=True),
            Column("Spare", if_limited(np.maximum(0, limits - loads)), look),
            Column(limit, if_limited(limits, "no limit"), look),
            Column("Load", states, "0%"),
        ]
    )
    busiest = f": the {_MOST_BARS} busiest {kind.lower()}s" * many
    page.sheet.charts.append(
        Chart(
            kind="stacked bar",
            title=f"Load against {limit.lower()}{busiest}",
            data=page.sheet.area(table.row, 0, min(table.rows, _MOST_BARS + 1), 3),
            series=(Series(theme.BLUE), Series(theme.PALE_BLUE)),
            place=chart_place or chart_room(page, len(names)),
            number_format=theme.axis_figures(np.where(limited, limits, loads).max()),
            value_min=0,
        )
    )
