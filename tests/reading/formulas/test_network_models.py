"""Solver models with depots, products, carriers and trucks."""

import pytest

from ifctp_xl import InputError, solve
from tests.reading.modelled import read, refusal, solver
from tests.reading.networks import LEGS, described, given
from tests.reading.typed import notes

LIMITS = {"supply": {"A": 30, "B": 40}, "demand": {"X": 20, "Y": 25}}
GRIDS = """
|H|K||||H|K
A|1|2|||A|30|0|=SUM(G2:H2) -> 30|<=|30
B|3|4|||B|15|0|=SUM(G3:H3) -> 15|<=|40
||||||=SUM(G2:G3) -> 45|=SUM(H2:H3) -> 0

|X|Y||||X|Y
H|5|6|||H|20|25|=SUM(G7:H7) -> 45|=|=G4 -> 45|50|1|=L7*M7|100
K|7|8|||K|0|0|=SUM(G8:H8) -> 0|=|=H4 -> 0|35|0|=L8*M8|60
||||||=SUM(G7:G8) -> 20|=SUM(H7:H8) -> 25
||||||>=|>=
||||||20|25

=SUMPRODUCT(B2:C3,G2:H3)+SUMPRODUCT(B7:C8,G7:H8) -> 325
"""
RULES = ("I2:I3 <= K2:K3", "I7:I8 = K7:K8", "G9:H9 >= G11:H11")


def two_legs(*rules, decisions="G2:H3,G7:H8", base=RULES):
    return solver(decisions, "A13", (*base, *rules))


@pytest.mark.parametrize("model", [two_legs(), None], ids=["saved", "by its signs"])
def test_balance_rows_make_depots_and_the_sheet_s_plan_bears_that_out(model):
    reading = read(GRIDS, model)
    assert described(reading.problem) == LIMITS | {"unit_cost": LEGS}
    assert "at 325" in reading.confirmation and notes(reading) == ""
    assert str(reading.locate("demand", 1)) == "Data!H11"


def test_the_sum_of_the_balances_adds_nothing():
    reading = read(GRIDS + "=SUM(I2:I3)-SUM(I7:I8)", two_legs("A14 = 0"))
    assert described(reading.problem) == LIMITS | {"unit_cost": LEGS}


def test_a_grand_total_may_say_how_much_passes_the_depots():
    model = two_legs(base=(*RULES[:2], "G9:H9 <= G11:H11", "A14 = 45"))
    assert described(read(GRIDS + "=SUM(G7:H8)", model).problem) == LIMITS | {"unit_cost": LEGS}


def test_a_model_with_depots_does_not_give_way_to_headings_for_one_leg():
    lists = "\n\n|Supply\nA|30\nB|40\nH|0\nK|0\n\n|Demand\nX|20\nY|25"
    problem = read(GRIDS + lists, two_legs("I7:I8 <= L7:L8")).problem
    assert (problem.sources, problem.depots) == (("A", "B"), ("H", "K"))


def test_a_total_that_disagrees_is_a_question():
    assert "this total is 400" in refusal(GRIDS.replace("-> 325", "-> 400"), two_legs())


@pytest.mark.parametrize("rule", ["I7:I8 <= L7:L8", "K7:K8 <= L7:L8"])
def test_a_limit_on_either_side_of_a_balance_is_the_depot_s_capacity(rule):
    assert given(read(GRIDS, two_legs(rule)).problem, "depot_capacity") == {"H": 50, "K": 35}


def test_switches_on_the_depots_give_opening_costs_and_their_number():
    sheet = GRIDS.replace(" -> 325", "+SUMPRODUCT(M7:M8,O7:O8) -> 425") + "=SUM(M7:M8)"
    rules = "I7:I8 <= N7:N8", "M7:M8 bin", "A14 <= 1"
    reading = read(sheet, two_legs(*rules, decisions="G2:H3,G7:H8,M7:M8"))
    found = described(reading.problem)
    assert found["depot_opening_cost"] == {"H": 100, "K": 60}
    assert found["depot_capacity"] == {"H": 50, "K": 35}
    assert reading.options == {"max_open_depots": 1} and "at 425" in reading.confirmation


@pytest.mark.parametrize(("count", "asked"), [(1, False), (2, True)])
def test_exactly_so_many_depots_is_a_question_only_if_fewer_are_cheaper(count, asked):
    sheet = GRIDS.replace(" -> 325", "+SUMPRODUCT(M7:M8,O7:O8) -> 425") + "=SUM(M7:M8)"
    rules = "I7:I8 <= N7:N8", "M7:M8 bin", f"A14 = {count}"
    reading = read(sheet, two_legs(*rules, decisions="G2:H3,G7:H8,M7:M8"))
    said = str(reading.warnings([solve(reading.problem, **reading.options).plan]))
    assert (f"the model has A14 = {count}, and" in said) == asked


@pytest.mark.parametrize(
    ("formula", "rule", "why"),
    [
        ("=G2+H7", "A14 <= 12", "limits a total other than"),
        ("=G2-2*H7", "A14 <= 0", "ties some decisions to others"),
        ("=I7", "A14 >= 10", "makes a depot handle at least"),
        ("=I3", "A14 >= 20", "makes a source ship at least"),
    ],
)
def test_what_cannot_be_expressed_is_named(formula, rule, why):
    assert f"{rule}, which {why}" in refusal(GRIDS + formula, two_legs(rule))


@pytest.mark.parametrize("weight", [1, 2])
def test_a_least_number_of_lanes_is_named_however_it_is_scaled(weight):
    sheet = GRIDS + f"={weight}*A15+{weight}*A16\n0|=G7-99*A15\n0|=G8-99*A16"
    rules = "B15:B16 <= 0", "A15:A16 bin", f"A14 >= {2 * weight}"
    model = two_legs(*rules, decisions="G2:H3,G7:H8,A15:A16")
    assert "which limits how many of some sites or lanes" in refusal(sheet, model)


def test_a_plan_that_a_least_quantity_pushes_past_an_exact_demand_is_a_question():
    exact = (*RULES[:2], "G9:H9 = G11:H11", "G7 >= 22")
    reading = read(GRIDS, two_legs(base=exact))
    with pytest.raises(InputError, match="G9:H9 = G11:H11, and the best plan"):
        reading.check(solve(reading.problem).plan)
    reading = read(GRIDS, two_legs("G7 >= 22"))
    reading.check(plan := solve(reading.problem).plan)
    assert plan.received.tolist() == [22, 25]


def test_an_empty_cost_is_no_lane_though_a_cost_at_the_source_comes_on_top():
    sheet = GRIDS.replace("A|1|2|", "A|1||").replace(" -> 325", "+SUMPRODUCT(A14:A15,I2:I3)")
    reading = read(sheet + "10\n20", two_legs())
    costs = {"A>H": 11, "B>H": 23, "B>K": 24, "H>X": 5, "H>Y": 6, "K>X": 7, "K>Y": 8}
    assert given(reading.problem, "unit_cost") == costs
    assert "C2: an empty cost" in notes(reading)


def test_depots_that_have_no_room_to_spare_may_be_told_to_be_full():
    sheet = GRIDS.replace("|50|1|", "|30|1|").replace("|35|0|", "|15|0|")
    problem = read(sheet, two_legs("I7:I8 = L7:L8")).problem
    assert given(problem, "depot_capacity") == {"H": 30, "K": 15}
    assert "makes a depot handle at least" in refusal(GRIDS, two_legs("I7:I8 = L7:L8"))


def test_a_loss_at_a_depot_is_refused():
    message = refusal(GRIDS.replace("=G4 ", "=0.9*G4 "), two_legs())
    assert "I7:I8 = K7:K8, which weights" in message and "--ignore" not in message


@pytest.mark.parametrize("rule", ["A14 = 45", "A14 <= 60"])
@pytest.mark.parametrize("total", ["=SUM(G7:H8)", "=SUM(G2:H3)"])
def test_a_grand_total_that_follows_is_no_obstacle(total, rule):
    assert given(read(GRIDS + total, two_legs(rule)).problem, "unit_cost") == LEGS


def arcs(net, signs, lanes=LEGS):
    """A list of arcs, and beside it one of nodes. `net` is a formula of `{out}` and `{in}`."""
    last = len(lanes) + 1
    sums = {
        k: f"SUMIF(${c}$2:${c}${last},G#,$A$2:$A${last})" for k, c in (("out", "B"), ("in", "C"))
    }
    rows = [f"0|{lane.replace('>', '|')}|{cost}||" for lane, cost in lanes.items()]
    rows += ["|||||"] * (len(signs) - len(rows))
    for k, (node, amount) in enumerate(signs.items()):
        rows[k] += f"|{node}|={net.format(**sums).replace('#', str(k + 2))}|{amount}"
    head = f"Ship|Von|Nach|Rate|||Knoten|Net|Limit||=SUMPRODUCT(A2:A{last},D2:D{last})"
    return "\n".join([head, *rows])


NET = {"A": 30, "B": 40, "H": 0, "K": 0, "X": -20, "Y": -25}


@pytest.mark.parametrize(
    ("net", "sign", "rules"),
    [
        ("{out}-{in}", 1, ["H2:H7 <= I2:I7"]),
        ("{in}-{out}", -1, ["H2:H7 >= I2:I7"]),
        ("{out}-{in}", 1, ["H2:H3 <= I2:I3", "H4:H7 = I4:I7"]),
    ],
)
def test_a_list_of_arcs_with_a_net_flow_at_each_node(net, sign, rules):
    sheet = arcs(net, {node: sign * amount for node, amount in NET.items()})
    assert described(read(sheet, solver("A2:A9", "K1", rules)).problem) == LIMITS | {
        "unit_cost": LEGS
    }


def test_a_balanced_network_runs_from_the_first_name_to_the_second():
    sheet = arcs("{in}-{out}", {node: -amount for node, amount in (NET | {"B": 15}).items()})
    problem = read(sheet, solver("A2:A9", "K1", ["H2:H7 = I2:I7"])).problem
    assert (given(problem, "supply"), given(problem, "unit_cost")) == ({"A": 30, "B": 15}, LEGS)


def test_binary_flows_are_one_load_on_its_way():
    lanes = {"A>H": 1, "A>K": 2, "H>K": 3, "H>X": 9, "K>X": 5}
    sheet = arcs("{out}-{in}", {"A": 1, "H": 0, "K": 0, "X": -1}, lanes)
    problem = read(sheet, solver("A2:A6", "K1", ["H2:H5 = I2:I5", "A2:A6 bin"])).problem
    assert (given(problem, "unit_cost"), given(problem, "demand")) == (lanes, {"X": 1})


def test_a_place_with_a_demand_may_pass_goods_on():
    sheet = arcs("{out}-{in}", NET, LEGS | {"X>Y": 9})
    reading = read(sheet, solver("A2:A10", "K1", ["H2:H7 <= I2:I7"]))
    costs = given(reading.problem, "unit_cost")
    assert (costs["X (transit)>Y"], costs["X (transit)>X"], costs["H>X (transit)"]) == (9, 0, 5)
    assert "goods may pass through X" in notes(reading)


def test_arcs_that_are_named_in_one_cell_take_their_places_names_from_the_totals():
    sheet = "Arc|Cost|Flow\nA - H|1|0\nB - H|3|0\nH - X|5|0\nH - Y|6|0\nA - Y|9|0\n\n"
    sheet += "Node|Net|Supply\nA|=C2+C6|30\nB|=C3|40\nH|=C4+C5-C2-C3|0\nX|=-C4|-20\n"
    sheet += "Y|=-C5-C6|-25\n=SUMPRODUCT(B2:B6,C2:C6)"
    model = solver("C2:C6", "A14", ["B9:B10 <= C9:C10", "B11:B13 = C11:C13"])
    costs = {"A>H": 1, "B>H": 3, "H>X": 5, "H>Y": 6, "A>Y": 9}
    assert described(read(sheet, model).problem) == LIMITS | {"unit_cost": costs}


def test_stock_that_is_carried_between_periods_is_refused_by_name():
    sheet = "|Need|Cost|Most|Make|Keep|Left\nWeek 1|5|2|9|0|0|=E2-F2\n"
    sheet += "Week 2|8|3|9|0|0|=E3+F2-F3\nWeek 3|9|5|9|0|0|=E4+F3-F4\n"
    sheet += "=SUMPRODUCT(C2:C4,E2:E4)+SUM(F2:F4)"
    model = solver("E2:F4", "A5", ["G2:G4 = B2:B4", "E2:E4 <= D2:D4"])
    assert "carries stock from one period to the next" in refusal(sheet, model)


PRODUCTS = """
Oats|X|Y|||Oats|X|Y||Supply
A|1|2|||A|20|10|=SUM(G2:H2)|30
B|3|4|||B|0|15|=SUM(G3:H3)|40
||||||=SUM(G2:G3)|=SUM(H2:H3)
|||||Demand|20|25

Rye|X|Y|||Rye|X|Y||Supply
A|5|6|||A|5|5|=SUM(G8:H8)|10
B|7|8|||B|0|1|=SUM(G9:H9)|15
||||||=SUM(G8:G9)|=SUM(H8:H9)
|||||Demand|5|6

|26|27||||=G2+G8|=H2+H8|=I2+I8|35
|28|29||||=G3+G9|=H3+H9|=I3+I9|50
=SUMPRODUCT(B2:C3,G2:H3)+SUMPRODUCT(B8:C9,G8:H9) -> 163
"""
EACH = ("I2:I3 <= J2:J3", "G4:H4 = G5:H5", "I8:I9 <= J8:J9", "G10:H10 = G11:H11")


def products(*rules, base=EACH):
    return solver("G2:H3,G8:H9", "A15", (*base, *rules))


def test_products_that_share_a_lane_s_capacity():
    reading = read(PRODUCTS, products("G13:H14 <= B13:C14"))
    found = described(reading.problem)
    assert found["supply"] == {"A Oats": 30, "B Oats": 40, "A Rye": 10, "B Rye": 15}
    assert found["max_quantity"] == {"A>X": 26, "A>Y": 27, "B>X": 28, "B>Y": 29}
    assert found["unit_cost"]["B>X Rye"] == 7 and "at 163" in reading.confirmation


def test_products_that_share_nothing_are_products_all_the_same():
    problem = read(PRODUCTS, products()).problem
    assert (problem.products, problem.sources) == (("Oats", "Rye"), ("A", "B"))


def test_a_limit_on_one_product_gives_each_product_its_own_places():
    problem = read(PRODUCTS, products("G2 <= 12")).problem
    assert given(problem, "max_quantity") == {"A (Oats)>X (Oats)": 12}


def test_a_source_s_capacity_on_top_of_its_products_own_is_named():
    message = refusal(PRODUCTS, products("I13:I14 <= J13:J14"))
    assert "I13:I14 <= J13:J14, which shares a source's capacity among products" in message


def test_parallel_flows_are_carriers_and_whole_loads_are_trucks():
    sheet = "From|To|By|Rate|Ship|Trucks|Size|Charge|Room\n"
    for k, lane in enumerate(["A|X|Road|4", "A|X|Rail|2", "A|Y|Road|5", "B|Y|Road|3"], start=2):
        sheet += f"{lane}|0|0|{10 * k}|{100 + k}|=F{k}*G{k}\n"
    sheet += "\nA|=SUM(E2:E4)|30\nB|=E5|40\nX|=E2+E3|20\nY|=E4+E5|25\n"
    sheet += "=SUMPRODUCT(D2:D5,E2:E5)+SUMPRODUCT(F2:F5,H2:H5)"
    rules = "B7:B8 <= C7:C8", "B9:B10 >= C9:C10", "E2:E5 <= I2:I5", "F2:F5 int"
    assert described(read(sheet, solver("E2:F5", "A11", rules)).problem) == LIMITS | {
        "unit_cost": {"A>X by Road": 4, "A>X by Rail": 2, "A>Y": 5, "B>Y": 3},
        "fixed_charge": {"A>X by Road": 102, "A>X by Rail": 103, "A>Y": 104, "B>Y": 105},
        "truck_size": {"A>X by Road": 20, "A>X by Rail": 30, "A>Y": 40, "B>Y": 50},
    }
