"""The buttons that need a selection, a picked range or a second press, from callback to cells."""

import pytest

from ifctp_xl.addin.buttons.session import Session
from ifctp_xl.books.area import Area
from ifctp_xl.books.live import LiveBook
from ifctp_xl.report.sentences import NO_CHEAPER_PLAN
from tests.addin.buttons.test_buttons import MOST_CALLS
from tests.addin.emulator.fixtures import workbook
from tests.addin.emulator.model import kept


@pytest.fixture
def book(excel, tmp_path, monkeypatch):
    """The calls of every press on it are counted."""
    press = excel.press

    def counted(key):
        excel.calls.clear()
        press(key)
        assert len(excel.calls) <= MOST_CALLS

    monkeypatch.setattr(excel, "press", counted)
    return excel.open(workbook(tmp_path / "paper.xlsx"))


def row_of(excel, sheet, label):
    return next((r, row) for r, row in enumerate(excel.rows(sheet)) if row[0] == label)


def cost_shown(excel):
    return row_of(excel, "IFCTP Summary", "This plan")[1][1]


def test_use_this_plan_opens_the_selected_row_of_the_frontier(excel, book):
    excel.press("frontier")
    excel.press("use_plan")
    assert "Select a plan's row" in excel.dialogs[0]
    r, row = row_of(excel, "IFCTP Frontier", "Plan 2")
    Session(book).select(Area("IFCTP Frontier", r, 3))
    excel.press("use_plan")
    assert (cost_shown(excel), len(excel.dialogs)) == (pytest.approx(row[1]), 1)


def test_the_cheaper_plan_is_adopted_or_said_not_to_exist(windows, tmp_path):
    book = windows.open(workbook(tmp_path / "paper.xlsx"))
    windows.press("use_cheaper_plan")
    assert windows.dialogs == [NO_CHEAPER_PLAN]
    # S1's lanes are steady and dear, and the others' cheaper at both ends.
    book.sheets["Lanes"]["C2"].value = [[50, 50, 0, 0]] * 4 + [[1, 9, 0, 0]] * 8
    book.sheets["Sources"]["B2"].value = [[99, 99]] * 3
    windows.press("use_cheaper_plan")
    assert "(the cheaper plan)" in windows.rows("IFCTP Summary")[0][0]
    assert len(windows.dialogs) == 1


def test_your_plan_is_entered_and_then_priced(excel, book):
    excel.press("own_plan")
    book.sheets["Your plan"]["C4"].value = 20
    excel.press("own_plan")
    assert row_of(excel, "IFCTP What-if", "These quantities")[1][1:4] == [90, 100, 190]


def test_scenarios_are_entered_solved_and_opened(excel, book):
    excel.press("scenarios")
    book.sheets["Scenarios"]["A8"].value = ["Careful", "protection", None, "set", "0.25"]
    excel.press("scenarios")
    r, row = row_of(excel, "IFCTP Scenarios", "Careful")
    Session(book).select(Area("IFCTP Scenarios", r, 0))
    excel.press("open_scenario")
    assert (row[1], cost_shown(excel)) == pytest.approx((692, 692))


def test_a_mapped_range_is_stored_used_and_forgotten(excel, book):
    rows = [["Source", "Supply"], ["S1", 99], ["S2", 0], ["S3", 0]]
    book.sheets.add("Next year", after="Lanes")["A1"].value = rows
    kept(excel.application, "picks").append(excel.sheet("Next year").vba_get("Range", ["A1:B4"]))
    excel.press("map_sources")
    excel.press("check")
    assert "'Next year'!A1:B4" in excel.dialogs[-1]
    excel.press("forget_ranges")
    assert not [name for name in LiveBook(book).names() if name.startswith("ifctp_in_")]


def test_export_says_where_it_wrote(excel, book, home):
    excel.press("export")
    (folder,) = (home / "Documents").iterdir()
    assert str(folder) in excel.dialogs[0]
    assert len(list(folder.glob("*.mps"))) == 7
