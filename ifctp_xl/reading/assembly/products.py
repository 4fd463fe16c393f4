"""The products of a problem, and which of them each figure is for."""

from itertools import count, takewhile

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import NEEDED, spoken
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.side_sheets.lane_lookup import suggestion
from ifctp_xl.reading.values.cells import is_blank, key_of, name_of, shown
from ifctp_xl.reading.values.network_headings import network_meaning

ANY, UNKNOWN = -1, -2


class Products:
    """There are none unless both the supply and the demand name theirs, and those are several."""

    def __init__(self, tables: TableSet, faults: list[Fault], notes: list[Fault]) -> None:
        self._faults = faults
        supply, demand, lanes = (tables.fields[f][0].tag("product") for f in NEEDED.values())
        named: dict[str, str] = {}
        if supply and demand and supply.keys and demand.keys:
            several = len(supply.keys | demand.keys | (lanes.keys if lanes else set())) > 1
            for cell in dict.fromkeys((*supply.values, *demand.values) if several else ()):
                named.setdefault(key_of(cell), name_of(cell))
            named.pop("", None)
        self.names = list(named.values())
        self.count = len(self.names) or 1
        self._index = {key: k for k, key in enumerate(named)}
        if named and (heading := _product_of_depots(tables)):
            message = "a depot's figures are for all products together, and it takes any product."
            remedy = "Delete this column, and give each depot one row. To keep a product out of a "
            remedy += "depot, name the products on the lanes into it."
            faults.append(Fault(f"{message} {remedy}", heading))
        if named and supply and demand:
            made = [name for key, name in named.items() if key in supply.keys]
            needed = [name for key, name in named.items() if key in demand.keys]
            spare = {
                key_of(c): k for k, c in enumerate(supply.values) if key_of(c) not in demand.keys
            }
            for k in (k for key, k in spare.items() if key):
                message = f"no destination needs {shown(supply.values[k])}."
                notes.append(Fault(message + suggestion(supply.values[k], needed), supply.place(k)))
            wanted = zip(demand.values, tables.fields["demand"][-1].figures.values, strict=False)
            for k, (name, figure) in enumerate(wanted):
                if figure != 0 and key_of(name) and key_of(name) not in supply.keys:
                    remedy = "Give it a supply, or leave out its demand."
                    message = f"no source makes {shown(name)}.{suggestion(name, made)} {remedy}"
                    faults.append(Fault(message, demand.place(k)))

    def match(self, field: str, finding: Finding) -> Ints | None:
        """Each figure's product, or ANY or UNKNOWN. None if its table names no products."""
        column, cells = SHEET_COLUMNS[field], finding.tag("product") if self.names else None
        if cells is None:
            if self.count > 1 and column.by_product and column.kind == "number":
                message = f"a {column.label} is for one product, so it needs a Product column"
                self._faults.append(Fault(f"{message} beside it.", finding.figures.area))
            return None
        index = {c: self._index.get(key_of(c), UNKNOWN) for c in set(cells.values)}
        index |= {cell: ANY for cell in index if is_blank(cell)}
        found = np.array([index[cell] for cell in cells.values], dtype=np.int64)
        for k in np.flatnonzero(found == UNKNOWN).tolist():
            name = cells.values[k]
            message = f"no source makes {shown(name)}, and no destination needs it."
            remedy = suggestion(name, self.names) or " Correct it, or delete the row."
            self._faults.append(Fault(message + remedy, cells.place(k)))
        if column.needed and column.table != "lane":
            for k in np.flatnonzero(found == ANY).tolist():
                message = f"the product is empty. Each {spoken(field)} is of one product: name it."
                self._faults.append(Fault(message, cells.place(k)))
        return found


def _product_of_depots(tables: TableSet) -> Area | None:
    """The heading of a Product column that is filled in, in a list of depots alone."""
    if not (depots := tables.depots):
        return None
    first, grid = depots.place(0), depots.grid
    others = (table for name in NEEDED.values() for f in tables.fields[name] for table in f.tables)
    if any(other.table.contains(first) for other in others):
        return None
    above = range(first.row - 1, -1, -1)
    top = next((row for row in above if grid.at(row, first.column) is not None), first.row)
    for way in (count(first.column + 1), range(first.column - 1, -1, -1)):
        for column in takewhile(lambda c: grid.at(top, c) is not None, way):
            if network_meaning(grid.at(top, column)) == "product" and any(
                key_of(grid.at(row, column)) for row in depots.rows
            ):
                return Area(grid.sheet, top, column)
    return None
