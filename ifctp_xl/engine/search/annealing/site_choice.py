"""Choosing the sites, and the trunk lanes that feed the depots, before any delivery is annealed.

These few choices carry the large charges, and no single pivot can change one. So they are annealed
on their own, by add, drop and swap moves, and each choice is priced by the relaxation. The first
comes from dynamic slope scaling (Kim and Pardalos, 1999).

A choice is an array of switches, True for shut: one for each of the graph's sources, and then one
for each trunk lane. A depot is shut by shutting its trunk lanes.
"""

import numpy as np

from ifctp_xl.engine.rank_within_groups import ranks_within
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search.annealing.balinski_start import Relaxation
from ifctp_xl.model.arrays import Bools, Floats, Ints

_SWEEPS_A_TRIAL = 2
"""What one choice is charged to the budget. Less tries more, and takes longer."""
_HEAT, _HEAT_WITH_TRUNKS = 0.05, 0.1
"""As a share of a typical charge. Hotter strays further from the best choice so far."""
_CHANGES = (
    (True,),
    (False,),
    (True, False),
    (True, False),
    (True, True, False),
    (True, False, False),
)
"""Ways to change a choice: each True shuts one switch, and each False opens one."""
_RELATED = 0.6
"""How often a swap keeps one end of a trunk lane. More refines, and explores less."""
_PREFERENCE = 0.8
"""How much less often a depot's next dearer trunk lane is tried."""


def choose_sites(relaxation: Relaxation, budget: WorkBudget) -> None:
    """Leaves the best choice found in the relaxation."""
    choices, random = _Choices(relaxation), relaxation.random
    if not len(choices.optional):
        return
    current = choices.first(budget)
    value, current = choices.price(current, budget)
    priced, best = {current.tobytes(): (value, current)}, (value, current)
    trials = int(min(budget.sweeps / _SWEEPS_A_TRIAL, 10 * len(choices.optional) ** 2))
    for _ in range(trials):
        if not budget.seconds:
            break
        if not choices.allows(trial := choices.changed(current)):
            continue
        if (key := trial.tobytes()) not in priced:
            priced[key] = choices.price(trial, budget)
        if priced[key][0] < value + random.exponential(choices.temperature):
            value, current = priced[key]
            best = min(best, priced[key], key=lambda found: found[0])
    choices.settle(best[1])


class _Choices:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._random = relaxation, relaxation.random
        graph, origin = relaxation.graph, relaxation.graph.origin
        self._sources, self._trunks = len(graph.supply), relaxation.trunks
        self._is_depot = graph.head[graph.spare_arcs] < graph.nodes - 1
        self._from = graph.tail[self._trunks]
        self._to = origin.end_site[graph.lanes[self._trunks]]
        switched = np.append(relaxation.optional & ~self._is_depot, np.ones(len(self._to), bool))
        self.optional = np.flatnonzero(switched)
        # The relaxation misjudges the lanes a little, so near ties should not always fall one way.
        noise = self._random.uniform(0.98, 1.02, self._sources)
        self._opening = relaxation.fixed[graph.spare_arcs] / relaxation.scale * noise
        self._charges = relaxation.fixed[self._trunks] / relaxation.scale
        typical = np.append(self._opening, self._charges + self._opening[self._to])[self.optional]
        heat = _HEAT_WITH_TRUNKS if len(self._trunks) else _HEAT
        self.temperature = heat * float(np.median(typical)) if len(typical) else 0.0
        ranks = ranks_within(self._to, relaxation.rate[self._trunks])
        self._appeal = np.append(np.ones(self._sources), _PREFERENCE ** ranks.clip(0, 20))

    def first(self, budget: WorkBudget) -> Bools:
        """Spread each opening cost over what the site last shipped, a few times over."""
        relaxation, shipped = self._relaxation, self._relaxation.graph.supply
        for _ in range(4):
            spread = relaxation.at_sources(self._opening / np.maximum(shipped, 1))
            relaxation.pivot(relaxation.rate + spread, budget)
            shipped = self._shipped()
        closed = (shipped == 0) & relaxation.optional
        for sites, most in relaxation.graph.origin.crisp.site_limits.values():
            busiest_first = sites[np.lexsort((-shipped[sites], relaxation.optional[sites]))]
            closed[busiest_first[int(most) :]] = True
        return np.append(closed & ~self._is_depot, closed[self._to] | closed[self._from])

    def changed(self, choice: Bools) -> Bools:
        trial, random, last = choice.copy(), self._random, -1
        for now_shut in _CHANGES[random.integers(len(_CHANGES))]:
            among = self.optional[choice[self.optional] != now_shut]
            if last >= 0 and not now_shut and random.random() < _RELATED:
                among = self._sharing_an_end(among, last)
            if len(among):
                weights = np.cumsum(np.ones(len(among)) if now_shut else self._appeal[among])
                switch = among[np.searchsorted(weights, random.random() * weights[-1])]
                trial[switch], last = now_shut, switch - self._sources
        return trial

    def allows(self, choice: Bools) -> bool:
        graph, closed = self._relaxation.graph, self._closed(choice)
        needed = graph.demand[graph.forbidden[-len(graph.demand) :]].sum()
        within = graph.origin.keeps_site_limits(~closed)
        return within and graph.supply[~closed | self._is_depot].sum() >= needed

    def price(self, choice: Bools, budget: WorkBudget) -> tuple[float, Bools]:
        """Its cost, and the choice without the trunk lanes that then carry nothing."""
        relaxation, tree = self._relaxation, self._relaxation.tree
        self.settle(choice)
        relaxation.solve(budget)
        idle = choice[self._sources :] | (tree.flow[self._trunks] == 0)
        choice = np.append(choice[: self._sources], idle)
        charges = self._opening[~self._closed(choice)].sum() + self._charges[~idle].sum()
        return float(tree.unit @ tree.flow + charges), choice

    def settle(self, choice: Bools) -> None:
        self._relaxation.closed = self._closed(choice)
        self._relaxation.shut = choice[self._sources :]

    def _closed(self, choice: Bools) -> Bools:
        unfed = self._is_depot & self._relaxation.optional
        unfed[self._to[~choice[self._sources :]]] = False
        return choice[: self._sources] | unfed

    def _sharing_an_end(self, switches: Ints, trunk: int) -> Ints:
        ends = self._to if self._random.random() < 0.5 else self._from
        switches = switches[switches >= self._sources]
        return np.asarray(switches[ends[switches - self._sources] == ends[trunk]])

    def _shipped(self) -> Floats:
        graph = self._relaxation.graph
        return graph.supply - self._relaxation.tree.flow[graph.spare_arcs]
