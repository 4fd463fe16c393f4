"""What was read from a workbook, and from where."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from ifctp_xl.books.area import Area
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.scenario import Scenario
from ifctp_xl.model.settings import Options, Settings
from ifctp_xl.reading.selection.picks.question import QuestionError
from ifctp_xl.reading.values.distance_units import StatedUnit

SETTINGS_SHEET = "Settings"
SCENARIOS_SHEET = "Scenarios"
OWN_PLAN_SHEET = "Your plan"


@dataclass(frozen=True, slots=True)
class RangeRead:
    role: str
    """In the planner's words, such as `Lanes` or `Unit cost low`."""
    area: Area
    """Every cell that was read for it, with its headings and names."""


RATES = ("unit_cost_per_km", "fixed_charge_per_km")


@dataclass
class Rates:
    """How lanes are priced by their length."""

    per_km: dict[str, Interval] = field(default_factory=dict)
    """Those of RATES that are given and can be read."""
    cells: dict[str, Area] = field(default_factory=dict)
    """Where each is given, whether or not it can be read."""
    road_factor: float = 1.0
    units: list[StatedUnit] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)


@dataclass(frozen=True)
class Doubt:
    """A question that stops a plan, if it matters to that plan."""

    question: QuestionError
    matters: Callable[[Plan], bool] | None = None
    """None if it matters to every plan."""


@dataclass(frozen=True)
class Reading:
    problem: Problem
    ranges: tuple[RangeRead, ...]
    notes: tuple[Fault, ...]
    """What the planner should know, though it stops nothing."""
    locate: Callable[[str, int], Area | None]
    """The cell or cells behind one entry of a Problem's field, such as `("supply", 2)`."""
    options: Options = field(default_factory=Options)
    """The settings that the workbook's own model implies."""
    confirmation: str = ""
    """A sentence, if the sheet's own total cost bears the reading out."""
    doubts: tuple[Doubt, ...] = ()
    chosen: Mapping[str, Area] = field(default_factory=dict)
    """The choice among several problems, to be stored as picked ranges are."""
    unmeasured: Callable[[], list[Fault]] = list
    """Why the distances cannot be relied on, or some lane into a destination has none."""
    distance_faults: tuple[Fault, ...] = ()
    """What is wrong with distances that the problem itself does not use."""

    def require_for(self, scenarios: Iterable[Scenario]) -> None:
        """Raises InputError if a scenario uses distances that cannot be read."""
        for scenario in scenarios if self.distance_faults else ():
            rated = any(getattr(scenario.problem, rate) is not None for rate in RATES)
            if rated or scenario.settings.max_distance is not None:
                raise InputError(self.distance_faults)

    def require(self, settings: Settings) -> None:
        """Raises InputError if the workbook lacks a figure that these settings need."""
        if settings.max_distance is not None and (faults := self.unmeasured()):
            raise InputError(faults)

    def warnings(self, plans: Iterable[Plan]) -> list[Fault]:
        """The questions that some plans would raise, for when there is no final plan yet."""
        plans = list(plans)
        raised = [d for d in self.doubts if d.matters is None or any(map(d.matters, plans))]
        return [fault for doubt in raised for fault in doubt.question.faults]

    def check(self, plan: Plan) -> None:
        """Raises the first question that this plan makes matter."""
        for doubt in self.doubts:
            if doubt.matters is None or doubt.matters(plan):
                raise doubt.question
