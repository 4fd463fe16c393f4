"""The columns that say how many lanes, depots and trucks each of several plans uses."""

from collections.abc import Sequence

from ifctp_xl.model.plan import Plan
from ifctp_xl.report import breakdown
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column


def count_columns(plans: Sequence[Plan]) -> list[Column]:
    problem = plans[0].problem
    counts = {"Lanes": [len(plan.lanes) for plan in plans]}
    if problem.depots:
        counts["Depots"] = [breakdown.depots_used(plan) for plan in plans]
    if problem.has_trucks:
        counts["Trucks"] = [breakdown.transport(plan).trucks for plan in plans]
    return [Column(heading, values, theme.COUNT) for heading, values in counts.items()]


def count_widths(plans: Sequence[Plan]) -> list[int]:
    return [7] * len(count_columns(plans[:1]))
