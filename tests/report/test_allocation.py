"""When a plan gets an Allocation sheet, and how a long or a wide one is shown and printed."""

import numpy as np
import pytest

from ifctp_xl import Problem, actions, evaluate
from ifctp_xl.books.area import Area
from ifctp_xl.report.sheets.allocation import allocation_page, is_readable
from tests.report.networks import book_of, table_under, through_depots
from tests.workbooks import load, named, schema_errors

SHEET = "IFCTP Allocation"


def solved(problem):
    actions.solve(book := book_of(problem, method="expected"))
    return book, load(book)


def test_a_network_of_many_destinations_has_a_row_for_each_under_headings_that_stay(tmp_path):
    book, workbook = solved(through_depots(150))
    sheet = workbook[SHEET]
    rows = table_under(sheet, "To", after="To the destinations")
    assert [(row["To"], row["Received"]) for row in rows] == [(f"Town {j}", 2) for j in range(150)]
    *_, total = (row[:6] for row in sheet.values if row[0] == "Total")
    assert total == ("Total", 150, 150, 300, 300, 1)
    assert np.shape(named(workbook, "ifctp_allocation")) == (3, 152)
    table = Area.parse(f"'{SHEET}'!{sheet.tables['ifctp_deliveries'].ref}")
    headings = [cell.value for cell in sheet[table.row + 1][: table.columns]]
    assert (headings, table.rows) == (["To", "East", "West", "Received", "Demand", "Met"], 151)
    assert sheet.print_title_rows == f"${table.row + 1}:${table.row + 1}"
    actions.solve(book)
    book.save(tmp_path / "out.xlsx")
    assert schema_errors(tmp_path / "out.xlsx") == []


@pytest.mark.parametrize("name", ["demand", "a_x0041_"])
def test_a_name_that_cannot_head_an_excel_table_is_shown_without_one(name):
    sheet = solved(through_depots(40, ("East", name)))[0].written[SHEET]
    assert not sheet.tables
    assert sheet.headings(sheet.area(sheet.print_titles.row, 0, 1, 3)) == ["To", "East", name]


def test_with_no_depots_above_it_a_long_tables_headings_are_frozen():
    problem = Problem([500], [1] * 120, [[1] * 120], carrier=[["Van"] * 120])
    sheet = allocation_page(evaluate(problem, [[1] * 120])).finish()
    assert sheet.headings(sheet.area(sheet.freeze[0] - 1, 0, 1, 2)) == ["To", "S1 by Van"]


@pytest.mark.parametrize(
    ("destinations", "products", "depots", "shown"),
    [(2000, 1, 19, True), (2001, 1, 2, False), (1001, 2, 2, False), (2000, 1, 20, False)],
)
def test_a_networks_table_is_left_out_when_it_is_too_large(destinations, products, depots, shown):
    def each(value):
        return {f"Product {p}": value for p in range(products)}

    problem = through_depots(
        destinations,
        [f"Depot {k}" for k in range(depots)],
        supply=each([1e4]),
        demand=each([2] * destinations),
    )
    assert is_readable(evaluate(problem, each([0] * len(problem.lanes)))) is shown


@pytest.mark.parametrize(
    ("problem", "first"),
    [
        (Problem([1] * 30, [30], [[1]] * 30), "To the destinations"),
        (through_depots(30, [f"Depot {k}" for k in range(30)]), "Into the depots"),
    ],
)
def test_a_wide_printout_has_all_its_tables_and_its_title_on_every_page(problem, first):
    workbook = solved(problem)[1]
    sheet = workbook[SHEET]
    assert sheet.page_setup.fitToWidth > 1
    assert sheet.oddHeader.left.text.startswith("&BAllocation. Written by ifctp-xl")
    labels = [cell.value for cell in sheet["A"][Area.parse(sheet.print_area).row :]]
    assert next(filter(None, labels)) == first
    assert not workbook["IFCTP Summary"].oddHeader.left.text
