"""A method's plan at another level of protection."""

from ifctp_xl.engine import Clock, Engine
from ifctp_xl.methods.catalogue import method_named
from ifctp_xl.methods.preparation.first_plan import engine_with_a_plan
from ifctp_xl.methods.preparation.limit_penalties import limit_penalties
from ifctp_xl.model.errors import TimeLimitError
from ifctp_xl.model.result import Result


def at_protection(level: float, near: Result, clock: Clock) -> tuple[Engine, Result] | None:
    """Solved from the plans of a nearby result. None if time runs out. May raise NoPlanError."""
    settings, method = near.settings.replace(protection=level), method_named(near.method)
    known = (near.plan, *near.extremes.values())
    try:
        engine = engine_with_a_plan(near.problem, settings, clock, known, explain=False)
    except TimeLimitError:
        return None
    method.work(engine := limit_penalties(engine))
    return engine, method.result(engine)
