"""How to solve: everything that is not the planner's data.

Each setting is stated once. Its check, its row of the Settings sheet and its flag come from that.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any, NamedTuple, TypedDict, Unpack, cast

from ifctp_xl.model.errors import Fault, InputError


class Setting(NamedTuple):
    label: str
    help: str
    kind: type = bool
    wanted: str = "yes or no"
    """What it takes, to follow "Give"."""
    least: float = 0
    most: float = math.inf
    but: float | None = None
    """An end of that range which will not do itself."""
    network: bool = False
    """Only a network's template lists it."""

    def accepts(self, value: Any) -> bool:
        if self.kind in (bool, str):
            return isinstance(value, self.kind) and value != ""
        if isinstance(value, bool) or not isinstance(value, Integral if self.kind is int else Real):
            return False
        return self.least <= cast(float, value) <= self.most and value not in (self.but, math.inf)


def _setting(default: object, *facts: Any, **more: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(*facts, **more)})


class Options(TypedDict, total=False):
    """Settings as keyword arguments. Those left out keep their value."""

    method: str
    time_limit: float
    gap: float
    seed: int
    solver: str
    protection: float
    whole_units: bool
    single_source: bool
    allow_shortfall: bool
    points: int
    draws: int
    budget: float | None
    service: float | None
    max_distance: float | None
    max_open_sources: int | None
    max_open_depots: int | None


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices on the Settings sheet, in its order. One that is None by default is optional."""

    method: str = _setting(
        "fuzzy", "Method", "How to choose the plan. The methods are listed below.",
        str, "the name of a method")
    protection: float = _setting(
        0.0, "Protection", "0 plans for the most supply and the least demand; 1 for the reverse.",
        float, "a number from 0 to 1", most=1)
    whole_units: bool = _setting(False, "Whole units", "Ship whole numbers only.")
    single_source: bool = _setting(
        False, "Single source", "Serve each destination from one source.")
    time_limit: float = _setting(
        30.0, "Time limit (seconds)", "When it runs out, you get the best plan so far.",
        float, "a number of seconds above 0", but=0)
    gap: float = _setting(
        1e-4, "Gap", "A plan counts as proven when it is within this share of the best possible.",
        float, "a share from 0 to below 1, such as 0.0001", most=1, but=1)
    solver: str = _setting(
        "HiGHS", "Solver", "HiGHS is built in. Any other must be installed.",
        str, "the name of a solver")
    seed: int = _setting(
        0, "Seed", "Another number makes the search and the stress test draw differently.",
        int, "a whole number from 0 to 2147483647", most=2**31 - 1)
    points: int = _setting(
        12, "Frontier points", "The most plans to show on the frontier.",
        int, "a whole number from 2 to 200", 2, 200)
    draws: int = _setting(
        10_000, "Stress test draws", "How many futures the stress test tries.",
        int, "a whole number from 100 to 1000000", 100, 10**6)
    budget: float | None = _setting(
        None, "Budget", "Risk reports the chance that the cost exceeds it.",
        float, "an amount of zero or more")
    allow_shortfall: bool = _setting(
        False, "Allow shortfall",
        "If supply is short, ship all that can be shipped, and say who goes short.")
    service: float | None = _setting(
        None, "Service level", "Such as 0.95: protect until the lanes serve that share of futures.",
        float, "a share above 0 and up to 1, such as 0.95", most=1, but=0)
    max_distance: float | None = _setting(
        None, "Max distance", "The longest lane into a destination.",
        float, "a distance above 0", but=0, network=True)
    max_open_sources: int | None = _setting(
        None, "Max open sources", "The most sources that the plan may use.",
        int, "a whole number, 1 or more", 1, network=True)
    max_open_depots: int | None = _setting(
        None, "Max open depots", "The most depots that the plan may use.",
        int, "a whole number, 0 or more", network=True)

    def __post_init__(self) -> None:
        if faults := [
            Fault(f"{name.replace('_', ' ').capitalize()} is {value!r}. Give {setting.wanted}.")
            for name, setting in SETTINGS.items()
            if (value := getattr(self, name)) is not getattr(Settings, name)
            and not setting.accepts(value)
        ]:
            raise InputError(faults)

    def replace(self, **changes: Unpack[Options]) -> Settings:
        """A copy with some settings changed."""
        return replace(self, **changes)


SETTINGS: dict[str, Setting] = {each.name: each.metadata["setting"] for each in fields(Settings)}
NETWORK_LIMITS = tuple(name for name, setting in SETTINGS.items() if setting.network)
BY_DISTANCE = {
    "unit_cost_per_km": Setting(
        "Unit cost per km", "Times the distance, for a lane with no unit cost of its own.",
        float, "a number, zero or more"),
    "fixed_charge_per_km": Setting(
        "Fixed charge per km", "Times the distance, for a lane with no fixed charge of its own.",
        float, "a number, zero or more"),
    "road_factor": Setting(
        "Road factor", "Road distance divided by the straight one, for distances from coordinates.",
        float, "a number above 0, such as 1.3", but=0),
    "distance_unit": Setting(
        "Distance unit", "The unit of every distance, and the one that the rates are for.", str),
}
"""Rows of the Settings sheet that are fields of Problem."""
LABELS = {name: setting.label for name, setting in (SETTINGS | BY_DISTANCE).items()}
# fmt: on
