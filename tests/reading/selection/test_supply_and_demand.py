"""A network's supply and demand are chosen by the same rules as a plain problem's."""

import pytest

from tests.reading.typed import DESTINATIONS, LANES, SOURCES, figures, read, refusal

THROUGH_A_DEPOT = "From|To|Unit cost\nA|H|1\nB|H|2\nH|X|3\nH|Y|4\nH|Z|5"
EITHER = pytest.mark.parametrize("lanes", [LANES, THROUGH_A_DEPOT], ids=["one leg", "two legs"])


@EITHER
def test_a_list_of_all_the_destinations_wins_over_a_list_of_some(lanes):
    some = "Destination|Demand\nX|1\nY|2"
    problem = read(Plants=SOURCES, Some=some, Shops=DESTINATIONS, Arcs=lanes).problem
    assert figures(problem, "demand") == {"X": 20, "Y": 25, "Z": 15}


@EITHER
def test_a_list_beside_the_lanes_wins_over_one_on_another_sheet(lanes):
    other = "Source|Supply\nA|70\nB|80"
    problem = read(Other=other, Shops=DESTINATIONS, Arcs=f"{SOURCES}\n\n{lanes}").problem
    assert figures(problem, "supply") == {"A": 30, "B": 40}


@EITHER
def test_two_lists_that_suit_as_well_are_a_question(lanes):
    other = "Source|Supply\nA|70\nB|80"
    said = refusal(One=SOURCES, Two=other, Shops=DESTINATIONS, Arcs=lanes)
    assert "The supply could be in One!B2:B3" in said


@EITHER
def test_a_last_name_with_no_figure_and_no_lane_is_a_remark(lanes):
    problem = read(Plants=f"{SOURCES}\nConfidential", Shops=DESTINATIONS, Arcs=lanes).problem
    assert problem.sources == ("A", "B")


def test_customers_that_are_called_mills_do_not_feed_the_warehouses():
    problem = read(
        Stock="Warehouse|Capacity\nA|30\nB|40",
        Orders="Customer|Demand\nMill 1|20\nMill 2|25",
        Rates="Unit cost|Mill 1|Mill 2\nA|4|7\nB|6|3",
    ).problem
    assert figures(problem, "supply") == {"A": 30, "B": 40}
