"""IFCTP_PLAN, from its VBA wrapper: whole tables in, shipments out."""

import pytest
from pytest import approx

from ifctp_xl import actions
from ifctp_xl.books.live.transport.windows import ERROR_BASE
from ifctp_xl.methods import solving
from tests.addin.emulator.values import out_of_vba
from tests.report.networks import book_of, everything

VALUE, NUM = ERROR_BASE + 2015, ERROR_BASE + 2036
HEADINGS = "From,To,Carrier,Product,Quantity,Trucks,Cost low,Cost high,Status"
TABLES = {
    "C3:D4": [["Source", "Supply"], ["Mill", 60]],
    "E3:F4": [["Destination", "Demand"], ["Shop", 50]],
    "C7:G9": [
        ["From", "To", "Unit cost", "Fixed charge", "Truck size"],
        ["Mill", "Hub", "1 to 2", 100, 24],
        ["Hub", "Shop", 3, None, None],
    ],
    "J300:K301": [["Depot", "Capacity"], ["Hub", 55]],
    "J303:K304": [["Method", "expected"], ["Time limit", None]],
}
on_both = pytest.mark.parametrize("host", ["windows", "mac"], indirect=True)


@pytest.fixture
def sheet(host):
    sheet = host.open().sheets[0]
    for address, rows in TABLES.items():
        sheet[address].value = rows
    return sheet


@pytest.fixture
def plan(host, sheet):
    return lambda *arguments: out_of_vba(host.call("IFCTP_PLAN", *(arguments or TABLES)))


@pytest.fixture
def limits(monkeypatch):
    """The time limit of each solve."""
    seen, solve = [], solving.solve

    def spy(problem, settings, *more, **named):
        seen.append(settings.time_limit)
        return solve(problem, settings, *more, **named)

    monkeypatch.setattr(solving, "solve", spy)
    return seen


@on_both
def test_tables_anywhere_on_a_sheet_give_the_shipments(plan):
    assert plan() == (
        tuple(HEADINGS.split(",")),
        ("Mill", "Hub", "", "", 50, 3, 350, 400, "optimal"),
        ("Hub", "Shop", "", "", 50, 0, 150, 150, "optimal"),
    )


def test_it_gives_what_solve_does_on_the_same_tables(plan):
    book = book_of(everything(), method="expected", max_open_depots=1)
    sheets = ("Sources", "Destinations", "Lanes", "Depots", "Settings")
    _, *rows = plan(*([list(row) for row in book.read(name).rows] for name in sheets))
    assert {row[:4]: row[4] for row in rows} == {
        (s["from"], s["to"], s["carrier"], s["product"]): approx(s["quantity"])
        for s in actions.solve(book).data["shipments"]
    }


def test_with_a_rate_and_coordinates_it_needs_no_lanes(plan):
    sources = [["Source", "Supply", "Latitude", "Longitude"], ["Mill", 9, 0, 10]]
    shops = [["Destination", "Demand", "Latitude", "Longitude"], ["Shop", 2, 0, 11]]
    _, row = plan(sources, shops, None, None, [["Unit cost per km", 1]])
    assert row[6] == approx(2 * 111.195, abs=0.01)


def test_any_figure_or_name_solves_again_within_the_cap_and_nothing_else_does(plan, sheet, limits):
    assert plan() == plan()
    sheet["G8"].value = 25
    assert plan()[1][5] == 2
    sheet["C4"].value = sheet["C8"].value = "Works"
    assert plan()[1][0] == "Works"
    sheet["K304"].value = 600
    plan()
    assert limits == [5, 5, 5, 30]


@on_both
@pytest.mark.parametrize(
    ("cell", "typed", "error", "said"),
    [
        ("G8", 0, VALUE, "Sheet1!G8: truck size is 0"),
        ("K301", "lots", VALUE, "Sheet1!K301: "),
        ("K303", "cheap", VALUE, "Sheet1!K303: method is"),
        ("K301", 40, NUM, "No plan exists."),
    ],
)
def test_a_failure_is_a_real_error_with_the_reason_beside_it(plan, sheet, cell, typed, error, said):
    sheet[cell].value = typed
    shown, reason = plan()
    assert (shown, reason[: len(said)]) == (error, said)


@pytest.mark.parametrize(
    ("place", "given", "said"),
    [
        (0, [["Source", "Supply"], ["Mill", -1]], "sources, B2: "),
        (4, [["Colour", "blue"]], "settings holds no setting"),
        (3, [["Hub", 55]], "depots"),
        (0, "Z1:Z2", "Sheet1!Z1:Z2: sources needs"),
    ],
)
def test_a_table_is_never_passed_over_in_silence(plan, place, given, said):
    arguments = [given if k == place else address for k, address in enumerate(TABLES)]
    shown, reason = plan(*arguments)
    assert (shown, said in reason) == (VALUE, True), reason


def test_a_cost_that_was_not_read_stops_it_even_after_a_solve_without_it(plan, sheet):
    plan()
    sheet["H7:H9"].value = [["Toll cost"], [70], [5]]
    shown, reason = plan(*(address.replace("G9", "H9") for address in TABLES))
    assert (shown, "Sheet1!H8:H9" in reason, "--" in reason) == (VALUE, True, False), reason


def test_the_status_of_places_and_a_min_throughput_reach_the_solver(sheet, plan, monkeypatch):
    seen, solve = [], solving.solve
    monkeypatch.setattr(solving, "solve", lambda p, *a, **k: seen.append(p) or solve(p, *a, **k))
    sheet["C20:E21"].value = [["Source", "Supply", "Status"], ["Mill", 60, "required"]]
    sheet["C30:E31"].value = [["Depot", "Min throughput", "Status"], ["Hub", 7, "required"]]
    assert len(plan("C20:E21", "E3:F4", "C7:G9", "C30:E31")) == 3
    (problem,) = seen
    assert (*problem.source_status, *problem.depot_status) == ("required", "required")
    assert problem.min_throughput.tolist() == [7]
