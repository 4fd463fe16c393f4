"""Reading, copying and varying a problem take memory for what was listed, not lanes × products."""

import tracemalloc

import numpy as np
import pytest

from ifctp_xl.actions.estimate_ranges import estimate, parse_widening
from ifctp_xl.model.scenario import BASE, Scenario
from ifctp_xl.model.settings import Settings
from ifctp_xl.reading.read_problem import read_problem
from ifctp_xl.reading.side_sheets.history import read_history
from ifctp_xl.reading.side_sheets.scenarios import read_scenarios
from ifctp_xl.report.problem_overview import overview_lines
from ifctp_xl.report.templates.draft import Draft
from ifctp_xl.report.templates.lists import lists_sheets
from tests.reading.typed import TypedBook

PLACES, PRODUCTS = 60, 600
ONE_FOR_EACH_PAIR = 8 * PLACES**2 * PRODUCTS
"""The bytes of one figure for each lane and product."""


def listing(heading, letter, amount):
    rows = (f"{letter}{k % PLACES}|P{k}|{amount}" for k in range(PRODUCTS))
    return "\n".join([heading, *rows])


@pytest.fixture
def book():
    lanes = (f"S{i}|D{j}||{1 + (i + j) % 7}" for i in range(PLACES) for j in range(PLACES))
    book = TypedBook(
        {
            "Sources": listing("Source|Product|Supply", "S", 100),
            "Destinations": listing("Destination|Product|Demand", "D", 10),
            "Lanes": "\n".join(["From|To|Product|Unit cost", *lanes, "S0|D0|P60|9"]),
            "Scenarios": "Scenario|What|Where|Change|Amount\n"
            "A|unit cost|all|add|1\nA|unit cost|P0|add|2\nA|demand|all|per cent|10\n"
            f"B|unit cost|{'; '.join(f'P{k}' for k in range(200))}|add|1",
        }
    )
    book.shows_percent = lambda cell: False
    return book


def test_no_step_holds_a_figure_for_each_lane_and_product(book):
    invoices = TypedBook({"Past": "From|To|Rate" + "\nS1|D1|4" * 5}).read("Past")
    tracemalloc.start()
    try:
        problem = read_problem(book, {}).problem
        overview = overview_lines(problem)
        varied = read_scenarios(book, Scenario(BASE, problem, Settings()))[0][0].problem
        history = read_history([invoices], problem)
        ranged = estimate(problem, parse_widening(["10%"]), history).problem
        lanes = lists_sheets(Draft(ranged.tables))[-1]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < ONE_FOR_EACH_PAIR
    assert "Unit costs: from 1 to 9." in overview
    assert lanes.tables[0].area.rows == 1 + PLACES**2 + 1

    def costs(problem, lane, *products):
        entries = np.array([problem.keys("lane").entry(lane, k) for k in products])
        return problem.filled["unit_cost"].at(entries).tolist()

    assert costs(varied, 0, 0, 1, 60) == [[4, 4], [2, 2], [10, 10]]
    assert costs(ranged, 0, 0, 60) == [[0.9, 1.1], [8.1, 9.9]]
    assert costs(ranged, PLACES + 1, 1, 61) == [[4, 4], [4, 4]]
