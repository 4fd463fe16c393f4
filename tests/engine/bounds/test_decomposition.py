"""At every step the bound is true and the best plan's lanes are kept, on any grid and any rule."""

import math

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import Problem
from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.bounds import lp_relaxation
from ifctp_xl.engine.bounds.decomposition import proof, root
from ifctp_xl.engine.bounds.decomposition.bucket_grid import BucketGrid
from ifctp_xl.engine.milp.goal_solver import GoalSolver
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.model.settings import Settings
from tests.engine.networks import exactly, graph_of, seeded
from tests.methods.test_ill_scaled import ill_scaled, with_a_spare_source

LOW, WIDTH, CENTRE = (OBJECTIVES[part] for part in ("low", "width", "centre"))
CHEAPEST = Goal("cheapest", (LOW,), has_tie_break=True)
RULES = ["max", "min", "status", "opening", "shortage", "sources", "single"]
AMPLE = WorkBudget(math.inf)


def begun(network, goal, start):
    settings = Settings(gap=0)
    relaxed = lp_relaxation.relax(network, goal, AMPLE, start)
    milp = GoalSolver(network, settings, lambda: False)
    return proof.DecompositionProof(milp, goal, relaxed, start)


def steps(decomposition, most=4000):
    """How things stand after every few steps."""
    for _ in range(most // 8):
        more = iter([True] * 8 + [False])
        yield decomposition.advance(AMPLE, None, more.__next__)
        if decomposition.over:
            return


def check(network, kind, twin=None):
    """From a poor start, for one cost (0), a compromise (1) or a cap (2). Says if it was proven."""
    twin = twin or network
    cheapest = exactly(twin, CHEAPEST)
    if cheapest is None:
        return True
    steadiest = exactly(twin, Goal("", (WIDTH,)))
    one, other = cheapest.cost, steadiest.cost
    goal = CHEAPEST
    if kind and other.low > 1.001 * one.low and one.width > 1.001 * other.width:
        regrets = (
            (LOW - one.low) / (other.low - one.low),
            (WIDTH - other.width) / (one.width - other.width),
        )
        cap = WIDTH - (one.width + other.width) / 2
        goal = Goal("", regrets, unit=1.0) if kind == 1 else Goal("", (LOW,), (cap,))
    best = cheapest if goal is CHEAPEST else exactly(twin, goal)
    optimum, error = goal(best.cost), goal.proof_error(best.cost)

    decomposition = begun(network, goal, steadiest.under(network.crisp))
    for attempt in steps(decomposition):
        assert attempt.bound <= optimum + error
        assert attempt.plan.feasible and goal.admits(attempt.plan.cost)
        assert set(best.lanes) <= set(decomposition.lanes_within(attempt.plan))
    assert attempt.bound > -math.inf  # A bound that the best plan refutes is withdrawn.
    if attempt.finished:
        assert goal(attempt.plan.cost) == approx(optimum, abs=2 * error)
    if attempt.unique:
        assert set(best.lanes) <= set(attempt.unique.lanes)
    return attempt.finished


@pytest.fixture(params=["fine", "coarse"])
def grid(request, monkeypatch):
    """A coarse grid has two or three buckets a place at first, and most lanes sit out rounds."""
    monkeypatch.setattr(proof, "_FINEST_GRID", 1e5)
    if request.param == "coarse":
        monkeypatch.setattr(proof, "_FIRST_GRID", 900)
        monkeypatch.setattr(proof, "_WORK_A_LANE", 1)
        monkeypatch.setattr(root, "_CORE_LANES", 1)
    else:
        monkeypatch.setattr(proof, "_FIRST_GRID", 3e4)


@pytest.mark.parametrize("seed", range(21))
def test_every_rule_on_whole_and_fractional_quantities(seed, grid):
    rules = [RULES[seed % 7], *RULES[: 3 * (seed // 7)]]
    problem = seeded(seed, 4, 6, rules=rules, spare=1.8 if rules[1:] else 1.2, missing=0.1)
    check(graph_of(problem, whole_units=seed % 5 == 4), seed // 3 % 3)


@pytest.mark.parametrize("seed", range(9))
def test_supply_that_only_just_suffices_is_proven(seed, grid):
    assert check(graph_of(seeded(seed, 4, 5, spare=1, missing=0)), seed // 3)


@pytest.mark.parametrize("seed", range(6))
def test_figures_that_span_many_orders_of_magnitude(seed, grid):
    twins = (with_a_spare_source(ill_scaled(seed), (1e13, 2e13), s) for s in ("open", "closed"))
    network, tame = (graph_of(problem, protection=0.01 * (seed % 2)) for problem in twins)
    check(network, seed % 3, tame)


def heavy(seed, size, unit=1.0):
    rng = np.random.default_rng(seed)
    demand = rng.integers(1, 21, size) * unit
    costs = rng.integers(6, 24, (size, size)) / unit, rng.integers(200, 800, (size, size))
    return graph_of(Problem(rng.permutation(demand) + 2 * unit * (seed % 2), demand, *costs))


@pytest.mark.parametrize("unit", [1, 0.25, 3000])
def test_a_common_unit_makes_the_grid_exact(unit):
    network = heavy(0, 8, unit)
    found = BucketGrid.of(network, np.arange(64), 3e5)
    assert (found.is_exact, found.bucket) == (True, approx(unit))


@pytest.mark.parametrize("seed", [0, 1])
def test_the_root_closes_most_of_the_relaxations_gap(seed):
    network = heavy(seed, 9)
    best = exactly(network, CHEAPEST)
    relaxed = lp_relaxation.relax(network, CHEAPEST, AMPLE).bound
    decomposition = begun(network, CHEAPEST, best)
    bound = decomposition.advance(AMPLE, None, lambda: not decomposition.is_exact).bound
    assert relaxed + 0.7 * (best.cost.low - relaxed) <= bound <= best.cost.low


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_on_a_compromise_holds_for_plans_far_from_it(seed, monkeypatch):
    monkeypatch.setattr(root, "_CORE_LANES", 1)
    monkeypatch.setattr(lp_relaxation.Relaxed, "lanes_within", lambda *_: None)
    network = graph_of(seeded(seed, 6, 7, spare=1.1, missing=0))
    goal = Goal("", (LOW / 100 - 5, WIDTH / 20 - 5), unit=1.0)
    decomposition = begun(network, goal, exactly(network, goal))
    decomposition.advance(AMPLE, None, lambda: not decomposition.line)
    mix, bound = decomposition.line
    least = mix(exactly(network, Goal("", (mix,))).cost)
    assert lp_relaxation.relax(network, goal, AMPLE).bound < bound <= least + 1e-9


def test_lanes_that_tie_are_not_called_unique():
    network = graph_of(Problem([9, 9, 9], [4, 4, 4, 4], np.ones((3, 4)), np.full((3, 4), 10)))
    *_, attempt = steps(begun(network, CHEAPEST, exactly(network, CHEAPEST)))
    assert (attempt.finished, attempt.unique, attempt.bound) == (True, None, approx(56))


def test_a_lane_that_is_free_only_at_its_low_cost_is_not_called_unique():
    charges = np.array([[[0, 9], [5, 5]], [[7, 7], [3, 3]]])
    network = graph_of(Problem([9, 9], [4, 4], [[1, 2], [2, 1]], charges))
    *_, attempt = steps(begun(network, CHEAPEST, exactly(network, CHEAPEST)))
    assert (attempt.finished, attempt.unique) == (True, None)


def test_diving_gets_from_the_relaxations_plan_to_the_best_one():
    network = heavy(1, 16)
    start = lp_relaxation.relax(network, CHEAPEST, AMPLE).plan
    *_, best = steps(begun(network, CHEAPEST, start))
    decomposition = begun(network, CHEAPEST, start)
    decomposition.advance(AMPLE, None, lambda: not decomposition.is_exact)
    left = iter(range(3000, -1, -1))
    found = decomposition.search(WorkBudget(0, stopped=lambda: not next(left)), [0], start, True)
    assert best.finished
    assert found.plan.cost.low == approx(best.plan.cost.low)
    assert found.plan.cost.low < 0.95 * start.cost.low
