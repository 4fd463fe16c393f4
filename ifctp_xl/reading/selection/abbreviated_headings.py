"""Which columns under a heading such as VC or FC hold costs or limits, and not a place's lanes."""

from collections.abc import Sequence

from ifctp_xl.books.area import Area
from ifctp_xl.reading.found_figures import Finding, keys_in
from ifctp_xl.reading.selection.table_fit import strips_of
from ifctp_xl.reading.values.cells import key_of, name_of
from ifctp_xl.reading.values.headings import heading_of, in_full, words_of
from ifctp_xl.reading.values.network_headings import depot_field, network_meaning


def abbreviated_columns(findings: Sequence[Finding]) -> list[Area]:
    """The figures beneath each."""
    lists = {finding.table for finding in findings if finding.listed}
    grids = [finding for finding in findings if finding.crossed]
    spare = [grid for grid in grids if grid.table in lists or _is_a_list(grid)]
    columns = [finding for finding in findings if finding.listed and not finding.crossed]
    columns += [s for grid in spare for s in strips_of(grid) if s.names[0] is grid.names[0]]
    meant = [column for column in columns if _is_meant(column, columns, findings)]
    names = [cells for f in findings for cells in (f.names[:1] if f in spare else f.names)]
    places = keys_in(names) if meant else set()
    return [c.figures.area for c in meant if key_of(c.heading) not in places]


def _is_a_list(grid: Finding) -> bool:
    """Whether nothing heads its columns that could be a place."""
    tops = map(name_of, grid.names[1].values)
    return all(in_full(top) or depot_field(top) or network_meaning(top) for top in tops)


def _is_meant(column: Finding, columns: Sequence[Finding], findings: Sequence[Finding]) -> bool:
    """An abbreviation only fills a gap. Beside a demand, FC is a forecast and Var a variance."""
    full = in_full(column.heading)
    numbers = [cell for cell in column.figures.values if type(cell) is float] if full else []
    if not (full and numbers):
        return False
    if limits := {"supply", "demand"}.intersection(words_of(full)):
        return limits.isdisjoint(finding.field for finding in findings)
    others = [c.heading for c in columns if c.table == column.table and c.heading != column.heading]
    given = {heading_of(text).field for text in others}
    if (
        heading_of(full).field in given
        or min(numbers) < 0
        or given & {"supply", "demand"} == {"demand"}
    ):
        return False
    fixed = given & {"fixed_charge", "opening_cost"} or "Fixed cost" in map(in_full, others)
    return bool(fixed) or words_of(column.heading) not in (["var"], ["variable"])
