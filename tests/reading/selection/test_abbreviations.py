"""A heading such as FC is spelt out only where it can be nothing else."""

import pytest

from ifctp_xl import solve
from tests.reading.networks import DEPOT_LISTS, described, given
from tests.reading.typed import LISTS, notes, read, refusal


@pytest.mark.parametrize(
    "headings", ["Var|FC", "V.C.|F.C.", "VC ($/t)|Fixed cost", "variable|fixed", "var_cost|fc"]
)
def test_the_costs_of_sites(headings):
    sites = {
        "Sources": f"Source|Supply|{headings}\nA|30|3|200\nB|40|5|300",
        "Depots": f"Depot|{headings}\nH|1|100\nK|2|60",
    }
    reading = read(**DEPOT_LISTS | sites)
    found = described(reading.problem)
    assert found["production_cost"] == {"A": 3, "B": 5}
    assert found["opening_cost"] == {"A": 200, "B": 300}
    assert found["handling_cost"] == {"H": 1, "K": 2}
    assert found["depot_opening_cost"] == {"H": 100, "K": 60}
    assert notes(reading) == "" and not reading.doubts


def test_the_costs_of_lanes():
    lanes = "From|To|VC|FC\nA|X|4|10\nB|Y|3|20\nB|Z|5|30"
    problem = read(**LISTS | {"Lanes": lanes}).problem
    assert given(problem, "unit_cost") == {"A>X": 4, "B>Y": 3, "B>Z": 5}
    assert given(problem, "fixed_charge") == {"A>X": 10, "B>Y": 20, "B>Z": 30}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Data": "|VC|FC|Supply\nA|4|7|30\nB|6|3|40\nDemand|20|25"},
        {"Data": "Plant|VC|FC|Supply\nA|4|7|30\nB|6|3|40", "Shops": "Shop|Demand\nVC|20\nFC|25"},
    ],
)
def test_a_place_may_have_such_a_name(sheets):
    assert given(read(**sheets).problem, "unit_cost") == {
        "A>VC": 4,
        "A>FC": 7,
        "B>VC": 6,
        "B>FC": 3,
    }


def test_beside_a_demand_they_are_no_costs():
    sheets = LISTS | {"Destinations": "Shop|Demand|FC|Var\nX|20|22|2\nY|25|28|3\nZ|15|19|4"}
    assert 'Destinations!C2:C4: "FC" may be' in refusal(**sheets)
    reading = read("ignore=Destinations!C2:D4", **sheets)
    assert described(reading.problem) == described(read(**LISTS).problem)
    assert notes(reading) == "" and not reading.doubts


def test_fc_beside_a_supply_is_the_opening_cost():
    sheets = LISTS | {"Sources": "Source|Supply|FC\nA|30|200\nB|40|300"}
    assert given(read(**sheets).problem, "opening_cost") == {"A": 200, "B": 300}


def test_one_signed_column_beside_square_grids():
    reading = read(
        Cost="|1|2|3\n1|x|2|9\n2|x|x|3\n3|x|x|x",
        Capacity="|1|2|3\n1||12|50\n2|||50\n3|||",
        Nodes="|Sup/Dem\n1|20\n2|0\n3|-20",
    )
    assert solve(reading.problem).plan.cost.centre == pytest.approx(12 * 5 + 8 * 9)
