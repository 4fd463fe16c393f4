"""Which formulas depend on which cells."""

import bisect
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from ifctp_xl.books.area import MAX_COLUMNS, MAX_ROWS, Area
from ifctp_xl.books.grid import CellFormula, Grid
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, NotLinearError
from ifctp_xl.reading.formulas.evaluation.references import References, parse

_HIDDEN_REFERENCE = re.compile(r"\b(?:INDIRECT|OFFSET)\(", re.IGNORECASE)


class Dependencies:
    """The formulas on a workbook's data sheets, as a graph. It is built when first needed."""

    def __init__(self, references: References, grids: Collection[Grid]) -> None:
        self.references, self.grids = references, grids

    @cached_property
    def precedents(self) -> dict[Address, list[Area]]:
        """The ranges that each formula refers to."""
        return {
            (at := Address(grid.sheet, *place)): self.areas_in(formula, at)
            for grid in self.grids
            for place, formula in grid.formulas.items()
        }

    def dependents(self, cells: Iterable[Address]) -> set[Address]:
        """The formulas that depend on any of some cells, however indirectly."""
        of_cell, of_range = self._readers
        waiting = dict(of_range)
        start = set(cells)
        found, fresh = set(start), start
        while fresh:
            reached = [reader for cell in fresh for reader in of_cell.get(cell, ())]
            # Ranges are tested only once chains of single cells have run out.
            if not (fresh := set(reached) - found):
                index = _ByColumn(found)
                hit = [area for area in waiting if next(index.within(area), None)]
                fresh = {reader for area in hit for reader in waiting.pop(area)} - found
            found |= fresh
        return found - start

    def in_order(self, cell: Address, wanted: Callable[[Address], bool]) -> list[Address]:
        """The wanted formulas among a cell and all that it depends on, precedents first."""
        order: list[Address] = []
        seen: set[Address | Area] = set()
        waiting = [(cell, False)]
        while waiting:
            at, ready = waiting.pop()
            if ready:
                order.append(at)
            elif at not in seen and wanted(at):
                seen.add(at)
                waiting.append((at, True))
                for area in self.precedents.get(at, ()):
                    if area not in seen:
                        seen.add(area)
                        waiting += [(each, False) for each in self._formulas.within(area)]
        return order

    def filled_part(self, area: Area, last_row: int = 0) -> Area:
        """Whole columns or rows, as far as any sheet has values, so that their sizes agree."""
        if area.rows == MAX_ROWS:
            area = replace(area, rows=max(last_row + 1, *(len(g.rows) for g in self.grids)))
        if area.columns == MAX_COLUMNS:
            area = replace(area, columns=max(1, *(len(r) for g in self.grids for r in g.rows)))
        return area

    def areas_in(self, formula: CellFormula, at: Address) -> list[Area]:
        """One that we cannot see into may refer to its whole sheet."""
        shift = (0, 0) if formula.array else (formula.down, formula.across)
        everything = Area(at.sheet, 0, 0, MAX_ROWS, MAX_COLUMNS)
        try:
            areas = list(self.references.areas(parse(formula.text), at, *shift))
        except NotLinearError:
            return [everything]
        return [*areas, everything] if _HIDDEN_REFERENCE.search(formula.text) else areas

    @cached_property
    def _readers(self) -> tuple[dict[Address, list[Address]], dict[Area, list[Address]]]:
        of_cell: dict[Address, list[Address]] = {}
        of_range: dict[Area, list[Address]] = {}
        for at, areas in self.precedents.items():
            for area in areas:
                if area.rows == area.columns == 1:
                    of_cell.setdefault(Address(area.sheet, area.row, area.column), []).append(at)
                else:
                    of_range.setdefault(area, []).append(at)
        return of_cell, of_range

    @cached_property
    def _formulas(self) -> "_ByColumn":
        return _ByColumn(self.precedents)


class _ByColumn:
    """Some cells, arranged so that those within a range are found quickly."""

    def __init__(self, cells: Iterable[Address]) -> None:
        self._rows: dict[str, dict[int, list[int]]] = {}
        for sheet, row, column in sorted(cells):
            self._rows.setdefault(sheet, {}).setdefault(column, []).append(row)

    def within(self, area: Area) -> Iterator[Address]:
        columns, span = self._rows.get(area.sheet, {}), range(area.column, area.last_column + 1)
        for column in span if len(span) < len(columns) else filter(span.__contains__, columns):
            rows = columns.get(column, [])
            first, stop = (bisect.bisect_left(rows, r) for r in (area.row, area.last_row + 1))
            yield from (Address(area.sheet, rows[k], column) for k in range(first, stop))
