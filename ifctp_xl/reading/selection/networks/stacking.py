"""Several tables as one list, such as the grids for each leg or for each product."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell
from ifctp_xl.reading.found_figures import Cells, Finding, ScatteredCells
from ifctp_xl.reading.values.cells import is_blank, key_of

Placed: TypeAlias = tuple[Area, Cell]


class Entry(NamedTuple):
    """One figure, with its place's name or its lane's two."""

    figure: Placed
    names: tuple[Placed, ...]
    tags: dict[str, Placed]

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(key_of(name) for _, name in self.names)

    @property
    def route(self) -> tuple[str, str, str, str]:
        """For a lane: the keys of its two ends, its carrier and its product."""
        start, end = self.keys
        return start, end, self.tagged("carrier"), self.tagged("product")

    def holding(self, figure: Cell) -> "Entry":
        return self._replace(figure=(self.figure[0], figure))

    def tagged(self, tag: str) -> str:
        """The key of its product or carrier."""
        return key_of(self.tags[tag][1]) if tag in self.tags else ""


def placed(cells: Cells) -> list[Placed]:
    return [(cells.place(k), value) for k, value in enumerate(cells.values)]


def all_names(lists: Sequence[Cells]) -> Cells:
    return ScatteredCells.of(lists[0].grid, [name for names in lists for name in placed(names)])


def entries(finding: Finding, *, blanks: bool = False) -> Iterator[Entry]:
    """A grid's blanks are left out, unless they are asked for."""
    names = [placed(cells) for cells in finding.names]
    tags = {name: placed(cells) for name, cells in finding.tag_cells.items()}
    for k, figure in enumerate(placed(finding.figures)):
        said = {name: each[k % len(each)] for name, each in tags.items()}
        if not finding.crossed:
            yield Entry(figure, tuple(each[k] for each in names), said)
        elif blanks or not is_blank(figure[1]):
            row, column = divmod(k, len(names[1]))
            step = -1 if finding.rows_are == "destination" else 1
            yield Entry(figure, (names[0][row], names[1][column])[::step], said)


def tagged(table: Finding, tag: str, name: str) -> Finding:
    """With one product or carrier for all of its figures."""
    cell = ScatteredCells.of(table.figures.grid, [(table.table.cell(), name)])
    return replace(table, tags={**table.tags, tag: cell})


def as_list(like: Finding, rows: Sequence[Entry], parts: Sequence[Finding]) -> Finding:
    """Some entries as a finding. `parts` are the tables that they were read from."""
    grid, tags = like.figures.grid, dict.fromkeys(tag for row in rows for tag in row.tags)
    return replace(
        like,
        figures=ScatteredCells.of(grid, [row.figure for row in rows]),
        names=tuple(
            ScatteredCells.of(grid, side) for side in zip(*(r.names for r in rows), strict=True)
        ),
        tags={
            tag: ScatteredCells.of(grid, [row.tags.get(tag, (row.figure[0], None)) for row in rows])
            for tag in tags
        },
        other_names=(),
        crossed=False,
        rows_are="source",
        parts=tuple(table for part in parts for table in part.tables),
    )


def stacked(
    groups: Sequence[Sequence[Finding]],
    change: Callable[[Finding], list[Entry]] | None = None,
) -> list[Finding]:
    """One finding, or a low and a high, from groups that are each one or the other.

    `change` gives a table's entries, if they are not to be taken as they stand.
    """
    if len(groups) == 1 and not change:
        return list(groups[0])
    found = []
    for k in range(max(map(len, groups), default=0)):
        parts = [group[min(k, len(group) - 1)] for group in groups]
        like = max(parts, key=lambda part: (bool(part.end), part.rank))
        if rows := [row for part in parts for row in (change or entries)(part)]:
            found.append(as_list(like, rows, parts))
    return found


def is_titled(finding: Finding) -> bool:
    """Whether a title or a heading, and no column, gives its product or carrier."""
    return any(isinstance(tag, Cells) and len(tag.values) == 1 for tag in finding.tags.values())


def of_places(
    groups: Sequence[Sequence[Finding]], keep: Callable[[str], bool] = lambda _: True
) -> list[Finding]:
    """Groups of strips stacked, with only some places. A blank under a product is no entry."""
    titled = any(is_titled(group[0]) for group in groups)
    if not titled and all(keep(key) for group in groups for key in group[0].names[0].keys):
        return stacked(groups)

    def kept(strip: Finding) -> list[Entry]:
        rows = (row for row in entries(strip) if keep(row.keys[0]))
        return [row for row in rows if not (titled and row.figure[1] is None)]

    return stacked(groups, kept)
