"""The functions that programs call. Each takes settings as keywords."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Unpack

from ifctp_xl.engine import Clock, Engine
from ifctp_xl.methods import solving
from ifctp_xl.methods.analysis import (
    compare as comparing,
    evaluation,
    export as exporting,
    frontier as tracing,
)
from ifctp_xl.methods.analysis.scenarios import run_scenarios, varied
from ifctp_xl.methods.preparation.shortfall import least_shortfall
from ifctp_xl.methods.uncertainty import risk as testing
from ifctp_xl.model.control import Control
from ifctp_xl.model.errors import NoPlanError, TimeLimitError
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.problem_input.arguments import ByProduct
from ifctp_xl.model.result import Result
from ifctp_xl.model.scenario import BASE, Scenario
from ifctp_xl.model.settings import Options, Settings


def solve(
    problem: Problem, *, control: Control | None = None, **options: Unpack[Options]
) -> Result:
    """The best plan that the method finds within the time limit.

    Ctrl-C, or `control.stop()`, returns the best plan so far. Raises NoPlanError, with the
    reasons, if no plan exists, and TimeLimitError if none was found in time.
    """
    settings = Settings(**options)
    return solving.solve(problem, settings, Clock(settings.time_limit, control))


def evaluate(problem: Problem, allocation: ByProduct, **options: Unpack[Options]) -> Plan:
    """Price and check your own quantities: a sources × destinations matrix, or one a lane."""
    settings = Settings(**options)
    plan = evaluation.evaluate(problem, allocation, settings)
    if settings.allow_shortfall and not plan.feasible:
        with suppress(NoPlanError):
            fullest, _ = least_shortfall(plan.crisp, settings, Clock(settings.time_limit))
            return evaluation.judged(plan, fullest.crisp)
    return plan


def compare(
    problem: Problem,
    own_plan: ByProduct | None = None,
    *,
    control: Control | None = None,
    **options: Unpack[Options],
) -> comparing.Comparison:
    """Every method's result, nearest to the ideal first, beside your own allocation if given."""
    own = None if own_plan is None else evaluation.evaluate(problem, own_plan, Settings(**options))
    return comparing.compare(_engine(problem, control, options), own)


def frontier(
    problem: Problem, *, control: Control | None = None, **options: Unpack[Options]
) -> tracing.Frontier:
    """Up to `points` plans that no other beats on both low cost and width."""
    return tracing.frontier(_engine(problem, control, options))


def risk(
    problem: Problem, *, control: Control | None = None, **options: Unpack[Options]
) -> testing.Risk:
    """The cost of protection, and a stress test of the method's plan."""
    return testing.risk(_engine(problem, control, options))


def scenarios(
    problem: Problem,
    variations: Mapping[str, Problem | Mapping[str, Any]],
    *,
    control: Control | None = None,
    **options: Unpack[Options],
) -> dict[str, Result | NoPlanError | TimeLimitError]:
    """Each scenario's result, or the error that says why it has none. "Base" comes first.

    A variation is a Problem, or a dict of arguments for `Problem.replace` and of settings.
    """
    base = Scenario(BASE, problem, Settings(**options))
    others = [varied(base, name, changes) for name, changes in variations.items()]
    runs = run_scenarios(base, others, Clock(base.settings.time_limit, control))
    return {run.scenario.name: run.outcome for run in runs}


def export(
    problem: Problem,
    folder: str | Path,
    *,
    control: Control | None = None,
    **options: Unpack[Options],
) -> None:
    """Write each stage's model into a folder as LP and MPS files, listed in `index.json`."""
    exporting.export(_engine(problem, control, options), Path(folder))


def _engine(problem: Problem, control: Control | None, options: Options) -> Engine:
    settings = Settings(**options)
    return solving.started_engine(problem, settings, Clock(settings.time_limit, control))
