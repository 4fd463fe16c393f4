"""A saved Solver model says what is a cost, a limit and a decision, whatever the headings say."""

import pytest

from ifctp_xl import solve
from ifctp_xl.reading.read_problem import read_problem
from tests.reading.modelled import LIMITS, PLANNED, ModelledBook, read, refusal, solver
from tests.reading.typed import COSTS, assert_is_the_sample, figures, notes

INF = float("inf")
UNHEADED = PLANNED.replace("Rates", "").replace("Supply", "").replace("Demand", "")
SITES = """
|X|Y|Z|||Open
A|4|7|0|60|500|1|=E2*G2
B|6|3|5|70|100|0|=E3*G3
|20|25|15

|X|Y|Z
A|20|25|15|=SUM(B7:D7)
B|0|0|0|=SUM(B8:D8)
|=SUM(B7:B8)|=SUM(C7:C8)|=SUM(D7:D8)

|=SUMPRODUCT(B2:D3,B7:D8)+SUMPRODUCT(F2:F3,G2:G3) -> 755
"""
OPENING = ("E7:E8 <= H2:H3", "B9:D9 = B4:D4", "G2:G3 bin")


def cost_of(reading):
    return solve(reading.problem, **reading.options).cost.centre


@pytest.mark.parametrize(
    "sheet",
    [
        UNHEADED,
        PLANNED.replace("Rates", "Mileage").replace("Plan|", "Delivery rates|"),
        PLANNED.replace("Rates", "Quarry")
        + "\nCost|X|Y|Z\nA|=B2*B7|=C2*C7|=D2*D7\nB|=B3*B8|=C3*C8|=D3*D8",
        PLANNED.replace("Plan|X|Y|Z", "Plan|X|Y|Z|Supply").replace(
            "\n|=SUM(B7:B8)", "\nDemand|=SUM(B7:B8)"
        ),
    ],
    ids=["no headings", "misleading titles", "a grid of spend", "sums under the same headings"],
)
def test_the_model_decides_and_the_sheet_confirms_it(sheet):
    reading = read(sheet, solver(), Parts="Part|Stock\nHinge|240\nLatch|90")
    assert_is_the_sample(reading.problem)
    assert notes(reading) == ""
    assert "the plan in Data!B7:D8 at 165, as B11 does" in reading.confirmation
    assert [str(reading.locate(*at)) for at in (("unit_cost", 4), ("supply", 1))] == [
        "Data!C3",
        "Data!E3",
    ]


def test_the_ranges_read_are_the_inputs_alone():
    ranges = {each.role: str(each.area) for each in read(PLANNED, solver()).ranges}
    assert ranges == {"Unit cost": "Data!B2:D3", "Supply": "Data!E2:E3", "Demand": "Data!B4:D4"}


def test_figures_with_no_names_are_numbered():
    sheet = "4|7|0|30\n6|3|5|40\n20|25|15\n0|0|0|=SUM(A4:C4)\n0|0|0|=SUM(A5:C5)\n"
    sheet += "=A4+A5|=B4+B5|=C4+C5|=SUMPRODUCT(A1:C2,A4:C5)"
    problem = read(sheet, solver("A4:C5", "D6", ("D4:D5 <= D1:D2", "A6:C6 = A3:C3"))).problem
    assert figures(problem, "supply") == {"S1": 30, "S2": 40}
    assert figures(problem, "unit_cost")["S2", "D3"] == 5


def test_one_row_of_variables_is_a_network_too():
    sheet = "Level|0|0|0|0\nWeight|4|7|6|3|=SUMPRODUCT(B1:E1,B2:E2)\n" + "\n".join(
        f"{name}|{'|'.join(row)}|=SUMPRODUCT($B$1:$E$1,B{k}:E{k})|{limit}"
        for k, (name, row, limit) in enumerate(
            [("A", "1100", 30), ("B", "0011", 40), ("X", "1010", 20), ("Y", "0101", 25)], start=3
        )
    )
    problem = read(sheet, solver("B1:E1", "F2", ("F3:F4 <= G3:G4", "F5:F6 >= G5:G6"))).problem
    assert figures(problem, "unit_cost") == {k: v for k, v in COSTS.items() if k[1] != "Z"}


def test_a_table_of_arcs_is_followed_through_names_and_other_sheets():
    arcs = "Ab|An|Satz|Menge|Wert\n" + "\n".join(
        f"{a}|{b}|{cost / 2}|0|=Arcs[[#This Row],[Satz]]*[@Menge]*factor"
        for (a, b), cost in COSTS.items()
    )
    nodes = "\n".join(
        f"{name}|=SUMIF(Arcs[An],A{k},Arcs[Menge])-SUMIFS(Net!D:D,Net!A:A,A{k})|{net}"
        for k, (name, net) in enumerate({"A": -30, "B": -40, "X": 20, "Y": 25, "Z": 15}.items(), 1)
    )
    book = ModelledBook(
        {"Net": arcs, "Nodes": nodes + "\n=SUM(Arcs[Wert])|2"},
        {"Nodes": solver("Net!D2:D7", "A6", ("B1:B5 >= needs",))},
        {"factor": "=Nodes!$B$6", "Needs": "=Nodes!$C$1:$C$5"},
        {"Arcs": "Net!A2:E7"},
    )
    assert_is_the_sample(read_problem(book).problem)


def test_a_chain_of_any_length_is_followed():
    chain = "\n".join(["=Data!B11", *(f"=A{k}+0" for k in range(1, 3000))])
    assert_is_the_sample(read(PLANNED, solver(objective="Chain!A3000"), Chain=chain).problem)


def test_bounds_on_decisions_are_rules_for_lanes():
    rules = (*LIMITS, "B8 >= 10", "C8 <= F1", "D8 = 0", "B7:D8 >= 0", "B7:D8 int")
    reading = read(PLANNED.replace("Supply", "Supply|12"), solver(rules=rules))
    problem = reading.problem
    assert problem.min_quantity.tolist() == [0, 0, 0, 10, 0, 0]
    assert problem.max_quantity.tolist() == [INF, INF, INF, INF, 12, INF]
    assert problem.lane_status.tolist() == ["open"] * 3 + ["required", "open", "closed"]
    assert reading.options == {"whole_units": True}
    assert cost_of(reading) == pytest.approx(4 * 2 + 7 * 13 + 6 * 18 + 3 * 12)


def test_a_switch_on_a_source_is_its_opening_cost():
    reading = read(SITES, solver("B7:D8,G2:G3", "B11", OPENING))
    assert figures(reading.problem, "opening_cost") == {"A": 500, "B": 100}
    assert figures(reading.problem, "supply") == {"A": 60, "B": 70}
    assert (cost_of(reading), bool(reading.confirmation)) == (pytest.approx(370), True)


def test_a_switch_on_a_lane_is_its_fixed_charge_and_a_count_of_them_is_max_sources():
    sheet = (
        PLANNED.replace(" -> 165", "+SUMPRODUCT(B13:D14,F13:H14)")
        + "\n"
        + "\n".join(
            f"|{k}|{k + 1}|{k + 2}||0|0|0|=B{r}-999*F{k}|=C{r}-999*G{k}|=D{r}-999*H{k}"
            for r, k in ((7, 13), (8, 14))
        )
    )
    rules = (*LIMITS, "I13:K14 <= 0", "F13:H14 bin", "F15 <= 1")
    problem = read(sheet + "\n|||||=F13+F14", solver("B7:D8,F13:H14", "B11", rules)).problem
    assert problem.fixed_charge.low.tolist() == [13, 14, 15, 14, 15, 16]
    assert (problem.max_sources.tolist(), set(problem.max_quantity)) == ([1, INF, INF], {INF})


@pytest.mark.parametrize(
    ("charge", "field", "expected"),
    [
        ("SUMPRODUCT((B7:D8>0)*9)", "fixed_charge", [9] * 6),
        ('9*COUNTIF(B7:D8,">0")', "fixed_charge", [9] * 6),
        ("IF(E7>0,50,0)+IF(E8=0,0,80)", "opening_cost", [50, 80]),
        ("SUMPRODUCT(E7:E8,{1;2})", "unit_cost", [5, 8, 1, 8, 5, 7]),
    ],
)
def test_charges_may_be_written_without_switches(charge, field, expected):
    problem = read(PLANNED.replace(" -> 165", f"+{charge}"), solver()).problem
    assert getattr(problem, field).low.tolist() == expected


def test_assigning_whole_demands_is_single_sourcing():
    sheet = "|X|Y|Z\nA|80|175|0|40\nB|120|75|75|40\n|20|25|15\n\n|X|Y|Z\n"
    sheet += "A|0|0|0|=SUMPRODUCT(B7:D7,B$4:D$4)\nB|0|0|0|=SUMPRODUCT(B8:D8,B$4:D$4)\n"
    sheet += "|=B7+B8|=C7+C8|=D7+D8\n\n|=SUMPRODUCT(B2:D3,B7:D8)"
    problem = read(sheet, solver(rules=(LIMITS[0], "B9:D9 = 1", "B7:D8 bin"))).problem
    assert (figures(problem, "unit_cost"), set(problem.max_sources)) == (COSTS, {1})
    assert figures(problem, "demand") == {"X": 20, "Y": 25, "Z": 15}


def test_a_decision_for_output_or_for_unmet_demand_is_understood():
    sheet = PLANNED.replace(" -> 165", "+2*F7+F8+50*F9").replace("=SUM(B7:B8) -> 20", "=B7+B8+F9")
    rules = ("E7:E8 <= F7:F8", "F7:F8 <= E2:E3", LIMITS[1])
    problem = read(sheet, solver("B7:D8,F7:F9", rules=rules)).problem
    assert problem.unit_cost.low.tolist() == [6, 9, 2, 7, 4, 6]
    assert (figures(problem, "supply"), problem.shortage_cost[0].low) == ({"A": 30, "B": 40}, 50)


def test_text_that_excel_takes_for_zero_is_read_for_what_it_says():
    sheet = PLANNED.replace("A|4|7|", "A|4|x|").replace("|3|5|", "|3|5 to 6|")
    costs = figures(read(sheet, solver()).problem, "unit_cost")
    assert (("A", "Y") in costs, costs["B", "Z"]) == (False, (5, 6))


def test_a_short_supply_that_is_all_shipped_allows_a_shortfall():
    sheet = PLANNED.replace("Demand|20|25", "Demand|50|25")
    reading = read(sheet, solver(rules=("E7:E8 = E2:E3", "B9:D9 <= B4:D4")))
    assert (reading.options, reading.problem.sources) == ({"allow_shortfall": True}, ("A", "B"))
    assert cost_of(reading) == pytest.approx(15 * 4 + 15 * 6 + 25 * 3)


def test_a_supply_that_cannot_all_be_shipped_is_asked_about():
    model = solver(rules=("E7:E8 = E2:E3", "B9:D9 = B4:D4"))
    message = refusal(PLANNED, model)
    assert all(part in message for part in ("exceeds the demand", '--ignore "Data!E2:F3"'))
    assert_is_the_sample(read(PLANNED, model, "ignore=Data!E2:F3").problem)


@pytest.mark.parametrize(("supply", "total", "short"), [(40, 60, False), (10, 40, True)])
def test_a_grand_total_may_say_how_much_is_shipped(supply, total, short):
    sheet = PLANNED.replace("|5|40", f"|5|{supply}") + "|=SUM(B7:D8)"
    reading = read(sheet, solver(rules=(LIMITS[0], "B9:D9 <= B4:D4", f"B12 = {total}")))
    assert figures(reading.problem, "demand") == {"X": 20, "Y": 25, "Z": 15}
    assert reading.options.get("allow_shortfall", False) is short


@pytest.mark.parametrize(
    ("formula", "rule", "why"),
    [
        ("=B7+C7", "A13 <= 12", "limits a total other than"),
        ("=B7-2*C8", "A13 <= 0", "ties some decisions to others"),
        ("=B7-C8", "A13 <= 0", "ties some decisions to others"),
        ("=MAX(B7:D8)", "A13 <= 22", "is not linear"),
        ("=E8", "A13 >= 35", "makes a source ship at least"),
        ('=SUM(INDIRECT("B7:C7"))', "A13 <= 12", "uses INDIRECT"),
    ],
)
def test_a_constraint_that_cannot_be_expressed_is_named_and_never_dropped(formula, rule, why):
    sheet, model = f"{PLANNED}\n{formula}", solver(rules=(*LIMITS, rule))
    message = refusal(sheet, model)
    assert (f"{rule}, which" in message, why in message) == (True, True)
    assert '--ignore "Data!A13"' in message
    reading = read(sheet, model, "ignore=Data!A13")
    assert_is_the_sample(reading.problem)
    assert f"does not heed {rule}" in notes(reading)


@pytest.mark.parametrize("rule", ["A13 = 60", "A13 <= 70", "A13 >= 0"])
def test_a_constraint_that_follows_from_the_others_is_no_obstacle(rule):
    assert_is_the_sample(read(f"{PLANNED}\n=SUM(B7:D8)", solver(rules=(*LIMITS, rule))).problem)


def test_a_lane_s_limit_is_kept_though_today_s_demand_cannot_reach_it():
    reading = read(PLANNED.replace("Supply", "Supply|500"), solver(rules=(*LIMITS, "C8 <= F1")))
    assert figures(reading.problem, "max_quantity")["B", "Y"] == 500


@pytest.mark.parametrize(("size", "most"), [("999", INF), ("D13", 500)])
def test_a_switch_s_big_number_is_no_limit_unless_it_is_the_lane_s_own_cell(size, most):
    sheet = PLANNED.replace(" -> 165", "+9*C13") + f"\n=C8-{size}*C13|0|0|500"
    model = solver("B7:D8,C13", rules=(*LIMITS, "A13 <= B13", "C13 bin"))
    assert figures(read(sheet, model).problem, "max_quantity")["B", "Y"] == most


def test_a_lane_s_limit_binds_where_a_min_output_pushes_past_the_demand():
    rules = (OPENING[0], "B9:D9 >= B4:D4", OPENING[2], "A13 >= 0", "D8 <= 16")
    problem = read(f"{SITES}\n=E8-65*G3", solver("B7:D8,G2:G3", "B11", rules)).problem
    assert figures(problem, "max_quantity")["B", "Z"] == 16


def test_sources_with_no_limit_are_known_by_their_switches():
    rules = ("B7:D7 <= 999*G2", "B8:D8 <= 999*G3", *OPENING[1:], "A13 = 60")
    problem = read(f"{SITES}\n=SUM(B7:D8)", solver("B7:D8,G2:G3", "B11", rules)).problem
    assert figures(problem, "opening_cost") == {"A": 500, "B": 100}
    assert figures(problem, "supply") == {"A": 60, "B": 60}


def test_a_yield_on_a_lane_is_named_and_cannot_be_ignored():
    message = refusal(PLANNED.replace("=SUM(B7:D7)", "=0.9*B7+C7+D7"), solver())
    assert "E7:E8 <= E2:E3, which weights each lane" in message and "--ignore" not in message


def test_a_limit_on_the_number_of_sites_is_read():
    sheet = f"{SITES}\n=G2+G3"
    reading = read(sheet, solver("B7:D8,G2:G3", "B11", (*OPENING, "A13 <= 1")))
    assert reading.options == {"max_open_sources": 1}


@pytest.mark.parametrize("rule", ["A13 = 2", "A13 >= 2"])
@pytest.mark.parametrize(("supply", "asked"), [(50, False), (70, True)])
def test_a_least_number_of_sites_is_a_question_only_if_the_plan_opens_fewer(rule, supply, asked):
    sheet = f"{SITES}\n=G2+G3".replace("|60|", "|50|").replace("|70|", f"|{supply}|")
    reading = read(sheet, solver("B7:D8,G2:G3", "B11", (*OPENING, rule)))
    said = str(reading.warnings([solve(reading.problem, **reading.options).plan]))
    assert (f"the model has {rule}, and" in said) == asked


@pytest.mark.parametrize(
    ("rule", "asked"),
    [("A13 <= 100", False), ("A13 <= 99", True), ("G3 = 1", False), ("G2 = 1", True)],
)
def test_a_budget_or_a_site_kept_open_is_a_question_only_if_the_plan_breaks_it(rule, asked):
    sheet = f"{SITES}\n=SUMPRODUCT(F2:F3,G2:G3)"
    reading = read(sheet, solver("B7:D8,G2:G3", "B11", (*OPENING, rule)))
    assert bool(reading.warnings([solve(reading.problem).plan])) == asked


def test_what_an_open_source_must_ship_is_its_min_output():
    model = solver("B7:D8,G2:G3", "B11", (*OPENING, "A13 >= 0"))
    assert read(f"{SITES}\n=E8-12*G3", model).problem.min_output.tolist() == [0, 12]


def test_a_model_that_maximises_is_refused_even_with_picked_ranges():
    for options in ((), ["unit_cost=Data!B2:D3"]):
        message = refusal(PLANNED, solver(sense=1), *options)
        assert message.startswith("Data!B11: the saved Solver model maximises")
    assert_is_the_sample(read(PLANNED, solver(sense=1), "ignore=Data!B11").problem)


def test_a_constant_in_the_total_is_not_left_out_in_silence():
    sheet = PLANNED.replace(" -> 165", "+1000 -> 1165")
    assert "includes 1,000 that no decision can change" in refusal(sheet, solver())
    assert "at 1,165" in read(sheet, solver(), "ignore=Data!B11:C11").confirmation


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (solver("#REF!"), "refers to cells that were deleted"),
        (solver(rules=(LIMITS[0], "B9:D9 >= #REF!")), "refers to cells that were deleted"),
        (solver(rules=LIMITS[:1]), "does not total the plan both ways"),
        (solver(rules=(LIMITS[0], "B9:E9 >= 1")), "has no total of decisions for Data!E9"),
        (solver(objective="F20"), "has no usable objective"),
        (solver(objective="E7"), "has no usable objective"),
    ],
)
def test_a_stale_model_gives_way_with_a_note(model, said):
    reading = read(PLANNED, model)
    assert_is_the_sample(reading.problem)
    assert said in notes(reading)


def test_a_model_that_its_table_has_outgrown_gives_way_with_a_note():
    sheet = PLANNED.replace("Demand|20|25|15\n\n", "C|1|1|1|5\nDemand|20|25|15\n")
    reading = read(sheet, solver(rules=(LIMITS[0], "B9:D9 >= B5:D5")))
    assert reading.problem.sources == ("A", "B", "C")
    assert "covers only a part" in notes(reading)


def test_a_model_of_something_else_does_not_interfere():
    mix = "Make|3|4\nProfit|5|6|=SUMPRODUCT(B1:C1,B2:C2)\nHours|2|1|=SUMPRODUCT(B1:C1,B3:C3)|9"
    models = {"Data": solver(), "Mix": solver("B1:C1", "D2", ["D3 <= E3"], sense=1)}
    reading = read_problem(ModelledBook({"Mix": mix, "Data": PLANNED}, models))
    assert_is_the_sample(reading.problem)
    assert notes(reading) == ""


def test_ranges_in_the_tables_win_over_a_model_of_their_lows_but_its_rules_stay():
    sheet = PLANNED.replace("Rates", "Unit cost low") + "\nUnit cost high|X|Y|Z\nA|5|8|1\nB|7|4|6"
    problem = read(sheet, solver(rules=(*LIMITS, "C8 <= 12"))).problem
    assert (problem.unit_cost[0].high, problem.max_quantity[4]) == (5, 12)


def test_a_picked_range_wins_over_the_model_and_keeps_its_rules():
    sheet = PLANNED.replace("|0|30", "|0|30||33").replace("|5|40", "|5|40||44")
    problem = read(sheet, solver(rules=(*LIMITS, "C8 <= 12")), "supply=Data!G2:G3").problem
    assert (figures(problem, "supply"), problem.max_quantity[4]) == ({"A": 33, "B": 44}, 12)


def test_a_cost_that_the_model_lacks_is_asked_about():
    sheet = (
        PLANNED.replace("Supply", "Supply|Fixed cost")
        .replace("|0|30", "|0|30|7")
        .replace("|5|40", "|5|40|9")
    )
    assert '"Fixed cost" looks like a cost, but was not used' in refusal(sheet, solver())
    problem = read(sheet, solver(), "opening_cost=Data!F2:F3").problem
    assert figures(problem, "opening_cost") == {"A": 7, "B": 9}
