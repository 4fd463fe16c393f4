"""Allow shortfall ships all that can be shipped, in every question, and else changes nothing."""

import json

import highspy
import numpy as np
import pytest
from pytest import approx

import ifctp_xl
from ifctp_xl import NoPlanError, Problem, actions, evaluate, solve
from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search.annealing.cooling_schedule import search
from ifctp_xl.engine.search.annealing.flow_graph import FlowGraph
from ifctp_xl.graph.graph import Graph
from ifctp_xl.report.templates.examples import paper_example
from tests.engine.networks import exactly, graph_of, seeded
from tests.workbooks import example, load, row_of, text_of

SHORT = paper_example().replace(supply=[13, 28, 25])
SHORT_BOOK = {"Sources!B2": 13, "Sources!C2": 13}
ALLOWED = actions.Request(options={"allow_shortfall": True})


def test_no_cost_is_too_high_to_ship():
    result = solve(Problem([5, 2], [4, 6], [[1, 3], [None, 7e12]]), allow_shortfall=True)
    assert (result.status, result.allocation.tolist()) == ("optimal", [[4, 1], [0, 2]])
    assert result.plan.shortage.tolist() == [0, 3]


def test_with_enough_supply_it_changes_nothing():
    plain, allowed = solve(paper_example()), solve(paper_example(), allow_shortfall=True)
    assert np.array_equal(plain.allocation, allowed.allocation)
    assert [s.name for s in plain.stages] == [s.name for s in allowed.stages]


def test_a_demand_with_no_shortage_cost_is_met_first():
    problem = Problem([5], [4, 6], [[1, 9]], shortage_cost=[100, None])
    assert solve(problem, allow_shortfall=True).allocation.tolist() == [[0, 5]]


def test_every_question_ships_all_the_supply():
    risk = ifctp_xl.risk(SHORT, allow_shortfall=True, draws=100)
    plans = [result.plan for result in ifctp_xl.compare(SHORT, allow_shortfall=True).results]
    plans += ifctp_xl.frontier(SHORT, allow_shortfall=True, points=5).plans
    plans += [level.plan for level in risk.levels]
    assert [plan.quantities.sum() for plan in plans] == approx([66] * len(plans))
    assert (risk.max_protection, len(risk.levels), risk.status) == (1, 6, "optimal")


def test_exported_models_hold_the_allowance(tmp_path):
    ifctp_xl.export(SHORT, tmp_path, allow_shortfall=True)
    stages = json.loads((tmp_path / "index.json").read_text())["stages"]
    assert (stages[-1]["name"], stages[-1]["minimum"]) == ("least shortfall", 16)
    for stage in stages:
        (highs := highspy.Highs()).setOptionValue("output_flag", False)
        highs.readModel(str(tmp_path / stage["mps"]))
        highs.run()
        assert highs.getObjectiveValue() == approx(stage["minimum"], abs=1e-3)


def test_the_check_refuses_a_plan_that_could_ship_more():
    allocation = solve(SHORT, allow_shortfall=True).allocation
    assert evaluate(SHORT, allocation, allow_shortfall=True).feasible
    assert not evaluate(SHORT, allocation).feasible
    lazy = evaluate(SHORT, allocation / 2, allow_shortfall=True)
    assert lazy.breaches == ("49 of demand goes unmet, but only 16 has to.",)


def test_the_search_moves_the_shortfall_to_where_it_saves_most():
    ample = seeded(3)
    crisp = graph_of(ample.replace(supply=ample.supply.high / 2)).crisp
    network = Graph.of(crisp.with_shortfall(crisp.demand.sum() - crisp.supply.sum()))
    goal = Goal("", (OBJECTIVES["low"],))
    found = search(FlowGraph.of(network), goal, goal.pieces[0], WorkBudget(3000), [0])
    assert found.feasible and found.shortage.any()
    assert found.cost.low == approx(exactly(network, goal).cost.low, rel=0.01)


def test_the_no_plan_message_offers_it_only_when_it_would_help():
    with pytest.raises(NoPlanError, match="Allow shortfall"):
        solve(SHORT)
    forced = Problem([5], [9], [[1]], min_quantity=[[6]], lane_status=[["required"]])
    for allowed in (False, True):
        with pytest.raises(NoPlanError) as raised:
            solve(forced, allow_shortfall=allowed)
        assert "Allow shortfall" not in str(raised.value)


def test_the_sheets_and_the_json_say_who_goes_short():
    outcome = actions.solve(book := example(SHORT_BOOK), ALLOWED)
    shortages = outcome.data["shortages"]
    assert sum(short["quantity"] for short in shortages) == approx(16)
    assert "It leaves 16 of demand unmet, at D" in " ".join(outcome.lines)
    summary = load(book)["IFCTP Summary"]
    assert "Demand left unmet" in text_of(summary)
    assert row_of(summary, shortages[0]["to"])[1] == approx(shortages[0]["quantity"])

    actions.what_if(book, ALLOWED)
    assert row_of(load(book)["IFCTP What-if"], "Shortfall")[:3] == [approx(16), 16, "ok"]
    actions.frontier(book, ALLOWED)
    assert actions.use_plan(book, number=2).data["shortages"]


def test_a_scenario_may_allow_it():
    rows = [
        ["Scenario", "What", "Where", "Change", "Amount"],
        ["Fire", "supply", "S1", "set", 0],
        ["Fire", "allow shortfall", None, "set", "yes"],
    ]
    _, fire = actions.scenarios(example(sheets={"Scenarios": rows})).data["scenarios"]
    assert sum(short["quantity"] for short in fire["shortages"]) == approx(29)
