"""Tables of distances, and the lanes that a rate makes of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from ifctp_xl.books.area import Area
from ifctp_xl.books.read_size_caps import MOST_LANES
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.reading.found_figures import HEADED, MODELLED, Cells, Finding
from ifctp_xl.reading.selection.networks.depot_tables import depot_name
from ifctp_xl.reading.selection.networks.stacking import Entry, as_list, entries, placed
from ifctp_xl.reading.values.cells import key_of, means_none
from ifctp_xl.reading.values.distance_units import StatedUnit, unit_in
from ifctp_xl.reading.values.network_headings import network_meaning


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
