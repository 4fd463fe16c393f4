"""The planner's lists, as they were given. Every way in makes these, and they make a Problem."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.keyed import Keyed, Keys
from ifctp_xl.model.schema import CARRIES, COLUMNS, Column


@dataclass(frozen=True, eq=False)
class Skeleton:
    """What Tables and a Problem share: places, lanes, products, and the rates by distance."""

    sources: tuple[str, ...]
    destinations: tuple[str, ...]
    lanes: Ints
    """Each one's start, as in `starts`, and its end, as in `ends`."""
    depots: tuple[str, ...] = ()
    products: tuple[str, ...] = ()
    """With no names, there is one product."""
    unit_cost_per_km: Interval | None = None
    fixed_charge_per_km: Interval | None = None
    road_factor: float = 1.0
    distance_unit: str = "km"

    @property
    def starts(self) -> tuple[str, ...]:
        """The places where a lane may start: the sources, then the depots."""
        return self.sources + self.depots

    @property
    def ends(self) -> tuple[str, ...]:
        """The places where a lane may end: the destinations, then the depots."""
        return self.destinations + self.depots

    @property
    def places(self) -> tuple[str, ...]:
        return self.sources + self.depots + self.destinations

    @property
    def lane_places(self) -> tuple[Ints, Ints]:
        """Where each lane's start and end stand in `places`."""
        (start, end), n = self.lanes.T, len(self.destinations)
        return start, np.where(end < n, len(self.starts) + end, len(self.sources) + end - n)

    def keys(self, table: str, by_product: bool = True) -> Keys:
        """How the entries of a table's rows and the products are numbered."""
        return Keys(len(getattr(self, f"{table}s")), (by_product and len(self.products)) or 1)


@dataclass(frozen=True, eq=False)
class Tables(Skeleton):
    """Nothing is checked or filled in yet, so any cell may be empty, as in a blank template."""

    columns: Mapping[str, Keyed] = field(default_factory=dict)
    """By their names in the schema. One that is left out is empty."""

    def __getitem__(self, name: str) -> Keyed:
        if name in self.columns:
            return self.columns[name]
        column = column_named(name)
        keys = self.keys(column.table, column.by_product)
        empty = "" if column.kind == "text" else np.full(2, np.nan)
        return Keyed(keys, np.broadcast_to(empty, (keys.rows, *np.shape(empty))))

    def with_columns(self, **columns: Keyed) -> Tables:
        return replace(self, columns={**self.columns, **columns})

    @property
    def coordinates(self) -> Floats:
        return np.stack([self[name].data[:, 0] for name in ("latitude", "longitude")], axis=1)

    def with_coordinates(self, degrees: Floats) -> Tables:
        """From a latitude and a longitude for each place."""
        keys = self.keys("place", by_product=False)
        latitude, longitude = (Keyed(keys, degrees[:, [k, k]]) for k in (0, 1))
        return self.with_columns(latitude=latitude, longitude=longitude)

    def stated(self, name: str) -> Bools:
        """The slots of a column that say something other than its default."""
        data, default = self[name].data, column_named(name).default
        if isinstance(default, str):
            return np.asarray((data != "") & (data != default))
        return np.asarray(((data == data) & (data != default)).any(axis=1))

    def uses(self, name: str) -> bool:
        return name in self.columns and bool(self.stated(name).any())

    @property
    def is_network(self) -> bool:
        """Whether its cost has more parts, or its lanes more kinds, than the paper's problem."""
        more = (name for name, column in COLUMNS.items() if column.network)
        return bool(self.depots or self.products) or any(map(self.uses, more))

    def name(self, table: str, row: int, product: int | None = None) -> str:
        """`S1`, `S1 (Flour)`, `S1 to D2` or `S1 to D2 by Rail (Flour)`"""
        of = f" ({self.products[product]})" if self.products and product is not None else ""
        if table != "lane":
            return f"{getattr(self, f'{table}s')[row]}{of}"
        (i, j), m, n = self.lanes[row], len(self.sources), len(self.destinations)
        start = self.sources[i] if i < m else self.depots[i - m]
        end = self.destinations[j] if j < n else self.depots[j - n]
        carrier = self.columns["carrier"].data[row] if "carrier" in self.columns else ""
        return f"{start} to {end}{f' by {carrier}' if carrier else ''}{of}"

    def entry_name(self, table: str, entry: int) -> str:
        keys = self.keys(table)
        return self.name(table, keys.row(entry), keys.product(entry))

    def slot_name(self, name: str, slot: int) -> str:
        table, keyed = column_named(name).table, self[name]
        if slot < keyed.keys.rows:
            return self.name(table, slot)
        return self.entry_name(table, int(keyed.entries[slot - keyed.keys.rows]))


def column_named(name: str) -> Column:
    return CARRIES if name == CARRIES.name else COLUMNS[name]
