"""Costs that were typed to mean "no lane", such as 9999: single numbers far above all the rest.

Only ratios and leading digits count, so the unit of money does not matter.
"""

import re

import numpy as np

from ifctp_xl.model.arrays import Bools, significant
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem

_NINES, _ROUND = re.compile(r"9{3,}"), re.compile(r"99|1")
_LEAP_TO_NINES, _LEAP_TO_ROUND, _LEAP_TO_FEW, _LEAP_TO_MANY = 2, 4, 10, 250
"""Times the dearest ordinary cost. Lower catches more stand-ins, and takes more dear lanes for
them. The third is for up to `_FEW` different figures, whatever their digits."""
_FEW = 2


def stand_ins(problem: Problem) -> dict[str, Bools]:
    """The slots of the filled unit cost and fixed charge that hold a stand-in."""
    unit, keys = problem.filled["unit_cost"], problem.keys("lane")
    by_unit = _beyond_all_others(Intervals(*(unit.data * unit.live[:, None]).T), 0)
    # A fixed charge may rightly dwarf the other charges, if it is small beside a full load's cost.
    demand = problem.keys("destination").grid(problem.demand.high)
    at_depots = demand.sum(axis=1, keepdims=True).repeat(len(problem.depots), axis=1)
    entries, slots = problem.usable, unit.slots(problem.usable)
    full = np.hstack([demand, at_depots])[
        keys.product(entries), problem.lanes[keys.row(entries), 1]
    ]
    dearest = (unit.data[slots, 1] * full)[~by_unit[slots]].max(initial=0)
    return {"unit_cost": by_unit, "fixed_charge": _beyond_all_others(problem.fixed_charge, dearest)}


def _beyond_all_others(costs: Intervals, load: float) -> Bools:
    """Those beyond the first leap that has half the different costs, or more, below it."""
    highs = significant(costs.high, 12)
    values = np.array(sorted({*highs[highs > 0].tolist()}))
    single = set(highs[costs.width == 0].tolist())
    for k in (1 + np.flatnonzero(values[1:] >= _LEAP_TO_NINES * values[:-1])).tolist():
        digits = f"{values[k]:.11e}".partition("e")[0].replace(".", "").rstrip("0")
        leap = _LEAP_TO_FEW if len(values) - k <= _FEW else _LEAP_TO_MANY
        leap = _LEAP_TO_ROUND if _ROUND.fullmatch(digits) else leap
        far = _NINES.fullmatch(digits) or values[k] >= leap * max(values[k - 1], load)
        if far and 2 * k >= len(values) and values[k] in single:
            return np.asarray((costs.width == 0) & (highs >= values[k]))
    return np.zeros(len(costs), bool)
