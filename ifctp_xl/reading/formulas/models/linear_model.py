"""A sheet's optimisation model: decisions, an objective and constraints, all by their cells."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ifctp_xl.books.area import Area
from ifctp_xl.reading.formulas.evaluation.evaluator import Evaluator
from ifctp_xl.reading.formulas.evaluation.linear_form import (
    Address,
    Amount,
    LinearForm,
    Variable,
    difference,
    origin_of,
    traced,
)
from ifctp_xl.reading.formulas.evaluation.operands import Opaque


@dataclass(frozen=True)
class WrittenRule:
    """A constraint as the planner wrote it, which may be over many cells."""

    text: str
    """Such as `E2:E4 <= G2:G4`."""
    area: Area
    """The cells that stand for it: its limits, or its left side if the limit is typed in."""

    @classmethod
    def on_cell(cls, cell: Address, text: str) -> WrittenRule:
        return cls(f"{cell.area.address} {text}", cell.area)

    @property
    def widened(self) -> Area:
        """What to ignore, to answer a question about it. Its own area would drop the rule."""
        return replace(self.area, columns=self.area.columns + 1)


@dataclass(frozen=True, eq=False)
class Constraint:
    """`low <= terms <= high`, for one cell of a rule. No term's rate is 0."""

    terms: dict[Variable, float]
    low: float
    high: float
    cell: Address
    rule: WrittenRule

    @classmethod
    def of(
        cls, left: Amount, sign: str, right: Amount, cell: Address, rule: WrittenRule
    ) -> Constraint:
        form = difference(left, right)
        form = form if isinstance(form, LinearForm) else LinearForm({}, form)
        limit = traced(0.0 - form.constant, origin_of(form.constant))
        low, high = -math.inf if sign == "<=" else limit, math.inf if sign == ">=" else limit
        return cls({x: rate for x, rate in form.terms.items() if rate}, low, high, cell, rule)

    @property
    def is_even(self) -> bool:
        """Whether its rates are all of one size, whatever their signs."""
        sizes = set(map(abs, self.terms.values()))
        return math.isclose(min(sizes), max(sizes))

    @property
    def has_both_signs(self) -> bool:
        return min(self.terms.values()) < 0 < max(self.terms.values())

    def limits_alone(self) -> Constraint:
        """Without its terms, so that it is quick to divide."""
        return Constraint({}, self.low, self.high, self.cell, self.rule)

    def divided(self, by: float) -> Constraint:
        low, high = (traced(end / by + 0.0, origin_of(end)) for end in (self.low, self.high))
        terms = {x: traced(rate / by, origin_of(rate)) for x, rate in self.terms.items()}
        return Constraint(terms, min(low, high), max(low, high), self.cell, self.rule)


@dataclass
class LinearModel:
    sheet: str
    evaluator: Evaluator
    saved: bool
    """True if Solver stored it. Otherwise it is what the formulas imply."""
    signed: bool = False
    """True if its constraints are those that signs on the sheet show."""
    objective_cell: Address | None = None
    maximises: bool = False
    constraints: list[Constraint] = field(default_factory=list)
    integers: set[Address] = field(default_factory=set)
    binaries: set[Address] = field(default_factory=set)
    unclear: dict[WrittenRule, str] = field(default_factory=dict)
    """The rules that are not linear, or that we cannot follow, each with the reason."""

    @property
    def objective(self) -> LinearForm | Opaque | None:
        value = self.evaluator.value(self.objective_cell) if self.objective_cell else None
        return value if isinstance(value, LinearForm | Opaque) else None

    @cached_property
    def cost_cells(self) -> dict[tuple[str, int, int], Address]:
        """The cell of each quantity's cost, with that decision."""
        rates = self.rates
        lanes = (x for x in rates if isinstance(x, Address) and x not in self.binaries)
        return {at: x for x in lanes if (at := origin_of(rates[x]))}

    @cached_property
    def charge_cells(self) -> dict[tuple[str, int, int], Variable]:
        """The cell of each switch's cost, with that switch."""
        rates = self.rates
        switches = (x for x in rates if isinstance(x, frozenset) or x in self.binaries)
        return {at: x for x in switches if (at := origin_of(rates[x]))}

    @property
    def rates(self) -> dict[Variable, float]:
        return self.objective.terms if isinstance(self.objective, LinearForm) else {}

    @property
    def title(self) -> str:
        return "the saved Solver model" if self.saved else "the model in the formulas"


class StaleModelError(Exception):
    """The model no longer describes its sheet. The text says how, to follow "the model"."""


@dataclass(frozen=True)
class SiteRule:
    """A limit on a weighted sum of the open sites. It is not imposed, but checked on each plan."""

    rule: WrittenRule
    rates: Mapping[tuple[str, str], float]
    """By each site's kind and the key of its name."""
    low: float
    high: float = math.inf


class InexpressibleError(Exception):
    """The model has rules that a Problem cannot hold. Each comes with what it does."""

    def __init__(self, rules: Iterable[tuple[WrittenRule, str]], *, optional: bool = True) -> None:
        self.rules = dict(rules)
        self.optional = optional
        """Whether a plan that leaves them out could still be of use."""
