"""Getting the search ready for a solve. Importing this does not import numba.

Compiling takes many seconds and cannot be interrupted. So another process does it, and fills the
cache even if the solve is stopped. Two at once do no harm, since numba replaces its files whole.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import numpy as np

from ifctp_xl.engine.child_process import start_python
from ifctp_xl.engine.goal import OBJECTIVES, Goal
from ifctp_xl.engine.schedule.clock import Clock
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.schedule.workers import EXITING, gather, in_background
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings

_ENGINE = __name__.rsplit(".", 2)[0]
_SCRIPT = "from ifctp_xl.engine import warm_up; warm_up()"
_POLL_SECONDS = 0.1
_LOADING, _COMPILING = "loading the search", "compiling the search, once only"
_LOADING_SHARE = 0.5
"""Of the time on offer, the most that loading takes. If it is slower, the clock waits for it."""


def warm_up() -> None:
    """Compile and cache the search and the decomposition, so that no solve has to wait."""
    from ifctp_xl.engine.bounds.decomposition.node import warm_up_ascent
    from ifctp_xl.engine.search.annealing.cooling_schedule import search
    from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph

    problem, low = Problem([3, 3], [1, 2], np.ones((2, 2)), np.ones((2, 2))), OBJECTIVES["low"]
    for single_source in (False, True):
        graph = FlowGraph.of(
            Graph.of(CrispProblem.of(problem, Settings(single_source=single_source)))
        )
        search(graph, Goal("warming up", (low,)), low, WorkBudget(1), [0])
    warm_up_ascent()


class Loader:
    """Loads the search once for the process."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._jobs: dict[Callable[[], bool], Future[bool]] = {}

    def begin(self) -> Future[bool]:
        """Load in the background, which takes about a second. False if nothing is cached."""
        return self._once(_load)

    def wait(self, clock: Clock) -> bool:
        """Compile if need be, with the clock paused. False if stopped, or if no time is left."""
        with clock.portion(_LOADING_SHARE):
            gather(clock, _LOADING, [self.begin()], grace=0)
        with clock.paused(_LOADING):
            [ready] = gather(clock, _LOADING, [self.begin()], grace=0)
        if ready is False and clock.remaining:
            with clock.paused(_COMPILING):
                [ready] = gather(clock, _COMPILING, [self._once(_compile)], grace=0)
        return bool(ready and clock.remaining)

    def _once(self, job: Callable[[], bool]) -> Future[bool]:
        with self._lock:
            if job not in self._jobs:
                self._jobs[job] = in_background(job)
            return self._jobs[job]


LOADER = Loader()


def _compile() -> bool:
    """What the other process fails to cache, as on a full disk, is compiled in this one."""
    with suppress(OSError):
        compiler = start_python(_SCRIPT)
        while compiler.poll() is None:
            if EXITING.wait(_POLL_SECONDS):
                return False
    return _load(may_compile=lambda: not EXITING.is_set())


def _load(may_compile: Callable[[], bool] = lambda: False) -> bool:
    """Give up, with False, at the first function that is not cached and may not be compiled."""
    from numba.core import event

    thread = threading.current_thread()

    class Refusal(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            ours = started.data["dispatcher"].py_func.__module__.startswith(_ENGINE)
            if ours and threading.current_thread() is thread and not may_compile():
                raise _NotCachedError

        def on_end(self, ended: Any) -> None:
            pass

    try:
        with event.install_listener("numba:compile", Refusal()):
            warm_up()
    except _NotCachedError:
        return False
    return True


class _NotCachedError(BaseException):
    """Not an Exception, so that numba lets it through."""
