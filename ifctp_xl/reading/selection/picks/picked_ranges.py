"""Reading a range that the user picked for a role."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.books.read_size_caps import MOST_CELLS
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import ENDS, NEEDED, spoken
from ifctp_xl.reading.found_figures import PICKED, STANDARD, Cells, Finding, Numbered
from ifctp_xl.reading.layouts import survey
from ifctp_xl.reading.layouts.labelled_table import split_pairs
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, SheetScan, are_figures, kind_of
from ifctp_xl.reading.selection.implied_fields import with_network_fields
from ifctp_xl.reading.selection.joined_lanes import lane_splitter
from ifctp_xl.reading.selection.picks.roles import ADDED_COST, Picks, Role
from ifctp_xl.reading.selection.table_fit import all_strips
from ifctp_xl.reading.values.headings import heading_of
from ifctp_xl.reading.values.network_headings import depot_field


def read_picked_ranges(book: Book, picks: Picks, among: Sequence[Finding]) -> list[Finding]:
    """Raises InputError with a fault for each range that cannot be read."""
    found: list[Finding] = []
    faults: list[Fault] = []
    for role, area in picks.ranges.items():
        try:
            found += _read_picked(role, area, book.read(area.sheet), among)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return found


def _read_picked(role: Role, area: Area, grid: Grid, detected: Sequence[Finding]) -> list[Finding]:
    """The figures in the range. Their names may be in it, or beside it."""
    area = _clipped(role, area, grid)
    if role.field is None:
        found = _whole_list(role, area, grid, detected)
    else:
        found = _among_detected(role, role.field, area, detected)
        found = found or _bare(role, role.field, area, grid)
    # A tableau that is picked whole brings its margins, unless those are picked too.
    tableaux = (
        {f.table for f in found if f.crossed and area.contains(f.table)}
        if role.key == "unit_cost"
        else set()
    )
    margins = [f for f in detected if f.table in tableaux and f.field in ("supply", "demand")]
    return [
        *(replace(finding, rank=PICKED, derived=False) for finding in found),
        *(replace(finding, rank=STANDARD) for finding in margins),
    ]


def read_added_cost(area: Area, grid: Grid, detected: Sequence[Finding]) -> Finding:
    """Figures for lanes, for one side's places, or one for all."""
    field = "unit_cost"
    if 1 in (area.rows, area.columns):
        in_lanes = any(
            len(f.names) == 2 and f.listed and f.figures.area.overlaps(area) for f in detected
        )
        field = "unit_cost" if in_lanes or area.rows == area.columns else "production_cost"
    role = Role(ADDED_COST, "", "Select one column, row or grid of costs.", field)
    return _read_picked(role, area, grid, detected)[0]


def with_picked_carriers(findings: list[Finding], picked: Sequence[Finding]) -> list[Finding]:
    """A carrier is no figure: it tells apart the rows of the list that it stands in."""
    for carriers in (finding.figures for finding in picked if finding.field == "carrier"):
        findings = [
            replace(f, tags={**f.tags, "carrier": carriers.columns})
            if len(f.names) == 2 and f.table.contains(carriers.area)
            else f
            for f in findings
            if f.figures is not carriers
        ]
    return findings


def _refusal(role: Role, area: Area, why: str, remedy: str = "") -> InputError:
    return InputError([Fault(f"the range for {role.key} {why}. {remedy or role.prompt}", area)])


def _clipped(role: Role, area: Area, grid: Grid) -> Area:
    """Without the empty rows and columns that selecting whole ones takes in."""
    lines = [
        line[area.column : area.last_column + 1] for line in grid.rows[area.row : area.last_row + 1]
    ]
    filled = [r for r, line in enumerate(lines) if any(cell is not None for cell in line)]
    if not filled and (role.field is None or SHEET_COLUMNS[role.field].needed):
        raise _refusal(role, area, "is empty")
    if filled and (area.rows > len(grid.rows) or area.columns > max(map(len, grid.rows))):
        area = replace(area, rows=filled[-1] + 1, columns=max(map(len, lines)))
    if area.rows * area.columns > MOST_CELLS:
        raise _refusal(role, area, "is too large")
    return area


def _whole_list(role: Role, area: Area, grid: Grid, detected: Sequence[Finding]) -> list[Finding]:
    owner = role.key.removesuffix("s")
    rows: list[Sequence[Cell]] = [()] * area.row
    rows += [
        [*[None] * area.column, *line[area.column : area.last_column + 1]]
        for line in grid.rows[area.row : area.last_row + 1]
    ]
    splitter = lane_splitter([Grid("", rows[area.row :])], detected) if owner == "lane" else None
    # Under the role's name, the sheet explains bare headings such as Low and High.
    alone = SheetScan(replace(grid, rows=rows), splitter=splitter, title=role.key)
    found = with_network_fields(survey(alone))
    seen = [finding.with_cells(partial(replace, grid=grid)) for finding in found]
    if owner == "depot":
        if not (strips := [s for s in all_strips(seen) if s.names[0].rows[0] > area.row]):
            raise _refusal(role, area, "has no list of depots")
        return [
            replace(s, field=depot_field(s.heading), end=s.end or heading_of(s.heading).end)
            for s in strips
            if s.names[0].columns == strips[0].names[0].columns
        ]
    found = [f for f in seen if f.field and SHEET_COLUMNS[f.field].table == owner and not f.crossed]
    if any(finding.field == NEEDED[owner] for finding in found):
        return found
    if area.columns == (3 if owner == "lane" else 2):
        return _bare(role, NEEDED[owner], area.column_at(area.columns - 1), grid)
    remedy = f"Head one so, or pick its columns one by one, starting with {NEEDED[owner]}."
    raise _refusal(role, area, f"has no column headed {spoken(NEEDED[owner])}", remedy)


def _among_detected(
    role: Role, field: str, area: Area, detected: Sequence[Finding]
) -> list[Finding]:
    """What detection saw in the range, whatever it took that to be."""
    inside = list(_parts_inside(area, detected, SHEET_COLUMNS[field].table == "lane"))
    inside = [finding for finding in inside if are_figures(finding.figures.values[:1000])] or inside
    named = [finding for finding in inside if finding.field == field]
    if len(inside) == 2 and inside[0].figures.area == inside[1].figures.area and named:
        return inside if field == "unit_cost" else named  # Both costs in each cell.
    if named and area.contains(named[0].area):  # A whole table, in which the headings choose.
        inside = named
    if role.end:
        inside = [finding for finding in inside if finding.end == role.end] or inside
    if len(inside) == 1:
        return [replace(inside[0], field=field, end=role.end)]
    if len(inside) == 2 and SHEET_COLUMNS[field].ranged and not role.end:
        low, high = sorted(inside, key=lambda finding: finding.end == "high")
        if (low.end, high.end) == ("low", "high") or (low.end is high.end and not low.crossed):
            return [replace(low, field=field, end="low"), replace(high, field=field, end="high")]
    if inside:
        raise _refusal(role, area, "holds several sets of figures")
    return []


def _parts_inside(area: Area, detected: Sequence[Finding], of_lanes: bool) -> Iterator[Finding]:
    parts = [part for finding in detected if finding.names and (part := _cut(finding, area))]
    if of_lanes:
        yield from (
            p for p in parts if len(p.names) == 2 and not (p.crossed and _is_really_a_list(p))
        )
    elif strips := [part for part in parts if len(part.names) == 1]:
        yield from strips
    else:
        for grid in (part for part in parts if part.crossed):
            if 1 in (shape := (len(grid.figures.columns), len(grid.figures.rows))):
                yield replace(grid, crossed=False, names=(grid.names[shape.index(1)],))


def _is_really_a_list(grid: Finding) -> bool:
    """Under headings that we do not know, a list of lanes looks like a grid that repeats names."""
    labels = grid.names[0]
    second = Cells.at(labels.grid, labels.rows, [labels.columns[0] + 1])
    return len(set(labels.values)) < len(labels.values) or _are_names(second)


def _cut(finding: Finding, area: Area) -> Finding | None:
    """The part of a finding that lies in an area. None if the area has figures beyond its table."""
    figures = finding.figures
    if area.contains(figures.area):
        return None if _overshoots(area, finding) else finding
    rows = [i for i, row in enumerate(figures.rows) if area.row <= row <= area.last_row]
    columns = [i for i, c in enumerate(figures.columns) if area.column <= c <= area.last_column]
    if figures.grid.sheet != area.sheet or not rows or not columns or _overshoots(area, finding):
        return None
    return finding.cut(rows, columns)


def _overshoots(area: Area, finding: Finding) -> bool:
    """Whether the area has figures that detection took for headings, or for another table."""
    table, grid = finding.table, finding.figures.grid
    if kind_of(grid.at(table.row, table.column)) is Kind.FIGURE:
        return True
    if area.contains(finding.area) and table.row >= area.row:
        return False
    rows, columns = range(area.row, area.last_row + 1), range(area.column, area.last_column + 1)
    if area.rows == 1 and area.column < finding.figures.columns[0]:
        return kind_of(grid.at(area.row, area.column)) is Kind.FIGURE
    other_rows = [row for row in rows if not table.row < row <= table.last_row]
    other_columns = [
        column for column in columns if not table.column <= column <= table.last_column
    ]
    outside = Cells.at(grid, other_rows, columns), Cells.at(grid, rows, other_columns)
    return any(Kind.FIGURE in map(kind_of, cells.values) for cells in outside)


def _bare(role: Role, field: str, area: Area, grid: Grid) -> list[Finding]:
    """Figures in no table that we know. With no names beside them, they go by their order."""
    rows = list(range(area.row, area.last_row + 1))
    columns = list(range(area.column, area.last_column + 1))
    if len(rows) > 1 and _is_heading(Cells.at(grid, rows[:1], columns)):
        rows = rows[1:]
    if len(columns) > 1 and _is_heading(Cells.at(grid, rows, columns[:1])):
        columns = columns[1:]
    figures, owner = Cells.at(grid, rows, columns), SHEET_COLUMNS[field].table
    beside = _names_beside(figures)
    finding = Finding(field=field, end=role.end, figures=figures, names=(), table=area)
    if owner == "lane" and len(columns) == 1 and len(beside) > 1:
        return [replace(finding, names=(beside[0], beside[1]))]
    if owner == "lane":
        names = (beside[-1] if beside else _numbered(figures, "S"), _names_above(figures, "D"))
        finding = replace(finding, names=names, crossed=True)
        return list(split_pairs(finding)) if field == "unit_cost" else [finding]
    if len(columns) == 1:
        down = beside[-1] if beside else _numbered(figures, owner[0].upper())
        return [replace(finding, names=(down,), other_names=tuple(beside))]
    if len(rows) > 1 and len(columns) == 2 and SHEET_COLUMNS[field].ranged and not role.end:
        ends = zip(ENDS, (area.column_at(c - area.column) for c in columns), strict=True)
        return [f for end, own in ends for f in _bare(replace(role, end=end), field, own, grid)]
    if len(rows) == 1:
        return [replace(finding, names=(_names_above(figures, owner[0].upper()),))]
    raise _refusal(role, area, "has several rows and several columns of figures")


def _names_beside(figures: Cells) -> list[Cells]:
    """The columns of words to the left, as far as an empty column that has words beyond it."""
    found: list[Cells] = []
    for column in reversed(range(figures.columns[0])):
        cells = Cells.at(figures.grid, figures.rows, [column])
        if _are_names(cells):
            found.insert(0, cells)
        elif found:
            break
    return found


def _names_above(figures: Cells, letter: str) -> Cells:
    above = (
        Cells.at(figures.grid, [row], figures.columns) for row in reversed(range(figures.rows[0]))
    )
    top = Cells.at(figures.grid, figures.rows[:1], figures.columns)
    return next(filter(_are_names, above), Numbered.like(top, letter))


def _numbered(figures: Cells, letter: str) -> Cells:
    return Numbered.like(Cells.at(figures.grid, figures.rows, figures.columns[:1]), letter)


def _is_heading(cells: Cells) -> bool:
    kinds = set(map(kind_of, cells.values))
    return Kind.TEXT in kinds and Kind.FIGURE not in kinds


def _are_names(cells: Cells) -> bool:
    return (
        _is_heading(cells) and None not in cells.values and not heading_of(cells.values[0]).is_end
    )
