"""Turning what a program passes to Problem into Tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from ifctp_xl.model.arrays import Bools, Floats, Ints
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.interval_array import Figures, Intervals, ends
from ifctp_xl.model.keyed import Keyed, KeyedIntervals
from ifctp_xl.model.schema import CARRIES, COLUMNS, Column
from ifctp_xl.model.tables import Tables

ByProduct: TypeAlias = Figures | Mapping[str, Figures]
Lanes: TypeAlias = Sequence[tuple[int | str, int | str]] | Ints

_COLUMNS = (*(column for column in COLUMNS.values() if column.table != "place"), CARRIES)
"""Those with an argument of their own. Latitude and longitude share `coordinates`."""


def tables_of(given: Mapping[str, Any]) -> Tables:
    """From Problem's arguments."""
    products = _products(given)
    m, n = (_places(given[name], name, len(products) or 1) for name in ("supply", "demand"))
    tables = Tables(
        sources=_names(given["sources"], m, "sources"),
        destinations=_names(given["destinations"], n, "destinations"),
        lanes=np.zeros((0, 2), np.int64),
        depots=_names(given["depots"], len(given["depots"]), "depots"),
        products=products,
        road_factor=given["road_factor"],
        distance_unit=given["distance_unit"],
        unit_cost_per_km=_rate(given, "unit_cost_per_km"),
        fixed_charge_per_km=_rate(given, "fixed_charge_per_km"),
    )
    if given["lanes"] is None:
        lanes = np.argwhere(exists := _lanes_in_a_matrix(tables, given))
    else:
        lanes = _lane_pairs(given["lanes"], tables.starts, tables.ends)
        exists = np.ones(len(lanes), dtype=bool)
    tables = replace(tables, lanes=lanes)
    columns = {
        column.name: _column(tables, column, given[column.name], exists)
        for column in _COLUMNS
        if given[column.name] is not None
    }
    return _located(tables.with_columns(**columns), given["coordinates"])


def arguments_of(tables: Tables) -> dict[str, Any]:
    """Those that would give these Tables again."""
    given = {name: value for name, value in vars(tables).items() if name != "columns"}
    given |= {c.name: tables[c.name] if c.needed else tables.columns.get(c.name) for c in _COLUMNS}
    degrees = tables.coordinates
    return given | {"coordinates": None if np.isnan(degrees).all() else degrees}


def _products(given: Mapping[str, Any]) -> tuple[str, ...]:
    keyed = (given[name] for name in ("supply", "demand") if isinstance(given[name], Mapping))
    found = given["products"]
    found = list(dict.fromkeys(key for one in keyed for key in one)) if found is None else found
    return _names(found, len(found), "products")


def _places(figures: Any, name: str, products: int) -> int:
    """How many sources a supply is for, or how many destinations a demand."""
    if isinstance(figures, Keyed):
        return figures.keys.rows
    keyed = isinstance(figures, Mapping)
    if products > 1 and not (keyed or isinstance(figures, Intervals | np.ndarray)):
        raise InputError(f"{name} names no products. Give a dict from product to figures.")
    try:
        count = len(next(iter(figures.values()))) if keyed else len(figures) // products
    except (TypeError, StopIteration):
        count = 0
    if not count:
        raise InputError(f"{name} is {figures!r}. Give a list with at least one entry.")
    return count


def _names(given: Sequence[str] | None, count: int, what: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{what[0].upper()}{i + 1}" for i in range(count))
    found = tuple(map(str, given))
    if len(found) != count:
        raise InputError(f"{what} has {len(found)} names. It needs {count}.")
    if repeated := [name for name, times in Counter(found).items() if times > 1]:
        raise InputError(f"{what} repeats {listed(repeated)}. Give each its own name.")
    return found


def _lanes_in_a_matrix(tables: Tables, given: Mapping[str, Any]) -> Bools:
    """Those with a unit cost; or if rates are all the costs, with a distance; or else every leg."""
    shape = len(tables.starts), len(tables.ends)
    rated = tables.unit_cost_per_km or tables.fixed_charge_per_km
    name = "distance" if given["unit_cost"] is None and rated else "unit_cost"
    exists = np.zeros(shape, dtype=bool)
    if name == "distance" and given[name] is None:
        exists[: len(tables.sources)] = exists[:, : len(tables.destinations)] = True
    for _, pairs in _by_product(tables, given[name], shape, name):
        exists |= ~np.isnan(pairs).all(axis=-1)
    return exists


def _column(tables: Tables, column: Column, figures: Any, lanes: Bools) -> Keyed:
    """`lanes` tells which of the figures for lanes belong to one that exists."""
    keys, name = tables.keys(column.table, column.by_product), column.name
    figures = figures.keyed if isinstance(figures, KeyedIntervals) else figures
    if isinstance(figures, Keyed):
        if figures.keys.rows != keys.rows:
            raise InputError(f"{name} has {figures.keys.rows} entries. It needs {keys.rows}.")
        if len(figures.entries) and figures.keys != keys:
            raise InputError(f"{name} is for other products. Give it again.")
        return Keyed(keys, figures.data, figures.entries)
    exists = lanes if column.table == "lane" else np.ones(keys.rows, dtype=bool)
    if column.kind == "text":
        return Keyed(keys, _texts(figures, exists, name))
    if not column.by_product:
        return Keyed(keys, ends(figures, exists.shape, name)[exists])
    data, entries = [np.full((keys.rows, 2), np.nan)], [np.arange(0)]
    for product, pairs in _by_product(tables, figures, exists.shape, name):
        if product is None:
            return Keyed(keys, pairs[exists])
        rows = np.flatnonzero(~np.isnan(pairs := pairs[exists]).all(axis=1))
        data.append(pairs[rows])
        entries.append(keys.entry(rows, product))
    return Keyed(keys, np.concatenate(data), np.concatenate(entries))


def _by_product(
    tables: Tables, figures: Any, shape: tuple[int, ...], name: str
) -> Iterator[tuple[int | None, Floats]]:
    """Each product's number and figures, in order. Those that serve every product have None."""
    count = len(tables.products)
    if isinstance(figures, Mapping):
        keyed = {str(key): value for key, value in figures.items()}
        if unknown := [key for key in keyed if key not in tables.products]:
            raise InputError(f"{name} names {listed(unknown)}. Name a product that is shipped.")
        for k, product in enumerate(tables.products):
            if product in keyed:
                yield k, ends(keyed[product], shape, f"{name}[{product!r}]")
        return
    sized = isinstance(figures, Intervals | list | tuple) or np.ndim(figures) > 0
    if sized and count > 1 and (len(figures),) == (count * shape[0], *shape[1:]):
        yield from enumerate(ends(figures, (len(figures),), name).reshape(count, *shape, 2))
    else:
        yield None, ends(figures, shape, name)


def _lane_pairs(lanes: Lanes, starts: Sequence[str], finishes: Sequence[str]) -> Ints:
    """Each lane's two ends as indices, whether they were given so or by name."""
    m, n = len(starts), len(finishes)
    numbered = lanes if isinstance(lanes, np.ndarray) else _numbered(lanes, starts, finishes)
    given = ends(numbered, (len(lanes),), "lanes")
    wrong = ((given < 0) | (given >= [m, n]) | (given != np.floor(given))).any(axis=1)
    if wrong.any() or (len(given) and np.ndim(numbered) != 2):
        lane = int(wrong.argmax())
        raise InputError(
            f"lanes[{lane}] is {lanes[lane]!r}. Give a source index below {m} "
            f"and a destination index below {n}."
        )
    return given.astype(np.int64)


def _numbered(lanes: Sequence[Any], starts: Sequence[str], finishes: Sequence[str]) -> list[Any]:
    sides: list[dict[str, list[int]]] = [{}, {}]
    for side, places in zip(sides, (starts, finishes), strict=True):
        for index, place in enumerate(places):
            side.setdefault(place, []).append(index)

    def number(lane: int, side: int, place: Any) -> Any:
        if not isinstance(place, str):
            return place
        if len(found := sides[side].get(place, [])) == 1:
            return found[0]
        if not found and place.isdecimal():
            return int(place)
        kinds = ("source", "destination")[side]
        why = f"both a {kinds} and a depot" if found else f"neither a {kinds} nor a depot"
        raise InputError(f'lanes[{lane}] names "{place}", which is {why}. Give its index.')

    return [
        (number(k, 0, pair[0]), number(k, 1, pair[1]))
        if isinstance(pair, list | tuple) and len(pair) == 2
        else pair
        for k, pair in enumerate(lanes)
    ]


def _texts(given: Any, exists: Bools, name: str) -> Any:
    found = np.asarray(given).astype(str)
    if found.shape != exists.shape:
        raise InputError(f"{name} has shape {found.shape}. It needs shape {exists.shape}.")
    return np.where(found == "None", "", found)[exists]


def _rate(arguments: Mapping[str, Any], name: str) -> Interval | None:
    low, high = ends(given := arguments[name], (), name).tolist()
    if given is not None and not 0 <= low <= high < np.inf:
        raise InputError(f"{name} is {given!r}. Give zero or more, and a high no lower.")
    return None if given is None else Interval(low, high)


def _located(tables: Tables, given: Any) -> Tables:
    if given is None:
        return tables
    if isinstance(given, Mapping):
        if unknown := sorted({*map(str, given)} - {*tables.places}):
            raise InputError(f"coordinates names {listed(unknown)}. Name a place of the problem.")
        if lone := [str(name) for name, pair in given.items() if np.shape(pair) != (2,)]:
            raise InputError(f"coordinates has no pair for {listed(lone)}. Give two numbers each.")
        by_name = {str(name): pair for name, pair in given.items()}
        given = [by_name.get(place) for place in tables.places]
    return tables.with_coordinates(ends(given, (len(tables.places),), "coordinates"))
