"""Many variations of one problem, solved side by side from the base plan."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from inspect import signature
from typing import Any

import numpy as np

from ifctp_xl.engine import Clock
from ifctp_xl.engine.schedule.workers import cores, gather, in_background
from ifctp_xl.methods.solving import solve
from ifctp_xl.model.errors import Fault, InputError, NoPlanError, TimeLimitError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.result import Result
from ifctp_xl.model.scenario import Scenario
from ifctp_xl.model.settings import Settings


@dataclass(frozen=True)
class Run:
    """A scenario, and its result or why it has none."""

    scenario: Scenario
    outcome: Result | NoPlanError | TimeLimitError

    @property
    def result(self) -> Result | None:
        return self.outcome if isinstance(self.outcome, Result) else None

    def lanes_not_in(self, other: "Run") -> list[int]:
        """The lanes that this plan uses and the other does not."""
        if self.result is None or other.result is None:
            return []
        return [int(k) for k in np.setdiff1d(self.result.plan.lanes, other.result.plan.lanes)]


def run_scenarios(base: Scenario, others: Sequence[Scenario], clock: Clock) -> list[Run]:
    """The base first, then the others in their order. One that fails does not stop the rest."""
    workers = max(1, min(len(others), cores()))
    with clock.portion(1 / (1 + math.ceil(len(others) / workers))):
        first = _run(base, clock, ())
    known = (first.result.plan, *first.result.extremes.values()) if first.result else ()
    waiting, runs = enumerate(others), dict[int, Run]()

    def work() -> None:
        for begun, scenario in waiting:
            seconds = clock.remaining / math.ceil((len(others) - begun) / workers)
            runs[begun] = _run(scenario, clock.aside(seconds), known)

    gather(clock, "scenarios", [in_background(work) for _ in range(workers)], grace=math.inf)
    return [first, *(runs[k] for k in range(len(others)))]


def _run(scenario: Scenario, clock: Clock, known: Iterable[Plan]) -> Run:
    try:
        return Run(scenario, solve(scenario.problem, scenario.settings, clock, known, advice=False))
    except (NoPlanError, TimeLimitError) as error:
        return Run(scenario, error)


def varied(base: Scenario, name: str, changes: Problem | Mapping[str, Any]) -> Scenario:
    """The base with another problem, or with some of its figures or settings replaced."""
    if name == base.name:
        raise InputError(f'"{name}" is the name of the unchanged problem. Choose another.')
    if isinstance(changes, Problem):
        return Scenario(name, changes, base.settings)
    if not isinstance(changes, Mapping):
        raise InputError(f'Scenario "{name}" is {changes!r}. Give a Problem, or a dict of changes.')
    figures, settings = ({*signature(kind).parameters} for kind in (Problem, Settings))
    if unknown := [repr(key) for key in changes if key not in figures | settings]:
        raise InputError(
            f'Scenario "{name}" changes {listed(unknown)}. Name a figure or a setting.'
        )
    try:
        problem = base.problem.replace(**{key: changes[key] for key in figures & {*changes}})
        options = {key: changes[key] for key in settings & {*changes}}
        return Scenario(name, problem, base.settings.replace(**options))
    except InputError as error:
        raise InputError(Fault(f'Scenario "{name}": {fault}') for fault in error.faults) from None
