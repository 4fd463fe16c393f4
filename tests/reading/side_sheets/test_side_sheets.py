"""The Settings, Your plan and Scenarios sheets are read rightly, or their faults are named."""

import io
import re

import pytest
from pytest import approx

from ifctp_xl import InputError, NoPlanError, actions, solve
from ifctp_xl.actions import Request
from ifctp_xl.actions.job import Job
from ifctp_xl.books.area import Area
from ifctp_xl.books.file import FileBook
from ifctp_xl.reading.side_sheets.scenarios import HEADINGS, read_scenarios
from ifctp_xl.report.templates.examples import paper_example
from tests.workbooks import edited, example, load, named, row_of, text_of

METHOD, PROTECTION, WHOLE, LIMIT = (f"Settings!B{row}" for row in (9, 10, 11, 13))


def faults(action, book):
    with pytest.raises(InputError) as raised:
        action(book)
    return str(raised.value).splitlines()


def test_a_flag_beats_the_sheet_which_beats_the_default():
    book = example({METHOD: " Worst Case", PROTECTION: "12,5 %", WHOLE: "Yes", LIMIT: "soon"})
    settings = Job(book, Request(options={"time_limit": 5, "whole_units": False})).settings
    found = (settings.method, settings.protection, settings.whole_units, settings.time_limit)
    assert found == ("worst-case", 0.125, False, 5)


def test_faults_in_the_data_and_the_settings_come_together():
    book = example({"Lanes!C5": 80, PROTECTION: 2, METHOD: "cheap", "Settings!A11": "Hole units"})
    places = [line.split(": ")[0] for line in faults(actions.solve, book)]
    assert sorted(places) == ["Lanes!C5", "Settings!A11", PROTECTION, METHOD]


def test_a_settings_sheet_of_the_users_own_is_left_alone():
    book = example()
    book.remove(["Settings"])
    book = edited(book, sheets={"Settings": [["Currency", "EUR"]]})
    assert actions.settings(book) == actions.settings(book) == "IFCTP Settings"
    assert Job(edited(book, {"IFCTP Settings!B7": "closest"}), None).settings.method == "closest"


@pytest.mark.parametrize(
    "rows",
    [
        [["June"], [], ["To", "From", "Qty (t)"], ["D1", "s1 ", 20], ["D2", "S1", "13"],
         ["D2", "S2", 6], ["D4", "S2", 20], ["D3", "S3", 23], [None, "Total", 82]],
        [[None, "D4", "D1", "D2", "D3", "Total"], ["S3", "-", 0, None, 23, 23],
         ["S1", None, 20, 13], ["S2", 20, None, 6]],
        [["Plan", "S1", "S2", "S3"], ["D1", 20], ["D2", 13, 6], ["D3", 0, 0, 23], ["D4", 0, 20]],
    ],
    ids=["list", "grid", "transposed"],
)  # fmt: skip
def test_your_plan_joins_the_comparison_in_its_place(rows):
    plans = actions.compare(book := example(sheets={"Your plan": rows})).data["plans"]
    own = plans[-2]
    assert (own["method"], own["feasible"], own["distance"]) == ("your plan", True, approx(27))
    assert plans[0]["saving"] == approx(830 - 841)
    assert row_of(load(book)["IFCTP Compare"], "your plan")[:3] == [640, 380, 1020]


def test_faults_in_your_plan_name_their_cells():
    rows = [["From", "To", "Quantity"], ["S22", "D1", 1], ["S1", "D1", -1], ["S1", "D2", "lots"]]
    rows += [["S1", "D3", 1], ["S1", "D3", 2], ["S3", "D4", 5]]
    no_lane = {f"Lanes!{column}13": None for column in "ABCDEF"}
    found = faults(actions.compare, example(no_lane, {"Your plan": rows}))
    assert [line.split(": ")[0][12:] for line in found] == ["A2", "C3", "C4", "C6", "C7"]
    assert 'Did you mean "S2"?' in found[0]


def test_the_sheet_for_your_plan_is_added_once_and_may_stay_empty():
    book = example()
    assert [actions.add_own_plan_sheet(book) for _ in range(2)] == [True, False]
    assert "own_plan" not in actions.what_if(book).data
    own = actions.what_if(edited(book, {"Your plan!C4": 20})).data["own_plan"]
    assert (own["cost"]["low"], len(own["breaches"])) == (90, 3)


def with_scenarios(*rows, cells=None):
    return example(cells, {"Scenarios": [HEADINGS, *rows]})


@pytest.mark.parametrize(
    ("row", "field", "expected"),
    [
        (["unit cost", "all", "per cent", "+50%"], "unit_cost", {0: (6, 12), 11: (19.5, 25.5)}),
        (["Fixed charge", "S1 to D2", "add", -4], "fixed_charge", {0: (10, 30), 1: (15, 21)}),
        (["unit cost", "D1", "set", "1 to 2"], "unit_cost", {0: (1, 2), 1: (8, 12), 8: (1, 2)}),
        (["unit cost", "from S2", "add", 1], "unit_cost", {3: (8, 10), 4: (11, 19)}),
        (["supply", "s3", "set", 0], "supply", {1: (27, 28), 2: (0, 0)}),
        (
            ["demand", "D1; D4", "percent", 10],
            "demand",
            {0: (22, 23.1), 1: (19, 24), 3: (22, 24.2)},
        ),
    ],
)
def test_a_change_reaches_what_it_names_and_nothing_else(row, field, expected):
    book = with_scenarios(["One", *row])
    (scenario,), _ = read_scenarios(book, Job(book, None).base)
    figures = getattr(scenario.problem, field)
    assert {k: approx((figures.low[k], figures.high[k])) for k in expected} == expected


def test_faults_in_scenarios_name_their_cells():
    book = with_scenarios(
        [None, "supply", "all", "add", 1],
        ["A", "weather", "all", "set", 1],
        ["A", "supply", "D1", "set", 1],
        ["A", "supply", "all", "double", 1],
        ["A", "supply", "all", "per cent", "lots"],
        ["A", "supply", "S1", "add", -100],
        ["A", "status", "S1", "set", "shut"],
        ["A", "protection", None, "set", 7],
        ["A", "single source", "D1", "set", "yes"],
        ["A", "demand", ";", "add", 5],
    )
    found = faults(actions.scenarios, book)
    assert [line.split(": ")[0][10:] for line in found] == [
        "A2",
        "B3",
        "C4",
        "D5",
        "E6",
        "E7",
        "E8",
        "E9",
        "C10",
        "C11",
    ]


@pytest.mark.parametrize(
    ("amount", "look", "low"),
    [(0.5, "0%", 45), (2.5, "0.0%", 105), (0.5, "General", 30.15), (50, '0"%"', 45)],
)
def test_a_percentage_is_read_as_its_cell_shows_it(amount, look, low):
    workbook = load(with_scenarios(["More", "supply", "S1", "per cent", amount]))
    workbook["Scenarios"]["E2"].number_format = look
    workbook.save(buffer := io.BytesIO())
    book = FileBook(buffer.getvalue())
    (scenario,), _ = read_scenarios(book, Job(book, None).base)
    assert scenario.problem.supply.low[0] == approx(low)


def test_a_small_percentage_is_refused_where_formats_are_unknown(tmp_path):
    (path := tmp_path / "Scenarios.csv").write_text(
        f"{','.join(HEADINGS)}\nA,supply,all,per cent,2"
    )
    book = FileBook.open(path)
    book.read("Scenarios").rows[1][4] = 0.15  # As an xls file gives a typed 15%.
    with pytest.raises(InputError, match=r"'15% or '0\.15%"):
        read_scenarios(book, Job(example(), None).base)


def test_scenarios_are_solved_past_one_that_has_no_plan_and_can_be_opened():
    book = with_scenarios(
        ["Dry", "status", "S1", "set", "closed"],
        ["Careful", "setting", "Protection", "set", 0.25],
        ["Rerouted", "status", "S3 -> D3", "set", "closed"],
        ["rerouted", "method", None, None, "expected"],
    )
    base, dry, careful, rerouted = actions.scenarios(book).data["scenarios"]
    assert (base["name"], base["change"], dry["status"]) == ("Base", 0, "infeasible")
    assert careful["change"] == approx(865 - 841.9552, abs=1e-4)
    assert {"from": "S3", "to": "D3"} in rerouted["dropped"]
    closed = paper_example().replace(lane_status=["open"] * 10 + ["closed", "open"])
    assert rerouted["cost"]["centre"] == approx(solve(closed, method="expected").cost.centre)
    sheet = load(book)["IFCTP Scenarios"]
    assert re.search(r"short by 29.*Sources!B3:C4", text_of(sheet))
    assert len(sheet._charts) == 1

    actions.open_scenario(book, name=actions.scenario_at(book, Area("Scenarios", 2, 3)))
    assert named(load(book), "ifctp_cost_low") == approx(692)
    with pytest.raises(NoPlanError, match="short by 29"):
        actions.open_scenario(book, name="dry")


def test_a_scenario_can_rescue_a_base_that_has_no_plan():
    book = with_scenarios(
        ["More", "supply", "all", "add", 9],
        cells={"Sources!C2": 30, "Sources!C3": 27, "Sources!C4": 22},
    )
    statuses = [entry["status"] for entry in actions.scenarios(book).data["scenarios"]]
    assert statuses == ["infeasible", "optimal"]


def test_the_sheet_for_scenarios_is_added_once_and_asks_to_be_filled():
    book = example()
    assert "There are no scenarios" in faults(actions.scenarios, book)[0]
    assert [actions.add_scenarios_sheet(book) for _ in range(2)] == [True, False]
    assert faults(actions.scenarios, book)[0].startswith("Scenarios!A8: there are no scenarios")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["Gap (%)", 0.5], "cannot be read in that unit"),
        (["Time limit (minutes)", 2], "cannot be read in that unit"),
        (["Protection", None, 0.2], "0.2 stands beside it"),
        (["Protecton", 0.2], 'Did you mean "Protection"'),
        (["Method", "FIFO"], "not meant for ifctp-xl, rename it"),
    ],
)
def test_a_setting_that_could_be_misread_is_refused(row, message):
    book = example()
    book.remove(["Settings"])
    assert message in " ".join(faults(actions.check, edited(book, sheets={"Settings": [row]})))


def test_your_plan_with_two_columns_that_could_be_the_quantity_is_refused():
    rows = [["From", "To", "Amount (EUR)", "Quantity"], ["S1", "D1", 150, 20]]
    assert faults(actions.compare, example(sheets={"Your plan": rows}))[0].startswith(
        "'Your plan'!D1"
    )
