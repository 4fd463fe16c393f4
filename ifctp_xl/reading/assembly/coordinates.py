"""Each place's latitude and longitude, from its own list or from any list of places."""

from collections.abc import Iterator, Sequence

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.schema import COLUMNS
from ifctp_xl.reading.assembly.place_names import PlaceNames
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.selection.table_fit import all_strips
from ifctp_xl.reading.values.cells import Figures, is_blank, key_of, means_none, shown
from ifctp_xl.reading.values.network_headings import network_meaning

_AXES = (COLUMNS["latitude"], COLUMNS["longitude"])


class Coordinates:
    def __init__(self, places: Sequence[PlaceNames], findings: Sequence[Finding]) -> None:
        self.faults: list[Fault] = []
        self.used: list[Finding] = []
        strips = all_strips(findings)
        self._strips = {
            axis.name: [s for s in strips if axis.name in (s.field, network_meaning(s.heading))]
            for axis in _AXES
        }
        self.paired = all(self._strips.values())
        """Whether there are columns for both."""
        self._places = places
        self.degrees: Floats = np.concatenate([self._of(names) for names in places])
        """A row for each place. It is NaN where either figure is missing or wrong."""

    def _of(self, names: PlaceNames) -> Floats:
        degrees = np.full((len(names.names), 2), np.nan)
        given = [self._cells(names, axis.name) for axis in _AXES]
        for k in sorted(given[0].keys() | given[1].keys()):
            for column, axis in enumerate(_AXES):
                if k not in given[column]:
                    message = f"{names.names[k]} has no {axis.label}. Give both coordinates"
                    self.faults.append(Fault(f"{message}, or neither.", given[1 - column][k][0]))
                    continue
                place, cell, value = given[column][k]
                if axis.least <= value <= axis.most:
                    degrees[k, column] = value
                else:
                    message = f"{axis.label} is {shown(cell) or 'an error'}. Give degrees"
                    self.faults.append(Fault(f"{message} from {axis.least} to {axis.most}.", place))
        degrees[np.isnan(degrees).any(axis=1)] = np.nan
        return degrees

    def _cells(self, names: PlaceNames, axis: str) -> dict[int, tuple[Area, Cell, float]]:
        found: dict[int, tuple[Area, Cell, float]] = {}
        for strip in self._suited(names, axis):
            reader, earlier = Figures(strip.figures.values), set(found)
            reader.mark = reader.mark or ("," if "," in "".join(reader.in_doubt) else ".")
            rows = zip(strip.names[0].values, strip.figures.values, strict=True)
            for row, (label, cell) in enumerate(rows):
                k = names.index.get(key_of(label), -1)
                if k < 0 or k in earlier or is_blank(cell) or means_none(cell):
                    continue
                ends = reader.ends(cell.removesuffix("°") if isinstance(cell, str) else cell)
                value = np.nan if isinstance(ends, str) or ends[0] != ends[1] else ends[0]
                place = strip.figures.place(row)
                other, said, first = found.setdefault(k, (place, cell, value))
                if other != place and first != value:
                    message = (
                        f"{axis} of {names.names[k]} is {shown(cell)} here, but {shown(said)} in "
                        f"{other}. Make them agree, or give it once."
                    )
                    self.faults.append(Fault(message, place))
            self.used += [strip] * (len(found) > len(earlier))
        return found

    def _suited(self, names: PlaceNames, axis: str) -> Iterator[Finding]:
        """A picked one comes first, then the places' own list. Another kind's is left out."""

        def is_of(strip: Finding, places: PlaceNames) -> bool:
            return strip.table.contains(places.cells.place(0))

        for strip in sorted(self._strips[axis], key=lambda s: (not s.field, not is_of(s, names))):
            if is_of(strip, names) or not any(is_of(strip, other) for other in self._places):
                yield strip.named_like(names.index.keys())
