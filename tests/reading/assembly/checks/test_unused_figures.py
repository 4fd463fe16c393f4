"""A figure that would change the answer is never passed over, and a harmless one gets no note."""

import re

import pytest

from ifctp_xl import solve
from ifctp_xl.reading.selection.picks.question import QuestionError
from tests.reading.networks import given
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


def with_column(table, heading, *values):
    head, *rows = table.splitlines()
    cells = values * (len(rows) // len(values))
    return "\n".join([f"{head}|{heading}", *map("{}|{}".format, rows, cells)])


def cost(*options, **sheets):
    reading = read(*options, **sheets)
    plan = solve(reading.problem).plan
    reading.check(plan)
    return plan.cost.centre


def steps(sheets):
    """The options that the question offers: to use the figure if it can be, and to ignore it."""
    with pytest.raises(QuestionError) as caught:
        cost(**sheets)
    found = re.findall(r'--(range|ignore) "([^"]*)"', str(caught.value))
    return [text if flag == "range" else f"ignore={text}" for flag, text in found]


@pytest.mark.parametrize(
    ("sheets", "if_used"),
    [
        (LISTS | {"Lanes": with_column(LANES, "Handling cost", 2)}, 285),
        (LISTS | {"Lanes": with_column(LANES, "Toll", 0, 0, 1, 0, 0, 0)}, 180),
        (LISTS | {"Sources": with_column(SOURCES, "Cost", 1, 0)}, 195),
        (LISTS | {"Destinations": with_column(DESTINATIONS, "Unloading fee", 1, 0, 0)}, 185),
        (LISTS | {"Sources": with_column(SOURCES, "Price", 1)}, 225),
        (LISTS | {"Sources": with_column(SOURCES, "Rent", 10)}, 185),
        (LISTS | {"Lanes": with_column(LANES, "Maut", 1)}, 225),
        (LISTS | {"Lanes": with_column(LANES, "Limit", 20)}, 195),
        ({"Data": f"{TABLEAU}\n\nUpper bounds|X|Y|Z\nA|20|20|20\nB|20|20|20"}, 195),
        ({"Data": f"{TABLEAU}\n\nMax per route|20"}, 195),
        (LISTS | {"Extra": "Plant|Variable cost\nA|1\nB|1"}, 225),
        (LISTS | {"Extra": "Handling cost\n|X|Y|Z\nA|1|1|1\nB|1|1|1"}, 225),
        ({"Data": f"Fixed cost per lane|50\n\n{TABLEAU}"}, 365),
        ({"Data": f"{TABLEAU}\n\nFixed cost per lane|50"}, 365),
        ({"Data": f"{TABLEAU}\n\nFuel surcharge|1"}, 225),
        (LISTS | {"Lanes": with_column(LANES, "Carrier capacity", 20)}, 195),
        ({"Data": f"{TABLEAU}\n\nContracted loads|X|Y|Z\nA|20|0|0\nB|0|0|0"}, 180),
    ],
)
def test_a_cost_or_limit_that_matters_has_one_step_to_use_it_and_one_to_ignore_it(sheets, if_used):
    use, *_, ignore = steps(sheets)
    assert (cost(use, **sheets), cost(ignore, **sheets)) == pytest.approx((if_used, 165))


@pytest.mark.parametrize(
    ("heading", "values", "role"),
    [
        ("Min production", (0, 35), "min_output"),
        ("Contract status", ("open", "closed"), "source_status"),
    ],
)
def test_the_answers_are_the_unread_columns_that_fit_the_heading(heading, values, role):
    sheets = LISTS | {"Sources": with_column(SOURCES, heading, *values)}
    use, ignore = steps(sheets)
    assert use == f"{role}=Sources!C2:C3" and given(read(use, **sheets).problem, role)
    assert cost(ignore, **sheets) == pytest.approx(165)


CARRIED = "From|To|Carrier|Unit cost\nA|X|Red|4\nA|X|Blue|5\nB|Y|Red|3\nA|Z|Blue|0"


@pytest.mark.parametrize(
    ("sheets", "where"),
    [
        ({"Lanes": CARRIED, "Fleet": "Carrier|Capacity\nRed|10\nBlue|90"}, "Fleet!B2:B3"),
        ({"Destinations": with_column(DESTINATIONS, "Levy", 7, 3, 2)}, "Destinations!C2:C4"),
        ({"More": "Plant|Levy\nA|7\nB|3"}, "More!B2:B3"),
        ({"More": "Levy|A|B\nMine|7|3\nPort|2|9"}, "More!B2:C2"),
        ({"More": "Price|A|B\nMine|7|3\nPort|2|9"}, "More!B2:C3"),
        ({"Sources": with_column(SOURCES, "Loss rate", 0.1)}, "Sources!C2:C3"),
        ({"Sources": with_column(SOURCES, "Max weight", 900)}, "Sources!C2:C3"),
        ({"Sources": with_column(SOURCES, "c", 1, 2)}, "Sources!C2:C3"),
        ({"Lanes": with_column(LANES, "Toll", "5%", 0, 0, 0, 0, 0)}, "Lanes!D2:D7"),
        ({"More": "Plant|2026 min production\nA|0\nB|35"}, "More!B2:B3"),
        ({"More": "From|To|March\nA|X|9\nB|Y|7\nB|Z|2"}, "More!C2:C4"),
        ({"More": "From|To|2026\nA|X|9\nB|Y|7\nB|Z|2"}, "More!C2:C4"),
        ({"Parameters": "Rent|70"}, "Parameters!B1"),
    ],
)
def test_any_figure_for_our_places_or_carriers_is_asked_about(sheets, where):
    with pytest.raises(QuestionError) as caught:
        cost(**LISTS | sheets)
    assert str(caught.value.area) == where


def test_a_percentage_is_not_offered_as_an_amount_to_add():
    sheets = LISTS | {"Lanes": with_column(LANES, "Fuel surcharge %", 18)}
    assert steps(sheets) == ["ignore=Lanes!D2:D7"]


def test_a_plan_with_no_names_beside_a_tableau_is_harmless():
    sheet = "Plants|X|Y||Capacity|||20|0\nA|4|7||30|||0|25\nB|6|3||40\n\nDemand|20|25"
    assert cost(Data=sheet) == pytest.approx(155)


def test_a_bare_cost_beside_sites_may_be_their_opening_cost():
    sheets = LISTS | {"Sources": with_column(SOURCES, "Cost", 10, 30)}
    added, opening, _ = steps(sheets)
    assert (added, opening) == ("added_cost=Sources!C2:C3", "opening_cost=Sources!C2:C3")
    assert cost(opening, **sheets) == pytest.approx(165 + 40)


@pytest.mark.parametrize(
    "sheets",
    [
        LISTS | {"Sources": with_column(SOURCES, "Active", "yes", "no")},
        LISTS | {"Lanes": with_column(LANES, "Min charge", 90)},
        LISTS | {"Lanes": with_column(LANES, "Allowed", 0, 1)},
        LISTS | {"Inbound": "Inbound cost|A|B\nMine|1|2\nPort|2|1"},
        {"Data": f"{TABLEAU}\n\nRate per km|1.5"},
    ],
)
def test_one_that_cannot_be_used_can_still_be_ignored(sheets):
    (ignore,) = steps(sheets)
    assert cost(ignore, **sheets) == pytest.approx(165)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sources": with_column(with_column(SOURCES, "Latitude", 52.1, 53), "Staff", 40)},
        {"Sources": with_column(SOURCES, "Past refit cost", 41000)},
        {"Sources": with_column(SOURCES, "Min production", 5)},
        {"Sources": with_column(SOURCES, "Active", "yes")},
        {"Destinations": with_column(DESTINATIONS, "Selling price", 9)},
        {"Lanes": with_column(with_column(LANES, "Distance (km)", 80), "Rate per km", 1)},
        {"Lanes": with_column(LANES, "Handling cost", 0, 9, 0, 0, 0, 9)},
        {"Lanes": with_column(LANES, "Carrier capacity", 25)},
        {
            "Destinations": with_column(
                with_column(DESTINATIONS, "Fill rate", 0.9), "Cost centre", 7
            )
        },
        {"Sources": with_column(SOURCES, "Loading docks", 3)},
        {"Old": "Last year's rates|X|Y|Z\nA|9|9|9\nB|1|1|1"},
        {"Books": "Sales|X|Y|Z\nJam|7|3|12\nTea|2|9|40"},
        {"Books": "Month|X|Y|Z\nJan|7|3|12\nFeb|2|9|40"},
        {"Books": "Customer|Sales (t)|Postcode\nX|70|20095\nY|31|80331\nZ|12|10115"},
        {"Books": "Date|Customer|Quantity\n45001|X|7\n45002|Y|3\n45002|X|9\n45009|Z|4"},
        {"Destinations": "Shop|Need low|Need|Need high\nX|20|20|20\nY|25|25|25\nZ|15|15|15"},
        {"Parts": "Part|Stock|Cost\nHinge|240|3\nLatch|90|4"},
    ],
)
def test_what_changes_nothing_gets_no_question_and_no_note(sheets):
    assert (cost(**LISTS | sheets), notes(read(**LISTS | sheets))) == (pytest.approx(165), "")


@pytest.mark.parametrize(
    "sheets",
    [
        LISTS | {"Sources": with_column(SOURCES, "Production cost per t", 2, 1)},
        {"Data": "|X|Y|Z|Manufacturing cost|Supply\nA|4|7|0|2|30\nB|6|3|5|1|40\nDemand|20|25|15"},
    ],
)
def test_a_production_cost_is_read_beside_the_unit_costs(sheets):
    reading = read(**sheets)
    assert figures(reading.problem, "unit_cost") == COSTS
    assert reading.problem.production_cost.low.tolist() == [2, 1] and notes(reading) == ""


def test_the_penalties_of_a_solution_by_hand_are_no_shortage_cost():
    assert cost(Data=f"{TABLEAU}\nPenalty|2|4|5") == pytest.approx(165)
    assert read(Data=f"{TABLEAU}\nPenalty|2|4|9").problem.shortage_cost[2].low == 9


ONE_LIST = (
    "From|To|Cost|Supply|Demand\nA|Harlow|4|30|20\nA|Leeds|7|30|25\nB|{}|6|40|20\nB|Leeds|3|40|25"
)


@pytest.mark.parametrize("spelling", ["Harlow.", "Härlow", "Harlowe", "Halrow", "Harlow Ltd"])
def test_a_misspelt_place_that_would_count_its_demand_twice_is_caught(spelling):
    message = refusal(Lanes=ONE_LIST.format(spelling))
    assert all(part in message for part in (f'"{spelling}"', '"Harlow"', "demand twice"))
    assert len(read("ignore=Lanes!B4", Lanes=ONE_LIST.format(spelling)).problem.destinations) == 3


def test_places_that_differ_by_a_number_are_no_misspelling():
    lanes = ONE_LIST.replace("Harlow", "Harlow shop 1").format("Harlow shop 2")
    assert len(read(Lanes=lanes).problem.destinations) == 3


def test_a_repeated_supply_that_disagrees_gives_both_figures():
    message = refusal(Lanes=ONE_LIST.format("Harlow").replace("3|40", "3|45"))
    assert "two figures for its supply, 40 and 45, in rows 4 and 5" in message


@pytest.mark.parametrize("name", ["Total (Leuna)", "Total"])
def test_a_customer_called_total_is_a_customer(name):
    sheets = {sheet: text.replace("Y", name) for sheet, text in LISTS.items()}
    assert figures(read(**sheets).problem, "demand") == {"X": 20, name: 25, "Z": 15}


def test_only_plausible_ranges_are_suggested():
    sources = (
        "Plant|Latitude|Longitude|Fixed cost|Tonnage|Berths\nA|52.1|1.3|9|30|1\nB|53.2|0.4|9|40|2"
    )
    message = refusal(**LISTS | {"Sources": sources})
    assert '--range "supply=Sources!E2:E3"' in message
    assert not re.search("Latitude|Longitude|Fixed", message)
    assert_is_the_sample(read("supply=Sources!E2:E3", **LISTS | {"Sources": sources}).problem)
