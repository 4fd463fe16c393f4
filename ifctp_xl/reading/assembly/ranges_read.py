"""The ranges that a problem was read from, which the results watch for changes."""

from collections.abc import Iterator, Sequence

from ifctp_xl.books.area import Area, spanning
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import NEEDED, spoken
from ifctp_xl.reading.found_figures import MODELLED, Finding, ScatteredCells
from ifctp_xl.reading.result import SETTINGS_SHEET, RangeRead
from ifctp_xl.reading.selection.table_set import TableSet


def ranges_read(
    tables: TableSet, coordinates: Sequence[Finding], added_costs: Sequence[Finding]
) -> list[RangeRead]:
    found = [*tables.ranges, *_of_fields(tables)]
    for read in _of_a_network(tables, coordinates):
        if not any(other.area.contains(read.area) for other in found):
            found.append(read)
    return found + [RangeRead("Added cost", finding.picked_as) for finding in added_costs]


def _of_fields(tables: TableSet) -> Iterator[RangeRead]:
    """A list counts as one range. Grids and their margins count one by one."""
    grids = {finding.table for finding in tables.used if finding.crossed}
    lists = {(owner, t.table) for owner, f in NEEDED.items() for t in tables.fields[f][0].tables}
    read: dict[tuple[str, Area], Area] = {}
    for field, found in tables.fields.items():
        owner, parts = SHEET_COLUMNS[field].table, [part for each in found for part in each.tables]
        for finding in parts:
            if finding.rank == MODELLED and isinstance(finding.figures, ScatteredCells):
                continue  # The model gives its own.
            main = (owner, finding.table) in lists or owner == "depot"
            if finding.listed and main and finding.table not in grids:
                role, area = f"{owner}s", finding.table
            else:
                together = len({f.table for f in parts}) == 1
                role, area = spoken(field, None if together else finding.end), finding.picked_as
                tags = (cells.area for cells in finding.tag_cells.values())
                area = spanning(area, *tags) if finding.listed else area
            key = role.capitalize(), finding.table
            read[key] = spanning(read.get(key, area), area)
    priced = {area for (role, _), area in read.items() if role == "Distance"}
    for (role, _), area in read.items():
        if role == "Distance" or area not in priced:
            yield RangeRead(role, area)


def _of_a_network(tables: TableSet, coordinates: Sequence[Finding]) -> Iterator[RangeRead]:
    if tables.depots and not tables.model:
        yield RangeRead("Depots", tables.depots.area)
    yield from (RangeRead("Coordinates", strip.table) for strip in coordinates)
    for cell in tables.rates.cells.values():
        if not cell.sheet.lower().endswith(SETTINGS_SHEET.lower()):
            yield RangeRead("Rate", cell)
