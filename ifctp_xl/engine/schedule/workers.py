"""Fork and join on threads. The solver and the search both release the interpreter lock.

Results come back in the order that the jobs were given, whichever ends first. Progress and Ctrl-C
are handled on the waiting thread alone.

A thread that is inside HiGHS, LLVM or numpy when the interpreter shuts down aborts the process. So
all work in the background starts here, and is stopped and waited for at exit.
"""

import atexit
import contextlib
import os
import sys
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from typing import TypeVar

from ifctp_xl.engine.schedule.clock import Clock
from ifctp_xl.model.control import Control
from ifctp_xl.model.errors import OutOfMemoryError

_T = TypeVar("_T")
_MOST_CORES = 8
"""Each further search gains less, and holds its own copy of the graph."""
_POLL_SECONDS = 0.1
"""Shorter reports progress and hears a stop sooner, and takes the interpreter lock more often."""
_GRACE_SECONDS = 0.6
"""How long to wait for a job past its time. Longer loses fewer plans, and overruns the limit."""
_EXIT_SECONDS = 10.0
"""How long to wait for jobs at exit. Shorter risks an abort from a solver that is still running."""
_CONTROLS: weakref.WeakValueDictionary[int, Control] = weakref.WeakValueDictionary()
"""By id, since a caller's subclass need not be hashable."""
_CONTROLS_LOCK = threading.Lock()

EXITING = threading.Event()
"""For a job that belongs to no solve, and so has no control to stop it."""


class _Worker(threading.Thread):
    """The thread of one job."""


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, _MOST_CORES)


def on_own_thread() -> bool:
    """True within a job, as against on a thread of the program that called us."""
    return isinstance(threading.current_thread(), _Worker)


def in_background(job: Callable[[], _T]) -> Future[_T]:
    outcome: Future[_T] = Future()

    def run() -> None:
        try:
            outcome.set_result(job())
        except MemoryError:
            outcome.set_exception(OutOfMemoryError())
        except BaseException as error:
            outcome.set_exception(error)

    try:
        _Worker(target=run, daemon=True).start()
    except RuntimeError:  # There is no room for its stack.
        raise OutOfMemoryError from None
    return outcome


def gather(
    clock: Clock, activity: str, outcomes: Sequence[Future[_T]], grace: float = _GRACE_SECONDS
) -> list[_T | None]:
    """Wait for jobs, report progress and hear Ctrl-C. A job that overruns the time gives None."""
    with _CONTROLS_LOCK:
        _CONTROLS[id(clock.control)] = clock.control
    give_up = float("inf")
    while not all(outcome.done() for outcome in outcomes) and time.monotonic() < give_up:
        try:
            clock.report(activity)
            wait(outcomes, _POLL_SECONDS)
        except KeyboardInterrupt:
            clock.control.stop()
        if not clock.remaining:
            give_up = min(give_up, time.monotonic() + grace)
    return [outcome.result() if outcome.done() else None for outcome in outcomes]


def watch(clock: Clock, activity: str, job: Callable[[], _T]) -> _T:
    """Run one job that keeps the time itself, and wait for it to the end."""
    outcome = in_background(job)
    gather(clock, activity, [outcome], grace=float("inf"))
    return outcome.result()


def guard_exit(status: int) -> None:
    """For a program of ours that is ending: skip the shutdown if a job will not stop."""

    @atexit.register
    def leave() -> None:
        if _wind_down():
            return
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with contextlib.suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)


@atexit.register
def _wind_down() -> bool:
    """Stop every job and wait for it, and for any that it starts. False if one is still running."""
    EXITING.set()
    deadline = time.monotonic() + _EXIT_SECONDS
    with contextlib.suppress(KeyboardInterrupt):
        while (workers := _running()) and time.monotonic() < deadline:
            with _CONTROLS_LOCK:
                for control in _CONTROLS.values():
                    control.stop()
            with contextlib.suppress(RuntimeError):  # It has not quite started.
                workers[0].join(_POLL_SECONDS)
    return not _running()


def _running() -> list[_Worker]:
    return [thread for thread in threading.enumerate() if isinstance(thread, _Worker)]
