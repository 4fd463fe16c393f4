"""Finding a Problem's places, lanes and products by the names on another sheet."""

from collections.abc import Iterable, Sequence

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.fields import TRANSIT
from ifctp_xl.reading.values.cells import closest, key_of, name_key


def suggestion(cell: Cell, names: Sequence[str]) -> str:
    """` Did you mean "S2"?`, or nothing."""
    return f' Did you mean "{near}"?' if (near := closest(cell, names)) else ""


class LaneLookup:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sources, self.starts = _numbered(problem.sources), _numbered(problem.starts)
        self.destinations, self.ends = _numbered(problem.destinations), _numbered(problem.ends)
        self.depots, self.products = _numbered(problem.depots), _numbered(problem.products)
        self.lanes: dict[tuple[int, int], list[int]] = {}
        """By their start and end."""
        for k, (i, j) in enumerate(problem.lanes.tolist()):
            self.lanes.setdefault((i, j), []).append(k)

    def between(self, start: Cell, end: Cell, carrier: Cell = None) -> list[int]:
        """The lanes of one carrier. With none named, those of every carrier."""
        pair = self.starts.get(key_of(start), -1), self.ends.get(key_of(end), -1)
        if pair not in self.lanes:  # A place that passes goods on has its lanes at its depot.
            sides = (self.starts, key_of(start)), (self.ends, key_of(end))
            i, j = (known.get(key + TRANSIT, known.get(key, -1)) for known, key in sides)
            pair = i, j
        lanes, carriers = self.lanes.get(pair, []), self.problem.carrier
        if not (key := key_of(carrier)) or not any(carriers[k] for k in lanes):
            return lanes
        return [k for k in lanes if name_key(carriers[k]) == key]

    def lane(self, start: Cell, end: Cell, carrier: Cell = None) -> int | None:
        """None if there is no such lane, or there are several."""
        lanes = self.between(start, end, carrier)
        lanes = [k for k in lanes if not self.problem.carrier[k]] or lanes
        return lanes[0] if len(lanes) == 1 else None

    def product(self, name: Cell) -> int | None:
        """An only product need not be named."""
        return self.products.get(key_of(name)) if len(self.products) > 1 else 0

    def arc(self, start: Cell, end: Cell, carrier: Cell = None, product: Cell = None) -> int | None:
        lane, kind = self.lane(start, end, carrier), self.product(product)
        return None if lane is None or kind is None else self.problem.keys("lane").entry(lane, kind)


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name_key(name): k for k, name in enumerate(names)}
