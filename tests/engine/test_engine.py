"""The search, the bounds and the proofs together give what the solver alone would."""

import gc
import math
import threading
import time
import weakref

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import Control, Problem, solve
from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.bounds.decomposition.proof import DecompositionProof
from ifctp_xl.engine.milp.goal_solver import GoalSolver
from ifctp_xl.engine.milp.pausable_proof import PausableProof
from ifctp_xl.engine.schedule.decomposer import Decomposer
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search import primal_heuristics
from ifctp_xl.model.settings import Settings
from tests.engine.networks import exactly, graph_of, seeded
from tests.methods.test_against_brute_force import check_compromise
from tests.oracle import hard_problem, tiny_problem

CHEAPEST = Goal("least low", (OBJECTIVES["low"],), has_tie_break=True)


def figures(result):
    table = [value for row in result.payoff.values() for value in (row.best, row.worst)]
    return [*table, result.ideal.centre, result.satisfaction, result.cost.low, result.cost.width]


@pytest.mark.parametrize(
    ("seed", "rules"),
    list(enumerate([[], [], ["max", "status"], ["opening", "shortage"], ["single"], ["min"]])),
)
def test_the_whole_method_agrees_with_the_solver_alone(seed, rules, monkeypatch):
    problem = seeded(seed, rules=rules, spare=1.8)
    alone = solve(problem, gap=0)
    monkeypatch.setattr(primal_heuristics, "_MOST_LANES_WITHOUT_SEARCH", 0)
    helped = solve(problem, gap=0)
    assert helped.status == "optimal"
    assert figures(helped) == approx(figures(alone), rel=1e-6)


@pytest.mark.parametrize(
    ("seed", "rules", "options"),
    [
        (3, (), {"protection": 0.3}),
        (41, ["min", "max"], {}),
        (42, ["status", "shortage"], {"whole_units": True}),
        (43, ["opening", "sources"], {}),
        (51, (), {"single_source": True}),
    ],
)
def test_the_whole_method_by_decomposition_agrees_with_brute_force(
    seed, rules, options, monkeypatch
):
    monkeypatch.setattr(primal_heuristics, "_MOST_LANES_WITHOUT_SEARCH", 0)
    monkeypatch.setattr(Decomposer, "_suits_solver", lambda *_: False)
    check_compromise(tiny_problem(seed, rules, fractional=seed % 2), **options)


def test_the_decomposition_proves_what_is_beyond_the_solver(monkeypatch):
    """The solver has no part in it but the linear programs, and the plan is the same each time."""
    monkeypatch.delattr(GoalSolver, "minimise")
    problem = hard_problem(14, digits=0)
    first, second = (solve(problem, time_limit=600) for _ in range(2))
    assert first.status == "optimal"
    assert np.array_equal(first.allocation, second.allocation)


def test_a_paused_decomposition_is_freed_with_its_engine(monkeypatch):
    made, begin = [], DecompositionProof.__init__

    def noting(self, *given):
        begin(self, *given)
        made.append(weakref.ref(self))

    monkeypatch.setattr(DecompositionProof, "__init__", noting)
    gc.disable()
    try:
        control = Control(
            lambda _: any(one() and one().is_strong for one in made) and control.stop()
        )
        assert solve(hard_problem(), control=control, time_limit=600).status == "stopped"
        for _ in range(100):
            time.sleep(0.1 * any(one() for one in made))
        assert not any(one() for one in made)
    finally:
        gc.enable()


def test_a_tie_on_other_lanes_is_still_broken(monkeypatch):
    """Every plan has the same low cost, so the first one proven must not pass for the only one."""
    monkeypatch.setattr(primal_heuristics, "_MOST_LANES_WITHOUT_SEARCH", 0)
    high = 10 + np.random.default_rng(0).permutation(12).reshape(3, 4)
    charges = np.stack([np.full((3, 4), 10), high], axis=-1)
    problem = Problem([9, 9, 9], [4, 4, 4, 4], np.ones((3, 4)), charges)
    steadiest = exactly(
        graph_of(problem), Goal("", (OBJECTIVES["width"],), (CHEAPEST.pieces[0] - 56,))
    )
    assert solve(problem, method="best-case").cost.width == approx(steadiest.cost.width)


def test_only_the_best_plan_is_shown_to_be_alone():
    network = graph_of(seeded(1))
    milp, best = GoalSolver(network, Settings(), lambda: False), exactly(network, CHEAPEST)
    other = exactly(network, Goal("", (OBJECTIVES["width"],)))
    assert list(milp.minimise(CHEAPEST, 60, best, trusted=True).unique.lanes) == list(best.lanes)
    corrected = milp.minimise(CHEAPEST, 60, other, trusted=True)
    assert list(corrected.unique.lanes) == list(best.lanes) != list(other.lanes)
    assert corrected.plan.cost.low == approx(best.cost.low)


def test_the_same_seed_gives_the_same_plan_among_many_that_tie():
    problem = Problem(np.full(8, 30), np.arange(1, 15), np.ones((8, 14)), np.full((8, 14), 5))
    first, second = (solve(problem, seed=7) for _ in range(2))
    assert first.status == "optimal"
    assert np.array_equal(first.allocation, second.allocation)


def test_a_large_network_gets_a_verified_plan_and_true_gaps_without_a_proof():
    """Supply is tight, since a fast machine could prove a network with more to spare."""
    result = solve(seeded(1, 40, 200, spare=1.02), time_limit=3)
    assert result.status == "time_limit"
    assert result.plan.feasible
    assert 0 < result.stages[0].bound < result.stages[0].value
    assert result.stages[0].gap < 0.1


def test_stopping_returns_the_best_plan_so_far():
    control = Control(lambda progress: "least" in progress.activity and control.stop())
    result = solve(seeded(0, 40, 200), control=control, time_limit=600)
    assert (result.status, result.plan.feasible) == ("stopped", True)


def paused_proof(network):
    milp = GoalSolver(network, Settings(gap=0), lambda: False)
    paused = threading.Event()  # The solver waits for it, or it might finish before the pause.
    whole = WorkBudget(math.inf, stopped=lambda: not paused.wait())
    proof = PausableProof(milp, CHEAPEST, whole, None, None, trusted=False)
    attempt = proof.advance(WorkBudget(0, 0))
    paused.set()
    assert not attempt.finished
    return proof


def test_a_paused_proof_goes_on_to_the_optimum():
    network = graph_of(seeded(0, 5, 9))
    attempt = paused_proof(network).advance(WorkBudget(math.inf))
    assert attempt.finished
    assert attempt.plan.cost.low == approx(exactly(network, CHEAPEST).cost.low)


def test_a_paused_proof_ends_when_nothing_refers_to_it():
    before = set(threading.enumerate())
    proof = paused_proof(graph_of(seeded(0, 20, 30, spare=1)))
    (thread,) = set(threading.enumerate()) - before
    del proof
    gc.collect()
    thread.join(30)
    assert not thread.is_alive()
