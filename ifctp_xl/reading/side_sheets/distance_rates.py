"""The rows of the Settings sheet that price a lane by its length. They belong to the Problem."""

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Cell
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.problem_input.validation import complaint
from ifctp_xl.model.schema import COLUMNS
from ifctp_xl.model.settings import BY_DISTANCE, LABELS
from ifctp_xl.reading.result import RATES, Rates
from ifctp_xl.reading.side_sheets.settings import setting_cells
from ifctp_xl.reading.values.cells import Figures, is_blank, key_of, means_none, shown
from ifctp_xl.reading.values.distance_units import UNITS, StatedUnit, unit_in


def read_rates(book: Book) -> Rates:
    """A rate is one cell, or a row for its low and a row for its high."""
    rates, given, labels = Rates(), dict[str, tuple[Area, Cell]](), dict[str, str]()
    for name, place in setting_cells(book):
        cell = (grid := book.read(place.sheet)).at(place.row, place.column)
        if name.removesuffix("_low").removesuffix("_high") not in (*BY_DISTANCE, "max_distance"):
            continue
        beyond = grid.at(place.row, place.column + 1)
        if name in RATES and isinstance(cell, float) and isinstance(beyond, float):
            remedy = f"Type a range in one cell, as {shown(cell)} to {shown(beyond)}."
            rates.faults.append(Fault(f"a second figure stands beside this. {remedy}", place))
        if not (is_blank(cell) or means_none(cell)):
            given[name], labels[name] = (place, cell), key_of(grid.at(place.row, place.column - 1))
        elif isinstance(beyond, float) and name != "max_distance":
            message = f"it is empty, but {shown(beyond)} stands beside it. Move that here."
            rates.faults.append(Fault(message, place))
    figures = Figures(cell for _, cell in given.values())
    for name in RATES:
        rows = [key for key in (f"{name}_low", name, f"{name}_high") if key in given]
        if rows:
            rates.cells[name] = given[rows[0]][0]
            if isinstance(rate := _rate(name, [given[key] for key in rows], figures), Fault):
                rates.faults.append(rate)
            else:
                rates.per_km[name] = rate
    if "road_factor" in given:
        place, cell = given["road_factor"]
        if isinstance(ends := figures.ends(cell), str) or not 0 < ends[0] == ends[1]:
            message = f"road factor is {shown(cell)}. Give {BY_DISTANCE['road_factor'].wanted}."
            rates.faults.append(Fault(message, place))
        else:
            rates.road_factor = ends[0]
        if rates.road_factor < 1:
            message = f"road factor is {shown(cell)}, so roads are shorter than a straight line."
            rates.notes.append(Fault(f"{message} It is usually 1.2 to 1.4.", place))
    _add_units(rates, given, labels)
    return rates


def _rate(name: str, cells: list[tuple[Area, Cell]], figures: Figures) -> Interval | Fault:
    label, found = LABELS[name].lower(), list[float]()
    for place, cell in cells:
        if isinstance(ends := figures.ends(cell), str):
            return Fault(f"{label} {ends}", place)
        if wrong := complaint(COLUMNS["unit_cost"], *ends):
            return Fault(f"{label} {wrong}", place)
        found += ends
    if wrong := complaint(COLUMNS["unit_cost"], found[0], found[-1]):
        return Fault(f"{label} {wrong}", cells[0][0])
    return Interval(found[0], found[-1])


def _add_units(rates: Rates, given: dict[str, tuple[Area, Cell]], labels: dict[str, str]) -> None:
    if "distance_unit" in given:
        place, cell = given["distance_unit"]
        if unit := UNITS.get(key_of(cell)):
            rates.units.append(StatedUnit(unit, place, "setting"))
        else:
            rates.faults.append(Fault(f"distance unit is {shown(cell)}. Use km or miles.", place))
    set_to_miles = [each.cell for each in rates.units if each.unit == "miles"]
    per_km = [name for name in labels if name.startswith(RATES) and "mile" not in labels[name]]
    if set_to_miles and per_km:  # The template's labels say km, whichever unit is then chosen.
        message = "distances are in miles, so each rate labelled per km is paid for each mile."
        rates.notes.append(Fault(message, set_to_miles[0]))
        labels = {name: label for name, label in labels.items() if name not in per_km}
    for name, label in labels.items():
        if name.startswith(RATES):
            unit = "miles" if "mile" in label else "km"
            rates.units.append(StatedUnit(unit, given[name][0], "rate"))
        elif name == "max_distance" and (unit := unit_in(label)):
            rates.units.append(StatedUnit(unit, given[name][0], "heading"))
