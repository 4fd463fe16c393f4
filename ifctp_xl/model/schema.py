"""Every column that a planner can give, stated once.

Validation, `Problem.replace`, the reader, templates, picks, scenarios and the manual's column
reference all read this table. A column's name is its attribute of Problem, and its argument.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from ifctp_xl.model.arrays import Floats, Texts
from ifctp_xl.model.interval_array import Intervals

Table: TypeAlias = Literal["source", "depot", "destination", "lane", "place"]
"""What a column has a row for. The places are the sources, the depots and then the destinations."""
Kind: TypeAlias = Literal["cost", "quantity", "number", "count", "degrees", "flag", "text"]
"""A cost or a quantity may be a range. A count is a whole number, and a flag is yes (1) or no."""
Offer: TypeAlias = Literal["all", "network", "rules"]

NO_LIMIT_WORDS = ("no limit", "unlimited", "any", "inf", "∞")
STATUSES = ("open", "closed", "required")
LARGEST_FIGURE = 1e15
"""Excel keeps 15 digits, so nothing larger is a real cost or quantity."""


@dataclass(frozen=True)
class Column:
    table: Table
    kind: Kind
    heading: str
    help: str
    name: str = ""
    default: float | str = math.nan
    """What an empty cell means. NaN is "none", and infinity "no limit"."""
    needed: bool = False
    by_product: bool = False
    """Each product may have its own. All products share any other."""
    least: float = 0.0
    most: float = LARGEST_FIGURE
    above_least: bool = False
    """The least itself will not do."""
    up_to: str | None = None
    """Another column of its table, which it may not exceed."""
    choices: tuple[str, ...] = ()
    rate: str | None = None
    """The setting that, times a lane's distance, stands in for an empty cell."""
    network: bool = False
    """Using it takes a problem beyond the paper's."""
    synonyms: tuple[str, ...] = ()
    """Other whole headings for it."""
    endless: tuple[str, ...] = ()
    """Words that a cell may hold for infinity, where that means no limit or no lane."""
    headed_ends: bool = False
    """Though it is one number, a sheet may head it low and high, as the costs beside it are."""
    offered: tuple[Offer, ...] = ("rules",)
    """The templates that have it even when it is empty."""

    @property
    def ranged(self) -> bool:
        return self.kind in ("cost", "quantity")

    @property
    def label(self) -> str:
        """As a message calls it."""
        return self.heading.lower()


def _column(table: Table, kind: Kind, heading: str, help: str, **more: Any) -> Any:
    return Column(table, kind, heading, help, **more)


def _limit(table: Table, kind: Kind, heading: str, help: str, **more: Any) -> Any:
    unlimited: dict[str, Any] = {"default": math.inf, "most": math.inf, "endless": NO_LIMIT_WORDS}
    return Column(table, kind, heading, help, **unlimited | more)


def _status(table: Table, help: str, **more: Any) -> Any:
    return Column(table, "text", "Status", help, default="open", choices=STATUSES, **more)


# fmt: off
class Columns:
    """On the class, each is its Column. On a Problem it is the figures, defaults filled in."""

    supply: Intervals = _column(
        "source", "quantity", "Supply", "the most that it can ship",
        needed=True, by_product=True, offered=("all",))
    opening_cost: Intervals = _column(
        "source", "cost", "Opening cost", "paid once if the source is used", default=0)
    production_cost: Intervals = _column(
        "source", "cost", "Production cost", "paid on each unit that it ships",
        default=0, by_product=True, network=True, offered=("network", "rules"))
    min_output: Floats = _column(
        "source", "number", "Min output", "the least that it ships of a product, if it ships any",
        default=0, by_product=True, headed_ends=True)
    source_status: Texts = _status(
        "source", "a closed source ships nothing; a required one counts as used, whatever it ships",
        synonyms=("Source status", "Plant status", "Supplier status", "Site status"))

    depot_capacity: Intervals = _column(
        "depot", "quantity", "Capacity", "the most that it receives, all products together",
        endless=NO_LIMIT_WORDS, offered=("all",))
    handling_cost: Intervals = _column(
        "depot", "cost", "Handling cost", "paid on each unit that it receives",
        default=0, offered=("all",))
    depot_opening_cost: Intervals = _column(
        "depot", "cost", "Opening cost", "paid once if the depot is used",
        default=0, offered=("all",))
    min_throughput: Floats = _column(
        "depot", "number", "Min throughput", "the least that it receives in all, if it is used",
        default=0, synonyms=("Minimum throughput",))
    depot_status: Texts = _status(
        "depot", "a closed depot takes nothing; a required one counts as used, whatever it takes",
        synonyms=("Depot status", "Warehouse status", "DC status", "Site status"))

    demand: Intervals = _column(
        "destination", "quantity", "Demand", "what it needs",
        needed=True, by_product=True, offered=("all",))
    max_sources: Floats = _limit(
        "destination", "count", "Max sources", "how many places may serve it", least=1)
    shortage_cost: Intervals = _column(
        "destination", "cost", "Shortage cost", "demand may go unmet, at this price a unit",
        by_product=True)

    carrier: Texts = _column(
        "lane", "text", "Carrier", "lets several lanes join the same two places",
        default="", network=True, synonyms=("Mode",), offered=("network",))
    unit_cost: Intervals = _column(
        "lane", "cost", "Unit cost", "paid on each unit that it carries",
        needed=True, by_product=True, rate="unit_cost_per_km",
        endless=("M", "big M", "inf", "∞"), offered=("all",))
    fixed_charge: Intervals = _column(
        "lane", "cost", "Fixed charge", "paid once if the lane is used, or for each truck",
        default=0, rate="fixed_charge_per_km", offered=("all",))
    truck_size: Floats = _limit(
        "lane", "number", "Truck size", "the fixed charge is paid for each truck begun",
        above_least=True, network=True, headed_ends=True, offered=("network",))
    distance: Floats = _column(
        "lane", "number", "Distance", "its length, in place of that from coordinates",
        headed_ends=True, offered=("network",))
    min_quantity: Floats = _column(
        "lane", "number", "Min quantity", "the least that it carries, if it is used",
        default=0, up_to="max_quantity")
    max_quantity: Floats = _limit("lane", "number", "Max quantity", "the most that it carries")
    lane_status: Texts = _status(
        "lane", "a closed lane carries nothing; a required one counts as used, whatever it carries")

    latitude: Floats = _column(
        "place", "degrees", "Latitude", "for distances and the map",
        least=-90, most=90, offered=("network",))
    longitude: Floats = _column(
        "place", "degrees", "Longitude", "for distances and the map",
        least=-180, most=180, offered=("network",))
# fmt: on


COLUMNS: dict[str, Column] = {
    name: replace(column, name=name)
    for name, column in vars(Columns).items()
    if isinstance(column, Column)
}
COSTS = tuple(name for name, column in COLUMNS.items() if column.kind == "cost")

SINGLE_SOURCE = Column(
    "destination", "flag", "Single source", "yes is short for a Max sources of 1", "single_source"
)
SHEET_COLUMNS: dict[str, Column] = {
    column.name: column
    for column in sorted([SINGLE_SOURCE, *COLUMNS.values()], key=lambda column: not column.needed)
}
"""Those that a sheet may have, with the needed ones first. One is no attribute of a Problem."""

CARRIES = Column("lane", "flag", "Product", "", "carries", by_product=True)
"""Whether a lane may carry a product. On a sheet, its rows say so by naming their products."""
