"""What to tell the planner when no set of tables fits together."""

from collections.abc import Iterator, Sequence

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import listed
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.found_figures import UNTITLED, Finding
from ifctp_xl.reading.layouts.table_parts.sheet_scan import looks_like_data
from ifctp_xl.reading.selection.networks.depot_tables import DEPOTS_SHEET
from ifctp_xl.reading.selection.networks.node_lists import from_kinds, from_net_figures
from ifctp_xl.reading.selection.picks.question import range_flag
from ifctp_xl.reading.selection.table_fit import all_strips, strips_of
from ifctp_xl.reading.values.cells import is_blank, name_key
from ifctp_xl.reading.values.headings import heading_of

_WANTED = {
    "supply": "Head a column or row Supply, beside the sources' names",
    "demand": "Head a column or row Demand, beside the destinations' names",
    "unit_cost": "List the lanes under From, To and Unit cost, or title a grid Unit cost",
}


def missing_tables(findings: Sequence[Finding]) -> list[Fault]:
    found = [finding for finding in findings if not finding.derived]
    strips = all_strips(found)
    found += [*from_net_figures(strips, ()), *from_kinds(strips)]
    lists = {finding.table for finding in found if finding.listed}
    lanes = [
        f
        for f in found
        if len(f.names) == 2 and not (f.crossed and f.table in lists and f.rank == UNTITLED)
    ]
    plans = [finding for finding in findings if finding.derived and finding.crossed]
    absent = [name for name in ("supply", "demand") if not any(f.field == name for f in found)]
    faults = [_missing(name, list(_plausible_limits(found, lanes)), found) for name in absent]
    grids = (f for f in lanes if f.crossed and len(f.figures.columns) > 1 < len(f.figures.rows))
    for grid in grids if absent else ():
        if role := next((h.field for h in map(heading_of, grid.captions) if h.field in absent), ""):
            message = (
                f"this gives each place more than one {role}. For products, give both the supply "
                "and the demand by product. Several periods cannot be planned."
            )
            faults.append(Fault(message, grid.figures.area))
    costs = [table for table in lanes if table.field == "unit_cost" and looks_like_data(table)]
    if costs and not absent:
        faults.append(
            Fault(
                f"No unit cost was found, unless it is in {costs[0]}. If that is a grid, its names "
                "must be those beside the supply and the demand. If it is a list, head it From, To "
                "and Unit cost, or pick its columns with Map ranges or --range."
            )
        )
    elif not costs:
        spare = [f for f in [*lanes, *plans] if f.field is None and looks_like_data(f)]
        kinds = {f: heading_of(f.heading).other for f in spare}
        spare = [f for f in spare if kinds[f] not in ("gain", "attribute")]
        faults.append(_missing("unit_cost", spare, findings))
        for finding in (f for f, kind in kinds.items() if kind == "gain"):
            faults.append(Fault(f"{finding} is a gain to maximise. ifctp-xl only minimises cost."))
    return faults


def empty_sources(grids: Sequence[Grid]) -> Fault | None:
    """If the sheet Sources has only its headings, beside a sheet Depots that is filled in."""
    sheets = {name_key(grid.sheet): grid for grid in grids}
    if not {"sources", DEPOTS_SHEET} <= sheets.keys():
        return None
    sources, depots = (
        [r for r, row in enumerate(sheets[name].rows) if not all(map(is_blank, row))]
        for name in ("sources", DEPOTS_SHEET)
    )
    if len(sources) != 1 or len(depots) < 2:
        return None
    message = "no source is listed, and depots ship on only what they receive."
    first = Area(sheets["sources"].sheet, sources[0] + 1, 0)
    return Fault(f"{message} List each source here, with its supply.", first)


def _plausible_limits(found: Sequence[Finding], lanes: Sequence[Finding]) -> Iterator[Finding]:
    """Quantities for the places that some lanes join: never a latitude, a code or a cost."""
    places = {key for table in lanes if table.field for names in table.names for key in names.keys}
    grids = [table for table in lanes if table.crossed and table.rank == UNTITLED]
    narrow = [grid for grid in grids if 1 in (len(grid.figures.rows), len(grid.figures.columns))]
    for strip in (*found, *(strip for grid in narrow for strip in strips_of(grid))):
        ours = any(names.keys & places for names in (*strip.names, *strip.other_names))
        if len(strip.names) == 1 and (ours or not places) and _may_be_quantities(strip):
            yield strip


def _may_be_quantities(strip: Finding) -> bool:
    heading, cells = heading_of(strip.heading), strip.figures.values
    if strip.field or heading.of_cost or heading.names or heading.other not in (None, "quantity"):
        return False
    coordinate = strip.heading.lower() in ("x", "y")
    negative = any(isinstance(cell, float) and cell < 0 for cell in cells)
    return len(cells) > 1 and looks_like_data(strip) and not (coordinate or negative)


def _missing(field: str, spare: Sequence[Finding], findings: Sequence[Finding]) -> Fault:
    message = f"No {spoken(field)} was found. {_WANTED[field]}"
    if not spare:
        tables = listed(list(dict.fromkeys(str(finding.table) for finding in findings)))
        seen = f" The tables found are {tables}." if tables else ""
        return Fault(f"{message}, or pick it with Map ranges or --range {field}=SHEET!CELLS.{seen}")
    return Fault(
        f"{message}. There are figures in {listed(list(map(str, spare)))}: pick with Map ranges, "
        f"or with an option such as {range_flag(field, spare[0].picked_as)}."
    )
