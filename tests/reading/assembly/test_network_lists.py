"""The standard lists of a network."""

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import solve
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.settings import Settings
from tests.reading.networks import DEPOT_LISTS, LEGS, PRODUCT_LISTS, described, given
from tests.reading.typed import LISTS, assert_is_the_sample, notes, read, refusal

CARRIED = "From|To|Carrier|Product|Unit cost|Fixed charge|Truck size\n"
PLACED = {
    "Sources": "Source|Supply|Latitude|Longitude\nA|30|0|0",
    "Depots": "Depot|Latitude|Longitude\nH|0|1",
    "Destinations": "Destination|Demand|Latitude|Longitude\nX|20|0|3",
    "Settings": "Unit cost per km|2",
}
DEGREE = 6371 * np.pi / 180


def test_depots_are_read_with_their_figures():
    reading = read(**DEPOT_LISTS)
    assert described(reading.problem) == {
        "supply": {"A": 30, "B": 40},
        "demand": {"X": 20, "Y": 25},
        "depot_capacity": {"H": 50, "K": 35},
        "handling_cost": {"H": 1, "K": 2},
        "depot_opening_cost": {"H": 100, "K": 60},
        "unit_cost": LEGS,
    }
    assert notes(reading) == "" and not reading.doubts
    assert str(reading.locate("depot_capacity", 1)) == "Depots!B3"
    assert "Depots!A1:D3" in {str(each.area) for each in reading.ranges}


@pytest.mark.parametrize(
    ("depots", "figures"),
    [
        ("Depot\nH\nK", {}),
        ("Depot|Manager\nH|Ann\nK|Bo", {}),
        ("Depot|Capacity low|Capacity high|Handling cost\nH\nK", {}),
        ("Depot|Capacity\nH|unlimited\nK|4 to 8", {"depot_capacity": {"K": (4, 8)}}),
        ("Depot|Handling cost\nH|1\nK|2", {"handling_cost": {"H": 1, "K": 2}}),
        ("Handling cost|Depot\n1|H\n2|K", {"handling_cost": {"H": 1, "K": 2}}),
        (
            "Depot|Handling cost low|Handling cost high\nH|1|3\nK|2",
            {"handling_cost": {"H": (1, 3), "K": 2}},
        ),
        ("Depot|Opening cost\nH|7\nK", {"depot_opening_cost": {"H": 7}}),
    ],
)
@pytest.mark.parametrize("sheet", ["Depots", "Hubs"])
def test_each_column_of_the_depots_is_optional(depots, figures, sheet):
    others = {name: text for name, text in DEPOT_LISTS.items() if name != "Depots"}
    reading = read(**others, **{sheet: depots})
    found = described(reading.problem)
    assert reading.problem.depots == ("H", "K") and found["unit_cost"] == LEGS
    assert {k: v for k, v in found.items() if k not in ("supply", "demand", "unit_cost")} == figures
    assert notes(reading) == "" and not reading.doubts


def test_rows_of_one_lane_give_its_products_their_costs_and_share_the_rest():
    lanes = "A|X|Road||4|50|24\nA|X|Road|Rye|9\nA|X|Rail|Oats|2|80\nB|Y||Oats|3|10\nB|Y||Rye|x|10"
    reading = read(**PRODUCT_LISTS | {"Lanes": CARRIED + lanes})
    found = described(reading.problem)
    assert found["unit_cost"] == {
        **{"A>X by Road Oats": 4, "A>X by Road Rye": 9},
        **{"A>X by Rail Oats": 2, "B>Y Oats": 3},
    }
    assert found["fixed_charge"] == {"A>X by Road": 50, "A>X by Rail": 80, "B>Y": 10}
    assert found["truck_size"] == {"A>X by Road": 24}
    assert found["supply"] == {"A Oats": 30, "B Oats": 40, "A Rye": 10}
    assert str(reading.locate("supply", 2)) == "Sources!C3"
    assert str(reading.locate("unit_cost", 3)) == "Lanes!E3"


def test_a_place_with_a_code_and_a_name_on_each_product_s_row_is_no_lane():
    rows = "X|Hull|Oats|20\nX|Hull|Rye|5\nY|York|Oats|25\nY|York|Rye|1"
    sheets = PRODUCT_LISTS | {"Destinations": f"customer_id|customer_name|product|demand\n{rows}"}
    assert given(read(**sheets).problem, "demand")["Y Rye"] == 1


def test_a_product_that_nobody_needs_gets_a_note():
    sources = PRODUCT_LISTS["Sources"].replace("B|Oats", "B|Oats.")
    said = 'Sources!B4: no destination needs "Oats.". Did you mean "Oats"?'
    assert notes(read(**PRODUCT_LISTS | {"Sources": sources})) == said


def test_a_source_has_some_figures_by_product_and_one_opening_cost():
    sources = "Product|Source|Supply low|Supply high|Min output|Production cost|Opening cost\n"
    sources += "Oats|A|30|35|5|2|90\nRye|A|10||8|3 to 4\nOats|B|40|||1|70"
    reading = read(**PRODUCT_LISTS | {"Sources": sources})
    found = described(reading.problem)
    assert found["supply"] == {"A Oats": (30, 35), "B Oats": 40, "A Rye": 10}
    assert found["min_output"] == {"A Oats": 5, "A Rye": 8}
    assert found["production_cost"] == {"A Oats": 2, "B Oats": 1, "A Rye": (3, 4)}
    assert found["opening_cost"] == {"A": 90, "B": 70}
    assert str(reading.locate("min_output", 2)) == "Sources!E3"


@pytest.mark.parametrize(
    ("settings", "rate"),
    [
        ("Unit cost per km|2", 2),
        ("Unit cost per km|2\nRoad factor|1.5", 3),
        ("Unit cost per mile|2", 2 / 1.609344),
        ("Unit cost per mile|2\nDistance unit|Miles", 2 / 1.609344),
    ],
)
def test_with_no_lanes_every_place_reaches_those_after_it(settings, rate):
    problem = read(**PLACED | {"Settings": settings}).problem
    degrees = {"A>H": 1, "A>X": 3, "H>X": 2}
    assert given(problem, "unit_cost") == approx({k: rate * DEGREE * d for k, d in degrees.items()})


@pytest.mark.parametrize(
    "rate",
    ["Fixed charge per km|1 to 2", "Fixed charge per km low|1\nFixed charge per km high|2"],
)
def test_a_rate_prices_only_the_lanes_that_have_no_such_cost(rate):
    lanes = "From|To|Unit cost|Fixed charge|Distance\nA|X|4||10\nA|Y||7|20\nB|Z|0|0"
    problem = read(**LISTS | {"Lanes": lanes, "Settings": f"Unit cost per km|3\n{rate}"}).problem
    assert given(problem, "unit_cost") == {"A>X": 4, "A>Y": 60, "B>Z": 0}
    assert given(problem, "fixed_charge") == {"A>X": (10, 20), "A>Y": 7}


@pytest.mark.parametrize(
    ("lanes", "costs"),
    [
        ("From|To\nA|H\nH|X", {"A>H": 2 * DEGREE, "H>X": 4 * DEGREE}),
        ("From|To|Distance\nA|H|5\nH|X", {"A>H": 10, "H>X": 4 * DEGREE}),
        ("From|To|Truck size\nA|H|5\nH|X|5", {"A>H": 2 * DEGREE, "H>X": 4 * DEGREE}),
        ("From|To|Unit cost|Distance\nA|H||5\nH|X||6", {"A>H": 10, "H>X": 12}),
    ],
)
def test_a_list_of_lanes_needs_no_costs_if_there_is_a_rate(lanes, costs):
    reading = read(**PLACED, Lanes=lanes)
    assert given(reading.problem, "unit_cost") == approx(costs)
    assert any(each.area.sheet == "Lanes" and each.area.column == 0 for each in reading.ranges)


def test_an_empty_list_of_lanes_is_none():
    assert len(read(**PLACED, Lanes="From|To|Unit cost|Distance").problem.lanes) == 3


def lanes(more):
    return DEPOT_LISTS | {"Lanes": DEPOT_LISTS["Lanes"] + more}


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        (lanes("\nA|Hh|1"), 'Lanes!B10: "Hh" is not among the destinations in'),
        (lanes("\nA|Q|1\nQ|X|1"), 'Lanes!B10: "Q" is not among'),
        (lanes("\nX|H|1"), 'Lanes!A10: "X" is not among the sources'),
        (lanes("\nH|H|1"), 'Lanes!B10: the lane from "H" ends where it starts'),
        (lanes("\nA|H|2"), "Lanes!A10: the lane A to H is listed twice"),
        (
            DEPOT_LISTS | {"Destinations": "Destination|Demand\nX|20\nY|25\nH|5"},
            'Depots!A2: "H" is both a depot and a destination (Destinations!A4)',
        ),
        (
            DEPOT_LISTS | {"Sources": "Source|Supply\nA|30\nB|40\nK|5"},
            'Depots!A3: "K" is both a depot and a source (Sources!A4)',
        ),
        (DEPOT_LISTS | {"Depots": "Depot|Capacity\nH|-5\nK|1"}, "Depots!B2: depot capacity (-5)"),
        (DEPOT_LISTS | {"Depots": "Depot|Capacity\nH|5\nK|1\nH|5"}, "Depots!A4: H is listed twice"),
        (
            PRODUCT_LISTS | {"Destinations": "Destination|Product|Demand\nX|Oats|2\nY|Rie|5"},
            'Destinations!B3: no source makes "Rie". Did you mean "Rye"?',
        ),
        (
            PRODUCT_LISTS | {"Destinations": "Destination|Product|Demand\nX|Oats|2\nY||5"},
            "Destinations!B3: the product is empty",
        ),
        (PRODUCT_LISTS | {"Lanes": CARRIED + "A|X||Teff|4"}, 'Lanes!D2: no source makes "Teff"'),
        (PRODUCT_LISTS | {"Lanes": CARRIED + "A|X|||4|5|0"}, "Lanes!G2: truck size is 0"),
        (
            PRODUCT_LISTS | {"Lanes": CARRIED + "A|X||Oats|4|5\nA|X||Rye|4|6"},
            "Lanes!F3: fixed charge of A to X is 6 here, but 5 in Lanes!F2",
        ),
        (
            PRODUCT_LISTS | {"Sources": "Source|Supply\nA|30\nB|40"},
            "Destinations!A3: X is listed for two products",
        ),
        (
            LISTS
            | {"Destinations": "Destination|Month|Demand\nX|May|2\nX|June|3\nY|May|1\nZ|May|1"},
            "Destinations!A3: X is listed for two periods",
        ),
        (
            PLACED | {"Depots": "Depot|Latitude|Longitude\nH|135|1"},
            "Depots!B2: latitude is 135. Give degrees from -90 to 90",
        ),
        (PLACED | {"Depots": "Depot|Latitude|Longitude\nH|35"}, "Depots!B2: H has no longitude"),
        (PLACED | {"Depots": "Depot|Capacity\nH|9"}, "Depots!A2: H has no coordinates"),
        (PLACED | {"Settings": "Unit cost per km|2|3"}, "Settings!B1: a second figure"),
        (PLACED | {"Settings": "Unit cost per km|-2"}, "Settings!B1: unit cost per km (-2)"),
        (PLACED | {"Settings": "Unit cost per km|2\nRoad factor|0"}, "Settings!B2: road factor"),
        (PLACED | {"Settings": "Unit cost per km|2\nDistance unit|m"}, "Settings!B2: distance"),
        (PLACED | {"Settings": "Unit cost per mile|2\nDistance unit|km"}, "Settings!B1: this is"),
        (
            LISTS | {"Settings": "Fixed charge per km|2"},
            "Settings!B1: there is a fixed charge per km, but no lane has a distance",
        ),
        (
            LISTS | {"Lanes": "From|To|Distance\nA|X|5\nB|Y", "Settings": "Unit cost per km|2"},
            "Lanes!C3: B to Y has no unit cost, and no distance",
        ),
    ],
)
def test_bad_input_names_its_cell(sheets, said):
    assert said in refusal(**sheets)


def test_max_distance_needs_a_distance_on_each_lane_into_a_destination():
    reading = read(**LISTS | {"Lanes": "From|To|Unit cost|Distance\nA|X|4|5\nB|Y|3\nB|Z|5|6"})
    reading.require(Settings())
    with pytest.raises(InputError, match="Lanes!D3: Max distance is set, but B to Y has no"):
        reading.require(Settings(max_distance=9))


def test_max_distance_needs_none_on_a_lane_from_a_closed_source():
    sources = "Source|Supply|Status\nA|99\nB|99|closed"
    lanes = "From|To|Unit cost|Distance\nA|X|4|5\nB|Y|3\nA|Y|5|6\nA|Z|5|6"
    reading = read(**LISTS | {"Sources": sources, "Lanes": lanes})
    reading.require(Settings(max_distance=9))
    assert {s.source for s in solve(reading.problem, max_distance=9).shipments} == {"A"}


def with_column(text, heading, *cells):
    head, *rows = text.splitlines()
    filled = (f"{row}|{cells[k % len(cells)]}" for k, row in enumerate(rows))
    return "\n".join([f"{head}|{heading}", *filled])


@pytest.mark.parametrize(
    "columns",
    [
        dict.fromkeys(LISTS, ("Product", "Oats")),
        {"Sources": ("Product", "Oats", "Rye")},
        {"Lanes": ("Product", "Oats", "Rye")},
        {"Lanes": ("Distance", 5, "far", -1, "")},
        {"Lanes": ("Distance (km)|Miles", "8|5")},
        {"Sources": ("Latitude|Longitude", "50|4")},
    ],
)
def test_columns_that_nothing_uses_change_nothing(columns):
    reading = read(**LISTS | {k: with_column(LISTS[k], *more) for k, more in columns.items()})
    assert_is_the_sample(reading.problem)
    assert notes(reading) == "" and not reading.doubts
    assert not (reading.problem.has_trucks or reading.problem.min_output.any())
    assert not (reading.problem.products or reading.problem.carrier.any())


@pytest.mark.parametrize("heading", ["Carrier", "Mode"])
def test_carriers_are_kept_though_no_two_join_the_same_places(heading):
    reading = read(**LISTS | {"Lanes": with_column(LISTS["Lanes"], heading, "Ace", "Bolt", "")})
    assert_is_the_sample(reading.problem)
    assert notes(reading) == "" and not reading.doubts
    assert reading.problem.carrier.tolist() == ["Ace", "Bolt", ""] * 2


def test_unusable_coordinates_that_nothing_needs_get_a_note():
    sources = with_column(LISTS["Sources"], "Latitude|Longitude", "135|4", "50|4")
    reading = read(**LISTS | {"Sources": sources})
    assert_is_the_sample(reading.problem)
    assert "Sources!C2: latitude is 135" in notes(reading)
    assert reading.problem.coordinates[1].tolist() == [50, 4]


def test_a_min_output_is_not_the_low_of_a_lone_high():
    problem = read(**LISTS | {"Sources": "Source|Min output|Max capacity\nA|3|30\nB|4|40"}).problem
    assert (given(problem, "supply")["A"], given(problem, "min_output")["A"]) == (30, 3)
