"""One time limit for everything, handed out in portions.

Portions nest, and an inner one never ends after the one around it.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from ifctp_xl.model.control import Control, Progress

_LEAST_USEFUL_SECONDS = 0.05
"""Less uses the time more fully, with rounds that end before a solver has started."""
_LONGEST_SECONDS = 30 * 86_400
"""A longer limit is cut to this, since Windows cannot wait for more than 49 days."""


class _Stopwatch:
    """Seconds since the start, less the pauses. Several threads may pause it at once."""

    def __init__(self, started: float) -> None:
        self._started, self._paused_at = started, started
        self._reasons: list[str] = []
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        with self._lock:
            return (self._paused_at if self._reasons else time.monotonic()) - self._started

    @property
    def paused_for(self) -> str | None:
        with self._lock:
            return self._reasons[-1] if self._reasons else None

    @contextmanager
    def paused(self, reason: str) -> Iterator[None]:
        with self._lock:
            if not self._reasons:
                self._paused_at = time.monotonic()
            self._reasons.append(reason)
        try:
            yield
        finally:
            with self._lock:
                self._reasons.remove(reason)
                if not self._reasons:
                    self._started += time.monotonic() - self._paused_at


class Clock:
    """Knows how much time is left, and whether the user has asked to stop."""

    def __init__(
        self, time_limit: float, control: Control | None = None, started: float | None = None
    ) -> None:
        self.time_limit = time_limit
        self.control = control or Control()
        self._watch = _Stopwatch(time.monotonic() if started is None else started)
        self._end = self._portion_end = min(time_limit, _LONGEST_SECONDS)

    def aside(self, seconds: float) -> Clock:
        """For work on another thread. It reports nothing, and stops and pauses with this one."""
        twin = Clock(seconds, self.control.silent())
        twin._watch = self._watch
        twin._end = twin._portion_end = self.elapsed + seconds
        return twin

    @property
    def elapsed(self) -> float:
        return self._watch.elapsed

    @property
    def end(self) -> float:
        """When the time limit ends, by `time.monotonic`."""
        return time.monotonic() + self._end - self.elapsed

    @property
    def deadline(self) -> float:
        """When the current portion ends, by `time.monotonic`."""
        return time.monotonic() + self._portion_end - self.elapsed

    @property
    def remaining(self) -> float:
        """Seconds left in the current portion; none once the user has stopped."""
        return 0.0 if self.control.stopped else max(0.0, self._portion_end - self.elapsed)

    @property
    def nearly_out(self) -> bool:
        """Too little is left to be worth another round of work."""
        return self.remaining < _LEAST_USEFUL_SECONDS

    @contextmanager
    def portion(self, share: float) -> Iterator[None]:
        """Allow the block a share of the time left. What it does not use is kept."""
        whole = self._portion_end
        self._portion_end = min(whole, self.elapsed + share * self.remaining)
        try:
            yield
        finally:
            self._portion_end = whole

    def paused(self, activity: str) -> AbstractContextManager[None]:
        """The block does not count against the limit, and the progress names it meanwhile."""
        return self._watch.paused(activity)

    def report(self, activity: str) -> None:
        activity = self._watch.paused_for or activity
        self.control.report(Progress(activity, self.elapsed, self.time_limit))
