"""The way in: a Problem and Settings give a Result."""

from collections.abc import Iterable

from ifctp_xl.engine import Clock, Engine
from ifctp_xl.methods.analysis.advice import advised, seek_cheaper
from ifctp_xl.methods.catalogue import method_named
from ifctp_xl.methods.preparation.first_plan import engine_with_a_plan
from ifctp_xl.methods.preparation.limit_penalties import limit_penalties
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.result import Result
from ifctp_xl.model.settings import Settings

_BEFORE_ADVICE = 0.9
"""The share of the time after which an unproven method pauses, so that a cheaper plan is sought."""


def started_engine(
    problem: Problem, settings: Settings, clock: Clock, known: Iterable[Plan] = ()
) -> Engine:
    """An engine that is ready for any question. If no plan exists, the error says why.

    Under a service level, its settings hold the protection that the method needs for that.
    """
    engine = limit_penalties(engine_with_a_plan(problem, settings, clock, known))
    if settings.service is None:
        return engine
    return _protected(engine, 0.5)[0]


def solve(
    problem: Problem,
    settings: Settings,
    clock: Clock,
    known: Iterable[Plan] = (),
    *,
    advice: bool = True,
) -> Result:
    """`known` are plans to start from."""
    method = method_named(settings.method)
    engine = limit_penalties(engine_with_a_plan(problem, settings, clock, known))
    if settings.service is not None:
        engine, result = _protected(engine, _BEFORE_ADVICE)
    else:
        if advice and not engine.graph.crisp.is_exact:
            with clock.portion(_BEFORE_ADVICE):
                method.work(engine)
            if not method.settled(engine):
                seek_cheaper(engine, method.choose(engine), 0.7)
        method.work(engine)
        result = method.result(engine)
    return advised(engine, result) if advice else result


def _protected(engine: Engine, share: float) -> tuple[Engine, Result]:
    from ifctp_xl.methods.uncertainty.service_level import least_protection  # Seldom needed.

    with engine.clock.portion(share):
        return least_protection(engine)
