"""Whole networks, against a model that shares nothing with the engine."""

import copy
import json
import math

import highspy
import numpy as np
import pytest
from pytest import approx

import ifctp_xl
from ifctp_xl import NoPlanError, Problem, solve
from ifctp_xl.engine import Clock
from ifctp_xl.graph.graph import Graph
from ifctp_xl.methods.uncertainty.futures import futures, serves
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.schema import COSTS
from ifctp_xl.model.settings import Settings
from tests.network_oracle import FEATURES, Reference, drawn

NEW = FEATURES[: FEATURES.index("opening")]
EVERYTHING = ("production", "relay", "carriers", "trucks", "products", "opening")
QUICK = {"gap": 0, "draws": 100}


def mixed(seed):
    chance = np.random.default_rng(seed).random(len(FEATURES))
    return tuple(name for name, draw in zip(FEATURES, chance, strict=True) if draw < 0.35)


def solvable(features, first_seed=0):
    cases = (drawn(seed, features) for seed in range(first_seed, first_seed + 50))
    return next(case for case in cases if Reference(case).least("low") < math.inf)


CASES = [(seed, (name,)) for name in NEW for seed in (0, 1)]
CASES += [(seed, mixed(seed)) for seed in range(100, 124)]


@pytest.mark.parametrize(("seed", "features"), CASES)
def test_the_compromise_is_that_of_an_independent_model(seed, features):
    case = drawn(seed, features)
    reference = Reference(case)
    if (best := reference.least("low")) == math.inf:
        with pytest.raises(NoPlanError) as error:
            solve(case.problem, **case.options)
        assert error.value.reasons[0].about
        return
    result = solve(case.problem, **QUICK, **case.options)
    assert (result.status, result.plan.breaches) == ("optimal", ())
    assert result.payoff["low"].best == approx(best, abs=1e-3)
    assert result.ideal.centre == approx(reference.least("centre"), abs=1e-3)
    if "shortage" in features:  # The reference does not limit what is bought for its steadiness.
        return
    assert result.ideal.width == approx(reference.least("width"), abs=1e-3)
    payoff = {name: (row.best, row.worst) for name, row in result.payoff.items()}
    assert payoff["low"][1] == approx(reference.least("low", width=result.ideal.width), abs=0.02)
    if payoff["low"][1] > best + 1e-3:
        assert result.satisfaction == approx(reference.satisfaction(payoff), abs=1e-3)


def test_compare_frontier_and_export_work_on_a_network(tmp_path):
    case = solvable(("depots", "trucks", "products", "production"))
    reference, problem = Reference(case), case.problem
    comparison = ifctp_xl.compare(problem, **QUICK)
    assert comparison.status == "optimal"
    assert comparison["expected"].cost.centre == approx(reference.least("centre"), abs=1e-3)
    assert min(r.cost.high for r in comparison.results) == approx(reference.least("high"), abs=1e-3)

    plans = ifctp_xl.frontier(problem, points=4, **QUICK).plans
    lows = [reference.least("low", width=plan.cost.width) for plan in plans]
    assert [plan.cost.low for plan in plans] == approx(lows, abs=0.02)

    ifctp_xl.export(problem, tmp_path, **QUICK)
    index = json.loads((tmp_path / "index.json").read_text(encoding="utf-8"))
    assert [*index["products"].values(), *index["depots"].values()] == [
        *case.products,
        *case.depots,
    ]
    for stage in index["stages"]:
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.readModel(str(tmp_path / stage["mps"]))
        solver.run()
        assert solver.getObjectiveValue() == approx(stage["minimum"], rel=2e-4, abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_other_units_give_the_same_plan(seed):
    problem = solvable((*EVERYTHING[seed::2], "depots", "output"), 10 * seed).problem
    money, goods = (1e-3, 1e5, 7.0)[seed], (1e4, 1e-3, 1 / 3)[seed]
    per_unit = ("unit_cost", "production_cost", "handling_cost", "shortage_cost")
    factors = {name: money / goods if name in per_unit else money for name in COSTS}
    factors |= dict.fromkeys(("supply", "demand", "depot_capacity"), goods)
    changes = {
        name: Intervals(getattr(problem, name).low * k, getattr(problem, name).high * k)
        for name, k in factors.items()
    }
    changes |= {name: getattr(problem, name) * goods for name in ("truck_size", "min_output")}
    one, other = solve(problem, **QUICK), solve(problem.replace(**changes), **QUICK)
    assert other.status == "optimal"
    assert (other.cost.low, other.cost.high) == approx(
        (one.cost.low * money, one.cost.high * money)
    )


def with_figures(case, graph, plan, supply, demand, capacity):
    """The case on the plan's lanes alone, with single figures."""
    case, problem = copy.deepcopy(case), plan.problem
    case.lanes = [case.lanes[k] for k in plan.lanes]
    for places, key, nodes, draws in (
        (case.sources, "supply", graph.supplies, supply),
        (case.destinations, "demand", graph.demands, demand),
    ):
        figures = np.bincount(nodes.entry, draws, len(getattr(problem, key)))
        for place, values in zip(
            places.values(), figures.reshape(len(case.products), -1).T, strict=True
        ):
            named = dict(zip(case.products, values, strict=True))
            place[key] = {product: (named[product],) * 2 for product in place[key]}
    for name, room in zip(problem.depots, np.minimum(capacity, 500), strict=True):
        case.depots[name]["depot_capacity"] = (room, room)
    case.options = {}
    return case


@pytest.mark.parametrize(
    "features", [("relay", "max"), ("products", "max"), ("products", "depots")]
)
def test_the_futures_served_are_those_that_an_independent_model_can_serve(features):
    outcomes = []
    for seed in (0, 20, 40):
        case = solvable((*features, "protection"), seed)
        plan = solve(case.problem, method="expected", **QUICK, **case.options).plan
        (batch,) = futures(graph := Graph.of(plan.crisp), Settings(draws=100), Clock(60))
        draws = list(zip(*batch, strict=True))[:25]
        found = [
            Reference(with_figures(case, graph, plan, *draw)).minimise({}) == 0 for draw in draws
        ]
        assert serves(graph, plan, batch)[:25].tolist() == found
        outcomes += found
    assert 0 < sum(outcomes) < len(outcomes)


def hub(**changes):
    """One plant, one depot and two shops, with no other way round."""
    given = {"supply": [100], "demand": [30, 20], "unit_cost": [1, 2, 3], "depots": ["Hub"]}
    return Problem(**given | changes, lanes=[("S1", "Hub"), ("Hub", "D1"), ("Hub", "D2")])


def test_products_that_fit_a_depot_one_by_one_may_not_fit_together():
    problem = hub(
        supply={"Salt": [100], "Sand": [100]},
        demand={"Salt": [(20, 40), 0], "Sand": [0, 20]},
        depot_capacity=[45],
    )
    found = ifctp_xl.risk(problem)
    assert found.stress.served == approx(0.25, abs=0.02)
    assert (found.max_protection, found.status) == (0.25, "optimal")


def test_a_depot_that_loses_capacity_cuts_its_deliveries():
    found = ifctp_xl.risk(hub(depot_capacity=[(40, 60)], handling_cost=[(0, 2)]))
    assert found.max_protection == 0.5
    assert found.stress.served == approx(0.5, abs=0.02)
    assert found.stress.unmet == approx([1.5, 1.0], abs=0.06)
    assert (found.stress.extent.low, found.stress.extent.high) == approx((170, 270), abs=0.5)


def test_marginal_values_follow_the_route_and_stop_at_a_full_truck():
    assert solve(hub(production_cost=4, handling_cost=0.5)).marginal.demand.tolist() == [7.5, 8.5]
    assert solve(hub(truck_size=[None, 15, 15])).marginal.demand.tolist() == [math.inf, 4]
    assert solve(hub(depot_capacity=[50])).marginal.demand.tolist() == [math.inf] * 2


def test_a_shortfall_ships_all_that_the_depots_can_take():
    result = solve(hub(depot_capacity=[35], production_cost=[(1, 2)]), allow_shortfall=True)
    assert (result.status, result.plan.shortage.tolist()) == ("optimal", [0, 15])


def test_scenarios_change_a_networks_figures_and_settings():
    case = solvable(("depots",))
    found = ifctp_xl.scenarios(case.problem, {"direct": {"max_open_depots": 0}}, method="expected")
    case.options = {"max_open_depots": 0}
    assert found["direct"].cost.centre == approx(Reference(case).least("centre"), rel=1e-4)
    assert found["direct"].cost.centre > found["Base"].cost.centre


@pytest.mark.parametrize(
    ("problem", "options", "said", "about"),
    [
        (hub(supply=[40]), {}, "Supply is 40 in all, against a demand of 50", ("supply", 0)),
        (hub(depot_capacity=[45]), {}, "Hub receives at most 45", ("depot_capacity", 0)),
        (hub(), {"max_open_depots": 0}, "at most 0 depots are used", ("max_open_depots", 0)),
        (hub(min_output=[120]), {}, "S1 ships at least 120 if used", ("min_output", 0)),
        (
            hub(distance=[900, 50, 80]),
            {"max_distance": 60},
            "D2 needs 20, but no open route reaches it: short by 20. Max distance is 60 km; "
            "the shortest lane beyond it is Hub to D2, at 80.",
            ("max_distance", 0),
        ),
        (
            hub(supply={"Salt": [9], "Sand": [99]}, demand={"Sand": [9, 9], "Salt": [9, 9]}),
            {},
            "Supply of Salt is 9 in all, against a demand of 18",
            ("demand", 1),
        ),
    ],
)
def test_no_plan_names_the_figure_behind_it(problem, options, said, about):
    with pytest.raises(NoPlanError) as error:
        solve(problem, **options)
    assert said in error.value.reasons[0].message
    assert about in error.value.reasons[0].about


def test_no_source_is_told_to_make_more_of_a_product_that_it_does_not_make():
    supply = {"Salt": [9, None], "Sand": [None, 9]}
    with pytest.raises(NoPlanError) as error:
        solve(Problem(supply, {"Salt": [5], "Sand": [5]}, [[1], [1]]), max_open_sources=1)
    assert "lower demand by 5" in str(error.value)
    assert "raise supply" not in str(error.value)


def test_a_product_that_nobody_has_is_named_as_short():
    problem = Problem({"A": [0, 0], "B": [10, 40]}, {"A": [20, 10], "B": [5, 20]}, 1)
    with pytest.raises(NoPlanError, match="Supply of A is 0 in all, against a demand of 30"):
        solve(problem)


def test_a_unit_of_a_product_that_a_source_lacks_has_its_marginal_value():
    supply, demand = {"A": [50, 0], "B": [10, 40]}, {"A": [20, 10], "B": [5, 20]}
    marginal = solve(Problem(supply, demand, [[5, 6], [1, 2]], 3)).marginal
    assert marginal.supply.tolist() == [0, 4, 0, 0]
