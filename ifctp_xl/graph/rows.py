"""A rule of the planner's, as linear rows that know their cell and their sentence."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ifctp_xl.model.arrays import Floats, Ints

Variable: TypeAlias = Literal["ship", "short", "use", "any", "open", "runs"]
"""The flow on an arc; what a demand lacks; and switches: a lane is used, any of some lanes is, a
site is, and a supply ships anything."""
Owner: TypeAlias = Literal["lane", "source", "depot", "supply"]
Effect: TypeAlias = Literal["closed", "required", "least", "most"]
"""The owner is not used; is used; moves at least an amount if it is used; or at most an amount."""


class Term(NamedTuple):
    """Coefficients on one kind of variable. A row may hold each variable only once."""

    variable: Variable
    row: Ints
    at: Ints
    """Arcs, demands, lanes, sites or supplies: one for each coefficient."""
    factor: Floats | float = 1.0
    group: Ints | None = None
    """For `any`: the lanes that share a switch have one of them here. A group lies in one row."""


class Bound(NamedTuple):
    """What some rows come to, where each bears on single lanes, sites or supplies.

    The graph folds it into those, so every algorithm that knows the effect heeds the rule.
    """

    owner: Owner
    effect: Effect
    at: Ints
    """Rows of the owner's table; for a supply, entries."""
    amounts: Floats
    alarm: str
    """For a sheet to show where it is broken. `{}` stands for the amount."""


@dataclass(frozen=True, eq=False)
class Rule:
    """For each label, `lower <= the sum of its terms <= upper`."""

    name: str
    """Of its rows, in an exported model. No two rules of a graph share one."""
    labels: Ints
    terms: tuple[Term, ...]
    says: Callable[[int], str]
    """The row with a label, as a clause: `S1 to D2 is closed`."""
    about: Callable[[int], tuple[str, int]]
    """Its figure, as a column or a setting and an index into it. That leads to its cell."""
    lower: Floats | float = -np.inf
    upper: Floats | float = np.inf
    bound: Bound | None = None
    pushes: bool = False
    """Keeping it may force a destination to take more than it needs."""
    ranged: str | None = None
    """The column that its upper limits come from, if that is a range and so differs by future."""

    @property
    def feature(self) -> str:
        """What an algorithm must support in order to heed it."""
        return f"{self.bound.owner} {self.bound.effect}" if self.bound else self.name

    @property
    def is_floor(self) -> bool:
        """More flow could help to keep it, but none may be moved just for that."""
        return not self.pushes and any(len(at) for at in self.rewarded("ship"))

    def has(self, *variables: Variable) -> bool:
        return any(term.variable in variables for term in self.terms)

    def rewarded(self, variable: Variable) -> Iterator[Ints]:
        """The variables of one kind of which more could help to keep some row."""
        floor, ceiling = (np.isfinite(self.limits(side)) for side in (-1, 1))
        for term in self.terms:
            if term.variable == variable:
                up, down = np.greater(term.factor, 0), np.less(term.factor, 0)
                yield term.at[(floor[term.row] & up) | (ceiling[term.row] & down)]

    def limits(self, side: int) -> Floats:
        """Each row's lower (-1) or upper (1) limit."""
        return np.full(len(self.labels), self.lower if side < 0 else self.upper, float)


class Label(NamedTuple):
    """One row of one rule."""

    rule: str
    label: int
