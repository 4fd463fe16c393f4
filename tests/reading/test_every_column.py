"""Each column of the schema is written by a template, read back, picked, and set by a scenario."""

import numpy as np
import pytest

from ifctp_xl import Problem
from ifctp_xl.books.area import Area
from ifctp_xl.books.file import FileBook
from ifctp_xl.model.scenario import BASE, Scenario
from ifctp_xl.model.schema import COLUMNS, Column
from ifctp_xl.model.settings import Settings
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.read_problem import read_problem
from ifctp_xl.reading.side_sheets.scenarios import read_scenarios
from ifctp_xl.reading.values import headings
from ifctp_xl.report.problem_overview import overview_lines
from ifctp_xl.report.templates.draft import Draft
from ifctp_xl.report.templates.grid import grid_sheets
from ifctp_xl.report.templates.lists import lists_sheets
from ifctp_xl.report.templates.workbook import Template
from tests.reading.typed import TypedBook

every_column = pytest.mark.parametrize("column", COLUMNS.values(), ids=list(COLUMNS))
PLAIN = Problem([30, 40], [20, 25], [[4, 7], [6, 3]], [[9, 8], [7, 6]])
NETWORK = Problem(
    [30, 40],
    [20, 25],
    [1, 2, 3, 4, 5, 6],
    [9, 8, 7, 6, 5, 4],
    depots=["H", "K"],
    lanes=[("S1", "H"), ("S2", "H"), ("S2", "K"), ("H", "D1"), ("H", "D2"), ("K", "D2")],
    coordinates=[(50, k) for k in range(6)],
)


def using(column, problem=NETWORK):
    """The problem, with a different value in this column on each row."""
    keyed = problem.tables[column.name]
    rows = np.arange(keyed.keys.rows)
    if column.kind == "text":
        words = np.array(column.choices[1:] or ("Road", "Rail"))
        return problem.with_columns(**{column.name: keyed.holding(words[rows % len(words)])})
    figures = np.stack([11.0 + rows, 11.0 + rows + 2 * column.ranged], axis=1)
    return problem.with_columns(**{column.name: keyed.holding(figures)})


def cells_of(sheets):
    (book := FileBook()).write(sheets)
    return {sheet.name: [list(row) for row in book.read(sheet.name).rows] for sheet in sheets}


def assert_alike(read, problem):
    for name in COLUMNS:
        np.testing.assert_array_equal(
            read.filled[name].spread(), problem.filled[name].spread(), name
        )


def sheet_of(column):
    return "Sources" if column.table == "place" else f"{column.table.capitalize()}s"


@every_column
def test_a_blank_network_with_rules_has_its_heading(column):
    headings = cells_of(Template(depots=1, rules=True).sheets())[sheet_of(column)][0]
    assert column.heading + " low" * column.ranged in headings


@every_column
@pytest.mark.parametrize("rules", [False, True])
def test_the_lists_are_read_back(column, rules):
    problem = using(column)
    reading = read_problem(
        TypedBook(cells_of(lists_sheets(Draft(problem.tables, rules=rules)))), {}
    )
    assert_alike(reading.problem, problem)
    assert (reading.notes, reading.doubts) == ((), ())


@pytest.mark.parametrize("layout", [lists_sheets, grid_sheets])
@pytest.mark.parametrize(
    "name", [n for n, c in COLUMNS.items() if "rules" in c.offered and c.table != "depot"]
)
def test_each_rule_is_read_back_with_no_depots(name, layout):
    problem = using(COLUMNS[name], PLAIN)
    reading = read_problem(TypedBook(cells_of(layout(Draft(problem.tables, rules=True)))), {})
    assert_alike(reading.problem, problem)
    assert (reading.notes, reading.doubts) == ((), ())


@every_column
def test_it_can_be_picked_under_any_heading(column):
    problem = using(column)
    sheets = cells_of(lists_sheets(Draft(problem.tables)))
    rows = sheets[sheet_of(column)]
    at = [k for k, heading in enumerate(rows[0]) if heading.startswith(column.heading)]
    for k in at:
        rows[0][k] = f"Spalte {'ab'[k - at[0]]}"
    area = Area(sheet_of(column), 1, at[0], len(rows) - 1, len(at))
    assert_alike(read_problem(TypedBook(sheets), {column.name: area}).problem, problem)


@every_column
def test_a_scenario_can_set_it(column):
    amount = (column.choices or ["Rail"])[-1] if column.kind == "text" else "17"
    rows = f"Scenario|What|Where|Change|Amount\nOne|{spoken(column.name)}|all|set|{amount}"
    book = TypedBook({"Scenarios": rows})
    book.shows_percent = lambda cell: False
    (scenario,), _ = read_scenarios(book, Scenario(BASE, NETWORK, Settings()))
    assert set(scenario.problem.filled[column.name].data.ravel().tolist()) == {
        amount if column.kind == "text" else 17
    }


def test_a_new_heading_wins_over_what_its_words_suggest(monkeypatch):
    column = Column("source", "number", "Min stock", "", "min_stock")
    assert headings.heading_of("Min stock").field == "supply"
    monkeypatch.setattr(
        headings, "_standard_headings", lambda: {("source", "min", "stock"): column}
    )
    assert headings._heading.__wrapped__("Min stock (t)").field == "min_stock"


@pytest.mark.parametrize("name", [name for name in COLUMNS if COLUMNS[name].table != "place"])
def test_the_overview_shows_it(name):
    assert overview_lines(using(COLUMNS[name])) != overview_lines(NETWORK)
