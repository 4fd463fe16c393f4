"""Keeping a goal's costs within the few orders of magnitude that a solver can tell apart.

No cost is negative. So a plan that keeps the caps, and is as good as one that we know, can afford
only so much of anything. With that as its bound, a lane at 1e7 is a column like any other.
"""

import math

import numpy as np

from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.interval_array import Intervals

_MAGNITUDE = 1e3
"""Costs are scaled so that a plan costs about this much, well clear of solver tolerances."""
_WIDEST = 30
"""The known plan costs at most this many times that."""
_HEADROOM = 2
"""A column may cost this many times the known plan, so no plan near a tie is cut off."""
_LARGEST_ENTRY = 1e9


class CostScale:
    """For the plans that are worth `at_most` so much on a goal."""

    def __init__(self, graph: Graph, goal: Goal, at_most: float = math.inf) -> None:
        self._graph, self._goal = graph, goal
        self._rooms = {piece: max(0.0, at_most - piece.constant) for piece in goal.pieces}
        for cap in goal.caps:
            self._rooms[cap] = min(max(0.0, -cap.constant), self._rooms.get(cap, math.inf))
        self.sizes = {line: self._size(line) for line in self._rooms}
        """For each piece and cap, the amount that the solver sees as 1."""
        self.objective = min(self.sizes[piece] for piece in goal.pieces)

    def _size(self, line: Linear) -> float:
        room = self._rooms[line]
        if not 0 < room < math.inf:
            return _typical_value(self._graph, line) / _MAGNITUDE
        usual = room if line in self._goal.caps else _typical_value(self._graph, line)
        return min(room, max(usual, room / _WIDEST)) / _MAGNITUDE

    def affordable(self, costs: Intervals, wanted: Floats | float = 1.0) -> Floats:
        """How many of the units wanted such a plan can pay for, at each cost."""
        most = np.full(len(costs), wanted)
        for line, room in self._rooms.items() if (costs.high > 0).any() else ():
            rates = line.rates(costs)
            dear = rates * most > _HEADROOM * room
            most[dear] = _HEADROOM * room / rates[dear]
        return np.where(most > tolerances.DUST * wanted, most, 0.0)

    def clipped(self, line: Linear, rates: Floats, column_sizes: Floats) -> Floats:
        """Rates cut down to what a solver accepts. That can only lower a bound."""
        largest = _LARGEST_ENTRY * self.sizes[line]
        return np.minimum(rates, largest / np.where(column_sizes > 0, column_sizes, 1))

    def resolves(self, bound: float) -> bool:
        """False for a bound so far below the known plan that it is lost in the solver's error."""
        return all(
            bound - piece.constant >= self.sizes[piece]
            for piece in self._goal.pieces
            if 0 < self._rooms[piece] < math.inf
        )


def _typical_value(graph: Graph, linear: Linear) -> float:
    """Roughly a good plan's value: one cheap lane a destination, so 999999s do not count."""
    problem = graph.problem
    full = linear.rates(graph.unit_cost) * graph.arc_most
    full += linear.rates(problem.fixed_charge)[graph.lane]
    cheapest = graph.by_node(np.inf, np.inf, np.inf)
    paid = (full > 0) & (graph.arc_most > 0)
    np.minimum.at(cheapest, graph.head[paid], full[paid])
    cheapest = cheapest[np.isfinite(cheapest)]
    if len(cheapest):
        return float(np.sort(cheapest)[(len(cheapest) - 1) // 2] * len(cheapest))
    others = linear.rates(graph.opening_cost).sum()
    return float(others + linear.rates(graph.shortage_cost) @ graph.target) or 1.0
