"""A plan's decisions, and the totals that follow from them."""

from collections.abc import Mapping
from functools import cached_property
from typing import Self

import numpy as np

from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats, Ints, frozen
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.crisp.last_resort_allowance import Allowance
from ifctp_xl.model.keyed import positions

_NONE: Ints = np.arange(0)


def trucks_for(quantities: Floats, sizes: Floats) -> Floats:
    """Each truck begun, and at least one."""
    return np.maximum(1, np.ceil(quantities / sizes * (1 - tolerances.QUANTITY)))


class Flows:
    """The decisions are what each lane carries of each product, and what is used though empty.

    `entries` are those of the unit cost, sorted. A lane or a site is used if it carries anything,
    if it is required, or if it is among `lanes` or `sites`.
    """

    def __init__(
        self,
        crisp: CrispProblem,
        entries: Ints,
        loads: Floats,
        lanes: Ints = _NONE,
        sites: Ints = _NONE,
    ) -> None:
        self.crisp, self.problem, self._chosen = crisp, crisp.problem, (lanes, sites)
        loaded = loads != 0
        self.entries: Ints = frozen(entries[loaded])
        """Those that carry something. Only these are stored, since a search keeps many plans."""
        self.loads: Floats = frozen(loads[loaded].astype(float))
        self._lane = self.problem.keys("lane").row(self.entries)
        used = np.sort(np.concatenate([self._lane, crisp.required_lanes, lanes]))
        self.lanes: Ints = frozen(used[np.diff(used, prepend=-1) > 0])
        """The lanes used."""
        self.quantities: Floats = frozen(self.on_each_lane(self.loads))
        """What those lanes carry, all products together."""

    @classmethod
    def of(cls, crisp: CrispProblem, loads: Mapping[int, float]) -> Self:
        """From a quantity for some entries."""
        entries = sorted(loads)
        return cls(crisp, np.array(entries, np.int64), np.array([loads[k] for k in entries], float))

    def under(self, crisp: CrispProblem) -> Self:
        """The same decisions, for the same lanes and products with other figures or settings."""
        return type(self)(crisp, self.entries, self.loads, *self._chosen)

    def loads_at(self, entries: Ints) -> Floats:
        return np.append(self.loads, 0.0)[positions(self.entries, entries)]

    def on_each_lane(self, values: Floats) -> Floats:
        """From a value for each load, the sum for each lane used."""
        used = np.searchsorted(self.lanes, self._lane)
        return np.bincount(used, values, len(self.lanes)).astype(float)

    @property
    def allocation(self) -> Floats:
        """The quantities as a sources × destinations matrix, with any depots last on both axes."""
        crisp = self.crisp
        matrix = np.zeros((crisp.sites, crisp.destinations + crisp.depots))
        np.add.at(matrix, (crisp.start[self.lanes], crisp.end[self.lanes]), self.quantities)
        return matrix

    @cached_property
    def shipped(self) -> Floats:
        """What leaves each source, by product."""
        return self._totals("source", self.crisp.start)

    @cached_property
    def received(self) -> Floats:
        """What reaches each destination, by product."""
        return self._totals("destination", self.crisp.end)

    @cached_property
    def into_depots(self) -> Floats:
        """By product."""
        return self._totals("depot", self.crisp.end, self.crisp.destinations)

    @cached_property
    def out_of_depots(self) -> Floats:
        """By product."""
        return self._totals("depot", self.crisp.start, self.crisp.sources)

    @cached_property
    def throughput(self) -> Floats:
        """What each depot receives, all products together."""
        return self.problem.keys("depot").total(self.into_depots)

    @cached_property
    def trucks(self) -> Floats:
        """How many times each lane used pays its fixed charge: once if it has no truck size."""
        return trucks_for(self.quantities, self.problem.truck_size[self.lanes])

    @property
    def spare(self) -> Floats:
        """The supply left at each source."""
        return np.maximum(0.0, self.crisp.supply - self.shipped)

    @cached_property
    def shortage(self) -> Floats:
        """The demand left unmet at each destination."""
        short = self.crisp.demand - self.received
        return np.where(short > tolerances.QUANTITY * self.crisp.demand, short, 0.0)

    @property
    def below_target(self) -> Floats:
        """The same as allowances count it: in whole units, if those are asked for."""
        return np.where(self.shortage > 0, self.crisp.target - self.received, 0.0)

    def use_of(self, allowance: Allowance) -> Floats:
        """How much of an allowance the plan takes at each of its places."""
        places = allowance.places
        return self.loads_at(places) if allowance.on_lanes else self.below_target[places]

    @cached_property
    def opened(self) -> Bools:
        """The sites used."""
        opened = self.crisp.sites_on(self.lanes) | self.crisp.required_sites
        opened[self._chosen[1]] = True
        return opened

    def _totals(self, table: str, ends: Ints, first: int = 0) -> Floats:
        """The loads at each place of a table, which `ends` numbers on from `first`."""
        keys, places = self.problem.keys(table), ends[self._lane] - first
        there = (places >= 0) & (places < keys.rows)
        entries = keys.entry(places, self.problem.keys("lane").product(self.entries))
        return np.bincount(entries[there], self.loads[there], keys.size).astype(float)
