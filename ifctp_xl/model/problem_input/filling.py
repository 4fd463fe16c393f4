"""What the empty cells of Tables mean: defaults, distances, and costs from a rate."""

import numpy as np

from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools, Floats
from ifctp_xl.model.keyed import Keyed
from ifctp_xl.model.problem_input import distances
from ifctp_xl.model.schema import COLUMNS, Column
from ifctp_xl.model.tables import Tables


def filled(tables: Tables) -> Tables:
    """Every column, and `carries`. A cell stays empty where that has no meaning, or means none."""
    columns = {name: tables[name] for name in COLUMNS}
    columns["distance"] = _distances(tables)
    columns["carries"] = carries = carried(tables)
    columns["unit_cost"] = tables["unit_cost"].split(carries.entries)
    for name, column in COLUMNS.items():
        keyed, default = columns[name], _default(tables, column, columns)
        if column.kind == "text":
            columns[name] = keyed.holding(np.where(keyed.data == "", default, keyed.data))
        else:
            columns[name] = keyed.holding(_pairs(keyed.data, default))
    return tables.with_columns(**columns)


def _pairs(given: Floats, default: Floats | float | str) -> Floats:
    """A figure with no high is exact, and so is one whose ends differ only by arithmetic."""
    low, high = given.T
    single = np.isnan(high) | (np.abs(high - low) <= tolerances.LAST_DIGITS * np.abs(low))
    pairs = np.where(single[:, None], low[:, None], given)
    return np.where((np.isnan(low) & np.isnan(high))[:, None], default, pairs)


def _default(tables: Tables, column: Column, columns: dict[str, Keyed]) -> Floats | float | str:
    """For all of a column's slots, or for each."""
    default: Floats | float | str = column.default
    if column.rate and (rate := getattr(tables, column.rate)):
        default = columns["distance"].data[columns[column.name].rows] * [rate.low, rate.high]
    elif column.name == "unit_cost" and tables.fixed_charge_per_km and not tables.uses("unit_cost"):
        default = 0.0
    if column.name == "unit_cost":  # A product that the lane does not carry needs no cost.
        return np.where(columns["carries"].data > 0, default, 0.0)
    return 0.0 if column.needed and tables.products else default


def _distances(tables: Tables) -> Keyed:
    """Each lane's own, or else that between its ends."""
    radius, given = distances.radius(tables.road_factor, tables.distance_unit), tables["distance"]
    if np.isnan(degrees := tables.coordinates).all():
        return given
    degrees[np.isinf(degrees)] = np.nan
    length = radius * distances.great_circle(*(degrees[end] for end in tables.lane_places))
    return given.holding(np.where(np.isnan(given.data[:, :1]), length[:, None], given.data))


def carried(tables: Tables) -> Keyed:
    """With the slots of the unit cost. Unless told, a lane carries the products that it prices."""
    cost = tables["unit_cost"].split(tables["carries"].entries)
    takes: Bools
    if "carries" in tables.columns:
        takes = tables["carries"].split(cost.entries).data[:, 0] > 0
    else:
        priced, lanes = ~np.isnan(cost.data).all(axis=1), cost.rows
        takes = priced | (np.bincount(lanes, priced & cost.live)[lanes] == 0)
    return cost.holding(np.stack([takes, takes], axis=1).astype(float))
