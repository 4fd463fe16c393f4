"""Lists that have each lane in one cell."""

import datetime
import re

import pytest

from tests.reading.networks import DEPOT_LISTS, LEGS, described, given
from tests.reading.typed import (
    LISTS,
    TABLEAU,
    assert_is_the_sample,
    read,
    refusal,
    rows_of,
)

JOINTS = [" -> ", "->", " → ", " => ", " > ", " to ", " TO ", " - ", "-", " \u2013 ", "-to-"]


def joined(lanes, joint=" -> ", heading="Lane"):
    top, body = lanes.split("\n", 1)
    body = re.sub(r"(?m)^([^|]*)\|", lambda match: match[1] + joint, body)
    return f"{top.replace('From|To', heading)}\n{body}"


def renamed(sheets, **names):
    pattern = rf"\b(?:{'|'.join(names)})\b"
    return {k: re.sub(pattern, lambda match: names[match[0]], text) for k, text in sheets.items()}


PLAIN = LISTS | {"Lanes": joined(LISTS["Lanes"])}


@pytest.mark.parametrize("joint", JOINTS)
@pytest.mark.parametrize("heading", ["Route", "From-To", "Relation"])
@pytest.mark.parametrize("lists", [LISTS, DEPOT_LISTS])
def test_it_reads_as_two_columns_do(lists, heading, joint):
    reading = read(**lists | {"Lanes": joined(lists["Lanes"], joint, heading)})
    assert described(reading.problem) == described(read(**lists).problem) and not reading.notes


@pytest.mark.parametrize("joint", [" -> ", " to ", " - ", "-"])
def test_names_keep_their_own_hyphens_and_words(joint):
    names = {"A": "Stoke-on-Trent", "B": "Farm to Fork", "H": "Hub - North", "X": "Total-Oil"}
    lists = renamed(DEPOT_LISTS, **names)
    one_cell = read(**lists | {"Lanes": joined(lists["Lanes"], joint)})
    assert described(one_cell.problem) == described(read(**lists).problem)


@pytest.mark.parametrize("joint", [" -> ", " to ", "-"])
def test_depots_need_no_list(joint):
    sheets = {name: DEPOT_LISTS[name] for name in ("Sources", "Destinations")}
    problem = read(**sheets, Arcs=joined(DEPOT_LISTS["Lanes"], joint)).problem
    assert problem.depots == ("H", "K") and given(problem, "unit_cost") == LEGS


def test_the_other_columns_are_those_of_any_list_of_lanes():
    arcs = "Costs\nNo|Arc|Mode|Cost|Capacity\n1|A-X|Road|4|25\n2|A-X|Rail|3|10\n3|B-Y|Road|3|40"
    problem = read(Nodes="Node|Supply|Demand\nA|30|\nB|40|\nX||20\nY||25", Arcs=arcs).problem
    limits = {"A>X by Road": 25, "A>X by Rail": 10, "B>Y by Road": 40}
    assert given(problem, "max_quantity") == limits


@pytest.mark.parametrize("joint", ["-", " to ", "->"])
def test_numbered_places_are_no_ranges(joint):
    lists = renamed(LISTS, A="1", B="2", X="3", Y="4", Z="5")
    one_cell = read(**lists | {"Lanes": joined(lists["Lanes"], joint, "Arc")})
    assert described(one_cell.problem) == described(read(**lists).problem)


@pytest.mark.parametrize("title", ["", "Unit costs\n"])
def test_with_no_headings_the_first_lane_is_kept(title):
    assert_is_the_sample(
        read(**PLAIN | {"Lanes": title + PLAIN["Lanes"].split("\n", 1)[1]}).problem
    )


def test_a_total_and_a_remark_are_no_lanes():
    lanes = PLAIN["Lanes"].replace("\nB", "\nThis route shuts in May\nB", 1)
    lanes += "\nTotal|25\nRates are door-to-door"
    assert_is_the_sample(read(**PLAIN | {"Lanes": lanes}).problem)


def test_another_list_may_follow_beneath():
    lanes = PLAIN["Lanes"] + "\n\nRoute|Fixed charge\nA -> X|50"
    problem = read(**PLAIN | {"Lanes": lanes}).problem
    assert_is_the_sample(problem)
    assert given(problem, "fixed_charge") == {"A>X": 50}


def test_each_row_may_give_the_supply_and_the_demand():
    rows = "A to X|4|30|20\nA to Y|7|30|25\nA to Z|0|30|15\nB to X|6|40|20\nB to Y|3|40|25"
    assert_is_the_sample(read(Data=f"Route|Cost|Supply|Demand\n{rows}\nB to Z|5|40|15").problem)


@pytest.mark.parametrize("pick", ["lanes=Lanes!A1:B7", "unit_cost=Lanes!B2:B7"])
def test_it_can_be_picked(pick):
    assert_is_the_sample(read(pick, **PLAIN).problem)
    bad = PLAIN | {"Lanes": PLAIN["Lanes"].replace("A -> Y", "AY")}
    assert refusal(pick, **bad).startswith('Lanes!A3: the lane "AY"')


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        ("A -> Yy", '"Yy" is not among the destinations'),
        ("A / Y", 'the lane "A / Y" does not name two known places'),
        ("A <-> Y", "Give a row for each direction"),
        ("A -> B -> Y", "names more than two places"),
        (None, "the lane has no name"),
        (datetime.date(2026, 1, 2), "the lane is a date"),
    ],
)
@pytest.mark.parametrize("row", [1, 2])
def test_a_bad_cell_is_named(row, cell, said):
    rows = rows_of(PLAIN["Lanes"])
    rows[row][0] = cell
    message = refusal(**PLAIN | {"Lanes": rows})
    assert message.startswith(f"Lanes!A{row + 1}: ") and said in message


def test_a_cell_with_two_readings_is_refused():
    sheets = {
        "Sources": "Source|Supply\nA|30\nA-B|40",
        "Destinations": "Destination|Demand\nC|20\nB-C|25",
        "Lanes": "Lane|Unit cost\nA-C|1\nA-B-B-C|2\nA-B-C|3",
    }
    assert refusal(**sheets).startswith(
        'Lanes!A4: the lane "A-B-C" could lead from "A" to "B-C" or from "A-B" to "C".'
    )
    mended = read(**sheets | {"Lanes": sheets["Lanes"].replace("A-B-C|3", "A-B -> C|3")})
    assert given(mended.problem, "unit_cost") == {"A>C": 1, "A-B>B-C": 2, "A-B>C": 3}


def test_places_that_are_named_like_lanes_stay_places():
    sheets = {
        "Plants": "Name|Supply\nA|30\nB|40",
        "Orders": "Name|Demand\nA-B|20\nB-A|25",
        "Rates": "Unit cost|A|B\nA-B|4|6\nB-A|7|3",
    }
    assert read(**sheets).problem.destinations == ("A-B", "B-A")


def test_a_report_of_lanes_does_not_displace_their_costs():
    report = "Route|Quantity|Cost\nA to X|15|60\nB to X|5|30\nB to Y|25|75"
    assert_is_the_sample(read(Data=TABLEAU, Report=report).problem)


def test_charges_by_lane_join_a_grid_of_costs():
    sheets = {"Data": TABLEAU, "Charges": "Route|Fixed charge\nA to X|50\nB to Y|70"}
    assert given(read(**sheets).problem, "fixed_charge") == {"A>X": 50, "B>Y": 70}
