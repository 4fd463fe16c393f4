"""The crisp problem: the limits that every plan must keep, and what each lane costs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints, significant
from ifctp_xl.model.crisp.last_resort_allowance import Allowance
from ifctp_xl.model.crisp.topology import Topology
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings

_DEPOT_PASSES = 3
"""Each carries the limits on flows one depot further. Fewer leaves them looser, never wrong."""


@dataclass(frozen=True, eq=False)
class Network(Topology):
    """A Problem under its Settings: one figure for each supply, demand and depot's capacity."""

    supply: Floats
    demand: Floats
    depot_capacity: Floats
    max_sources: Floats
    whole_units: bool
    max_distance: float = np.inf
    max_open: tuple[float, float] = (np.inf, np.inf)
    """The most sources in use, and the most depots."""
    allowances: tuple[Allowance, ...] = ()
    """These take a solve to find, so `of` gives none."""
    avoidable_minimums: bool = True

    @classmethod
    def of(cls, problem: Problem, settings: Settings) -> Network:
        shift = 2 * settings.protection
        supply, demand, room = problem.supply.high, problem.demand.low, problem.depot_capacity.high
        if shift:  # Rounded, so that a plan shows 20 and not 20.000000000000004.
            supply = significant(supply - shift * problem.supply.width, 14)
            demand = significant(demand + shift * problem.demand.width, 14)
            room = significant(room - shift * problem.depot_capacity.width, 14)
        most = np.minimum(problem.max_sources, 1 if settings.single_source else np.inf)
        limits = settings.max_distance, settings.max_open_sources, settings.max_open_depots
        longest, sources, depots = (np.inf if limit is None else float(limit) for limit in limits)
        room, whole = np.where(np.isnan(room), np.inf, room), settings.whole_units
        network = cls(problem, supply, demand, room, most, whole, longest, (sources, depots))
        if longest < np.inf:
            unknown = np.isnan(problem.distance) & network.delivers & ~network.closed
            if unknown.any():
                raise InputError(
                    f"Max distance is set, but {problem.lane_name(int(unknown.argmax()))} has no "
                    "distance. Give it one, or give coordinates for both its ends."
                )
        return network

    def with_shortfall(self, total: float = np.inf) -> Network:
        """Destinations that have no shortage cost may go short, by this much in all."""
        places = np.flatnonzero(~self.has_shortage_cost)
        shortfall = Allowance("shortfall", places, np.minimum(self.need[places], total), total)
        return replace(self, allowances=(shortfall,))

    @cached_property
    def without_surplus(self) -> Network:
        """A relaxation: no min output, and a min quantity only on a required lane.

        A minimum may push a surplus down any lane beyond it, which makes all their limits large.
        Any plan can shed that surplus at no cost, so bounds and estimates are better made here.
        """
        pushes = self.min_output.any() or (self.least * ~self.required * ~self.delivers).any()
        return replace(self, avoidable_minimums=False) if pushes else self

    @cached_property
    def shortfall(self) -> Allowance | None:
        return next((one for one in self.allowances if one.kind == "shortfall"), None)

    @cached_property
    def joint_allowances(self) -> tuple[Allowance, ...]:
        """Those whose total says more than the limits at their places do."""
        return tuple(one for one in self.allowances if one.total < one.each.sum())

    @cached_property
    def is_plain(self) -> bool:
        """One product goes straight to the destinations, on one lane a pair, at one charge."""
        more = self.depots or self.products > 1 or self.has_parallel_lanes or self.site_limits
        return not (more or self.trucked.any() or self.min_output.any())

    @cached_property
    def is_exact(self) -> bool:
        """True when no cost is a range, so that every method asks for the same plan."""
        p = self.problem
        costs = (self.unit_cost, p.fixed_charge, self.opening_cost, p.shortage_cost)
        return not any((cost.width > 0).any() for cost in costs)

    @cached_property
    def unit_cost(self) -> Intervals:
        """On each arc: transport, and the production and handling that come with it."""
        p, free = self.problem, np.zeros(self.products * self.depots)

        def total(transport: Floats, production: Floats, handling: Floats) -> Floats:
            at_end = np.append(np.zeros(len(self.demand)), np.tile(handling, self.products))
            return transport + np.append(production, free)[self.source] + at_end[self.destination]

        costs = p.unit_cost, p.production_cost, p.handling_cost
        return Intervals(total(*(c.low for c in costs)), total(*(c.high for c in costs)))

    @cached_property
    def opening_cost(self) -> Intervals:
        """Of each site."""
        one, other = self.problem.opening_cost, self.problem.depot_opening_cost
        return Intervals(np.append(one.low, other.low), np.append(one.high, other.high))

    @cached_property
    def site_limits(self) -> dict[str, tuple[Ints, float]]:
        """For each setting that can bind: the sites that it counts, and how many may be used."""
        kinds = np.split(np.arange(self.sites), [self.sources])
        named = zip(("max_open_sources", "max_open_depots"), kinds, self.max_open, strict=True)
        return {name: (sites, most) for name, sites, most in named if most < len(sites)}

    @cached_property
    def required(self) -> Bools:
        """The lanes that count as used, and pay their fixed charge, whatever they carry."""
        return np.asarray(self.problem.lane_status == "required")

    @cached_property
    def too_long(self) -> Bools:
        return self.delivers & tolerances.exceeds(
            self.problem.distance, np.array(self.max_distance)
        )

    @cached_property
    def closed(self) -> Bools:
        """By their status, or by their length."""
        return np.asarray((self.problem.lane_status == "closed") | self.too_long)

    @cached_property
    def barred(self) -> Bools:
        """The arcs whose product the lane does not carry, or its destination does not take."""
        unwanted = np.zeros(len(self.demand) + self.products * self.depots, bool)
        unwanted[: len(self.demand)] = (self.problem.demand.high == 0) & (self.products > 1)
        return ~self.problem.carries(np.arange(len(self.lane))) | unwanted[self.destination]

    @cached_property
    def has_shortage_cost(self) -> Bools:
        return ~np.isnan(self.problem.shortage_cost.low)

    @cached_property
    def most_short(self) -> Floats:
        """The most of each destination's `target` that may go unmet."""
        most = self.demand * self.has_shortage_cost
        for allowance in self.allowances:
            if not allowance.on_lanes:
                most[allowance.places] = allowance.each
        return most

    @cached_property
    def may_go_short(self) -> Bools:
        return self.most_short > 0

    @cached_property
    def target(self) -> Floats:
        """What a shortage is measured from. One that is paid for may be part of a unit."""
        return np.where(self.has_shortage_cost & self.may_go_short, self.demand, self.need)

    @cached_property
    def capacity(self) -> Floats:
        """The most that each source can ship, in whole units if they are asked for."""
        return self._down(self.supply)

    @cached_property
    def min_output(self) -> Floats:
        """The least that each source ships if it ships anything."""
        return self._up(self.problem.min_output) * self.avoidable_minimums

    @cached_property
    def depot_room(self) -> Floats:
        """The most that each depot can receive, in whole units if they are asked for."""
        return self._down(self.depot_capacity)

    @cached_property
    def need(self) -> Floats:
        """The least that meets each demand in full, in whole units if they are asked for."""
        return self._up(self.demand)

    @cached_property
    def least(self) -> Floats:
        """The least that each lane carries if it is used."""
        return self._up(self.problem.min_quantity) * (self.required | self.avoidable_minimums)

    @cached_property
    def lane_capacity(self) -> Floats:
        """Each lane's max quantity, in whole units if they are asked for."""
        return self._down(self.problem.max_quantity)

    @cached_property
    def forced(self) -> Floats:
        """For each arc, the most that minimums could push along it, wanted or not."""
        from_depot = self.min_output.sum() + self.least[~self.delivers].sum()
        behind = np.append(self.min_output, np.full(self.products * self.depots, from_depot))
        return np.maximum(self.least[self.lane], behind[self.source])

    @cached_property
    def arc_most(self) -> Floats:
        """The most that each arc need ever carry; 0 if it cannot be used.

        No cost is negative, so only a minimum makes it worth carrying more than the demand.
        """
        least, limit = self.least[self.lane], self._arc_limit
        useful = self.useful(self.need)
        at_limit = np.where(self._exceeds(least, limit), limit, np.maximum(limit, least))
        most = np.where(self._exceeds(useful, limit), at_limit, useful)
        too_small = self._exceeds(
            self.least, np.minimum(self.all_products(limit), self._lane_limit)
        )
        most[(self.closed | too_small)[self.lane]] = 0
        for _ in range(_DEPOT_PASSES if self.depots else 0):
            through = self.through_depots(most)
            most = np.minimum(most, self.at_ends(np.inf, through, np.inf))
        return most

    @cached_property
    def most(self) -> Floats:
        """The same for each lane, all products together."""
        if self.products == 1:
            return self.arc_most
        return np.minimum(
            self.all_products(self.arc_most), np.maximum(self._lane_limit, self.least)
        )

    @cached_property
    def trucked(self) -> Bools:
        """The lanes that may need more than one truck."""
        return tolerances.exceeds(self.most, self.problem.truck_size)

    def useful(self, need: Floats) -> Floats:
        """The most that it could pay to carry on each arc for these demands, limits aside."""
        in_all = need.reshape(self.products, -1).sum(axis=1)
        in_all += self.min_output.sum() + self.least.sum()
        wanted = np.append(need, in_all.repeat(self.depots))
        return np.maximum(wanted[self.destination], self.forced)

    @cached_property
    def _arc_limit(self) -> Floats:
        limit = np.minimum(self.at_ends(self.capacity, np.inf, np.inf), self._lane_limit[self.lane])
        limit[self.barred] = 0
        for allowance in self.allowances:
            if allowance.on_lanes:
                limit[allowance.places] = np.minimum(limit[allowance.places], allowance.each)
        return limit

    @cached_property
    def _lane_limit(self) -> Floats:
        room = np.tile(self.depot_room, self.products)
        return np.minimum(self.lane_capacity, self.at_ends(np.inf, room, np.inf)[: len(self.start)])

    def _exceeds(self, quantities: Floats, limits: Floats) -> Bools:
        return quantities > limits if self.whole_units else tolerances.exceeds(quantities, limits)

    def _up(self, quantities: Floats) -> Floats:
        return np.ceil(_snapped(quantities)) if self.whole_units else quantities

    def _down(self, quantities: Floats) -> Floats:
        return np.floor(_snapped(quantities)) if self.whole_units else quantities


def _snapped(quantities: Floats) -> Floats:
    """Those that equal a whole number become it."""
    whole = np.round(quantities)
    return np.where(np.isclose(quantities, whole, tolerances.EQUAL, 0), whole, quantities)
