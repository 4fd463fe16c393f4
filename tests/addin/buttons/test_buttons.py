"""Each test starts at a ribbon callback in the built file, and ends at the cells."""

import re
import sys

import pytest

from ifctp_xl import actions, solve
from ifctp_xl.addin.buttons import session, stop_window
from ifctp_xl.addin.buttons.catalogue import BUTTONS
from ifctp_xl.addin.buttons.session import Session
from ifctp_xl.addin.setup import doctor
from ifctp_xl.addin.setup.paths import addin_paths
from ifctp_xl.addin.vba_version import build_stamp
from ifctp_xl.books.area import Area
from ifctp_xl.books.file import FileBook
from ifctp_xl.books.live import LiveBook
from ifctp_xl.books.live.transport import wire
from ifctp_xl.methods import solving
from ifctp_xl.model.control import Progress
from ifctp_xl.model.errors import InputError
from ifctp_xl.reading.selection.picks.question import Answer, QuestionError
from ifctp_xl.report.sheets.allocation import allocation_page
from tests.addin.emulator.fixtures import PYTHON, workbook
from tests.addin.emulator.mac import CommandError
from tests.addin.emulator.model import kept
from tests.report.networks import book_of, everything, through_depots
from tests.workbooks import example

INPUTS = ["Settings", "Sources", "Destinations", "Lanes"]
MOST_CALLS = 350
INVOICES = [["From", "To", "Unit cost"], *(["S1", "D1", rate] for rate in range(1, 12))]
RESULTS = ["IFCTP Summary", "IFCTP Allocation", "IFCTP Shipments"]


@pytest.fixture
def paper(tmp_path):
    return workbook(tmp_path / "paper.xlsx")


def names(book):
    return [sheet.name for sheet in book.sheets]


def value(excel, book, name):
    area = Area.parse(book.names[name].refers_to)
    return excel.rows(area.sheet)[area.row][area.column]


def selected(excel):
    return Session(excel.app.books.active).selection()


def steady(rows):
    """A sheet's cells, apart from clock times and the last digits of sums."""
    cells = {
        (r, c): v for r, row in enumerate(rows) for c, v in enumerate(row) if v not in (None, "")
    }
    return {
        place: re.sub(r"\d{4}-\d\d-\d\d at \d\d:\d\d", "", v) if isinstance(v, str) else round(v, 6)
        for place, v in cells.items()
    }


@pytest.mark.parametrize("button", BUTTONS, ids=lambda button: button.key)
def test_every_button_runs_in_few_calls_and_leaves_excel_as_it_was(
    excel, paper, button, monkeypatch
):
    monkeypatch.setattr(doctor, "trial", lambda _: doctor.Check("Test solve", "not run"))
    if button.key == "copy_from_history":
        example(sheets={"Paid": INVOICES}).save(paper)
    excel.open(paper)
    excel.answers.append("no" if button.key == "self_test" else "yes")
    picked = excel.sheet("Paid" if button.key == "copy_from_history" else "Lanes")
    kept(excel.application, "picks").append(picked.vba_get("Range", ["A1:F13"]))
    kept(excel.application, "texts").append("10%")
    before, cells = excel.state, excel.rows("Lanes")
    excel.press(button.key)
    assert len(excel.calls) <= MOST_CALLS
    assert excel.state == before
    assert not addin_paths().log.exists() or "Traceback" not in addin_paths().log.read_text()
    assert excel.emulator.sheet("Lanes", workbook=excel.emulator.workbooks()[0]).rows() == cells
    assert len(excel.emulator.workbooks()) == 1 + (button.workbook == "new" or "copy" in button.key)
    assert not re.search("did not|refused", " ".join(excel.dialogs))


def test_new_then_solve_in_an_unsaved_workbook_gives_the_papers_answer(excel):
    excel.press("new_paper")
    excel.press("solve")
    book = excel.app.books.active
    assert excel.dialogs == []
    assert names(book) == INPUTS + RESULTS
    assert book.sheets.active.name == "IFCTP Summary"
    assert value(excel, book, "ifctp_cost_low") == pytest.approx(672.9104, abs=1e-4)
    assert value(excel, book, "ifctp_cost_high") == pytest.approx(1011)
    assert len(kept(excel.sheet("IFCTP Summary"), "charts")) == 2


def test_solve_writes_the_same_cells_as_the_command_line(excel, paper, monkeypatch):
    results, solve = [], solving.solve

    def solve_once(*arguments):  # so that both report the same seconds
        results[:] = results or [solve(*arguments)]
        return results[0]

    monkeypatch.setattr(solving, "solve", solve_once)
    on_disk = FileBook.open(paper)
    actions.solve(on_disk)
    book = excel.open(paper)
    for _ in range(2):
        excel.calls.clear()
        excel.press("solve")
        assert len(excel.calls) <= MOST_CALLS
    assert names(book) == on_disk.sheet_names()
    for sheet in RESULTS:
        assert steady(excel.rows(sheet)) == steady(on_disk.read(sheet).rows)


def test_a_long_allocations_table_may_stay_grow_move_and_go(excel):
    book = excel.open()
    for destinations, depots in ((31, "AB"), (31, "AB"), (32, "AB"), (32, "ABC"), (4, "AB")):
        plan = solve(through_depots(destinations, tuple(depots)), method="expected").plan
        sheet, live, on_disk = allocation_page(plan).finish(), LiveBook(book), FileBook()
        live.write([sheet])
        on_disk.write([sheet])
        assert live.unfinished == []
        assert steady(excel.rows(sheet.name)) == steady(on_disk.read(sheet.name).rows)
        table = LiveBook(book).table("ifctp_deliveries")
        assert (table, bool(table)) == (on_disk.table("ifctp_deliveries"), destinations > 30)


def test_a_network_gets_the_same_cells_and_a_map_to_scale_in_few_calls(excel, tmp_path):
    on_disk = book_of(everything(), method="expected")
    on_disk.save(tmp_path / "network.xlsx")
    actions.what_if(on_disk)
    actions.solve(on_disk)
    (described,), book = on_disk.written["IFCTP Map"].charts, excel.open(tmp_path / "network.xlsx")
    for _ in range(2):
        excel.calls.clear()
        excel.press("solve")
        assert (len(excel.calls) <= MOST_CALLS, excel.dialogs) == (True, [])
    for sheet in ("IFCTP Allocation", "IFCTP Shipments", "IFCTP Map"):
        assert steady(excel.rows(sheet)) == steady(on_disk.read(sheet).rows)
    actions.what_if(LiveBook(book))
    assert steady(excel.rows("IFCTP What-if")) == steady(on_disk.read("IFCTP What-if").rows)

    (frame,) = kept(excel.sheet("IFCTP Map"), "charts")
    chart = frame["Chart"]
    across, down = (
        (chart.axes[axis]["MaximumScale"] - chart.axes[axis]["MinimumScale"]) / chart[side]
        for axis, side in ((1, "PlotArea.InsideWidth"), (2, "PlotArea.InsideHeight"))
    )
    assert across == pytest.approx(down)
    assert (frame["Width"], frame["Height"], frame["Placement"]) == (*described.frame.size, 2)
    lines = [series for series in chart.series if series["Name"].startswith("Ships")]
    assert len({series["Format.Line.Weight"] for series in lines}) == len(lines) > 1
    assert "Scale" not in [entry["Name"] for entry in chart["Legend"].entries.items]
    sources = next(series for series in chart.series if series["Name"] == "Source")
    assert " =1+1" in [point["DataLabel.Text"] for point in kept(sources, "points").values()]


def test_check_lists_the_problems_and_selects_the_first(excel, paper):
    lanes = excel.open(paper).sheets["Lanes"]
    lanes["C5"].value, lanes["E9"].value = 80, "lots"
    excel.press("check")
    (dialog,) = excel.dialogs
    assert [line[:8] for line in dialog.splitlines()] == ["Lanes!C5", "Lanes!E9"]
    assert selected(excel) == Area("Lanes", 4, 2)


def test_no_plan_is_explained_in_a_dialog_and_on_a_sheet(windows, paper):
    book = windows.open(paper)
    book.sheets["Destinations"]["B2:C2"].value = [500, 500]
    windows.press("solve")
    assert windows.dialogs[0].startswith("No plan exists.")
    assert book.sheets.active.name == "IFCTP No plan"


def test_settings_adds_the_sheet_if_need_be_and_shows_it(windows, paper):
    book = windows.open(paper)
    book.sheets["Settings"].delete()
    windows.press("settings")
    assert book.sheets.active.name == "Settings"
    assert "Method" in [row[0] for row in windows.rows("Settings")]


def test_clear_asks_first_then_removes_only_the_results(excel, paper):
    book = excel.open(paper)
    excel.press("solve")
    excel.answers += ["no", "yes"]
    excel.press("clear")
    assert names(book) == INPUTS + RESULTS
    excel.press("clear")
    assert names(book) == INPUTS
    assert not [name for name in LiveBook(book).names() if "cost" in name]


def test_help_opens_a_guide_even_with_no_workbook_open(windows):
    windows.press("guide")
    text = str(windows.rows("Help"))
    assert names(windows.app.books.active) == ["Help"]
    assert "IFCTP_INTERVAL(figures, [highs])" in text
    assert all(button.label in text for button in BUTTONS)


def test_doctor_shows_the_remedy(windows, monkeypatch):
    monkeypatch.setattr(doctor, "trial", lambda _: doctor.Check("Test solve", "not run"))
    windows.press("doctor")
    assert "run: ifctp addin install" in windows.dialogs[0]


def test_a_button_with_no_workbook_says_so_without_starting_python(excel):
    excel.press("solve")
    assert "Open a workbook first" in excel.dialogs[0]
    assert excel.started == []


def test_a_renamed_result_sheet_is_kept_and_solve_writes_a_new_one(excel, paper):
    book = excel.open(paper)
    excel.press("solve")
    book.sheets["IFCTP Shipments"].name = "March"
    before = excel.rows("March")
    excel.press("solve")
    assert (excel.dialogs, excel.rows("March")) == ([], before)
    assert steady(excel.rows("IFCTP Shipments")) == steady(before)


def test_a_cell_gets_nothing_from_pythons_way_in(excel):
    sheet = excel.open().sheets[0]
    batch = wire.written([("", False), ("excel", "ping", "", "")])
    sheet["A1"].formula = f'=IfctpRun("{batch}")'
    assert (sheet["A1"].value, excel.started) in [("", []), (None, [])]
    assert wire.parsed(excel.call("IfctpRun", batch)) == [["", ""]]
    assert len(excel.started) == 1


def test_a_workbook_cannot_choose_what_runs(excel, paper):
    """xlwings would obey each of these, and would pass the name through a shell."""
    for name in ("ifctp.conf", "xlwings.conf", "myaddin.conf"):
        (paper.parent / name).write_text('"INTERPRETER_WIN","evil.exe"\n"PYTHONPATH","evil"')
    book = excel.open(paper)
    for name in ("ifctp.conf", "xlwings.conf", "myaddin.conf", "evil.py"):
        book.sheets.add(name, after="Lanes")["A1"].value = [
            ["Interpreter_Win", "evil"],
            ["Interpreter_Mac", "evil"],
        ]
    opened = excel.emulator.workbook
    opened.name, opened.path = "a=$(evil) & %evil% 'ü' 李.xlsx", "https://d.docs.live.net/evil"
    excel.press("check")
    request = "check " + opened.name.encode("utf-16-be").hex().upper() + f" {build_stamp()}"
    assert excel.started in (
        [f'"{PYTHON}" -P -m ifctp_xl.addin press {request} {excel.hwnd}'],
        [("ifctp.applescript", "PressButton", request)],
    )
    assert excel.dialogs[0].startswith("Ready to solve")
    assert not {"FullName", "Path"} & set(excel.calls)


@pytest.mark.parametrize("protected", ["sheet", "structure"])
def test_protection_is_found_before_solving(excel, paper, protected, monkeypatch):
    excel.open(paper)
    if protected == "sheet":
        excel.press("solve")
        excel.sheet("IFCTP Shipments").Protect()
    else:
        excel.emulator.workbook.vba_get("Protect", [], {"Structure": True})
    monkeypatch.setattr(solving, "solve", None)
    excel.press("solve")
    assert "is protected" in excel.dialogs[0]


@pytest.mark.parametrize("now", [Progress("searching", 1000, 2000), Progress("compiling", 0, 30)])
def test_stop_keeps_the_best_plan_and_progress_shows(windows, paper, monkeypatch, now):
    """A process that says `stop` stands in for the window, and the solve waits to hear it."""
    monkeypatch.setattr(stop_window, "COMMAND", [sys.executable, "-c", "print('stop')"])
    monkeypatch.setattr(session, "STOP_AFTER_SECONDS", 1000)
    start, shown = solving.engine_with_a_plan, []

    def lasting(problem, settings, clock, *known):
        engine = start(problem, settings, clock, *known)
        clock.control.report(now)
        assert clock.control._stop.wait(30)
        return engine

    monkeypatch.setattr(solving, "engine_with_a_plan", lasting)
    book = windows.open(paper)
    windows.before_call = lambda _: shown.append(windows.application.status_bar)
    windows.press("solve")
    assert windows.dialogs == []
    assert "You stopped the search" in str(windows.rows("IFCTP Summary"))
    assert value(windows, book, "ifctp_cost_low") >= 640
    assert {"IFCTP: reading the workbook", "IFCTP: writing the results"} <= set(shown)


def test_the_window_closes_even_if_it_never_answers(monkeypatch):
    monkeypatch.setattr(stop_window, "COMMAND", [sys.executable, "-c", "input()"])
    stops = []
    stop_window.StopWindow(lambda: stops.append(1)).close()
    assert stops == []


def test_xlwings_is_kept_from_killing_excel_and_from_retrying_for_ever(windows, paper, monkeypatch):
    engine, dropped = sys.modules["xlwings._xlwindows"], []
    windows.open(paper)
    monkeypatch.setattr(engine, "N_COM_ATTEMPTS", 0)
    monkeypatch.setattr("atexit.unregister", dropped.append)
    windows.press("settings")
    assert engine.cleanup in dropped
    assert engine.N_COM_ATTEMPTS == 1


def test_a_quick_solve_opens_no_window(windows, paper, monkeypatch):
    monkeypatch.setattr(session, "StopWindow", None)
    monkeypatch.setattr(session, "STOP_AFTER_SECONDS", 30)
    windows.open(paper)
    windows.press("solve")
    assert windows.dialogs == []


@pytest.mark.skipif(sys.platform == "win32", reason="there the VBA sees to this")
def test_a_second_press_does_not_overlap_the_first(mac, paper, monkeypatch):
    mac.open(paper)
    monkeypatch.setattr(actions, "solve", lambda *_: mac.press("check") or actions.Outcome([]))
    mac.press("solve")
    assert [text[:32] for text in mac.dialogs] == ["An IFCTP button is still at work"]


def test_a_dialog_left_open_on_a_mac_is_no_failure_and_no_yes(mac, paper, monkeypatch):
    def time_out(*_, **__):
        error = CommandError("Apple event timed out.")
        error.errornumber = -1712
        raise error

    book = mac.open(paper)
    monkeypatch.setattr(mac, "show", time_out)
    monkeypatch.setattr(actions, "clear", None)
    mac.press("check")
    mac.press("clear")
    assert names(book) == INPUTS
    assert "Traceback" not in addin_paths().log.read_text()


@pytest.mark.parametrize("answer", ["yes", "no"])
def test_a_question_about_the_input_is_asked_and_its_answer_stored(excel, paper, answer):
    ways = [Answer(f"say {each}", "", {"ifctp_said": f'="{each}"'}) for each in ("yes", "no")]

    def doubting(book, request):
        if "ifctp_said" not in book.names():
            raise QuestionError("Which?", Area("Lanes", 1, 2), ways)
        return book.names()["ifctp_said"], request.active_sheet

    excel.answers.append(answer)
    assert Session(excel.open(paper)).run(doubting) == (f'="{answer}"', "Settings")
    assert (excel.dialogs[0][:16], selected(excel)) == ("Lanes!C2: Which?", Area("Lanes", 1, 2))


def test_a_button_can_ask_for_a_range(excel, paper):
    asking = Session(excel.open(paper))
    lanes = excel.sheet("Lanes")
    picks = [lanes.vba_get("Range", ["B2:C4"]), False, lanes.vba_get("Range", ["A1,C3"])]
    kept(excel.application, "picks").extend(picks)
    assert asking.pick_range("Which?") == Area("Lanes", 1, 1, 3, 2)
    assert asking.pick_range("Which?") is None
    with pytest.raises(InputError, match="Pick one block"):
        asking.pick_range("Which?")
