"""Networks as planners lay them out."""

import pytest

from ifctp_xl import InputError, solve
from ifctp_xl.books.area import Area
from ifctp_xl.reading.read_problem import read_problem
from tests.reading.networks import DEPOT_LISTS, LEGS, described, given
from tests.reading.typed import (
    LISTS,
    TABLEAU,
    TypedBook,
    assert_is_the_sample,
    notes,
    read,
    refusal,
)

LIMITS = {"supply": {"A": 30, "B": 40}, "demand": {"X": 20, "Y": 25}}
ROOM = {"depot_capacity": {"H": 50, "K": 35}}
INBOUND, OUTBOUND = "|H|K|Supply\nA|1|2|30\nB|3|4|40", "|X|Y\nH|5|6\nK|7|8\nDemand|20|25"
ARCS = DEPOT_LISTS["Lanes"]
ENDS = {"Plants": "Plant|Capacity\nA|30\nB|40", "Shops": "Customer|Demand\nX|20\nY|25"}
TWO_LEGS = {
    "a tableau for each leg": (
        {"Data": f"Inbound cost\n{INBOUND}\n\nOutbound cost\n{OUTBOUND}"},
        {},
    ),
    "with no titles": ({"In": INBOUND, "Out": OUTBOUND}, {}),
    "capacities in the margin": (
        {
            "In": INBOUND,
            "Out": "Cost|X|Y|Capacity|Fixed cost\nH|5|6|50|9\nK|7|8|35|4\nDemand|20|25",
        },
        ROOM | {"depot_opening_cost": {"H": 9, "K": 4}},
    ),
    "capacities beneath the first leg": (
        {"In": "Cost|H|K|Capacity\nA|1|2|30\nB|3|4|40\nCapacity|50|35", "Out": OUTBOUND},
        ROOM,
    ),
    "more rows beneath the first leg": (
        {"In": f"{INBOUND}\nCapacity|50|35\nHandling cost|1|2\nFixed cost|9|4", "Out": OUTBOUND},
        ROOM | {"handling_cost": {"H": 1, "K": 2}, "depot_opening_cost": {"H": 9, "K": 4}},
    ),
    "grids either way round, and lists": (
        ENDS
        | {"In": "Rates|A|B\nH|1|3\nK|2|4", "Out": "Rates|H|K\nX|5|7\nY|6|8"}
        | {"Hubs": "Warehouse|Max throughput|Handling cost\nH|50|1\nK|35|2"},
        ROOM | {"handling_cost": {"H": 1, "K": 2}},
    ),
    "a plan beside each grid": (
        ENDS
        | {"In": "Cost|H|K\nA|1|2\nB|3|4\n\nShipments|H|K\nA|30|0\nB|15|0"}
        | {"Out": "Cost|X|Y\nH|5|6\nK|7|8\n\n|X|Y\nH|20|25\nK|0|0"},
        {},
    ),
    "a list for each leg": (
        ENDS
        | {"In": "Plant|Warehouse|Cost\nA|H|1\nA|K|2\nB|H|3\nB|K|4"}
        | {"Out": "Warehouse|Customer|Cost\nH|X|5\nH|Y|6\nK|X|7\nK|Y|8"},
        {},
    ),
    "one grid for both legs": (
        {"Data": "Cost|H|K|X|Y|Supply\nA|1|2|||30\nB|3|4|||40\nH|0||5|6\nK||0|7|8\nDemand|||20|25"},
        {},
    ),
    "a square grid": (
        {
            "Data": "From \\ To|A|B|H|K|X|Y|Supply\nA|-|-|1|2|-|-|30\nB|-|-|3|4|-|-|40\n"
            "H|-|-|-|-|5|6|0\nK|-|-|-|-|7|8|0\nX|-|-|-|-|-|-|0\nY|-|-|-|-|-|-|0\n"
            "Demand|0|0|0|0|20|25"
        },
        {},
    ),
    "arcs, and depots in no list": (ENDS | {"Arcs": ARCS}, {}),
    "arcs and nodes": (
        {"Arcs": ARCS, "Nodes": "Node|Supply|Demand\nA|30|0\nB|40|0\nH|0|0\nK|0|0\nX|0|20\nY|0|25"},
        {},
    ),
    "nodes with blanks and capacities": (
        {"Arcs": ARCS, "Nodes": "Node|Capacity|Demand\nA|30\nB|40\nH|50\nK|35\nX||20\nY||25"},
        ROOM,
    ),
    "some depots in a list, and the rest among the nodes": (
        ENDS
        | {"Arcs": ARCS, "Stores": "Warehouse|Manager|Staff|Capacity\nH|Al|3|50"}
        | {"Nodes": "Node|Latitude|Longitude\nH|1|2\nK|3|4"},
        {"depot_capacity": {"H": 50}},
    ),
    "a net supply": (
        {"Arcs": ARCS, "Nodes": "Node|Net supply\nA|30\nB|40\nH|0\nK|0\nX|-20\nY|-25"},
        {},
    ),
    "a net demand": (
        {"Arcs": ARCS, "Nodes": "City|Supply/Demand\nA|-30\nB|-40\nH|0\nK|0\nX|20\nY|25"},
        {},
    ),
}


@pytest.mark.parametrize("layout", TWO_LEGS)
def test_two_legs_are_read_however_they_are_laid_out(layout):
    sheets, more = TWO_LEGS[layout]
    reading = read(**sheets)
    assert described(reading.problem) == LIMITS | {"unit_cost": LEGS} | more
    assert sorted(reading.problem.depots) == ["H", "K"] and not reading.doubts
    assert "not used" not in notes(reading)
    for field, figures in described(reading.problem).items():
        cells = [reading.locate(field, k) for k in range(len(figures))]
        assert all(any(read.area.contains(cell) for read in reading.ranges) for cell in cells)


def test_a_leg_may_have_ranges_and_charges_where_another_has_none():
    inbound = "Cost low|H|K\nA|1|2\nB|3|4\n\nCost high|H|K\nA|2|2\nB|3|9"
    charges = "Fixed charge|X|Y\nH|10|0\nK|0|20"
    found = described(
        read(In=inbound, Out=f"{OUTBOUND}\n\n{charges}", Plants=ENDS["Plants"]).problem
    )
    assert found["unit_cost"] == LEGS | {"A>H": (1, 2), "B>K": (4, 9)}
    assert found["fixed_charge"] == {"H>X": 10, "K>Y": 20}


def test_a_place_that_has_a_supply_or_a_demand_may_pass_goods_on():
    nodes = "Node|Net supply\nA|30\nB|40\nX|-20\nY|-25"
    reading = read(Arcs="From|To|Cost\nA|B|1\nB|X|2\nX|Y|3", Nodes=nodes)
    assert given(reading.problem, "unit_cost") == {
        **{"A>B (transit)": 1, "B (transit)>X (transit)": 2, "X (transit)>Y": 3},
        **{"B>B (transit)": 0, "X (transit)>X": 0},
    }
    assert "goods may pass through B and X" in notes(reading)


def test_a_cost_on_the_lanes_of_such_a_place_is_a_question_and_can_be_added():
    sheets = {"Arcs": "From|To|Cost|Toll\nA|B|1|0\nB|X|2|7\nX|Y|3|0"}
    sheets["Nodes"] = "Node|Net supply\nA|30\nB|40\nX|-20\nY|-25"
    with pytest.raises(InputError, match='"Toll" looks like a cost'):
        (reading := read(**sheets)).check(solve(reading.problem).plan)
    costs = given(read("added_cost=Arcs!D2:D4", **sheets).problem, "unit_cost")
    assert costs["B (transit)>X (transit)"] == 9


@pytest.mark.parametrize(
    ("depots", "asked"),
    [
        ("Depot|Capacity\nH|30\nK|35\n\n\nMax number of warehouses|1", True),
        ("Depot|Capacity\nH|50\nK|35\n\n\nMax number of warehouses|1", False),
        ("Depot|Capacity\nH|30\nK|35\n\n\nNumber of DCs to open:|1", True),
        ("Depot|Capacity|Min volume\nH|50|0\nK|35|5", True),
        ("Depot|Capacity|Min volume\nH|50|5\nK|35|0", False),
    ],
)
def test_a_limit_that_was_not_read_is_a_question_if_the_plan_breaks_it(depots, asked):
    reading = read(**DEPOT_LISTS | {"Depots": depots})
    assert bool(reading.warnings([solve(reading.problem).plan])) == asked


def test_one_truck_size_for_all_lanes_is_a_question_and_can_be_picked():
    sheets = {"Data": f"{TABLEAU}\n\nFixed charge|X|Y|Z\nA|9|9|9\nB|9|9|9\n\n\nTruck size|12"}
    reading = read(**sheets)
    assert '--range "truck_size=Data!B11"' in str(reading.warnings([solve(reading.problem).plan]))
    assert set(read("truck_size=Data!B11", **sheets).problem.truck_size) == {12}


@pytest.mark.parametrize("heading", ["Ship", "Route x"])
def test_shipments_beside_the_arcs_are_no_costs(heading):
    arcs = f"From|To|{heading}\nA|H|30\nB|H|15\nH|X|20\nH|Y|25"
    assert "No unit cost" in refusal(
        Arcs=arcs, Nodes="City|Supply/Demand\nA|30\nB|40\nH|0\nX|-20\nY|-25"
    )


def test_a_stock_at_the_depots_is_a_question_until_it_is_called_their_capacity():
    sheets = {"In": f"Rates\n{INBOUND}", "Out": "Cost|X|Y|Stock\nH|5|6|50\nK|7|8|35\nDemand|20|25"}
    assert 'Out!D2:D3: "Stock" is given for depots' in refusal(**sheets)
    found = described(read("depot_capacity=Out!D2:D3", **sheets).problem)
    assert found == LIMITS | ROOM | {"unit_cost": LEGS}


def test_another_cost_at_the_depots_is_a_question_and_can_be_added():
    sheets = DEPOT_LISTS | {"Depots": "Depot|Capacity|Storage cost\nH|50|10\nK|35|20"}
    assert 'Depots!C2:C3: "Storage cost" looks like a cost' in refusal(**sheets)
    costs = given(read("added_cost=Depots!C2:C3", **sheets).problem, "unit_cost")
    assert costs == LEGS | {"A>H": 11, "B>H": 13, "A>K": 22, "B>K": 24}


def test_a_picked_list_of_depots_is_read_by_its_headings():
    sheets = ENDS | {"Arcs": ARCS, "More": "Where|Capacity\nH|50\nK|35"}
    assert described(read("depots=More!A1:B3", **sheets).problem) == LIMITS | ROOM | {
        "unit_cost": LEGS
    }


BY_PRODUCT = {
    "supply": {"A Oats": 30, "B Oats": 40, "A Rye": 10, "B Rye": 15},
    "demand": {"X Oats": 20, "Y Oats": 25, "X Rye": 5, "Y Rye": 6},
    "unit_cost": {"A>X Oats": 1, "A>Y Oats": 2, "B>X Oats": 3, "B>Y Oats": 4}
    | {"A>X Rye": 5, "A>Y Rye": 6, "B>X Rye": 7, "B>Y Rye": 8},
}
GRIDS = "Supply\n|Oats|Rye\nA|30|10\nB|40|15\n\nDemand\n|Oats|Rye\nX|20|5\nY|25|6"
OATS, RYE = "|X|Y\nA|1|2\nB|3|4", "|X|Y\nA|5|6\nB|7|8"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Limits": GRIDS, "Costs": f"Cost of oats\n{OATS}\n\nCost of rye\n{RYE}"},
        {"Limits": GRIDS, "Oats": OATS, "Rye": RYE},
        {"Limits": GRIDS, "Arcs": "From|To|Oats|Rye\nA|X|1|5\nA|Y|2|6\nB|X|3|7\nB|Y|4|8"},
        {
            "Plants": "Plant|Supply Oats|Supply Rye\nA|30|10\nB|40|15",
            "Shops": "Customer|Demand Oats|Demand Rye\nX|20|5\nY|25|6",
            "Arcs": "From|To|Cost Oats|Cost Rye\nA|X|1|5\nA|Y|2|6\nB|X|3|7\nB|Y|4|8",
        },
        {
            "Data": "Product Oats\n|X|Y|Supply\nA|1|2|30\nB|3|4|40\nDemand|20|25\n\n"
            "Product Rye\n|X|Y|Supply\nA|5|6|10\nB|7|8|15\nDemand|5|6"
        },
    ],
)
def test_a_table_for_each_product(sheets):
    reading = read(**sheets)
    found = described(reading.problem)
    plain = {f: {k.replace("Product ", ""): v for k, v in d.items()} for f, d in found.items()}
    assert plain == BY_PRODUCT
    assert "not used" not in notes(reading) and not reading.doubts


def test_one_table_of_costs_serves_every_product():
    costs = given(read(Limits=GRIDS, Costs=OATS).problem, "unit_cost")
    assert costs["B>X Oats"] == costs["B>X Rye"] == 3 and len(costs) == 8


def test_one_product_s_sheet_can_be_chosen_alone():
    sheets = {name: f"Product {name}\n{TABLEAU}" for name in ("Oats", "Rye")}
    assert "were read as products" in notes(read(**sheets))
    assert_is_the_sample(read_problem(TypedBook(sheets), {"sheet": Area("Rye", 0, 0)}).problem)


@pytest.mark.parametrize(
    "more",
    [
        {"Past": "Demand|2023|2024\nX|1|2\nY|3|4\nZ|5|6", "Made": "Supply|2023|2024\nA|1|2\nB|3|4"},
        {"Km": "Cost per km|2\n\nDistance|X|Y|Z\nA|1|2|3\nB|4|5|6"},
        {"Depots": "Depot|Capacity\nH|5\nK|6"},
        {"Depots": "Depot|Capacity\nX|100\nY|100\nZ|100"},
        {"Settings": "Distance unit|metres"},
    ],
)
def test_other_tables_make_no_network_of_a_plain_problem(more):
    reading = read(**LISTS, **more)
    assert_is_the_sample(reading.problem)
    assert not (reading.problem.depots or reading.doubts)


def test_lanes_into_the_standard_sources_are_a_question_and_no_leg():
    sheets = LISTS | {"In": "|A|B\nM|1|2\nN|3|4", "Makers": "Supplier|Stock\nM|50\nN|50"}
    assert refusal(**sheets).startswith("In!B2:C2")
    assert_is_the_sample(read("ignore=In!A1:C3", **sheets).problem)


def test_a_place_with_no_supply_or_demand_is_a_depot():
    sheets = {"Nodes": "City|Supply|Demand\nA|9|0\nB|0|0\nC|0|6"}
    sheets["Arcs"] = "From|To|Cost\nA|B|1\nB|C|3\nA|C|9"
    assert read(**sheets).problem.depots == ("B",)


def test_months_are_not_products():
    months = GRIDS.replace("Oats", "Jan").replace("Rye", "Feb")
    assert "several periods" in refusal(Limits=months, Costs=OATS)


DISTANCES = "Distance (km)|X|Y\nA|10|20\nB|30|x"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Km": DISTANCES, "Settings": "Unit cost per km|0.5"},
        {"Km": f"Cost per tonne-km|0.5\n\n{DISTANCES}"},
        {"Km": "From|To|Distance\nA|X|10\nA|Y|20\nB|X|30", "Rate": "Freight per km|0.5"},
    ],
)
def test_distances_and_a_rate(sheets):
    reading = read(**ENDS, **sheets)
    assert given(reading.problem, "unit_cost") == {"A>X": 5, "A>Y": 10, "B>X": 15}
    assert given(reading.problem, "distance") == {"A>X": 10, "A>Y": 20, "B>X": 30}
    assert not reading.doubts


def test_a_rate_for_a_truck_is_not_taken_for_a_unit_s():
    assert "No unit cost" in refusal(**ENDS, Km=f"Cost per truck-km|0.5\n\n{DISTANCES}")


def test_each_sheet_that_holds_a_whole_network_is_a_problem_of_its_own():
    one = TWO_LEGS["a tableau for each leg"][0]["Data"]
    assert '--sheet "May"' in refusal(April=one, May=one.replace("|30", "|31"))


@pytest.mark.parametrize("depot", ["Hub", "Warehouse", "DC", "Crewe"])
@pytest.mark.parametrize("place", [1, 2, 3])
def test_a_column_of_words_does_not_end_the_nodes_at_a_depot_with_no_figures(depot, place):
    rows = [["Node", "Supply", "Demand"], ["A", "30", ""], [depot, "", ""], ["X", "", "20"]]
    for row, word in zip(rows, ["Region", "North", "Midlands", "South"], strict=True):
        row.insert(place, word)
    arcs = f"From|To|Unit cost\nA|{depot}|1\n{depot}|X|2"
    problem = read(Nodes="\n".join(map("|".join, rows)), Arcs=arcs).problem
    assert (problem.sources, problem.depots, problem.destinations) == (("A",), (depot,), ("X",))
    assert solve(problem).cost.low == 60


def test_a_title_with_a_remark_still_ends_a_list_if_headings_follow():
    places = "Plant|Supply|Region\nA|30|North\nCustomers||as of May\nName|Demand\nX|20"
    problem = read(Places=places, Arcs="From|To|Unit cost\nA|X|2").problem
    assert (problem.sources, problem.destinations) == (("A",), ("X",))
