"""The lists layout: a table each for sources, destinations and lanes."""

from collections.abc import Sequence
from dataclasses import replace

from ifctp_xl.books.area import MAX_ROWS, Area
from ifctp_xl.books.sheet import Block, Sheet, Table, Validation, Value
from ifctp_xl.model.schema import CARRIES, COLUMNS, Column
from ifctp_xl.reading.fields import ENDS
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.templates import entry
from ifctp_xl.report.templates.draft import Draft

HELP = (
    "List your sources, destinations and lanes on their sheets. To add one, type in the row under "
    "its table. A lane that is not listed does not exist."
)
NETWORK_HELP = (
    "A depot ships on what it receives, and lanes may start or end there. A place has a row for "
    "each of its products, and a lane with no product carries any. With a truck size, the fixed "
    "charge is paid for each truck. Coordinates give the map, and distances for the rates per km. "
    "Leave empty what you do not need."
)


def lists_sheets(draft: Draft) -> list[Sheet]:
    """A list for each table, with the names that tell its rows apart and then its figures."""
    kinds = ("source", *["depot"] * bool(draft.tables.depots), "destination", "lane")
    sheets = []
    for kind in kinds:
        table = _List(f"{kind.capitalize()}s", draft.count(kind))
        _add_names(table, draft, kind)
        for column in draft.columns(kind):
            if column.name != "carrier":
                table.figures(column, draft.cells(kind, column))
        sheets.append(table.finish())
    return sheets


def _add_names(table: "_List", draft: Draft, kind: str) -> None:
    tables, rows = draft.tables, draft.rows(kind).tolist()
    if kind == "lane":
        sides = (("From", tables.starts, "Sources"), ("To", tables.ends, "Destinations"))
        for (heading, names, sheet), ends in zip(sides, tables.lanes[rows].T, strict=True):
            # A drop-down takes one list, so it cannot offer the depots too.
            table.names(heading, [names[k] for k in ends], None if tables.depots else sheet)
        if (carrier := COLUMNS["carrier"]) in draft.columns(kind):
            table.names(carrier.heading, [name for (name,) in draft.cells(kind, carrier)], width=14)
    else:
        table.names(kind.capitalize(), [tables.name(kind, row) for row in rows])
    if (products := draft.products(kind)) is not None:
        table.names(CARRIES.heading, products, width=14)


class _List:
    """A sheet with one table from A1, built from left to right."""

    def __init__(self, name: str, rows: int) -> None:
        self.sheet, self._rows = Sheet(name, freeze=(1, 0)), rows

    def add(
        self, *headings: str, values: Sequence[Sequence[Value]] = (), is_text: bool = False
    ) -> Area:
        """Add columns, and return them to the foot of the sheet, where rows may yet be typed."""
        sheet, left = self.sheet, len(self.sheet.widths)
        header = replace(theme.HEADER, wrap=False)
        if not is_text:
            header = replace(header, align="right", number_format=theme.CLEAR_OF_FILTER)
        sheet.put(0, left, [headings], header)
        body = sheet.area(1, left, self._rows, len(headings))
        sheet.blocks.append(Block(body, values, entry.NAME if is_text else entry.FIGURE))
        sheet.widths += [22 if is_text else len(heading) + 5 for heading in headings]
        return replace(body, rows=MAX_ROWS - 1)

    def names(
        self, heading: str, names: Sequence[Value], listed_on: str | None = None, width: int = 22
    ) -> None:
        column = self.add(heading, values=[[name] for name in names], is_text=True)
        self.sheet.widths[-1] = width
        if listed_on:
            source = f"=OFFSET({listed_on}!$A$1,1,0,MAX(1,COUNTA({listed_on}!$A:$A)-1),1)"
            message = f"Pick a name from the sheet {listed_on}, or add it there first."
            self.sheet.validations.append(Validation(column, message, source=source))

    def figures(self, column: Column, values: Sequence[Sequence[Value]]) -> None:
        ends = [f"{column.heading} {end}" for end in ENDS]
        area = self.add(*ends if column.ranged else [column.heading], values=values)
        entry.expect(self.sheet, area, column)

    def finish(self) -> Sheet:
        sheet = self.sheet
        sheet.tables.append(Table(sheet.name, sheet.area(0, 0, self._rows + 1, len(sheet.widths))))
        sheet.print_titles = sheet.area(0, 0)
        sheet.landscape = sum(sheet.widths) > 130
        return sheet
