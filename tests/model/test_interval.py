"""Interval arithmetic, the distance and the paper's order."""

import pytest
from hypothesis import given, strategies as st
from pytest import approx

from ifctp_xl import InputError, Interval

numbers = st.floats(-1e6, 1e6)
intervals = st.builds(Interval.from_centre, numbers, st.floats(0, 1e6))


def test_width_is_a_half_width():
    assert (Interval(4, 8).centre, Interval(4, 8).width) == (6, 2)
    assert Interval.from_centre(6, 2) == Interval(4, 8)
    assert Interval(5) == Interval(5, 5)


def test_intervals_add_end_by_end():
    assert sum([Interval(4, 8), Interval(10, 30)]) + 1 == Interval(15, 39)


@given(intervals, numbers)
def test_a_factor_scales_the_centre_and_the_size_of_the_width(interval, factor):
    scaled = factor * interval
    expected = (factor * interval.centre, abs(factor) * interval.width)
    assert (scaled.centre, scaled.width) == approx(expected, abs=1e-3)


def test_the_order_goes_by_distance_from_the_ideal():
    ideal = Interval.from_centre(10, 1)
    near, as_near, far = (Interval.from_centre(*p) for p in [(13, 5), (14, 4), (10, 7)])
    assert near.distance(ideal) == 5
    assert near.precedes(far, ideal, strictly=True)
    assert not far.precedes(near, ideal)
    assert near.precedes(near, ideal)
    assert not near.precedes(near, ideal, strictly=True)
    assert near.precedes(as_near, ideal, strictly=True)  # As the paper defines it.


@pytest.mark.parametrize("ends", [(8, 4), (float("nan"), 1), (0, float("inf"))])
def test_ends_that_make_no_interval_are_refused(ends):
    with pytest.raises(InputError):
        Interval(*ends)
