"""Figures that could pass for something else are read rightly, refused, or get a note."""

import pytest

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
)

GRID = "|X|Y|Z\nA|4|7|0\nB|6|3|5"
OTHER = "|X|Y|Z\nA|10|11|12\nB|13|14|15"
PLACES = {"Sources": SOURCES, "Destinations": DESTINATIONS}
PLANS = {
    "signs": "|X|Y|Z|Total||Supply\nA|1|1|1|3|<=|30\nB|1|1|1|3|<=|40\nDemand|20|25|15",
    "shipped": "|X|Y|Z|Shipped|Supply\nA|0|0|0|0|30\nB|0|0|0|0|40\nDemand|20|25|15",
    "solved": "|X|Y|Z|Supply\nA|15|0|15|30\nB|5|25|0|40\nDemand|20|25|15",
}
SUB_ROWS = (
    "||X|Y|Z|Supply\nA|Low|4|7|0|30\n|High|5|8|1\nB|Low|6|3|5|40\n|High|7|4|6\nDemand||20|25|15"
)


def with_column(heading, value):
    head, *rows = LANES.splitlines()
    return "\n".join([f"{head}|{heading}", *(f"{row}|{value}" for row in rows)])


@pytest.mark.parametrize("title", ["", "Changing cells", "Minimum cost shipping plan"])
@pytest.mark.parametrize("plan", PLANS)
def test_a_plan_that_has_the_margins_is_not_taken_for_the_costs(plan, title):
    assert_is_the_sample(read(Data=f"{GRID}\n\n{title}\n{PLANS[plan]}").problem)
    assert "No unit cost was found" in refusal(Data=f"{title}\n{PLANS[plan]}")


def test_costs_with_totals_or_signs_beside_them_are_still_costs():
    sheet = (
        "|X|Y|Z|Total|Shipped||Supply\nA|4|7|0|11|30|<=|30\nB|6|3|5|14|30|<=|40\nDemand|20|25|15"
    )
    assert_is_the_sample(read(Data=sheet).problem)


def test_two_grids_that_could_be_the_costs_are_both_named():
    assert "The unit cost could be in" in refusal(Data=f"Acme\n{TABLEAU}\n\nBolt\n{OTHER}")


@pytest.mark.parametrize("heading", ["Rate ($/km)", "Cost/mile", "Selling price", "Profit"])
def test_what_is_no_cost_for_a_unit_is_not_read_as_one(heading):
    assert "No unit cost" in refusal(**PLACES, Lanes=LANES.replace("Unit cost", heading))
    assert "No unit cost" in refusal(Data=f"{heading}\n{TABLEAU}")


def test_a_minimum_of_something_else_is_not_a_low():
    sources = "Plant|Min production|Capacity\nA|3|30\nB|4|40"
    reading = read(Sources=sources, Destinations=DESTINATIONS, Lanes=with_column("Min charge", 0))
    assert_is_the_sample(reading.problem)


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Sources": "Plant|Stock|Min stock\nA|30|3\nB|40|4"}, "read as the low and the high"),
        ({"Lanes": LANES.replace("Unit cost", "Rate per 100 kg")}, "names a scale"),
        (
            {
                "Sources": SOURCES.replace("Supply", "Supply (t)"),
                "Destinations": DESTINATIONS.replace("Demand", "Demand (kg)"),
            },
            "name different units",
        ),
    ],
)
def test_a_doubtful_reading_gets_a_note(sheets, said):
    assert said in notes(read(**LISTS | sheets))


def test_charges_with_no_names_are_asked_about():
    said = refusal(**LISTS, Extra="Fixed charge\n|10|11|12\n|13|14|15")
    assert said.startswith('Extra!C3:D3: "Fixed charge" looks like a cost')


def test_a_listed_name_is_not_taken_for_a_margin():
    sheets = {**PLACES, "Costs": GRID}
    reading = read(**{name: s.replace("B|", "Tractor Supply|") for name, s in sheets.items()})
    assert figures(reading.problem, "unit_cost")["Tractor Supply", "Y"] == 3
    assert not reading.notes


@pytest.mark.parametrize("footer", ["Confidential", "All plants|70"])
def test_a_footer_is_no_source(footer):
    assert_is_the_sample(read(**LISTS | {"Sources": f"{SOURCES}\n{footer}"}).problem)


def test_a_last_source_that_has_lanes_needs_its_supply():
    assert "supply of B is empty" in refusal(**LISTS | {"Sources": "Source|Supply\nA|30\nB"})


@pytest.mark.parametrize("heading", ["Latitude", "Lead time"])
def test_a_tableau_may_have_other_columns(heading):
    reading = read(Data=f"|X|Y|Z|{heading}|Supply\nA|4|7|0|2|30\nB|6|3|5|3|40\nDemand|20|25|15")
    assert_is_the_sample(reading.problem)
    assert notes(reading) == ""


def test_a_picked_margin_is_no_destination():
    sheet = TABLEAU.replace("Supply", "Angebot")
    assert_is_the_sample(read("supply=Data!E2:E3", Data=sheet).problem)


@pytest.mark.parametrize(
    "sheet",
    [
        SUB_ROWS,
        f"Unit cost{SUB_ROWS}",
        SUB_ROWS.replace("\nB", "\n\nSouth\nB"),
        SUB_ROWS.replace("\n|High", "\n|Likely|4|7|1\n|High"),
        SUB_ROWS.replace("|High|5", "A|High|5").replace("|High|7", "B|High|7"),
    ],
)
def test_low_and_high_may_be_two_rows_for_each_name(sheet):
    problem = read(Data=sheet).problem
    assert figures(problem, "unit_cost") == {lane: (c, c + 1) for lane, c in COSTS.items()}
    assert figures(problem, "supply") == {"A": 30, "B": 40}
    assert figures(problem, "demand") == {"X": 20, "Y": 25, "Z": 15}


def test_the_two_costs_may_be_two_rows_for_each_name():
    problem = read(Data=SUB_ROWS.replace("Low", "Unit cost").replace("High", "Fixed cost")).problem
    assert_is_the_sample(problem)
    assert figures(problem, "fixed_charge") == {lane: c + 1 for lane, c in COSTS.items()}


@pytest.mark.parametrize(
    "listed",
    [
        "Customer|Priority|Demand\nX|High|20\nY|Low|25\nZ|High|15",
        "Region|Priority|Customer|Demand\nN|High|X|20\nN|Low|Y|25\nS|High|Z|15",
    ],
)
def test_a_high_priority_is_not_a_high_demand(listed):
    assert_is_the_sample(read(**LISTS | {"Destinations": listed}).problem)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Data": TABLEAU.replace("Supply", "On hand").replace("Demand", "Units demanded")},
        {**PLACES, "Data": f"Sum of Cost|Column Labels\nRow Labels{GRID}"},
        {**PLACES, "Data": LANES.replace("From|To", "Supply point|Demand point")},
    ],
)
def test_headings_of_several_words_are_understood(sheets):
    assert_is_the_sample(read(**sheets).problem)


def test_words_for_infinity_mean_no_lane_or_no_limit():
    assert ("A", "Y") not in figures(read(Data=TABLEAU.replace("7", "M")).problem, "unit_cost")
    problem = read(**PLACES, Lanes=with_column("Max quantity", "unlimited")).problem
    assert set(figures(problem, "max_quantity").values()) == {float("inf")}
