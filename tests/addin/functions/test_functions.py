"""Each test starts at a function's VBA wrapper in the built file."""

import datetime
import io
import itertools
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pyopenvba.apps.excel import Range
from pyopenvba.interpreter._values import EMPTY, VBAErrorValue, VBAInt

from ifctp_xl import actions
from ifctp_xl.addin.functions import cache
from ifctp_xl.addin.functions.catalogue import FUNCTIONS
from ifctp_xl.addin.setup.paths import addin_paths
from ifctp_xl.addin.vba_version import OUT_OF_DATE, build_stamp
from ifctp_xl.books.file import FileBook
from ifctp_xl.methods import solving
from ifctp_xl.model.errors import TimeLimitError
from ifctp_xl.report.templates.examples import paper_example
from tests.addin.emulator.fixtures import PYTHON, workbook
from tests.addin.emulator.model import kept
from tests.addin.emulator.values import out_of_vba
from tests.addin.template import demo_workbook

TEMPLATE = Path(__file__).parents[3] / "workbook_templates/functions.xlsx"
VALUE, NUM, NOT_AVAILABLE = VBAErrorValue(2015), VBAErrorValue(2036), VBAErrorValue(2042)
PAPER_COST = pytest.approx((672.9104, 1011, 841.9552, 169.0448), abs=1e-4)
DATA = ("A1:H3", "A5:H7", "A9:B11", "A13:B16")


def pairs(figures):
    return np.stack([figures.low, figures.high], axis=1)


PROBLEM = paper_example()
UNIT, FIXED = (pairs(f).reshape(3, 8) for f in (PROBLEM.unit_cost, PROBLEM.fixed_charge))
SUPPLY, DEMAND = pairs(PROBLEM.supply), pairs(PROBLEM.demand)


on_both = pytest.mark.parametrize("host", ["windows", "mac"], indirect=True)


@pytest.fixture
def sheet(host):
    sheet = host.open().sheets[0]
    for address, values in zip(DATA, (UNIT, FIXED, SUPPLY, DEMAND), strict=True):
        sheet[address].value = values.tolist()
    return sheet


@pytest.fixture
def ask(host, sheet):
    def ask(function, *arguments):
        given = [each.tolist() if isinstance(each, np.ndarray) else each for each in arguments]
        answer = host.call(f"IFCTP_{function}", *given)
        return answer if isinstance(answer, VBAErrorValue) else out_of_vba(answer)

    return ask


@pytest.fixture
def solves(monkeypatch):
    seen, solve = [], solving.solve
    monkeypatch.setattr(solving, "solve", lambda *given: seen.append(given[1]) or solve(*given))
    return seen


@on_both
def test_compare_frontier_and_risk_spill_a_row_a_plan(ask):
    time = 60
    closest, *_, steadiest = ask("COMPARE", *DATA, time)
    assert closest == pytest.approx(("closest", 671, 1011, 841, 170, 13.0384, "optimal"), abs=1e-4)
    assert steadiest[:3] == ("steadiest", 787, 1113)
    assert [row[:2] for row in ask("FRONTIER", *DATA, 2, time)] == [(640, 1020), (787, 1113)]
    assert ask("RISK", *DATA, "fuzzy", time)[-1][:3] == pytest.approx((0.25, 692, 1038))


def test_compare_and_risk_tell_of_the_plan_that_the_other_functions_show(ask, monkeypatch):
    """A solve that runs out of time may end on any plan. Here it ends on the steadiest."""
    solve = solving.solve
    monkeypatch.setattr(
        solving, "solve", lambda p, s, c: solve(p, s.replace(method="steadiest"), c)
    )
    assert ask("RISK", *DATA)[0][:3] == (0, 787, 1113)
    assert [row[1:3] for row in ask("COMPARE", *DATA) if row[0] == "fuzzy"] == [(787, 1113)]
    assert ask("COST", *DATA) == (787, 1113, 950, 163)


def as_text(ends):
    return [[f"[{low:g}, {high:g}]" for low, high in row.reshape(-1, 2)] for row in ends]


@on_both
def test_the_functions_give_the_papers_figures_from_one_short_solve(ask, solves):
    plan = [[20, 0, 13, 0], [0, 4.9552, 0, 20], [0, 14.0448, 10, 0]]
    assert np.array(ask("SOLVE", *DATA)) == pytest.approx(np.array(plan), abs=1e-4)
    assert ask("COST", *DATA) == PAPER_COST
    assert ask("IDEAL", *DATA, "Fuzzy") == pytest.approx((830, 163))
    low, width = ask("PAYOFF", *DATA)
    assert (*low, *width) == pytest.approx(("low", 640, 787, "width", 163, 190))
    assert ask("DISTANCE", *DATA) == pytest.approx(13.3965, abs=1e-4)
    assert ask("STATUS", *DATA)[0] == "optimal"
    assert ask("CHECK", *DATA) == "OK: 3 sources, 4 destinations and 12 lanes."
    assert [settings.time_limit for settings in solves] == [5]


def test_method_and_time_limit_are_optional_in_any_combination(ask, solves):
    assert ask("COST", *DATA, "worst case")[:2] == pytest.approx((671, 1011))
    assert ask("COST", *DATA, None, 20.0) == PAPER_COST
    assert [(each.method, each.time_limit) for each in solves] == [("worst-case", 5), ("fuzzy", 20)]
    assert ask("PAYOFF", *DATA, "worst case") == NOT_AVAILABLE


def test_protection_is_the_last_argument(ask):
    assert ask("COST", *DATA, None, 60, 0.25)[:2] == pytest.approx((692, 1038))
    assert ask("COST", *DATA, None, None, 1.0) == NUM
    assert ask("CHECK", *DATA, None, None, 1.0).startswith("No plan exists")
    assert "protection is 2" in ask("CHECK", *DATA, None, None, 2.0)
    assert (ask("COMPARE", *DATA, None, 1.0), ask("FRONTIER", *DATA, None, None, 1.0)) == (NUM, NUM)
    plan = [list(row) for row in ask("SOLVE", *DATA)]
    assert [ask("EVALUATE", *DATA, plan, level)[4] for level in (None, 0.25)] == [True, False]


@on_both
def test_every_form_of_the_same_figures_shares_the_solve(ask, sheet, solves):
    sheet["J1"].value, sheet["P1"].value = UNIT[:, ::2].tolist(), UNIT[:, 1::2].tolist()
    sheet["A1:H3"].number_format = "$#,##0.00"
    for arguments in (
        DATA,
        (as_text(UNIT), as_text(FIXED), as_text(SUPPLY), as_text(DEMAND.reshape(1, 8))[0]),
        ("J1:M3,P1:S3", as_text(FIXED), SUPPLY.T, DEMAND.T),
        (UNIT, as_text(FIXED), "A9:A11,B9:B11", DEMAND.reshape(1, 8)),
    ):
        assert ask("COST", *arguments) == PAPER_COST
    assert len(solves) == 1


def test_a_changed_figure_solves_again_and_the_cache_is_bounded(ask, sheet, solves, monkeypatch):
    monkeypatch.setattr(cache, "MOST_SOLVES", 2)
    for low in (4, 3, 4, 2, 3):
        sheet["A1"].value = low
        ask("COST", *DATA, "best-case")
    assert len(solves) == 4


def wait(host, seconds):
    host.vba.freeze(host.vba.clock() + datetime.timedelta(seconds=seconds))


@on_both
def test_running_out_of_time_is_waited_for_once_in_a_calculation_and_not_kept(
    host, ask, monkeypatch
):
    waits = []

    def too_slow(*_):
        waits.append(1)
        raise TimeLimitError("No plan was found in time.")

    with monkeypatch.context() as slow:
        slow.setattr(solving, "solve", too_slow)
        assert ask("SOLVE", *DATA) == NOT_AVAILABLE
        assert (ask("CHECK", *DATA), waits) == ("No plan was found in time.", [1])
    wait(host, 3)
    assert ask("CHECK", *DATA).startswith("OK")


@pytest.fixture
def fickle(monkeypatch):
    """Each solve finds another plan, as one that ends by time may."""
    methods, solve = itertools.cycle(["best-case", "steadiest"]), solving.solve
    monkeypatch.setattr(
        solving, "solve", lambda p, s, clock: solve(p, s.replace(method=next(methods)), clock)
    )


def test_a_new_python_describes_the_plan_that_an_earlier_one_found(ask, fickle):
    cost = ask("COST", *DATA)
    figures = [tuple(map(tuple, each.tolist())) for each in (UNIT, FIXED, SUPPLY, DEMAND)]
    arguments = [[("", "", values)] for values in (*figures, None, None, None)]
    code = (
        "from ifctp_xl.addin.setup import paths; paths.system = lambda: 'win32';"
        "from ifctp_xl.addin.functions.answering import answer;"
        f"print(answer('IFCTP_COST', {arguments}, {build_stamp()!r}, 'another calculation', False))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert (cost[0], done.stdout.strip()) == (640, str([list(cost)]))


@pytest.mark.parametrize("fault", ["damaged", "unwritable"])
def test_a_faulty_cache_costs_at_most_a_solve(ask, solves, fault, monkeypatch):
    monkeypatch.setattr(cache, "_unsaved", {})
    folder = addin_paths().solves
    ask("COST", *DATA, "best-case")
    (path,) = folder.iterdir()
    path.write_text('{"answers": {"ifc')
    if fault == "unwritable":
        shutil.rmtree(folder)
        folder.touch()
    assert [ask("COST", *DATA, "best-case")[0] for _ in range(2)] == [640, 640]
    assert len(solves) == 2


def test_values_saved_on_another_computer_are_brought_in_step(host, sheet, fickle):
    others = sheet.book.sheets.add("Others", after=sheet)
    data = ",".join(f"Sheet1!{address}" for address in DATA)
    others["A1"].formula = f"=INDEX(IFCTP_COST({data}),1,1)"
    assert others["A1"].value == 640
    host.finish_calculating()
    shutil.rmtree(addin_paths().solves)  # It is sent to a colleague, who adds a formula.
    host.vba.run("ThisWorkbook.Host_WorkbookOpen", [host.emulator.workbook])
    sheet["K1"].formula = f"=INDEX(IFCTP_COST({data}),1,1)"
    assert (sheet["K1"].value, others["A1"].value) == (787, 640)
    host.finish_calculating()
    assert (sheet["K1"].value, others["A1"].value) == (787, 787)
    starts = len(host.started)
    ask_again = host.call("IFCTP_INTERVAL", 1.0)
    host.finish_calculating()
    assert (out_of_vba(ask_again)[0], len(host.started)) == (1, starts + 1)


def test_a_long_time_limit_is_cut_down(ask, solves):
    ask("COST", *DATA, "best-case", 600.0)
    ask("COST", *DATA, "best-case", 60.0)
    assert [settings.time_limit for settings in solves] == [30]


def test_the_wizard_never_solves_and_the_entered_formula_does(host, ask, sheet, solves):
    host.application.in_wizard = True
    for typed in (6.0, 60.0, 600.0):
        assert ask("COST", *DATA, "best-case", typed) == NOT_AVAILABLE
    assert (ask("INTERVAL", 4.0), solves) == ((4, 4, 4, 0), [])
    # Opening a workbook can look like the wizard.
    sheet["K1"].formula = f'=INDEX(IFCTP_COST({",".join(DATA)},"best-case"),1,1)'
    assert (str(host.rows("Sheet1")[0][10]), solves) == ("#N/A", [])
    host.finish_calculating()
    assert sheet["K1"].value == 640


@pytest.fixture
def slow(host, monkeypatch):
    """Each solve takes ten seconds by Excel's clock."""
    solve = solving.solve
    monkeypatch.setattr(solving, "solve", lambda *given: wait(host, 10) or solve(*given))


@on_both
def test_a_long_calculation_asks_whether_to_go_on(host, ask, slow, solves):
    host.vba.answers += [VBAInt(6), VBAInt(7)]  # Yes, and then No.
    answers = [ask("COST", *DATA, "best-case", float(limit)) for limit in range(10, 18)]
    assert [answer != NOT_AVAILABLE for answer in answers] == [True] * 4 + [False] * 4
    assert [re.findall(r"\d+ seconds", text) for text in host.dialogs] == [
        ["20 seconds"],
        ["40 seconds"],
    ]
    assert ask("IDEAL", *DATA, "best-case", 10.0) == (830, 163)
    assert "You stopped" in ask("CHECK", *DATA, "best-case", 17.0)
    wait(host, 3)
    assert ask("CHECK", *DATA, "best-case", 17.0).startswith("OK")


def test_a_program_that_drives_excel_is_asked_nothing(host, ask, slow):
    host.app.display_alerts = False
    assert all(ask("COST", *DATA, "best-case", limit)[0] == 640 for limit in (10.0, 11.0, 12.0))
    assert host.dialogs == []


@pytest.mark.parametrize("given", [DATA, ("B1", 0.0, 9.0, 9.0)])
def test_a_call_before_its_cells_are_calculated_does_not_reach_python(
    host, sheet, given, monkeypatch
):
    def too_early(cells):
        values = cells.Value2()
        if values == 8.5:
            return EMPTY
        values.items[:] = [EMPTY if value == 8.5 else value for value in values.items]
        return values

    sheet["B1"].formula = "=8+0.5"
    monkeypatch.setattr(Range._vba_members["value2"], "getter", too_early)
    assert (host.call("IFCTP_COST", *given), host.started) == (EMPTY, [])


def test_a_blank_beside_a_formula_is_not_taken_for_an_uncalculated_cell(ask, sheet):
    sheet["K1"].formula, sheet["K2"].formula, sheet["L2"].formula = "=2+2", "=3", '=""'
    assert ask("INTERVAL", "K1:K2", "L1:L2") == ((4, 4, 4, 0), (3, 3, 3, 0))


@on_both
def test_exact_numbers_one_fixed_charge_and_a_missing_lane(ask):
    costs = [[3.0, 1.0, None], [None, 2.0, 5.0]]
    arguments = (costs, 10.0, [[9.0], [9.0]], [4.0, 2.0, 3.0])
    assert ask("SOLVE", *arguments) == ((4, 2, 0), (0, 0, 3))
    assert ask("COST", *arguments) == (59, 59, 59, 0)


@on_both
def test_currency_is_not_rounded(ask, sheet):
    sheet["J1"].value, sheet["J1"].number_format = 0.123456, "$#,##0.00"
    assert ask("INTERVAL", "J1") == (0.123456, 0.123456, 0.123456, 0)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (([[1.0, 2.0, 3.0, 4.0]], 0.0, 9.0, [[1.0, 2.0, 3.0, 4.0]]), "one figure a cell, or low"),
        (([[1.0, 2.0, 3.0, 4.0]], 0.0, 9.0, ["1 to 2", "3 to 4"]), "or a block of lows"),
        (([["1 to 2"], ["1 to 2"]], 0.0, [[5.0, 6.0], [7.0, 8.0]], 3.0), "or a row of lows"),
    ],
)
def test_shapes_that_could_be_read_two_ways_are_refused(ask, arguments, named):
    assert ask("SOLVE", *arguments) == VALUE
    assert named in ask("CHECK", *arguments)


def test_the_remedy_for_a_doubtful_shape_works(ask, sheet):
    sheet["J1"].value = [[5, 6], [7, 8]]
    assert ask("SOLVE", [["1 to 2"], ["3 to 4"]], 0.0, "J1:J2,K1:K2", 7.0) == ((6,), (1,))


def test_a_typing_slip_never_flips_the_reading(ask):
    """Down the columns these would be sound, and a guess would solve the wrong problem."""
    arguments = ([["1 to 2"], ["1 to 2"]], 0.0, [[33.0, 30.0], [35.0, 38.0]], 3.0)
    assert ask("SOLVE", *arguments) == VALUE
    assert "low (33) is above its high (30)" in ask("CHECK", *arguments)


@pytest.mark.parametrize(
    ("cell", "typed", "error", "reason"),
    [
        ("C2", 80, VALUE, "Sheet1!C2: unit cost low (80) is above its high (12)"),
        ("C2", None, VALUE, "Sheet1!C2: unit cost has a high (12) but no low"),
        ("A5", -1, VALUE, "Sheet1!A5: fixed charge (-1) is negative"),
        ("A5", "lots", VALUE, 'Sheet1!A5: fixed charge is "lots"'),
        ("B9", "=1/0", VALUE, "Sheet1!B9: supply shows the error #DIV/0!"),
        ("B9", "4-8", VALUE, "Sheet1!B9: supply is a date"),
        ("A13:B13", [None, None], VALUE, "Sheet1!A13: demand is empty"),
        ("A13:B13", [90, 99], NUM, "No plan exists."),
    ],
)
@on_both
def test_bad_input_is_a_real_error_and_check_says_why(ask, sheet, cell, typed, error, reason):
    sheet[cell].value = typed
    assert ask("COST", *DATA) == error
    assert ask("CHECK", *DATA).startswith(reason)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((*DATA[:2], "A9:B12", DATA[3]), "supply is 4 × 2"),
        ((*DATA, "cheap"), 'method is "cheap"'),
        ((*DATA, None, 0.0), "seconds above 0"),
        ((*DATA, "A1:B1"), "method has 2 cells"),
        (("A:H", *DATA[1:]), "too large"),
        (("A1:B3,C1:H3", *DATA[1:]), "two of the same size"),
    ],
)
@on_both
def test_bad_arguments_are_explained(ask, arguments, reason):
    assert ask("COST", *arguments) == VALUE
    assert reason in ask("CHECK", *arguments)


@on_both
def test_evaluate_prices_the_papers_printed_plan_and_finds_it_short(ask, solves):
    printed = [[20.0, None, 13.0, None], [None, 4.95, None, 20.0], [None, 14.04, 10.0, None]]
    *cost, feasible, reason = ask("EVALUATE", *DATA, printed)
    assert cost[:2] == pytest.approx([672.82, 1010.88])
    assert (feasible, reason) == (False, "D2 receives 18.99, but needs 19.")
    assert ask("EVALUATE", *DATA, printed[:2]) == VALUE
    assert "It needs 3 rows and 4 columns" in ask("CHECK", *DATA, None, None, None, printed[:2])
    assert solves == []


@on_both
def test_interval_takes_text_numbers_and_lists(ask):
    for arguments in (["[4, 8]"], ["6 ± 2"], [4.0, 8.0], [[4.0, 8.0]]):
        assert ask("INTERVAL", *arguments) == (4, 8, 6, 2)
    assert ask("INTERVAL", "A9:B11")[2] == (22, 25, 23.5, 1.5)
    assert ask("INTERVAL", [[-1.0], [3.0]]) == ((-1, -1, -1, 0), (3, 3, 3, 0))
    assert ask("INTERVAL", 8.0, 4.0) == VALUE
    assert "low (8) is above its high (4)" in ask("CHECK", 8.0, 4.0)


@on_both
def test_python_is_started_with_nothing_from_the_workbook(host, ask, sheet):
    sheet.book.sheets.add("evil.py", after=sheet)
    sheet.book.sheets.add("ifctp.conf", after=sheet)["A1"].value = ["Interpreter_Win", "evil"]
    assert ask("INTERVAL", 4.0) == (4, 4, 4, 0)
    (started,) = host.started
    if host.system == "win32":
        assert started == f'"{PYTHON}" -P -m ifctp_xl.addin serve $(CLSID)'
    else:
        assert started[:2] == ("ifctp.applescript", "CallFunction")


def test_without_python_the_functions_are_not_available_and_check_says_why(excel):
    excel.open()
    excel.python_is_broken = True
    assert excel.call("IFCTP_INTERVAL", 4.0) == NOT_AVAILABLE
    cause = "cannot find the file" if excel.system == "win32" else "Invalid procedure call"
    assert re.search(f"{cause}.*ifctp.log", excel.call("IFCTP_CHECK", 4.0))


def test_an_outdated_addin_gets_no_answer_and_check_says_to_install_again(excel, monkeypatch):
    excel.open()
    monkeypatch.setattr("ifctp_xl.addin.functions.answering.build_stamp", lambda: "b0")
    assert excel.call("IFCTP_INTERVAL", 4.0) == NOT_AVAILABLE
    assert excel.call("IFCTP_CHECK", 4.0) == OUT_OF_DATE


def test_the_wizard_gets_its_help_once_a_workbook_is_showing(windows):
    wizard = kept(windows.application, "wizard", dict)
    assert wizard == {}
    windows.open()
    assert wizard == {
        f"'ifctp.xlam'!{f.name}": ("IFCTP", f.help, tuple(p.help for p in f.parameters))
        for f in FUNCTIONS
    }


def test_no_defined_name_hides_a_function(tmp_path):
    """Excel looks for a defined name before an add-in's function, whatever the case."""
    book = FileBook.open(workbook(tmp_path / "paper.xlsx"))
    actions.solve(book)
    assert not {name.upper() for name in book.names()} & {each.name for each in FUNCTIONS}


def cells(source, stored):
    return list(openpyxl.load_workbook(source, data_only=stored).active.iter_rows(values_only=True))


def formulas(source):
    found = (value for row in cells(source, False) for value in row if hasattr(value, "ref"))
    return {formula.ref: formula.text for formula in found}


def test_the_template_is_current():
    """Remake it with `python -m tests.addin.template workbook_templates/functions.xlsx`."""
    fresh = io.BytesIO(demo_workbook())
    assert (cells(TEMPLATE, True), formulas(TEMPLATE)) == (cells(fresh, True), formulas(fresh))


def test_the_template_does_not_ask_to_be_calculated_on_opening():
    """Without the add-in, that would leave only errors."""
    with zipfile.ZipFile(TEMPLATE) as package:
        (settings,) = re.findall(r"<calcPr.*?>", package.read("xl/workbook.xml").decode())
        assert b' ca="1"' not in package.read("xl/worksheets/sheet1.xml")
    assert settings == '<calcPr calcId="999999"/>'


def test_the_template_repeats_its_values_where_no_calculation_can_spoil_them():
    plain = openpyxl.load_workbook(TEMPLATE)["Without the add-in"]
    assert list(plain.iter_rows(min_row=3, values_only=True)) == cells(TEMPLATE, True)[2:]


def test_the_template_shows_every_function_with_the_values_that_the_addin_gives(windows):
    windows.open(TEMPLATE)
    windows.app.display_alerts = False
    stored, shown = openpyxl.load_workbook(TEMPLATE, data_only=True).active, []
    for place, formula in formulas(TEMPLATE).items():
        name, *arguments = re.findall(r"[\w:]+", formula)
        answer = np.array(out_of_vba(windows.call(name, *arguments)), dtype=object).ravel()
        expected = ["" if cell.value is None else cell.value for cell in np.ravel(stored[place])]
        assert list(answer) == pytest.approx(expected, abs=1e-5)
        shown.append(name)
    assert shown == [function.name for function in FUNCTIONS]
