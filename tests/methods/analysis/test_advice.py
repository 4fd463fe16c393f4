"""The cheaper plan, the limit on penalties, the service level and the marginal values."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import ifctp_xl
from ifctp_xl import InputError, NoPlanError, Problem, compare, risk, solve
from ifctp_xl.engine import Clock
from ifctp_xl.graph.graph import Graph
from ifctp_xl.methods.uncertainty.futures import futures, serves
from ifctp_xl.model.crisp.prohibitive_costs import stand_ins
from ifctp_xl.model.settings import Settings
from ifctp_xl.report.templates.examples import paper_example
from tests.engine.networks import seeded
from tests.oracle import RULES, BruteForce, tiny_problem

PAPER = paper_example()
SPOT_OR_CONTRACT = Problem([100, 100], [100], [[(8, 10)], [15]], 50)


def ends(cost):
    return approx((cost.low, cost.high))


def test_a_plan_dearer_in_every_future_comes_with_the_cheaper_one():
    result = solve(SPOT_OR_CONTRACT)
    assert (ends(result.cost), ends(result.cheaper_plan.cost)) == ((1225, 9325 / 7), (850, 1050))
    assert (result.cheaper.status, result.cheaper.cheaper) == ("optimal", None)


def test_a_saving_under_half_a_per_cent_is_not_offered():
    assert solve(PAPER).cheaper_plan is None


@pytest.mark.parametrize("seed", range(200, 212))
def test_the_cheaper_plan_has_the_least_centre_within_both_ends(seed):
    problem = tiny_problem(seed, RULES[: seed % 6], fractional=True)
    if not (oracle := BruteForce(problem)).lane_sets:
        return
    result = solve(problem, method="steadiest" if seed % 2 else "fuzzy", gap=0)
    least = oracle.least("centre", low=result.cost.low, high=result.cost.high)
    if least > 0.995 * result.cost.centre - 1e-9:
        assert result.cheaper_plan is None
    else:
        assert result.cheaper_plan.cost.centre == approx(least)


def _with_lanes_at(cost):
    unit = np.stack([PAPER.unit_cost.low, PAPER.unit_cost.high], axis=1)
    unit[[3, 4]] = cost
    return PAPER.replace(unit_cost=unit)


@pytest.mark.parametrize(
    ("penalised", "plain"),
    [
        (PAPER.replace(shortage_cost=70), PAPER),
        *(
            (
                _with_lanes_at(cost),
                PAPER.replace(lane_status=[*3 * ["open"], *2 * ["closed"], *7 * ["open"]]),
            )
            for cost in (999, 54321)
        ),
    ],
)
def test_a_dear_penalty_changes_no_methods_answer(penalised, plain):
    found = compare(penalised)
    assert found.status == "optimal"
    for result in compare(plain).results:
        assert ends(found[result.method].cost) == (result.cost.low, result.cost.high)
    assert ifctp_xl.frontier(penalised, points=2).plans[-1].cost.width == plain_width(plain)


def plain_width(problem):
    return approx(solve(problem, method="steadiest").cost.width)


@pytest.mark.parametrize("stand_in", [False, True])
def test_a_penalty_that_cannot_be_avoided_is_paid_no_further(stand_in):
    costs = [[(1, 5), (2, 6)], [9999, 9999]]
    problem = Problem([15, 99], [10, 10], costs)
    if not stand_in:
        problem = Problem([15], [10, 10], costs[:1], shortage_cost=50)
    assert {result.allocation[0].sum() for result in compare(problem).results} == {15}


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ([4, 7, 9, 9999], [3]),
        ([4, 7, 9, 11498.85], [3]),
        ([4, 7, 9, 500], [3]),
        ([4, 7, 9, 80], []),
        ([600, 2500, 4200, 9999], [3]),
        ([600, 700, 800, 999], []),
        ([(8, 10), (8, 10), 2e9, 2e9], [2, 3]),
        ([0.01, 7, 9, 8], []),
        ([4, 7, 9, (800, 1000)], []),
    ],
)
@pytest.mark.parametrize("money", [1, 100, 0.001])
def test_a_stand_in_is_told_from_a_dear_lane_in_any_unit_of_money(costs, expected, money):
    found = stand_ins(Problem([9], [1] * 4, [[np.multiply(cost, money) for cost in costs]]))
    found = found["unit_cost"]
    assert np.flatnonzero(found).tolist() == expected


@pytest.mark.parametrize("seed", range(4))
def test_a_service_level_that_is_out_of_reach_hides_no_cheaper_plan(seed):
    """The last destination alone decides the share served, so both plans serve the same futures."""
    rates = [[(8, 10), None], [15, None], [None, (1, 2)]]
    problem = Problem([100, 100, 10], [100, (9, 11)], rates, 50)
    result = solve(problem, service=0.95, seed=seed, draws=500)
    assert (result.service.reached, result.cheaper.served) == (False, result.served)


def uncertain(seed, spare):
    problem = seeded(seed, 3, 6, spare=spare, missing=0)
    supply, demand = problem.supply.high, problem.demand.low
    return problem.replace(supply=np.outer(supply, [0.85, 1]), demand=np.outer(demand, [1, 1.3]))


def servable(plan, supply, demand):
    return cheapest_on(plan, supply, demand) < np.inf


def test_the_share_served_is_that_of_the_risk_sheet():
    problem = uncertain(1, 1.4)
    assert 0 < solve(problem).served == risk(problem).stress.served < 1


def test_the_share_served_is_what_a_linear_program_finds_for_lanes_with_cycles():
    problem = uncertain(4, 1.25).replace(max_quantity=np.full(18, 15.0))
    plan = ifctp_xl.evaluate(problem, np.arange(18).reshape(3, 6) % 7 > 0)
    (drawn,) = futures(graph := Graph.of(plan.crisp), Settings(draws=100), Clock(60))
    expected = [servable(plan, *future) for future in zip(*drawn[:2], strict=True)]
    assert serves(graph, plan, drawn).tolist() == expected
    assert 0 < sum(expected) < 100


def test_a_service_level_is_reached_with_the_least_protection_and_priced():
    """The second source is opened once the demand planned for passes 100: above protection 0.5."""
    problem = Problem([100, 100], [(80, 120)], [[1], [2]], [[0], [50]])
    plain, result = solve(problem), solve(problem, service=0.95)
    assert plain.served == approx(0.5, abs=0.02)
    assert (result.settings.protection, result.status) == (0.51, "optimal")
    assert (result.service.reached, result.service.served) == (True, 1)
    assert result.service.price == approx(100 + 0.4 * 2 + 50 - 80)
    assert risk(problem, service=0.95).stress.served == 1


def test_a_service_level_is_confirmed_on_other_draws():
    result = solve(Problem([100], [(80, 101)], [[1]]), service=0.9)
    assert result.served != result.service.served == approx(20 / 21, abs=0.01)


def test_a_service_level_out_of_reach_gives_the_best_that_can_be_had():
    result = solve(PAPER, service=0.95)
    assert (result.service.reached, result.service.complete) == (False, True)
    assert solve(PAPER).served <= result.served < 0.95


def test_a_service_level_that_is_met_already_costs_nothing():
    result = solve(SPOT_OR_CONTRACT, service=1)
    assert (result.service.reached, result.service.price, result.settings.protection) == (
        True,
        0,
        0,
    )


def cheapest_on(plan, supply, demand):
    problem, lanes, n = plan.problem, plan.lanes, len(demand)
    source, destination = problem.lanes[lanes].T
    rows = [[*(source == i), *[0] * n] for i in range(len(supply))]
    rows += [[*(-1 * (destination == j)), *(-1 * (np.arange(n) == j))] for j in range(n)]
    penalty = problem.shortage_cost.centre
    bounds = [*zip(problem.min_quantity[lanes], problem.max_quantity[lanes], strict=True)]
    bounds += [(0, 0 if np.isnan(price) else None) for price in penalty]
    costs = [*problem.unit_cost.centre[lanes], *np.nan_to_num(penalty)]
    solved = linprog(costs, rows, [*supply, *-demand], bounds=bounds)
    return solved.fun if solved.success else np.inf


@pytest.mark.parametrize("seed", range(12))
def test_marginal_values_are_what_solving_again_on_the_lanes_gives(seed):
    rules = [[], ["max", "min"], ["shortage"], ["single"]][seed % 4]
    result = solve(seeded(seed, 3, 5, rules=rules, spare=2 if rules else 1, missing=0))
    supply, demand, step = result.plan.crisp.supply, result.plan.crisp.demand, 1e-4
    now = cheapest_on(result.plan, supply, demand)
    saved = [now - cheapest_on(result.plan, supply + more, demand) for more in step * np.eye(3)]
    paid = [cheapest_on(result.plan, supply, demand + more) - now for more in step * np.eye(5)]
    assert result.marginal.supply == approx(np.array(saved) / step, abs=1e-3)
    assert result.marginal.demand == approx(np.array(paid) / step, abs=1e-3)


def test_scenarios_take_changes_or_whole_problems():
    variations = {
        "careful": {"protection": 0.25},
        "fire": {"supply": [0, 28, 25]},
        "other": SPOT_OR_CONTRACT,
    }
    found = ifctp_xl.scenarios(PAPER, variations)
    assert list(found) == ["Base", *variations]
    assert (found["careful"].cost.low, found["other"].cost.low) == approx((692, 1225))
    assert isinstance(found["fire"], NoPlanError)
    for wrong in ({"suply": 1}, {"supply": [-1, 2, 3]}, 7):
        with pytest.raises(InputError, match='Scenario "x"'):
            ifctp_xl.scenarios(PAPER, {"x": wrong})
