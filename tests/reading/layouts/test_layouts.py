"""Sheets as planners lay them out give the same problem as the clean one."""

import pytest

from ifctp_xl.books.grid import Grid
from tests.reading.typed import (
    COSTS,
    DESTINATIONS,
    LANES,
    LISTS,
    SOURCES,
    TABLEAU,
    assert_is_the_sample,
    figures,
    notes,
    read,
    refusal,
    rows_of,
)

GRID = "|X|Y|Z\nA|4|7|0\nB|6|3|5"
PLACES = {"Sources": SOURCES, "Destinations": DESTINATIONS}

ONE_SHEET = {
    "tableau": TABLEAU,
    "transposed": "Cost per unit|A|B|Requirement\nX|4|6|20\nY|7|3|25\nZ|0|5|15\nOutput|30|40",
    "margins first": "|Supply|X|Y|Z\nDemand||20|25|15\nA|30|4|7|0\nB|40|6|3|5",
    "names last": "Supply|Z|Y|X|Unit cost\n30|0|7|4|A\n40|5|3|6|B\n|15|25|20|Demand",
    "names over two columns": "||X|Y|Z|Supply\nA||4|7|0|30\nB||6|3|5|40\nDemand||20|25|15",
    "titles for headings": f"Supply\nA|30\nB|40\n\nDemand\nX|20\nY|25\nZ|15\n\nCost\n{GRID}",
    "totals": "|X|Y|Z|Total|Capacity (t)\nA|4|7|0|11|30\nB|6|3|5|14|40\nTotal|10|10|5\n"
    "Demand (t)|20|25|15||60",
    "total supply": "|X|Y|Z|Total supply\nA|4|7|0|30\nB|6|3|5|40\nTotal demand|20|25|15|60",
    "blank rows and columns": "|X||Y|Z||Supply\n\nA|4||7|0||30\n\nB|6||3|5||40\n\nDemand|20||25|15",
    "titles": f"Freight tender\nPrepared by|Ann|Version|3\nDate|2025\n\n{TABLEAU}\n\n"
    "Source: the carriers' offers of June",
    "captions": f"Freight rates\nDate|2025\n\nUnit cost\n{TABLEAU}\nEnd",
    "title touching": f"Report|Rates\n{TABLEAU}\nPrices exclude VAT",
    "spanning headings": """
        |        |Destination|||Supply
        |Source  |X |Y |Z
        From|A   |4 |7 |0 |30
        |B       |6 |3 |5 |40
        |Demand  |20|25|15""",
    "solver model with margins on the plan": """
        Transportation problem

        |Unit Cost|X|Y|Z
        |A|4|7|0
        |B|6|3|5

        |Shipments|X|Y|Z||Total Out||Supply
        |A|15|0|15||30|<=|30
        |B|5|25|0||30|<=|40

        |Total In|20|25|15
        ||=|=|=||||Total Cost
        |Demand|20|25|15||||165""",
    "textbook model": """
        Shipping Cost||Destination (Warehouse)
        (per truckload)||X|Y|Z
        Source|A|4|7|0
        (Cannery)|B|6|3|5


        Shipment Quantity||Destination (Warehouse)
        (truckloads)||X|Y|Z|Total Shipped||Supply
        Source|A|0|0|0|0|=|30
        (Cannery)|B|0|0|0|0|=|40
        |Total Received|0|0|0
        ||=|=|=|||Total Cost
        |Demand|20|25|15|||0""",
    "plan beside": "Costs|X|Y|Z|Inventory||Plan|X|Y|Z\nA|4|7|0|30||A|1|2|3\nB|6|3|5|40||B|4|5|6\n"
    "Demand|20|25|15",
    "empty plan first": f"Shipments\n|X|Y|Z\nA\nB\n\nUnit cost\n{TABLEAU}",
    "stacked without gaps": f"{SOURCES}\n{DESTINATIONS}\n{LANES}",
    "lanes first": f"{LANES}\n\nPlants\n{SOURCES}\n\nCustomers\n{DESTINATIONS}",
    "lists touching": "Plant|Supply|Store|Demand\nA|30|X|20\nB|40|Y|25\n||Z|15\n\n" + LANES,
    "lists side by side": """
        From|To|Cost||Plant|Supply||Store|Demand
        A|X|4||A|30||X|20
        A|Y|7||B|40||Y|25
        A|Z|0|||||Z|15
        B|X|6
        B|Y|3
        B|Z|5""",
    "lists across": f"Plant|A|B\nProduction|30|40\n\nStore|Z|Y|X\nDemand|15|25|20\n\nRates\n{GRID}",
    "one list of places": f"Location|Supply|Demand\nA|30\nB|40\nX||20\nY||25\nZ||15\n\n{LANES}",
    "one flat list": "Origin|Customer|Rate|Supply|Demand\nA|X|4|30|20\nA|Y|7|30|25\nA|Z|0|30|15\n"
    "B|X|6|40|20\nB|Y|3|40|25\nB|Z|5|40|15",
}
OTHER_SHEETS = {
    "warehouses send": {"Lanes": LANES.replace("From|To", "Warehouse|Store")},
    "warehouses receive": {"Lanes": LANES.replace("From|To", "Plant|Warehouse")},
    "code headings": {"Lanes": LANES.replace("From|To|Unit cost", "origin_id|destID|unitCost")},
    "to before from": {"Lanes": "To|Cost|From\nX|4|A\nY|7|A\nZ|0|A\nX|6|B\nY|3|B\nZ|5|B"},
    "merged sources": {"Lanes": "From|To|Cost\nA|X|4\n|Y|7\n|Z|0\nB|X|6\n|Y|3\n|Z|5"},
    "row of units": {
        "Lanes": LANES.replace("\n", "\n||$/t\n", 1),
        "Sources": SOURCES.replace("\n", "\n|(t)\n", 1),
    },
    "grouped headings": {"Lanes": "Route||Figures\n" + LANES.replace("cost", "cost|Fixed charge")},
    "bare low": {"Lanes": LANES.replace("Unit cost", "Low|High")},
    "subtotals": {"Lanes": LANES.replace("B|X", "A Total||11\nB|X") + "\nGrand total||25"},
    "unlabelled total": {"Sources": SOURCES + "\n|70", "Lanes": LANES + "\n||25"},
    "headings again": {"Lanes": LANES.replace("B|X", "\nFrom|To|Unit cost\nB|X")},
    "list headings again": {"Destinations": "Store|Demand\nX|20\nStore|Demand\nY|25\nZ|15"},
    "footnotes": {"Sources": SOURCES + "\n\nChecked", "Lanes": LANES + "\n\nEnd of report"},
    "case and spaces": {"Lanes": LANES.lower().replace("unit cost", "UNIT\xa0 COST ($/t)")},
    "code and name": {"Sources": "ID|Name|City|Capacity\n1|A|Leeds|30\n2|B|York|40"},
    "figure first": {"Sources": "Supply|Source\n30|A\n40|B"},
    "index column": {"Sources": "|Source|Supply\n0|A|30\n1|B|40"},
    "sheet explains": {"Sources": "Name|Quantity\nA|30\nB|40"},
    "year in heading": {"Destinations": DESTINATIONS.replace("Demand", "Demand 2025")},
    "grid with a footnote": {"Lanes": GRID + "\nChecked"},
    "grid in other order": {"Lanes": "|Z|X|Y\nB|5|6|3\nA|0|4|7"},
    "solver report": {
        "Answer Report 1": "Microsoft Excel 16.0 Answer Report\n\nName|Supply\nA|1\nB|2"
    },
    "our results": {"Old": f"Plan\nWritten by ifctp-xl\n\n{TABLEAU.replace('4', '9')}"},
    "settings": {"Settings": "Setting|Value\nSingle source|yes", "Your plan": GRID},
    "unit as heading": {"Lanes": LANES.replace("Unit cost", "$ per unit")},
}


@pytest.mark.parametrize("sheet", ONE_SHEET.values(), ids=ONE_SHEET)
def test_one_sheet_reads_as_the_clean_lists_do(sheet):
    reading = read(Sheet1=sheet)
    assert_is_the_sample(reading.problem)
    assert notes(reading) == ""


@pytest.mark.parametrize("sheets", OTHER_SHEETS.values(), ids=OTHER_SHEETS)
def test_a_variation_of_the_lists_reads_as_they_do(sheets):
    reading = read(**LISTS | sheets)
    assert_is_the_sample(reading.problem)
    assert notes(reading) == ""


@pytest.mark.parametrize(
    "grids",
    [
        "Unit cost\n|X||Y\n|Min|Max|Min|Max\nA|1|2|3\n\n"
        "Fixed charge\n|X||Y\n|Min|Max|Min|Max\nA|5|6",
        "Unit cost|X|||Y\n\n|Min||Max|Min|Max\n\nA|1||2|3\n\nFixed cost|X|Y\nA|5-6",
        "Unit cost|X low|X high|Y low|Y high\nA|1|2|3\n\nFixed cost|X|Y\nA|5-6",
        "Unit cost\nLow|X|Y\nA|1|3\n\nHigh|Y|X\nA|3|2\n\nSet-up cost|X|Y\nA|[5;6]|0",
        "|X|Y\nA|([1,2],[5,6])|(3, 0)",
        "|X||Y\n|Unit cost|Fixed cost|Unit cost|Fixed cost\nA|1..2|5..6|3",
        "From|To|Unit cost||Fixed charge\n||Low|High|Low|High\nA|X|1|2|5|6\nA|Y|3",
        "From|To|Min cost|Max cost|Fixed (low)|Fixed (high)\nA|X|1|2|5|6\nA|Y|3",
    ],
)
def test_lows_and_highs_are_paired_however_they_are_headed(grids):
    problem = read(Data=f"Plant|Supply\nA|9\n\nStore|Demand\nX|1\nY|2\n\n{grids}").problem
    assert figures(problem, "unit_cost") == {("A", "X"): (1, 2), ("A", "Y"): 3}
    assert figures(problem, "fixed_charge") == {("A", "X"): (5, 6), ("A", "Y"): 0}


@pytest.mark.parametrize("mark", ["", "-", "–", "x", "X", "n/a", "N/A"])
def test_a_mark_in_a_grid_means_no_lane_and_zero_is_a_cost(mark):
    costs = figures(read(Data=TABLEAU.replace("|7|", f"|{mark}|")).problem, "unit_cost")
    assert costs == {lane: cost for lane, cost in COSTS.items() if lane != ("A", "Y")}


@pytest.mark.parametrize(
    "names",
    [
        ("1", "2", "1", "2", "3"),
        ("Supply 1", "Supply 2", "Demand 1", "Demand 2", "Demand 3"),
        ("Plant A", "Total Energies", "High Point", "Store", "Low Moor"),
        ("Factory", "Mill", "City", "Region", "Port"),
        ("007", "=1+1", "4-8", "NA", "10%"),
        ("Production North", "Stock", "Price", "Market", "Mile End"),
    ],
)
@pytest.mark.parametrize("sheets", [LISTS, {"Data": TABLEAU}], ids=["lists", "tableau"])
def test_names_that_look_like_figures_or_headings_stay_names(names, sheets):
    new = dict(zip("ABXYZ", rows_of("|".join(names))[0], strict=True))
    renamed = {
        sheet: [[new.get(cell, cell) for cell in row] for row in rows_of(text)]
        for sheet, text in sheets.items()
    }
    problem = read(**renamed).problem
    assert problem.sources + problem.destinations == names
    assert problem.unit_cost.low.tolist() == list(COSTS.values())


@pytest.mark.parametrize(
    ("grid", "noted"),
    [
        ("From \\ To|P|Q\nP|0|1\nQ|2|0", False),
        ("To / From|P|Q\nP|0|2\nQ|1|0", False),
        ("|From\n|P|Q\nP|0|2\nQ|1|0", False),
        ("|P|Q\nP|0|1\nQ|2|0", True),
    ],
)
def test_with_the_same_names_on_both_sides_the_corner_decides(grid, noted):
    reading = read(Stock="City|Supply|Demand\nP|5|1\nQ|6|2", Costs=grid)
    assert figures(reading.problem, "unit_cost")["P", "Q"] == 1
    assert ("rows were read as sources" in notes(reading)) == noted


def test_two_candidates_are_named_and_never_guessed_between():
    message = refusal(**PLACES, Data=f"Spot rates\n{GRID}\n\nList rates\n{GRID.replace('4', '9')}")
    assert 'Data!A2:D4 ("Spot rates") or Data!A7:D9 ("List rates")' in message
    assert '--range "unit_cost=Data!A2:D4"' in message


def test_a_doubtful_title_does_not_win_over_a_tableau():
    assert "could be in" in refusal(Data=f"{TABLEAU}\n\nRail rates\n{GRID.replace('4', '9')}")


def test_a_heading_in_thousands_gets_a_note():
    assert "names a scale" in notes(read(Data=TABLEAU.replace("Supply", "Supply (000 t)")))


def test_a_plan_or_distances_are_never_taken_for_costs():
    for title in ("Shipments", "Distance (km)"):
        assert f'Data!A2:D4 ("{title}")' in refusal(**PLACES, Data=f"{title}\n{GRID}")


def test_a_grid_with_other_names_is_pointed_out():
    assert "Costs!A1:B2" in refusal(**PLACES, Costs="Cost|Q\nP|1")


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        ({"Lanes": LANES.replace("|7", "|7|9")}, "Lanes!D3"),
        ({"Destinations": DESTINATIONS + "\nTotal|8"}, "Destinations!B5"),
        ({"Copy": LANES.replace("4", "9")}, "Copy!C2:C7"),
    ],
)
def test_figures_that_were_not_used_get_a_note(sheets, place):
    reading = read(**LISTS | sheets)
    assert_is_the_sample(reading.problem)
    assert notes(reading).startswith(place)
    assert "not used" in notes(reading)


def test_an_untitled_grid_over_our_lanes_is_a_question():
    sheets = LISTS | {"More": GRID.replace("4", "9")}
    assert refusal(**sheets).startswith("More!B2:D3: this may be a cost or a limit")
    assert_is_the_sample(read("ignore=More!A1:D3", **sheets).problem)


def test_a_titled_list_of_fixed_costs_by_plant_is_the_opening_cost():
    reading = read(Data=f"{TABLEAU}\n\nFixed costs\nPlant|Low|High\nB|7|8")
    assert figures(reading.problem, "opening_cost") == {"A": 0, "B": (7, 8)}


def test_a_titled_grid_with_half_our_names_is_a_fault_and_not_passed_over():
    assert 'Data!B6: "Q" is not among' in refusal(Data=f"{TABLEAU}\n\nFixed charge|Q|R\nA|1|2")


def test_hidden_rows_count_with_a_note():
    reading = read(**PLACES, Lanes=Grid("Lanes", rows_of(LANES), frozenset({2, 40})))
    assert_is_the_sample(reading.problem)
    assert "1 such row (3)" in notes(reading)


def test_the_ranges_read_are_reported_and_each_figure_can_be_located():
    reading = read(Data=TABLEAU)
    found = {read.role: str(read.area) for read in reading.ranges}
    assert found == {"Supply": "Data!E2:E3", "Demand": "Data!B4:D4", "Unit cost": "Data!A1:D3"}
    assert str(reading.locate("unit_cost", 4)) == "Data!C3"
    assert str(reading.locate("demand", 2)) == "Data!D4"
    assert reading.locate("fixed_charge", 0) is None
