"""Figures of a network that cannot be taken as they stand are never passed over."""

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import evaluate
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.scenario import Scenario
from ifctp_xl.model.settings import Settings
from tests.reading.networks import DEPOT_LISTS, PRODUCT_LISTS, given
from tests.reading.typed import notes, read, refusal

PLACES = {
    "Sources": "Source|Supply|Latitude|Longitude\nMill|90|0|0",
    "Destinations": "Destination|Demand|Latitude|Longitude\nEly|20|0|1\nRye|25|0|2",
}
DEGREE = 6371 * np.pi / 180
RATE = "Unit cost per km|2"


def lanes(headings, first, second):
    return PLACES | {"Lanes": f"From|To|{headings}\nMill|Ely|{first}\nMill|Rye|{second}"}


def refused_with_max_distance(sheets):
    reading = read(**sheets)
    reading.require(Settings())
    with pytest.raises(InputError) as caught:
        reading.require(Settings(max_distance=500))
    return str(caught.value)


@pytest.mark.parametrize("cell", ["700 km", "far", "-7", "7 to 9", "9 to 7", "4-Aug"])
def test_a_bad_distance_stops_only_what_uses_distances(cell):
    sheets = lanes("Unit cost|Distance", f"1|{cell}", "2|40")
    said = refused_with_max_distance(sheets)
    assert said.startswith("Lanes!D2: distance ") and "or a range" not in said
    assert refusal(**sheets, Settings=RATE) == said
    assert given(read(**sheets).problem, "distance")["Mill>Rye"] == 40


@pytest.mark.parametrize(
    ("field", "heading"), [("truck_size", "Truck size"), ("distance", "Distance")]
)
@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [("{0} low", "6", "8"), ("{0} high", "6", "8"), ("{0} low|{0} high", "6|6", "|8")],
)
def test_a_lone_end_or_equal_ends_are_the_single_number(field, heading, headings, first, second):
    sheets = lanes(
        "Unit cost|Fixed charge|" + headings.format(heading), f"1|5|{first}", f"1|5|{second}"
    )
    reading = read(**sheets)
    reading.require(Settings(max_distance=500))
    assert given(reading.problem, field) == {"Mill>Ely": 6, "Mill>Rye": 8}
    assert notes(reading) == "" and not reading.doubts


def test_ends_that_differ_are_refused_where_they_are_used():
    ends = "Truck size low|Truck size high"
    trucks = lanes(f"Unit cost|Fixed charge|{ends}", "1|5|6|6", "1|5|6|9")
    assert refusal(**trucks) == "Lanes!F3: truck size is a range (6 to 9). Give a single number."
    same = read(**lanes(f"Unit cost|{ends}", "1|6|6", "1||9"))
    assert given(same.problem, "truck_size") == {"Mill>Ely": 6, "Mill>Rye": 9}
    free = read(**lanes(f"Unit cost|{ends}", "1|6|6", "1|6|9"))
    assert not free.problem.has_trucks and not free.warnings([evaluate(free.problem, [20, 25])])

    said = "distance is a range (6 to 9). Give a single number."
    sheets = lanes("Unit cost|Distance low|Distance high", "1|6|6", "1|6|9")
    assert refused_with_max_distance(sheets) == f"Lanes!E3: {said}"
    sheets = lanes("Distance low|Distance high", "6|6", "6|9")
    assert refusal(**sheets, Settings=RATE) == f"Lanes!D3: {said}"


def test_a_min_output_is_a_single_number():
    sheets = lanes("Unit cost", "1", "2")
    head = "Source|Supply|Min output low|Min output high\nMill|90|30|"
    assert given(read(**sheets | {"Sources": head + "30"}).problem, "min_output") == {"Mill": 30}
    assert "Sources!D2: min output is a range" in refusal(**sheets | {"Sources": head + "35"})


@pytest.mark.parametrize(
    ("heading", "settings", "said"),
    [
        ("Distance (miles)", RATE, "Lanes!C1: this is in miles, but Settings!B1 is km"),
        ("Miles", f"{RATE}\nDistance unit|km", "Lanes!C1: this is in miles, but Settings!B2 is km"),
        ("Distance (km)", "Unit cost per mile|2", "Settings!B1: this is per mile, but Lanes!C1"),
        ("Distance (m)", RATE, 'Lanes!C1: this is in "m", but distances must be in km or miles'),
        ("distance_m", RATE, 'Lanes!C1: this is in "m"'),
        ("Distance in metres", RATE, 'Lanes!C1: this is in "metres"'),
        ("Distance (nautical miles)", RATE, 'Lanes!C1: this is in "nautical miles"'),
        ("Distance (000 km)", RATE, 'Lanes!C1: this is in "000"'),
        ("Distance", f"{RATE}\nMax distance (m)|9", 'Settings!B2: this is in "m"'),
        ("Km", f"{RATE}\nDistance unit|miles", "Settings!B2: this is in miles, but Lanes!C1"),
        ("Distance", f"{RATE}\nMax distance (mi)|9", "Settings!B2: this is in miles, but B1 is km"),
    ],
)
def test_two_units_of_distance_are_refused_with_both_cells(heading, settings, said):
    assert said in refusal(**lanes(heading, "6", "8"), Settings=settings)


def test_the_distance_unit_says_what_the_templates_rates_are_for():
    reading = read(
        **lanes("Distance", "6", "8"), Settings="Unit cost per km|2\nDistance unit|miles"
    )
    assert reading.problem.unit_cost.low.tolist() == [12, 16]
    assert [note for note in reading.notes if "B2" in str(note) and "each mile" in str(note)]


def test_distances_in_another_unit_are_never_shown_as_km():
    sheets = {"Lanes": "From|To|Cost|Distance (m)\nA|X|1|600", "Sources": "Source|Supply\nA|9"}
    sheets["Destinations"] = "Destination|Demand\nX|5"
    assert given(read(**sheets).problem, "distance") == {}
    assert 'this is in "m"' in refused_with_max_distance(sheets)


def test_a_unit_that_is_stated_anywhere_is_the_unit():
    problem = read(**lanes("Unit cost", "1", "2"), Settings="Max distance (miles)|99").problem
    assert problem.distance_unit == "miles"
    assert problem.distance[0] == approx(DEGREE / 1.609344)
    sheets = lanes("Unit cost|Distance (miles)", "1|6", "2|8")
    assert read(**sheets).problem.distance_unit == "miles"
    said = refused_with_max_distance(sheets | {"Settings": "Distance unit|km"})
    assert said == "Lanes!D1: this is in miles, but Settings!B1 is km. Use one."


@pytest.mark.parametrize(
    "depots", ["Depot|Product|Capacity\nH|Oats|50\nH|Rye|50", "Depot|Product\nH|Oats"]
)
def test_a_depot_has_no_product(depots):
    sheets = PRODUCT_LISTS | {"Lanes": PRODUCT_LISTS["Lanes"] + "\nA|H|1\nH|X|1"}
    assert "Depots!B1: a depot's figures are for all products" in refusal(**sheets, Depots=depots)
    assert read(**sheets, Depots="Depot|Product|Capacity\nH||50").problem.depots == ("H",)


def test_a_product_of_depots_is_information_where_there_are_no_products():
    depots = "Depot|Product|Capacity\nH|Oats|50\nK|Oats|35"
    assert read(**DEPOT_LISTS | {"Depots": depots}).problem.depots == ("H", "K")


@pytest.mark.parametrize(
    "rate",
    [
        "Unit cost per km|-3",
        "Fixed charge per km|cheap",
        "Unit cost per km low|4\nUnit cost per km high|3",
    ],
)
@pytest.mark.parametrize("sheets", [PLACES, lanes("Distance", "6", "8")])
def test_a_bad_rate_names_its_cell_though_no_lane_has_a_cost(rate, sheets):
    said = refusal(**sheets, Settings=rate)
    assert said.startswith("Settings!B1: ") and "\n" not in said


def test_a_negative_high_rate_names_its_own_cell():
    said = refusal(**PLACES, Settings="Unit cost per km low|2\nUnit cost per km high|-3")
    assert said == "Settings!B2: unit cost per km (-3) is negative. Give zero or more."


def test_a_road_factor_below_1_gets_a_note():
    assert "Settings!B2: road factor is 0.8" in notes(
        read(**PLACES, Settings=f"{RATE}\nRoad factor|0.8")
    )
    assert notes(read(**PLACES, Settings=f"{RATE}\nRoad factor|1")) == ""


@pytest.mark.parametrize("heading", ["Max distance", "Truck size"])
@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("Sources", "Source|Supply|{}\nMill|90|{}"),
        ("Depots", "Depot|Capacity|{}\nHub|90|{}"),
        ("Destinations", "Destination|Demand|{}\nEly|20\nRye|25|{}"),
    ],
)
def test_a_heading_in_the_wrong_list_stops_a_plan_that_goes_beyond_it(heading, sheet, rows):
    legs = "From|To|Unit cost|Fixed charge|Distance\nMill|Hub|1|5|40\nHub|Ely|1|5|9\nHub|Rye|1|5|30"

    def check(most):
        reading = read(**PLACES | {"Lanes": legs, sheet: rows.format(heading, most)})
        reading.check(evaluate(reading.problem, [45, 20, 25]))

    check(45)
    with pytest.raises(InputError, match=f'{sheet}!C2.*"{heading}" looks like a limit'):
        check(22)


def test_a_truck_size_of_sources_is_asked_about():
    sheets = lanes("Unit cost|Fixed charge", "1|5", "1|5")
    sheets["Sources"] = "Source|Supply|Truck size\nMill|90|4\nFarm|9|4"
    assert read(**sheets).doubts


@pytest.mark.parametrize("town", ["Ely", "Mill"])
def test_with_no_lanes_a_depot_may_be_named_like_its_town(town):
    sheets = PLACES | {
        "Sources": "Source|Supply|Opening cost|Latitude|Longitude\nMill|90|7|0|0",
        "Depots": f"Depot|Capacity|Opening cost|Latitude|Longitude\n{town}|50|3|0|0.5",
    }
    reading = read(**sheets, Settings=RATE)
    problem, depot = reading.problem, f"{town} (depot)"
    assert given(problem, "opening_cost") == {"Mill": 7}
    assert given(problem, "depot_opening_cost") == {depot: 3}
    assert given(problem, "depot_capacity") == {depot: 50}
    assert given(problem, "distance")[f"{depot}>Rye"] == approx(1.5 * DEGREE)
    assert len(problem.lanes) == 5 and not reading.doubts
    assert notes(reading).startswith("Depots!A2: another place is named")


@pytest.mark.parametrize(("town", "kind"), [("Ely", "destination"), ("Mill", "source")])
def test_with_lanes_a_depot_named_like_its_town_is_a_clash(town, kind):
    legs = f"From|To|Unit cost\nMill|{town}|1\n{town}|Ely|1\n{town}|Rye|1"
    said = refusal(**PLACES, Depots=f"Depot|Capacity\n{town}|50", Lanes=legs)
    assert said.startswith(f'Depots!A2: "{town}" is both a depot and a {kind}')
    assert "Rename one" in said and "\n" not in said


@pytest.mark.parametrize("depots", [DEPOT_LISTS["Depots"], "Depot\nH\nK"])
@pytest.mark.parametrize(
    "legs", [DEPOT_LISTS["Lanes"], "From|To|Unit cost\nH|X|1\nK|Y|2", "From|To"]
)
def test_depots_do_not_stand_in_for_an_empty_list_of_sources(depots, legs):
    said = refusal(**DEPOT_LISTS | {"Sources": "Source|Supply", "Depots": depots, "Lanes": legs})
    assert said.startswith("Sources!A2: no source is listed")


def test_a_scenario_that_uses_distances_needs_them_to_be_sound():
    reading = read(**lanes("Unit cost|Distance", "1|far", "2|40"))
    problem = reading.problem
    reading.require_for([Scenario("Same", problem, Settings())])
    near = Scenario("Near", problem, Settings(max_distance=500))
    rated = Scenario("Rated", problem.replace(fixed_charge_per_km=1), Settings())
    for scenario in (near, rated):
        with pytest.raises(InputError, match="Lanes!D2: distance"):
            reading.require_for([scenario])


def test_a_destination_named_like_a_depot_is_kept_on_any_sheet():
    sheets = {"Plants": PLACES["Sources"], "Towns": PLACES["Destinations"], "Settings": RATE}
    problem = read(**sheets, Hubs="Depot|Capacity|Latitude|Longitude\nEly|50|0|1").problem
    assert problem.destinations == ("Ely", "Rye") and problem.depots == ("Ely (depot)",)
