"""A crisp problem as the algorithms see it.

Each lane is a *link*: it has a charge, a least and a most, a step (its truck size) and a site at
either end, and its arcs share those. Each rule is some labelled rows. Where a row bears on one
link, site or supply it is also folded into that, and what is left are the *side rows*.
"""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ifctp_xl.graph.arcs import Arcs
from ifctp_xl.graph.rows import Effect, Owner, Rule, Variable
from ifctp_xl.graph.rules import rules_of
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.keyed import positions
from ifctp_xl.model.plan import Plan

PLAIN = frozenset(
    {f"lane {effect}" for effect in ("closed", "required", "least", "most")}
    | {"source closed", "source required", "sources", "shortfall", "shortage", "stand_in"}
)
"""The features of the simplest graphs, in which one product goes straight to the destinations, on
one lane a pair, at one charge. Each algorithm declares the features that it supports."""


@dataclass(frozen=True, eq=False)
class Graph(Arcs):
    """Quantities are whole, where whole units are asked for."""

    avoidable_minimums: bool = True

    @classmethod
    def of(cls, crisp: CrispProblem) -> Graph:
        return cls(crisp.problem, crisp)

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        return rules_of(self)

    @cached_property
    def features(self) -> frozenset[str]:
        shapes = {
            "depots": self.depots,
            "products": self.products > 1,
            "parallel lanes": self.has_parallel_lanes,
            "trucks": self.trucked.any(),
        }
        return frozenset({*filter(shapes.get, shapes), *(rule.feature for rule in self.rules)})

    def fits(self, supported: Set[str]) -> bool:
        """An algorithm must ask. A rule that it has never heard of then keeps it out."""
        return self.features <= supported

    @cached_property
    def is_plain(self) -> bool:
        return self.fits(PLAIN)

    @cached_property
    def has_floors(self) -> bool:
        return any(rule.is_floor for rule in self.rules)

    def plan(self, flows: Floats, arcs: Ints | None = None, *chosen: Ints) -> Plan:
        """From the flows on some sorted arcs, or on all. Not yet verified."""
        return Plan(self.crisp, self.entry if arcs is None else self.entry[arcs], flows, *chosen)

    def flows(self, plan: Plan) -> Floats:
        """What a plan has on each arc."""
        flows = np.zeros(len(self.entry) + 1)
        flows[positions(self.entry, plan.entries)] = plan.loads
        return flows[:-1]

    # Nodes

    @property
    def whole_units(self) -> bool:
        return self.crisp.whole_units

    @cached_property
    def capacity(self) -> Floats:
        """The most that each supply can ship."""
        return self.crisp.at_most(self.crisp.supply[self.supplies.entry])

    @cached_property
    def min_output(self) -> Floats:
        """The least that each supply ships if it ships anything."""
        return self._folded("supply", "least")[self.supplies.entry] * self.avoidable_minimums

    @cached_property
    def need(self) -> Floats:
        """The least that meets each demand in full."""
        return self.crisp.need[self.demands.entry]

    @cached_property
    def target(self) -> Floats:
        """What each demand's shortage is measured from."""
        return self.crisp.target[self.demands.entry]

    @cached_property
    def most_short(self) -> Floats:
        return self.crisp.most_short[self.demands.entry]

    @cached_property
    def may_go_short(self) -> Bools:
        return self.most_short > 0

    @cached_property
    def shortage_cost(self) -> Intervals:
        return self.problem.shortage_cost.at(self.demands.entry)

    # Sites

    @property
    def opening_cost(self) -> Intervals:
        return self.crisp.opening_cost

    @cached_property
    def depot_room(self) -> Floats:
        """The most that each depot can receive."""
        return self._folded("depot", "most")

    @cached_property
    def depot_least(self) -> Floats:
        """The least that each depot receives if it is used."""
        return self._folded("depot", "least")

    @cached_property
    def required_sites(self) -> Bools:
        """Those that every plan uses: by their own rule, or by a lane's."""
        return self._at_sites("required") | self.sites_on(np.flatnonzero(self.required))

    @cached_property
    def switched_sites(self) -> Bools:
        """Those for which it matters whether they are used."""
        switched = self.opening_cost.high > 0
        for rule in self.rules:
            if not (rule.bound and rule.bound.effect in ("closed", "required")):
                for term in rule.terms:
                    switched[term.at if term.variable == "open" else []] = True
        return switched

    @cached_property
    def wanted_sites(self) -> Bools:
        """Those that a plan may use though they ship nothing, since a rule counts them."""
        return self._rewarded("open", self.sites)

    def keeps_site_limits(self, used: Bools) -> bool:
        return all(used[sites].sum() <= most for sites, most in self.crisp.site_limits.values())

    # Links

    @cached_property
    def required(self) -> Bools:
        """The lanes that count as used, and pay their fixed charge, whatever they carry."""
        return self._folded("lane", "required") > 0

    @cached_property
    def wanted(self) -> Bools:
        """Those that a plan may use though they carry nothing, the required among them."""
        return self._rewarded("use", len(self.start)) | self._rewarded("any", len(self.start))

    @cached_property
    def closed(self) -> Bools:
        """By a rule of their own, or of a site at either end."""
        sites = np.append(self._at_sites("closed"), False)
        at_ends: Bools = sites[self.start] | sites[self.end_site]
        return at_ends | (self._folded("lane", "closed") > 0)

    @cached_property
    def least(self) -> Floats:
        """The least that each lane carries if it is used."""
        return self._folded("lane", "least") * (self.required | self.avoidable_minimums)

    @cached_property
    def lane_capacity(self) -> Floats:
        """The most that each lane's own rules allow."""
        return self._folded("lane", "most")

    @cached_property
    def most(self) -> Floats:
        """The most that each lane need ever carry; 0 if it cannot be used."""
        if self.products == 1:
            return self.arc_most
        return np.minimum(self.by_lane(self.arc_most), np.maximum(self._lane_limit, self.least))

    @cached_property
    def trucked(self) -> Bools:
        """The lanes that may need more than one truck."""
        return tolerances.exceeds(self.most, self.problem.truck_size)

    # Arcs

    @cached_property
    def barred(self) -> Bools:
        """The arcs whose lane does not take the only product."""
        return ~self.problem.carries(self.entry)

    @cached_property
    def forced(self) -> Floats:
        """For each arc, the most that minimums could push along it, wanted or not."""
        from_depot = self.min_output.sum() + self.least[~self.delivers].sum()
        behind = self.by_node(self.min_output, 0, from_depot)
        return np.maximum(self.least[self.lane], behind[self.tail])

    @cached_property
    def arc_most(self) -> Floats:
        """The most that each arc need ever carry; 0 if it cannot be used.

        No cost is negative, so only a rule that pushes makes it carry more than the demand.
        """
        least, limit = self.least[self.lane], self._arc_limit
        useful = self.useful(self.need)
        at_limit = np.where(self._exceeds(least, limit), limit, np.maximum(limit, least))
        most = np.where(self._exceeds(useful, limit), at_limit, useful)
        too_small = self._exceeds(self.least, np.minimum(self.by_lane(limit), self._lane_limit))
        most[(self.closed | too_small)[self.lane]] = 0
        for _ in range(self.depots):  # Each pass carries the limits one depot further.
            through = self.by_node(np.inf, np.inf, self.through(most))
            passable = np.minimum(through[self.tail], through[self.head])
            if (most <= passable).all():
                break
            most = np.minimum(most, passable)
        return most

    def useful(self, need: Floats) -> Floats:
        """The most that it could pay to carry on each arc for these demands, limits aside."""
        in_all = np.bincount(self.demands.product, need, self.products).astype(float)
        in_all += self.min_output.sum() + self.least.sum()
        wanted = self.by_node(0, need, in_all[self.transits.product])
        return np.maximum(wanted[self.head], self.forced)

    @cached_property
    def all_or_nothing(self) -> Bools:
        """The arcs to a demand that has one source and no shortage: used means full."""
        single = (self.crisp.max_sources == 1)[self.demands.place] & ~self.may_go_short
        whole: Bools = self.by_node(0, single, 0)[self.head] > 0
        if self.is_plain or not whole.any():
            return whole
        alone = (np.bincount(self.pair)[self.pair] == 1)[self.lane]
        own_minimum = self.least[self.lane] * (self.products == 1)
        return np.asarray(whole & alone & (self.forced <= own_minimum))

    @property
    def without_surplus(self) -> Graph:
        """A relaxation: no min output, and a min quantity only on a required lane.

        A minimum may push a surplus down any lane beyond it, which makes all their limits large.
        Any plan can shed that surplus at no cost, so bounds and estimates are better made here.
        """
        return self._lean or self

    @cached_property
    def _lean(self) -> Graph | None:
        pushes = self.min_output.any() or (self.least * ~self.required * ~self.delivers).any()
        return replace(self, avoidable_minimums=False) if pushes else None

    @cached_property
    def _arc_limit(self) -> Floats:
        behind = self.by_node(self.capacity, np.inf, np.inf)[self.tail]
        limit = np.minimum(behind, self._lane_limit[self.lane])
        limit[self.barred] = 0
        for allowance in self.crisp.allowances:
            if allowance.on_lanes:
                arcs = positions(self.entry, allowance.places)
                limit[arcs] = np.minimum(limit[arcs], allowance.each)
        return limit

    @cached_property
    def _lane_limit(self) -> Floats:
        room = np.concatenate([np.full(self.sources, np.inf), self.depot_room, [np.inf]])
        at_ends: Floats = np.minimum(room[self.start], room[self.end_site])
        return np.minimum(self.lane_capacity, at_ends)

    def _exceeds(self, quantities: Floats, limits: Floats) -> Bools:
        return quantities > limits if self.whole_units else tolerances.exceeds(quantities, limits)

    def _folded(self, owner: Owner, effect: Effect) -> Floats:
        """For each owner, the tightest of the rules that have this effect on it."""
        keys = self.problem.keys("source" if owner == "supply" else owner)
        start, tighter = (np.inf, np.minimum) if effect == "most" else (0.0, np.maximum)
        amounts = np.full(keys.size if owner == "supply" else keys.rows, start)
        for bound in (rule.bound for rule in self.rules if rule.bound):
            if (bound.owner, bound.effect) == (owner, effect):
                amounts[bound.at] = tighter(amounts[bound.at], bound.amounts)
        return amounts

    def _at_sites(self, effect: Effect) -> Bools:
        return np.append(self._folded("source", effect), self._folded("depot", effect)) > 0

    def _rewarded(self, variable: Variable, count: int) -> Bools:
        found = np.zeros(count, bool)
        for rule in self.rules:
            for at in rule.rewarded(variable):
                found[at] = True
        return found
