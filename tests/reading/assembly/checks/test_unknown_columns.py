"""A column under an unknown heading is asked about, unless it is plainly harmless."""

import pytest

from tests.reading.assembly.checks.test_unused_figures import cost, steps, with_column
from tests.reading.layouts.test_lookalikes import SUB_ROWS
from tests.reading.networks import DEPOT_LISTS, PRODUCT_LISTS, given
from tests.reading.typed import LISTS, assert_is_the_sample, notes, read, refusal

NO_CHARGES = DEPOT_LISTS | {"Depots": "Depot|Handling cost\nH|1\nK|2"}


def beside(sheets, sheet, heading, *values):
    return sheets | {sheet: with_column(sheets[sheet], heading, *values)}


@pytest.mark.parametrize("heading", ["Var", "Levy", "Energie", "Staff per pallet"])
@pytest.mark.parametrize(("sheet", "legs"), [("Sources", 1), ("Depots", 1), ("Lanes", 2)])
def test_it_has_one_step_to_use_it_and_one_to_ignore_it(heading, sheet, legs):
    sheets, before = beside(NO_CHARGES, sheet, heading, 3), cost(**NO_CHARGES)
    add, *_, ignore = steps(sheets)
    assert cost(add, **sheets) == pytest.approx(before + 3 * 45 * legs)
    assert cost(ignore, **sheets) == pytest.approx(before)


@pytest.mark.parametrize(
    ("sheet", "fields"),
    [
        ("Sources", ["opening_cost", "min_output"]),
        ("Depots", ["depot_opening_cost", "depot_capacity", "min_throughput"]),
        ("Lanes", ["fixed_charge", "max_quantity", "min_quantity"]),
    ],
)
def test_it_may_be_any_charge_or_limit_that_is_lacking(sheet, fields):
    sheets = beside(NO_CHARGES, sheet, "Plafond", 2000, 1900)
    for field, step in zip(fields, steps(sheets)[1:-1], strict=True):
        assert set(given(read(step, **sheets).problem, field).values()) == {2000, 1900}


def test_products_are_asked_about_too():
    assert '"Levy" may be a cost' in refusal(**beside(PRODUCT_LISTS, "Lanes", "Levy", 3, 7))


@pytest.mark.parametrize("sheet", ["Sources", "Depots", "Lanes"])
@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("SAP code", (4410, 7215)),
        ("Postcode", (20095, 80331)),
        ("PLZ", (20095, 80331)),
        ("Easting", (431.5, 502.25)),
        ("Commissioned", (1987, 2014)),
        ("Employees", (120, 45)),
        ("No.", (7, 12)),
        ("Lead time", (3, 5)),
        ("Swing", (-3, 5)),
        ("Remark", ("new", "old")),
    ],
)
def test_a_harmless_extra_gets_nothing(sheet, heading, values):
    reading = read(**beside(DEPOT_LISTS, sheet, heading, *values))
    assert notes(reading) == "" and not reading.doubts


@pytest.mark.parametrize("first", [1, 700231])
def test_row_numbers_and_codes_are_known_by_their_figures(first):
    reading = read(**beside(DEPOT_LISTS, "Lanes", "Lfd", *range(first, first + 8)))
    assert notes(reading) == "" and not reading.doubts


@pytest.mark.parametrize("sheet", ["Sources", "Lanes"])
@pytest.mark.parametrize("heading", ["Var", "Levy"])
def test_a_plain_problem_is_asked_about_too(sheet, heading):
    sheets = beside(LISTS, sheet, heading, 3, 7)
    assert f'"{heading}" may be a cost' in refusal(**sheets)
    assert_is_the_sample(read(steps(sheets)[-1], **sheets).problem)


def test_a_list_of_shipments_is_harmless_and_one_of_unknown_figures_a_question():
    today = "From|To|Pallets this year\nA|X|31\nB|Y|12\nB|Z|9"
    assert notes(read(**LISTS, Today=today)) == ""
    assert "may be a cost" in refusal(**LISTS, Today=today.replace("Pallets", "Levy"))


def test_a_likely_value_beside_a_range_is_harmless():
    sources = "Source|Supply low|Likely|Supply high\nA|30|33|35\nB|40|41|47"
    reading = read(**LISTS | {"Sources": sources})
    assert notes(reading) == "" and not reading.doubts


def test_a_third_row_for_each_name_is_asked_about_by_its_label():
    sheet = SUB_ROWS.replace("\n|High", "\n|Likely|4|7|1\n|Levy|2|3|2\n|High")
    assert '"Levy" may be a cost' in refusal(Data=sheet)


def test_figures_jotted_beneath_a_tableau_are_harmless_unless_each_source_has_one():
    tableau = "|A|B|C|Demand\nX|4|6|5|20\nY|7|3|5|25\nSupply|30|40|9\n\n\n"
    assert not read(Data=tableau + "Scratch|14|28").doubts
    assert '"Levy" may be a cost' in refusal(Data=tableau + "Levy|14|28|9")
