"""A copy in the standard lists holds the same problem, with ranges made as the planner asks."""

import inspect

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import InputError, Problem, actions
from ifctp_xl.actions.estimate_ranges import parse_widening
from ifctp_xl.actions.job import Job
from ifctp_xl.books.file import FileBook
from ifctp_xl.model.errors import FileError
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.settings import Settings
from ifctp_xl.reading.side_sheets.own_plan import read_own_plan
from ifctp_xl.reading.side_sheets.scenarios import read_scenarios
from ifctp_xl.report.templates.network_example import network_example
from ifctp_xl.report.templates.workbook import copy_sheets
from tests.report.networks import everything, scattered
from tests.workbooks import ROOT, edited, example, load, schema_errors, text_of

RULED = Problem(
    [50, (60, 70)],
    [20, 30, 0],
    [[4, (5, 7), None], [0, 3, 8]],
    [[10, 0, None], [20, (5, 6), 0]],
    sources=["=1+1", "007"],
    destinations=["Köln", "Leeds", "York"],
    max_quantity=[[None, 25, None], [0, None, None]],
    min_quantity=[[5, None, None], [None, None, None]],
    lane_status=[["required", None, None], [None, None, "closed"]],
    opening_cost=[(0, 100), None],
    max_sources=[None, 2, 1],
    shortage_cost=[0, (40, 50), None],
)


def book_of(problem, settings=None):
    (book := FileBook()).write(copy_sheets(problem, settings or Settings(), []))
    return book


def copied(source, request=None, **choices):
    target = FileBook()
    choices = actions.RangeChoices(**choices)
    outcome = actions.copy_to_lists(source, request, target=target, choices=choices)
    return Job(FileBook(target.content()), None), outcome


def ends(figures):
    return np.stack([figures.low, figures.high], axis=1).tolist()


def assert_same(a, b):
    for name in inspect.signature(Problem).parameters:
        pair = [getattr(problem, name) for problem in (a, b)]
        pair = [x(np.arange(len(a.unit_cost))) for x in pair] if name == "carries" else pair
        np.testing.assert_equal(*(ends(x) if isinstance(x, Intervals) else x for x in pair))


def test_every_rule_and_setting_is_kept(tmp_path):
    settings = Settings(method="closest", protection=0.25, whole_units=True, budget=900, gap=1e-6)
    job, outcome = copied(book_of(RULED, settings), actions.Request(options={"seed": 7}))
    assert_same(job.problem, RULED)
    assert job.settings == settings.replace(seed=7)
    assert outcome.lines == [
        "Copied 2 sources, 3 destinations and 5 lanes into the standard lists."
    ]
    assert not [note for note in job.reading.notes if "taken as exact" in str(note)]
    job.book.save(tmp_path / "copy.xlsx")
    assert schema_errors(tmp_path / "copy.xlsx") == []


@pytest.mark.parametrize("problem", [everything(), network_example(), scattered(4)])
def test_a_network_keeps_every_figure_and_its_costs_still_follow_the_rates(problem):
    settings = Settings(max_distance=5000, max_open_sources=2, max_open_depots=0)
    job, outcome = copied(book_of(problem, settings))
    assert_same(job.problem, problem)
    assert_same(*(p.replace(road_factor=2) for p in (job.problem, problem)))
    assert (job.settings, job.book.names()["ifctp_format"]) == (settings, "=3")
    assert [note for note in outcome.notes if "each mile" in str(note)] == []


def test_widening_covers_a_networks_costs_rates_and_capacities():
    before = network_example()
    widen = parse_widening(["costs=10%", "handling cost 50%", "capacity 20%"])
    job, outcome = copied(book_of(before), widen=widen)
    shares = dict.fromkeys(("unit_cost", "fixed_charge", "production_cost"), 0.1)
    shares |= {"depot_opening_cost": 0.1, "handling_cost": 0.5, "depot_capacity": 0.2, "supply": 0}
    for kind, share in shares.items():
        old, new = (getattr(problem, kind) for problem in (before, job.problem))
        assert (new.low, new.high) == (
            approx(old.low * (1 - share)),
            approx(old.high * (1 + share)),
        )
    assert job.problem.unit_cost_per_km.high == 0.143
    assert "Production cost of 3 sources: widened by ±10%." in outcome.lines
    assert parse_widening(["opening-cost=5%"]).keys() == {"opening_cost", "depot_opening_cost"}


def test_history_sets_one_products_demand_and_names_those_that_lack_it():
    orders = [["Customer", "Product", "Quantity"], *(["A*", "Bran", 10 + k] for k in range(11))]
    book = edited(book_of(everything()), sheets={"Orders": orders})
    job, outcome = copied(book, history_sheets=["Orders"])
    assert ends(job.problem.demand) == [[30, 34], [25, 25], [11, 19], [0, 0]]
    assert "A* (Flour) (0) and Ayr (Flour) (0)." in str(outcome.notes[-1])


@pytest.mark.parametrize("layout", ["lists", "grid"])
def test_a_used_workbook_keeps_its_own_plan_and_scenarios_but_not_its_results(layout):
    before = Job(FileBook.open(ROOT / "tests" / "samples" / f"format_1_{layout}.xlsx"), None)
    after, _ = copied(before.book)
    assert_same(after.problem, before.problem)
    assert after.book.sheet_names()[3:] == ["Lanes", "Your plan", "Scenarios"]
    np.testing.assert_equal(*(read_own_plan(j.book, j.problem)[0] for j in (before, after)))
    ((old,), _), ((new,), _) = (read_scenarios(j.book, j.base) for j in (before, after))
    assert_same(old.problem, new.problem)


def test_scenarios_that_cannot_be_read_are_not_dropped_in_silence():
    job, outcome = copied(example(sheets={"Scenarios": [["Ideas for next year"]]}))
    assert "Scenarios" not in job.book.sheet_names()
    assert '"Scenarios" was not copied' in str(outcome.notes[0])


def test_each_kind_is_widened_by_its_own_share_and_rules_are_not():
    job, outcome = copied(book_of(RULED), widen=parse_widening(["costs=10%", "demand 20"]))
    wide = job.problem
    assert ends(wide.unit_cost)[:3] == [[3.6, 4.4], [4.5, 7.7], [0, 0]]
    assert ends(wide.demand) == [[16, 24], [24, 36], [0, 0]]
    assert (ends(wide.opening_cost)[0], ends(wide.shortage_cost)[1]) == ([0, 110], [36, 55])
    costs = ("unit_cost", "fixed_charge", "opening_cost", "shortage_cost", "demand")
    assert_same(wide.replace(**{kind: getattr(RULED, kind) for kind in costs}), RULED)
    said = "Demand of 2 destinations: widened by ±20%."
    assert said in outcome.lines and said in text_of(load(job.book)["Settings"])
    assert "least demand" in outcome.lines[-1]


def test_a_cost_that_stands_for_no_lane_is_not_widened():
    source = book_of(Problem([9, 9], [4, 4], [[4, 9999], [5, 6]]))
    job, _ = copied(source, widen={"unit_cost": 0.5})
    assert ends(job.problem.unit_cost)[:2] == [[2, 6], [9999, 9999]]


def test_a_copy_with_a_newer_setting_has_the_format_that_needs():
    job, _ = copied(book_of(RULED, Settings(service=0.9, allow_shortfall=True)))
    assert (job.settings.service, job.settings.allow_shortfall) == (0.9, True)
    assert job.book.names()["ifctp_format"] == "=3"


def test_history_sets_the_ranges_it_can_and_the_percentage_the_rest(tmp_path):
    rows = [f"007,Leeds,{rate}" for rate in (2, 2.5, 3, 3, 3.5, 5)] + ["007,York,8"] * 4
    (tmp_path / "invoices.csv").write_text("\n".join(["From,To,Rate", *rows]))
    history = [FileBook.open(tmp_path / "invoices.csv")]
    job, outcome = copied(book_of(RULED), widen={"unit_cost": 0.5}, history_books=history)
    assert ends(job.problem.unit_cost)[3:] == [[2.25, 4.25], [4, 12]]
    assert 'Unit cost of 1 lane: the 10th to the 90th percentile of "Rate"' in outcome.lines[1]
    assert "too short for the unit cost of 4 lanes" in str(outcome.notes[-1])
    assert "007 to York (4), =1+1 to Köln (0)" in str(outcome.notes[-1])


def test_invoices_on_a_sheet_of_the_workbook_are_not_taken_for_its_lanes():
    invoices = [["From", "To", "Unit cost"], *(["S1", "D1", rate] for rate in range(1, 12))]
    job, _ = copied(example(sheets={"Paid": invoices}), history_sheets=["paid"])
    assert (len(job.problem.lanes), ends(job.problem.unit_cost)[0]) == (12, [2, 10])


def test_a_workbook_that_has_the_lists_is_not_overwritten():
    with pytest.raises(FileError, match="already has Settings"):
        actions.copy_to_lists(book_of(RULED), target=example())


@pytest.mark.parametrize(
    ("texts", "shares"),
    [
        (["unit-cost=10%"], {"unit_cost": 0.1}),
        (
            ["Fixed charges ±2,5 %, supply: 5; demand=0.5%"],
            {"fixed_charge": 0.025, "supply": 0.05, "demand": 0.005},
        ),
        (["supply=0", "demand=1", "20%", "costs=0"], {"demand": 0.01, "depot_capacity": 0.2}),
    ],
)
def test_a_widening_is_read_as_people_type_it(texts, shares):
    assert {kind: share for kind, share in parse_widening(texts).items() if share} == approx(shares)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("weather=5%", "The kind is supply, .*, demand, .*unit-cost, .* or all"),
        ("demand=-5%", "is no widening"),
        ("demand=120%", "at most 100%"),
        ("demand=0.1", "could mean 10% or 0.1%"),
    ],
)
def test_a_widening_that_makes_no_sense_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        parse_widening([text])
