"""A Problem takes what a program has to hand, checks it once, and never changes."""

import numpy as np
import pytest

from ifctp_xl import InputError, Interval, Problem, evaluate, solve
from ifctp_xl.report.templates.examples import paper_example

SMALL = {"supply": [10, 20], "demand": [5, 6, 7], "unit_cost": [[1, 2, 3], [4, 5, 6]]}


def test_numbers_pairs_intervals_and_gaps_mix_in_one_list():
    problem = Problem([10, (5, 20)], [Interval(5, 6), 7], [[1, None], [(2, 3), Interval(4, 5)]], 9)
    assert problem.lanes.tolist() == [[0, 0], [1, 0], [1, 1]]
    assert problem.unit_cost.high.tolist() == [1, 3, 5]
    assert problem.fixed_charge[2] == Interval(9)
    assert problem.supply[1] == Interval(5, 20)


def test_two_columns_of_an_array_are_destinations_not_ends():
    problem = Problem(np.array([3, 4]), np.array([1, 2]), np.array([[1, 9], [2, 8]]))
    assert problem.unit_cost.low.tolist() == problem.unit_cost.high.tolist() == [1, 9, 2, 8]


def test_it_is_cut_off_from_the_callers_arrays():
    supply = np.array([10.0, 20.0])
    problem = Problem(**SMALL | {"supply": supply})
    supply[0] = -1
    assert problem.supply[0] == Interval(10)
    with pytest.raises(ValueError, match="read-only"):
        problem.supply.low[0] = -1


def test_replace_gives_a_checked_copy():
    problem = paper_example()
    assert problem.replace(demand=[1, 2, 3, 4]).demand[3] == Interval(4)
    assert problem.demand[3] == Interval(20, 22)
    with pytest.raises(InputError, match="negative"):
        problem.replace(demand=[1, 2, 3, -4])


def test_every_fault_is_reported_at_once():
    with pytest.raises(InputError) as raised:
        Problem([(9, 1), None], [-5], [[float("inf")], [1]])
    assert str(raised.value).splitlines() == [
        "S1: supply low (9) is above its high (1). Swap them, or correct one.",
        "D1: demand (-5) is negative. Give zero or more.",
        "S1 to D1: unit cost (inf) is too large. Give at most 1e+15.",
        "S2: supply is missing. Give a number or a range.",
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"unit_cost": [[1, 2], [3, 4]]}, r"has shape \(2, 2\). It needs shape \(2, 3\)"),
        ({"unit_cost": [[1, 2, 3], [4, "cheap", 6]]}, r"unit_cost\[1\]\[1\] is 'cheap'"),
        ({"supply": []}, "at least one"),
        ({"sources": ["A", "A"]}, "repeats A"),
        ({"lanes": [(0, 0), (0, 0)], "unit_cost": 1}, r"repeats \(0, 0\)"),
        ({"lanes": [(0, 3)], "unit_cost": 1}, r"lanes\[0\] is \(0, 3\)"),
        ({"min_quantity": 5, "max_quantity": 4}, r"\(5\) is above max quantity \(4\)"),
        ({"lane_status": [["open"] * 3, ["shut"] * 3]}, 'status is "shut"'),
        ({"max_sources": 1.5}, "whole number"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(InputError, match=message):
        Problem(**SMALL | change)


@pytest.mark.parametrize(
    "option", [{"protection": 2}, {"time_limit": 0}, {"gap": float("nan")}, {"method": "best"}]
)
def test_bad_settings_are_named(option):
    with pytest.raises(InputError, match=f"(?i){next(iter(option)).replace('_', ' ')}"):
        solve(Problem(**SMALL), **option)


def test_the_plan_check_covers_every_limit_and_rule():
    problem = Problem(
        **SMALL,
        lane_status=[["closed", "open", "open"], ["open", "open", "required"]],
        min_quantity=[[0, 3, 0], [0, 0, 2]],
        max_quantity=[[None, None, 6], [None] * 3],
        max_sources=[None, 1, None],
    )
    plan = evaluate(problem, [[4, 2, 7], [0, 4.5, 0]], whole_units=True)
    assert plan.breaches == (
        "S1 ships 13, but has only 10.",
        "D1 receives 4, but needs 5.",
        "D2 is served by 2 sources, but may have only 1.",
        "S1 to D1 carries 4, but is closed.",
        "S1 to D2 carries 2, below its min quantity of 3.",
        "S2 to D3 carries 0, below its min quantity of 2.",
        "S1 to D3 carries 7, above its max quantity of 6.",
        "S2 to D2 carries 4.5, not a whole number.",
    )


def test_a_quantity_on_a_missing_lane_cannot_be_priced():
    with pytest.raises(
        InputError, match=r"S1 to D2: the quantity \(3\) is on a lane that does not"
    ):
        evaluate(Problem([9], [1, 0], [[1, None]]), [[1, 3]])
