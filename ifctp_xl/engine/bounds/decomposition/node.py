"""One step of every use of the decomposition: ascend from some options, and see what is left."""

from dataclasses import dataclass

import numpy as np

from ifctp_xl.engine.bounds.decomposition.dual_ascent import NEVER, Workspace, ascend
from ifctp_xl.engine.bounds.decomposition.records import (
    FREE,
    LANE,
    OPTION,
    PLACE,
    ROW,
    RUN,
    Records,
    Steps,
)
from ifctp_xl.engine.bounds.decomposition.simd import WIDTH
from ifctp_xl.model.arrays import Ints

NO_CUTOFF = NEVER / 1e15
_WORK_IN_PYTHON = 15_000
"""About what a call and its handling cost outside the compiled code."""

Decision = tuple[Ints | int, int]
"""Some lanes, and what is decided about them."""


@dataclass(frozen=True, eq=False)
class Node:
    """A bound, and the options and lanes that are still open. None are, if it passed the cutoff."""

    bound: float
    options: Records
    lanes: Records
    places: Records
    fractional: bool
    """Plans need not be in whole buckets, so rounded limits are repriced and fewer options go."""

    @property
    def is_leaf(self) -> bool:
        """Every lane left is used."""
        return not self.lanes["undecided"].any()


class Ascent:
    """The compiled ascent with one thread's arrays, for a root and all that comes of it."""

    def __init__(self, root: Node, lanes: int) -> None:
        """`lanes` is the number in the whole graph."""
        options, places = root.options, root.places
        firsts = np.flatnonzero(np.diff(options["lane"], prepend=-1))
        ends = np.append(options["source"][firsts], options["destination"][firsts])
        rows = np.bincount(ends, minlength=len(places)) + 1
        self._space = Workspace(
            places.copy(),
            np.zeros(len(firsts), LANE),
            np.zeros(rows.sum(), ROW),
            np.zeros(rows @ (places["most"] + 2 * WIDTH) + WIDTH),
            np.zeros((np.diff(firsts, append=len(options)).max(initial=0), 2)),
            np.full(lanes, FREE, np.int8),
            np.zeros(1, RUN),
        )

    def __call__(
        self,
        start: Node,
        heat: float,
        sweeps: tuple[int, int],
        cutoff: float,
        *decisions: Decision,
        whole: bool = True,
    ) -> Steps[Node]:
        """`sweeps` are soft pairs and hard ones."""
        space, options, done = self._space, start.options, False
        left, space.places[:] = np.empty(len(options), OPTION), start.places
        space.run[0] = (*sweeps, start.fractional, whole, 0, 0, 0, 0, 0, heat, cutoff, 0, 0)
        run = space.run[0]
        space.decided[:] = FREE
        for lanes, fate in decisions:
            space.decided[lanes] = fate
        while not done:
            done = ascend(options, left, space)
            yield int(run["work"]) + _WORK_IN_PYTHON
        left.resize(run["options"], refcheck=False)
        return Node(
            float(run["bound"]),
            left,
            space.lanes[: run["lanes"]].copy(),
            space.places.copy(),
            start.fractional,
        )


def warm_up_ascent() -> None:
    """Compile it, or load it from the cache."""
    empty = Node(0.0, np.zeros(0, OPTION), np.zeros(0, LANE), np.zeros(1, PLACE), False)
    sum(Ascent(empty, 0)(empty, 1.0, (0, 0), NO_CUTOFF))
