"""Low and High may be a small site and a large one."""

import re

import pytest

from tests.reading import modelled
from tests.reading.assembly.checks.test_unused_figures import steps
from tests.reading.networks import DEPOT_LISTS, given
from tests.reading.typed import DESTINATIONS, notes, read, refusal

REST = {"Freight": "Unit cost|X|Y|Z\nA|4|7|1\nB|6|3|5", "Orders": DESTINATIONS}
CHARGES, ROOM = "Plant|Low|High\nA|600|900\nB|450|700", "Plant|Low|High\nA|30|70\nB|40|90"
ROWS = "\nA|600|900|30|70\nB|450|700|40|90"
SHEETS = {"Fixed cost": CHARGES, "Capacity": ROOM}


@pytest.mark.parametrize(
    "sites",
    [
        SHEETS,
        {"Data": f"Fixed cost\n{CHARGES}\n\nCapacity\n{ROOM}"},
        {"Data": "Plant|Fixed cost||Capacity|\n|Low|High|Low|High" + ROWS},
    ],
)
def test_it_asks_and_one_step_reads_them_as_ranges(sites):
    assert "may be two sizes of source" in refusal(**REST, **sites)
    (step,) = steps(REST | sites)
    problem = read(step, **REST, **sites).problem
    assert given(problem, "supply") == {"A": (30, 70), "B": (40, 90)}
    assert given(problem, "opening_cost") == {"A": (600, 900), "B": (450, 700)}


def test_picking_the_cost_of_one_size_does_not_buy_the_other():
    sites = "Plant|Setup cost|Low capacity|Setup cost|High capacity\nA|6|30|9|70\nB|4|40|7|90"
    assert "may be two sizes" in refusal("opening_cost=Data!B2:B3", **REST, Data=sites)
    small = read("opening_cost=Data!B2:B3", "supply=Data!C2:C3", **REST, Data=sites)
    assert given(small.problem, "supply") == {"A": 30, "B": 40}


def test_depots_have_sizes_too():
    depots = "Depot|Fixed cost||Capacity|\n|Low|High|Low|High\nH|60|90|30|70\nK|45|70|40|90"
    assert "may be two sizes of depot" in refusal(**DEPOT_LISTS | {"Depots": depots})


@pytest.mark.parametrize(
    "sites",
    [
        SHEETS | {"Capacity": ROOM.replace("Low|High", "Min|Max")},
        {"Capacity": ROOM},
        {"Data": "Source|Opening cost low|Opening cost high|Supply low|Supply high" + ROWS},
        {"Sources": "Source|Opening cost||Supply|\n|Low|High|Low|High" + ROWS},
    ],
)
def test_ranges_get_no_question(sites):
    reading = read(**REST | sites)
    assert given(reading.problem, "supply")["A"] == (30, 70) and not reading.doubts


HEADINGS = "Plant|Low fixed cost|High fixed cost|Low capacity|High capacity"
PLANTS = HEADINGS + ROWS
NARROW = HEADINGS + "\nA|600|650|40|44\nB|450|500|40|46"
RANGED = {"Orders": "Destination|Low demand|High demand\nX|18|22\nY|20|28\nZ|14|16"}


@pytest.mark.parametrize(
    "sites",
    [
        {"Data": f"Plant sizes\n{PLANTS}"},
        {"Data": f"Capacity options\n\n{NARROW}"},
        {"Data": f"{PLANTS}\n\nBuild a small one or a large one"},
        {"Sources": f"Two sizes\n{PLANTS}"},
        {"Data": re.sub(r"(Low|High) ([a-z ]+)", r"\2 (\1 option)", PLANTS)},
        {"Plant options": PLANTS},
        {"Data": PLANTS, "Notes": "Read me\nEach plant comes in 2 sizes."},
        {"Data": PLANTS, "Notes": "2 sizes of plant are on offer"},
        {"Data": PLANTS, "Notes": "Choose low or high capacity"},
        {"Data": NARROW, "Notes": "Each plant comes in 2 sizes."},
        {"Data": f"Plant sizes\n{PLANTS}"} | RANGED,
        {"Data": "Sizes\n" + PLANTS.replace("fixed", "production")},
        SHEETS | {"Capacity": ROOM.replace("40|90", "80|90")},
        {"Data": PLANTS},
        {"Sources": PLANTS},
        {"Data": PLANTS + "\nC|500|500|60|60"},
        {"Data": PLANTS} | RANGED,
        {"Data": f"Truck sizes vary\n{PLANTS}", "Notes": "Solver options\nPack sizes by plant"},
        {"Data": HEADINGS + "\nA|600|900|40|60\nB|450|700|40|65"} | RANGED,
        {"Data": PLANTS, "Freight": "Unit cost|X|Y|Z\nA|2 to 6|7|1\nB|6|3|5"},
    ],
)
def test_where_it_is_in_doubt_it_asks(sites):
    assert "may be two sizes of source" in refusal(**REST | sites)
    (step,) = steps(REST | sites)
    reading = read(step, **REST | sites)
    assert reading.problem.supply.width.any() and "ranges" not in notes(reading)


def test_a_column_headed_size_is_a_question_of_its_own():
    sheets = REST | {"Data": f"{HEADINGS}|Size\nA|600|900|30|70|1200\nB|450|700|40|90|800"}
    assert '"Size" may be a cost or a limit' in refusal(**sheets)
    assert "may be two sizes" in refusal(steps(sheets)[-1], **sheets)


def test_depots_under_such_headings_are_asked_about():
    depots = HEADINGS.replace("Plant", "Depot") + "\nH|60|90|30|70\nK|45|70|40|90"
    assert "two sizes of depot" in refusal(**DEPOT_LISTS | {"Depots": depots})


@pytest.mark.parametrize(
    "sites",
    [
        {"Data": NARROW},
        {"Data": f"Ranges for next year\n{PLANTS}"},
        {"Data": PLANTS.replace("Low", "Min").replace("High", "Max")},
        {"Data": HEADINGS + "\nA|600|900|40|52\nB|450|700|40|55"} | RANGED,
        {
            "Data": "Two sizes\nSource|Opening cost low|Opening cost high|Supply low|Supply high"
            + ROWS
        },
        {"Options": "Source|Opening cost low|Opening cost high|Supply low|Supply high" + ROWS},
        {"Data": "Plant|Low capacity|High capacity\nA|30|70\nB|40|90"},
    ],
)
def test_plain_ranges_get_no_word(sites):
    reading = read(**REST | sites)
    assert reading.problem.supply.width.all() and not (reading.notes or reading.doubts)


SWITCHED = """
Unit cost|X|Y|Z
A|4|7|1
B|6|3|5
Demand|20|25|15

Plant|Low fixed cost|High fixed cost|Low capacity|High capacity
A|600|650|40|44
B|450|500|40|46

Plan|X|Y|Z|||Spare
A|0|0|0|0|0|=E11*D7+F11*E7-SUM(B11:D11) -> 0
B|0|0|0|0|0|=E12*D8+F12*E8-SUM(B12:D12) -> 0
|=SUM(B11:B12) -> 0|=SUM(C11:C12) -> 0|=SUM(D11:D12) -> 0

Total cost|=SUMPRODUCT(B2:D3,B11:D12)+SUMPRODUCT(B7:C8,E11:F12) -> 0
"""


def test_a_model_with_a_switch_for_each_size_is_not_read_as_ranges():
    model = modelled.solver("B11:F12", "B15", ("G11:G12 >= 0", "B13:D13 = B4:D4", "E11:F12 bin"))
    assert "may be two sizes of source" in modelled.refusal(SWITCHED, model)
