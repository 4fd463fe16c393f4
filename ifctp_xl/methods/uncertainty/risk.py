"""What protection costs, and how the chosen plan fares when the figures move."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ifctp_xl.engine import Clock, Engine
from ifctp_xl.engine.feasibility.questions import highest_protection
from ifctp_xl.engine.schedule.workers import gather, in_background
from ifctp_xl.methods.catalogue import method_named
from ifctp_xl.methods.uncertainty.protection import at_protection
from ifctp_xl.methods.uncertainty.stress_test import Stress, stress_test
from ifctp_xl.model.errors import NoPlanError
from ifctp_xl.model.plan import Shipment
from ifctp_xl.model.result import Result, Status

_STEPS = 5


@dataclass(frozen=True)
class Risk:
    result: Result
    """The chosen plan, at the protection in the settings."""
    max_protection: float
    """The highest protection at which a plan was found."""
    max_protection_proven: bool
    """True when it is proven that none exists above it."""
    levels: tuple[Result, ...] = field(repr=False)
    """The method's plan at even steps of protection up to it, less any that has none."""
    stress: Stress
    complete: bool = True
    """False if time ran out before some level had a plan, or was known to have none."""

    @property
    def widest_lanes(self) -> list[Shipment]:
        """The shipments with an uncertain cost, the most uncertain first."""
        uncertain = (shipment for shipment in self.result.shipments if shipment.cost.width)
        return sorted(uncertain, key=lambda shipment: -shipment.cost.width)

    @property
    def status(self) -> Status:
        status = Status.of(s for result in (self.result, *self.levels) for s in result.stages)
        complete = self.max_protection_proven and self.complete
        return status if complete or status is Status.STOPPED else Status.TIME_LIMIT


def risk(engine: Engine) -> Risk:
    settings, clock, problem = engine.settings, engine.clock, engine.graph.problem
    method = method_named(settings.method)
    with clock.portion(0.35):
        method.work(engine)
    result = method.result(engine)
    with clock.portion(0.5):
        stress = stress_test(result.plan, settings, clock)
    with clock.portion(0.3):
        highest, proven = highest_protection(problem, settings, clock)
    highest = max(highest or 0.0, settings.protection)

    levels = _at_levels(_levels(highest), result, clock)
    return Risk(result, highest, proven, tuple(filter(None, levels)), stress, all(levels))


def _at_levels(levels: list[float], chosen: Result, clock: Clock) -> tuple[Result | None, ...]:
    """The highest level leaves no spare supply, and can be as hard as all the others together.

    So on a problem that is small enough to prove, it runs beside them.
    """
    *lower, highest = levels
    if chosen.status is not Status.OPTIMAL or highest == chosen.settings.protection:
        return tuple(_in_turn(levels, chosen, clock))
    own_clock = clock.aside(clock.remaining)
    job = in_background(lambda: tuple(_in_turn([highest], chosen, own_clock)))
    results = tuple(_in_turn(lower, chosen, clock))
    gather(clock, "the highest protection", [job], grace=math.inf)
    return (*results, *job.result())


def _in_turn(levels: list[float], chosen: Result, clock: Clock) -> Iterator[Result | None]:
    """The lower levels come first: they are easier, and leave their time to the rest.

    None is a level that ran out of time. One with too little demand for some floor is left out.
    """
    near, waiting = chosen, [level for level in levels if level != chosen.settings.protection]
    for level in levels:
        if level not in waiting:
            yield chosen
            continue
        with suppress(NoPlanError):
            with clock.portion(1 / (len(waiting) - waiting.index(level))):
                found = at_protection(level, near, clock)
            yield (near := found[1]) if found else None


def _levels(highest: float) -> list[float]:
    steps = [float(f"{level:.12g}") for level in np.linspace(0, highest, _STEPS + 1)[:-1]]
    return sorted({*steps, highest})
