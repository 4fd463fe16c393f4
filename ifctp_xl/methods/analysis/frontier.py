"""The plans that no other beats on both low cost and width.

A cap on the width reaches every such plan, even one that no weighted sum would choose. Between
two of them the frontier either runs straight, as flow shifts over the same lanes, or it jumps.
"""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np

from ifctp_xl.engine import OBJECTIVES, Engine, Goal, Linear
from ifctp_xl.methods.catalogue import METHODS
from ifctp_xl.methods.extremes import ideal, least
from ifctp_xl.model import tolerances
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Stage, Status

_LOW, _WIDTH = OBJECTIVES["low"], OBJECTIVES["width"]
_FINEST = 4
"""Gaps are searched down to this many times finer than evenly spaced points would be."""


@dataclass(frozen=True)
class Frontier:
    """The trade-off, from the least low cost to the least width."""

    plans: tuple[Plan, ...]
    joined: tuple[bool, ...]
    """For each plan but the last: is every mix of it and the next also on the frontier?"""
    compromise: int | None
    """Which plan the fuzzy method chooses. None if only the two ends were asked for."""
    ideal: Interval
    stages: tuple[Stage, ...] = field(repr=False)

    @property
    def status(self) -> Status:
        return Status.of(self.stages)


def frontier(engine: Engine) -> Frontier:
    fuzzy, wanted = METHODS["fuzzy"], engine.settings.points
    with engine.clock.portion(1 if engine.graph.crisp.is_exact else 0.4):
        fuzzy.work(engine)
    trace = _Trace(engine, wanted)
    with engine.clock.portion(0.8):
        trace.explore()
    trace.prove()
    plans, joined = trace.filled()
    chosen = fuzzy.choose(engine)
    stages = (*fuzzy.result(engine).stages, *map(engine.stage, trace.claims()))
    compromise = plans.index(chosen) if chosen in plans else None
    return Frontier(tuple(plans), tuple(joined), compromise, ideal(engine), stages)


class _Trace:
    """Holds caps on the width rather than plans, so a point improves when the pool does."""

    def __init__(self, engine: Engine, wanted: int) -> None:
        self._engine, self._wanted = engine, wanted
        self._caps: list[float] = []
        self._lines_tried: set[Goal] = set()

    def points(self) -> list[Plan]:
        fuzzy, engine = METHODS["fuzzy"], self._engine
        plans = [*fuzzy.extremes(engine).values(), fuzzy.choose(engine), *map(self._at, self._caps)]
        return sorted(list(dict.fromkeys(plans))[: self._wanted], key=lambda plan: plan.cost.low)

    def explore(self) -> None:
        """Look into the widest gap that may still hold a plan, until there are enough."""
        while self._engine.clock.remaining and len(points := self.points()) < self._wanted:
            span = points[0].cost.width - points[-1].cost.width
            gaps = [
                (a.cost.width - self._searched_to(a, b), a, b)
                for a, b in itertools.pairwise(points)
                if not (
                    _mixes(a, b) and _under(a, b) in self._lines_tried and self._is_straight(a, b)
                )
            ]
            size, a, b = max(gaps, key=lambda gap: gap[0], default=(0.0, points[0], points[0]))
            if size <= span / (_FINEST * self._wanted):
                return
            with self._engine.clock.portion(1 / (self._wanted - len(points) + 1)):
                if _mixes(a, b) and _under(a, b) not in self._lines_tried:
                    self._lines_tried.add(_under(a, b))
                    self._engine.minimise([_under(a, b)])
                    if not self._is_straight(a, b):
                        self._probe(self._engine.best(_under(a, b)).cost.width)
                else:
                    self._probe(a.cost.width - size / 2)

    def claims(self) -> list[Goal]:
        """What must be proven for each point and each line to be on the frontier."""
        goals = [goal for cap in self._caps for goal in (capped(cap), self._tie_break(cap))]
        pairs = itertools.pairwise(self.points())
        goals += [_under(a, b) for a, b in pairs if _mixes(a, b) and self._is_straight(a, b)]
        return list(dict.fromkeys(goals))

    def prove(self) -> None:
        """Spend the time left on whatever is still open. A better plan changes what that is."""
        engine, fuzzy = self._engine, METHODS["fuzzy"]
        while not engine.clock.nearly_out:
            ends_settled, claims = fuzzy.settled(engine), self.claims()
            if ends_settled and all(map(engine.settled, claims)):
                return
            engine.minimise(claims, 1 if ends_settled else 0.6)
            fuzzy.work(engine)

    def filled(self) -> tuple[list[Plan], list[bool]]:
        """The points, with any to spare spent on mixes along the longest straight stretches."""
        plans = self.points()
        joined = [_mixes(a, b) and self._is_straight(a, b) for a, b in itertools.pairwise(plans)]
        while len(plans) < self._wanted and any(joined):
            lengths = [a.cost.width - b.cost.width for a, b in itertools.pairwise(plans)]
            k = max(range(len(joined)), key=lambda k: joined[k] * lengths[k])
            middle = _middle(plans[k], plans[k + 1])
            span = plans[0].cost.width - plans[-1].cost.width
            if lengths[k] < span / self._wanted or not middle.feasible:
                break
            plans.insert(k + 1, middle)
            joined.insert(k, True)
        return plans, joined

    def _at(self, cap: float) -> Plan:
        return self._engine.best(capped(cap), least("width"))

    def _tie_break(self, cap: float) -> Goal:
        low = self._at(cap).cost.low
        return Goal(f"least width at low {low:.6g}", (_WIDTH,), (_LOW - low,))

    def _probe(self, cap: float) -> None:
        self._engine.minimise([capped(cap)], 0.7)
        self._engine.minimise([self._tie_break(cap)])
        self._caps.append(cap)

    def _searched_to(self, a: Plan, b: Plan) -> float:
        """A cap between two neighbours led to the second, so nothing lies below that cap."""
        return max([b.cost.width, *(cap for cap in self._caps if cap < a.cost.width)])

    def _is_straight(self, a: Plan, b: Plan) -> bool:
        line = _under(a, b)
        lowest = self._engine.best(line).cost
        return line(lowest) >= line(a.cost) - 100 * line.rounding(a.cost)


def capped(width: float) -> Goal:
    """The least low cost within a width."""
    return replace(least("low"), name=f"least low within ± {width:.6g}", caps=(_WIDTH - width,))


def _under(a: Plan, b: Plan) -> Goal:
    """The plan farthest below the straight line between two neighbours."""
    rise, fall = b.cost.low - a.cost.low, a.cost.width - b.cost.width
    normal = Linear(fall, rise) / (fall + rise)
    name = f"nothing better between low {a.cost.low:.6g} and {b.cost.low:.6g}"
    return Goal(name, (normal,), (_LOW - b.cost.low, _WIDTH - a.cost.width))


def _middle(a: Plan, b: Plan) -> Plan:
    entries = np.union1d(a.entries, b.entries)
    return Plan(a.crisp, entries, (a.loads_at(entries) + b.loads_at(entries)) / 2)


def _mixes(a: Plan, b: Plan) -> bool:
    """True when a mix of two plans is a plan too, and pays no fixed cost that either avoids."""
    middle, between = _middle(a, b), 0.5 * (a.cost + b.cost)
    same_cost = middle.cost.high - between.high <= tolerances.SAME_CHARGES * between.high
    return same_cost and middle.feasible and not a.crisp.whole_units
