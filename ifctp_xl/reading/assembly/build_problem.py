"""From matched figures to a Problem: joining lows to highs, and checking that they agree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ifctp_xl.model.arrays import Bools
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import counted, exact, listed
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.problem_input import distances
from ifctp_xl.model.schema import SHEET_COLUMNS, STATUSES
from ifctp_xl.reading.assembly.align_figures import Aligned, Alignment
from ifctp_xl.reading.assembly.coordinates import Coordinates
from ifctp_xl.reading.fields import SIDES, spoken
from ifctp_xl.reading.values.cells import shown

_MEASURE = "Give it one, or give coordinates for both its ends."
_SWAP = "Swap them, or correct one."


def assemble(
    alignment: Alignment, coordinates: Coordinates, added_costs: Sequence[Intervals] = ()
) -> Problem:
    """Raises InputError with every fault, in the order of the cells. Adds to the notes."""
    figures = {field: _joined(parts[0], parts[-1]) for field, parts in alignment.fields.items()}
    faults = list(alignment.faults)
    for field, parts in alignment.fields.items():
        if len(parts) == 2 and not SHEET_COLUMNS[field].ranged:
            figures[field] = _single(
                field, parts, alignment.unusable if field == "distance" else faults
            )
            continue
        faults += _gaps(alignment, field, parts[0], parts[-1])
        faults += _disagreements(field, *parts) if len(parts) == 2 else []
    faults += _rule_faults(alignment, figures)
    lanes, rates = alignment.lanes, alignment.rates
    if not len(lanes) and not faults:
        area = alignment.fields["unit_cost"][0].finding.figures.area
        faults.append(Fault("no lane has a unit cost. Give at least one.", area))
    alignment.unlocated = coordinates.faults
    network = _is_network(alignment, figures)
    if rates.cells:
        faults += [*alignment.unusable, *coordinates.faults] or (
            () if faults else _unpriced(alignment, figures, coordinates)
        )
    elif network:
        faults += coordinates.faults
    elif coordinates.faults and coordinates.paired:
        first = coordinates.faults[0]
        alignment.notes.append(replace(first, message=f"{first.message} The map leaves it out."))
    if faults:
        raise InputError(sorted(dict.fromkeys(faults), key=_position))
    alignment.notes += [*_assumptions(alignment), *_unconnected(alignment)]
    status = figures.pop("lane_status").low if "lane_status" in figures else np.zeros(len(lanes))
    if "single_source" in figures:
        most = figures["max_sources"].low if "max_sources" in figures else np.nan
        most = np.where(figures.pop("single_source").low == 1, 1.0, most)
        figures["max_sources"] = Intervals(most, most)
    given: dict[str, Any] = {**figures, **rates.per_km}
    given |= {f"{side}s": names.names for side, names in alignment.places.items()}
    if alignment.products.names:
        given |= {"products": alignment.products.names, "carries": _carried(alignment)}
    problem = Problem(
        **given,
        lanes=lanes,
        lane_status=np.array(STATUSES)[np.nan_to_num(status).astype(int)],
        carrier=alignment.carriers if network else None,
        coordinates=None if np.isnan(coordinates.degrees).all() else coordinates.degrees,
        road_factor=rates.road_factor,
        distance_unit=alignment.distance_unit,
    )
    for added in added_costs:
        costs = problem.unit_cost
        problem = problem.replace(
            unit_cost=Intervals(costs.low + added.low, costs.high + added.high)
        )
    return problem


def unmeasured(alignment: Alignment, problem: Problem) -> list[Fault]:
    """What keeps Max distance from being heeded."""
    delivers = problem.lanes[:, 1] < len(problem.destinations)
    unknown = np.isnan(problem.distance) & delivers & (problem.lane_status != "closed")
    wrong = [*alignment.unusable, *(alignment.unlocated if unknown.any() else ())]
    return list(dict.fromkeys(wrong)) or [
        Fault(
            f"Max distance is set, but {problem.lane_name(lane)} has no distance. {_MEASURE}",
            alignment.lane_cell(lane),
        )
        for lane in _where(unknown)
    ]


def _is_network(alignment: Alignment, figures: dict[str, Intervals]) -> bool:
    """False if any carriers and coordinates are mere information."""
    if "depot" in alignment.places or alignment.products.names or alignment.rates.per_km:
        return True
    if any((figures[name].low > 0).any() for name in figures.keys() & {"truck_size", "min_output"}):
        return True
    lanes = alignment.lanes
    return bool(alignment.carriers) and len(np.unique(lanes, axis=0)) < len(lanes)


def _carried(alignment: Alignment) -> Bools:
    """For each arc, whether a row is for its lane and product."""
    costs = alignment.fields["unit_cost"][0]
    return (costs.cell >= 0) & ~costs.struck


def _unpriced(
    alignment: Alignment, figures: dict[str, Intervals], coordinates: Coordinates
) -> Iterator[Fault]:
    """Lanes that need a rate, and have no distance to apply it to."""
    lanes, places, rates = alignment.lanes, alignment.places, alignment.rates
    sizes = [len(places[s].names) if s in places else 0 for s in ("source", "depot", "destination")]
    rows = distances.rows_of(lanes, (sizes[0], sizes[1], sizes[2]))
    lost = np.isnan(coordinates.degrees[:, 0])
    unknown = lost[rows[0]] | lost[rows[1]]
    unknown &= np.isnan(figures["distance"].low) if "distance" in figures else True
    for rate, cell in rates.cells.items():
        field = rate.removesuffix("_per_km")
        needs = np.isnan(figures[field].low) if field in figures else np.ones(len(lanes), bool)
        needs &= _carried(alignment) if field == "unit_cost" else True
        needs = needs.reshape(-1, len(lanes)).any(axis=0) & unknown
        if needs.any() and unknown.all():
            remedy = "Give the lanes a Distance, or the places a Latitude and a Longitude."
            yield Fault(f"there is a {spoken(rate)}, but no lane has a distance. {remedy}", cell)
        elif alignment.fields["unit_cost"][0].finding.tables or "distance" in figures:
            for k in _where(needs):
                name = alignment.name("distance", k)
                message = f"{name} has no {spoken(field)}, and no distance for the rate in {cell}."
                yield Fault(f"{message} {_MEASURE}", alignment.lane_cell(k))
        elif needs.any():
            kinds = [places[side] for side in ("source", "depot", "destination") if side in places]
            every = [(names, k) for names in kinds for k in range(len(names.names))]
            for names, k in (every[row] for row in _where(lost)):
                message = f"{names.names[k]} has no coordinates, which the rate in {cell} needs."
                yield Fault(f"{message} Give its Latitude and Longitude.", names.cell_of(k))


def _joined(low: Aligned, high: Aligned) -> Intervals:
    """An empty high means that the figure is exact."""
    return Intervals(low.low, np.where(high.blank | high.struck, low.high, high.high))


def _single(field: str, parts: Sequence[Aligned], faults: list[Fault]) -> Intervals:
    """A figure that cannot be a range, from a low and a high: either alone, or both the same."""
    low, high = (part.low for part in parts)
    differ = np.abs(high - low) > 0
    for k in _where(differ):
        message = f"{spoken(field)} is a range ({exact(low[k])} to {exact(high[k])})."
        faults.append(Fault(f"{message} Give a single number.", parts[1].place(k)))
    figure = np.where(differ, np.nan, np.fmax(low, high))
    return Intervals(figure, figure)


def _gaps(alignment: Alignment, field: str, low: Aligned, high: Aligned) -> Iterator[Fault]:
    has_high = ~(high.blank | high.struck)
    needed = np.full(len(has_high), SHEET_COLUMNS[field].needed)
    if alignment.products.names:  # A place or a lane need not have every product.
        needed &= (low.cell >= 0) & ~low.struck
    if field == "unit_cost" and alignment.rates.cells:
        needed &= "unit_cost_per_km" not in alignment.rates.cells and not low.blank.all()
    for k in _where((low.blank | low.struck) & (needed | has_high)):
        remedy = "Give a number or a range"
        if has_high[k]:
            remedy = "Give the low: an exact figure goes there, with the high left empty"
        elif field == "unit_cost":
            remedy += ", or delete the row if there is no such lane"
        said = shown(low.finding.figures.values[low.cell[k]]) if low.struck[k] else "empty"
        figure = f"{spoken(field, low.finding.end)} of {alignment.name(field, k)}"
        yield Fault(f"{figure} is {said}. {remedy}.", low.place(k) or high.place(k))


def _disagreements(field: str, low: Aligned, high: Aligned) -> Iterator[Fault]:
    name = spoken(field, "low")
    for k in _where(high.struck & (low.low >= 0) & (field == "unit_cost")):
        message = f"{name} is {exact(low.low[k])}, but its high says that there is no lane."
        yield Fault(f"{message} Make them agree.", high.place(k))
    # A range in one of the two columns will do, if the other repeats its end or is empty.
    for part, other in ((low, high.high), (high, low.low)):
        end = part.high if part is low else part.low
        for k in _where((part.low < part.high) & (other >= 0) & (end != other)):
            message = f"{spoken(field, part.finding.end)} is a range. Give a single number."
            yield Fault(message, part.place(k))
    for k in _where(low.low > high.high):
        message = f"{name} ({exact(low.low[k])}) is above its high ({exact(high.high[k])})."
        yield Fault(f"{message} {_SWAP}", low.place(k))


def _rule_faults(alignment: Alignment, figures: dict[str, Intervals]) -> Iterator[Fault]:
    if "min_quantity" in figures and "max_quantity" in figures:
        least, most = figures["min_quantity"].low, figures["max_quantity"].low
        for k in _where(least > most):
            message = f"min quantity ({exact(least[k])}) is above max quantity ({exact(most[k])})."
            yield Fault(f"{message} {_SWAP}", alignment.locate("min_quantity", k))
    for part in alignment.fields.get("truck_size", ()):
        for k in _where(part.low == 0):
            yield Fault("truck size is 0. Give more than zero, or leave it empty.", part.place(k))
    for part in alignment.fields.get("max_sources", ()):
        for k in _where((part.low < 1) | (part.low % 1 > 0)):
            message = f"max sources is {exact(part.low[k])}. Give a whole number, 1 or more."
            yield Fault(message, part.place(k))


def _assumptions(alignment: Alignment) -> Iterator[Fault]:
    """Notes on figures that are missing, where that has a meaning but may be an oversight."""
    for field, parts in alignment.fields.items():
        last = parts[-1]
        outcome = "so its low was taken as exact" if len(parts) == 2 else "so it was read as 0"
        absent = _where(last.cell < 0)
        if SHEET_COLUMNS[field].by_product and alignment.products.names:
            absent = _where((last.cell < 0) & (parts[0].cell >= 0))
        if f"{field}_per_km" in alignment.rates.per_km or not SHEET_COLUMNS[field].ranged:
            continue
        if (len(parts) == 2 or field == "fixed_charge") and absent:
            names = listed([alignment.name(field, k) for k in absent])
            outcome = "so it was read as 0" if (parts[0].cell < 0).any() else outcome
            message = f"there is no {spoken(field, last.finding.end)} here for {names}, {outcome}."
            yield Fault(message, last.finding.area)
    for charges in alignment.fields.get("fixed_charge", [])[:1]:
        if struck := _where(charges.struck):
            yield Fault(
                f"the fixed charge is struck out on {counted(len(struck), 'lane')} with a unit "
                "cost, and was read as 0. To remove a lane, strike out its unit cost.",
                charges.place(struck[0]),
            )


def _unconnected(alignment: Alignment) -> Iterator[Fault]:
    depots = alignment.places.get("depot")
    for side, way, used in zip(SIDES, ("leaves", "reaches"), alignment.lanes.T, strict=True):
        first = 0
        for names in filter(None, (alignment.places[side], depots)):
            counts = np.bincount(used, minlength=first + len(names.names))
            if idle := _where(counts[first : first + len(names.names)] == 0):
                said = listed([names.names[i] for i in idle])
                yield Fault(f"no lane {way} {said}.", names.cell_of(idle[0]))
            first += len(names.names)


def _where(mask: Bools) -> list[int]:
    return list(np.flatnonzero(mask).tolist())


def _position(fault: Fault) -> tuple[str, int, int]:
    return (fault.cell.sheet, fault.cell.row, fault.cell.column) if fault.cell else ("", 0, 0)
