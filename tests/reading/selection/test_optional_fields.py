"""A plain problem and a network get their optional fields by the same rules."""

import pytest

from tests.reading.networks import DEPOT_LISTS, given
from tests.reading.typed import LISTS, read, refusal

each_kind = pytest.mark.parametrize(
    ("sheets", "x", "y"), [(LISTS, "X", "Y"), (DEPOT_LISTS, "H", "K")], ids=["plain", "depots"]
)


def charges(*rows, heading="Fixed charge"):
    return "\n".join([f"From|To|{heading}", *rows])


@each_kind
def test_tables_for_different_lanes_are_read_together(sheets, x, y):
    reading = read(**sheets, North=charges(f"A|{x}|5", f"A|{y}|6"), South=charges(f"B|{y}|2"))
    assert given(reading.problem, "fixed_charge") == {f"A>{x}": 5, f"A>{y}": 6, f"B>{y}": 2}


@each_kind
def test_tables_that_disagree_on_a_lane_are_a_question(sheets, x, y):
    whole, part = charges(f"A|{x}|5", f"A|{y}|6", f"B|{x}|3"), charges(f"A|{x}|9", f"A|{y}|6")
    assert "The fixed charge could be in One!C2:C4" in refusal(**sheets, One=whole, Two=part)
    repeated = read(**sheets, One=whole, Two=part.replace("9", "5")).problem
    assert given(repeated, "fixed_charge") == {f"A>{x}": 5, f"A>{y}": 6, f"B>{x}": 3}


@each_kind
def test_the_highs_may_be_for_fewer_lanes_than_the_lows(sheets, x, y):
    lows = charges(f"A|{x}|5", f"B|{x}|3", heading="Fixed charge low")
    highs = charges(f"A|{x}|9", heading="Fixed charge high")
    found = given(read(**sheets, One=lows, Two=highs).problem, "fixed_charge")
    assert found == {f"A>{x}": (5, 9), f"B>{x}": 3}


@pytest.mark.parametrize("sheets", [LISTS, DEPOT_LISTS])
def test_an_empty_column_gives_way_to_a_table_with_figures(sheets):
    empty = {"Sources": "Source|Supply|Opening cost\nA|30|\nB|40|"}
    problem = read(**sheets | empty, More="Plant|Opening cost\nA|9").problem
    assert given(problem, "opening_cost") == {"A": 9}


@pytest.mark.parametrize("sheets", [LISTS, DEPOT_LISTS])
def test_one_picked_cell_holds_for_every_lane(sheets):
    picks = "truck_size=Fleet!B1", "fixed_charge=Fleet!B2"
    problem = read(*picks, **sheets, Fleet="Holds|10\nPaid|7").problem
    assert (set(problem.truck_size), set(problem.fixed_charge.high)) == ({10}, {7})


def test_an_opening_cost_for_a_destination_is_reported():
    costs = "Site|Opening cost\nA|5\nB|6\nX|7"
    assert 'More!A4: "X" is not among the sources' in refusal(**LISTS, More=costs)
