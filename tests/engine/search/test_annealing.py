"""The compiled search, judged by the exact solver on small seeded networks."""

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import Problem
from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search.annealing.cooling_schedule import search
from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph
from tests.engine.networks import exactly, graph_of, seeded

LOW, WIDTH = OBJECTIVES["low"], OBJECTIVES["width"]
CHEAPEST = Goal("least low", (LOW,))


def searched(network, goal=CHEAPEST, sweeps=3000, seed=0, start=None):
    return search(FlowGraph.of(network), goal, goal.pieces[0], WorkBudget(sweeps), [seed], start)


def check_against_the_solver(network, allowance=1e-7):
    best = exactly(network, CHEAPEST)
    plans = [plan for seed in range(3) if (plan := searched(network, seed=seed))]
    if best is None:
        assert not plans
        return
    assert [plan.breaches for plan in plans] == [()] * 3
    found = min(plan.cost.low for plan in plans)
    assert best.cost.low * (1 - 1e-7) <= found <= best.cost.low * (1 + allowance)


@pytest.mark.parametrize("spare", [1.0, 1.5])
@pytest.mark.parametrize("seed", range(12))
def test_it_finds_the_optimum_with_fractions_missing_lanes_zero_demands_and_surplus(seed, spare):
    check_against_the_solver(graph_of(seeded(seed, spare=spare)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", ["max", "status", "shortage", "sources", "single"])
def test_it_finds_the_optimum_under_each_rule(rule, seed):
    check_against_the_solver(graph_of(seeded(seed, rules=[rule], spare=1.8)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", ["min", "opening"])
def test_it_comes_close_under_the_rules_that_pivots_cannot_fully_explore(rule, seed):
    check_against_the_solver(graph_of(seeded(seed, rules=[rule], spare=1.8)), allowance=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_whole_units_stay_whole(seed):
    check_against_the_solver(graph_of(seeded(seed, spare=1.5), whole_units=True))


@pytest.mark.parametrize("seed", range(30))
def test_under_any_mix_of_rules_it_finds_a_plan_that_keeps_them_if_there_is_one(seed):
    rules = ["max", "min", "status", "opening", "shortage", ("sources", "single")[seed % 2]]
    rules = [rule for k, rule in enumerate(rules) if (seed * 7 + 3) >> k & 1]
    network = graph_of(seeded(seed, 5, 9, rules=rules, spare=2))
    plan = searched(network, sweeps=300)
    assert (plan is None) == (exactly(network, CHEAPEST) is None)
    assert plan is None or plan.breaches == ()


@pytest.mark.parametrize("seed", range(3))
def test_it_steers_to_a_balance_that_neither_extreme_offers(seed):
    network = graph_of(seeded(seed, 5, 9))
    cheap, steady = (exactly(network, Goal("", (part,))).cost for part in (LOW, WIDTH))
    regrets = (
        (LOW - cheap.low) / (steady.low - cheap.low),
        (WIDTH - steady.width) / (cheap.width - steady.width),
    )
    goal = Goal("balance", regrets, unit=1)
    assert goal(searched(network, goal).cost) <= goal(exactly(network, goal).cost) + 0.05


def test_it_delivers_too_much_where_every_minimum_is_above_the_demand():
    problem = Problem([20, 20], [3, 9], [[1, 2], [2, 1]], np.ones((2, 2)), min_quantity=5)
    assert searched(graph_of(problem)).allocation == approx(np.array([[5, 0], [0, 9]]))


def test_a_required_lane_is_its_destinations_single_source():
    status = [["open", "required"], ["open", "open"]]
    problem = Problem([20, 20], [3, 9], [[1, 2], [2, 1]], lane_status=status, max_sources=1)
    assert searched(graph_of(problem)).allocation == approx(np.array([[3, 9], [0, 0]]))


def test_it_keeps_a_cap():
    network = graph_of(seeded(0, 5, 9))
    cheap, steady = (exactly(network, Goal("", (part,))).cost for part in (LOW, WIDTH))
    goal = Goal("capped", (LOW,), (WIDTH - (cheap.width + steady.width) / 2,))
    cost = searched(network, goal).cost
    assert goal.admits(cost)
    assert cost.low < steady.low


def test_going_on_from_a_plan_never_loses_it():
    network = graph_of(seeded(3, 8, 14))
    good = searched(network)
    assert searched(network, sweeps=1, seed=1, start=good).cost.low <= good.cost.low + 1e-9


@pytest.mark.parametrize(("money", "goods"), [(1e-4, 1), (1e6, 1e-3), (3, 7e5)])
def test_the_plan_does_not_depend_on_the_units(money, goods):
    plain = searched(graph_of(seeded(1, 12, 20)), sweeps=50)
    scaled = searched(graph_of(seeded(1, 12, 20, money=money, goods=goods)), sweeps=50)
    assert scaled.allocation / goods == approx(plain.allocation)


def test_tenths_add_up_exactly_so_that_no_lane_is_paid_for_a_trickle():
    problem = Problem([0.3, 0.7], [0.1, 0.2, 0.7], np.zeros((2, 3)), np.ones((2, 3)))
    assert searched(graph_of(problem)).cost.low == 3
