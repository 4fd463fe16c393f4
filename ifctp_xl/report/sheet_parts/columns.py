"""The columns that the tables of several sheets share."""

from collections.abc import Sequence

from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.report import breakdown
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column
from ifctp_xl.report.supply_demand_rows import Entries


def place_columns(heading: str, entries: Entries, *, bold: bool = False) -> list[Column]:
    places = Column(heading, entries.places, bold=bold)
    return [places, Column("Product", entries.products)] if entries.problem.products else [places]


def route_columns(problem: Problem, lanes: Ints, products: Sequence[str | None]) -> list[Column]:
    starts, ends = problem.starts, problem.ends
    columns = [
        Column("From", [starts[i] for i in problem.lanes[lanes, 0]]),
        Column("To", [ends[j] for j in problem.lanes[lanes, 1]]),
    ]
    if problem.has_carriers:
        columns.append(Column("Carrier", problem.carrier[lanes].tolist()))
    if problem.products:
        columns.append(Column("Product", products))
    return columns


def pair_columns(
    name: str, low: Sequence[float | None], high: Sequence[float | None], *, summed: bool = False
) -> list[Column]:
    look = theme.figures(filter(None, [*low, *high]))
    ends = {"low": low, "high": high}
    return [Column(f"{name} {end}", values, look, summed=summed) for end, values in ends.items()]


def count_columns(plans: Sequence[Plan]) -> list[Column]:
    """How many lanes, depots and trucks each plan has."""
    problem = plans[0].problem
    counts = {"Lanes": [len(plan.lanes) for plan in plans]}
    if problem.depots:
        counts["Depots open"] = [breakdown.depots_open(plan) for plan in plans]
    if problem.has_trucks:
        counts["Trucks"] = [breakdown.transport(plan).trucks for plan in plans]
    return [Column(heading, values, theme.COUNT) for heading, values in counts.items()]
