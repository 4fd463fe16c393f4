"""What bounds on some goals say about all the others."""

import itertools

import numpy as np

from ifctp_xl.engine.goal import Goal, Linear
from ifctp_xl.model import tolerances

_MOST_KEPT, _MOST_COMPROMISES = 40, 4
"""Lines, and compromises. More imply more, and each bound takes longer to work out."""


class CrossGoalBounds:
    """Straight lines in the plane of low and width, below which no plan lies."""

    def __init__(self) -> None:
        self._heights = {(1.0, 0.0): 0.0, (0.0, 1.0): 0.0}
        self._compromises: dict[tuple[Linear, ...], float] = {}
        self._bounds: dict[object, float] = {}

    def add(self, linear: Linear, bound: float) -> None:
        """No plan at all has `linear` below `bound`."""
        size = linear.low + linear.width
        if not (size > 0 and np.isfinite(bound)):
            return
        slope, height = (linear.low / size, linear.width / size), (bound - linear.constant) / size
        if slope in self._heights or len(self._heights) < _MOST_KEPT:
            self._heights[slope] = max(height, self._heights.get(slope, 0.0))
            self._bounds.clear()

    def add_compromise(self, pieces: tuple[Linear, ...], bound: float) -> None:
        """Every plan has one of the pieces at `bound` or above.

        A compromise is stated anew when the payoff table moves, and this carries its bound over.
        """
        if self._compromises.get(pieces, -np.inf) < bound < np.inf:
            self._compromises[pieces] = bound
            self._bounds.clear()

    def under(self, goal: Goal) -> float:
        """The goal's least value above all the lines and within its caps."""
        key = goal.pieces, goal.caps
        if key not in self._bounds:
            earlier = list(self._compromises.items()) if len(goal.pieces) > 1 else []
            cases = [
                [piece - bound for piece in pieces]
                for pieces, bound in earlier[-_MOST_COMPROMISES:]
                if pieces != goal.pieces
            ]
            carried = (min(self._least(goal, line) for line in lines) for lines in cases)
            self._bounds[key] = max([self._least(goal), *carried])
        return self._bounds[key]

    def _least(self, goal: Goal, *above: Linear) -> float:
        """It lies where two lines cross: bounds, caps, or ridges where two pieces are equal."""
        bounds = [(*slope, -height) for slope, height in self._heights.items()]
        bounds += [(line.low, line.width, line.constant) for line in above]
        caps = [(-cap.low, -cap.width, -cap.constant * (1 + tolerances.COST)) for cap in goal.caps]
        edges = np.array(bounds + caps)
        planes = np.array([(piece.low, piece.width, piece.constant) for piece in goal.pieces])
        lines = np.vstack([edges, *(a - b for a, b in itertools.combinations(planes, 2))])
        one, other = np.triu_indices(len(lines), 1)
        crossings = np.cross(lines[one], lines[other])
        crossings = crossings[np.abs(crossings[:, 2]) > 1e-100]
        points = crossings / crossings[:, 2:]
        points = points[(points[:, :2] >= 0).all(axis=1)]
        inside = (points @ edges.T >= -tolerances.DUST * points @ np.abs(edges).T).all(axis=1)
        values = (points[inside] @ planes.T).max(axis=1)
        return float(values.min()) if len(values) else -np.inf
