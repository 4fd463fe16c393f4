"""Results as the data that `--json` prints. Every key is public."""

import math
from dataclasses import asdict
from typing import Any, TypeAlias

from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan, Shipment
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.result import MarginalValues, Result
from ifctp_xl.report.supply_demand_rows import Entries

Json: TypeAlias = dict[str, Any]


def cost_json(cost: Interval) -> Json:
    return {"low": cost.low, "high": cost.high, "centre": cost.centre, "width": cost.width}


def ideal_json(ideal: Interval) -> Json:
    return {"centre": ideal.centre, "width": ideal.width}


def where_given(**keys: object) -> Json:
    return {key: value for key, value in keys.items() if value is not None}


def route_json(shipment: Shipment) -> Json:
    by = where_given(carrier=shipment.carrier, product=shipment.product)
    return {"from": shipment.source, "to": shipment.destination, **by}


def entries_json(entries: Entries, key: str, **figures: Floats) -> list[Json]:
    """Each entry's place under `key`, its product if it has one, and its figures."""
    return [
        {key: place, **where_given(product=product)}
        | {name: float(all_[k]) if all_[k] < math.inf else None for name, all_ in figures.items()}
        for k, place, product in zip(entries.indices, entries.places, entries.products, strict=True)
    ]


def plan_json(plan: Plan, method: str, ideal: Interval) -> Json:
    short = Entries.of(plan.problem, "destination", plan.shortage > 0)
    return {
        "method": method,
        "cost": cost_json(plan.cost),
        "distance": plan.cost.distance(ideal),
        "shipments": [
            route_json(s) | where_given(quantity=s.quantity, trucks=s.trucks)
            for s in plan.shipments
        ],
        "shortages": entries_json(short, "to", quantity=plan.shortage),
    }


def solved_json(result: Result) -> Json:
    return {"status": result.status} | plan_json(result.plan, result.method, result.ideal)


def result_json(result: Result) -> Json:
    return solved_json(result) | {
        "ideal": ideal_json(result.ideal),
        "satisfaction": result.satisfaction,
        "payoff": {objective: asdict(row) for objective, row in result.payoff.items()},
        "stages": [asdict(stage) for stage in result.stages],
        "cheaper_plan": result.cheaper and _cheaper_json(result.cheaper, result),
        "served": result.served,
        "protection": result.settings.protection,
        "service": result.service and asdict(result.service),
        "marginal_values": result.marginal and _marginal_json(result.marginal, result.problem),
    }


def _cheaper_json(cheaper: Result, result: Result) -> Json:
    saving = result.cost.centre - cheaper.cost.centre
    return solved_json(cheaper) | {"saving": saving, "served": cheaper.served}


def _marginal_json(values: MarginalValues, problem: Problem) -> Json:
    return {
        "supply": entries_json(Entries.of_supply(problem), "from", saving=values.supply),
        "demand": entries_json(Entries.of_demand(problem), "to", cost=values.demand),
    }
