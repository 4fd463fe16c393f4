"""The least protection at which the method's plan has lanes that serve a share of the futures.

More protection does not always serve more, since each level has a plan of its own. So even steps
are tried from below, and the first step that succeeds is then bisected.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ifctp_xl.engine import Engine
from ifctp_xl.engine.feasibility.questions import highest_protection
from ifctp_xl.methods.catalogue import method_named
from ifctp_xl.methods.uncertainty.futures import served_share
from ifctp_xl.methods.uncertainty.protection import at_protection
from ifctp_xl.model.errors import NoPlanError
from ifctp_xl.model.result import Result, Service

_STEPS, _BISECTIONS = 8, 4
"""More of either may find a lower protection, and leave less time for each plan."""


@dataclass(frozen=True)
class _Trial:
    engine: Engine
    result: Result
    served: float
    confirmed: float | None
    """The share on fresh draws, if the first draws reached the level."""

    @property
    def protection(self) -> float:
        return self.result.settings.protection

    @property
    def succeeds(self) -> bool:
        return (self.confirmed or 0) >= (self.result.settings.service or 0)


def least_protection(engine: Engine) -> tuple[Engine, Result]:
    """From the engine's own protection upwards. If none will do, the plan that serves most."""
    search = _Search(engine)
    best = search.run()
    result, first = best.result, search.first
    raised = best.protection > engine.settings.protection
    service = Service(
        level=engine.settings.service or 0,
        served=search.fresh_share(result) if best.confirmed is None else best.confirmed,
        reached=best.succeeds,
        price=result.cost.centre - first.cost.centre if raised else 0.0,
        complete=search.complete,
    )
    return best.engine, replace(result, service=service)


class _Search:
    """Keeps only the best trial, since an engine may hold paused proofs."""

    def __init__(self, engine: Engine) -> None:
        self._clock, self._settings = engine.clock, engine.settings
        self._fresh_streams = 0
        self.complete = True
        method = method_named(engine.settings.method)
        with self._clock.portion(2 / (_STEPS + _BISECTIONS)):
            method.work(engine)
        self.first = self._latest = method.result(engine)
        self._best = self._judge(engine, self.first)

    def run(self) -> _Trial:
        fails = self._settings.protection
        steps = [] if self._best.succeeds else self._steps()
        for done, level in enumerate(steps):
            # Half the steps will probably not be needed.
            if self._try(level, (len(steps) - done) / 2 + _BISECTIONS):
                break
            fails = level
        for done in range(_BISECTIONS if self._best.succeeds else 0):
            level = round((fails + self._best.protection) / 2, 2)
            if fails < level < self._best.protection and not self._try(level, _BISECTIONS - done):
                fails = level
        return self._finished(self._best)

    def fresh_share(self, result: Result) -> float:
        self._fresh_streams += 1
        return served_share(result.plan, self._settings, self._clock, self._fresh_streams)

    def _steps(self) -> list[float]:
        problem, lowest = self.first.problem, self._settings.protection
        if not problem.has_uncertain_quantities:
            return []
        with self._clock.portion(0.1):
            highest, proven = highest_protection(problem, self._settings, self._clock)
        self.complete &= proven
        highest = math.floor((highest or 0) * 1000 + 1e-6) / 1000
        even = np.linspace(lowest, highest, _STEPS + 1)[1:-1].round(2).tolist()
        return sorted({level for level in (*even, highest) if lowest < level <= highest})

    def _try(self, level: float, trials_left: float) -> bool:
        try:
            with self._clock.portion(1 / trials_left):
                found = self._clock.remaining and at_protection(level, self._latest, self._clock)
        except NoPlanError:
            return False
        if not found:
            self.complete = False
            return False
        trial, self._latest = self._judge(*found), found[1]
        if trial.succeeds or (not self._best.succeeds and trial.served > self._best.served):
            self._best = trial
        return trial.succeeds

    def _judge(self, engine: Engine, result: Result) -> _Trial:
        served = served_share(result.plan, self._settings, self._clock)
        promising = served >= (self._settings.service or 0)
        return _Trial(engine, result, served, self.fresh_share(result) if promising else None)

    def _finished(self, trial: _Trial) -> _Trial:
        """Spend the time left on the chosen level, and keep what comes if it serves as well."""
        engine, method = trial.engine, method_named(self._settings.method)
        if method.settled(engine):
            return trial
        with self._clock.portion(0.9):
            method.work(engine)
        later = self._judge(engine, method.result(engine))
        as_good = later.succeeds or (not trial.succeeds and later.served >= trial.served)
        return later if as_good else trial
