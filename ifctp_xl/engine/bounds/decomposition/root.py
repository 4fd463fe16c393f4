"""The bound before any branching: the ascent, cooled from a temperature of about a lane's cost."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ifctp_xl.engine.bounds.decomposition.bucket_grid import BucketGrid
from ifctp_xl.engine.bounds.decomposition.goal_weights import GoalWeights
from ifctp_xl.engine.bounds.decomposition.incumbent import Incumbent
from ifctp_xl.engine.bounds.decomposition.node import NO_CUTOFF, Ascent, Node
from ifctp_xl.engine.bounds.decomposition.records import LANE, WAKING, Steps
from ifctp_xl.engine.bounds.lp_relaxation import Relaxed
from ifctp_xl.engine.goal import OBJECTIVES, Goal, Linear
from ifctp_xl.engine.rank_within_groups import ranks_within
from ifctp_xl.engine.schedule.proof_difficulty import typical_charge
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.interval import Interval

_Figure = TypeVar("_Figure", float, Floats)
_ANY_COST = Goal("any cost", (OBJECTIVES["high"],))
_HOT, _COLD = 0.2, 0.01
"""Shares of a typical lane's cost, and of its charge. A wider range takes longer: a hotter
start carries prices further across the graph, and a colder end loses less to the smoothing."""
_ROUNDS, _SWEEPS = 14, (4, 1)
"""Temperatures, and the soft pairs and hard sweeps at each. More gain less and less."""
_WAKING_SWEEPS, _LAST_SWEEPS = (1, 1), (1, 4)
_CORE_LANES, _WAKINGS = 5, 2
"""The lanes for each place that take part in every round, and how often the rest join them. More
of either is slower, and leaves less of the bound to be lost when they do."""


class Root:
    """One grid under one weighted cost, in which the known plan costs about 1.

    `bound` and `floors` hold for the plans that are worth `up_to` or less on the goal.
    """

    def __init__(
        self,
        grid: BucketGrid,
        weights: GoalWeights,
        best: Incumbent,
        relaxed: Relaxed,
        coarser: Root | None,
    ) -> None:
        graph, self.grid, self._weights, self._known = grid.graph, grid, weights, best.plan
        self.up_to = best.tie + best.margin
        free = _free_lanes(graph, best.goal) & ~graph.required
        self.always_used = free | graph.required
        self.tells_lanes_apart = bool((free <= _free_lanes(graph, _ANY_COST)).all())
        """False if some lanes are taken as used although they have a charge in another goal."""
        self.bound = -np.inf
        many = len(grid.lanes) > 2 * _CORE_LANES * len(grid.total_most)
        self._keeps_all = weights.may_turn and many and grid.has_every_lane
        """It drops nothing, which costs little here, so that its bound serves other goals too."""
        self.floors = np.full(len(graph.start), np.inf)
        """What a plan is worth at least, if it uses each lane."""
        self.floors[grid.lanes] = -np.inf
        penalty = np.zeros(len(free)) if relaxed.penalty is None else relaxed.penalty
        self.promise: Floats = coarser.promise if coarser else penalty
        """The lower, the likelier each lane is to be in the best plan."""

        options, places = grid.options(self.always_used), grid.places()
        fractional = weights.may_turn or not grid.is_exact
        self.node = Node(-np.inf, options, np.zeros(0, LANE), places, fractional)
        self.mix, self._size, self._sunk = weights.mix, 1.0, 0.0
        self._reprice()
        if relaxed.prices:
            prices = np.append(relaxed.prices.supply, relaxed.prices.demand)
            size = relaxed.mix(best.plan.cost) - relaxed.mix.constant or 1.0
            grid.split_by(prices / size, options, places)
        self.charge = typical_charge(self.mix, best.plan) / self._size or 1.0
        """That of a typical lane, in this root's units."""

    @property
    def line(self) -> tuple[Linear, float] | None:
        """Once it has cooled: a cost, and a value that no plan at all has it below."""
        sound = self._keeps_all and self.bound < self.up_to
        return (self.mix, self.unscaled(self.node.bound)) if sound else None

    def scaled(self, value: _Figure) -> _Figure:
        """A value of the goal as a cutoff, with room for rounding."""
        return (value - self.mix.constant) / self._size - self._sunk + tolerances.COST

    def unscaled(self, bound: _Figure) -> _Figure:
        return (bound + self._sunk - tolerances.COST) * self._size + self.mix.constant

    def cool(self) -> Steps[None]:
        """Ascend, and turn the goal's weights. Lanes of little promise sit out most rounds."""
        ascent = Ascent(self.node, len(self.floors))
        hot = _HOT * max(1 / max(len(self._known.lanes), 1), self.charge)
        heats = np.geomspace(hot, _COLD * self.charge, _ROUNDS)
        for stretch in np.array_split(heats, _WAKINGS):
            resting, options = self._unpromising(), self.node.options
            asleep = resting[options["lane"]]
            sleepers = options.compress(asleep)
            sleepers["floor"] = -np.inf
            self.node = replace(self.node, options=options.compress(~asleep))
            for heat in stretch:
                if len(sleepers):
                    yield from self._rehearse(ascent, heat)
                else:
                    yield from self._ascend(ascent, heat, _SWEEPS)
                if self._weights.may_turn:
                    self._weights.turn(self.cost_at(self.node))
                    self._reprice()
            if len(sleepers):
                options[asleep], options[~asleep] = sleepers, self.node.options
                self.node = replace(self.node, options=options)
                if self._weights.may_turn:
                    self._reprice()
                yield from self._ascend(
                    ascent, stretch[-1], _WAKING_SWEEPS, np.flatnonzero(resting)
                )
        yield from self._ascend(ascent, heats[-1], _LAST_SWEEPS)
        # The weights now stand, so each set of lanes has best flows in whole buckets if any has.
        self.node = replace(self.node, fractional=not self.grid.is_exact)

    def moved(self, node: Node, cost: Interval | None = None) -> Root:
        """A copy at another node, with the weights turned a little for a plan of that cost.

        It is for searches only: its floors are not bounds.
        """
        twin = copy(self)
        twin.node = node
        if self._weights.may_turn:
            twin._weights = self._weights.nudged(cost or self.cost_at(node))
            twin.node = replace(node, options=node.options.copy(), places=node.places.copy())
            twin._reprice()
            twin.node = replace(twin.node, bound=twin.scaled(self.unscaled(node.bound)))
        return twin

    def _ascend(
        self, ascent: Ascent, heat: float, sweeps: tuple[int, int], waking: Ints | None = None
    ) -> Steps[None]:
        """On every option."""
        if self.bound >= self.up_to:
            return
        decisions = [] if waking is None else [(waking, WAKING)]
        cutoff = NO_CUTOFF if self._keeps_all else self.scaled(self.up_to)
        self.node = node = yield from ascent(
            self.node, heat, sweeps, cutoff, *decisions, whole=waking is None
        )
        self.bound = max(self.bound, min(self.unscaled(node.bound), self.up_to))
        self.promise = np.full(len(self.floors), np.inf)
        self.promise[node.lanes["lane"]] = self.unscaled(node.lanes["floor"])
        self.floors = np.maximum(self.floors, self.promise)

    def _rehearse(self, ascent: Ascent, heat: float) -> Steps[None]:
        """On some of the options, which moves their split but proves nothing."""
        node = yield from ascent(self.node, heat, (_SWEEPS[0], 0), NO_CUTOFF, whole=False)
        if len(node.options) == len(self.node.options):
            self.node = node

    def _unpromising(self) -> Bools:
        """The lanes that may sit out: none, unless that saves most of the work."""
        graph, lanes = self.grid.graph, np.flatnonzero(self.floors <= self.up_to)
        promise = self.promise
        resting, core = np.zeros(len(promise), bool), _CORE_LANES * len(self.node.places)
        if len(lanes) > 2 * core:
            ranks = [ranks_within(ends[lanes], promise[lanes]) for ends in (graph.start, graph.end)]
            resting[lanes[np.minimum(*ranks) >= _CORE_LANES]] = True
            resting[lanes[promise[lanes].argsort(stable=True)[:core]]] = False
            resting[self._known.lanes] = False
        return resting & ~self.always_used

    def _reprice(self) -> None:
        mix = self._weights.mix
        floors = self.unscaled(self.node.options["floor"])
        self.mix, self._size = mix, mix(self._known.cost) - mix.constant or 1.0
        self._sunk = self.grid.price(mix / self._size, self.node.options, self.node.places)
        self.node.options["floor"] = self.scaled(floors) - 2 * tolerances.COST

    def cost_at(self, node: Node) -> Interval:
        """The mean cost of the places' own plans, roughly."""
        graph, problem = self.grid.graph, self.grid.graph.problem
        used, flows = np.zeros((2, len(graph.start)))
        lanes = node.lanes
        used[lanes["lane"]] = lanes["chance"]
        flows[lanes["lane"]] = lanes["chance"] * lanes["amount"] * self.grid.bucket
        short = np.clip(graph.target - graph.received(flows), 0, graph.most_short)
        opened = graph.required_sites.astype(float)
        np.maximum.at(opened, graph.start, used)
        low, width = (
            axis.rates(graph.unit_cost) @ flows
            + axis.rates(problem.fixed_charge) @ used
            + axis.rates(problem.opening_cost) @ opened
            + axis.rates(problem.shortage_cost) @ short
            for axis in (Linear(1, 0), Linear(0, 1))
        )
        return Interval(float(low), float(low + 2 * width))


def _free_lanes(graph: Graph, goal: Goal) -> Bools:
    """Those that a goal loses nothing by using, so that there is nothing to decide."""
    lines, problem = (*goal.pieces, *goal.caps), graph.problem
    cost = sum(lines[1:], lines[0])
    paid = cost.rates(problem.fixed_charge) + cost.rates(problem.opening_cost)[graph.start]
    ruled = (graph.least > 0) | np.isfinite(graph.crisp.max_sources)[graph.end]
    return np.asarray((paid == 0) & ~ruled)
