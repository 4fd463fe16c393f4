"""Seeded networks that are large enough for the search, and the plain MILP to judge it by."""

import numpy as np

from ifctp_xl import Problem
from ifctp_xl.engine.milp.goal_solver import GoalSolver
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.settings import Settings


def seeded(seed, m=4, n=6, *, rules=(), spare=1.3, missing=0.2, money=1.0, goods=1.0):
    """Quantities are whole, or have two decimals, or have no common divisor, by the seed."""
    rng = np.random.default_rng(seed)

    def ranges(least, most, shape):
        low = rng.uniform(least, most, shape)
        return np.stack([low, low * rng.uniform(1, 1.8, shape)], axis=-1).round(2) * money

    def some(values, otherwise):
        return np.where(rng.random(len(values)) < 0.4, values.T, otherwise).T

    digits = (0, 2, 15)[seed % 3]
    demand = rng.uniform(5, 30, n).round(digits) * (rng.random(n) > 0.1)
    supply = (spare * demand.sum() * rng.dirichlet(np.full(m, 8))).round(digits)
    supply[0] += max(0, demand.sum() - supply.sum())
    lanes = np.argwhere(rng.random((m, n)) >= missing)
    count = len(lanes)
    extras = {
        "max": {"max_quantity": some(rng.integers(6, 15, count) * goods, np.inf)},
        "min": {"min_quantity": some(rng.integers(2, 6, count) * goods, 0)},
        "status": {
            "lane_status": rng.choice(["open", "closed", "required"], count, p=[0.8, 0.1, 0.1])
        },
        "opening": {"opening_cost": ranges(20, 150, m)},
        "sources": {"max_sources": some(np.ones(n), 2)},
        "single": {"max_sources": 1},
        "shortage": {"shortage_cost": some(ranges(4, 12, n) / goods, np.nan)},
    }
    given = {name: value for rule in rules for name, value in extras[rule].items()}
    unit_cost, fixed_charge = ranges(1, 8, count) / goods, ranges(10, 60, count)
    return Problem(supply * goods, demand * goods, unit_cost, fixed_charge, lanes=lanes, **given)


def graph_of(problem, **options):
    return Graph.of(CrispProblem.of(problem, Settings(**options)))


def exactly(network, goal):
    """The best plan, from the solver alone on every lane. None if there is none."""
    attempt = GoalSolver(network, Settings(gap=0), lambda: False).minimise(goal, 60)
    assert attempt.finished
    return attempt.plan
