"""The sheets price, check and describe a site's status and a depot's min throughput."""

import pytest
from pytest import approx

from ifctp_xl import Problem, actions, evaluate
from tests.libreoffice import convert, same_when_recalculated
from tests.report.networks import book_of, table_under
from tests.workbooks import edited, load, row_of

WHAT_IF = "IFCTP What-if"
SOURCES, DEPOTS = ["Mill", "Shut", "Kept", "Dear"], ["Hub", "Barred", "Leased", "Bulk"]
LANES = {("Mill", depot): 2 for depot in DEPOTS} | {(source, "Hub"): 9 for source in SOURCES[1:]}
LANES |= {("Shut", "Hub"): 1, ("Hub", "Ayr"): 2, ("Barred", "Ayr"): 1, ("Leased", "Ayr"): 9}
LANES |= {("Bulk", "Ayr"): 5}
BEST = {("Mill", "Hub"): 30, ("Hub", "Ayr"): 30}


def through(depot, quantity):
    return {("Mill", depot): quantity, (depot, "Ayr"): quantity}


TRIALS = {
    "best": ({}, {}),
    "closed source": ({("Shut", "Hub"): 1, ("Mill", "Hub"): 29}, {"Shut": "source is closed"}),
    "closed depot": (through("Barred", 1), {"Barred": "depot is closed"}),
    "required and used": (through("Leased", 4) | {("Kept", "Hub"): 2, ("Mill", "Hub"): 28}, {}),
    "below the min": (through("Bulk", 19) | through("Hub", 11), {"Bulk": "min is 20"}),
    "at the min": (through("Bulk", 20) | through("Hub", 10), {}),
}


def sites(**changes):
    """Kept and Leased are required, and too dear to ship anything."""
    given = {
        "sources": SOURCES,
        "depots": DEPOTS,
        "destinations": ["Ayr"],
        "lanes": list(LANES),
        "source_status": [None, "closed", "required", None],
        "opening_cost": [0, 0, (100, 120), 0],
        "depot_status": [None, "closed", "required", None],
        "depot_opening_cost": [5, 0, (1000, 1100), 7],
        "min_throughput": [0, 0, 0, 20],
        "coordinates": [(50 + k % 4, k // 4) for k in range(9)],
    }
    return Problem([100] * 4, [30], list(LANES.values()), **given | changes)


PROBLEMS = dict.fromkeys(TRIALS, sites()) | {"required, empty": sites(min_throughput=[0, 0, 3, 20])}
TRIALS["required, empty"] = ({}, {"Leased": "min is 3"})


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder, paths = tmp_path_factory.mktemp("books"), []
    for name, (changes, _) in TRIALS.items():
        actions.what_if(book := book_of(PROBLEMS[name], method="expected"))
        rows = enumerate(load(book)[WHAT_IF].values, start=1)
        cells = {row[:2]: f"{WHAT_IF}!C{r}" for r, row in rows if row[:2] in LANES}
        tried = dict.fromkeys(LANES, 0) | BEST | changes
        paths.append(folder / f"{name}.xlsx")
        if name != "best":
            book = edited(book, {cells[lane]: quantity for lane, quantity in tried.items()})
        book.save(paths[-1])
    return dict(zip(TRIALS, zip(paths, convert(paths, folder / "again"), strict=True), strict=True))


@pytest.fixture(scope="module")
def solved():
    return actions.solve(book := book_of(sites(), method="expected")), book


def test_what_if_pays_for_the_required_sites_that_ship_nothing(books):
    assert same_when_recalculated(*books["best"]) > 40
    low, _, high, *_ = row_of(load(books["best"][1])[WHAT_IF], "These quantities")
    assert (low, high) == (120 + 5 + 100 + 1000, 120 + 5 + 120 + 1100)


@pytest.mark.parametrize("name", TRIALS)
def test_edited_quantities_are_priced_and_checked_as_the_product_does(books, name):
    (changes, complaints), sheet = TRIALS[name], load(books[name][1])[WHAT_IF]
    plan = evaluate(PROBLEMS[name], [(BEST | changes).get(lane, 0) for lane in LANES])
    low, _, high, *_ = row_of(sheet, "These quantities")
    assert (low, high) == approx((plan.cost.low, plan.cost.high))
    checks = {row[t]: row["Check"] for t in ("Source", "Depot") for row in table_under(sheet, t)}
    assert checks == dict.fromkeys([*SOURCES, *DEPOTS], "ok") | complaints
    assert row_of(sheet, "Limits broken")[0] == len(plan.breaches) == len(complaints)


def test_the_summary_tells_closed_empty_and_unused_sites_apart(solved):
    outcome, book = solved
    assert outcome.lines[1].startswith(
        "It ships 30 on 2 of the 11 lanes, with 2 of the 4 depots open. "
        "Kept and Leased are open but ship nothing."
    )
    sources, depots = (table_under(load(book)["IFCTP Summary"], t) for t in ("Source", "Depot"))
    assert [(row["Load"], row["Spare"]) for row in sources] == [
        (0.3, 70),
        ("closed", 0),
        ("open, empty", 100),
        ("not used", 100),
    ]
    assert [row["Load"] for row in depots] == [None, "closed", "open, empty", "not used"]


def test_the_map_does_too(solved):
    rows = table_under(load(solved[1])["IFCTP Map"], "Place")
    kinds = {
        row["Place"]: kind
        for row in rows
        for kind, north in list(row.items())[2:]
        if north is not None
    }
    assert kinds == {
        "Mill": "Source",
        "Hub": "Depot",
        "Ayr": "Destination",
        **dict.fromkeys(["Shut", "Barred"], "Source or depot (closed)"),
        **dict.fromkeys(["Kept", "Leased"], "Source or depot (open, empty)"),
        **dict.fromkeys(["Dear", "Bulk"], "Source or depot (not used)"),
    }


def test_the_counts_take_an_empty_required_depot_as_open():
    actions.compare(book := book_of(sites()))
    assert {row["Depots open"] for row in table_under(load(book)["IFCTP Compare"], "Method")} == {2}
