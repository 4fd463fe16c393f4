"""Bounds are true for the whole problem, and no lane that the best plan needs is dropped."""

import math

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import Problem
from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.bounds import lp_relaxation
from ifctp_xl.engine.bounds.cross_goal_bounds import CrossGoalBounds
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from tests.engine.networks import exactly, graph_of, seeded

LOW, WIDTH, CENTRE = (OBJECTIVES[part] for part in ("low", "width", "centre"))
RULES = ["max", "min", "status", "opening", "shortage", "sources", "single"]
AMPLE = WorkBudget(math.inf)


@pytest.mark.parametrize("seed", range(28))
def test_the_bound_and_the_lane_penalties_never_pass_the_optimum(seed):
    rules = [RULES[seed % 7], *RULES[: seed // 7]]
    network = graph_of(seeded(seed, rules=rules, spare=2, missing=0.1))
    goal = [
        Goal("one piece", (CENTRE,)),
        Goal("two pieces", (LOW / 300 - 1, WIDTH / 60 - 1)),
        Goal("capped", (LOW,), (WIDTH - 130,)),
    ][seed % 3]
    best, relaxed = exactly(network, goal), lp_relaxation.relax(network, goal, AMPLE)
    if best is not None:
        assert relaxed.bound + relaxed.penalty[best.lanes].max() <= goal(best.cost) + 1e-7


def test_dear_lanes_are_dropped():
    network, goal = graph_of(seeded(0, 6, 12, spare=2)), Goal("", (LOW,))
    best = exactly(network, goal)
    kept = lp_relaxation.relax(network, goal, AMPLE).lanes_within(best.cost.low, best)
    assert len(kept) < 0.8 * (network.most > 0).sum()


def test_adding_lanes_a_few_at_a_time_reaches_the_same_bound(monkeypatch):
    network, goal = graph_of(seeded(0, 15, 40, spare=1.02)), Goal("", (LOW,))
    at_once = lp_relaxation.relax(network, goal, AMPLE).bound
    monkeypatch.setattr(lp_relaxation, "_MOST_ARCS_AT_ONCE", 0)
    monkeypatch.setattr(lp_relaxation, "_LANES_A_ROUND", 3)
    assert lp_relaxation.relax(network, goal, AMPLE).bound == approx(at_once)


def test_with_no_time_at_all_there_is_still_a_true_bound():
    network, goal = graph_of(seeded(0)), Goal("", (LOW,))
    assert (
        0
        < lp_relaxation.relax(network, goal, WorkBudget(0, 0)).bound
        <= exactly(network, goal).cost.low
    )


def test_too_little_supply_gives_an_infinite_bound():
    network = graph_of(Problem([1, 1], [3], np.ones((2, 1))))
    assert lp_relaxation.relax(network, Goal("", (LOW,)), AMPLE).bound == math.inf


def test_bounds_on_some_goals_carry_over_to_others():
    implied = CrossGoalBounds()
    for linear, bound in ((LOW, 100), (WIDTH, 10), (CENTRE, 130)):
        implied.add(linear, bound)
    assert implied.under(Goal("", (OBJECTIVES["high"],))) == approx(140)
    assert implied.under(Goal("", (LOW - 100, WIDTH - 10))) == approx(10)
    assert implied.under(Goal("", (WIDTH,), (LOW - 105,))) == approx(25)


def test_a_compromise_keeps_its_bound_when_the_payoff_table_moves():
    implied = CrossGoalBounds()
    implied.add_compromise((LOW - 100, WIDTH - 10), 5)  # The low is 105 or more, or the width 15.
    assert implied.under(Goal("", (LOW - 99, WIDTH - 8))) == approx(6)
    assert implied.under(Goal("", (LOW - 99, (WIDTH - 10) / 2))) == approx(2.5)
