"""What the result sheets say."""

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import InputError, Problem, actions, solve
from ifctp_xl.actions import Request
from ifctp_xl.books.area import Area
from ifctp_xl.report import sentences
from tests.workbooks import edited, example, load, named, row_of, text_of

ODD_NAMES = ["=1+1", "007", "<r>x</r>"]


@pytest.fixture(scope="module")
def paper():
    actions.solve(book := example())
    return load(book)


def test_the_summary_opens_with_the_answer(paper):
    lines = [paper["IFCTP Summary"].cell(row, 1).value for row in range(4, 8)]
    assert lines[0] == "This plan costs from 672.91 to 1,011: expected 841.96 ± 169.04."
    assert "6 of the 12 lanes" in lines[1]
    assert lines[2].startswith("Proven optimal")
    assert "the most supply and the least demand" in lines[3]
    assert row_of(paper["IFCTP Summary"], "Best-case cost")[:2] == [640, 787]
    assert row_of(paper["IFCTP Summary"], "Lanes")[0] == "Lanes!A1:F13"
    assert len(paper["IFCTP Summary"]._charts) == 2


def test_the_named_results(paper):
    names = [
        name for name in paper.defined_names if name not in ("ifctp_format", "ifctp_allocation")
    ]
    assert {name: named(paper, name) for name in names} == approx(
        {
            "ifctp_cost_low": 672.9104,
            "ifctp_cost_high": 1011,
            "ifctp_cost_centre": 841.9552,
            "ifctp_cost_width": 169.0448,
            "ifctp_ideal_centre": 830,
            "ifctp_ideal_width": 163,
            "ifctp_plan_distance": 13.3965,
            "ifctp_satisfaction": 52 / 67,
            "ifctp_lanes_used": 6,
            "ifctp_plan_status": "optimal",
        },
        abs=1e-4,
    )
    assert named(paper, "ifctp_allocation")[0] == [20, 0, 13, 0]


def test_named_results_stay_in_their_cells_whatever_the_method(paper):
    actions.solve(book := example(), Request(options={"method": "steadiest", "protection": 0.1}))
    places = [{k: v.attr_text for k, v in w.defined_names.items()} for w in (paper, load(book))]
    assert places[0] == places[1]


def test_allocation_and_shipments_add_up(paper):
    allocation, shipments = paper["IFCTP Allocation"], paper["IFCTP Shipments"]
    assert row_of(allocation, "D1")[:6] == [20, 0, 0, 20, 20, 1]
    assert row_of(allocation, "Total")[3:6] == approx([82, 82, 1])
    assert row_of(allocation, "S1")[:7] == [20, 0, 13, 0, 33, 33, 0]
    assert sum(row_of(allocation, source)[6] for source in ("S1", "S2", "S3")) == approx(4)
    assert row_of(shipments, "S1") == ["D1", 20, 4, 8, 10, 30, 90, 190]
    assert row_of(shipments, "Total")[-2:] == approx([672.9104, 1011], abs=1e-4)


def test_names_stay_text_on_every_sheet():
    cells = {f"Sources!A{2 + i}": f"'{name}" for i, name in enumerate(ODD_NAMES[:2])}
    cells |= {f"Lanes!A{2 + k}": f"'{ODD_NAMES[k // 4]}" for k in range(12)}
    book = example(cells | {"Sources!A4": ODD_NAMES[2]})
    for action in (actions.solve, actions.frontier, actions.what_if):
        action(book)
    workbook = load(book, formulas=True)
    for name in ("Summary", "Allocation", "Shipments", "Frontier plans", "What-if"):
        cells = [c for row in workbook[f"IFCTP {name}"] for c in row if c.value in ODD_NAMES]
        assert {(c.value, c.data_type) for c in cells} == {(text, "s") for text in ODD_NAMES}


def test_a_large_plan_gets_the_list_alone_and_an_old_matrix_is_blanked():
    added = {
        f"Destinations!{c}{6 + j}": v
        for j in range(2000)
        for c, v in zip("AB", (f"X{j}", 0), strict=False)
    }
    actions.solve(fresh := example(added))
    assert fresh.sheet_names()[-2:] == ["IFCTP Summary", "IFCTP Shipments"]
    actions.solve(old := example())
    actions.solve(old := edited(old, added))
    assert "too large" in named(load(old), "ifctp_allocation")


def test_shortage_and_opening_costs_are_shown():
    book = example({"Destinations!F3": 5, "Sources!D2": 50, "Sources!E2": 70}, rules=True)
    assert actions.solve(book).data["shortages"] == [{"to": "D2", "quantity": 19}]
    summary = load(book)["IFCTP Summary"]
    assert "leaves 19 of demand unmet, at D2" in text_of(summary)
    assert row_of(summary, "Opening sources")[:3] == [50, 70, 60]
    assert row_of(summary, "D2")[:4] == [19, 19, 95, 95]


def test_the_frontiers_line_breaks_at_every_jump():
    plans = actions.frontier(book := example()).data["plans"]
    sheet = load(book)["IFCTP Frontier"]
    (chart,) = sheet._charts
    drawn = [row[0].value for row in sheet[chart.series[0].yVal.numRef.f.split("!")[1]]]
    expected = []
    for plan in plans:
        expected += [plan["cost"]["width"], *[None] * (not plan["joined_to_next"])]
    assert drawn == approx(expected[:-1])
    assert None in drawn
    assert (chart.display_blanks, chart.series[0].smooth) == ("gap", False)


def test_a_picked_row_gives_that_very_plan_until_the_inputs_change():
    plans = actions.frontier(book := example()).data["plans"]
    row = next(
        r for r, cells in enumerate(book.read("IFCTP Frontier").rows) if cells[0] == "Plan 3"
    )
    number = actions.frontier_plan_at(book, Area("IFCTP Frontier", row, 4))
    opened = actions.use_plan(book, number=number).data
    assert opened["status"] == "optimal"
    assert [s["quantity"] for s in opened["shipments"]] == approx(
        [s["quantity"] for s in plans[2]["shipments"]]
    )
    with pytest.raises(InputError, match="Select a plan"):
        actions.frontier_plan_at(book, Area("IFCTP Frontier", 0, 0))
    with pytest.raises(InputError, match="no plan 99"):
        actions.use_plan(book, number=99)
    with pytest.raises(InputError, match="no longer fits"):
        actions.use_plan(edited(book, {"Lanes!D2": 9}), number=3)


def test_risk_states_its_assumption_and_the_chance_of_the_budget():
    data = actions.risk(book := example(), Request(options={"budget": 900})).data
    assert data["stress"]["together"]["chance_over_budget"] == approx(111 / 338.09, abs=0.02)
    sheet = load(book)["IFCTP Risk"]
    assert "uniform within its interval" in text_of(sheet)
    assert "The highest protection with a plan is 0.25" in text_of(sheet)
    assert (np.diff(row_of(sheet, "Independently")) > 0).all()
    assert len(sheet._charts) == 3


def test_a_dear_shortage_is_not_bought_for_its_steadiness():
    data = actions.solve(example({"Destinations!F3": 500}, rules=True)).data
    assert (data["shortages"], data["satisfaction"]) == ([], approx(52 / 67))


def test_dear_steadiness_carries_a_warning_when_no_plan_is_cheaper_at_both_ends():
    result = solve(Problem([9, 9], [1], [[(0, 30)], [29]]), method="worst-case")
    warning = "Take care: another plan is expected to cost only 15."
    assert sentences.headline(result)[1].startswith(warning)


def test_a_picked_plan_keeps_the_flags_of_its_frontier():
    actions.frontier(book := example(), Request(options={"protection": 0.2, "points": 3}))
    outcome = actions.use_plan(book, number=2)
    assert (outcome.data["status"], outcome.lines[3][:19]) == ("optimal", "With protection 0.2")
