"""An engine that holds a first plan, or else why there is none."""

from collections.abc import Iterable

from ifctp_xl.engine import Clock, Engine, Premise
from ifctp_xl.graph.graph import Graph
from ifctp_xl.methods.preparation.shortfall import least_shortfall
from ifctp_xl.methods.preparation.warm_start import borrow
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.errors import NoPlanError
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings


def engine_with_a_plan(
    problem: Problem,
    settings: Settings,
    clock: Clock,
    known: Iterable[Plan] = (),
    *,
    explain: bool = True,
) -> Engine:
    """`known` are plans to start from. Without `explain`, a NoPlanError gives no reasons."""
    crisp, fullest = CrispProblem.of(problem, settings), None
    premises: tuple[Premise, ...] = ()
    try:
        if settings.allow_shortfall:
            fullest, premises = least_shortfall(crisp, settings, clock)
        engine = Engine(Graph.of(fullest.crisp if fullest else crisp), settings, clock, premises)
        borrow(engine, known)
        engine.start(fullest)
    except NoPlanError:
        if not explain:
            raise
        from ifctp_xl.methods.diagnosis import diagnose  # Seldom needed, and slow to import.

        raise diagnose(crisp, settings, clock) from None
    return engine
