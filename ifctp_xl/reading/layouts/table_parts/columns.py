"""Deciding which columns of a table hold which figures."""

import math
from collections.abc import Mapping, Sequence

from ifctp_xl.books.grid import Grid
from ifctp_xl.model import tolerances
from ifctp_xl.reading.fields import Side
from ifctp_xl.reading.found_figures import Cells
from ifctp_xl.reading.layouts.table_parts.header_row import Column
from ifctp_xl.reading.values.headings import Heading
from ifctp_xl.reading.values.network_headings import TAGS, network_meaning


def prefer_plain(headings: Mapping[int, Heading]) -> dict[int, Heading]:
    """Those that name a field. Beside `Unit cost`, a `Handling cost` does not."""

    def merit(heading: Heading) -> tuple[bool, bool]:
        return not (heading.past or (heading.extra and heading.of_lanes)), heading.plain

    best = {heading.field: merit(heading) for heading in sorted(headings.values(), key=merit)}
    return {k: h for k, h in headings.items() if h.field and merit(h) == best[h.field]}


def with_bare_ends(headings: Mapping[int, Heading]) -> dict[int, Heading]:
    """In `Supply low | High`, the second heading takes its field from the first."""
    result = dict(headings)
    for index, heading in headings.items():
        before = headings.get(index - 1, Heading())
        if heading.is_end and heading.end == "high" and before.field and before.end == "low":
            result[index] = Heading(before.field, "high", plain=before.plain)
    return result


def tag_columns(columns: Sequence[Column]) -> dict[str, list[int]]:
    """Those that say which product, carrier or period a row is for.

    Of a product's code and its name, the first counts. A carrier and a mode count together.
    """
    found: dict[str, list[int]] = {}
    for column in columns:
        if (tag := network_meaning(column.text)) in TAGS and (tag == "carrier" or tag not in found):
            found.setdefault(str(tag), []).append(column.index)
    return found


def is_total(grid: Grid, row: int, above: Sequence[int], columns: Sequence[int]) -> bool:
    """Whether each number in a row is the sum of those above it."""
    lines = [Cells.at(grid, [*above, row], [c]) for c in columns if type(grid.at(row, c)) is float]
    return len(above) > 1 and bool(lines) and all(map(ends_in_sum, lines))


def ends_in_sum(line: Cells) -> bool:
    *terms, total = line.values
    numbers = sum(term for term in terms if type(term) is float)
    return type(total) is float and math.isclose(numbers, total, abs_tol=tolerances.SHEET_TOTAL)


def field_of(heading: Heading, side: Side | None) -> str | None:
    """A fixed cost for each source is its opening cost. For a destination, we have no such cost."""
    if heading.of_lanes and (heading.making or heading.field == "fixed_charge"):
        of_source = "production_cost" if heading.making else "opening_cost"
        return None if side == "destination" or heading.past else of_source
    return heading.field
