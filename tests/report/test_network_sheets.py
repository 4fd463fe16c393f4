"""A network's sheets, sentences and JSON agree with its plan, and with each other."""

import pytest
from pytest import approx

from ifctp_xl import NoPlanError, actions, solve
from ifctp_xl.actions import Request
from ifctp_xl.model.keyed import Keyed
from tests.report.networks import book_of, everything, table_under
from tests.workbooks import edited, example, load, named, schema_errors, text_of

QUICK = Request(options={"draws": 200, "points": 3})


@pytest.fixture(scope="module")
def solved():
    data = actions.solve(book := book_of(everything(), method="expected")).data
    return data, load(book), book


def added(rows, heading):
    return sum(row[heading] or 0 for row in rows)


def test_json_names_the_carrier_product_and_trucks_only_where_they_apply(solved):
    data, plan = solved[0], solve(everything(), method="expected").plan
    assert data["cost"]["centre"] == approx(plan.cost.centre)
    by_van = [s for s in data["shipments"] if s["carrier"] == "Van"]
    others = [s for s in data["shipments"] if s["carrier"] != "Van"]
    assert {tuple(s) for s in by_van} == {("from", "to", "carrier", "product", "quantity")}
    assert others and all(s["trucks"] >= 1 for s in others)
    listed = [(entry["to"], entry["product"]) for entry in data["marginal_values"]["demand"]]
    assert listed == [("A*", "Flour"), ("A*", "Bran"), ("Ayr", "Flour")]
    assert {tuple(s) for s in actions.solve(example()).data["shipments"]} == {
        ("from", "to", "quantity")
    }


def test_the_parts_add_up_to_the_cost_and_each_split_to_the_transport(solved):
    data, workbook, _ = solved
    summary = workbook["IFCTP Summary"]
    *parts, total = table_under(summary, "Part")
    for end in ("low", "high"):
        assert added(parts, end.title()) == total[end.title()] == approx(data["cost"][end])
    transport = added([part for part in parts if part["Part"].startswith("Transport")], "High")
    shipments = table_under(workbook["IFCTP Shipments"], "Leg")
    legs, carriers, products = (
        table_under(summary, kind) for kind in ("Leg", "Carrier", "Product")
    )
    for rows in (shipments, legs, carriers, products):
        assert added(rows, "Cost high") == approx(transport)
    assert added(shipments, "Trucks") == added(legs, "Trucks") == added(carriers, "Trucks") > 0
    assert [(row["Product"], row["Delivered"]) for row in products] == [("Flour", 55), ("Bran", 14)]


def test_a_lanes_trucks_are_counted_once_and_their_fill_is_of_all_its_products(solved):
    rows = table_under(solved[1]["IFCTP Shipments"], "Leg")
    assert len({(row["From"], row["To"], row["Carrier"]) for row in rows}) < len(rows)
    for row in (row for row in rows if row["Trucks"]):
        lane = [o for o in rows if all(o[k] == row[k] for k in ("From", "To", "Carrier"))]
        size = {"Rail": 50}.get(row["Carrier"], 12 if row["To"] == "A*" else 20)
        assert row["Full"] == approx(added(lane, "Quantity") / row["Trucks"] / size)
        assert [other["Trucks"] for other in lane[1:]] == [None] * (len(lane) - 1)


def test_each_depots_load_stands_against_its_capacity(solved):
    data, workbook, _ = solved
    hub, spur = table_under(workbook["IFCTP Summary"], "Depot")
    load = sum(s["quantity"] for s in data["shipments"] if s["to"] == "Hub!A1")
    assert (hub["Received"], hub["Capacity"], hub["Load"]) == approx((load, 80, load / 80))
    assert (spur["Capacity"], spur["Load"]) == ("no limit", "not used")
    sources = [row["Source"] for row in table_under(workbook["IFCTP Summary"], "Source")]
    assert sources == ["=1+1 (Flour)", "=1+1 (Bran)", "007 (Flour)"]


def test_the_allocation_has_every_shipment_and_its_name_points_at_the_whole_matrix(
    solved, tmp_path
):
    data, workbook, book = solved
    sheet, cells = workbook["IFCTP Allocation"], {}
    for leg in ("Into the depots", "To the destinations"):
        for row in table_under(sheet, "To", after=leg)[:-1]:
            cells |= {
                (k, row["To"], row["Product"]): v for k, v in row.items() if " by " in k and v
            }
    assert cells == {
        (f"{s['from']} by {s['carrier']}", s["to"], s["product"]): approx(s["quantity"])
        for s in data["shipments"]
    }
    matrix = named(workbook, "ifctp_allocation")
    assert [sum(column) for column in zip(*matrix, strict=True)][:2] == approx([44, 25])
    book.save(tmp_path / "out.xlsx")
    assert schema_errors(tmp_path / "out.xlsx") == []


def test_a_shortage_names_its_product():
    short = everything(supply={"Flour": [60, 30], "Bran": [9, None]})
    outcome = actions.solve(book := book_of(short, allow_shortfall=True))
    assert outcome.data["shortages"] == [{"to": "A*", "product": "Bran", "quantity": approx(5)}]
    assert "leaves 5 of demand unmet, at A* (Bran)." in outcome.lines[1]
    assert table_under(load(book)["IFCTP Summary"], "Destination")[0]["Unmet"] == approx(5)


def test_no_plan_names_the_limit_on_sites():
    book = book_of(everything(demand={"Flour": [40, 40], "Bran": [14, None]}), max_open_sources=1)
    with pytest.raises(NoPlanError, match="Settings!B"):
        actions.solve(book)
    assert "Max open sources" in text_of(load(book)["IFCTP No plan"])


@pytest.mark.parametrize("name", ["check", "solve", "compare", "frontier", "risk", "what_if"])
def test_no_action_holds_a_figure_for_every_lane_and_product(name, monkeypatch):
    """With 270,000 lanes and 300 products, one such column would take over a gigabyte."""
    problem, spread, sizes = everything(), Keyed.spread, []
    book = book_of(problem)
    monkeypatch.setattr(Keyed, "spread", lambda self: sizes.append(self.keys) or spread(self))
    getattr(actions, name)(book, QUICK)
    assert problem.keys("source") in sizes and problem.keys("lane") not in sizes


def test_check_tells_what_a_network_holds():
    outcome = actions.check(book_of(everything()))
    assert "2 sources, 2 depots, 2 destinations, 2 products and 11 lanes" in outcome.lines[0]
    assert "Bran: supply 25, demand 14." in outcome.lines
    assert "Unit costs: from 0.5 to 12." in outcome.lines  # Not the 0 of bran by rail.
    assert (outcome.data["depots"], outcome.data["products"], outcome.notes) == (2, 2, [])


def test_a_frontier_plan_opens_again_under_the_limits_that_it_was_traced_with():
    book = book_of(everything())
    flagged = Request(options=QUICK.options | {"max_open_depots": 1})
    traced = actions.frontier(book, flagged).data["plans"]
    assert {
        row["Depots open"] for row in table_under(load(book)["IFCTP Frontier"], "Plan")[:2]
    } == {1}
    assert actions.use_plan(book, number=2).data["shipments"] == traced[1]["shipments"]
    assert "Max open depots" in text_of(load(book)["IFCTP Summary"])


def test_risk_names_products_and_traces_all_the_uncertainty():
    data = actions.risk(book := book_of(everything()), QUICK).data
    assert [entry["product"] for entry in data["stress"]["unmet"]] == ["Flour", "Bran", "Flour"]
    assert list(data["widest_lanes"][0]) == ["from", "to", "carrier", "product", "width"]
    rows = table_under(load(book)["IFCTP Risk"], "Cost")
    assert added(rows, "±") == approx(data["cost"]["width"])
    assert {"Production at =1+1 (Flour)", "Handling at Hub!A1"} <= {row["Cost"] for row in rows}


def test_the_example_has_a_plan_for_each_scenario_and_says_which_depot_closes():
    data = actions.scenarios(
        book := example(example="network"), Request(options={"method": "expected"})
    ).data
    assert [run["status"] for run in data["scenarios"]] == ["optimal"] * 4
    assert all("carrier" in lane for run in data["scenarios"] for lane in run["dropped"])
    assert "Closes 1 depot: Valence depot." in text_of(load(book)["IFCTP Scenarios"])


def test_your_plan_lists_what_each_lane_may_carry_and_is_compared():
    actions.add_own_plan_sheet(book := book_of(everything()))
    rows = table_under(load(book)["Your plan"], "From")
    routes = [(row["From"], row["To"], row["Carrier"], row["Product"]) for row in rows]
    assert ("=1+1", "Hub!A1", "Rail", "Bran") not in routes
    row = 4 + routes.index(("=1+1", "Ayr", "Road", "Flour"))
    plans = actions.compare(edited(book, {f"Your plan!E{row}": 25})).data["plans"]
    assert (plans[-1]["feasible"], plans[-1]["shipments"][0]["trucks"]) == (False, 2)
    assert plans[-1]["cost"]["low"] == 25 * (9 + 4) + 2 * 50 + 20
