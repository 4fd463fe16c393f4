"""Bounds from the linear relaxation, in which each charge is spread over what it pays for.

The solver only suggests prices, by column generation over the lanes. The bound is worked out from
them in `lagrangian`, so it holds for the whole problem whichever lanes the solver saw and however
it rounded.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ifctp_xl.engine.bounds.lagrangian import Lagrangian, Prices
from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.engine.milp.backends import solvers
from ifctp_xl.engine.milp.cost_scale import CostScale
from ifctp_xl.engine.milp.formulation import plan_of
from ifctp_xl.engine.milp.graph_program import GraphProgram
from ifctp_xl.engine.rank_within_groups import ranks_within
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.plan import Plan

_MOST_ARCS_AT_ONCE = 3000
_MOST_ARCS_LINKED = 8000
"""Tying each arc to its site's opening makes the bound far stronger, but adds a row an arc. With
more, the arcs to destinations that like the same two sites best share a row."""
_SHARE_FOR_ROUNDS = 0.15
"""Of the time, after which a network gets no further round: its bound is loose in any case."""
_LANES_A_ROUND = 8
"""For each place, when there are too many lanes to take at once. Products share them out."""


@dataclass(frozen=True)
class Relaxed:
    """No plan within the goal's caps is worth less than `mix`, and none has `mix` below `bound`."""

    mix: Linear
    bound: float
    penalty: Floats | None = None
    """What using each lane adds to the bound."""
    plan: Plan | None = None
    """The relaxation's own flows, not yet verified."""
    prices: Prices | None = None

    def lanes_within(self, value: float, plan: Plan) -> Ints | None:
        """The lanes that a plan may use if it is worth no more than `value`, as `plan` is."""
        if self.penalty is None:
            return None
        room = value - self.bound + 1e4 * self.mix.rounding(plan.cost)
        kept = self.penalty <= room
        kept[plan.lanes] = True
        return np.flatnonzero(kept)


def relax(graph: Graph, goal: Goal, budget: WorkBudget, known: Plan | None = None) -> Relaxed:
    """A large graph starts from a few lanes, among them a known plan's, and adds what pays."""
    dual = Lagrangian(graph)
    mix = sum(goal.pieces[1:], goal.pieces[0]) / len(goal.pieces)
    prices = dual.cheapest_routes(mix)
    best = Relaxed(mix, *dual.bound(mix, prices))

    scale = CostScale(graph, goal, goal(known.cost) if known else math.inf)
    chosen, liking = dual.usable, dual.least_reduced(mix, prices)
    if chosen[graph.lane].sum() > _MOST_ARCS_AT_ONCE:
        chosen = _best_few(graph, liking, dual.usable) | graph.required
        if known is not None:
            chosen[known.lanes] = True
    rounds = budget if graph.is_plain else budget.part(_SHARE_FOR_ROUNDS)
    # Links can make many products slow to solve, so a first round without them secures a bound.
    linked = graph.products == 1 or chosen[graph.lane].sum() <= _MOST_ARCS_LINKED
    while (budget if best.plan is None else rounds).seconds:
        links = liking if linked else None
        solved = _solve(dual, np.flatnonzero(chosen), links, goal, scale, budget)
        if solved is None:
            break
        if isinstance(solved, float):
            if (chosen >= dual.usable).all():
                return Relaxed(mix, math.inf)
            chosen = dual.usable
            continue
        mix, prices, plan = solved
        priced = Relaxed(mix, *dual.bound(mix, prices))
        best = replace(priced if priced.bound >= best.bound else best, plan=plan, prices=prices)
        reduced = dual.least_reduced(mix, prices)
        wanted = dual.usable & ~chosen & (reduced < -tolerances.COST * prices.demand.max(initial=0))
        if linked and not wanted.any():
            break
        chosen = chosen | _best_few(graph, reduced, wanted) if linked else chosen
        linked = True
    return best


def _best_few(graph: Graph, scores: Floats, among: Bools) -> Bools:
    lanes, chosen = np.flatnonzero(among), np.zeros(len(among), bool)
    few = max(_LANES_A_ROUND // graph.products, _LANES_A_ROUND // 2)
    for ends in (graph.start, graph.end):
        chosen[lanes[ranks_within(ends[lanes], scores[lanes]) < few]] = True
    return chosen


def _solve(
    dual: Lagrangian,
    lanes: Ints,
    liking: Floats | None,
    goal: Goal,
    scale: CostScale,
    budget: WorkBudget,
) -> tuple[Linear, Prices, Plan] | float | None:
    """The mix, the prices and the flows; infinity if there are none; None if unsolved.

    `liking` ranks the lanes for `_link_groups`. Without it, no arc is tied to its site.
    """
    graph, arcs = dual.graph, dual.graph.arcs_of(lanes)
    arcs = arcs[dual.most[arcs] > 0]
    rows = GraphProgram(graph, arcs, dual.most, least=dual.least[arcs], whole=False)
    build, most, ship = rows.build, dual.most[arcs], rows.ship.columns
    rows.add_shortages(graph.most_short)
    rows.add_site_switches(np.flatnonzero(dual.optional), integer=False)
    supply = rows.add_supplies(dual.supply)
    capacity = rows.add_depot_capacities(np.arange(graph.depots), dual.room)
    balance = rows.add_balance(dual.through)
    demand = rows.add_demands(graph.target, np.inf, graph.target)
    ruled = [rows.add_rule(rule) for rule in dual.rules]

    start = graph.start[rows.lane]
    linked = np.flatnonzero(dual.optional[start] & (liking is not None))
    keys = linked if liking is None else _link_groups(graph, arcs[linked], liking)
    _, member, group = np.unique(keys, return_index=True, return_inverse=True)
    total = np.bincount(group, most[linked], len(member))
    links = build.rows("opens", np.arange(len(member)), upper=0, size=total)
    build.put(links[group], ship[linked])
    build.put(links, rows.open.of(start[linked[member]]), -total)

    priced = np.concatenate([ship, rows.short.columns, rows.open.columns])

    def rates(line: Linear) -> Floats:
        shortage = line.rates(graph.shortage_cost)[rows.short.at]
        opening = line.rates(graph.opening_cost)[rows.open.at]
        true = np.concatenate([dual.rates(line)[arcs], shortage, opening])
        return scale.clipped(line, true, build.sizes[priced])

    def add_row(line: Linear, slack: float) -> Ints:
        upper = slack * abs(line.constant) - dual.sunk(line)
        row = build.rows("line", np.arange(1), upper=upper, size=scale.sizes[line])
        build.put(row, priced, rates(line))
        return row

    size = scale.objective
    cap_rows = [add_row(cap, tolerances.COST) for cap in goal.caps]
    piece_rows = [add_row(piece, 0) for piece in goal.pieces if len(goal.pieces) > 1]
    if piece_rows:
        worst = build.columns("worst", np.arange(1), lower=-np.inf, size=size)
        for row in piece_rows:
            build.put(row, worst, -1)
    program = build.build(worst, 1) if piece_rows else build.build(priced, rates(goal.pieces[0]))

    limits = solvers.Limits(seconds=budget.seconds, stopped=budget.stopped)
    solution = solvers.run(program.scaled(size), solvers.HIGHS, limits)
    if solution.values is None or not solution.finished:
        return math.inf if solution.bound == math.inf else None
    duals = np.zeros(len(program.row_size)) if solution.duals is None else solution.duals
    duals = duals * size / program.row_size

    def weight(row: Ints) -> float:
        return max(0.0, -float(duals[row[0]]))

    shares = [weight(row) for row in piece_rows] or [1.0]
    if not sum(shares):
        return None
    weights = [share / sum(shares) for share in shares] + [weight(row) for row in cap_rows]
    parts = [line * w for line, w in zip((*goal.pieces, *goal.caps), weights, strict=True)]
    plan = plan_of(graph, arcs, (solution.values * program.size)[ship])
    # A dual of the wrong sign is the solver's rounding, and would make the bound false.
    floors, ceilings = np.isfinite(program.row_lower), np.isfinite(program.row_upper)
    duals *= np.where(duals > 0, floors, ceilings)
    of_rules = tuple(
        np.bincount(own.which, duals[own.rows], len(rule.labels)).astype(float)
        for rule, own in zip(dual.rules, ruled, strict=True)
    )
    prices = Prices(-duals[supply], duals[demand], duals[balance], -duals[capacity], of_rules)
    return sum(parts[1:], parts[0]), prices, plan


def _link_groups(graph: Graph, arcs: Ints, liking: Floats) -> Ints:
    """A key for each arc. Arcs with one key leave the same site."""
    if len(arcs) <= _MOST_ARCS_LINKED:
        return arcs
    ranks, lanes = ranks_within(graph.end, liking), graph.lane[arcs]
    favourites = np.zeros(len(graph.problem.ends), np.int64)
    for rank in (0, 1):
        favourites *= graph.sites
        favourites[graph.end[ranks == rank]] += graph.start[ranks == rank]
    return np.asarray(favourites[graph.end[lanes]] * graph.sites + graph.start[lanes])
