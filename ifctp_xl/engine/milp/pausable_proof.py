"""A MILP solve that can be paused and taken up again, so that sharing time loses no work."""

import threading
import weakref
from collections.abc import Callable
from concurrent.futures import wait

from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.goal_solver import Attempt, GoalSolver
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.schedule.workers import in_background
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.plan import Plan

_POLL_SECONDS = 0.05


class _Gate:
    """What a solver's thread shares with its owner. It holds no reference to the owner."""

    def __init__(self, whole: WorkBudget) -> None:
        self.whole = whole
        self.open = threading.Event()
        self.cancelled = False
        self.so_far: Callable[[], Attempt] = lambda: Attempt(None)

    def should_stop(self) -> bool:
        """Blocks while the proof is paused."""
        while not self.cancelled and self.whole.seconds:
            if self.open.wait(_POLL_SECONDS):
                return self.cancelled
        return True

    def note(self, so_far: Callable[[], Attempt]) -> None:
        self.so_far = so_far

    def cancel(self) -> None:
        self.cancelled = True
        self.open.set()


class PausableProof:
    """It ends by itself at the end of the `whole` time, or when nothing refers to it any more."""

    def __init__(
        self,
        milp: GoalSolver,
        goal: Goal,
        whole: WorkBudget,
        start: Plan | None,
        lanes: Ints | None,
        trusted: bool,
    ) -> None:
        """`lanes` must hold every plan that is as good as `start`."""
        self.value = goal(start.cost) if start else float("inf")
        """The best value that the solver knows of."""
        self._goal, self._gate = goal, (gate := _Gate(whole))
        weakref.finalize(self, gate.cancel)
        gate.open.set()
        self._outcome = in_background(
            lambda: milp.minimise(
                goal,
                whole.seconds,
                start,
                lanes=lanes,
                trusted=trusted,
                stopped=gate.should_stop,
                on_progress=gate.note,
            )
        )

    @property
    def over(self) -> bool:
        return self._outcome.done()

    def advance(self, budget: WorkBudget) -> Attempt:
        """Work until the proof or the budget ends, and say how things stand."""
        self._gate.open.set()
        while budget.seconds and not self.over:
            wait([self._outcome], min(_POLL_SECONDS, budget.seconds))
        self._gate.open.clear()
        attempt = self._outcome.result() if self.over else self._gate.so_far()
        if attempt.plan is not None:
            self.value = min(self.value, self._goal(attempt.plan.cost))
        return attempt
