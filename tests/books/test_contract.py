"""What every Book must do: a file, and live Excel through xlwings' Windows and Mac engines."""

import datetime
import io
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter

from ifctp_xl.books.area import Area
from ifctp_xl.books.file import FileBook
from ifctp_xl.books.grid import ErrorCell
from ifctp_xl.books.live import LiveBook
from ifctp_xl.books.sheet import Block, Formula, Sheet, Style, Table
from ifctp_xl.model.errors import FileError
from tests.addin.emulator.fixtures import addin_file, home, mac, windows

__all__ = ["addin_file", "home", "mac", "windows"]
TEXTS = ["007", "=1+1", "1-2", "TRUE", "'quoted", "+44", "50%", "#N/A", "Zürich 🚚", "x" * 300]


class Subject:
    def __init__(self, path, excel):
        self.path, self.excel = path, excel
        self.book = LiveBook(excel.open(path)) if excel else FileBook.open(path)

    def saved(self):
        if self.excel:
            return openpyxl.load_workbook(self.excel.emulator.save(self.path.with_stem("saved")))
        return openpyxl.load_workbook(io.BytesIO(self.book.content()))

    def is_hidden(self, sheet):
        if self.excel:  # The emulator does not save this.
            return self.excel.sheet(sheet).vba_get("Visible") == 0
        return self.saved()[sheet].sheet_state == "hidden"

    def filled(self, sheet):
        rows = self.book.read(sheet).rows
        return {(r, c): v for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None}


@pytest.fixture(params=["file", "windows", "mac"])
def subject(request, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "theirs.xlsx") as theirs:
        data = theirs.add_worksheet("Bob's data")
        data.write_row("B2", [1, "two", True])
        data.write("B3", 0.123456, theirs.add_format({"num_format": "$#,##0.00"}))
        data.write("C3", datetime.date(2026, 4, 8), theirs.add_format({"num_format": 14}))
        data.write_formula("D3", "=1/0", None, "#DIV/0!")
        theirs.add_worksheet("Empty")
        theirs.add_worksheet("Locked").protect()
        theirs.define_name("rate", "='Bob''s data'!$B$2")
        theirs.define_name("Empty!local", "=Empty!$A$1")
    excel = None if request.param == "file" else request.getfixturevalue(request.param)
    subject = Subject(tmp_path / "theirs.xlsx", excel)
    yield subject
    assert getattr(subject.book, "unfinished", []) == []


def listing(rows, name="Out"):
    sheet = Sheet(name, widths=[20, 12], freeze=(2, 1), gridlines=False)
    look = Style(bold=True, size=14, colour="#1F3864", fill="#EAF1F9", wrap=True)
    sheet.blocks.append(Block(sheet.area(0, 0, 1, 2), [["Title"]], look, merge=2))
    sheet.put(1, 0, [["Name", "Quantity"]], Style(bold=True))
    body = [[f"Lane {k}", k + 0.5] for k in range(rows)]
    sheet.put(2, 0, body, Style(number_format="#,##0.00", align="right", rule="#D9D9D9"))
    sheet.tables.append(Table(f"{name}_list", sheet.area(1, 0, rows + 1, 2)))
    total = Formula(f"=SUM(B3:B{rows + 2})", sum(quantity for _, quantity in body))
    sheet.names[f"{name}_total"] = sheet.put(0, 3, [[total]], Style())
    sheet.heights[0] = 30
    return sheet


def test_values_are_read_from_a1_unrounded_with_errors_and_dates(subject):
    assert subject.book.sheet_names() == ["Bob's data", "Empty", "Locked"]
    assert subject.filled("BOB'S DATA") == {
        (1, 1): 1.0,
        (1, 2): "two",
        (1, 3): True,
        (2, 1): 0.123456,
        (2, 2): datetime.date(2026, 4, 8),
        (2, 3): ErrorCell("#DIV/0!"),
    }
    grid = subject.book.read("BOB'S DATA")
    assert (grid.sheet, type(grid.at(1, 1)), type(grid.at(1, 3))) == ("Bob's data", float, bool)
    assert subject.filled("Empty") == {}
    with pytest.raises(FileError, match="no sheet"):
        subject.book.read("Absent")


def test_text_stays_text_even_beside_a_formula(subject):
    sheet = Sheet("Out")
    sheet.put(0, 0, [TEXTS], Style(number_format="@"))
    sheet.put(1, 0, [[*TEXTS, Formula("=1+1", 2.0)]], Style())
    subject.book.write([sheet])
    grid = subject.book.read("Out")
    assert [[grid.at(r, c) for c in range(len(TEXTS))] for r in (0, 1)] == [TEXTS, TEXTS]
    assert grid.at(1, len(TEXTS)) == 2


def test_a_sheet_looks_as_described(subject):
    subject.book.write([listing(3), listing(1, "Next")])
    assert Area.parse(subject.book.names()["Out_total"]) == Area("Out", 0, 3)
    saved = subject.saved()
    out = saved["Out"]
    title, figure = out["A1"], out["B4"]
    assert (saved.sheetnames[-2:], saved.active.title) == (["Out", "Next"], "Out")
    assert (title.font.b, title.font.sz, title.font.color.rgb) == (True, 14, "FF1F3864")
    assert (title.fill.fgColor.rgb, title.alignment.wrap_text) == ("FFEAF1F9", True)
    assert (figure.number_format, figure.alignment.horizontal) == ("#,##0.00", "right")
    assert (figure.border.bottom.style, figure.border.bottom.color.rgb) == ("thin", "FFD9D9D9")
    assert (out["A2"].font.b, figure.alignment.vertical) == (True, "center")
    assert [str(cells) for cells in out.merged_cells.ranges] == ["A1:B1"]
    assert out.column_dimensions["A"].width == pytest.approx(20.7, abs=0.1)
    assert out.row_dimensions[1].height == 30
    assert (out.freeze_panes, out.sheet_view.showGridLines) == ("B3", False)
    assert out.tables["Out_list"].ref == "A2:B5"
    assert out["D1"].value == "=SUM(B3:B5)"


@pytest.mark.parametrize("rows", [2, 9])
def test_a_rewrite_is_in_place_and_leaves_nothing_stale(subject, rows):
    theirs = Sheet("Theirs")
    theirs.put(0, 0, [[Formula("=Out!B3+Out_total", 13.0)]], Style())
    subject.book.write([listing(5), theirs])
    subject.book.read("Out")
    subject.book.write([listing(rows)])
    assert subject.book.sheet_names()[3:] == ["Out", "Theirs"]
    assert max(subject.filled("Out")) == (rows + 1, 1)
    assert subject.filled("Out")[0, 3] == rows**2 / 2
    saved = subject.saved()
    assert saved["Theirs"]["A1"].value == "=Out!B3+Out_total"
    assert saved["Out"].tables["Out_list"].ref == f"A2:B{rows + 2}"
    assert saved["Out"].cell(rows + 3, 2).number_format == "General"


def test_a_hidden_sheet_stays_hidden_when_it_is_rewritten(subject):
    for rows in (3, 2):
        subject.book.write([listing(1), replace(listing(rows, "Workings"), hidden=True)])
        assert subject.is_hidden("Workings")
        assert subject.filled("Workings")[0, 3] == rows**2 / 2
    assert subject.saved().active.title == "Out"


def test_a_table_whose_name_is_taken_elsewhere_gets_a_number(subject):
    subject.book.write([listing(3)])
    other = listing(2, "Next")
    other.tables = [other.tables[0]._replace(name="Out_list")]
    for _ in range(2):
        subject.book.write([other])
    found = [subject.book.table(name) for name in ("Out_list", "Out_list_2", "Out_list_3")]
    assert found == [Area("Out", 2, 0, 3, 2), Area("Next", 2, 0, 2, 2), None]


def test_names_are_workbook_wide_and_can_be_set_replaced_and_deleted(subject):
    assert subject.book.names() == {"rate": "='Bob''s data'!$B$2"}
    subject.book.define({"one": "=1", "rate": "=Empty!$A$2"})
    assert subject.book.names() == {"one": "=1", "rate": "=Empty!$A$2"}
    subject.book.define({"RATE": None, "absent": None})
    assert subject.book.names() == {"one": "=1"}


def test_protection_is_reported_by_sheet(subject):
    subject.book.check_writable(["Empty", "New"])
    with pytest.raises(FileError, match='"locked" is protected'):
        subject.book.check_writable(["Empty", "locked"])


def test_sheets_can_be_removed(subject):
    subject.book.write([listing(1), listing(1, "Next")])
    subject.book.remove(["empty", "Out"])
    assert subject.book.sheet_names() == ["Bob's data", "Locked", "Next"]


def test_a_percentage_is_told_from_a_plain_number(subject):
    sheet = Sheet("Rates")
    cells = [
        sheet.put(k, 0, [[0.15]], Style(number_format=f)) for k, f in enumerate(["0.0%", "0.00"])
    ]
    subject.book.write([sheet])
    assert [subject.book.shows_percent(cell) for cell in cells] == [True, False]


def test_formulas_are_read_and_text_that_looks_like_one_is_not(subject):
    sheet = listing(2)
    sheet.put(0, 5, [["=1+1"]], Style())
    subject.book.write([sheet])
    formulas = subject.book.read("Out").formulas
    assert {place: formula.text for place, formula in formulas.items()} == {(0, 3): "=SUM(B3:B4)"}


def test_a_sheet_has_names_of_its_own(subject):
    assert subject.book.names("Empty") == {"local": "=Empty!$A$1"}
    assert subject.book.names("Locked") == {}


def test_a_table_is_found_by_its_name(subject):
    subject.book.write([listing(2)])
    assert subject.book.table("out_LIST") == Area("Out", 2, 0, 2, 2)
    assert subject.book.table("Other") is None
