"""A goal over a graph, written as a mixed-integer program.

It is the strong formulation of multicommodity network design: each product's flow is tied to its
lane's switch, and each lane's switch to the sites at its ends.
"""

import math

import numpy as np

from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.engine.milp.cost_scale import CostScale
from ifctp_xl.engine.milp.graph_program import GraphProgram
from ifctp_xl.engine.milp.no_idle_flow import NoIdleFlow
from ifctp_xl.engine.milp.trucks import Trucks
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats, Ints, significant
from ifctp_xl.model.plan import Plan


class Formulation:
    """The program for one goal, and the way between its columns and plans.

    `lanes` restricts it to some lanes. `slack` loosens each cap by that share of its limit.
    `at_most` is the value of a known plan; much worse ones may be left out.
    `handicap` adds an amount to the objective of the plans that use exactly some lanes.
    The objective leaves out the constant of a goal that has one piece: see `offset`.
    """

    def __init__(
        self,
        graph: Graph,
        goal: Goal,
        lanes: Ints | None = None,
        slack: float = 0.0,
        handicap: tuple[Ints, float] | None = None,
        at_most: float = math.inf,
    ) -> None:
        self.graph, self.goal, self.at_most = graph, goal, at_most
        self.scale = CostScale(graph, goal, at_most)
        affordable = self._affordable_flows()
        usable = (graph.by_lane(affordable) > 0) | graph.wanted
        self.lanes = np.flatnonzero(usable) if lanes is None else np.sort(lanes[usable[lanes]])
        arcs = graph.arcs_of(self.lanes)
        self.arcs = arcs if graph.products == 1 else arcs[affordable[arcs] > 0]
        self._most = np.zeros(len(affordable))
        self._most[self.arcs] = affordable[self.arcs]
        self._rows = rows = GraphProgram(graph, self.arcs, self._most, whole=graph.whole_units)
        self._builder, self.ship = rows.build, rows.ship.columns
        self._add_lanes()
        self._add_sources()
        self._add_depots()
        self._add_destinations()
        for rule in graph.rules:
            if not (rule.bound and rule.bound.effect == "most"):  # Those are in the limits above.
                rows.add_rule(rule)
        self._lean = NoIdleFlow(rows) if graph.has_floors else None
        self._add_handicap(handicap)
        self._add_goal(slack)

    def _affordable_flows(self) -> Floats:
        graph, scale = self.graph, self.scale
        most = scale.affordable(graph.unit_cost, graph.arc_most)
        most = np.floor(most) if graph.whole_units else most
        sites = np.append(scale.affordable(graph.opening_cost), 1)
        allowed = scale.affordable(graph.problem.fixed_charge) == 1
        allowed &= (sites[graph.start] == 1) & (sites[graph.end_site] == 1)
        allowed &= ~tolerances.exceeds(graph.least, graph.by_lane(most))
        allowed &= graph.by_lane(graph.all_or_nothing * (graph.arc_most - most)) == 0
        return np.where(allowed[graph.lane], most, 0.0)

    def _add_lanes(self) -> None:
        graph, lanes, rows, build = self.graph, self.lanes, self._rows, self._builder
        rows.add_lane_switches(lanes, graph.required[lanes], graph.all_or_nothing)
        self.use = rows.use.columns
        wanted, apart = self._add_surplus(), graph.by_lane(self._most)
        if (among := (graph.most < apart)[lanes]).any():
            shared = lanes[among]
            ties = build.rows("shared", shared, upper=0, size=rows.size(graph.most[shared]))
            build.put_at(ties, shared, rows.lane, self.ship)
            build.put(ties, self.use[among], -graph.most[shared])
        self.trucks = Trucks(rows, *np.minimum(graph.most, [apart, graph.by_lane(wanted)]))

    def _add_surplus(self) -> Floats:
        """Returns the most on each arc that can count towards a demand.

        Where minimums could push more along it, a column holds the rest. Otherwise a relaxation
        would meet the demand with a sliver of the lane's switch.
        """
        graph, rows, build, most = self.graph, self._rows, self._builder, self._most
        if graph.is_plain:
            return most
        wanted = np.minimum(most, graph.by_node(np.inf, graph.need, np.inf)[graph.head])
        arcs = np.flatnonzero(over := tolerances.exceeds(most, wanted))
        rows.add_surplus(arcs)
        cuts = build.rows("wanted", graph.entry[arcs], upper=0, size=most[arcs])
        build.put(cuts, rows.ship.of(arcs))
        build.put(cuts, rows.surplus.columns, -1)
        build.put(cuts, rows.use.of(graph.lane[arcs]), -wanted[arcs])
        return np.where(over, wanted, most)

    def _add_sources(self) -> None:
        graph, rows = self.graph, self._rows
        switched = graph.switched_sites.copy()
        switched[graph.sources :] = True
        sites = np.flatnonzero(switched & (graph.sites_on(self.lanes) | graph.wanted_sites))
        rows.add_site_switches(sites)
        capacity = np.minimum(graph.capacity, graph.shipped(self._most))
        rows.add_supply_switches(np.flatnonzero((graph.min_output > 0) & (capacity > 0)))
        rows.add_supplies(capacity)

    def _add_depots(self) -> None:
        graph, rows, build = self.graph, self._rows, self._builder
        if not graph.depots:
            return
        rows.add_balance(through := graph.through(self._most))
        depots = rows.open.at[rows.open.at >= graph.sources] - graph.sources
        room = np.minimum(graph.depot_room, graph.by_depot(through))
        rows.add_depot_capacities(depots, room[depots])

        # A cut: a depot in use has a lane coming in, unless a rule may open it empty.
        empty = np.append(graph.start[graph.wanted], np.flatnonzero(graph.wanted_sites))
        sites = np.setdiff1d(graph.sources + depots, empty)
        cuts = build.rows("fed", sites, lower=0)
        build.put_at(cuts, sites, graph.end_site[self.lanes], self.use)
        build.put(cuts, rows.open.of(sites), -1)

    def _add_destinations(self) -> None:
        graph, demand = self.graph, self.graph.target
        self._rows.add_shortages(self.scale.affordable(graph.shortage_cost, graph.most_short))
        # Delivering too much never pays, unless a minimum or a whole unit forces it.
        may_exceed = (graph.received(graph.forced) > 0) | (demand != graph.need)
        self._rows.add_demands(demand, np.where(may_exceed, np.inf, demand), demand)

    def _add_handicap(self, handicap: tuple[Ints, float] | None) -> None:
        build = self._builder
        self.same = build.columns("same", np.arange(int(bool(handicap))), upper=1, integer=True)
        self._handicap = np.full(len(self.same), handicap[1] if handicap else 0.0)
        if handicap:
            row = build.rows("differs", np.arange(1), lower=1 - len(handicap[0]))
            build.put(row, self.use, np.where(np.isin(self.lanes, handicap[0]), -1, 1))
            build.put(row, self.same)

    def _add_goal(self, slack: float) -> None:
        goal, rows, build = self.goal, self._rows, self._builder
        self._priced = priced = np.concatenate(
            [self.ship, self.use, self.trucks.more, rows.open.columns, rows.short.columns]
        )
        for k, cap in enumerate(goal.caps):
            limit = -cap.constant * (1 + slack)
            row = build.rows("cap", np.array([k]), upper=limit, size=self.scale.sizes[cap])
            build.put(row, priced, self._rates(cap, priced))

        self.objective_size = self.scale.objective
        self.offset = goal.pieces[0].constant if len(goal.pieces) == 1 else 0.0
        self.worst = build.columns(
            "worst", np.arange(int(len(goal.pieces) > 1)), lower=-np.inf, size=self.objective_size
        )
        if len(self.worst):
            objective, costs = self.worst, np.ones(1)
            for k, piece in enumerate(goal.pieces):
                size = self.scale.sizes[piece]
                row = build.rows("piece", np.array([k]), upper=-piece.constant, size=size)
                build.put(row, priced, self._rates(piece, priced))
                build.put(row, self.worst, -1)
        else:
            objective, costs = priced, self._rates(goal.pieces[0], priced)
        columns = np.append(objective, self.same)
        self.program = build.build(columns, np.append(costs, self._handicap))

    def _rates(self, linear: Linear, columns: Ints) -> Floats:
        graph, problem = self.graph, self.graph.problem
        rates = np.concatenate(
            [
                linear.rates(graph.unit_cost)[self.arcs],
                linear.rates(problem.fixed_charge)[np.append(self.lanes, self.trucks.lanes)],
                linear.rates(graph.opening_cost)[self._rows.open.at],
                linear.rates(graph.shortage_cost)[self._rows.short.at],
            ]
        )
        return self.scale.clipped(linear, rates, self._builder.sizes[columns])

    def plan(self, values: Floats, share: float = 1.0) -> Plan:
        """The flows in a solution, less the solver's rounding dust. Not yet verified."""
        graph, lanes, (sites, switches) = self.graph, self.lanes_on(values), self._rows.open
        chosen = (
            lanes[graph.wanted[lanes]],
            sites[graph.wanted_sites[sites] & (values[switches] > 0.5)],
        )
        return plan_of(graph, self.arcs, values[self.ship] * share, *chosen)

    def bound(self, scaled: float) -> float:
        """A solver's bound in the goal's own units, unless it is lost in the solver's error."""
        bound = scaled * self.objective_size + self.offset
        return bound if not math.isnan(bound) and self.scale.resolves(bound) else -math.inf

    def lanes_on(self, values: Floats) -> Ints:
        """The lanes that a solution pays for."""
        return self.lanes[values[self.use] > 0.5]

    @property
    def choices(self) -> Ints:
        """The whole numbers that a choice of lanes leaves open, such as its trucks."""
        graph, rows = self.graph, self._rows
        lean = [self._lean.switches] if self._lean else []
        free = rows.open.columns[(graph.wanted_sites & ~graph.required_sites)[rows.open.at]]
        return np.concatenate([self.trucks.more, rows.runs.columns, free, *lean])

    @property
    def design(self) -> Ints:
        """The whole numbers that are not a delivery's: sites, and trunk lanes and their trucks."""
        trunk, trucks, rows = ~self.graph.delivers, self.trucks, self._rows
        on_trunks = self.use[trunk[self.lanes]], trucks.more[trunk[trucks.lanes]]
        return np.concatenate([rows.open.columns, rows.runs.columns, *on_trunks])

    def prices(self, linear: Linear) -> Floats:
        """What one unit of each column adds to one of the goal's pieces."""
        prices = np.zeros(len(self.program.cost))
        prices[self._priced] = self._rates(linear, self._priced)
        return prices

    def values(self, plan: Plan) -> Floats:
        """A plan as a solution of the program, to start a solver from."""
        values = np.zeros(len(self.program.cost))
        self._rows.enter(plan, values)
        self.trucks.enter(plan, values)
        if self._lean:
            self._lean.enter(self.graph.flows(plan), values)
        values[self.same] = 1
        values[self.worst] = self.goal(plan.cost)
        return values


def plan_of(graph: Graph, arcs: Ints, carried: Floats, *chosen: Ints) -> Plan:
    """The plan in which some arcs carry a solver's amounts, rid of its rounding dust."""
    most = graph.arc_most[arcs]
    if graph.whole_units:
        carried = np.round(carried)
    else:
        nearby = significant(carried, 9)
        carried = np.where(np.abs(nearby - carried) <= tolerances.DUST * most, nearby, carried)
        carried = np.where(carried > tolerances.DUST * most, np.minimum(carried, most), 0.0)
    return graph.plan(carried, arcs, *chosen)
