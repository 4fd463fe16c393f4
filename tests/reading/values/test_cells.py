"""Figures and names, however they are typed."""

import pytest
from hypothesis import given, settings, strategies as st

from ifctp_xl.model.errors import InputError
from ifctp_xl.model.interval import Interval
from ifctp_xl.reading.values.cells import Figures, name_key, name_of


def parse_interval(cell):
    return Figures([cell]).interval(cell)


@pytest.mark.parametrize(
    "text",
    [
        *("[4,8]", "[4; 8]", "[ 4 , 8 ]", "4-8", "4 – 8", "4..8", "4 ... 8", "4 to 8", "4 TO 8"),
        *("6 ± 2", "6+/-2", "<6,2>", "⟨6; 2⟩", "(4, 8)", "$4 - $8", "4–8 €", "4\xa0to\xa08"),
        *("[4,0; 8,0]", "[4.0,8.0]", "4,00-8,00", "\uff14\uff5e\uff18", "EUR 4 to 8 /t", "40e-1-8"),
    ],
)
def test_each_spelling_gives_the_same_range(text):
    assert parse_interval(text) == Interval(4, 8)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 1200.5) for text in ("1,200.5", "1.200,50", "1 200,5", "1\u202f200.5", "1'200.5")],
        *[("$1,200", 1200), ("1,200,000", 1.2e6), ("12,00,000", 1.2e6), ("0,125", 0.125)],
        *[
            (" 4 ", 4),
            (".5", 0.5),
            ("1e-3", 0.001),
            ("−4", -4),
            ("(4)", -4),
            ("1234.567", 1234.567),
        ],
    ],
)
def test_a_number_stored_as_text_is_read(text, value):
    assert parse_interval(text) == Interval(value)


def test_a_width_may_be_a_percentage():
    assert parse_interval("6 +/- 10%") == Interval(5.4, 6.6)


@pytest.mark.parametrize(
    "text",
    [
        "1,200",
        "1.200",
        "[4,5,8]",
        "8-4",
        "5%",
        "5k",
        "4/8",
        "4 8",
        "1-2-3",
        "nan",
        "1e999",
        "",
        "4²",
    ],
)
def test_what_is_ambiguous_or_no_figure_is_refused(text):
    with pytest.raises(InputError):
        parse_interval(text)


def test_a_batch_shares_its_decimal_mark():
    figures = Figures(["1.200", "2,5", None, "x"])
    assert [figures.interval(text) for text in ("1.200", "2,5")] == [Interval(1200), Interval(2.5)]
    assert "Use one decimal mark" in Figures(["1,5", "2,5", "3.5"]).ends("3.5")


PIECES = [*"0123456789.,;-–±%<>[]()$€e' ", "to", "..", "+/-", "000"]


@settings(derandomize=True, max_examples=800, deadline=None, database=None)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.floats())
def test_any_cell_gives_an_interval_or_our_own_error(cell):
    try:
        interval = parse_interval(cell)
    except InputError as error:
        assert str(error).startswith("The value ")
    else:
        assert interval.low <= interval.high


def test_names_keep_their_look_and_match_loosely():
    assert [name_of(cell) for cell in (7.0, "007", " New\xa0 York ")] == ["7", "007", "New York"]
    assert name_key("KÖLN ") == name_key("ko\u0308ln")
    assert name_key("007") != name_key("7")
