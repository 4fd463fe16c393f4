"""What a planner should know beside a plan: a cheaper one, its luck, and its marginal values."""

from dataclasses import replace

from ifctp_xl.engine import OBJECTIVES, Engine, Goal
from ifctp_xl.methods.analysis.marginal_values import marginal_values
from ifctp_xl.methods.extremes import ideal, least
from ifctp_xl.methods.uncertainty.futures import served_share
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import CHEAPER, Result

_WORTH_SAYING = 0.005
"""The least saving, as a share of the expected cost, for which a cheaper plan is offered."""


def advised(engine: Engine, result: Result) -> Result:
    seek_cheaper(engine, result.plan)
    result = _appraised(engine, replace(result, ideal=ideal(engine)))
    return replace(result, cheaper=_cheaper(engine, result))


def seek_cheaper(engine: Engine, plan: Plan, share: float = 1.0) -> None:
    """Work on the least expected cost among the plans that are no dearer at either end."""
    goal = _no_dearer(plan)
    if engine.graph.crisp.is_exact or not _saves(engine.bound(goal), plan):
        return
    engine.minimise([goal], share)
    best = engine.best(goal)
    if not _saves(best.cost.centre, plan):
        return
    tie = OBJECTIVES["centre"] - best.cost.centre
    if steadier := engine.best_flows(replace(least("width"), caps=(*goal.caps, tie)), best.lanes):
        engine.offer(steadier)


def _cheaper(engine: Engine, result: Result) -> Result | None:
    goal = _no_dearer(result.plan)
    plan = engine.best(goal, least("width"))
    if not _saves(plan.cost.centre, result.plan):
        return None
    settings, stages = result.settings.replace(method=CHEAPER), (*result.stages, engine.stage(goal))
    cheaper = _appraised(engine, Result(plan, settings, result.ideal, stages, {}, result.extremes))
    if not (service := result.service):
        return cheaper
    # It may not give up the service that the protection was raised for. Both face the same draws.
    fresh = served_share(plan, settings, engine.clock, stream=1000)
    to_match = served_share(result.plan, settings, engine.clock, stream=1000), result.served or 0
    shares = fresh, cheaper.served or 0
    if any(share < min(service.level, own) for share, own in zip(shares, to_match, strict=True)):
        return None
    price = service.price and service.price - (result.cost.centre - plan.cost.centre)
    reached = min(fresh, cheaper.served or 0) >= service.level
    return replace(cheaper, service=replace(service, served=fresh, price=price, reached=reached))


def _appraised(engine: Engine, result: Result) -> Result:
    served = served_share(result.plan, result.settings, engine.clock)
    return replace(result, served=served, marginal=marginal_values(result.plan, engine.clock))


def _no_dearer(plan: Plan) -> Goal:
    caps = OBJECTIVES["low"] - plan.cost.low, OBJECTIVES["high"] - plan.cost.high
    return replace(least("centre"), name="least centre, no dearer at either end", caps=caps)


def _saves(centre: float, plan: Plan) -> bool:
    return plan.cost.centre - centre >= _WORTH_SAYING * plan.cost.centre > 0
