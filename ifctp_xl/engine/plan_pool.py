"""The verified plans seen so far, shared by every stage and method."""

from collections.abc import Iterator

from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.model.plan import Plan


class PlanPool:
    """Keeps the plans that no other beats on both low cost and width. No goal needs the rest."""

    def __init__(self) -> None:
        self._plans: list[Plan] = []
        self._best: dict[tuple[Goal, ...], Plan | None] = {}
        """Of these plans. The same few goals are asked about many times."""

    def __iter__(self) -> Iterator[Plan]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)

    def add(self, plan: Plan) -> None:
        """Take the plan if it keeps every limit and is not already matched."""
        if any(_covers(kept, plan) for kept in self._plans) or not plan.feasible:
            return
        self._plans = [*(kept for kept in self._plans if not _covers(plan, kept)), plan]
        self._best = {}

    def best(self, *goals: Goal) -> Plan | None:
        """The best plan that the first goal admits. Each further goal breaks the ties left."""
        known = self._best
        if goals not in known:
            known[goals] = self._find_best(goals)
        return known[goals]

    def _find_best(self, goals: tuple[Goal, ...]) -> Plan | None:
        plans = [plan for plan in self._plans if goals[0].admits(plan.cost)]
        for goal in goals:
            least = min((goal(plan.cost) for plan in plans), default=0.0)
            plans = [p for p in plans if goal(p.cost) <= least + goal.rounding(p.cost)]
        return plans[0] if plans else None


def _covers(one: Plan, other: Plan) -> bool:
    return all(
        axis(one.cost) <= axis(other.cost) + 1e-3 * axis.rounding(other.cost)
        for axis in (Linear(1, 0), Linear(0, 1))
    )
