"""Ranges that the user picks settle what detection cannot."""

import pytest

from ifctp_xl.model.errors import InputError
from ifctp_xl.reading.read_problem import read_problem
from ifctp_xl.reading.selection.picks.roles import ROLES, defined_names, parse_range_option
from tests.reading.typed import (
    LANES,
    LISTS,
    TABLEAU,
    TypedBook,
    assert_is_the_sample,
    figures,
    notes,
    read,
    refusal,
)

TWO_GRIDS = f"{TABLEAU.replace('|4|', '|9|')}\n\n|X|Y|Z\nA|4|7|0\nB|6|3|5"


@pytest.mark.parametrize("cells", ["A6:D8", "B7:D8", "$A$5:$F$20"])
def test_a_grid_is_picked_with_or_without_its_names(cells):
    assert_is_the_sample(read(f"unit_cost=data!{cells}", Data=TWO_GRIDS).problem)


def test_an_option_wins_over_a_name_and_a_name_over_detection():
    names = defined_names(dict([parse_range_option("Unit cost=Data!A1:D3")]))
    assert (names.pop("ifctp_in_unit_cost_low"), names.pop("ifctp_in_unit_cost_high")) == (
        None,
        None,
    )
    assert names == {"ifctp_in_unit_cost": "='Data'!$A$1:$D$3"}
    book = TypedBook({"Data": TWO_GRIDS} | LISTS, names)
    assert read_problem(book).problem.unit_cost.low[0] == 9
    for option in ("unit_cost=Data!A6:D8", "lanes=Lanes!A:C"):
        assert_is_the_sample(read_problem(book, dict([parse_range_option(option)])).problem)


def test_headings_in_another_language_are_mapped():
    sheet = "Kosten|X|Y|Z|Angebot\nA|4|7|0|30\nB|6|3|5|40\nBedarf|20|25|15"
    options = ("unit_cost=Data!B2:D3", "supply=Data!E2:E3", "demand=Data!B4:D4")
    reading = read(*options, Data=sheet)
    assert_is_the_sample(reading.problem)
    assert notes(reading) == ""


def test_lists_in_another_language_are_mapped():
    sheets = {
        "Werke": "Werk|Angebot\nA|30\nB|40",
        "Kunden": "Kunde|Bedarf\nX|20\nY|25\nZ|15",
        "Wege": LANES.replace("From|To|Unit cost", "Von|Nach|Kosten"),
    }
    by_column = ("supply=Werke!B2:B3", "demand=Kunden!A1:B4", "unit_cost=Wege!C:C")
    by_list = ("sources=Werke!A1:B3", "destinations=Kunden!A1:B4", "lanes=Wege!A1:C7")
    for options in (by_column, by_list):
        assert_is_the_sample(read(*options, **sheets).problem)


def test_picking_a_whole_tableau_picks_its_margins():
    old = TABLEAU.replace("30", "31").replace("|4|", "|9|")
    assert_is_the_sample(read("unit_cost=New!A1:E4", Old=old, New=TABLEAU).problem)


def test_picked_figures_find_their_names_far_above():
    sheet = (
        "Plants:|Total|X|Y|Z\nA|3|1|1|1\nB|3|1|1|1\n|Wanted -->|20|25|15\n"
        "Plants:|Supply|Freight to each store:\nA|30|4|7|0\nB|40|6|3|5"
    )
    assert_is_the_sample(read("demand=S!C4:E4", "unit_cost=S!C6:E7", S=sheet).problem)


def test_bare_figures_go_by_their_order():
    options = ("unit_cost=Data!A1:C2", "supply=Data!E1:E2", "demand=Data!A4:C4")
    problem = read(*options, Data="4|7|0||30\n6|3|5||40\n\n20|25|15").problem
    assert figures(problem, "supply") == {"S1": 30, "S2": 40}
    assert figures(problem, "unit_cost")["S2", "D3"] == 5


def test_a_column_is_picked_from_several():
    sources = "Source|Supply 2024|Supply 2025|Peak\nA|1|30|31\nB|2|40|41"
    assert '"Supply 2025"' in refusal(**LISTS | {"Sources": sources})
    picked = "supply=Sources!C2:C3"
    assert '"Peak" may be a cost or a limit' in refusal(picked, **LISTS | {"Sources": sources})
    assert_is_the_sample(
        read(picked, "ignore=Sources!D2:D3", **LISTS | {"Sources": sources}).problem
    )
    ends = ("supply_low=Sources!C1:C3", "supply_high=Sources!D1:D3")
    for options in (ends, ["supply=Sources!C2:D3"]):
        assert read(*options, **LISTS | {"Sources": sources}).problem.supply[1].width == 0.5


def test_a_mapped_high_joins_the_detected_figure():
    sources = "Source|Supply|Peak\nA|30|31\nB|40|41"
    problem = read("supply_high=Sources!C2:C3", **LISTS | {"Sources": sources}).problem
    assert figures(problem, "supply") == {"A": (30, 31), "B": (40, 41)}


@pytest.mark.parametrize("option", ["lanes=Lanes!A1:C6", "unit_cost=Lanes!C2:C6"])
def test_a_row_added_beneath_a_mapped_range_gets_a_note(option):
    reading = read(option, **LISTS)
    assert len(reading.problem.lanes) == 5
    assert notes(reading).startswith("Lanes!C7")


@pytest.mark.parametrize(
    ("option", "said"),
    [
        ("cost=Data!A1", "not a role"),
        ("supply=A1:B2", "a role, a sheet and cells"),
        ("supply=Gone!A1", '"Gone", which does not exist'),
        ("supply=Data!K1:K9", "is empty"),
        ("supply=Data!B2:D3", "several"),
    ],
)
def test_a_bad_choice_is_explained(option, said):
    assert said in refusal(option, Data=TABLEAU)


def test_a_name_whose_cells_were_deleted_is_not_ignored():
    with pytest.raises(InputError, match="ifctp_in_supply is =#REF!"):
        read_problem(TypedBook(LISTS, {"ifctp_in_supply": "=#REF!"}))


def test_the_roles_are_public_so_none_may_go():
    ranged = ("supply", "demand", "unit_cost", "fixed_charge", "opening_cost", "shortage_cost")
    ranged += ("production_cost", "depot_capacity", "handling_cost", "depot_opening_cost")
    assert {role.key for role in ROLES} == {
        *("sources", "destinations", "lanes", "min_quantity", "max_quantity", "lane_status"),
        *("max_sources", "single_source", "depots", "min_output", "truck_size", "distance"),
        *("source_status", "depot_status", "min_throughput", "carrier", "latitude", "longitude"),
        *(field + end for field in ranged for end in ("", "_low", "_high")),
    }


def test_a_picked_row_under_other_labels_goes_by_position():
    sheet = "|X|Y|Z\nA|4|7|0\nB|6|3|5\n\nP1|30\nP2|40\n\nc1|c2|c3\n20|25|15"
    picks = ("unit_cost=Data!B2:D3", "supply=Data!B5:B6", "demand=Data!A9:C9")
    assert_is_the_sample(read(*picks, Data=sheet).problem)
