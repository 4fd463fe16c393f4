from .assess_risk import risk as risk
from .check_inputs import check as check
from .compare_methods import compare as compare
from .export_models import export as export
from .job import Offer as Offer, Outcome as Outcome, Request as Request, map_ranges as map_ranges
from .judge_own_plan import add_own_plan_sheet as add_own_plan_sheet, what_if as what_if
from .prepare_workbook import (
    clear as clear,
    forget_ranges as forget_ranges,
    new as new,
    settings as settings,
)
from .run_scenarios import (
    add_scenarios_sheet as add_scenarios_sheet,
    open_scenario as open_scenario,
    scenario_at as scenario_at,
    scenarios as scenarios,
)
from .solve_plan import solve as solve, use_cheaper_plan as use_cheaper_plan
from .standard_copy import RangeChoices as RangeChoices, copy_to_lists as copy_to_lists
from .trace_frontier import (
    frontier as frontier,
    frontier_plan_at as frontier_plan_at,
    use_plan as use_plan,
)
