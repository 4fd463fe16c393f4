"""The templates are current, and are good to type into."""

import pytest
from pytest import approx

from ifctp_xl import InputError, actions
from ifctp_xl.books.file import FileBook
from ifctp_xl.books.format_version import FORMAT_VERSION
from ifctp_xl.model.errors import FileError
from ifctp_xl.report.templates.workbook import Template
from tests.workbooks import ROOT, edited, example, load, parts, schema_errors, text_of

SHIPPED = {
    "blank_lists.xlsx": Template(),
    "blank_grid.xlsx": Template(layout="grid"),
    "paper_example.xlsx": Template(example="paper"),
    "regional_example.xlsx": Template(example="regional"),
    "blank_network.xlsx": Template(depots=2),
    "network_example.xlsx": Template(example="network"),
}


def cells_of(book):
    """What matters of a workbook: all but the properties that name the program that made it."""
    return {name: data for name, data in parts(book.content()).items() if name.startswith("xl/")}


@pytest.mark.parametrize("name", SHIPPED)
def test_the_committed_template_is_what_new_makes(name):
    """To renew them, see "Templates and samples" in docs/architecture.md."""
    actions.new(book := FileBook(), SHIPPED[name])
    path = ROOT / "workbook_templates" / name
    assert cells_of(FileBook.open(path)) == cells_of(book)
    assert schema_errors(path) == []


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("layout", ["lists", "grid"])
def test_every_layout_of_the_example_gives_the_same_answer(layout, rules):
    outcome = actions.solve(example(layout=layout, rules=rules))
    assert (outcome.data["satisfaction"], list(outcome.notes)) == (approx(52 / 67), [])


def test_the_lists_are_tables_with_validation_and_highlighting():
    workbook = load(example(example=None, sources=2, destinations=5))
    lanes = workbook["Lanes"]
    assert lanes.tables["Lanes"].ref == "A1:F11"
    assert {rule.type for rule in lanes.data_validations.dataValidation} == {"list", "decimal"}
    assert len(lanes.conditional_formatting) == 2
    lists = [rule.formula1 for rule in workbook["Settings"].data_validations.dataValidation]
    assert any("fuzzy,closest" in choices for choices in lists)


@pytest.mark.parametrize(
    ("label", "ends"),
    [
        ("Protection", [0, 1]),
        ("Time limit (seconds)", [0.01]),
        ("Gap", [0, 0.99]),
        ("Service level", [0.01, 1]),
        ("Road factor", [0.01]),
        ("Max distance", [0.01]),
    ],
)
def test_a_setting_s_cell_takes_no_end_that_solve_would_refuse(label, ends):
    sheet = load(example(example=None, depots=1))["Settings"]
    [row] = [cell.row for cell in sheet["A"] if cell.value == label]
    [rule] = [rule for rule in sheet.data_validations.dataValidation if f"B{row}" in rule.sqref]
    assert [float(end) for end in (rule.formula1, rule.formula2) if end is not None] == ends


@pytest.mark.parametrize(
    ("layout", "cells"),
    [
        ("lists", {"Sources!B2": 9, "Destinations!B2": 4, "Lanes!C2": 2, "Lanes!D2": 3}),
        ("grid", {"Network!D4": 9, "Network!B5": 4, "Network!B4": 2, "Network!C4": 3}),
    ],
)
def test_a_blank_asks_for_figures_and_an_empty_high_is_exact(layout, cells):
    blank = example(example=None, layout=layout, sources=1, destinations=1)
    with pytest.raises(InputError):
        actions.solve(blank)
    copied = {"Network!B9": "D1", "Network!A11": "S1"} if layout == "grid" else {}
    cost = actions.solve(edited(blank, cells | copied)).data["cost"]
    assert (cost["low"], cost["high"]) == (8, 12)


@pytest.mark.parametrize("name", ["regional", "network"])
def test_an_example_says_that_it_is_invented_and_is_read_with_no_note(name):
    book = example(example=name)
    assert "every figure is invented" in text_of(load(book)["Settings"])
    assert (actions.check(book).notes, book.names()["ifctp_format"]) == ([], f"={FORMAT_VERSION}")


def test_a_blank_network_needs_only_the_figures_that_apply():
    blank = example(example=None, sources=1, depots=1, destinations=1, rules=True)
    assert blank.names()["ifctp_format"] == f"={FORMAT_VERSION}"
    cells = {"Sources!C2": 9, "Destinations!C2": 4, "Lanes!E2": 2, "Lanes!E3": 3}
    outcome = actions.solve(edited(blank, cells))
    assert (outcome.data["cost"]["high"], list(outcome.notes)) == (20, [])
    trucks = {"Lanes!G2": 10, "Lanes!I2": 3, "Depots!D2": 1}
    assert actions.solve(edited(blank, cells | trucks)).data["cost"]["high"] == 20 + 2 * 10 + 4


def test_a_workbook_from_a_later_release_is_refused():
    (book := example()).define({"ifctp_format": f"={FORMAT_VERSION + 1}"})
    with pytest.raises(FileError, match="Upgrade ifctp-xl"):
        actions.solve(book)
