"""Networks as they are kept for a program to read: one table a sheet, and no formulas."""

import pytest
from pytest import approx

from ifctp_xl import InputError, solve
from ifctp_xl.books.area import Area
from ifctp_xl.reading.read_problem import read_problem
from tests.reading.networks import DEPOT_LISTS, LEGS, described, given
from tests.reading.typed import TypedBook, notes, read, refusal

ARCS = DEPOT_LISTS["Lanes"]
INBOUND, OUTBOUND = "|H|K\nA|1|2\nB|3|4", "|X|Y\nH|5|6\nK|7|8"
ENDS = {"Plants": "Plant|Capacity\nA|30\nB|40", "Shops": "Customer|Demand\nX|20\nY|25"}
NETWORK = ENDS | {"Arcs": ARCS}
LIMITS = {"supply": {"A": 30, "B": 40}, "demand": {"X": 20, "Y": 25}}
ROOM = {"depot_capacity": {"H": 50, "K": 35}}
OPENING = {"depot_opening_cost": {"H": 900, "K": 400}}


def with_column(table, headings, *cells):
    head, *rows = table.splitlines()
    rows = [f"{row}|{cells[k % len(cells)]}" for k, row in enumerate(rows)]
    return "\n".join([f"{head}|{headings}", *rows])


def asked(sheets):
    with pytest.raises(InputError) as caught:
        (reading := read(**sheets)).check(solve(reading.problem).plan)
    return str(caught.value)


TWO_LEGS = {
    "figures that only the sheet names": (
        {
            "supply": "i|s\nA|30\nB|40",
            "capacity": "hub|value\nH|50\nK|35",
            "FixedCost": "hub|Cost\nH|900\nK|400",
            "handling_cost": "hub|cost\nH|1\nK|2",
            "demand": "customer|qty\nX|20\nY|25",
            "cost": ARCS.replace("Unit cost", "value"),
        },
        ROOM | OPENING | {"handling_cost": {"H": 1, "K": 2}},
    ),
    "names above their figures": (
        {"Supply": "A|B\n30|40", "Capacity": "H|K\n50|35", "Fixed_cost": "H|K\n900|400"}
        | {"Demand": "X|Y\n20|25", "Cost1": INBOUND, "Cost2": OUTBOUND},
        ROOM | OPENING,
    ),
    "a supply and a capacity for every node": (
        {
            "nodes": "id|supply|demand|capacity\nA|30|0|0\nB|40|0|0\nH|0|0|50\nK|0|0|35\n"
            "X|0|20|0\nY|0|25|0",
            "arcs": ARCS,
        },
        ROOM,
    ),
    "nodes with their kinds": (
        {
            "nodes": "Name|Type|Quantity\nA|plant|30\nB|plant|40\nH|DC|50\nK|DC|35\n"
            "X|customer|20\nY|customer|25",
            "arcs": ARCS,
        },
        ROOM,
    ),
    "a textbook's letters": (
        {
            "nodes": "Node|b_i\nA|30\nB|40\nH|0\nK|0\nX|-20\nY|-25",
            "arcs": with_column(ARCS.replace("Unit cost", "c"), "l|u", "0|70"),
        },
        {"max_quantity": dict.fromkeys(LEGS, 70)},
    ),
    "a grid of capacities": (
        ENDS | {"Cost in": INBOUND, "Cost out": OUTBOUND, "Capacity": "|X|Y\nH|9|8\nK|70|60"},
        {"max_quantity": {"H>X": 9, "H>Y": 8, "K>X": 70, "K>Y": 60}},
    ),
    "a grid that is padded with zeros": (
        ENDS | {"Cost": "|H|K|X|Y\nA|1|2|0|0\nB|3|4|0|0\nH|0|0|5|6\nK|0|0|7|8"},
        {},
    ),
    "a row of capacities among the lanes": (
        {
            "Data": "Cost|H|K|X|Y|Supply\nA|1|2|||30\nB|3|4|||40\nH|||5|6\nK|||7|8\n"
            "Hub capacity|50|35\nDemand|||20|25"
        },
        ROOM,
    ),
    "costs of sites": (
        NETWORK
        | {"Plants": with_column(ENDS["Plants"], "VariableCost", 3, 2)}
        | {"Hubs": "wh_id|Storage capacity|Operating cost\nH|50|900\nK|35|400"},
        ROOM | OPENING | {"production_cost": {"A": 3, "B": 2}},
    ),
    "another language": (
        NETWORK | {"Centros": "CD|Capacidad|Costo de manejo\nH|50|1\nK|35|2"},
        ROOM | {"handling_cost": {"H": 1, "K": 2}},
    ),
    "a rate for each lane": (
        ENDS | {"Arcs": with_column(ARCS.replace("Unit cost", "dist_km"), "cost_per_km", 1)},
        {"distance": LEGS},
    ),
    "distances that only the sheet names": (
        ENDS | {"Distance_in": INBOUND, "Distance_out": OUTBOUND, "P": "cost_per_unit_km|1"},
        {"distance": LEGS},
    ),
}


@pytest.mark.parametrize("layout", TWO_LEGS)
def test_two_legs(layout):
    sheets, more = TWO_LEGS[layout]
    reading = read(**sheets)
    assert described(reading.problem) == LIMITS | {"unit_cost": LEGS} | more
    assert not reading.doubts and "not used" not in notes(reading)


def test_plants_that_suppliers_feed_are_depots():
    sheets = {"Suppliers": ENDS["Plants"].replace("Plant", "Supplier"), "Shops": ENDS["Shops"]}
    sheets |= {"Plants": "Plant|Capacity|Production cost\nH|50|1\nK|35|2", "Arcs": ARCS}
    more = ROOM | {"handling_cost": {"H": 1, "K": 2}}
    assert described(read(**sheets).problem) == LIMITS | {"unit_cost": LEGS} | more


@pytest.mark.parametrize(
    "legs",
    [
        {"In": "plant_id|dc_id|cost\n1|2|4\n2|1|3", "Out": "dc_id|customer_id|cost\n1|2|6\n2|1|7"},
        {"Cost in": "plant|1|2\n1|x|4\n2|3|x", "Cost out": "dc|1|2|3\n1|x|6|x\n2|7|x|x"},
    ],
)
def test_each_kind_of_place_may_be_numbered_from_one(legs):
    sheets = {"P": "plant_id|capacity\n1|30\n2|40", "W": "dc_id|capacity\n1|50\n2|35"}
    sheets["C"] = "customer_id|demand\n1|20\n2|25\n3|0"
    assert given(read(**sheets, **legs).problem, "unit_cost") == {
        **{"Source 1>Depot 2": 4, "Source 2>Depot 1": 3},
        **{"Depot 1>Destination 2": 6, "Depot 2>Destination 1": 7},
    }


SUPPLY = "Plant|Product|Supply\nA|Oats|30\nB|Oats|40\nA|Rye|10\nB|Rye|15"
DEMAND = "Customer|Product|Demand\nX|Oats|20\nY|Oats|25\nX|Rye|5\nY|Rye|6"
LONG = {"Supply": SUPPLY, "Demand": DEMAND}
GRIDS = {"Capacity": "|Oats|Rye\nA|30|10\nB|40|15", "Demand": "|Oats|Rye\nX|20|5\nY|25|6"}
OATS, RYE = "|X|Y\nA|1|2\nB|3|4", "|X|Y\nA|5|6\nB|7|8"
WIDE = "from|to|cost_Oats|cost_Rye\nA|X|1|5\nA|Y|2|6\nB|X|3|7\nB|Y|4|8"
BY_PRODUCT = {
    "supply": {"A Oats": 30, "B Oats": 40, "A Rye": 10, "B Rye": 15},
    "demand": {"X Oats": 20, "Y Oats": 25, "X Rye": 5, "Y Rye": 6},
    "unit_cost": {"A>X Oats": 1, "A>Y Oats": 2, "B>X Oats": 3, "B>Y Oats": 4}
    | {"A>X Rye": 5, "A>Y Rye": 6, "B>X Rye": 7, "B>Y Rye": 8},
}


@pytest.mark.parametrize(
    "sheets",
    [
        LONG | {"Cost_Oats": OATS, "Cost_Rye": RYE},
        {"Supply": SUPPLY, "Customers": GRIDS["Demand"], "Arcs": WIDE},
        LONG | {"Costs": "Plant|Product|X|Y\nA|Oats|1|2\nA|Rye|5|6\nB|Oats|3|4\nB|Rye|7|8"},
        GRIDS | {"Costs": "Cost||X|Y\nOats|A|1|2\n|B|3|4\nRye|A|5|6\n|B|7|8"},
        {name: table.replace("Product", "Grade") for name, table in LONG.items()} | {"Arcs": WIDE},
        {
            "P": "plant|capacity_Oats|capacity_Rye\nA|30|10\nB|40|15",
            "C": "customer|demand_Oats|demand_Rye\nX|20|5\nY|25|6",
            "Arcs": WIDE,
        },
        {
            "Net": "Product|Node|Net supply\nOats|A|30\nOats|B|40\nOats|X|-20\nOats|Y|-25\n"
            "Rye|A|10\nRye|B|15\nRye|X|-5\nRye|Y|-6",
            "Arcs": "From|To|Product|Cost\nA|X|Oats|1\nA|Y|Oats|2\nB|X|Oats|3\nB|Y|Oats|4\n"
            "A|X|Rye|5\nA|Y|Rye|6\nB|X|Rye|7\nB|Y|Rye|8",
        },
    ],
)
def test_products_may_be_in_a_column_in_one_table_and_in_the_headings_of_another(sheets):
    reading = read(**sheets)
    assert described(reading.problem) == BY_PRODUCT and not reading.doubts


@pytest.mark.parametrize(
    "costs",
    ["|Oats|Rye\nA|1|2\nB|3|4", "Plant|Product|Cost\nA|Oats|1\nA|Rye|2\nB|Oats|3\nB|Rye|4"],
)
@pytest.mark.parametrize("limits", [LONG, GRIDS])
def test_a_production_cost_for_each_product(costs, limits):
    found = given(read(**limits, Freight=OATS, Production_cost=costs).problem, "production_cost")
    assert found == {"A Oats": 1, "A Rye": 2, "B Oats": 3, "B Rye": 4}


def test_a_demand_by_product_needs_a_supply_by_product():
    said = refusal(Plants=ENDS["Plants"], Demand=GRIDS["Demand"], Freight=OATS)
    assert "Demand!B2:C3: this gives each place more than one demand" in said


@pytest.mark.parametrize(
    "costs",
    [
        {"Road rates": OATS, "Rail rates": RYE},
        {"Rates": f"By road\n{OATS}\n\nBy rail\n{RYE}"},
        {"Arcs": WIDE.replace("cost_Oats|cost_Rye", "Road cost|Rail cost")},
        {"Costs": "Plant|Mode|X|Y\nA|Road|1|2\nA|Rail|5|6\nB|Road|3|4\nB|Rail|7|8"},
    ],
)
def test_a_table_of_costs_for_each_carrier(costs):
    wanted = {
        lane.replace("Oats", "by Road").replace("Rye", "by Rail"): cost
        for lane, cost in BY_PRODUCT["unit_cost"].items()
    }
    reading = read(**ENDS, **costs)
    assert given(reading.problem, "unit_cost") == wanted and not reading.doubts


def test_a_carrier_has_its_own_charges_and_may_be_chosen_alone():
    sheets = ENDS | {"Road": OATS, "Rail": f"{RYE}\n\nFixed charge|X|Y\nA|9|0\nB|0|7"}
    assert given(read(**sheets).problem, "fixed_charge") == {"A>X by Rail": 9, "B>Y by Rail": 7}
    alone = read_problem(TypedBook(sheets), {"sheet": Area("Road", 0, 0)}).problem
    assert given(alone, "unit_cost") == {"A>X": 1, "A>Y": 2, "B>X": 3, "B>Y": 4}
    assert not given(alone, "fixed_charge")


def test_costs_for_no_carrier_leave_the_choice_open():
    sheets = {"Road rates": OATS, "Rail rates": RYE, "Spot rates": RYE.replace("5", "2")}
    assert "The unit cost could be in" in refusal(**ENDS, **sheets)


def test_a_rate_for_each_leg_or_carrier():
    rates = "Inbound cost per unit-km|2\nOutbound cost per unit-km|3"
    found = read(**ENDS, Distance_1=INBOUND, Distance_2=OUTBOUND, Rates=rates).problem
    assert given(found, "unit_cost") == {k: v * (2 if v < 5 else 3) for k, v in LEGS.items()}
    arcs = "From|To|Mode|Distance\nA|X|Road|10\nA|X|Rail|12\nB|Y|Road|20"
    found = read(**ENDS, Arcs=arcs, Modes="Mode|Cost per t-km\nRoad|0.5\nRail|0.1").problem
    costs = {"A>X by Road": 5, "A>X by Rail": 1.2, "B>Y by Road": 10}
    assert given(found, "unit_cost") == approx(costs)


def test_a_cost_per_truck_beside_its_capacity_is_paid_by_the_truck():
    arcs = "From|To|Cost per truck|Truck capacity\nA|X|100|12\nB|Y|70|10"
    assert solve(read(**ENDS, Arcs=arcs).problem).cost.centre == 2 * 100 + 3 * 70


def test_sites_with_an_opening_cost_and_nothing_else_have_no_limit():
    sheets = {"Sites": "Site|Fixed cost\nA|50\nB|60", "Shops": ENDS["Shops"], "Freight": OATS}
    reading = read(**sheets)
    assert given(reading.problem, "supply") == {"A": 45, "B": 45}
    assert "no supply was found" in notes(reading)
    sheets["Sites"] = with_column(sheets["Sites"], "Area", 3)
    assert "No supply was found" in refusal(**sheets)


def test_plants_with_no_figures_that_feed_depots_have_no_limit():
    sheets = {"Hubs": HUBS, "Shops": ENDS["Shops"], "Cost in": f"Plant{INBOUND}"}
    found = described(read(**sheets, Cost_out=OUTBOUND).problem)
    assert (found["supply"], found["unit_cost"]) == ({"A": 45, "B": 45}, LEGS)


@pytest.mark.parametrize(
    "limits", [ENDS, {"Nodes": "Node|Supply|Demand\nA|30|0\nB|40|0\nX|0|20\nY|0|25"}]
)
def test_arcs_may_lead_on_through_places_that_all_have_a_supply_or_a_demand(limits):
    arcs = "From|To|Cost\nA|B|1\nB|X|2\nX|Y|3\nA|Y|50"
    assert solve(read(**limits, Arcs=arcs).problem).cost.centre == 5 * 1 + 45 * 2 + 25 * 3


def test_a_rate_s_unit_may_follow_it():
    problem = read(**ENDS, Distance=OATS, Params="Freight|0.5|EUR/t/km").problem
    assert given(problem, "unit_cost")["B>Y"] == 2


HUBS = "Warehouse|Capacity\nH|30\nK|35"


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        (NETWORK | {"Hubs": HUBS, "Params": "max_warehouses|1"}, '"max_warehouses" looks like'),
        (NETWORK | {"More": "parameter|value\nhandling_cost|2"}, "looks like a cost"),
        (NETWORK | {"Hubs": "Hub|min_capacity|max_capacity\nH|20|30\nK|20|35"}, "like a limit"),
        (NETWORK | {"Hubs": with_column(HUBS, "Fixed cost ($000)", 2)}, "names a scale"),
        (NETWORK | {"Hubs": with_column(HUBS, "Operating cost", 2)}, "looks like a cost"),
        (NETWORK | {"Arcs": with_column(ARCS, "Lower bound|Upper bound", "1|99")}, "like a limit"),
        (NETWORK | {"Extra": OUTBOUND.replace("5", "9")}, "may be a cost or a limit"),
        (
            ENDS | {"Arcs": ARCS.replace("Unit cost", "Cost per truck"), "Trucks": "Capacity|20"},
            "is for a truck",
        ),
        (
            ENDS | {"Distance": OATS, "Params": "Cost per km|2\nTruck capacity|20"},
            "No unit cost",
        ),
        (NETWORK | {"Hubs": with_column(HUBS, "Yield", 0.9)}, '"Yield" may be'),
        (NETWORK | {"Hubs": "Hub|Tárolóhely\nH|30\nK|35"}, "may be a cost or a limit"),
        (NETWORK | {"BOM": "part|good|amount\nbolt|bench|8"}, "may be a cost or a limit"),
        (
            NETWORK | {"Hubs": "Hub|Build|Capacity\nH|small|5\nH|large|9\nK|small|6\nK|large|8"},
            '"Capacity" may be',
        ),
        (NETWORK | {"Hubs": with_column(HUBS, "Fixed cost", 9), "Params": "Budget|10"}, "Budget"),
        (NETWORK | {"Hubs": with_column(HUBS, "Total budget", 10)}, '"Total budget" may be'),
        (ENDS | {"dist_table": OATS, "Params": "Freight|0.5"}, '"Freight" looks like a cost'),
        (ENDS | {"Hubs": HUBS, "Dist_in": INBOUND, "Cost out": OUTBOUND}, "Dist_in!B2:C3"),
        (GRIDS | {"Freight": OATS, "Goods": "Product|Weight\nOats|2\nRye|3"}, '"Weight" may be'),
        (
            GRIDS | {"Freight": OATS, "Goods": "Product|Unit cost\nOats|2\nRye|3"},
            '"Unit cost" looks',
        ),
    ],
)
def test_a_figure_that_would_change_the_plan_is_never_passed_over(sheets, said):
    assert said in asked(sheets)


@pytest.mark.parametrize("kind", ["Total", "Available", "Cost", "Total cost", "Investment"])
def test_a_budget_is_a_question_only_if_the_opening_costs_go_beyond_it(kind):
    sheets = NETWORK | {"Hubs": with_column(HUBS, "Fixed cost", 9)}
    assert f'"{kind} budget" looks like a limit' in asked(sheets | {"Params": f"{kind} budget|10"})
    reading = read(**sheets, Params=f"{kind} budget|18")
    assert not reading.warnings([solve(reading.problem).plan])


def test_a_weight_is_information_where_costs_are_for_a_unit():
    sheets = GRIDS | {"Cost per unit": OATS, "Goods": "Product|Weight\nOats|2\nRye|3"}
    assert not read(**sheets).doubts


def test_a_cost_in_other_units_can_be_taken_as_it_stands():
    sheets = NETWORK | {"Hubs": with_column(HUBS, "Fixed cost ($000)", 2)}
    assert '--ignore "Hubs!C1"' in asked(sheets)
    assert given(read("ignore=Hubs!C1", **sheets).problem, "depot_opening_cost") == {"H": 2, "K": 2}


def test_tables_that_share_no_place_with_a_network_are_another_problem():
    sheets = {"Net": "\n\n".join(NETWORK.values()), "Sales": "|Jam|Tea\nDemand|1|2"}
    sheets["Mix"] = "|Jam|Tea|Available\nFruit|1|2|9\nSugar|3|1|8"
    assert '--sheet "Net": 2 sources and 2 destinations' in refusal(**sheets)


def test_fixed_costs_with_no_names_are_the_sources():
    sheets = {"capacity": "30\n40", "fixed_cost": "50\n60", "demand": "20\n25\n5"}
    problem = read(**sheets, cost="4|7|9\n6|3|5").problem
    assert given(problem, "opening_cost") == {"S1": 50, "S2": 60}
