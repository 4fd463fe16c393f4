"""The planner's data: validated once, when it is built, and never changed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ifctp_xl.model.arrays import Bools, Floats, Ints, frozen
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.interval_array import Figures, Intervals
from ifctp_xl.model.keyed import Keyed, KeyedIntervals
from ifctp_xl.model.problem_input.arguments import ByProduct, Lanes, arguments_of, tables_of
from ifctp_xl.model.problem_input.filling import filled
from ifctp_xl.model.problem_input.usable_entries import check_size, usable_entries
from ifctp_xl.model.problem_input.validation import faults_in
from ifctp_xl.model.schema import COLUMNS, Column, Columns
from ifctp_xl.model.tables import Skeleton, Tables

Words = Sequence[Any] | NDArray[Any]


class Problem(Skeleton, Columns):
    """Sources, depots, destinations and the lanes between them.

    A figure is a number, a `(low, high)` pair or an `Interval`. Figures for lanes come as a
    sources × destinations matrix, in which a unit cost of None or NaN means no lane. Or give
    `lanes`, a list of `(from, to)`, and one figure for each. The attributes always have that second
    form, with indices. In a rule, None means that it does not apply there.

    Depots are numbered on from the sources where a lane starts, and on from the destinations where
    it ends. A figure that differs by product is a dict from product to figures; as an attribute it
    holds the first product's figures, then the second's, and so on.
    """

    tables: Tables
    """As they were given, with no default filled in and nothing worked out."""
    filled: Tables
    """What they mean. Each column is an attribute too."""
    usable: Ints
    """The entries of `unit_cost` that can carry something."""

    def __init__(
        self,
        supply: ByProduct,
        demand: ByProduct,
        unit_cost: ByProduct | None = None,
        fixed_charge: Figures | None = None,
        *,
        sources: Sequence[str] | None = None,
        destinations: Sequence[str] | None = None,
        lanes: Lanes | None = None,
        max_quantity: Figures | None = None,
        min_quantity: Figures | None = None,
        lane_status: Words | None = None,
        opening_cost: Figures | None = None,
        max_sources: Figures | None = None,
        shortage_cost: ByProduct | None = None,
        production_cost: ByProduct | None = None,
        min_output: ByProduct | None = None,
        source_status: Words | None = None,
        depots: Sequence[str] = (),
        depot_capacity: Figures | None = None,
        handling_cost: Figures | None = None,
        depot_opening_cost: Figures | None = None,
        min_throughput: Figures | None = None,
        depot_status: Words | None = None,
        products: Sequence[str] | None = None,
        carries: ByProduct | None = None,
        carrier: Words | None = None,
        truck_size: Figures | None = None,
        distance: Figures | None = None,
        coordinates: Mapping[str, tuple[float, float]] | Figures | None = None,
        unit_cost_per_km: Figures | None = None,
        fixed_charge_per_km: Figures | None = None,
        road_factor: float = 1.0,
        distance_unit: str = "km",
    ) -> None:
        self._hold(tables_of(locals()))

    @classmethod
    def of(cls, tables: Tables) -> Problem:
        """Raises InputError with every fault at once."""
        problem = cls.__new__(cls)
        problem._hold(tables)
        return problem

    def _hold(self, tables: Tables) -> None:
        check_size(tables)
        with np.errstate(invalid="ignore"):  # An infinite figure is a fault, or means no limit.
            meant = filled(tables)
        if faults := faults_in(tables, meant):
            raise InputError(faults)
        held = {name: value for name, value in vars(tables).items() if name != "columns"}
        held |= {name: _attribute(column, meant[name]) for name, column in COLUMNS.items()}
        held |= {"lanes": frozen(tables.lanes), "road_factor": float(tables.road_factor)}
        vars(self).update(held, tables=tables, filled=meant, usable=frozen(usable_entries(meant)))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A Problem never changes. Use replace({name}=...) for a copy.")

    def replace(self, **changes: Any) -> Problem:
        """A copy with some arguments changed. Figures for lanes come one a lane.

        Distances and costs that were worked out are worked out again.
        """
        given = arguments_of(self.tables)
        keeps_products = self.products and not isinstance(changes.get("unit_cost"), Mapping)
        given["carries"] = self.filled["carries"] if keeps_products else None
        return Problem(**given | changes)

    def with_columns(self, **columns: Keyed) -> Problem:
        """A copy with other figures in some columns. Each lane carries the products that it did."""
        carried = {"carries": self.filled["carries"]} if self.products else {}
        return Problem.of(self.tables.with_columns(**carried | columns))

    @property
    def coordinates(self) -> Floats:
        """Latitude and longitude of the sources, depots and destinations. Both may be NaN."""
        return self.filled.coordinates

    @property
    def is_network(self) -> bool:
        return self.tables.is_network

    @property
    def has_carriers(self) -> bool:
        return self.tables.uses("carrier")

    @property
    def has_trucks(self) -> bool:
        return self.tables.uses("truck_size")

    @property
    def has_uncertain_quantities(self) -> bool:
        quantities = (name for name, column in COLUMNS.items() if column.kind == "quantity")
        return any((getattr(self, name).width > 0).any() for name in quantities)

    def carries(self, entries: Ints) -> Bools:
        """For some entries of `unit_cost`: does the lane take that product?"""
        return np.asarray(self.filled["carries"].at(entries)[..., 0] > 0)

    def lane_name(self, lane: int) -> str:
        """`S1 to D2`, or `S1 to D2 by Rail`"""
        return self.tables.name("lane", lane)

    def arc_name(self, entry: int) -> str:
        """For an entry of `unit_cost`: `S1 to D2`, or `S1 to D2 (Flour)`"""
        return self.tables.entry_name("lane", entry)

    def supply_name(self, entry: int) -> str:
        """For an entry of `supply`: `S1`, or `S1 (Flour)`"""
        return self.tables.entry_name("source", entry)

    def demand_name(self, entry: int) -> str:
        """For an entry of `demand`: `D1`, or `D1 (Flour)`"""
        return self.tables.entry_name("destination", entry)

    def __repr__(self) -> str:
        parts = ("sources", "depots", "destinations", "products")
        sizes = [f"{size} {part}" for part in parts if (size := len(getattr(self, part)))]
        return f"<Problem: {', '.join(sizes)}, {len(self.lanes)} lanes>"


def _attribute(column: Column, keyed: Keyed) -> Intervals | NDArray[Any]:
    if column.table == "lane" and keyed.keys.products > 1:
        return KeyedIntervals(keyed)
    values = keyed.spread()
    if column.ranged:
        return Intervals(*values.T)
    return frozen(values if column.kind == "text" else values[:, 0])
