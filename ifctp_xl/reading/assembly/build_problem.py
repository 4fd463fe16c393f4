"""From matched figures to Tables, and so to a Problem, with a cell for each fault."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifctp_xl.model.arrays import Bools
from ifctp_xl.model.crisp.topology import Topology
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import counted, exact, listed
from ifctp_xl.model.keyed import Keyed
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.problem_input.filling import filled
from ifctp_xl.model.problem_input.validation import Flaw, complaint, flaws
from ifctp_xl.model.schema import COLUMNS, SHEET_COLUMNS, SINGLE_SOURCE, Column
from ifctp_xl.model.tables import Tables
from ifctp_xl.reading.assembly.align_figures import Aligned, Alignment
from ifctp_xl.reading.fields import SIDES, spoken
from ifctp_xl.reading.values.cells import shown

_MEASURE = "Give it one, or give coordinates for both its ends."


def assemble(alignment: Alignment, added_costs: Sequence[Keyed]) -> Problem:
    """Raises InputError with every fault, in the order of the cells. Adds to the notes."""
    tables, faults = _tables(alignment), list(alignment.faults)
    for field, parts in alignment.fields.items():
        if SHEET_COLUMNS[field].ranged:
            faults += _gaps(alignment, tables, field)
            faults += _disagreements(field, *parts) if len(parts) == 2 else []
    for flaw in list(flaws(tables)):
        if flaw.column == "distance":  # It is a fault only where distances are needed.
            alignment.unusable.append(_at_its_cell(alignment, flaw))
            tables["distance"].data[flaw.slot] = np.nan
        else:
            faults.append(_at_its_cell(alignment, flaw))
    if not len(tables.lanes) and not faults:
        area = alignment.fields["unit_cost"][0].finding.figures.area
        faults.append(Fault("no lane has a unit cost. Give at least one.", area))
    coordinates = alignment.coordinates
    if alignment.rates.cells:
        faults += [*alignment.unusable, *coordinates.faults] or (
            () if faults else _unpriced(alignment, filled(tables))
        )
    elif tables.is_network:
        faults += coordinates.faults
    elif coordinates.faults and coordinates.paired:
        first = coordinates.faults[0]
        alignment.notes.append(replace(first, message=f"{first.message} The map leaves it out."))
    if faults:
        raise InputError(sorted(dict.fromkeys(faults), key=_position))
    alignment.notes += [*_assumptions(alignment, tables), *_unconnected(alignment)]
    problem = Problem.of(_with_single_sources(tables))
    for added in added_costs:
        costs = problem.filled["unit_cost"].combined(added, np.add)
        problem = problem.with_columns(unit_cost=costs)
    return problem


def _tables(alignment: Alignment) -> Tables:
    """A cell that could not be read is empty here."""
    names = {side: tuple(places.names) for side, places in alignment.places.items()}
    rates = alignment.rates
    tables = Tables(
        sources=names["source"],
        depots=names.get("depot", ()),
        destinations=names["destination"],
        products=tuple(alignment.products.names),
        lanes=alignment.lanes,
        unit_cost_per_km=rates.per_km.get("unit_cost_per_km"),
        fixed_charge_per_km=rates.per_km.get("fixed_charge_per_km"),
        road_factor=rates.road_factor,
        distance_unit=alignment.distance_unit,
    )
    columns = {
        field: _column(SHEET_COLUMNS[field], alignment.slots[field], parts[0], parts[-1])
        for field, parts in alignment.fields.items()
    }
    if tables.products:
        costs = alignment.fields["unit_cost"][0]
        carried = ((costs.cell >= 0) & ~costs.struck).astype(float)
        columns["carries"] = alignment.slots["unit_cost"].holding(np.stack([carried] * 2, axis=1))
    if carriers := alignment.carriers:
        columns["carrier"] = tables["carrier"].holding(np.array(carriers))
    return tables.with_columns(**columns).with_coordinates(alignment.coordinates.degrees)


def _column(column: Column, slots: Keyed, low: Aligned, high: Aligned) -> Keyed:
    """An empty high means that the figure is exact. A single number may stand under either end."""
    if column.choices:
        words = np.array([*column.choices, ""])
        return slots.holding(words[np.nan_to_num(low.low, nan=-1).astype(int)])
    least = low.low if column.ranged else np.where(np.isnan(low.low), high.low, low.low)
    most = np.where(np.isnan(high.high) | np.isnan(least), low.high, high.high)
    return slots.holding(np.stack([least, most], axis=1))


def _with_single_sources(tables: Tables) -> Tables:
    columns = dict(tables.columns)
    if single := columns.pop(SINGLE_SOURCE.name, None):
        most = tables["max_sources"]
        columns["max_sources"] = most.holding(np.where(single.data == 1, 1.0, most.data))
    return replace(tables, columns=columns)


def _at_its_cell(alignment: Alignment, flaw: Flaw) -> Fault:
    """The low's cell or the high's, if either is wrong by itself. A range starts at its low."""
    column, k = COLUMNS[flaw.column], flaw.slot
    parts = [part for part in alignment.fields[flaw.column] if not np.isnan(part.low[k])]
    for part in parts:
        if wrong := complaint(column, part.low[k], part.high[k]):
            return Fault(f"{spoken(flaw.column, part.finding.end)} {wrong}", part.place(k))
    return Fault(flaw.message, parts[0 if column.ranged else -1].place(k))


def unmeasured(alignment: Alignment, problem: Problem) -> list[Fault]:
    """What keeps Max distance from being heeded."""
    lanes = (network := Topology(problem)).unmeasured.tolist()
    wrong = dict.fromkeys([*alignment.unusable, *(alignment.coordinates.faults if lanes else ())])
    return list(wrong) or [Fault(network.lacks_distance(k), alignment.lane_cell(k)) for k in lanes]


def _unpriced(alignment: Alignment, meant: Tables) -> Iterator[Fault]:
    """Lanes that need a rate, and have no distance to apply it to. `meant` is filled in."""
    unknown = ~meant.stated("distance")
    for column in COLUMNS.values():
        if not (column.rate and (cell := alignment.rates.cells.get(column.rate))):
            continue
        costs = meant[column.name]
        lanes = np.unique(costs.rows[np.isnan(costs.data[:, 0]) & costs.live]).tolist()
        if lanes and unknown.all():
            remedy = "Give the lanes a Distance, or the places a Latitude and a Longitude."
            message = f"there is a {spoken(column.rate)}, but no lane has a distance."
            yield Fault(f"{message} {remedy}", cell)
        elif alignment.fields["unit_cost"][0].finding.tables or "distance" in alignment.fields:
            for k in lanes:
                lacks = f"has no {column.label}, and no distance for the rate in {cell}"
                yield Fault(f"{meant.name('lane', k)} {lacks}. {_MEASURE}", alignment.lane_cell(k))
        elif lanes:
            places = alignment.places.values()
            every = [(names, k) for names in places for k in range(len(names.names))]
            for names, k in (every[row] for row in _where(~meant.stated("latitude"))):
                message = f"{names.names[k]} has no coordinates, which the rate in {cell} needs."
                yield Fault(f"{message} Give its Latitude and Longitude.", names.cell_of(k))


def _gaps(alignment: Alignment, tables: Tables, field: str) -> Iterator[Fault]:
    """Cells that are empty or struck out, where a figure or its low is needed."""
    low, high = alignment.fields[field][0], alignment.fields[field][-1]
    column, has_high = COLUMNS[field], ~(high.blank | high.struck)
    needed = np.full(len(has_high), column.needed)
    if tables.products:  # A place or a lane need not have every product.
        needed &= (low.cell >= 0) & ~low.struck
    if column.rate and alignment.rates.cells:
        needed &= column.rate not in alignment.rates.cells and not low.blank.all()
    for k in _where((low.blank | low.struck) & (needed | has_high) & tables[field].live):
        remedy = "Give a number or a range"
        if has_high[k]:
            remedy = "Give the low: an exact figure goes there, with the high left empty"
        elif field == "unit_cost":
            remedy += ", or delete the row if there is no such lane"
        said = shown(low.finding.figures.values[low.cell[k]]) if low.struck[k] else "empty"
        figure = f"{spoken(field, low.finding.end)} of {tables.slot_name(field, k)}"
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


def _assumptions(alignment: Alignment, tables: Tables) -> Iterator[Fault]:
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
            names = listed([tables.slot_name(field, k) for k in absent])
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
