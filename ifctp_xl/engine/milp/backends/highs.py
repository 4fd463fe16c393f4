"""HiGHS in process: its options, and what its answers prove."""

import math
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from ifctp_xl.engine.milp.program import Limits, Program, Solution
from ifctp_xl.engine.schedule.workers import on_own_thread
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats, Ints

_OPTIONS = {
    "primal_feasibility_tolerance": tolerances.EQUAL,
    "mip_feasibility_tolerance": tolerances.SOLVER_INTEGER,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 2,
}
_STRICT = {
    "primal_feasibility_tolerance": tolerances.SOLVER_STRICT,
    "mip_feasibility_tolerance": tolerances.SOLVER_STRICT,
    "presolve": "off",
}
_PROOF_ONLY = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_LEAN = {"mip_pool_soft_limit": 10, "mip_lp_age_limit": 2, "mip_pscost_minreliable": 1}
_MOST_COLUMNS_FOR_LEAN = 2000
"""A small proof goes faster with few cuts and quick branching. A large one lives on its cuts."""
_PIVOTS_A_RUN = 2000
"""Of a loaded program. Fewer hear a stop or end a stall sooner, and start the solver more often."""


def load(program: Program) -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(
        len(program.cost),
        len(program.row_lower),
        len(program.entry),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        program.cost,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        program.row_starts.astype(np.int32),
        program.entry_column.astype(np.int32),
        program.entry,
        program.integer.astype(np.int32),
    )
    return highs


def run(
    highs: Any,
    program: Program,
    limits: Limits,
    deadline: float,
    start: Floats | None,
    order: Ints | None = None,
) -> Solution:
    """Solve a loaded program. `order` is where HiGHS holds each of its columns."""
    columns = np.arange(len(program.cost)) if order is None else order
    is_mip = bool(program.integer.any())
    options: dict[str, Any] = _OPTIONS | ({} if limits.heuristics else _PROOF_ONLY)
    if not limits.heuristics and len(columns) <= _MOST_COLUMNS_FOR_LEAN:
        options |= _LEAN
    if limits.strict:
        options |= _STRICT
    options |= {
        "mip_rel_gap": limits.relative_gap,
        "mip_abs_gap": limits.absolute_gap,
        "random_seed": limits.seed,
        "time_limit": max(0.0, deadline - time.monotonic()),
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if on_own_thread():  # HiGHS refuses a number other than the one that a thread first gave it.
        highs.setOptionValue("threads", 1)
    if not is_mip:
        highs.setOptionValue("presolve", "off")
    if start is not None:
        highs.setSolution(len(start), columns.astype(np.int32), start)
    incumbent: Floats | None = None

    def on_solution(event: Any) -> None:
        nonlocal incumbent
        incumbent = np.array(event.data_out.mip_solution)[columns]
        if limits.on_progress:
            limits.on_progress(Solution(incumbent))

    def on_pause(event: Any) -> None:
        if is_mip and limits.on_progress:
            limits.on_progress(Solution(incumbent, _bound(event.data_out.mip_dual_bound)))
        if limits.stopped():
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(on_solution)
    (highs.cbMipInterrupt if is_mip else highs.cbSimplexInterrupt).subscribe(on_pause)
    highs.run()

    statuses, status, info = highspy.HighsModelStatus, highs.getModelStatus(), highs.getInfo()
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return Solution(None, math.inf, finished=True)
    if status == statuses.kMemoryLimit:
        raise MemoryError
    if status not in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt):
        return Solution(incumbent, finished=True)
    finished, solution = status == statuses.kOptimal, highs.getSolution()
    found = finished or info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(solution.col_value)[columns] if found else None
    if is_mip:
        return Solution(values, _bound(info.mip_dual_bound), finished)
    if not finished:
        return Solution(values)
    return Solution(values, info.objective_function_value, True, np.array(solution.row_dual))


class LoadedLp:
    """A linear program that is solved again from its last basis, with new limits on `columns`."""

    def __init__(self, program: Program, columns: Ints) -> None:
        self._highs, self._columns = load(program), columns.astype(np.int32)
        self._highs.setOptionValue("primal_feasibility_tolerance", tolerances.SOLVER_INTEGER)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_iteration_limit", _PIVOTS_A_RUN)

    def solve(
        self,
        lower: Floats,
        upper: Floats,
        cutoff: float = math.inf,
        stopped: Callable[[], bool] = lambda: True,
    ) -> Solution:
        """It has no values if its bound reaches `cutoff`. `stopped` is asked between runs."""
        bound, status = self._run(lower, upper, cutoff, stopped), self._highs.getModelStatus()
        solved = status == highspy.HighsModelStatus.kOptimal
        values = np.array(self._highs.getSolution().col_value) if solved else None
        return Solution(values, bound, finished=status != highspy.HighsModelStatus.kIterationLimit)

    def bound(self, values: Floats) -> float:
        """With the columns held at these, from one run. It spares fetching the solution."""
        return self._run(values, values, math.inf, lambda: True)

    def _run(
        self, lower: Floats, upper: Floats, cutoff: float, stopped: Callable[[], bool]
    ) -> float:
        highs, statuses = self._highs, highspy.HighsModelStatus
        if on_own_thread():
            highs.setOptionValue("threads", 1)
        highs.setOptionValue("objective_bound", cutoff)
        highs.changeColsBounds(len(self._columns), self._columns, lower, upper)
        highs.run()
        while (status := highs.getModelStatus()) == statuses.kIterationLimit and not stopped():
            highs.run()
        if status == statuses.kOptimal:
            return float(highs.getObjectiveValue())
        bounds = {statuses.kInfeasible: math.inf, statuses.kObjectiveBound: cutoff}
        return bounds.get(status, -math.inf)

    def reduced_costs(self) -> Floats:
        """Of the last solution."""
        return np.array(self._highs.getSolution().col_dual)


def _bound(reported: float) -> float:
    return reported if math.isfinite(reported) else -math.inf
