"""What a solve returns."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.formatting import counted, number
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan, Shipment
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings

CHEAPER = "cheaper"
"""In place of a method's name, for the cheaper plan."""


class Status(StrEnum):
    """Why the work ended."""

    OPTIMAL = "optimal"
    """Proven within the gap."""
    TIME_LIMIT = "time_limit"
    STOPPED = "stopped"
    """The user asked to stop."""
    NOT_PROVEN = "not_proven"
    """The solver ended, but its arithmetic is too coarse for these figures. Time would not help."""

    @classmethod
    def of(cls, stages: Iterable[Stage]) -> Status:
        """Optimal only when every stage is."""
        statuses = {stage.status for stage in stages}
        worst_first = (cls.STOPPED, cls.TIME_LIMIT, cls.NOT_PROVEN)
        return next((status for status in worst_first if status in statuses), cls.OPTIMAL)


@dataclass(frozen=True, slots=True)
class Stage:
    """One optimisation within a method."""

    name: str
    status: Status
    value: float
    """The best value found."""
    bound: float
    """No plan can do better than this."""
    gap: float
    """How far the value may be from the best possible, as a share."""
    seconds: float
    tie_break: bool = False
    """It only chooses among the plans that are best in an earlier stage."""


@dataclass(frozen=True, slots=True)
class Payoff:
    """One objective's row in the payoff table."""

    best: float
    worst: float

    def membership(self, value: float) -> float:
        """1 at the best value, 0 at the worst, linear between."""
        if math.isclose(self.best, self.worst, rel_tol=tolerances.COST):
            return float(
                value <= self.worst or math.isclose(value, self.worst, rel_tol=tolerances.COST)
            )
        return min(1.0, max(0.0, (self.worst - value) / (self.worst - self.best)))


@dataclass(frozen=True, slots=True)
class Service:
    """How the search for a service level ended. The protection is in the result's settings."""

    level: float
    """The share of futures that was asked for."""
    served: float
    """The share that the plan's lanes serve, on draws that played no part in choosing it."""
    reached: bool
    price: float
    """What the added protection adds to the expected cost."""
    complete: bool
    """False if time ran out before every level of protection was tried."""


@dataclass(frozen=True, eq=False)
class MarginalValues:
    """Rates of change in the least expected cost on a plan's lanes."""

    supply: Floats
    """What one more unit at each source would save."""
    demand: Floats
    """What one more unit at each destination would cost; infinite if the lanes cannot bring it."""


@dataclass(frozen=True, repr=False)
class Result:
    """A verified plan, and how it stands against the ideal."""

    plan: Plan
    settings: Settings
    ideal: Interval
    """The least centre ± the least width. Usually no one plan has both."""
    stages: tuple[Stage, ...]
    payoff: Mapping[str, Payoff] = field(default_factory=dict)
    """The two objectives of a compromise method. Empty for the other methods."""
    extremes: Mapping[str, Plan] = field(default_factory=dict)
    """The best plan for each objective in the payoff table, or else in the ideal."""
    service: Service | None = None
    served: float | None = None
    """The share of futures in which the plan's lanes, with new quantities, could serve everyone."""
    marginal: MarginalValues | None = None
    cheaper: Result | None = None
    """The result of adopting `cheaper_plan`."""

    @property
    def cheaper_plan(self) -> Plan | None:
        """The least expected cost among plans no dearer at either end, if it saves 0.5%."""
        return self.cheaper.plan if self.cheaper else None

    @property
    def problem(self) -> Problem:
        return self.plan.problem

    @property
    def method(self) -> str:
        return self.settings.method

    @property
    def status(self) -> Status:
        return Status.of(self.stages)

    @property
    def cost(self) -> Interval:
        return self.plan.cost

    @property
    def distance(self) -> float:
        return self.cost.distance(self.ideal)

    @property
    def satisfaction(self) -> float | None:
        """λ: the plan's lower membership. None when the method is no compromise."""
        memberships = (row.membership(getattr(self.cost, k)) for k, row in self.payoff.items())
        return min(memberships, default=None)

    @property
    def shipments(self) -> tuple[Shipment, ...]:
        return self.plan.shipments

    @property
    def allocation(self) -> Floats:
        """The quantities as a sources × destinations matrix."""
        return self.plan.allocation

    def __repr__(self) -> str:
        cost = self.cost
        return (
            f"<Result {self.method}, {self.status}: cost {cost} "
            f"({number(cost.centre)} ± {number(cost.width)}), "
            f"{counted(len(self.plan.lanes), 'lane')}, distance {number(self.distance)}>"
        )
