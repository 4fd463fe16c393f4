"""Each possible lane as one number, made of its start, its end and its carrier."""

from collections.abc import Mapping

import numpy as np

from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.assembly.checks.repeats import listed_twice, repeats
from ifctp_xl.reading.assembly.place_names import PlaceNames
from ifctp_xl.reading.fields import SIDES
from ifctp_xl.reading.found_figures import Cells, Finding
from ifctp_xl.reading.values.cells import indices_of, name_key, name_of, shown


class LaneNumbers:
    def __init__(
        self, places: Mapping[str, PlaceNames], costs: Finding, faults: list[Fault]
    ) -> None:
        depots = places.get("depot")
        self._starts, self._ends = (places[side].with_depots(depots, faults) for side in SIDES)
        self._sizes = [len(places[side].names) for side in SIDES]
        self._width = max(len(self._ends.names), 1)
        self._carriers = {"": ""}
        """Each one's name, by its key."""
        named = tag.values if (tag := costs.tag("carrier")) else ()
        for name in map(name_of, dict.fromkeys(named)):
            self._carriers.setdefault(name_key(name), name)

    def of(self, finding: Finding, faults: list[Fault], *, quietly: bool = False) -> Ints:
        """The lane of each figure. -1 if a name is unknown, which is a fault unless `quietly`."""
        turned = finding.crossed and finding.rows_are == "destination"
        starts, ends = finding.ends
        idle = _empty_rows(finding.figures) if finding.crossed else set()
        unknown = [] if quietly else faults
        i = self._starts.match(starts, unknown, () if turned else idle)
        j = self._ends.match(ends, unknown, idle if turned else ())
        if finding.crossed:
            for found, cells, known in ((i, starts, self._starts), (j, ends, self._ends)):
                faults += [
                    listed_twice(known.names[found[pair[0]]], cells.place, pair)
                    for pair in repeats(found)
                ]
            i, j = (i[None, :], j[:, None]) if turned else (i[:, None], j[None, :])
        loops = (i >= self._sizes[0]) & (i - self._sizes[0] == j - self._sizes[1])
        for k in np.flatnonzero(loops).tolist() if not finding.crossed else ():
            message = f"the lane from {shown(starts.values[k])} ends where it starts."
            unknown.append(Fault(f"{message} Correct it, or delete the row.", ends.place(k)))
        pairs = np.where((i < 0) | (j < 0) | loops, -1, i * self._width + j).ravel()
        if (named := self._carriers_in(finding)) is None:
            return np.where(pairs < 0, -1, pairs * len(self._carriers))
        index = {key: k for k, key in enumerate(self._carriers)}
        carriers = indices_of(named.values, index)
        for k in np.flatnonzero(carriers < 0).tolist():
            message = f"no lane has the carrier {shown(named.values[k])}. Correct it."
            unknown.append(Fault(message, named.place(k)))
        return np.where((pairs < 0) | (carriers < 0), -1, pairs * len(index) + carriers)

    def as_in(self, finding: Finding, lanes: Ints) -> Ints:
        """Some lanes as a table numbers them. One that names no carriers holds for them all."""
        return lanes if self._carriers_in(finding) else lanes - lanes % len(self._carriers)

    def ends(self, lanes: Ints) -> Ints:
        return np.stack(np.divmod(lanes // len(self._carriers), self._width), axis=1)

    def carriers(self, lanes: Ints) -> list[str] | None:
        names = list(self._carriers.values())
        return [names[k] for k in (lanes % len(names)).tolist()] if len(names) > 1 else None

    def name(self, lane: int) -> str:
        pair, carrier = divmod(int(lane), len(self._carriers))
        start, end = divmod(pair, self._width)
        by = f" by {list(self._carriers.values())[carrier]}" if carrier else ""
        return f"{self._starts.names[start]} to {self._ends.names[end]}{by}"

    def _carriers_in(self, finding: Finding) -> Cells | None:
        return finding.tag("carrier") if len(self._carriers) > 1 else None


def _empty_rows(grid: Cells) -> set[int]:
    """Beside no figures, an unknown name is only a remark."""
    width = len(grid.columns)
    return {
        r
        for r in range(len(grid.rows))
        if all(cell is None for cell in grid.values[r * width : (r + 1) * width])
    }
