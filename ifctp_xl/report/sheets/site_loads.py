"""The Summary's sections on how busy each source and depot is."""

from collections.abc import Sequence

import numpy as np

from ifctp_xl.books.sheet import Chart, Series
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.plan import Plan
from ifctp_xl.report import breakdown
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.supply_demand_rows import Entries

_MOST_BARS = 30


def add_loads(page: Page, plan: Plan) -> None:
    """The depots, if there are any, and then the sources."""
    crisp, idle = plan.crisp, breakdown.idle_sites(plan)
    if depots := plan.problem.depots:
        headings = "Depot", "Received", "Capacity"
        states = [idle.get(site) for site in range(crisp.sources, crisp.sites)]
        _add_table(page, headings, depots, plan.throughput, crisp.depot_capacity, states)
    entries = Entries.of_supply(plan.problem)
    loads, limits = plan.shipped[entries.indices], crisp.supply[entries.indices]
    states = [idle.get(source) for source in entries.place_numbers.tolist()]
    _add_table(page, ("Source", "Shipped", "Supply"), entries.names, loads, limits, states)


def _add_table(
    page: Page,
    headings: tuple[str, str, str],
    names: Sequence[str],
    loads: Floats,
    limits: Floats,
    idle: Sequence[str | None],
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

    states = [idle[i] or share for i, share in zip(order, if_limited(shares), strict=True)]
    spare = np.maximum(0, limits - loads)
    spare[[state == breakdown.CLOSED for state in states]] = 0
    table = page.table(
        [
            Column(kind, [names[i] for i in order]),
            Column(load, loads.tolist(), look, bold=True),
            Column("Spare", if_limited(spare), look),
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
            place=page.room(6 + min(_MOST_BARS, len(names))),
            number_format=theme.axis_figures(np.where(limited, limits, loads).max()),
            value_min=0,
        )
    )
