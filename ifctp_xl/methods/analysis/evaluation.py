"""Pricing and checking a plan that the planner brings."""

from collections.abc import Mapping

import numpy as np

from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import exact, listed
from ifctp_xl.model.interval_array import Figures, ends
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.problem_input.arguments import ByProduct
from ifctp_xl.model.schema import LARGEST_FIGURE
from ifctp_xl.model.settings import Settings


def evaluate(problem: Problem, allocation: ByProduct, settings: Settings) -> Plan:
    """The plan for some quantities, in which None is zero.

    They are a matrix of places, or a list with one for each lane; with products, a dict of those.
    """
    crisp = CrispProblem.of(problem, settings)
    if isinstance(allocation, Mapping):
        if unknown := [str(name) for name in allocation if name not in problem.products]:
            raise InputError(f"allocation names {listed(unknown)}. Name a product that is shipped.")
        parts = [
            (k, allocation[p], f" ({p})") for k, p in enumerate(problem.products) if p in allocation
        ]
    elif crisp.products > 1:
        raise InputError("allocation names no products. Give a dict from product to quantities.")
    else:
        parts = [(0, allocation, "")]
    loads: dict[int, float] = {}
    for product, quantities, name in parts:
        lanes = np.flatnonzero(amounts := _on_lanes(crisp, quantities, name))
        entries = problem.keys("lane").entry(lanes, product)
        loads.update(zip(entries.tolist(), amounts[lanes].tolist(), strict=True))
    return Plan.of(crisp, loads)


def _on_lanes(crisp: CrispProblem, quantities: Figures, product: str) -> Floats:
    problem, shape = crisp.problem, (crisp.sites, len(crisp.problem.ends))
    rows = quantities if isinstance(quantities, list | tuple | np.ndarray) else ()
    by_lane = len(rows) == len(problem.lanes) and not any(map(np.ndim, rows))
    if by_lane or not len(rows):
        pairs = ends(quantities, (len(problem.lanes),), "allocation")
        places, exists = problem.lanes, np.ones(len(pairs), bool)
    elif crisp.has_parallel_lanes:
        raise InputError("allocation is a matrix, which cannot tell carriers apart. Give a list.")
    else:
        pairs = ends(quantities, shape, "allocation").reshape(-1, 2)
        places, exists = np.argwhere(np.ones(shape)), np.zeros(len(pairs), bool)
        exists[np.ravel_multi_index((crisp.start, crisp.end), shape)] = True
    amounts, highs = np.nan_to_num(pairs, posinf=np.inf).T
    faults = [
        Fault(
            f"{problem.starts[places[k, 0]]} to {problem.ends[places[k, 1]]}{product}: "
            f"the quantity ({exact(amounts[k])}) {wrong}"
        )
        for broken, wrong in (
            (amounts != highs, "starts a range. Give one number."),
            (amounts < 0, "is negative. Give zero or more."),
            (amounts > LARGEST_FIGURE, "is too large. Correct it."),
            ((amounts > 0) & ~exists, "is on a lane that does not exist. Give the lane a cost."),
        )
        for k in np.flatnonzero(broken)
    ]
    if faults:
        raise InputError(faults)
    flows: Floats = amounts
    return flows if places is problem.lanes else flows.reshape(shape)[crisp.start, crisp.end]


def judged(plan: Plan, solved: CrispProblem) -> Plan:
    """The planner's plan, which may leave as much unmet as the solved problem must."""
    if solved.shortfall is None:
        return plan
    return plan.under(plan.crisp.with_shortfall(solved.shortfall.total))
