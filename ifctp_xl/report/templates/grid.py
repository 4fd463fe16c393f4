"""The grid layout: cost matrices with low and high, supply on the right and demand below."""

from collections.abc import Sequence
from dataclasses import replace

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Block, Formula, Sheet, Style, Value
from ifctp_xl.model.schema import Column
from ifctp_xl.reading.fields import SIDES
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.templates import entry
from ifctp_xl.report.templates.draft import Draft

HELP = (
    "Type the names into the Unit cost grid; the other grids copy them. Leave a unit cost empty "
    "where there is no lane. To add a source or destination, insert it in every grid."
)
_NAMES = replace(theme.HEADER, align="center")
_ENDS = Style(bold=True, colour=theme.NAVY, fill=theme.PALE_BLUE, align="right")
_LABEL = Style(bold=True, fill=theme.TINT, align="left", rule=theme.RULE)
_MARGIN = replace(entry.FIGURE, fill=theme.TINT)


def grid_sheets(draft: Draft) -> list[Sheet]:
    """A lane's figures that are no ranges have grids of their own, on a second sheet."""
    tables, (costs, *of_lanes) = draft.tables, draft.columns("lane")
    m, n = len(tables.sources), len(tables.destinations)
    sides, feet = (
        [column for column in draft.columns(kind) if column.table == kind] for kind in SIDES
    )
    paired = [column.heading for column in sides if column.ranged]
    singles = [column for column in sides if not column.ranged]
    widths = [22, *[8.5] * 2 * (n + len(paired)), *[13] * len(singles)]
    sheet = Sheet("Network", widths=widths, freeze=(0, 1), landscape=True, gridlines=False)
    sheet.pages_wide = 1 + n // 9

    body = _paired(sheet, 0, costs.heading, tables.sources, [*tables.destinations, *paired])
    _entries(sheet, replace(body, columns=2 * n), costs, _matrix(draft, costs), entry.FIGURE)
    if singles:
        sheet.put(body.row - 2, body.last_column + 1, [[c.heading for c in singles]], _NAMES)
        sheet.put(body.row - 1, body.last_column + 1, [[None] * len(singles)], _ENDS)
    left = 1 + 2 * n
    for column in sorted(sides, key=lambda column: not column.ranged):
        area = sheet.area(body.row, left, m, 1 + column.ranged)
        _entries(sheet, area, column, draft.cells("source", column), _MARGIN)
        left += area.columns
    for row, column in enumerate(feet, start=body.row + m):
        sheet.put(row, 0, [[column.heading]], _LABEL)
        cells = [end for ends in draft.cells("destination", column) for end in [*ends, None][:2]]
        _entries(sheet, sheet.area(row, 1, 1, 2 * n), column, [cells], _MARGIN)

    sources = [_copy(body.cell(i, -1), name) for i, name in enumerate(tables.sources)]
    destinations = [_copy(body.cell(-2, 2 * j), name) for j, name in enumerate(tables.destinations)]
    top = body.row + m + len(feet) + 2
    for column in (column for column in of_lanes if column.ranged):
        body = _paired(sheet, top, column.heading, sources, destinations)
        _entries(sheet, body, column, _matrix(draft, column), entry.FIGURE)
        top = body.last_row + 3
    rules = [column for column in of_lanes if not column.ranged]
    return [sheet, _rules_sheet(draft, rules, sources, destinations)] if rules else [sheet]


def _paired(
    sheet: Sheet, top: int, title: str, rows: Sequence[Value], columns: Sequence[Value]
) -> Area:
    """A grid's title and labels, with two columns under each name. Returns its body."""
    typed = theme.TEXT if isinstance(rows[0], str) else None
    sheet.put(top, 0, [[title]], theme.HEADING)
    sheet.put(top + 1, 0, [[None]], _NAMES)
    names = sheet.area(top + 1, 1, 1, 2 * len(columns))
    spaced = [cell for name in columns for cell in (name, None)]
    sheet.blocks.append(Block(names, [spaced], replace(_NAMES, number_format=typed), merge=2))
    sheet.put(top + 2, 0, [[None, *["Low", "High"] * len(columns)]], _ENDS)
    sheet.put(top + 3, 0, [[name] for name in rows], replace(_LABEL, number_format=typed))
    return sheet.area(top + 3, 1, len(rows), names.columns)


def _entries(
    sheet: Sheet, area: Area, column: Column, values: Sequence[Sequence[Value]], style: Style
) -> None:
    sheet.blocks.append(Block(area, values, style))
    entry.expect(sheet, area, column)


def _matrix(draft: Draft, column: Column) -> list[list[Value]]:
    tables, width = draft.tables, 1 + column.ranged
    blank: list[Value] = [None]
    rows = [blank * width * len(tables.destinations) for _ in tables.sources]
    for (i, j), cells in zip(tables.lanes.tolist(), draft.cells("lane", column), strict=True):
        rows[i][width * j : width * (j + 1)] = cells
    return rows


def _copy(cell: Area, name: str) -> Formula:
    return Formula(f"={cell.reference}", name)


def _rules_sheet(
    draft: Draft, rules: Sequence[Column], sources: Sequence[Value], destinations: Sequence[Value]
) -> Sheet:
    sheet = Sheet("Rules", widths=[22, *[13] * len(destinations)], freeze=(0, 1), landscape=True)
    sheet.pages_wide, sheet.gridlines = 1 + len(destinations) // 12, False
    for k, column in enumerate(rules):
        top = k * (len(sources) + 4)
        sheet.put(top, 0, [[column.heading]], theme.HEADING)
        sheet.put(top + 1, 0, [[None, *destinations]], replace(_NAMES, align="right"))
        sheet.put(top + 2, 0, [[name] for name in sources], _LABEL)
        body = sheet.area(top + 2, 1, len(sources), len(destinations))
        _entries(sheet, body, column, _matrix(draft, column), entry.FIGURE)
    return sheet
