"""Which places a problem's lanes join. A *site* is a source or a depot, as in `Problem.starts`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifctp_xl.model.arrays import Bools, Ints, Texts
from ifctp_xl.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Topology:
    problem: Problem

    @property
    def products(self) -> int:
        return len(self.problem.products) or 1

    @property
    def sources(self) -> int:
        return len(self.problem.sources)

    @property
    def depots(self) -> int:
        return len(self.problem.depots)

    @property
    def destinations(self) -> int:
        return len(self.problem.destinations)

    @property
    def sites(self) -> int:
        return self.sources + self.depots

    @cached_property
    def start(self) -> Ints:
        """The site where each lane starts."""
        return np.ascontiguousarray(self.problem.lanes[:, 0])

    @cached_property
    def end(self) -> Ints:
        """The place where each lane ends, as in `Problem.ends`."""
        return np.ascontiguousarray(self.problem.lanes[:, 1])

    @cached_property
    def delivers(self) -> Bools:
        """The lanes that end at a destination."""
        return self.end < self.destinations

    @cached_property
    def end_site(self) -> Ints:
        """The site where each lane ends; -1 at a destination."""
        return np.where(self.delivers, -1, self.end - self.destinations + self.sources)

    @cached_property
    def pair(self) -> Ints:
        """For each lane, the first lane that joins the same two places."""
        if not self.problem.has_carriers:
            return np.arange(len(self.start))
        keys = self.start * (self.destinations + self.depots) + self.end
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        return first[which]

    @cached_property
    def has_parallel_lanes(self) -> bool:
        return bool((self.pair != np.arange(len(self.pair))).any())

    @cached_property
    def site_status(self) -> Texts:
        return np.append(self.problem.source_status, self.problem.depot_status)

    @property
    def unmeasured(self) -> Ints:
        """The lanes that Max distance would have to judge, and that have no distance."""
        shut = (self.problem.lane_status == "closed") | (self.site_status == "closed")[self.start]
        return np.flatnonzero(np.isnan(self.problem.distance) & self.delivers & ~shut)

    def lacks_distance(self, lane: int) -> str:
        remedy = "Give it one, or give coordinates for both its ends."
        return f"Max distance is set, but {self.problem.lane_name(lane)} has no distance. {remedy}"

    def sites_on(self, lanes: Ints) -> Bools:
        """The sites at either end of these lanes."""
        ends = np.append(self.start[lanes], self.end_site[lanes])
        return np.bincount(ends[ends >= 0], minlength=self.sites) > 0

    def suppliers(self, lanes: Ints) -> Ints:
        """How many places serve each destination over these lanes."""
        pairs = np.unique(self.pair[lanes]) if self.has_parallel_lanes else lanes
        return np.bincount(self.end[pairs], minlength=self.destinations)[: self.destinations]
