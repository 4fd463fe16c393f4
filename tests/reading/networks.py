"""A small network as typed lists, and any Problem as plain dictionaries."""

import numpy as np

DEPOT_LISTS = {
    "Sources": "Source|Supply\nA|30\nB|40",
    "Depots": "Depot|Capacity|Handling cost|Opening cost\nH|50|1|100\nK|35|2|60",
    "Destinations": "Destination|Demand\nX|20\nY|25",
    "Lanes": "From|To|Unit cost\nA|H|1\nA|K|2\nB|H|3\nB|K|4\nH|X|5\nH|Y|6\nK|X|7\nK|Y|8",
}
LEGS = dict(zip(["A>H", "A>K", "B>H", "B>K", "H>X", "H>Y", "K>X", "K>Y"], range(1, 9), strict=True))
PRODUCT_LISTS = {
    "Sources": "Source|Product|Supply\nA|Oats|30\nA|Rye|10\nB|Oats|40",
    "Destinations": "Destination|Product|Demand\nX|Oats|20\nX|Rye|5\nY|Oats|25",
    "Lanes": "From|To|Unit cost\nA|X|4\nA|Y|7\nB|X|6\nB|Y|3",
}
_OWNERS = {
    "sources": "supply opening_cost production_cost min_output source_status",
    "destinations": "demand max_sources shortage_cost",
    "depots": "depot_capacity handling_cost depot_opening_cost min_throughput depot_status",
    "lanes": "unit_cost fixed_charge min_quantity max_quantity lane_status truck_size distance",
}
FIELDS = {field: owners for owners, fields in _OWNERS.items() for field in fields.split()}


def given(problem, field):
    """What differs from the default, by `A`, `A>X`, `A>X by Rail` or `A>X Oats`."""
    names = getattr(problem, FIELDS[field])
    if FIELDS[field] == "lanes":
        names = [problem.lane_name(k).replace(" to ", ">", 1) for k in range(len(names))]
    values = getattr(problem, field)
    if len(values) > len(names):
        names = [f"{name} {product}" for product in problem.products for name in names]
    if hasattr(values, "low"):
        ends = zip(values.low.round(9).tolist(), values.high.round(9).tolist(), strict=True)
        values = [low if low == high or np.isnan(low) else (low, high) for low, high in ends]
    if field == "unit_cost":
        carried = problem.carries(np.arange(len(problem.unit_cost)))
        return {n: v for n, v, kept in zip(names, values, carried, strict=True) if kept}
    pairs = zip(names, values, strict=True)
    return {name: v for name, v in pairs if v not in (0, np.inf, "open") and v == v}


def described(problem):
    return {field: found for field in FIELDS if (found := given(problem, field))}
