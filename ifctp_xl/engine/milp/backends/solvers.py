"""Running a Program: on HiGHS in process, or on any other solver that PuLP finds."""

import math
import time
import warnings
from typing import Any

import numpy as np
import pulp

from ifctp_xl.engine.milp.backends import highs
from ifctp_xl.engine.milp.backends.pulp_model import to_pulp
from ifctp_xl.engine.milp.program import Limits, Program, Solution
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.formatting import listed

__all__ = ["HIGHS", "Limits", "Solution", "find_solver", "run"]

HIGHS = "HiGHS"
_MOST_COLUMNS_FOR_PULP = 250
"""PuLP makes an object of every variable and term, so HiGHS gets larger programs as arrays."""
_LARGEST_ENTRY = 1e15
"""HiGHS refuses a matrix that holds this."""
_FAMILIES = {
    "CBC": ("COIN_CMD", "PULP_CBC_CMD"),
    "GUROBI": ("GUROBI", "GUROBI_CMD"),
    "CPLEX": ("CPLEX_PY", "CPLEX_CMD"),
    "GLPK": ("GLPK_CMD", "PYGLPK"),
    "SCIP": ("SCIP_PY", "SCIP_CMD"),
}


def find_solver(name: str) -> str:
    """PuLP's name for the solver that the user means."""
    if name.upper() == HIGHS.upper():
        return HIGHS
    with warnings.catch_warnings(action="ignore"):
        present = {found.upper(): str(found) for found in pulp.listSolvers(onlyAvailable=True)}
    for candidate in _FAMILIES.get(name.upper(), (name.upper(),)):
        if candidate in present:
            return present[candidate]
    family_of = {member: family for family, members in _FAMILIES.items() for member in members}
    names = sorted({family_of.get(found, found) for found in present.values()})
    hint = ' For CBC, run: pip install "pulp[cbc]"' if name.upper() == "CBC" else ""
    raise InputError(f'The solver "{name}" is not installed. Use {listed(names, "or", 30)}.{hint}')


def run(program: Program, solver: str, limits: Limits, start: Floats | None = None) -> Solution:
    """Solve within the limits. HiGHS starts from `start`, and can be stopped at any time."""
    empty = np.diff(program.row_starts) == 0
    if (program.row_lower[empty] > 0).any() or (program.row_upper[empty] < 0).any():
        return Solution(None, math.inf, finished=True)
    if not len(program.cost):
        return Solution(np.zeros(0), 0.0, finished=True)
    deadline = time.monotonic() + limits.seconds
    if solver != HIGHS:
        from ifctp_xl.engine.milp.backends import solver_process  # Seldom needed.

        return solver_process.run(program, solver, limits)
    if np.abs(program.entry).max(initial=0) >= _LARGEST_ENTRY:
        return Solution(None, finished=True)
    if len(program.cost) > _MOST_COLUMNS_FOR_PULP or not program.integer.any():
        return highs.run(highs.load(program), program, limits, deadline, start)

    problem, variables = to_pulp(program)
    position = {variable.name: k for k, variable in enumerate(problem.variables())}
    order = np.array([position[variable.name] for variable in variables])
    solutions = []

    class Highs(pulp.HiGHS):  # type: ignore[misc]
        """PuLP 3 has no warm start and reports "Optimal" at a time limit, so we run HiGHS."""

        def callSolver(self, lp: Any, **_: Any) -> None:
            solutions.append(highs.run(lp.solverModel, program, limits, deadline, start, order))

    problem.solve(Highs(msg=False))
    return solutions[0]
