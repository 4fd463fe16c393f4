"""All that is known of a live workbook but its cells, learnt in one call."""

from dataclasses import dataclass, replace

from ifctp_xl.books.area import MAX_COLUMNS, MAX_ROWS, Area, column_letters, quoted_sheet
from ifctp_xl.books.live.transport.commands import Command, fact, in_excel
from ifctp_xl.books.live.transport.retrying_calls import ExcelError, Link
from ifctp_xl.books.sheet import Table
from ifctp_xl.model.errors import FileError

_TRUE, _FALSE = "-1", "0"
_SETTINGS = ("calculation", "events", "alerts", "screen")
_MANUAL = "-4135"
QUIET = [in_excel(name, "", _MANUAL if name == "calculation" else False) for name in _SETTINGS]
"""Holds Excel still. A Mac undoes part of it after each macro, so it leads every batch of edits."""


@dataclass(frozen=True)
class Tab:
    name: str
    visible: bool
    protected: bool
    used: Area
    """From A1 to the last cell that holds a value or a format."""


class Survey:
    """Sheets and tables are keyed by their names in lower case."""

    def __init__(self, link: Link) -> None:
        needed = ("settings", "workbook", "sheets", "tables", "names")
        replies = link.attempt([fact(verb) for verb in (*needed, "shared", "views")])
        for verb, reply in zip(needed, replies, strict=False):
            if reply.refusal:
                raise ExcelError(f"Excel would not describe its {verb}: {reply.refusal}")
        settings, book, sheets, listed, names, shared, views = replies
        self.settings = dict(zip(_SETTINGS, settings.fields, strict=True))
        self.active_sheet, self.structure_protected = book.fields[0], book.fields[1] == _TRUE
        self.shared = _TRUE in shared.fields
        """In the legacy way, which forbids tables, merging, charts and deleting sheets."""
        self.has_views = any(count != _FALSE for count in views.fields)
        self.names = dict(zip(names.fields[::2], names.fields[1::2], strict=True))
        """A sheet's own names begin with the sheet and `!`."""
        self._formulas = {name.lower(): formula for name, formula in self.names.items()}
        self.tabs: dict[str, Tab] = {}
        self.tables: dict[str, Table] = {}
        self.table_data: dict[str, Area] = {}
        for name, visible, protected, address in sheets.rows(4):
            used = area_at(name, address)
            whole = Area(name, 0, 0, used.last_row + 1, used.last_column + 1)
            self.tabs[name.lower()] = Tab(name, visible == _TRUE, protected == _TRUE, whole)
        for sheet, name, address, headings, totals in listed.rows(5):
            area, above, below = area_at(sheet, address), headings == _TRUE, totals == _TRUE
            self.tables[name.lower()] = Table(name, area)
            rows = area.rows - above - below
            self.table_data[name.lower()] = replace(area, row=area.row + above, rows=rows)

    def tab(self, sheet: str) -> Tab:
        if sheet.lower() not in self.tabs:
            raise FileError(f'The workbook has no sheet "{sheet}".')
        return self.tabs[sheet.lower()]

    def tables_on(self, sheet: str) -> list[Table]:
        return [each for each in self.tables.values() if each.area.sheet.lower() == sheet.lower()]

    def names_of(self, sheet: str | None) -> dict[str, str]:
        scopes = (sheet, quoted_sheet(sheet)) if sheet else ("",)
        named = ((*name.rpartition("!"), formula) for name, formula in self.names.items())
        return {name: formula for scope, _, name, formula in named if scope in scopes}

    def formula_of(self, name: str) -> str | None:
        """A workbook-wide name's, if there is one."""
        return self._formulas.get(name.lower())

    @property
    def calculates_by_hand(self) -> bool:
        return self.settings["calculation"] == _MANUAL

    @property
    def restoring(self) -> list[Command]:
        """Undoes QUIET. Calculation resumes last, when a long one can ask whether to go on."""
        return [in_excel(name, "", value) for name, value in reversed(self.settings.items())]


def area_at(sheet: str, address: str) -> Area:
    """One block of cells, which Excel may give as whole rows or whole columns."""
    first, _, last = address.replace("$", "").partition(":")
    if first.isdecimal():
        address = f"A{first}:{column_letters(MAX_COLUMNS - 1)}{last}"
    elif first.isalpha():
        address = f"{first}1:{last}{MAX_ROWS}"
    area = Area.on(sheet, address)
    if area is None:
        raise ExcelError(f'Excel gave "{address}" as a block of cells on "{sheet}".')
    return area
