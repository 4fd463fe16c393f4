"""Tables of distances, and the lanes that a rate makes of them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.books.read_size_caps import MOST_LANES
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.interval import Interval
from ifctp_xl.reading.found_figures import HEADED, MODELLED, Cells, Finding, single_figure
from ifctp_xl.reading.layouts.captioned_figures import captioned_figures
from ifctp_xl.reading.result import Rates
from ifctp_xl.reading.selection.networks.depot_tables import depot_name
from ifctp_xl.reading.selection.networks.stacking import Entry, as_list, entries, placed
from ifctp_xl.reading.values.cells import Figures, key_of, means_none, shown
from ifctp_xl.reading.values.distance_units import StatedUnit, unit_in
from ifctp_xl.reading.values.headings import heading_of, is_per_distance, names_a_vehicle
from ifctp_xl.reading.values.network_headings import network_meaning
from ifctp_xl.reading.values.number_spellings import spaced

_NOT_FOR_A_UNIT = re.compile(r"trip|load|fixed|fuel|thousand|hundred|\d\d|cents?\b|pence")
_NAMES_A_UNIT = re.compile(r"\b(?:unit\w*|unidad|t|tkm|ton\w*|kg|lb|pallet|case|item|piece)\b")
_CAPTION_ROWS = 50


def is_distance(table: Finding) -> bool:
    if table.field == "distance":
        return True
    unexplained = table.field is None or (table.field == "unit_cost" and table.rank < HEADED)
    if not (unexplained and len(table.names) == 2 and table.rank < MODELLED):
        return False
    return "distance" in map(network_meaning, table.captions)


def units_of(distances: Sequence[Finding]) -> Iterator[StatedUnit]:
    """Those that the headings of some distances state."""
    for table in (table for finding in distances for table in finding.tables):
        if unit := next(filter(None, map(unit_in, table.captions)), None):
            top = Area(table.table.sheet, table.table.row, table.figures.columns[0])
            yield StatedUnit(unit, table.table if table.crossed else top, "heading")


def rates_beside(grids: Sequence[Grid]) -> Iterator[Finding]:
    """The single figures that are captioned like `Cost per t-km`, or followed by `$/t/km`."""
    for grid in grids:
        for caption, cell in captioned_figures(grid, []):
            unit = grid.at(cell.row, cell.column + 1)
            if isinstance(unit, str) and len(unit.split()) < 6 and not is_per_distance(caption):
                caption = f"{caption} ({unit})"
            if is_per_distance(caption) and not heading_of(caption).past:
                yield single_figure(grid, cell.row, cell.column, caption)


def is_for_a_unit(rate: str, grids: Sequence[Grid]) -> bool:
    """A rate that does not say is a truck's, if the workbook speaks of what a truck holds."""
    if names_a_vehicle(rate) or _NOT_FOR_A_UNIT.search(spaced(rate)):
        return False
    texts = (cell for grid in grids for row in grid.rows[:_CAPTION_ROWS] for cell in row)
    loads = (names_a_vehicle(text) for text in set(texts) if isinstance(text, str))
    return bool(_NAMES_A_UNIT.search(spaced(rate))) or not any(loads)


def rate_beside(grids: Sequence[Grid], units: Sequence[StatedUnit]) -> Rates | None:
    """The one such figure, if it is plainly for one unit and one km."""
    found = list(rates_beside(grids))
    if len(found) != 1 or not is_for_a_unit(found[0].heading, grids):
        return None
    rate, cells = found[0], found[0].figures.values
    if isinstance(ends := Figures(cells).ends(cells[0]), str) or ends[0] < 0:
        return None
    return Rates(
        {"unit_cost_per_km": Interval(*ends)},
        {"unit_cost_per_km": rate.table},
        units=[StatedUnit(unit_of_rate(rate.heading), rate.table, "heading"), *units],
        notes=[rate_note(rate)],
    )


def rate_note(rate: Finding) -> Fault:
    what = "was read as the cost of moving one unit over one unit of distance."
    return Fault(f"{shown(rate.heading)} {what}", rate.figures.area)


def unit_of_rate(caption: str) -> str:
    return "miles" if re.search(r"mile|\bmi\b", spaced(caption)) else "km"


def unpriced(table: Finding) -> list[Entry]:
    """A table's lanes, with no unit costs of their own."""
    rows = (row for row in entries(table) if not (table.crossed and means_none(row.figure[1])))
    return [row.holding(None) for row in rows]


def every_lane(like: Finding, places: Sequence[Cells], depots: Cells | None, at: Area) -> Finding:
    """From each source to each depot and destination, and from each depot to each destination."""
    sources, destinations, between = (
        list({key_of(name[1]): name for name in placed(cells) if key_of(name[1])}.values())
        if cells
        else []
        for cells in (*places, depots)
    )
    taken = places[0].keys | places[1].keys
    between = [(cell, depot_name(name, taken)) for cell, name in between]
    count = (len(sources) + len(between)) * (len(destinations) + len(between)) - len(between) ** 2
    if count > MOST_LANES:
        message = f"with no list of lanes there are {count:,}, and the limit is {MOST_LANES:,}."
        raise InputError([Fault(f"{message} List those that may be used.", at)])
    pairs = [*product(sources, destinations + between), *product(between, destinations)]
    rows = [Entry((at, None), pair, {}) for pair in pairs]
    return replace(as_list(like, rows, ()), field="unit_cost", end=None, heading="", table=at)
