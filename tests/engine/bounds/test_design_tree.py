"""The design tree, and the cuts that make it tight, against a model that shares nothing with it."""

import math
from functools import partial

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import Problem
from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.bounds import lp_relaxation
from ifctp_xl.engine.bounds.design_tree import DesignTree
from ifctp_xl.engine.milp.backends import highs
from ifctp_xl.engine.milp.formulation import Formulation
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.graph.graph import Graph
from tests.engine.networks import exactly, graph_of
from tests.network_oracle import FEATURES, Reference, drawn

LOW, WIDTH, CENTRE = (Goal("", (OBJECTIVES[name],)) for name in ("low", "width", "centre"))
AMPLE = WorkBudget(math.inf)


def poorly_solved(seed, features, sizes=(2, 2, 4)):
    """The first case from this seed on that has a plan, and its plan of least width."""
    while True:
        case, seed = drawn(seed, features, sizes), seed + 1000
        if poor := exactly(graph_of(case.problem, **case.options), WIDTH):
            return case, poor


@pytest.mark.parametrize("seed", range(12))
def test_its_bound_is_true_and_its_plan_is_near_the_best(seed):
    features = np.random.default_rng(seed).choice(FEATURES, 3, replace=False).tolist()
    case, poor = poorly_solved(seed, {"depots", "trucks", *features})
    least, found = (
        Reference(case).least("low"),
        DesignTree(Graph.of(poor.crisp), LOW, poor, 0, AMPLE).search(),
    )
    assert (found.designed, found.plan.breaches) == (True, ())
    assert 0.8 * least < found.bound <= least * (1 + 1e-7)
    assert found.plan.cost.low <= 1.03 * least


@pytest.mark.parametrize("seed", range(2))
def test_it_bounds_a_compromise_and_keeps_a_cap(seed):
    _, poor = poorly_solved(seed, ("depots", "trucks", "products"))
    low, width = OBJECTIVES["low"] / poor.cost.low, OBJECTIVES["width"] / poor.cost.width
    for goal in Goal("", (low, width - 0.1), unit=1), Goal("", (low,), (width - 1.05,)):
        best, found = (
            exactly(graph := Graph.of(poor.crisp), goal),
            DesignTree(graph, goal, poor, 0, AMPLE).search(),
        )
        assert goal.admits(found.plan.cost)
        assert 0.8 * goal(best.cost) < found.bound <= goal(best.cost) + 1e-7


def test_a_stop_at_any_point_leaves_a_true_bound(monkeypatch):
    monkeypatch.setattr(highs, "_PIVOTS_A_RUN", 20)
    case, poor = poorly_solved(2, ("depots", "trucks", "opening"), (2, 3, 4))
    least, bounds = Reference(case).least("low"), set()
    for looks in range(0, 30, 3):
        stopped = partial(next, iter([False] * looks), True)
        found = DesignTree(
            Graph.of(poor.crisp), LOW, poor, 0, WorkBudget(math.inf, stopped=stopped)
        ).search()
        assert looks or not found.designed
        bounds.add(found.bound)
    assert len(bounds) > 2
    assert max(bounds) <= least * (1 + 1e-7)


def test_the_relaxation_knows_that_a_last_truck_is_part_full():
    # 50 go in trucks of 40. A full one is cheapest from the first or second source, at 100 in
    # all, and the other 10 from the third, at 55. Without the cut, a mean of them costs less.
    problem = Problem([99] * 3, [50], [[1], [1], [4]], [[60], [60], [15]], truck_size=40)
    model = Formulation(graph_of(problem), CENTRE)
    program = model.program.relaxed()
    assert highs.LoadedLp(program, model.use[:0]).solve([], []).bound == approx(155)


def test_a_plan_is_a_solution_of_the_program_that_starts_from_it():
    _, plan = poorly_solved(0, ("depots", "trucks", "products", "carriers"))
    model = Formulation(Graph.of(plan.crisp), CENTRE)
    assert any(name.startswith("cut_set") for name in model.program.row_names)
    assert model.program.violation(model.values(plan)) < 1e-6


def test_a_min_output_does_not_make_a_delivery_look_free_to_open():
    # The plant's 1,000 could all be sent to either shop, which needs only 10.
    problem = Problem(
        [1000, 50],
        [10, 10],
        [1, 1, 0, 0],
        [0, 0, 70, 70],
        lanes=[("S1", "Hub"), ("S2", "Hub"), ("Hub", "D1"), ("Hub", "D2")],
        depots=["Hub"],
        min_output=[1000, 0],
    )
    network = graph_of(problem)
    model = Formulation(network, CENTRE)
    relaxed = highs.LoadedLp(model.program.relaxed(), model.use[:0]).solve([], [])
    assert relaxed.bound == approx(160)
    assert lp_relaxation.relax(network, CENTRE, AMPLE).bound == approx(160)
