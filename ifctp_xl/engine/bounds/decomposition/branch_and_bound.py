"""Branch and bound on the decomposition, by iterative deepening (Korf, 1985).

A pass lists, depth first, every set of lanes whose bound is below a cutoff. The cutoff starts just
above the root's bound, and rises until it meets the best plan. A low cutoff drops most options, so
early passes are quick, each one raises the bound, and none needs a good plan to start from.

It branches only on whether a lane is used, and solves each set that it reaches exactly. So it is
right for a compromise too, whose best flows are not whole buckets: each set of lanes that could
beat the best plan has some flows in whole buckets below the cutoff, and those are never dropped.
"""

import math

import numpy as np

from ifctp_xl.engine.bounds.decomposition.incumbent import Incumbent
from ifctp_xl.engine.bounds.decomposition.node import Ascent, Decision, Node
from ifctp_xl.engine.bounds.decomposition.records import UNUSED, USED, Steps
from ifctp_xl.engine.bounds.decomposition.root import Root
from ifctp_xl.model import tolerances

_HEAT, _COLDEST, _HOTTEST = 0.17, 1e-4, 0.06
"""A node's temperature, as a share of its gap, within these shares of a typical charge. Hotter
moves the split further in a sweep, and loses more of the bound to the smoothing."""
_SWEEPS = (3, 4)
"""At a node: soft pairs, and hard ones. More give fewer nodes, each of them slower."""
_FIRST_REACH, _GROWTH = 0.08, 1.6
"""The first cutoff above the root, in typical charges, and its growth. Faster growth repeats less
work, and overshoots the optimum by more."""
_POWER = (3.0, 7.0)
"""Work grows as such a power of the reach. The last two passes give it, but it tends to rise."""
_USED_FIRST = 0.3
"""Above this chance, the branch that uses a lane comes first. That side ends sooner."""

Branch = tuple[Node, tuple[Decision, ...]]


class BranchAndBound:
    """`bound` holds for every plan, and only rises."""

    def __init__(self, root: Root, incumbent: Incumbent, gap: float) -> None:
        self._root, self._incumbent, self._gap = root, incumbent, gap
        self._ascent = Ascent(root.node, len(root.floors))
        incumbent.expect(root.node.lanes["lane"])
        self.bound = root.bound
        self.listed_to = root.bound
        """Every set of lanes that is worth less than this has been solved."""
        self._passes: list[tuple[float, int]] = []
        """The reach and the work of each."""
        self._work = 0

    @property
    def target(self) -> float:
        """The cutoff that ends the proof: past the best plan, for as long as it may be alone."""
        best, goal = self._incumbent, self._incumbent.goal
        if self._gap <= tolerances.LOOSE_GAP and len(best.rivals) < 2:
            return best.value + best.margin
        slack = goal.slack(best.value, self._gap)
        return best.value - max(slack, goal.proof_error(best.plan.cost) / 2)

    @property
    def work_left(self) -> float:
        """An estimate, in which the work of a pass grows as a power of its reach."""
        if len(self._passes) < 2:
            return 2 * self._work
        less, (reach, more) = self._passes[-2][1], self._passes[-1]
        power = min(max(math.log(more / less, _GROWTH) + 1, _POWER[0]), _POWER[1])
        further = (self._root.scaled(self.target) - self._root.node.bound) / reach
        return max(more * math.pow(max(further, 1), power), 2 * self._work)

    def prove(self) -> Steps[None]:
        root, reach = self._root, _FIRST_REACH * self._root.charge
        while self.listed_to < min(self.target, root.up_to):
            aim = root.unscaled(root.node.bound + reach)
            if root.unscaled(root.node.bound + reach * math.sqrt(_GROWTH)) >= self.target:
                aim = math.inf
            self._work = 0
            for work in self._list_up_to(aim):
                self._work += work
                yield work
            self._passes.append((reach, self._work + 1))
            reach *= _GROWTH

    def _list_up_to(self, aim: float) -> Steps[None]:
        root, least = self._root, math.inf
        waiting: list[Branch] = [(root.node, ())]
        while waiting:
            aim = min(aim, self.target, root.up_to)
            if leaf := (
                yield from depth_first(self._ascent, waiting, root.scaled(aim), root.charge)
            ):
                lanes, floor = leaf.lanes["lane"], root.unscaled(leaf.bound)
                least = min(least, (yield from self._incumbent.solve(lanes, floor)))
        self.listed_to = max(self.listed_to, aim)
        self.bound = max(self.bound, min(aim, least))


def depth_first(
    ascent: Ascent, waiting: list[Branch], cutoff: float, charge: float
) -> Steps[Node | None]:
    """Take the last branch, and put back its own two. Returns it if it is a leaf."""
    parent, decisions = waiting.pop()
    if parent.bound > cutoff:
        return None
    heat = min(max(_HEAT * (cutoff - parent.bound), _COLDEST * charge), _HOTTEST * charge)
    node = yield from ascent(parent, heat, _SWEEPS, cutoff, *decisions)
    if node.bound > cutoff:
        return None
    if node.is_leaf:
        return node
    lanes, chance = node.lanes, node.lanes["chance"]
    in_doubt = (chance * (1 - chance) + 1e-15) * lanes["undecided"]
    k = int(np.argmax(in_doubt * (lanes["amount"] + 0.1)))
    for fate in (UNUSED, USED) if chance[k] > _USED_FIRST else (USED, UNUSED):
        waiting.append((node, ((int(lanes["lane"][k]), fate),)))
    return None
