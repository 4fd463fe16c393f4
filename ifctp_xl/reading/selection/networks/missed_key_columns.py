"""Columns of products, carriers or periods that the layouts took for something else."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from ifctp_xl.reading.found_figures import Cells, Finding, ScatteredCells
from ifctp_xl.reading.layouts.lane_list import filled_down
from ifctp_xl.reading.layouts.table_parts.columns import field_of
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.selection.networks.depot_tables import caption_of
from ifctp_xl.reading.selection.networks.stacking import as_list, entries, placed
from ifctp_xl.reading.selection.table_fit import strips_of
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.reading.values.headings import heading_of
from ifctp_xl.reading.values.network_headings import TAGS, is_period, network_meaning

_NO_PRODUCT = re.compile(r"^[ts]?$|time|date|period|scenario|stage|case|level|size|option|shift")


def with_key_columns(findings: list[Finding]) -> list[Finding]:
    """A grid with one becomes a list: of lanes if places head its columns, else of places."""
    pairs = [finding for finding in findings if len(finding.names) == 2]
    limits = any(not f.crossed and heading_of(f.heading).field == "demand" for f in pairs)
    if not (limits or any(f.crossed and len(f.names[0].keys) < len(f.figures.rows) for f in pairs)):
        return findings  # No limit has two names, and no grid has a name on several rows.
    products = _products(findings)
    found = (_with_product(finding, products) for finding in findings)
    return [part for finding in found for part in _unfolded(finding, findings, products)]


def _products(findings: Sequence[Finding]) -> frozenset[str]:
    """The names that a supply and a demand are both given for, whatever heads them."""
    sides: dict[str | None, set[frozenset[str]]] = {"supply": set(), "demand": set()}
    for finding in findings:
        role = heading_of(finding.caption).field
        if role in sides and (tag := finding.tag("product")):
            sides[role].add(tag.keys)
        elif role in sides and len(finding.names) == 2 and finding.field != role:
            named = (n for n in finding.names if finding.crossed or _may_be_products(n))
            sides[role].update(names.keys for names in named)
    shared = sides["supply"] & sides["demand"]
    return shared.pop() if len(shared) == 1 else frozenset()


def _may_be_products(names: Cells) -> bool:
    caption = caption_of(names)
    worded = all(kind_of(name) is not Kind.FIGURE and not is_period(name) for name in names.values)
    return worded and not (heading_of(caption).names or _NO_PRODUCT.search(key_of(caption)))


def _with_product(finding: Finding, products: Set[str]) -> Finding:
    """A list that has a column of them under a heading such as Grade."""
    columns = (*finding.names, *finding.other_names) if finding.listed else ()
    tag = next((cells for cells in columns if len(cells.keys) > 1 and cells.keys <= products), None)
    if tag is None or len(columns) < 2 or "product" in finding.tags:
        return finding
    names, others = (
        tuple(n for n in each if n is not tag) for each in (finding.names, finding.other_names)
    )
    if len(names) < len(finding.names):
        heading = heading_of(finding.heading)
        field = field_of(heading, None)
        finding = replace(finding, field=None if field == "unit_cost" else field, end=heading.end)
    tags = {**finding.tags, "product": tag}
    return replace(finding, names=names or others[:1], other_names=others, tags=tags)


def _unfolded(grid: Finding, among: Sequence[Finding], products: Set[str]) -> Iterator[Finding]:
    rest, tags = _keys_of(grid, products) if grid.crossed else (grid, {})
    if not tags:
        yield grid
        return
    if any(cells.columns == list(rest.figures.columns) for cells in tags.values()):
        return  # It is all that was left of a list.
    lists = {other.table for other in among if other.listed}
    tables = (t for t in among if t.table != grid.table and not (t.crossed and t.table in lists))
    if not any(names.keys & rest.names[1].keys - {*products} for t in tables for names in t.names):
        if grid.table not in lists:  # Else the layouts have given each column already.
            yield from (replace(strip, tags=tags, listed=True) for strip in strips_of(rest))
        return
    width = len(rest.figures.columns)
    spread = {
        tag: ScatteredCells.of(cells.grid, [cell for cell in placed(cells) for _ in range(width)])
        for tag, cells in tags.items()
    }
    if rows := list(entries(replace(rest, tags=spread, rows_are=None))):
        yield replace(as_list(rest, rows, [rest]), rows_are=None)


def _keys_of(grid: Finding, products: Set[str]) -> tuple[Finding, dict[str, Cells]]:
    """The grid without its key columns, and those. They stand on either side of its rows' names."""
    sheet, rows, down = grid.figures.grid, grid.figures.rows, grid.names[0]
    beside = [down.columns[0] - 1, down.columns[0], *grid.figures.columns[:2]]
    columns = [filled_down(Cells.at(sheet, rows, [column])) for column in beside if column >= 0]
    tags = {}
    for cells in (cells for cells in columns if 0 < len(cells.keys) < len(rows)):
        said = network_meaning(sheet.at(grid.names[1].rows[0], cells.columns[0]))
        if tag := said if said in TAGS else "product" if cells.keys <= products else None:
            tags[tag] = cells
    worded = (c for c in columns if c not in tags.values() and kind_of(c.values[0]) is Kind.TEXT)
    names = next((c for c in columns if c.columns == down.columns and c not in tags.values()), None)
    if not tags or not (names := names or next(worded, None)) or len(names.keys) == len(rows):
        return grid, {}
    rest = grid
    for cells in (*tags.values(), names):
        if len(rest.figures.columns) > 1:
            rest = rest.without(column=cells.columns[0])
    return replace(rest, names=(names, rest.names[1])), tags
