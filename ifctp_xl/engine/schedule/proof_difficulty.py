"""An estimate of how hard a proof will be, so that time goes where it pays.

Branch and bound closes about one fixed charge of the root gap for each level of its tree, so the
gap counted in typical charges stands for the tree's depth. No result rests on the estimate.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from ifctp_xl.engine.bounds.lp_relaxation import Relaxed
from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model.plan import Plan

_EASY = 0.5
"""Up to this hardness a proof starts at once. Higher saves searches, and risks poorer starts."""
_TRACTABLE, _TRACTABLE_IF_SMALL = 5.0, 8.0
"""Up to this a proof gets a core. Higher proves more goals, and takes more from the search."""
_SMALL, _LARGE = 400, 4000
"""In lanes. Below the first, nodes are cheap enough for a deeper tree; above the second, the root
alone takes seconds."""
_LANES_A_SECOND = 200
"""How fast the solver gets through its root cuts. Higher gives up more search for a bound."""
_ARCS_IN_A_SECOND = 900
"""The same on a network, where the time grows with the square of the size."""
_DESIGN_ARCS_IN_A_SECOND = 7000
"""For which a design tree repays one second. More start trees that never leave their root."""
_WARM_START_SWEEPS = 500
"""Doubled for each unit of hardness. More starts a proof later, and from a better plan."""
_SITES_OVER_LANES = 10
"""Opening costs of this many times the lanes' charges set the depth. Less tries more proofs."""
_SOLVER_SECONDS, _SOLVER_GROWTH = 0.4, 2.3
"""What the solver needs at no hardness, and its growth for each unit. Higher stays longer with the
decomposition."""


@dataclass(frozen=True)
class ProofDifficulty:
    """The work of a proof grows exponentially with `hardness`, and steadily with `lanes`."""

    graph: Graph
    hardness: float
    """The gap between the best plan and the relaxation, counted in typical fixed charges."""
    lanes: int
    """Those that the relaxation cannot rule out."""

    @classmethod
    def of(
        cls, graph: Graph, goal: Goal, plan: Plan, relaxed: Relaxed, bound: float
    ) -> ProofDifficulty:
        kept = relaxed.lanes_within(goal(plan.cost), plan)
        step = max(typical_charge(relaxed.mix, plan), _typical_opening(relaxed.mix, plan))
        gap = goal(plan.cost) - bound
        hardness = gap / step if step > 0 else 0.0
        return cls(graph, hardness, len(graph.start if kept is None else kept))

    @property
    def seconds_for_a_bound(self) -> float:
        """A proof that will not finish still raises the bound, given this long to make its cuts."""
        if self.graph.is_plain:
            return self.lanes / _LANES_A_SECOND
        arcs = self.lanes * len(self.graph.lane) / max(len(self.graph.start), 1)
        return (arcs / _ARCS_IN_A_SECOND) ** 2

    @property
    def tractable(self) -> bool:
        """A proof may well finish within seconds."""
        most = _TRACTABLE_IF_SMALL if self.lanes <= _SMALL else _TRACTABLE
        return self.hardness <= most and self.lanes <= _LARGE

    @property
    def is_easy(self) -> bool:
        """The solver proves it sooner than any help could be made ready."""
        return self.hardness <= _EASY and self.tractable

    @property
    def seconds(self) -> float:
        """What a tractable proof takes the solver, generously."""
        return _SOLVER_SECONDS * math.pow(_SOLVER_GROWTH, self.hardness)

    def sweeps_before_proof(self, nodes: int) -> float:
        """A proof from the best plan is several times quicker than one from the second best."""
        if self.is_easy or not self.tractable:
            return 0.0
        return (
            _WARM_START_SWEEPS * math.pow(2, min(self.hardness, _TRACTABLE)) * max(1.0, 80 / nodes)
        )


def seconds_for_a_design_tree(graph: Graph) -> float:
    """The least in which it gets well past its root. Products and trucks slow each pivot."""
    size = len(graph.lane) * graph.products + graph.trucked.sum()
    return math.pow(size / _DESIGN_ARCS_IN_A_SECOND, 1.5)


def typical_charge(mix: Linear, plan: Plan) -> float:
    """The mean fixed charge of a plan's lanes, or a small share of their cost if that is more."""
    charges = float(mix.rates(plan.problem.fixed_charge)[plan.lanes].sum())
    return max(charges, 0.05 * (mix(plan.cost) - mix.constant)) / max(len(plan.lanes), 1)


def _typical_opening(mix: Linear, plan: Plan) -> float:
    """Where lanes cost next to nothing to use, the solver has only the sites to branch on."""
    opening = mix.rates(plan.crisp.opening_cost)[plan.opened]
    charges = mix.rates(plan.problem.fixed_charge)[plan.lanes] @ plan.trucks
    return float(opening.mean()) if opening.sum() > _SITES_OVER_LANES * charges else 0.0
