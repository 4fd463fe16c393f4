"""One function a button, each taking a Book. The ribbon and the command line both call these."""

from typing import TYPE_CHECKING

from ifctp_xl._lazy import export_on_demand

__all__ = [
    "Offer",
    "Outcome",
    "RangeChoices",
    "Request",
    "add_own_plan_sheet",
    "add_scenarios_sheet",
    "check",
    "clear",
    "compare",
    "copy_to_lists",
    "export",
    "forget_ranges",
    "frontier",
    "frontier_plan_at",
    "map_ranges",
    "new",
    "open_scenario",
    "risk",
    "scenario_at",
    "scenarios",
    "settings",
    "solve",
    "use_cheaper_plan",
    "use_plan",
    "what_if",
]

if TYPE_CHECKING:
    from ifctp_xl.actions.assess_risk import risk
    from ifctp_xl.actions.check_inputs import check
    from ifctp_xl.actions.compare_methods import compare
    from ifctp_xl.actions.export_models import export
    from ifctp_xl.actions.job import Offer, Outcome, Request, map_ranges
    from ifctp_xl.actions.judge_own_plan import add_own_plan_sheet, what_if
    from ifctp_xl.actions.prepare_workbook import clear, forget_ranges, new, settings
    from ifctp_xl.actions.run_scenarios import (
        add_scenarios_sheet,
        open_scenario,
        scenario_at,
        scenarios,
    )
    from ifctp_xl.actions.solve_plan import solve, use_cheaper_plan
    from ifctp_xl.actions.standard_copy import RangeChoices, copy_to_lists
    from ifctp_xl.actions.trace_frontier import frontier, frontier_plan_at, use_plan
else:
    export_on_demand(
        __name__,
        ".job",
        ".solve_plan",
        ".check_inputs",
        ".prepare_workbook",
        ".compare_methods",
        ".judge_own_plan",
        ".trace_frontier",
        ".assess_risk",
        ".export_models",
        ".run_scenarios",
        ".standard_copy",
    )
