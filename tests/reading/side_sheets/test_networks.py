"""Scenarios, plans and history for a network."""

import pytest

from ifctp_xl.model.errors import InputError
from ifctp_xl.model.scenario import Scenario
from ifctp_xl.model.settings import Settings
from ifctp_xl.reading.side_sheets.history import read_history
from ifctp_xl.reading.side_sheets.own_plan import read_own_plan
from ifctp_xl.reading.side_sheets.scenarios import read_scenarios
from ifctp_xl.reading.side_sheets.settings import read_settings
from ifctp_xl.reading.side_sheets.stored_plans import stored_plans
from tests.reading.networks import PRODUCT_LISTS, described
from tests.reading.typed import TypedBook, read

PROBLEM = read(
    **PRODUCT_LISTS
    | {
        "Depots": "Depot|Capacity|Handling cost\nH|50|1",
        "Lanes": "From|To|Carrier|Unit cost|Distance|Truck size\n"
        "A|H|Road|1|9|24\nA|H|Rail|2|9\nH|X|Road|3|5\nB|Y|Road||10",
        "Settings": "Unit cost per km|0.5",
    }
).problem


class Book(TypedBook):
    def shows_percent(self, area):
        return False


def scenario(*rows):
    text = "Scenario|What|Where|Change|Amount\n" + "\n".join(f"S|{row}" for row in rows)
    return read_scenarios(Book({"Scenarios": text}), Scenario("Base", PROBLEM, Settings()))[0][0]


def both(lane, cost):
    return {f"{lane} Oats": cost, f"{lane} Rye": cost}


@pytest.mark.parametrize(
    ("row", "field", "changed"),
    [
        ("unit cost|Rail|add|1", "unit_cost", both("A>H by Rail", 3)),
        ("unit cost|A to H by Road (Rye)|set|7", "unit_cost", {"A>H by Road Rye": 7}),
        ("unit cost|from H|per cent|100", "unit_cost", both("H>X by Road", 6)),
        ("unit cost per km||per cent|20", "unit_cost", both("B>Y by Road", 6)),
        ("demand|Rye|add|1", "demand", {"X Rye": 6}),
        ("demand|Y (Rye)|set|4", "demand", {"Y Rye": 4}),
        ("supply|B|set|9", "supply", {"B Oats": 9}),
        ("production cost|A|set|1 to 2", "production_cost", both("A", (1, 2))),
        ("min output|A (Oats)|set|5", "min_output", {"A Oats": 5}),
        ("depot capacity|H|per cent|-10", "depot_capacity", {"H": 45}),
        ("handling cost|all|add|2", "handling_cost", {"H": 3}),
        ("opening cost|H|set|70", "depot_opening_cost", {"H": 70}),
        ("opening cost|B|set|70", "opening_cost", {"B": 70}),
        ("source status|B|set|Closed", "source_status", {"B": "closed"}),
        ("depot status|H|set|required", "depot_status", {"H": "required"}),
        ("min throughput|H|add|4", "min_throughput", {"H": 4}),
        ("max quantity|Rail|set|8", "max_quantity", {"A>H by Rail": 8}),
        ("truck size|Road|add|2", "truck_size", {"A>H by Road": 26}),
        (
            "status|H|set|closed",
            "lane_status",
            dict.fromkeys(["A>H by Road", "A>H by Rail", "H>X by Road"], "closed"),
        ),
    ],
)
def test_a_scenario_changes_what_it_names_and_nothing_else(row, field, changed):
    before = described(PROBLEM)
    assert described(scenario(row).problem) == before | {field: before.get(field, {}) | changed}


def test_a_scenario_lifts_a_columns_limit_and_a_percentage_of_none_is_none():
    lifted = scenario("depot capacity|H|set|no limit", "max quantity|all|per cent|-100")
    assert described(lifted.problem).keys() == described(PROBLEM).keys() - {"depot_capacity"}


def test_a_products_cost_holds_on_a_lane_that_a_later_row_brings_into_use():
    changed = scenario("unit cost|Rye|add|1", "supply|B (Rye)|set|4", "demand|Y (Rye)|set|4")
    assert described(changed.problem)["unit_cost"]["B>Y by Road Rye"] == 6


def test_a_scenario_sets_and_lifts_the_limits():
    found = scenario("max open depots||set|0", "Max distance||set|8", "max distance||set|none")
    assert (found.settings.max_open_depots, found.settings.max_distance) == (0, None)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (["fixed charge|Oats|set|1"], "C2: .*All products share this figure"),
        (["unit cost|Rale|set|1"], 'C2: .*Did you mean "Rail"'),
        (["handling cost|A|set|1"], 'C2: .*"A" is no depot'),
        (["truck size|all|set|0"], "E2: .*truck size is 0"),
        (["fixed charge per km||add|1"], "D2: .*use set"),
        (["unit cost|all|add|1", "unit cost per km||add|1"], "B3: .*No lane's figures come"),
    ],
)
def test_a_bad_change_names_its_cell(rows, said):
    with pytest.raises(InputError, match=f"Scenarios!{said}"):
        scenario(*rows)


PLAN = "From|To|Carrier|Product|Quantity\nA|H|Rail|Rye|5\nH|X||Rye|5\nB|Y|Road|Oats|25"


def carried(flows):
    return {PROBLEM.arc_name(k): flow for k, flow in flows.items() if flow}


def test_a_plan_is_read_by_carrier_and_product():
    flows = {"A to H by Rail (Rye)": 5, "H to X by Road (Rye)": 5, "B to Y by Road (Oats)": 25}
    assert carried(read_own_plan(Book({"Your plan": PLAN}), PROBLEM)[0]) == flows
    listed = "Plan|" + PLAN.replace("\n", "\nOne|") + "\nOne|A|H|Road||0\nTwo|A|X|Road|Rye|1"
    stored = stored_plans(Book({"IFCTP Plans": f"Plans\n\n{listed}"}), "Plans", PROBLEM)
    assert {label: carried(each) for label, each in stored.items()} == {"one": flows}


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("A|H||Rye|1", 'C5: the lanes from "A" to "H" are by "Road" or "Rail"'),
        ("A|H|Road||1", "D5: the product is not given"),
        ("A|H|Rail|Rye|1", r"E5: A to H by Rail \(Rye\) also has a quantity"),
    ],
)
def test_a_doubtful_shipment_names_its_cell(row, said):
    with pytest.raises(InputError, match=said):
        read_own_plan(Book({"Your plan": f"{PLAN}\n{row}"}), PROBLEM)


def history(text):
    return read_history([Book({"Past": text}).read("Past")], PROBLEM)


def test_history_is_kept_apart_by_carrier_and_product():
    rates = history("From|To|Carrier|Rate\nA|H|Rail|2.5\nH|X|Road|3.5\nA|H||9")
    assert rates.samples[0].shared
    by_lane = {PROBLEM.lane_name(k): v for k, v in rates.samples[0].by_owner().items()}
    assert by_lane == {"A to H by Rail": [2.5], "H to X by Road": [3.5]}
    (own,) = history("From|To|Carrier|Product|Rate\nA|H|Rail|Rye|2.5").samples
    assert [PROBLEM.arc_name(k) for k in own.by_owner()] == ["A to H by Rail (Rye)"]
    assert "no lane for A to H by no carrier" in str(rates.notes[0])
    orders = history("Customer|Product|Quantity\nX|Rye|4\nX|Oats|21\nX|Rye|6").samples[0]
    by_name = {PROBLEM.demand_name(k): v for k, v in orders.by_owner().items()}
    assert by_name == {"X (Rye)": [4, 6], "X (Oats)": [21]}
    with pytest.raises(InputError, match="Add a column headed Product"):
        history("Customer|Quantity\nX|4")


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("Max open depots|0", {"max_open_depots": 0}),
        ("Max open sources|2\nMax distance (km)|80", {"max_open_sources": 2, "max_distance": 80}),
        ("Unit cost per km|1", {}),
        ("Max distance\nRoad factor|1\nDistance unit|km", {}),
    ],
)
def test_the_settings_of_a_network_are_read(row, options):
    assert read_settings(Book({"Settings": row}), {}).options == options
