"""A site's status and a depot's min throughput, by hand and against an independent model."""

import math

import numpy as np
import pytest
from pytest import approx

import ifctp_xl
from ifctp_xl import NoPlanError, Problem, evaluate, solve
from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.bounds import lp_relaxation
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search import primal_heuristics
from tests.engine.networks import exactly, graph_of
from tests.network_oracle import FEATURES, Reference, drawn

CENTRE = Goal("", (OBJECTIVES["centre"],))
QUICK = {"gap": 0, "draws": 100}
LANES = {("S1", "Near"): 1, ("S1", "Far"): 2, ("Near", "D1"): 1, ("Far", "D1"): 3}


def depots(lanes=LANES, **changes):
    """Through Near, a unit costs 2. Through Far it costs 5."""
    given = {"supply": [100], "demand": [30], "depots": ["Near", "Far"], "lanes": list(lanes)}
    return Problem(**given | {"unit_cost": list(lanes.values())} | changes)


def mixed(seed, rule):
    others = np.random.default_rng(seed).choice(FEATURES, seed % 5, replace=False).tolist()
    return drawn(seed, {*rule, *others})


RULES = [("site_status", "opening"), ("site_status", "depots"), ("throughput", "relay")]
RULES += [("throughput", "site_status", "depots"), ("throughput", "relay", "output", "min")]


@pytest.mark.parametrize("seed", range(45))
def test_the_ideal_is_that_of_an_independent_model(seed, monkeypatch):
    if seed % 3 == 0:  # As on a large problem.
        monkeypatch.setattr(primal_heuristics, "_MOST_LANES_WITHOUT_SEARCH", 0)
    case = mixed(seed, RULES[seed // 3 % len(RULES)])
    if (least := Reference(case).least("centre")) == math.inf:
        with pytest.raises(NoPlanError) as error:
            solve(case.problem, **case.options)
        assert error.value.reasons[0].about
        return
    result = solve(case.problem, method="expected", **QUICK, **case.options)
    assert (result.status, result.plan.breaches) == ("optimal", ())
    assert result.cost.centre == approx(least, abs=1e-3)


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_never_rules_out_the_best_plan(seed):
    case = mixed(500 + seed, RULES[seed % len(RULES)])
    if best := exactly(graph := graph_of(case.problem, **case.options), CENTRE):
        relaxed = lp_relaxation.relax(graph, CENTRE, WorkBudget(math.inf))
        assert (relaxed.bound + relaxed.penalty[best.lanes] <= best.cost.centre * (1 + 1e-9)).all()
    else:
        assert Reference(case).least("centre") == math.inf


def test_a_required_site_pays_to_open_and_counts_as_used_though_it_ships_nothing():
    problem = depots(depot_opening_cost=[5, 20], depot_status=[None, "required"])
    assert (solve(problem).cost.low, solve(problem).plan.throughput.tolist()) == (85, [30, 0])
    assert solve(problem, max_open_depots=1).cost.low == 170


def test_a_closed_site_is_gone_round():
    assert solve(depots(depot_status=["closed", "open"])).cost.low == 150
    assert solve(Problem([9, 9], [4], [[1], [2]], source_status=["closed", None])).cost.low == 8


def test_a_min_throughput_shuts_a_depot_or_fills_it():
    assert solve(depots(min_throughput=[31, 0])).cost.low == 150
    assert solve(depots(min_throughput=[0, 10], depot_status=[None, "required"])).cost.low == 90


def test_the_relaxation_prices_it():
    graph = graph_of(depots(min_throughput=[0, 10], depot_status=[None, "required"]))
    assert lp_relaxation.relax(graph, CENTRE, WorkBudget(math.inf)).bound == approx(90)


def test_nothing_goes_round_in_a_circle_to_meet_it():
    problem = depots(LANES | {("Near", "Far"): 0, ("Far", "Near"): 0}, min_throughput=[40, 0])
    assert solve(problem).cost.low == 150


def test_a_surplus_counts_only_as_far_as_a_minimum_forces_it():
    problem = depots(min_output=[40], min_throughput=[35, 0])
    assert (solve(problem).cost.low, solve(problem).plan.received.tolist()) == (80, [40])
    assert solve(problem.replace(min_throughput=[41, 0])).plan.throughput.tolist() == [0, 40]


def test_a_plan_of_ones_own_that_meets_it_with_idle_goods_is_never_the_answer():
    problem = depots(LANES | {("Near", "Far"): 0, ("Far", "Near"): 0}, min_throughput=[31, 0])
    said = (
        "Near receives 31, but reaches its min throughput of 31 only with goods that nobody needs."
    )
    for own in [31, 0, 31, 0, 0, 0], [30, 0, 30, 0, 1, 1]:
        found = ifctp_xl.compare(problem, own)
        assert (found["expected"].cost.low, found.own_plan.breaches) == (150, (said,))
    assert evaluate(problem.replace(min_throughput=[30, 0]), [35, 0, 35, 0, 0, 0]).feasible


@pytest.mark.parametrize("whole_units", [False, True])
def test_risk_leaves_out_the_levels_with_too_little_demand_for_it(whole_units):
    given = {"demand": [(20, 40)], "supply": [(20, 100)], "min_throughput": [34, 0]}
    problem = depots(**given, depot_status=["required", None])
    found = ifctp_xl.risk(problem, protection=0.7, whole_units=whole_units)
    assert (found.max_protection, found.status) == (0.8, "optimal")
    assert [level.settings.protection for level in found.levels] == [0.8]


def test_a_scenario_does_not_meet_it_with_the_surplus_of_the_base_plan():
    found = ifctp_xl.scenarios(depots(min_throughput=[30, 0]), {"less": {"demand": [25]}})
    assert [found[name].cost.low for name in ("Base", "less")] == [60, 125]


def test_a_shortfall_may_meet_it_with_demand_that_has_a_price():
    problem = depots(
        {("S1", "Near"): 1, ("Near", "D1"): 1, ("Near", "D2"): 1},
        demand=[30, 20],
        shortage_cost=[None, 1],
        min_throughput=[45, 0],
    )
    assert solve(problem, allow_shortfall=True).plan.received.tolist() == [30, 15]


@pytest.mark.parametrize(
    ("changes", "breach"),
    [
        ({"min_throughput": [31, 9]}, "Near receives 30, below its min throughput of 31."),
        (
            {"min_throughput": [0, 9], "depot_status": [None, "required"]},
            "Far receives 0, below its min throughput of 9.",
        ),
        ({"depot_status": ["closed", "closed"]}, "Near is used, but is closed."),
        ({"source_status": ["closed"]}, "S1 is used, but is closed."),
    ],
)
def test_the_check_names_each_broken_rule(changes, breach):
    assert evaluate(depots(**changes), [30, 0, 30, 0]).breaches == (breach,)


@pytest.mark.parametrize(
    ("changes", "said", "about"),
    [
        ({"source_status": ["closed"]}, "S1 is closed.", ("source_status", 0)),
        ({"depot_status": ["closed"] * 2}, "Near and Far are closed.", ("depot_status", 1)),
        (
            {"min_throughput": [0, 31], "depot_status": [None, "required"]},
            "these 2 rules conflict: Far is required and Far receives at least 31 if used.",
            ("min_throughput", 1),
        ),
        (
            {"lane_status": [None, "required", None, None], "depot_status": [None, "closed"]},
            "Far is closed and S1 to Far is required",
            ("depot_status", 1),
        ),
    ],
)
def test_no_plan_names_the_rule(changes, said, about):
    with pytest.raises(NoPlanError) as error:
        solve(depots(**changes))
    assert said in error.value.reasons[0].message
    assert about in error.value.reasons[0].about
