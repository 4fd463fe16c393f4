"""A sheet described as data, so that a file and live Excel can both show it.

Every place is an Area on the sheet itself. Formulas are in English, with commas, and begin with
`=`. Colours are `#RRGGBB`.
"""

from __future__ import annotations

import itertools
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from ifctp_xl.books.area import Area

CHART_PREFIX = "IFCTP "
"""Our charts' names begin so. Any other shape on a sheet is the user's, and survives a rewrite."""


@dataclass(frozen=True, slots=True)
class Formula:
    """A native formula, and the value that it gives, for readers that do not calculate."""

    text: str
    cached: float | str


Value: TypeAlias = Formula | float | str | None
"""A str is always text, even `=1+1` or `007`."""


@dataclass(frozen=True, kw_only=True)
class Style:
    bold: bool = False
    size: float | None = None
    colour: str | None = None
    fill: str | None = None
    number_format: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    rule: str | None = None
    """The colour of a thin line under each cell."""


class Block(NamedTuple):
    """Cells that share a style. `values` are its rows, and may stop short of the area."""

    area: Area
    values: Sequence[Sequence[Value]]
    style: Style = Style()
    merge: int = 1
    """Join each run of this many cells in a row. Its value stands in the first of them."""


class Table(NamedTuple):
    """An Excel table over cells that blocks have filled. Its first row holds the headings."""

    name: str
    area: Area


def free_table_name(stem: str, taken: Container[str]) -> str:
    """A name that is in use elsewhere gets a number. `taken` is in lower case."""
    names = itertools.chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))
    return next(name for name in names if name.lower() not in taken)


def can_head_a_table(headings: Sequence[Value]) -> bool:
    """Excel repairs a table whose headings repeat, or that it cannot store just as they are."""
    texts = {h.casefold() for h in headings if isinstance(h, str) and 0 < len(h) <= 255}
    return len(texts) == len(headings) and all(t.isprintable() and "_x" not in t for t in texts)


class Validation(NamedTuple):
    """What may be typed: one of `choices`, a value in `source`, or else a number in a range."""

    area: Area
    message: str
    choices: tuple[str, ...] = ()
    source: str | None = None
    """A formula for the range that feeds the drop-down."""
    least: float = 0.0
    most: float | None = None
    strict: bool = True
    """False only warns, and lets the user keep what was typed."""


class Highlight(NamedTuple):
    """A conditional format. The formula is written for the area's top left cell."""

    area: Area
    formula: str
    colour: str
    fill: str


Side: TypeAlias = Literal["right", "left", "above", "below"]


class Label(NamedTuple):
    """Text beside a point."""

    text: str
    side: Side = "right"


@dataclass(frozen=True)
class Series:
    colour: str | None
    """None leaves the series unseen, so that the bar stacked on it floats."""
    line: bool = False
    """In a scatter chart: join neighbouring points. An empty cell breaks the line."""
    marker: int = 7
    """In a scatter chart: the size of each point, or 0 for none."""
    labels: tuple[Label | None, ...] = ()
    """In a scatter chart: one for each row, down to the last that has a point; or none at all."""
    weight: float = 1.5
    """The line's thickness, in points."""
    shape: Literal["circle", "square", "diamond"] = "circle"
    in_legend: bool = True

    @property
    def has_entry(self) -> bool:
        return self.in_legend and self.colour is not None


class Frame(NamedTuple):
    """Makes a scatter chart a scale drawing: no axes, and a size that does not follow the cells."""

    size: tuple[float, float]
    """The chart's width and height, in points."""
    plot: tuple[float, float, float, float]
    """The plot's left, top, width and height within that."""
    x: tuple[float, float]
    y: tuple[float, float]
    """The values at the plot's edges."""


class Chart(NamedTuple):
    """A native chart. `data` has categories (or x) in its first column, then a column a series.

    Its first row names the series. Bars run from top to bottom in the order of the rows.
    """

    kind: Literal["bar", "stacked bar", "column", "scatter"]
    title: str
    data: Area
    series: tuple[Series, ...]
    place: Area
    """The cells that the chart covers."""
    number_format: str = "General"
    value_title: str | None = None
    category_title: str | None = None
    value_min: float | None = None
    category_min: float | None = None
    """Where a scatter chart's x axis begins."""
    category_every: int = 1
    """In a column chart: name only the first category, and every so many after it."""
    legend: bool = True
    frame: Frame | None = None

    @property
    def name(self) -> str:
        return CHART_PREFIX + self.title


@dataclass
class Sheet:
    name: str
    blocks: list[Block] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)
    """In characters, from column A on."""
    heights: dict[int, float] = field(default_factory=dict)
    """In points, for the few rows that need more than one line."""
    tables: list[Table] = field(default_factory=list)
    validations: list[Validation] = field(default_factory=list)
    highlights: list[Highlight] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    names: dict[str, Area] = field(default_factory=dict)
    """Workbook-wide defined names for cells on this sheet."""
    freeze: tuple[int, int] = (0, 0)
    """How many rows and columns stay in view."""
    gridlines: bool = True
    hidden: bool = False
    """Its tab is not shown, and Excel leaves it out when it prints the workbook."""
    tab_colour: str | None = None
    landscape: bool = False
    pages_wide: int = 1
    page_breaks: list[int] = field(default_factory=list)
    """The rows that begin a printed page."""
    print_area: Area | None = None
    print_titles: Area | None = None
    """Its rows repeat on every page, and its columns too when the sheet is several pages wide."""
    page_header: str = ""
    """One line at the top of every printed page."""

    @property
    def header_code(self) -> str:
        """The same in Excel's codes, where `&` begins one."""
        return self.page_header and "&B" + self.page_header.replace("&", "&&")

    def headings(self, table: Area) -> list[Value]:
        """The first row of an area that blocks have filled."""
        found = {
            block.area.column + c: heading
            for block in self.blocks
            if block.area.row == table.row and block.values
            for c, heading in enumerate(block.values[0])
        }
        return [found[table.column + c] for c in range(table.columns)]

    def area(self, row: int, column: int, rows: int = 1, columns: int = 1) -> Area:
        return Area(self.name, row, column, rows, columns)

    def put(self, row: int, column: int, values: Sequence[Sequence[Value]], style: Style) -> Area:
        """Add a block just large enough for the rows given."""
        area = self.area(row, column, len(values), max(map(len, values), default=0))
        if area.rows and area.columns:
            self.blocks.append(Block(area, values, style))
        return area
