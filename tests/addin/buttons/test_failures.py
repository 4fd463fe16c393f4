"""No finished plan is lost, and every failure names its cause and the log."""

import pytest

from ifctp_xl.addin import __main__ as entry, xlwings_access
from ifctp_xl.addin.setup.paths import addin_paths
from ifctp_xl.addin.vba_version import OUT_OF_DATE
from ifctp_xl.books.live import LiveBook
from ifctp_xl.books.live.transport import retrying_calls
from ifctp_xl.methods import solving
from tests.addin.buttons.test_buttons import INPUTS, RESULTS, names, value
from tests.addin.emulator.fixtures import workbook
from tests.addin.emulator.mac import CommandError
from tests.addin.emulator.windows import ComError

REJECTED = ComError("Call was rejected by callee.", hresult=-2147418111)


@pytest.fixture
def paper(tmp_path):
    return workbook(tmp_path / "paper.xlsx")


@pytest.fixture
def after_solving(monkeypatch):
    """What to do once the plan is found. A second solve fails the test."""
    steps, solve = [], solving.solve

    def solve_once(*arguments):
        monkeypatch.setattr(solving, "solve", None)
        result = solve(*arguments)
        for step in steps:
            step()
        return result

    monkeypatch.setattr(solving, "solve", solve_once)
    return steps.append


def edit_a_cell(excel, monkeypatch, seconds, error=REJECTED):
    """Excel rejects every call until Python has paused for that long."""
    pauses = []

    def reject(_):
        if sum(pauses) < seconds:
            raise error

    monkeypatch.setattr(retrying_calls.time, "sleep", pauses.append)
    excel.before_call = reject


@pytest.mark.parametrize(
    "error", [REJECTED, AttributeError("<unknown>.Run")], ids=["com", "masked"]
)
def test_the_plan_is_written_once_a_cell_is_no_longer_being_edited(
    windows, paper, after_solving, monkeypatch, error
):
    book = windows.open(paper)
    after_solving(lambda: edit_a_cell(windows, monkeypatch, 120, error))
    windows.press("solve")
    assert (windows.dialogs, names(book)) == ([], INPUTS + RESULTS)
    assert list(addin_paths().unwritten.iterdir()) == []


def test_on_a_mac_nothing_after_the_solve_times_out_or_holds_up_the_search(
    mac, paper, after_solving
):
    mac.open(paper)
    after_solving(lambda: mac.impatient.clear() if "status_bar" not in mac.impatient else None)
    mac.press("solve")
    assert (mac.impatient, "StatusBar" in mac.calls) == ([], True)


def test_a_plan_that_excel_never_took_is_written_again_without_solving(
    windows, paper, after_solving, monkeypatch
):
    book = windows.open(paper)
    after_solving(lambda: edit_a_cell(windows, monkeypatch, 10_000))
    windows.press("solve")
    windows.before_call = None
    assert all(
        words in windows.dialogs[0] for words in ("Finish editing", "Write again", "ifctp.log")
    )
    assert names(book) == INPUTS
    windows.answers.append("yes")
    windows.press("write_again")
    windows.press("write_again")
    assert value(windows, book, "ifctp_cost_high") == pytest.approx(1011)
    assert LiveBook(book).names()["ifctp_format"]
    assert windows.dialogs[-1].startswith("No results are waiting")


def test_a_kept_plan_follows_a_workbook_to_a_new_name_but_not_to_a_stranger(
    excel, paper, after_solving
):
    excel.open(paper)
    opened = excel.emulator.workbook
    after_solving(lambda: opened.vba_get("Protect", [], {"Structure": True}))
    excel.press("solve")
    assert "is protected" in excel.dialogs[0]
    opened.vba_get("Unprotect")
    excel.open()
    excel.press("write_again")
    assert excel.dialogs[1].startswith("No results are waiting")
    opened.name = "recovered.xlsx"
    opened.vba_get("Activate")
    book = excel.app.books.active
    book.sheets["Lanes"]["C2"].value = 1
    book.sheets.add("IFCTP Summary", after="Lanes")["A1"].value = "Mine"
    excel.answers += ["yes", "yes"]
    excel.press("write_again")
    assert "was not written by ifctp-xl" in excel.dialogs[-1]
    book.sheets["IFCTP Summary"].name = "Mine"
    excel.press("write_again")
    assert "as made for paper.xlsx" in excel.dialogs[-1]
    assert excel.rows("IFCTP Summary")[2][0].startswith("Out of date")


def test_a_failure_while_writing_leaves_the_earlier_results(windows, paper, refuse):
    book = windows.open(paper)
    windows.press("solve")
    windows.app.calculation, windows.app.status_bar = "semiautomatic", "The user's own"
    book.sheets["Lanes"]["C2:D2"].value = [40, 80]

    def everything():
        return (
            windows.state,
            [windows.rows(s) for s in RESULTS],
            LiveBook(book).names(),
            names(book),
        )

    before = everything()
    refuse("ClearContents", times=1)
    windows.press("solve")
    assert everything() == before
    (dialog,) = windows.dialogs
    assert all(words in dialog for words in ("No ClearContents today", str(addin_paths().log)))
    assert "Traceback" not in dialog
    assert "Traceback" in addin_paths().log.read_text()


def test_refused_formatting_is_reported_and_costs_no_figures(excel, paper, refuse):
    book = excel.open(paper)
    for member in ("Orientation", "Borders", "NumberFormat", "SetSourceData"):
        refuse(member)
    excel.press("solve")
    assert "IFCTP Summary: print set-up: No Orientation today" in excel.dialogs[0]
    assert value(excel, book, "ifctp_cost_high") == pytest.approx(1011)


@pytest.mark.parametrize(
    ("system", "failure", "cause"),
    [
        ("windows", (-2147024894, "No such file."), "No such file."),
        ("windows", (70, "Permission denied"), "Microsoft Defender"),
        ("mac", None, "The script that starts Python did not run: Invalid procedure call"),
    ],
)
def test_a_python_that_will_not_start_is_explained_and_can_be_retried(
    request, paper, system, failure, cause
):
    excel = request.getfixturevalue(system)
    excel.open(paper)
    before, excel.python_is_broken, excel.launch_error = excel.state, True, failure
    excel.press("check")
    assert all(words in excel.dialogs[0] for words in (cause, "addin doctor", "ifctp.log"))
    assert excel.state == before
    excel.python_is_broken = False
    excel.press("check")
    assert excel.dialogs[1].startswith("Ready to solve")


def test_a_python_that_ends_early_gives_its_status(windows, paper, monkeypatch):
    windows.open(paper)
    monkeypatch.setattr(entry, "main", lambda _: 103)
    windows.press("check")
    assert "python.exe ended early, with status 103" in windows.dialogs[0]


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (CommandError("Command failed: OSERROR: -1743 The user has declined"), "> Automation"),
        (
            AttributeError("module 'win32com.gen_py.0002' has no attribute 'CLSIDToClassMap'"),
            "cache",
        ),
        (OSError("Anything else"), "OSError: Anything else"),
    ],
)
def test_a_python_that_cannot_reach_excel_says_why_by_itself(excel, paper, error, cause):
    def fail(_):
        raise error

    excel.open(paper)
    (addin_paths().com_cache / "half").mkdir(parents=True)
    excel.before_call = fail
    excel.press("check")
    (dialog,) = excel.dialogs
    assert cause in dialog
    assert dialog.endswith(xlwings_access.see_log())
    assert type(error).__name__ in addin_paths().log.read_text()
    assert addin_paths().com_cache.exists() == (cause != "cache")


@pytest.mark.parametrize("rest", [[], ["4242"], ["b000000000000", "4242"]])
def test_an_addin_from_another_version_is_told_to_install_again(windows, rest):
    """The first release's gives no stamp, and lets a cell reach its DLL."""
    assert entry.main(["press", "solve", "0041", *rest]) == 0
    assert (windows.dialogs[0].startswith(OUT_OF_DATE), windows.calls) == (True, [])
