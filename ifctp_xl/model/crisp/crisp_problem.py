"""A Problem under its Settings, still in the planner's terms: what a plan is checked against."""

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
from ifctp_xl.model.schema import COSTS
from ifctp_xl.model.settings import Settings


@dataclass(frozen=True, eq=False)
class CrispProblem(Topology):
    """It has one figure for each supply, demand and depot's capacity."""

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

    @classmethod
    def of(cls, problem: Problem, settings: Settings) -> CrispProblem:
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
        crisp = cls(problem, supply, demand, room, most, whole, longest, (sources, depots))
        if longest < np.inf and len(lanes := crisp.unmeasured):
            raise InputError(crisp.lacks_distance(int(lanes[0])))
        return crisp

    def with_shortfall(self, total: float = np.inf) -> CrispProblem:
        """Destinations that have no shortage cost may go short, by this much in all."""
        places = np.flatnonzero(~self.has_shortage_cost)
        shortfall = Allowance("shortfall", places, np.minimum(self.need[places], total), total)
        return replace(self, allowances=(shortfall,))

    @cached_property
    def shortfall(self) -> Allowance | None:
        return next((one for one in self.allowances if one.kind == "shortfall"), None)

    @cached_property
    def is_exact(self) -> bool:
        """True when no cost is a range, so that every method asks for the same plan."""
        return not any((np.diff(self.problem.filled[name].data) > 0).any() for name in COSTS)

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
    def required_lanes(self) -> Ints:
        """They count as used, and pay their fixed charge, whatever they carry."""
        return np.flatnonzero(self.problem.lane_status == "required")

    @cached_property
    def required_sites(self) -> Bools:
        """They count as used, and pay their opening cost, whatever they ship."""
        return np.asarray(self.site_status == "required")

    @cached_property
    def too_long(self) -> Bools:
        longest = np.array(self.max_distance)
        return self.delivers & tolerances.exceeds(self.problem.distance, longest)

    def takes(self, entries: Ints) -> Bools:
        """For some lanes and products: does the lane carry it, and any destination need it?"""
        problem, keys = self.problem, self.problem.keys("lane")
        taken, lanes = problem.carries(entries), keys.row(entries)
        if self.products > 1:
            last = self.delivers[lanes]
            ends = self.end[lanes[last]], keys.product(entries[last])
            taken[last] &= problem.demand.high[problem.keys("destination").entry(*ends)] > 0
        return taken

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
    def need(self) -> Floats:
        """The least that meets each demand in full."""
        return self.at_least(self.demand)

    def at_least(self, quantities: Floats) -> Floats:
        """Rounded up, if whole units are asked for."""
        return np.ceil(_snapped(quantities)) if self.whole_units else quantities

    def at_most(self, quantities: Floats) -> Floats:
        """Rounded down, if whole units are asked for."""
        return np.floor(_snapped(quantities)) if self.whole_units else quantities


def _snapped(quantities: Floats) -> Floats:
    """Those that equal a whole number become it."""
    whole = np.round(quantities)
    return np.where(np.isclose(quantities, whole, tolerances.EQUAL, 0), whole, quantities)
