"""What a formula is worth, as a linear function of the decisions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ifctp_xl.books.area import Area


class Address(NamedTuple):
    """One cell. Lighter than an Area, since a model has one for every lane."""

    sheet: str
    row: int
    column: int

    @property
    def area(self) -> Area:
        return Area(*self)


def addresses(area: Area) -> list[Address]:
    """Row by row."""
    columns = range(area.column, area.last_column + 1)
    return [Address(area.sheet, r, c) for r in range(area.row, area.last_row + 1) for c in columns]


Variable: TypeAlias = Address | frozenset[Address]
"""A decision cell. A set of them stands for 1 if any is above zero, as in `IF(B2>0, ...)`."""


class Traced(float):
    """A number that remembers its cell. Of two that are combined, the first gives the cell."""

    __slots__ = ("origin", "parts")
    origin: Address
    parts: tuple[Address, ...]
    """If it is a sum, the cells of its first few terms."""


_MOST_PARTS = 4


def traced(value: float, origin: Address | None, parts: tuple[Address, ...] = ()) -> float:
    if origin is None:
        return value
    number = Traced(value)
    number.origin, number.parts = origin, parts
    return number


def origin_of(*numbers: float) -> Address | None:
    return next((number.origin for number in numbers if type(number) is Traced), None)


def parts_of(number: float) -> tuple[Address, ...]:
    return (number.parts or (number.origin,)) if type(number) is Traced else ()


@dataclass(frozen=True, slots=True)
class LinearForm:
    terms: dict[Variable, float]
    constant: float = 0.0


Amount: TypeAlias = LinearForm | float


class NotLinearError(Exception):
    """A formula that we cannot follow. Its text says why, to follow the cell's address."""


class BrokenFormulaError(NotLinearError):
    """One that gives an error, or whose cells we cannot find. It says nothing of the costs."""


def total(amounts: Iterable[Amount]) -> Amount:
    terms: dict[Variable, float] = {}
    constant = 0.0
    for amount in amounts:
        if isinstance(amount, LinearForm):
            for x, rate in amount.terms.items():
                terms[x] = _plus(terms[x], rate) if x in terms else rate
            amount = amount.constant
        constant = _plus(constant, amount)
    return LinearForm(terms, constant) if terms else constant


def product(one: Amount, other: Amount) -> Amount:
    if not isinstance(other, LinearForm):
        if not isinstance(one, LinearForm):
            return _times(one, other)
        terms = {x: _times(rate, other) for x, rate in one.terms.items()}
        return LinearForm(terms, _times(one.constant, other) if one.constant else 0.0)
    if not isinstance(one, LinearForm):
        return product(other, one)
    for test, flows in ((one, other), (other, one)):
        # Flows are 0 anyway while a test of whether they are used is.
        (tested, rate), *rest = test.terms.items()
        if isinstance(tested, frozenset) and tested >= set(flows.terms) and not rest:
            if_used = product(LinearForm(flows.terms), _plus(rate, test.constant))
            return total([if_used, product(test, flows.constant)])
    raise NotLinearError("multiplies one decision by another")


def difference(one: Amount, other: Amount) -> Amount:
    return total([one, product(other, -1.0)])


def scaled(value: float, factor: float) -> float:
    """Rounded, so that 0.1 × 3 is what the planner would type."""
    exact = value if factor == 1 else float(f"{value * factor:.15g}")
    return traced(exact, origin_of(value, factor))


def exceeds(one: float, other: float) -> bool:
    """By more than rounding."""
    return one > other and not math.isclose(one, other)


def _plus(one: float, other: float) -> float:
    origin = origin_of(one, other) if one else origin_of(other, one)
    return traced(one + other, origin, (parts_of(one) + parts_of(other))[:_MOST_PARTS])


def _times(one: float, other: float) -> float:
    first = one if type(one) is Traced else other
    return traced(one * other, first.origin, first.parts) if type(first) is Traced else one * other
