"""The bounds and the searches on whole networks, against the solver alone."""

import numpy as np
import pytest

from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.bounds import lp_relaxation
from ifctp_xl.engine.milp.goal_solver import GoalSolver
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search.annealing.cooling_schedule import search
from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph
from ifctp_xl.engine.search.large_neighbourhood.search import LargeNeighbourhoodSearch
from ifctp_xl.engine.search.primal_heuristics import PrimalHeuristics
from ifctp_xl.model.settings import Settings
from tests.engine.networks import exactly, graph_of
from tests.network_oracle import FEATURES, drawn

CENTRE = Goal("", (OBJECTIVES["centre"],))
AMPLE = WorkBudget(1e9)


def solved(seed, features, sizes):
    """The first network from this seed on that has a plan, and its best plan."""
    while True:
        case, seed = drawn(seed, features, sizes), seed + 1000
        if best := exactly(network := graph_of(case.problem, **case.options), CENTRE):
            return network, best


@pytest.mark.parametrize("seed", range(24))
def test_the_relaxation_never_rules_out_the_best_plan(seed, monkeypatch):
    if seed % 2:  # As on a large network.
        monkeypatch.setattr(lp_relaxation, "_MOST_ARCS_AT_ONCE", 0)
        monkeypatch.setattr(lp_relaxation, "_MOST_ARCS_LINKED", 0)
        monkeypatch.setattr(lp_relaxation, "_LANES_A_ROUND", 2)
    features = np.random.default_rng(seed).choice(FEATURES, 5, replace=False).tolist()
    network, best = solved(seed, features, (2, 3, 4))
    relaxed, value = lp_relaxation.relax(network, CENTRE, AMPLE), best.cost.centre
    assert relaxed.bound > 0.4 * value
    assert (relaxed.bound + relaxed.penalty[best.lanes] <= value * (1 + 1e-9)).all()


@pytest.mark.parametrize(
    "features",
    [("depots",), ("relay", "opening"), ("carriers", "max"), ("depots", "carriers", "sites")],
)
@pytest.mark.parametrize("seed", range(2))
def test_trees_alone_come_near_the_best_plan(features, seed):
    network, best = solved(seed, features, (3, 4, 8))
    graph = FlowGraph.of(network)
    plans = [search(graph, CENTRE, CENTRE.pieces[0], WorkBudget(2000), [k]) for k in range(4)]
    assert [plan.breaches for plan in plans] == [()] * 4
    assert min(plan.cost.centre for plan in plans) <= 1.01 * best.cost.centre


@pytest.mark.parametrize("features", [("products", "depots"), ("trucks", "depots", "output")])
def test_solving_parts_mends_a_poor_plan(features):
    network, best = solved(0, features, (3, 3, 6))
    poor = exactly(network, Goal("", (OBJECTIVES["width"],)))
    relaxed = lp_relaxation.relax(network, CENTRE, AMPLE)
    parts = LargeNeighbourhoodSearch(network, CENTRE, relaxed, np.random.default_rng(0))
    plan = parts.improve(poor, AMPLE, 15)
    assert plan.breaches == ()
    assert plan.cost.centre - best.cost.centre < 0.5 * (poor.cost.centre - best.cost.centre)


def test_a_network_that_fits_no_tree_gets_a_plan_from_its_surrogate():
    network, best = solved(0, ("products", "depots", "trucks", "sites", "sources"), (3, 3, 6))
    heuristics = PrimalHeuristics(GoalSolver(network, Settings(), lambda: False))
    nothing = lp_relaxation.Relaxed(CENTRE.pieces[0], 0)
    plan = heuristics.search(CENTRE, nothing, WorkBudget(2000), [0], fresh=True).plan
    assert (plan.crisp, plan.breaches) == (network.crisp, ())
    assert plan.cost.centre <= 1.25 * best.cost.centre
