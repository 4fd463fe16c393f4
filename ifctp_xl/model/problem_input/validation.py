"""Everything that is wrong with some Tables, each fault with its remedy. The schema drives it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Bools
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import exact, listed
from ifctp_xl.model.schema import COLUMNS, Column
from ifctp_xl.model.tables import Tables

SWAP = "Swap them, or correct one."
_BY_DISTANCE = "Give a number or a range, a distance, or coordinates for both ends."


class Flaw(NamedTuple):
    """One slot of one column that will not do. A reader can name its cell."""

    column: str
    slot: int
    message: str


def flaws(tables: Tables) -> Iterator[Flaw]:
    """In the figures that are given."""
    for name, column in COLUMNS.items():
        if name not in tables.columns:
            continue
        data = tables[name].data
        if column.kind == "text":
            for k in _where(~np.isin(data, ("", *column.choices))) if column.choices else ():
                remedy = f"Use {listed(column.choices, 'or')}."
                yield Flaw(name, k, f'{column.label} is "{data[k]}". {remedy}')
            continue
        low, high = data.T
        doubtful = (low != high) & ((low > high) | np.isnan(low) | (not column.ranged))
        doubtful |= (low <= column.least) if column.above_least else (low < column.least)
        doubtful |= (low > column.most) | (high > column.most)
        doubtful |= (low != np.floor(low)) if column.kind == "count" else False
        for k in _where(doubtful & ~(np.isnan(low) & np.isnan(high))):
            if wrong := complaint(column, low[k], high[k]):
                yield Flaw(name, k, f"{column.label} {wrong}")
        if column.up_to and column.up_to in tables.columns:
            other, most = COLUMNS[column.up_to], tables[column.up_to].data[:, 0]
            for k in _where(tolerances.exceeds(low, most)):
                above = f"({exact(low[k])}) is above {other.label} ({exact(most[k])})"
                yield Flaw(name, k, f"{column.label} {above}. {SWAP}")


def complaint(column: Column, low: float, high: float) -> str | None:
    """What is wrong with one figure, to follow the name of its column. An empty high is exact."""
    if np.isnan(low):
        return "has a high but no low. Give the low."
    high = low if np.isnan(high) else high
    if column.kind == "degrees" and not column.least <= low <= column.most:
        return f"is {exact(low)}. Give degrees from {column.least} to {column.most}."
    if column.kind == "count" and (low < column.least or low != np.floor(low)):
        return f"is {exact(low)}. Give a whole number, {exact(column.least)} or more."
    if low < column.least:
        return f"({exact(low)}) is negative. Give zero or more."
    if low == column.least and column.above_least:
        return "is 0. Give more than zero, or leave it empty."
    if max(low, high) > column.most:
        return f"({exact(max(low, high))}) is too large. Give at most {exact(column.most)}."
    if np.isclose(low, high, tolerances.LAST_DIGITS, 0):
        return None
    if not column.ranged:
        return f"is a range ({exact(low)} to {exact(high)}). Give a single number."
    return f"low ({exact(low)}) is above its high ({exact(high)}). {SWAP}" if low > high else None


def faults_in(given: Tables, filled: Tables) -> list[Fault]:
    """Each names its place or lane. `filled` is what `given` means."""
    found = [*_half_located(given), *flaws(given)]
    wrong = [f"{given.slot_name(name, slot)}: {message}" for name, slot, message in found]
    if not any(COLUMNS[flaw.column].kind == "degrees" for flaw in found):  # Costs come from them.
        wrong += _gaps(filled)
    return [Fault(text) for text in (*_lanes(given), *wrong, *_unmade(given))]


def _where(wrong: Bools) -> list[int]:
    return list(np.flatnonzero(wrong).tolist())


def _half_located(tables: Tables) -> Iterator[Flaw]:
    for name, other in (("latitude", "longitude"), ("longitude", "latitude")):
        most = COLUMNS[name].most
        for k in _where(tables.stated(other) & ~tables.stated(name)) if tables.uses(other) else ():
            yield Flaw(name, k, f"{name} is missing. Give degrees from -{most} to {most}.")


def _gaps(tables: Tables) -> Iterator[str]:
    """Figures that are needed, and neither given nor worked out."""
    for name, column in COLUMNS.items():
        rated, keyed = column.rate and getattr(tables, column.rate), tables[name]
        if not (column.needed or rated):
            continue
        remedy = _BY_DISTANCE if rated else "Give a number or a range."
        for k in _where(np.isnan(keyed.data).all(axis=1) & keyed.live):
            yield f"{tables.slot_name(name, k)}: {column.label} is missing. {remedy}"


def _lanes(tables: Tables) -> Iterator[str]:
    (start, end), m, n = tables.lanes.T, len(tables.sources), len(tables.destinations)
    keys = start * len(tables.ends) + end
    if tables.uses("carrier"):
        carriers, carrier = np.unique(tables["carrier"].data, return_inverse=True)
        keys = keys * len(carriers) + carrier
    _, first, times = np.unique(keys, return_index=True, return_counts=True)
    for lane in first[times > 1].tolist():
        pair = (int(start[lane]), int(end[lane]))
        yield f"lanes repeats {pair}. List it once, or give each its own carrier."
    for lane in _where((start >= m) & (start - m == end - n)):
        yield f"{tables.name('lane', lane)}: a lane cannot end where it starts. Leave it out."


def _unmade(tables: Tables) -> Iterator[str]:
    if not tables.products:
        return
    supply, demand = tables["supply"], tables["demand"]
    made = supply.keys.product(np.flatnonzero(~np.isnan(supply.spread()).all(axis=1)))
    wanted = demand.keys.product(np.flatnonzero((demand.spread() > 0).any(axis=1)))
    for product in np.setdiff1d(wanted, made).tolist():
        name = tables.products[product]
        yield f"No source makes {name}. Give it a supply, or leave out its demand."
