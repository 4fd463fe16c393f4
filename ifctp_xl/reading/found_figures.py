"""What a layout finds: figures, and the names that they belong to."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field as default, replace
from functools import cached_property

from ifctp_xl.books.area import Area, spanning
from ifctp_xl.books.grid import Cell, Grid
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.fields import End, Side
from ifctp_xl.reading.values.cells import key_of, name_of
from ifctp_xl.reading.values.headings import heading_of

PICKED, MODELLED, STANDARD, HEADED, SHEET_NAMED, UNTITLED = 5, 4, 3, 2, 1, 0
"""How sure a finding is, from a range that the user picked down to a grid with no title.

MODELLED is by the sheet's own formulas. STANDARD is on a sheet named as in the template. A grid
with no title but with a supply and a demand in its margins is as sure as SHEET_NAMED.
"""


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells where some rows cross some columns, row by row."""

    grid: Grid
    rows: Sequence[int]
    columns: Sequence[int]
    values: Sequence[Cell]

    @classmethod
    def at(cls, grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> Cells:
        every, height = grid.rows, len(grid.rows)
        lines = [every[r] if r < height else () for r in rows]
        if len(columns) == 1:  # A long list's column, in half the time.
            c = columns[0]
            return cls(grid, rows, columns, [line[c] if c < len(line) else None for line in lines])
        values = [line[c] if c < len(line) else None for line in lines for c in columns]
        return cls(grid, rows, columns, values)

    def place(self, index: int) -> Area:
        row, column = divmod(index, len(self.columns))
        return Area(self.grid.sheet, self.rows[row], self.columns[column])

    @property
    def area(self) -> Area:
        return spanning(self.place(0), self.place(len(self.values) - 1))

    @cached_property
    def keys(self) -> frozenset[str]:
        """The keys of the names among them."""
        return frozenset(key_of(cell) for cell in set(self.values)) - {""}

    def cut(self, rows: Sequence[int], columns: Sequence[int]) -> Cells:
        """Some of its rows and columns, counted from its first. An only row or column stays."""
        width = len(self.columns)
        rows, columns = rows if len(self.rows) > 1 else [0], columns if width > 1 else [0]
        values = [self.values[i * width + j] for i in rows for j in columns]
        return Cells(
            self.grid, [self.rows[i] for i in rows], [self.columns[j] for j in columns], values
        )


@dataclass(frozen=True, eq=False)
class ScatteredCells(Cells):
    """Cells that formulas point at, or that a name is repeated in, wherever those are."""

    places: Sequence[Area]

    @classmethod
    def of(cls, grid: Grid, entries: Sequence[tuple[Area, Cell]]) -> ScatteredCells:
        places, values = [place for place, _ in entries], [value for _, value in entries]
        return cls(grid, [place.row for place in places], [places[0].column], values, places)

    def place(self, index: int) -> Area:
        return self.places[index]

    def cut(self, rows: Sequence[int], columns: Sequence[int]) -> Cells:
        return self.of(self.grid, [(self.places[k], self.values[k]) for k in rows])

    @cached_property
    def area(self) -> Area:
        return spanning(*self.places)


class Numbered(Cells):
    """The names S1, S2 and so on, for figures that have none."""

    @classmethod
    def like(cls, cells: Cells, letter: str) -> Numbered:
        names = [f"{letter}{k + 1}" for k in range(len(cells.values))]
        return cls(cells.grid, cells.rows, cells.columns, names)


def keys_in(names: Iterable[Cells]) -> frozenset[str]:
    return frozenset[str]().union(*(cells.keys for cells in names))


@dataclass(frozen=True, eq=False, kw_only=True)
class Finding:
    """A column, row or grid of figures."""

    field: str | None
    """None when nothing says what the figures are, or they are not input."""
    end: End | None = None
    figures: Cells
    names: tuple[Cells, ...]
    """A name for each figure, or for lanes two: from and to, or a grid's rows and columns."""
    table: Area
    """The whole table that it stands in."""
    heading: str = ""
    title: str = ""
    """Its table's title, or else its sheet's name. Not given in a list."""
    rank: int = HEADED
    crossed: bool = False
    """True for a grid."""
    rows_are: Side | None = None
    """What a grid's rows are, or a list's first names, if the table itself says."""
    other_names: tuple[Cells, ...] = ()
    """More columns that could be the names, as a code is beside a full name."""
    listed: bool = False
    """True in a plain list, whose columns the planner thinks of as one table."""
    derived: bool = False
    """True for totals and plans, which nobody expects to be read."""
    by_shape: bool = False
    """True if only the table's shape says that it has a supply and a demand."""
    tags: Mapping[str, Sequence[int] | Cells] = default(default_factory=dict)
    """The product, carrier or period of each figure: the columns that give it, or its cells."""
    parts: tuple[Finding, ...] | None = None
    """The tables that it was put together from, if it is not one itself."""
    faults: tuple[Fault, ...] = ()
    """About the rows that were left out, since their lanes could not be read."""

    @property
    def tables(self) -> tuple[Finding, ...]:
        return (self,) if self.parts is None else self.parts

    @property
    def has_ratios(self) -> bool:
        """Whether it holds any number but 0 and 1."""
        return any(type(cell) is float and cell not in (0, 1) for cell in self.figures.values)

    @property
    def captions(self) -> tuple[str, ...]:
        """The texts that may say what it holds, nearest first."""
        return (self.heading, self.title, self.table.sheet) if self.crossed else (self.heading,)

    @property
    def caption(self) -> str:
        """The nearest of those that names a field."""
        return next((text for text in self.captions if heading_of(text).field), "")

    def tag(self, name: str) -> Cells | None:
        return self.tag_cells.get(name)

    @cached_property
    def tag_cells(self) -> dict[str, Cells]:
        found = {}
        for name, given in self.tags.items():
            if isinstance(given, Cells):
                found[name] = given
                continue
            first, *more = (Cells.at(self.figures.grid, self.figures.rows, [c]) for c in given)
            lines = zip(first.values, *(cells.values for cells in more), strict=True)
            joined = (", ".join(filter(None, map(name_of, line))) or None for line in lines)
            found[name] = replace(first, values=list(joined)) if more else first
        return found

    @property
    def area(self) -> Area:
        """The figures with their names."""
        return spanning(self.figures.area, *(names.area for names in self.names))

    @property
    def ends(self) -> tuple[Cells, Cells]:
        """In a table of lanes, the names of the sources and of the destinations."""
        one, other = self.names
        return (other, one) if self.crossed and self.rows_are == "destination" else (one, other)

    def with_ends(self, sources: Cells, destinations: Cells) -> Finding:
        """Putting a pair in the table's order is the same swap as taking it out."""
        return replace(self, names=replace(self, names=(sources, destinations)).ends)

    @property
    def addresses(self) -> list[tuple[str, int, int]]:
        """The sheet, row and column of each figure."""
        figures = self.figures
        return [(figures.grid.sheet, r, c) for r in figures.rows for c in figures.columns]

    @property
    def picked_as(self) -> Area:
        """The range to pick, for just these figures."""
        whole = self.area
        snug = (
            whole.rows * whole.columns < 4 * self.figures.area.rows * self.figures.area.columns + 1
        )
        return whole if self.crossed and snug else self.figures.area

    def holding(self, values: Sequence[Cell]) -> Finding:
        """With other values in the place of its figures."""
        return replace(self, figures=replace(self.figures, values=values))

    def with_cells(self, change: Callable[[Cells], Cells]) -> Finding:
        """With one change made to its figures and to all of its names."""
        names, others = (tuple(map(change, each)) for each in (self.names, self.other_names))
        return replace(self, figures=change(self.figures), names=names, other_names=others)

    def cut(self, rows: Sequence[int], columns: Sequence[int]) -> Finding:
        return self.with_cells(lambda cells: cells.cut(rows, columns))

    def without(self, *, row: int = -1, column: int = -1) -> Finding:
        """Less the figures and the name in one row, or one column, of the sheet."""
        rows = [i for i, k in enumerate(self.figures.rows) if k != row]
        columns = [j for j, k in enumerate(self.figures.columns) if k != column]
        whole = row not in self.figures.rows and column not in self.figures.columns
        return self if whole else self.cut(rows, columns)

    def named_like(self, keys: Set[str]) -> Finding:
        """A strip under its names or its codes, whichever has more of some keys."""
        own = max((*self.names, *self.other_names), key=lambda cells: len(cells.keys & keys))
        return replace(self, names=(own,))

    def __str__(self) -> str:
        area = self.picked_as
        return f'{area} ("{self.heading}")' if self.heading else str(area)


def single_figure(grid: Grid, row: int, column: int, heading: str) -> Finding:
    """One that stands in no table, and so has no names."""
    figure = Cells.at(grid, [row], [column])
    return Finding(field=None, figures=figure, names=(), table=figure.area, heading=heading)
