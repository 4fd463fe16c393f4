"""Fractional diving (Berthold, 2006): round one column of the relaxation at a time.

HiGHS tries its own heuristics only after its cuts, which with trucks can outlast the time for a
small part of a network. A dive gives it a good solution to start from, in a fraction of that.
Switches are rounded before counts, the nearest to whole first, and each the way that costs less.
Nothing is ever undone.
"""

import math
from collections.abc import Callable

import numpy as np

from ifctp_xl.engine.milp.backends.highs import LoadedLp
from ifctp_xl.engine.milp.program import Program
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats

_MOST_COLUMNS = 5000
"""A larger dive takes longer than the solver's own heuristics, since both its steps and their
number grow."""


def dive(program: Program, start: Floats | None, stopped: Callable[[], bool]) -> Floats | None:
    """A solution that is better than `start`, or else that one."""
    if not 0 < len(program.cost) <= _MOST_COLUMNS:
        return start
    columns = np.flatnonzero(program.integer)
    lp, switch = LoadedLp(program.relaxed(), columns), program.upper[columns] <= 1
    cutoff = math.inf if start is None else float(program.cost @ start)
    lower, upper = program.lower[columns], program.upper[columns]
    solution = lp.solve(lower, upper, cutoff, stopped)
    while solution.values is not None and solution.bound < cutoff and not stopped():
        values = solution.values[columns]
        fraction = values - np.floor(values + tolerances.SOLVER_INTEGER)
        fractional = fraction > tolerances.SOLVER_INTEGER
        if not fractional.any():
            return solution.values
        k = int(np.argmax((1 + switch + np.abs(fraction - 0.5)) * fractional))
        raised, lowered = lower.copy(), upper.copy()
        raised[k], lowered[k] = np.ceil(values[k]), np.floor(values[k])
        down = lp.solve(lower, lowered, cutoff, stopped)
        up = lp.solve(raised, upper, cutoff, stopped)
        if down.values is not None and down.bound < up.bound:
            solution, upper = down, lowered
        else:
            solution, lower = up, raised
    return start
