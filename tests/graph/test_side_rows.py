"""A rule that the engine has never heard of needs only its rows."""

import math

import highspy
import numpy as np
import pytest
from pytest import approx

from ifctp_xl import Problem
from ifctp_xl.engine import OBJECTIVES, Clock, Goal
from ifctp_xl.engine.bounds import lp_relaxation
from ifctp_xl.engine.feasibility.questions import fewest_to_drop
from ifctp_xl.engine.milp.export import write_model
from ifctp_xl.engine.schedule.work_budget import WorkBudget
from ifctp_xl.engine.search.single_commodity import fits_a_tree
from ifctp_xl.graph.rows import Label, Rule, Term
from tests.engine.networks import exactly, graph_of

LOW = Goal("", (OBJECTIVES["low"],))
PROBLEM = Problem(
    supply=[20, 20, 20],
    demand=[10],
    lanes=[(0, 0), (1, 0), (1, 0), (2, 0)],
    carrier=["Road", "Road", "Rail", "Road"],
    unit_cost=[1, 2, 3, 4],
    fixed_charge=[0, 5, 6, 50],
    opening_cost=[0, 100, 7],
)
"""Left alone, the first lane carries all, for 10."""


def ruled(variable, at, lower=-math.inf, upper=math.inf, factor=1.0, group=None):
    term = Term(variable, np.zeros(len(at), int), np.array(at), factor, group)
    graph = graph_of(PROBLEM)
    vars(graph)["rules"] = (Rule("mine", np.arange(1), (term,), str, str, lower, upper),)
    return graph


CASES = {
    "at most": (ruled("ship", [0], upper=6), 6 + 16 + 50 + 7),
    "the lower of two sides": (ruled("ship", [1, 2], 3, 8), 7 + 6 + 5 + 100),
    "the upper of two sides": (ruled("ship", [0], 3, 8), 8 + 8 + 50 + 7),
    "a share": (ruled("ship", [0, 1, 2, 3], upper=0, factor=np.array([1, -1, -1, -1])), 82),
    "sites, one of them empty": (ruled("open", [0, 1, 2], 2, 2), 17),
    "lanes, one of them empty": (ruled("use", [1, 2], 1), 115),
    "any of some lanes": (ruled("any", [0, 1, 2], 2, group=np.array([0, 1, 1])), 115),
}


@pytest.mark.parametrize("name", CASES)
def test_the_solver_the_bound_and_the_export_all_heed_it(name, tmp_path):
    graph, least = CASES[name]
    assert exactly(graph, LOW).cost.low == approx(least)
    assert lp_relaxation.relax(graph, LOW, WorkBudget(math.inf)).bound <= least + 1e-9

    write_model(graph, LOW, tmp_path / "model.lp", tmp_path / "model.mps")
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(tmp_path / "model.mps"))
    solver.run()
    assert solver.getObjectiveValue() == approx(least)


@pytest.mark.parametrize("name", ["the lower of two sides", "a share", "sites, one of them empty"])
def test_the_bound_gains_from_its_price(name):
    assert lp_relaxation.relax(CASES[name][0], LOW, WorkBudget(math.inf)).bound > 16


def test_no_surplus_is_shipped_to_keep_it_and_the_diagnosis_names_it():
    graph = ruled("ship", [0, 1], lower=11)
    assert exactly(graph, LOW) is None
    assert fewest_to_drop(graph, (), Clock(60)) == ([Label("mine", 0)], True)


def test_it_keeps_out_the_algorithms_that_do_not_declare_it():
    assert fits_a_tree(graph_of(PROBLEM))
    assert not fits_a_tree(CASES["at most"][0])
