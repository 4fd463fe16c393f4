"""A list of past invoices or orders, as an accounts system would export it."""

import datetime

import pytest
from pytest import approx

from ifctp_xl import InputError, Problem
from ifctp_xl.books.grid import ErrorCell, Grid
from ifctp_xl.reading.side_sheets.history import read_history
from ifctp_xl.reading.side_sheets.history_periods import looks_like_date

PROBLEM = Problem(
    [400, 300],
    [120, 60],
    [[4, 6], [5, None]],
    sources=["Hull", "Derby"],
    destinations=["Leeds", "York"],
)
MONDAY = datetime.date(2025, 1, 6)


def read(*rows, problem=PROBLEM, period=None):
    rows = [[float(c) if type(c) is int else c for c in row] for row in rows]
    history = read_history([Grid("Past", rows)], problem, period)
    found = {samples.field: samples.by_owner() for samples in history.samples}
    return found, [str(note) for note in history.notes]


def weekly(weeks, quantity):
    return [[MONDAY + datetime.timedelta(7 * k), "Leeds", quantity] for k in range(weeks)]


@pytest.mark.parametrize(
    ("headings", "figures"),
    [
        (["Rate"], [4.5]),
        (["Tonnes", "Cost"], [20, 4.5]),
        (["Tonnes", "Cost"], [20, 90]),
        (["Qty", "Amount"], [20, "90,00"]),
        (["Pallets", "Weight (t)", "Invoice total"], [80, 20, 90]),
        (["Invoice no", "Quantity", "Freight (EUR)", "Km"], [5, 20, 90, 4]),
        (["Quantity", "Price per tonne", "Total"], [20, 4.5, 95]),
    ],
)
def test_an_invoice_gives_its_lanes_rate_however_it_is_priced(headings, figures):
    found = read(
        ["Freight paid, 2025"],
        [],
        ["Date", "Dropped at", "Loaded at", *headings],
        [MONDAY, "leeds ", "Hull", *figures],
    )
    assert found == ({"unit_cost": {0: [4.5]}}, [])


def test_a_fixed_charge_is_taken_off_a_total_or_else_noted():
    charged = PROBLEM.replace(fixed_charge=[10, 10, 10])
    headings, row = (
        ["From", "To", "Qty", "Total cost", "Fixed charge"],
        ["Hull", "York", 10, 72, 12],
    )
    assert read(headings, row, problem=charged) == (
        {"unit_cost": {1: [6]}, "fixed_charge": {1: [12]}},
        [],
    )
    assert "counted twice" in read(headings[:4], row[:4], problem=charged)[1][0]


def test_unknown_names_missing_lanes_and_credits_are_left_out_with_a_note():
    found, notes = read(
        ["From", "To", "Rate"],
        ["Hull", "Leeds", 4],
        *[["Hull", "Leds", 9]] * 2,
        ["Derby", "York", 7],
        ["Hull", "Leeds", -4],
        ["Hull", "Leeds", None],
        ["Total", None, 25],
    )
    assert found == {"unit_cost": {0: [4]}}
    assert notes == [
        'Past!B3: "Leds" is not a destination, so 2 rows were left out. Did you mean "Leeds"?',
        "Past!A5: the workbook has no lane for Derby to York, so 1 row was left out.",
        "Past!C6: a figure below zero is a credit, so 1 row was left out.",
    ]


@pytest.mark.parametrize("cell", ["ask Bo", ErrorCell("#N/A"), "4 to 5"])
def test_a_figure_that_cannot_be_read_is_refused_by_its_cell(cell):
    with pytest.raises(InputError, match='Past!C4: "Rate" '):
        read(["From", "To", "Rate"], *[["Hull", "Leeds", 4]] * 2, ["Hull", "Leeds", cell])


def test_history_in_other_units_is_noted():
    assert (
        "about 100 times the unit cost"
        in read(["From", "To", "Rate"], ["Hull", "Leeds", 400])[1][0]
    )


def test_orders_are_added_up_by_the_period_that_matches_the_demand_unless_one_is_given():
    headings = ["Date", "Customer", "Quantity"]
    assert read(headings, *weekly(13, 30)) == ({"demand": {0: [120, 120, 150]}}, [])
    assert read(headings, *weekly(3, 110)) == ({"demand": {0: [110] * 3}}, [])
    assert read(headings, *weekly(13, 30), period="week")[0] == {"demand": {0: [30] * 13}}


def test_a_month_that_the_list_covers_only_in_part_is_left_out():
    found, _ = read(["Date", "Customer", "Quantity"], *weekly(14, 30), period="month")
    assert found == {"demand": {0: [120, 120, 150]}}


def test_a_period_with_no_order_is_zero_once_the_customer_has_begun():
    found, _ = read(
        ["Order", "Month", "Customer", "Ordered", "Price"],
        [1, "Jan", "Leeds", 100, 80],
        [2, "Jan", "Leeds", 30, 80],
        [3, "Feb", "York", 60, 80],
        [4, "Mar", "Leeds", 110, 80],
    )
    assert found == {"demand": {0: [130, 0, 110], 1: [60, 0]}}


def test_without_dates_each_row_is_a_period_and_a_source_gives_its_supply():
    rows = [["Plant", "Output"], ["Derby", 280], ["Derby", 310]]
    assert read(*rows) == ({"supply": {1: [280, 310]}}, [])
    with pytest.raises(InputError, match="cannot be added up by month"):
        read(*rows, period="month")


def test_numbered_places_are_told_apart_by_their_headings():
    numbered = PROBLEM.replace(sources=["1", "2"], destinations=["1", "2"])
    found, _ = read(["Week", "To", "From", "Rate"], [1, 2, 1, 6.5], problem=numbered)
    assert found == {"unit_cost": {1: [approx(6.5)]}}


def twice_a_month(spell, days=(3, 25)):
    dates = [datetime.date(2025, month, day) for month in range(1, 6) for day in days]
    return [[spell(date), "Leeds", 55 + date.month] for date in dates]


MONTHLY = {"demand": {0: [112, 114, 116, 118, 120]}}
ORDERS = ["Date", "Customer", "Quantity"]


@pytest.mark.parametrize("heading", ["Date", "Day", "Shipped on"])
@pytest.mark.parametrize(
    "form",
    [
        *("%d-%b-%y", "%d %b %Y", "%B %d, %Y", "%A, %d %B %Y", "%d%b%Y", "%a %d/%m/%Y"),
        *("%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%m/%d/%Y 8:05 PM", "%d-%m-%Y %H:%M:%S"),
        *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%dT23:30:00+02:00"),
    ],
)
def test_dates_give_the_same_however_they_are_written(heading, form):
    orders = twice_a_month(lambda date: date.strftime(form))
    assert read([heading, "Customer", "Quantity"], *orders) == (MONTHLY, [])


@pytest.mark.parametrize("heading", ["Date", "Date ordered", "invoice_date", "Day"])
@pytest.mark.parametrize(
    "spell",
    [lambda date: date.toordinal() - 693_594 + 0.75, lambda date: int(f"{date:%Y%m%d}")],
)
def test_a_number_is_a_date_if_its_heading_says_so(heading, spell):
    assert read([heading, "Customer", "Quantity"], *twice_a_month(spell)) == (MONTHLY, [])


def test_a_quantity_is_never_taken_for_a_date():
    large = PROBLEM.replace(demand=[45_000, 60])
    found, _ = read(["Customer", "Ordered to date"], ["Leeds", 45_660], problem=large)
    assert found == {"demand": {0: [45_660]}}
    for text in ["1,950", "1,950.10", "2.012,10", "1,950 t", "4 to 8", "001203", "Jan-25", "2025"]:
        assert not looks_like_date(text)


def test_dates_that_read_two_ways_are_refused_unless_that_makes_no_difference():
    with pytest.raises(InputError, match=r'A2: the date is "03/01/2025", .* 3 January or 1 March'):
        read(ORDERS, *twice_a_month("{:%d/%m/%Y}".format, days=(3, 10)))
    assert read(ORDERS, *twice_a_month("{:%d/%m/%Y}".format, days=(1, 1)))[0] == MONTHLY
    assert read(ORDERS, *twice_a_month("{:%d.%m.%Y}".format, days=(3, 10)))[0] == MONTHLY


@pytest.mark.parametrize("cell", ["soon", "03-Mai-25", "31/02/2025", "05/13/2025", "Mar-25", None])
def test_an_order_with_no_date_is_refused_by_its_cell_and_a_total_is_not(cell):
    orders = twice_a_month("{:%d/%m/%Y}".format)
    assert read(ORDERS, *orders, [cell, "Total", 580])[0] == MONTHLY
    with pytest.raises(InputError, match=r"Past!A12: the date is .* cannot be read as a date"):
        read(ORDERS, *orders, [cell, "Leeds", 5])
    assert read(ORDERS, [cell, "Leeds", 99], period="row")[0] == {"demand": {0: [99]}}


def test_a_sheet_that_is_no_history_says_what_one_looks_like():
    with pytest.raises(InputError, match=r'no history on "Past"\. List invoices under From, To'):
        read(["Colour", "Rate"], ["red", 4])
