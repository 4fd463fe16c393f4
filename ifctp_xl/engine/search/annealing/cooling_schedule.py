"""The schedule of the simulated annealing: one geometric cooling, then reheats of the best plan.

The method is that of Kirkpatrick, Gelatt and Vecchi (1983). Restarting from the best plan at a
lower temperature makes it an iterated local search. Temperatures are shares of a typical lane's
fixed charge, so one schedule serves every problem. Work is counted in visits, each of which tries
the moves at one node; a sweep is one visit for each node.

Every cooling ends on the true costs, and the plan returned is never worse than the start.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search.annealing.balinski_start import Relaxation
from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph
from ifctp_xl.engine.search.annealing.neighbourhoods import (
    REGIONAL_NODES,
    AssignmentNeighbourhood,
    Neighbourhood,
    PivotNeighbourhood,
    lane_scores,
)
from ifctp_xl.engine.search.annealing.objective_weights import BREACH, ObjectiveWeights
from ifctp_xl.engine.search.annealing.site_choice import choose_sites
from ifctp_xl.model.plan import Plan


class _Cooling(NamedTuple):
    """It falls from `hot` to a share of that, where most gains are made, and is then quenched."""

    hot: float = 0.13
    """Hotter forgets more of the start, and needs more sweeps."""
    fall: float = 0.45
    """A longer fall spends sweeps where few moves are accepted."""
    quench: float = 0.15
    """Of the sweeps. More reaches the local optimum more surely, and leaves less to explore."""
    rebate: float = 0.4
    """The share taken off each charge. More finds cheaper lanes, but uses more of them."""
    spread: float = 0.2


_SLOW = _Cooling(hot=0.105, fall=0.62, quench=0.07, rebate=0.5, spread=0.1)
_SLOW_NODES, _SLOW_SWEEPS = 100, 20_000
"""With so many nodes and sweeps, short reheats seldom get back to the best plan. The work then goes
to slow coolings, close to where plans freeze: of everything, and then of a few trees at a time."""
_SWEEPS_FOR_TREES = 3000
_FROZEN = 0.004
_WARM = (0.07, 0.18)
"""Where a reheat starts. Hotter escapes deeper local optima, and less often gets back as low."""
_REBATE = (0.15, 0.55)
_REHEAT_SWEEPS = 400
"""Longer reheats each gain more, and fewer of them fit into the budget."""
_DESTINATIONS_A_SOURCE = 3
"""From here on few demands are split, so a trial of single sources repays a tenth of the work."""
_MOST_PAIRS = 4_000_000
"""Trades memory for reach: single sourcing keeps tables of every source by every destination."""
_STEPS = 40
"""The fewest temperatures in a cooling. More cool more smoothly, at a call from Python each."""
_MOST_VISITS_A_STEP = 10_000
"""A few hundredths of a second, after which a request to stop is heard."""


def search(
    graph: FlowGraph,
    goal: Goal,
    direction: Linear,
    budget: WorkBudget,
    seed: Sequence[int],
    start: Plan | None = None,
) -> Plan | None:
    """A good plan for the goal, not yet verified: a fresh one, or else an improvement on `start`.

    `direction` is a first guess at the mix of low and width that leads to the goal.
    """
    origin = graph.origin
    if not len(graph.lanes) or (graph.suppliers < 0).any():
        return None
    random = np.random.default_rng(seed)
    weights = ObjectiveWeights.of(goal, direction, graph.money).weights[:BREACH]
    relaxation = Relaxation(graph, weights, random)
    if start is None:
        choose_sites(relaxation, budget.part(0.7 if origin.depots else 0.3))
    else:
        relaxation.close_as(start)
    relaxation.solve(budget)
    scores = lane_scores(relaxation)
    if start is not None:
        relaxation.follow(start, budget)
    if not relaxation.feasible:
        return None

    def begin(kind: type[Neighbourhood]) -> Neighbourhood:
        return kind(relaxation, scores, ObjectiveWeights.of(goal, direction, graph.money))

    def cool(moves: Neighbourhood, share: float, cooling: _Cooling | None = None) -> None:
        nonlocal budget
        done = _cool(moves, graph.nodes, budget.part(share), cooling or _Cooling())
        budget = replace(budget, sweeps=budget.sweeps - done)

    slow = _SLOW_NODES <= graph.nodes < REGIONAL_NODES and budget.sweeps >= _SLOW_SWEEPS
    served = graph.demand > 0
    fits = len(graph.supply) * served.sum() <= _MOST_PAIRS and not origin.depots
    # Under a shortfall all the supply must go, which takes deliveries in part.
    single = fits and (origin.crisp.max_sources[served] == 1).all() and not origin.crisp.shortfall
    seldom_split = fits and served.sum() >= _DESTINATIONS_A_SOURCE * len(graph.supply)
    moves = begin(AssignmentNeighbourhood if single else PivotNeighbourhood)
    if start is None and seldom_split and not single:
        # Swapping two destinations takes a tree a costly step between.
        assignments = begin(AssignmentNeighbourhood)
        cool(moves, 0.05)
        cool(assignments, 0.05)
        if (
            assignments.objective.best_value[0] < moves.objective.best_value[0]
            and assignments.best_plan().feasible
        ):
            cool(assignments, 0.7)
            start = assignments.best_plan()
            relaxation.follow(start, budget)
            moves = begin(PivotNeighbourhood) if relaxation.feasible else assignments
    if start is None and slow and not single:
        cool(moves, 0.9, _SLOW)
    elif start is None:
        cool(moves, 0.7 if single else 0.5 if graph.nodes < REGIONAL_NODES else 0.25)
    _reheat(moves, graph.nodes, budget, random, slow)
    plans = [start, moves.best_plan() if np.isfinite(moves.objective.best_value[0]) else None]
    return min(filter(None, plans), key=lambda plan: goal(plan.cost), default=None)


def _reheat(
    moves: Neighbourhood, nodes: int, budget: WorkBudget, random: np.random.Generator, slow: bool
) -> None:
    """Each time with other settings, since which are best depends on the problem."""
    visits = budget.sweeps * nodes
    while visits >= 1 and budget.seconds:
        if np.isfinite(moves.objective.best_value[0]):
            moves.return_to_best()
        if slow and isinstance(moves, PivotNeighbourhood) and random.random() < 0.5:
            region, usual, cooling = moves.pick_trees(random), _SWEEPS_FOR_TREES, _SLOW
        else:
            region, usual = moves.pick_region(random), _REHEAT_SWEEPS
            cooling = _Cooling(random.uniform(*_WARM), rebate=random.uniform(*_REBATE), spread=0.1)
        sweeps = min(visits / region, usual * random.uniform(0.5, 2))
        _cool(moves, region, replace(budget, sweeps=sweeps), cooling)
        visits -= sweeps * region


def _cool(moves: Neighbourhood, nodes: int, budget: WorkBudget, cooling: _Cooling) -> float:
    """Cool at whichever pace the work or the time demands. Returns the sweeps made.

    The last stretch takes the rebate away and quenches, so that the search ends on true costs.
    """
    visits, seconds, began = budget.sweeps * nodes, budget.seconds, time.monotonic()
    step = int(min(visits / _STEPS, _MOST_VISITS_A_STEP)) + 1
    hot, fall, quench, rebate, spread = cooling
    done, progress, cool = 0, 0.0, hot * fall
    while progress < 1 and budget.seconds:
        cooled = min(progress / (1 - quench), 1.0)
        quenched = max(1 - (1 - progress) / quench, 0.0)
        heat = hot * (cool / hot) ** cooled * (_FROZEN / cool) ** quenched
        moves.advance(step, heat, rebate * max(1 - 2 * quenched, 0.0), spread * (1 - cooled))
        done += step
        progress = max(done / visits, (time.monotonic() - began) / seconds)
    return done / nodes
