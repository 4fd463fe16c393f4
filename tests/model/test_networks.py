"""Building, pricing and checking networks, on figures small enough to work out by hand."""

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import InputError, Interval, Problem, evaluate
from ifctp_xl.model.crisp.prohibitive_costs import stand_ins

LANES = [("Mill", "Hub"), ("Mill", "Hub"), ("Hub", "Shop"), ("Farm", "Shop")]
FLOWS = {"Flour": [0, 30, 30, 0], "Bran": [0, 20, 20, 0]}
PLACES = {"S1": (0, 0), "Hub": (0, 1), "D1": (0, 3)}
DEGREE = 111.19493


def mill(**changes):
    given = {
        "supply": {"Flour": [40, 50], "Bran": [25, None]},
        "demand": {"Flour": [30], "Bran": [20]},
        "unit_cost": {"Flour": [2, 1, 3, 9], "Bran": [2, (1, 2), 3, None]},
        "fixed_charge": [10, 100, 5, 7],
        "sources": ["Mill", "Farm"],
        "depots": ["Hub"],
        "destinations": ["Shop"],
        "lanes": LANES,
        "carrier": ["Road", "Rail", None, None],
        "truck_size": [20, 24, None, None],
        "production_cost": {"Flour": [(1, 2), 0]},
        "handling_cost": [0.5],
        "opening_cost": [1000, 2000],
        "depot_opening_cost": [(60, 70)],
    }
    return Problem(**given | changes)


def mapped(**changes):
    given = {"depots": ["Hub"], "coordinates": PLACES, "unit_cost_per_km": (0.1, 0.2)}
    return Problem([10], [5], **given | changes)


def test_each_part_of_the_cost_is_paid_once():
    plan = evaluate(mill(), FLOWS)
    assert plan.breaches == ()
    assert plan.lane_cost == Interval(50 + 300 + 150 + 5, 70 + 300 + 150 + 5)
    assert (plan.production_cost, plan.handling_cost) == (Interval(30, 60), Interval(25))
    assert plan.opening_cost == Interval(1060, 1070)
    assert plan.cost == Interval(1620, 1680)


def test_products_share_a_lanes_trucks_and_charges():
    flour, bran, last, _ = evaluate(mill(), FLOWS).shipments
    assert (flour.carrier, flour.product, flour.trucks, bran.trucks) == ("Rail", "Flour", 3, 3)
    assert (flour.cost.low, bran.cost.low) == approx((30 + 180, 20 + 120))
    assert (last.source, last.carrier, last.trucks) == ("Hub", None, None)


def test_a_load_one_rounding_step_over_a_full_truck_needs_no_more():
    problem = Problem([200], [110], [[0]], [[10]], truck_size=[[55]])
    assert [evaluate(problem, [[q]]).cost.low for q in (100 * 1.1, 110.001)] == [20, 30]


@pytest.mark.parametrize(
    ("changes", "flows", "options", "breach"),
    [
        ({}, {"Bran": [0, 21, 20, 0]}, {}, "Hub receives 21 of Bran, but ships 20."),
        ({"depot_capacity": [49]}, {}, {}, "Hub receives 50, above its capacity of 49."),
        (
            {"depot_capacity": [(40, 60)]},
            {},
            {"protection": 1},
            "Hub receives 50, above its capacity of 40.",
        ),
        ({}, {"Bran": [0, 26, 26, 0]}, {}, "Mill (Bran) ships 26, but has only 25."),
        ({}, {"Bran": [0, 19, 19, 0]}, {}, "Shop (Bran) receives 19, but needs 20."),
        (
            {"min_output": {"Flour": [35, 35]}},
            {},
            {},
            "Mill (Flour) ships 30, below its min output of 35.",
        ),
        (
            {"max_quantity": [None, 45, None, None]},
            {},
            {},
            "Mill to Hub by Rail carries 50, above its max quantity of 45.",
        ),
        (
            {"supply": {"Flour": [40, 50], "Bran": [25, 25]}},
            {"Bran": [0, 0, 0, 20]},
            {},
            "Farm to Shop (Bran) carries 20, but that product does not go there by this lane.",
        ),
        (
            {},
            {"Flour": [0, 0, 0, 30]},
            {"single_source": True},
            "Shop is served by 2 places, but may have only 1.",
        ),
        (
            {},
            {"Flour": [0, 0, 0, 30]},
            {"max_open_sources": 1},
            "It uses 2 sources, but may use only 1.",
        ),
        ({}, {}, {"max_open_depots": 0}, "It uses 1 depot, but may use only 0."),
        (
            {"distance": [500, 500, 80, 10]},
            {},
            {"max_distance": 60},
            "Hub to Shop carries 50, but at 80 is beyond the max distance.",
        ),
    ],
)
def test_the_check_names_each_broken_rule(changes, flows, options, breach):
    assert evaluate(mill(**changes), FLOWS | flows, **options).breaches == (breach,)


def test_two_carriers_from_one_place_are_one_source():
    problem = Problem([9], [4], [1, 1], lanes=[(0, 0), (0, 0)], carrier=["Road", "Rail"])
    assert evaluate(problem, [2, 2], single_source=True).breaches == ()


def test_with_no_lanes_every_leg_is_priced_by_its_distance():
    problem = mapped(road_factor=1.5, fixed_charge_per_km=2)
    names = [problem.lane_name(k) for k in range(3)]
    assert (names, len(problem.lanes)) == (["S1 to D1", "S1 to Hub", "Hub to D1"], 3)
    assert problem.distance / (1.5 * DEGREE) == approx([3, 1, 2])
    assert problem.unit_cost.high == approx(0.2 * problem.distance)
    assert problem.fixed_charge.low == approx(2 * problem.distance)
    assert mapped(distance_unit="miles").distance[1] == approx(69.0933, abs=1e-3)


def test_a_lanes_own_figures_win_and_the_rest_follow_a_changed_rate():
    problem = mapped(
        lanes=[(0, 0), (0, 1), (1, 0)], unit_cost=[7, None, None], distance=[1, 40, None]
    )
    changed = problem.replace(unit_cost_per_km=1, road_factor=2)
    assert changed.unit_cost.low == approx([7, 40, 4 * DEGREE])


def test_new_costs_do_not_let_a_lane_carry_another_product():
    assert mill().replace(unit_cost=1).carries(np.arange(8)).tolist() == [True] * 7 + [False]


def test_a_trains_round_charge_is_no_stand_in_beside_its_load():
    given = {"lanes": [(0, j) for j in range(4)] * 2, "carrier": ["Van"] * 4 + ["Rail"] * 4}
    problem = Problem([900], [200] * 4, 3, [40, 50, 60, 70, 1000, 1000, 1000, 9999], **given)
    assert stand_ins(problem)["fixed_charge"].nonzero()[0].tolist() == [7]


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (lambda: mill(demand={"Flour": [30], "Oats": [5]}), "No source makes Oats."),
        (lambda: mill(production_cost={"Oats": 1}), "production_cost names Oats."),
        (lambda: mill(supply=[40, 50]), "supply names no products."),
        (lambda: mill(carrier=None), r"lanes repeats \(0, 1\)"),
        (lambda: mill(lanes=[*LANES[:3], ("Hub", "Hub")]), "Hub to Hub: a lane cannot end where"),
        (lambda: mill(lanes=[*LANES[:3], ("Shop", "Hub")]), '"Shop", which is neither a source'),
        (lambda: mill(truck_size=[0, 1, 1, 1]), "Mill to Hub by Road: truck size is 0."),
        (lambda: mill(handling_cost=[-1]), r"Hub: handling cost \(-1\) is negative."),
        (lambda: mapped(coordinates=PLACES | {"D1": (135, 3)}), "D1: latitude is 135."),
        (lambda: mapped(coordinates=PLACES | {"D1": (5, None)}), "D1: longitude is missing."),
        (lambda: mapped(coordinates={"S1": (0, 0)}), "S1 to D1: unit cost is missing.*coordinates"),
        (lambda: mapped(coordinates=PLACES | {"D1": 5}), "coordinates has no pair for D1."),
        (lambda: mapped(unit_cost_per_km=(2, 1)), r"unit_cost_per_km is \(2, 1\)"),
        (lambda: evaluate(mill(), FLOWS, max_distance=9), "Hub to Shop has no distance"),
        (lambda: evaluate(mill(), [0, 1, 1, 0]), "allocation names no products"),
    ],
)
def test_bad_input_is_named(build, said):
    with pytest.raises(InputError, match=said):
        build()
