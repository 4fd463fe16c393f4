"""Good plans from the decomposition, for problems that it cannot prove. Neither way gives a bound.

A dive keeps taking the likeliest lanes and ascending again, as diving does in branch and price
(Sadykov et al., 2019). Large neighbourhood search (Shaw, 1998) then holds a plan's lanes outside
one region at a time, and runs a short branch and bound inside it.
"""

import heapq
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifctp_xl.engine.bounds.decomposition.branch_and_bound import Branch, depth_first
from ifctp_xl.engine.bounds.decomposition.incumbent import Incumbent
from ifctp_xl.engine.bounds.decomposition.node import Ascent, Decision, Node
from ifctp_xl.engine.bounds.decomposition.records import UNUSED, USED, Steps
from ifctp_xl.engine.bounds.decomposition.root import Root
from ifctp_xl.model.arrays import Bools, Ints
from ifctp_xl.model.interval import Interval

_DIVE_HEAT, _DIVE_SWEEPS = (0.025, 0.06), (4, 2)
"""In typical charges, as are the rooms below. Which is best depends on the problem."""
_DIVE_ROOM, _ROOM_GROWTH, _MOST_ROOM = 0.3, 1.3, 3.0
"""A dive drops options this far above its bound, and starts again with more room if it is stuck.
Less room is quicker, and looks further ahead."""
_TAKEN_A_STEP, _NOISE = 0.03, 0.05
"""The share of the lanes to come that a step takes, and the blur on their chances. More of either
gives more varied dives, each a little worse."""
_MOST_BACKTRACKS = 30
_REGION_ROOM = 0.6
"""Options further above the root's bound stay out of a region. More makes each one slower."""
_FIRST_REGION, _REGION_STEP, _NODES_A_REGION = 40.0, 1.05, 50
"""In places. It grows while the branching finishes within so many nodes, and else shrinks."""
_WORSENING = 0.05
"""By which a region may make the plan worse, on average. More leaves a local optimum sooner."""
_OWN_LANE_LENGTH = 0.15
"""As against another lane, when a region grows. Shorter keeps closer to the plan's own trees."""
_DIVES, _IDLE_REGIONS = 4, 150
"""A round takes the best of so many dives, and improves it until so many regions gain nothing."""


class _Found(NamedTuple):
    """Some lanes, what they are worth, and about what they cost."""

    value: float
    lanes: Ints
    cost: Interval


class Diver:
    """One thread's search. What it finds goes to the incumbent."""

    def __init__(self, root: Root, incumbent: Incumbent, random: np.random.Generator) -> None:
        self._root, self._incumbent, self._random = root, incumbent, random
        self._ascent = Ascent(root.node, len(root.floors))
        self._room, self._size = _DIVE_ROOM, _FIRST_REGION

    def search(self, *, fresh: bool) -> Steps[None]:
        """For ever, or until dives find nothing. It starts from the incumbent, unless `fresh`."""
        best = self._incumbent
        if not fresh:
            yield from self._improve(_Found(best.value, best.plan.lanes, best.plan.cost))
        while True:
            dives = []
            for _ in range(_DIVES):
                dives.append((yield from self.dive()))
            if not any(dives):
                return
            yield from self._improve(min(filter(None, dives), key=lambda found: found.value))

    def dive(self) -> Steps[_Found | None]:
        self._room = max(self._room / _ROOM_GROWTH, _DIVE_ROOM)
        while self._room <= _MOST_ROOM:
            if found := (yield from self._dive(self._room * self._root.charge)):
                return found
            self._room *= _ROOM_GROWTH
        return None

    def _dive(self, room: float) -> Steps[_Found | None]:
        heat = self._random.uniform(*_DIVE_HEAT) * self._root.charge
        waiting: list[tuple[Root, tuple[Decision, ...]]] = [(self._root, ())]
        backtracks = 0
        while waiting and backtracks <= _MOST_BACKTRACKS:
            at, decisions = waiting.pop()
            cutoff = at.node.bound + room
            node = yield from self._ascent(at.node, heat, _DIVE_SWEEPS, cutoff, *decisions)
            if node.bound <= cutoff and not node.is_leaf:
                lanes, at = node.lanes[node.lanes["undecided"] > 0], at.moved(node)
                order = np.argsort(-lanes["chance"] - _NOISE * self._random.random(len(lanes)))
                taken = lanes["lane"][order[: max(1, int(_TAKEN_A_STEP * lanes["chance"].sum()))]]
                waiting += [(at, ((taken[0], UNUSED),)), (at, ((taken, USED),))]
                continue
            if node.bound <= cutoff and (found := (yield from self._solve(node))).value < math.inf:
                return found
            backtracks += 1
        return None

    def _improve(self, current: _Found) -> Steps[None]:
        root = at = self._root
        options = root.node.options
        near = options["floor"] <= root.node.bound + _REGION_ROOM * root.charge
        lane, likely = options["lane"].astype(np.int64), np.unique(options["lane"][near])
        best, idle = current.value, 0
        while idle < _IDLE_REGIONS:
            used = root.always_used.copy()
            used[current.lanes] = True
            free = self._region(np.union1d(likely, current.lanes), used)
            open_options = options.compress(used[lane] | (near & free[lane]))
            open_options["floor"] = -np.inf
            start = replace(root.node, options=open_options, bound=-np.inf)
            at = at.moved(start, current.cost)
            current = yield from self._solve_region(at, np.flatnonzero(used & ~free), current)
            best, idle = min(best, current.value), 0 if current.value < best else idle + 1

    def _solve_region(self, at: Root, held: Ints, current: _Found) -> Steps[_Found]:
        """The best other lanes that it finds, unless they are too much worse than the current."""
        worse = _WORSENING * at.charge * self._random.exponential()
        limit, found = at.unscaled(at.scaled(current.value) + worse), current
        waiting: list[Branch] = [(at.node, ((held, USED),))]
        for _ in range(_NODES_A_REGION):
            leaf = yield from depth_first(self._ascent, waiting, at.scaled(limit), at.charge)
            if leaf and not np.array_equal(leaf.lanes["lane"], current.lanes):
                other = yield from self._solve(leaf)
                if other.value < limit:
                    limit, found = other.value, other
            if not waiting:
                break
        self._size *= 1 / _REGION_STEP if waiting else _REGION_STEP
        self._size = min(max(self._size, 4), len(at.node.places))
        return found

    def _solve(self, leaf: Node) -> Steps[_Found]:
        value = yield from self._incumbent.solve(leaf.lanes["lane"])
        return _Found(value, leaf.lanes["lane"], self._root.cost_at(leaf))

    def _region(self, lanes: Ints, used: Bools) -> Bools:
        """The lanes among the places nearest to a random one, where likely lanes are short."""
        root, graph = self._root, self._root.grid.graph
        sources, destinations = graph.start, graph.head
        excess = (root.scaled(root.promise[lanes]) - root.node.bound) / root.charge
        lengths = (np.clip(excess, 0, 1) + 0.05) * self._random.exponential(size=len(lanes))
        lengths[used[lanes]] *= _OWN_LANE_LENGTH
        links: list[list[tuple[float, int]]] = [[] for _ in range(len(root.node.places))]
        ends = sources[lanes].tolist(), destinations[lanes].tolist()
        for source, destination, length in zip(*ends, lengths.tolist(), strict=True):
            links[source].append((length, destination))
            links[destination].append((length, source))
        reached: set[int] = set()
        queue = [(0.0, int(self._random.integers(len(links))))]
        while queue and len(reached) < self._size:
            distance, place = heapq.heappop(queue)
            if place not in reached:
                reached.add(place)
                for length, other in links[place]:
                    heapq.heappush(queue, (distance + length, other))
        inside = np.zeros(len(links), bool)
        inside[list(reached)] = True
        return inside[sources] & inside[destinations]
