"""Questions about limits alone: costs play no part, so these programs are small and quick."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from ifctp_xl.engine.feasibility.limits_model import LimitsModel
from ifctp_xl.engine.milp.backends import solvers
from ifctp_xl.engine.milp.program import Builder, Program, Solution
from ifctp_xl.engine.schedule.clock import Clock
from ifctp_xl.engine.schedule.workers import watch
from ifctp_xl.graph.graph import Graph
from ifctp_xl.graph.rows import Label
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Ints, significant
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings

_ACTIVITY = "testing the limits"
_LEVELS = 10**6
"""Protection is reported to six decimals."""


def highest_protection(
    problem: Problem, settings: Settings, clock: Clock
) -> tuple[float | None, bool]:
    """The highest protection found to have a plan, if any has, and whether that is proven."""
    if settings.whole_units:
        return _bisect_protection(problem, settings, clock)
    graph = _loosest(problem, settings, 0)
    model = LimitsModel(graph, reach=problem.demand.high[graph.demands.entry])
    level = model.build.columns("protection", np.arange(1), upper=1)
    rise = 2 * problem.demand.width[graph.demands.entry]
    shifts = [
        (model.supply, 2 * problem.supply.width[graph.supplies.entry]),
        (model.demand, -rise * ~model.optional),
        (model.no_surplus, -rise[: len(model.no_surplus)]),
    ]
    for rule, (which, rows, _) in model.rules.items():
        if rule.ranged:
            shifts.append((rows, 2 * getattr(problem, rule.ranged).width[rule.labels[which]]))
    for rows, spread in shifts:
        model.build.put(rows, level.repeat(len(rows)), spread)
    answer = _minimise(model, level, -1, clock)
    if answer.values is None:
        return None, answer.finished
    # Rounded down, so that a plan exists at the very figure reported.
    return max(0.0, math.floor(answer.values[0] * _LEVELS + 5e-4) / _LEVELS), answer.finished


def _bisect_protection(
    problem: Problem, settings: Settings, clock: Clock
) -> tuple[float | None, bool]:
    """At a given level the limits round to whole numbers, which a solver finds far easier.

    Less demand may break a floor. So floors get what surplus they need until the level is found.
    """

    def holds_at(level: int, *, idle: bool) -> Solution:
        graph = _loosest(problem, settings, level / _LEVELS)
        reach = (
            graph.crisp.at_least(problem.demand.high[graph.demands.entry])
            if graph.has_floors
            else None
        )
        return _minimise(LimitsModel(graph, reach=reach, idle=idle), np.arange(0), 0, clock)

    holds, fails = -1, _LEVELS + 1
    while fails - holds > 1:
        level = (holds + fails) // 2
        answer = holds_at(level, idle=True)
        if answer.values is None and not answer.finished:
            break
        holds, fails = (holds, level) if answer.values is None else (level, fails)
    floors = holds >= 0 and _loosest(problem, settings, 0).has_floors
    if floors and holds_at(holds, idle=False).values is None:
        return None, False
    return None if holds < 0 else holds / _LEVELS, fails - holds == 1


def _loosest(problem: Problem, settings: Settings, protection: float) -> Graph:
    crisp = CrispProblem.of(problem, settings.replace(protection=protection))
    return Graph.of(crisp.with_shortfall() if settings.allow_shortfall else crisp)


def least_extra_supply(graph: Graph, clock: Clock) -> Solution:
    """How much to add to each supply, the least in all, for a plan to exist."""
    model = LimitsModel(graph, elastic=True)
    return _least_slack(model, model.supply, -1, np.inf, clock)


def least_cut_in_demand(graph: Graph, clock: Clock) -> Solution:
    """How much to take off each demand, the least in all, for a plan to exist."""
    model = LimitsModel(graph)
    return _least_slack(model, model.demand, 1, graph.need, clock)


def fewest_to_drop(
    graph: Graph, kept: Collection[Label], clock: Clock
) -> tuple[list[Label] | None, bool]:
    """The fewest rules, none of those kept, without which a plan exists; and if that is proven."""
    model = LimitsModel(graph)
    labels, drops = model.add_drops(kept)
    answer = _minimise(model, drops, 1, clock)
    if answer.values is None:
        return None, answer.finished
    return list(compress(labels, answer.values > 0.5)), answer.finished


def smallest_hitting_set(sets: Sequence[Collection[Label]], clock: Clock) -> list[Label] | None:
    """The fewest rules that include one from each set. None if time runs out."""
    rules = sorted({rule for members in sets for rule in members})
    build = Builder()
    chosen = build.columns("rule", np.arange(len(rules)), upper=1, integer=True)
    for k, members in enumerate(sets):
        row = build.rows("set", np.array([k]), lower=1)
        build.put(row, chosen[[rule in members for rule in rules]])
    solution = _run(build.build(chosen, 1), clock)
    if solution.values is None or not solution.finished:
        return None
    return list(compress(rules, solution.values > 0.5))


def _least_slack(
    model: LimitsModel, rows: Ints, sign: int, most: ArrayLike, clock: Clock
) -> Solution:
    graph, build = model.graph, model.build
    size = float(max(graph.need.max(initial=0), graph.forced.max(initial=0))) or 1.0
    slack = build.columns("slack", np.arange(len(rows)), upper=most, size=model.size(size))
    build.put(rows, slack, sign)
    if rows is model.demand and graph.has_floors:
        build.put(model.no_surplus, slack, sign)
    answer = _minimise(model, slack, 1e-3 if graph.whole_units else 1 / size, clock)
    if answer.values is None:
        return answer
    amounts = np.where(answer.values > tolerances.EQUAL * size, significant(answer.values, 8), 0)
    return replace(answer, values=amounts)


def _minimise(model: LimitsModel, columns: Ints, cost: float, clock: Clock) -> Solution:
    program = model.build.build(columns, cost)
    solution = _run(program.scaled(1e-3), clock)
    values = None if solution.values is None else (solution.values * program.size)[columns]
    return replace(solution, values=values)


def _run(program: Program, clock: Clock) -> Solution:
    if not clock.remaining:
        return Solution(None)
    limits = solvers.Limits(seconds=clock.remaining, stopped=lambda: clock.control.stopped)
    solution = watch(clock, _ACTIVITY, lambda: solvers.run(program, solvers.HIGHS, limits))
    if solution.values is not None and program.violation(solution.values) > tolerances.EQUAL:
        strict = replace(limits, seconds=clock.remaining, strict=True)
        solution = watch(clock, _ACTIVITY, lambda: solvers.run(program, solvers.HIGHS, strict))
    return replace(solution, finished=solution.finished and solution.bound > -math.inf)
