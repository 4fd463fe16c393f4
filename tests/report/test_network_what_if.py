"""Recalculated by LibreOffice, a network's What-if sheet prices and checks as the product does."""

import numpy as np
import pytest
from pytest import approx

from ifctp_xl import actions, evaluate
from tests.libreoffice import convert, same_when_recalculated
from tests.report.networks import book_of, everything, table_under
from tests.workbooks import edited, load, row_of

WHAT_IF = "IFCTP What-if"
LIMITS = {"max_open_sources": 1, "max_open_depots": 1, "max_distance": 110}
SOUND = {("=1+1", "Hub!A1", "Road", "Flour"): 55, ("=1+1", "Hub!A1", "Road", "Bran"): 14}
SOUND |= {("Hub!A1", "A*", "Van", "Flour"): 30, ("Hub!A1", "Ayr", "Van", "Flour"): 25}
SOUND |= {("Hub!A1", "A*", "Road", "Bran"): 14}  # Two carriers, but one place serves A*.
FULL = {("=1+1", "Hub!A1", "Road", "Flour"): 46, ("=1+1", "Hub!A1", "Rail", "Flour"): 9}
TRIALS = {
    "sound": ({}, []),
    "exactly full trucks": (FULL, []),
    "unbalanced by product": (
        {("=1+1", "Hub!A1", "Road", "Flour"): 56, ("=1+1", "Hub!A1", "Road", "Bran"): 13},
        ["ships too little", "ships too much"],
    ),
    "over capacity together": (
        {("=1+1", "Hub!A1", "Road", "Flour"): 60, ("Hub!A1", "A*", "Van", "Flour"): 35}
        | {("=1+1", "Hub!A1", "Road", "Bran"): 21, ("Hub!A1", "A*", "Road", "Bran"): 21},
        ["over capacity"],
    ),
    "more sites": (
        {("007", "Spur", "Road", "Flour"): 4, ("Spur", "A*", "Van", "Flour"): 4},
        ["min is 10", "too many sources", "too many", "too many"],
    ),
    "too far": ({("=1+1", "Ayr", "Road", "Flour"): 1}, ["lane is too long"]),
}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    short = everything(
        supply={"Flour": [30, 10], "Bran": [9, None]}, shortage_cost={"Bran": [(40, 50), None]}
    )
    made = {
        "limited": book_of(everything(), **LIMITS),
        "short": book_of(short, allow_shortfall=True, whole_units=True),
    }
    for name, action in (
        ("limited", actions.what_if),
        ("short", actions.what_if),
        ("short", actions.solve),
    ):
        action(made[name], actions.Request(options={"method": "expected"}))
    rows = list(enumerate(load(made["limited"])[WHAT_IF].values, start=1))
    cells = {row[:4]: f"{WHAT_IF}!E{r}" for r, row in rows if row[2] in ("Road", "Rail", "Van")}
    for name, (changes, _) in TRIALS.items():
        tried = dict.fromkeys(cells, 0) | SOUND | changes
        made[name] = edited(made["limited"], {cells[route]: q for route, q in tried.items()})
    folder = tmp_path_factory.mktemp("books")
    paths = [folder / f"{name}.xlsx" for name in made]
    for book, path in zip(made.values(), paths, strict=True):
        book.save(path)
    return dict(zip(made, zip(paths, convert(paths, folder / "again"), strict=True), strict=True))


@pytest.mark.parametrize("name", ["limited", "short"])
def test_recalculated_formulas_equal_their_cached_values(books, name):
    assert same_when_recalculated(*books[name]) > 40
    assert row_of(load(books[name][1])[WHAT_IF], "Limits broken")[0] == 0


@pytest.mark.parametrize("name", TRIALS)
def test_edited_quantities_are_priced_and_checked_as_the_product_does(books, name):
    problem, (changes, complaints) = everything(), TRIALS[name]
    names = [problem.lane_name(k) for k in range(len(problem.lanes))]
    flows = {product: np.zeros(len(names)) for product in problem.products}
    for (start, end, carrier, product), quantity in (SOUND | changes).items():
        flows[product][names.index(f"{start} to {end} by {carrier}")] = quantity
    plan, sheet = evaluate(problem, flows, **LIMITS), load(books[name][1])[WHAT_IF]
    low, _, high, *_ = row_of(sheet, "These quantities")
    assert (low, high) == approx((plan.cost.low, plan.cost.high))
    tables = (table_under(sheet, t) for t in ("From", "Source", "Depot", "Destination", "Limit"))
    assert [row["Check"] for rows in tables for row in rows if row["Check"] != "ok"] == complaints
    assert row_of(sheet, "Limits broken")[0] == len(plan.breaches) == len(complaints)
