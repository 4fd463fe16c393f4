"""The columns of words beside the problem's places, such as Status.

That heading says whose it is only through the names beside it, so it is read once the sources and
the depots are known.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.model.schema import COLUMNS, Column
from ifctp_xl.reading.assembly.parse_figures import word_in
from ifctp_xl.reading.fields import SIDES, TRANSIT
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.selection.networks.depot_tables import caption_of, in_transit
from ifctp_xl.reading.selection.networks.stacking import Entry, entries, stacked
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring, picking
from ifctp_xl.reading.selection.rival_tables import best_of, has_values
from ifctp_xl.reading.selection.supply_and_demand import LIMITS
from ifctp_xl.reading.selection.table_fit import all_strips
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.cells import bare_key, key_of, shown
from ifctp_xl.reading.values.headings import heading_of, standard_column

_SOLVER_WORDS = frozenset(("binding", "notbinding", "nonbinding"))
"""Solver's report on a limit, which is no input."""


def with_word_columns(tables: TableSet, findings: Sequence[Finding]) -> TableSet:
    """A column that cannot be taken as it stands becomes a question."""
    kinds = [*SIDES, *["depot"] * bool(tables.depots)]
    columns = [
        column
        for name, column in COLUMNS.items()
        if column.choices and column.table in kinds and name not in tables.fields
    ]
    spare = list(_spare(tables, findings, columns))
    lists = {finding.table for finding in tables.used}
    more: dict[str, list[Finding]] = {}
    doubts, faults = list(tables.remarks.doubts), list(tables.remarks.faults)
    for column in columns if spare else ():
        places, sound = _Places(tables, column.table, kinds), []
        for strip in (s for s in spare if standard_column(s.heading, column.table) is column):
            if not (own := places.part_of(strip)):
                continue
            if question := _question(column, strip, own, tables):
                doubts.append(question)
            else:
                sound.append(replace(own, field=column.name))
        more[column.name] = best_of(column.name, sound, lambda strip: strip.table in lists, faults)
    remarks = replace(tables.remarks, doubts=doubts, faults=faults)
    return replace(tables.with_fields(more), remarks=remarks)


def _spare(
    tables: TableSet, findings: Sequence[Finding], columns: Sequence[Column]
) -> Iterator[Finding]:
    """Not those of another problem or of a rival list."""
    supplies, demands = ({f.table for f in findings if f.field == name} for name in LIMITS)
    homes = ({t.sheet for t in supplies} & {t.sheet for t in demands}) - tables.sheets
    rivals = (supplies | demands) - {finding.table for finding in tables.used}
    for strip in all_strips(findings):
        foreign = strip.table.sheet in homes or strip.table in rivals
        known = any(standard_column(strip.heading, c.table) is c for c in columns)
        if strip.derived or foreign or not (known and has_values(strip)):
            continue
        reported = not _SOLVER_WORDS.isdisjoint(map(bare_key, strip.figures.values))
        if not (reported or (tables.model and _is_computed(strip))):
            yield strip


class _Places:
    """Those of one kind, among the others."""

    def __init__(self, tables: TableSet, kind: str, kinds: Sequence[str]) -> None:
        self._kind, self._names = kind, tables.names_of(kind)
        self._others = [tables.names_of(other) for other in kinds if other != kind]

    def part_of(self, strip: Finding) -> Finding | None:
        """Its rows for these places. One with an unknown name is kept, so that it is reported."""
        ours = self._names.keys
        labels = max((*strip.names, *strip.other_names), key=lambda cells: len(cells.keys & ours))
        strip = replace(strip, names=(labels,))
        theirs = {key for names in self._others for key in names.keys}
        if not self._heads(strip):
            ours -= theirs
        passing = {key.removesuffix(TRANSIT) for key in ours if key.endswith(TRANSIT)}
        if strip.names[0].keys.isdisjoint(ours | passing):
            return None
        rows: list[Entry] = []
        for row in entries(strip):
            if (key := row.keys[0]) in passing:
                rows.append(row._replace(names=(in_transit(row.names[0]),)))
            elif key in ours or not (key in theirs or row.figure[1] is None):
                rows.append(row)
        return stacked([[strip]], lambda _: rows)[0]

    def _heads(self, strip: Finding) -> bool:
        """Whether a name that places of two kinds share means ours here."""
        listed = [strip.table.contains(names.place(0)) for names in (self._names, *self._others)]
        said = heading_of(caption_of(strip.names[0])).names
        return listed[0] if any(listed) else self._kind == {"either": "depot"}.get(said or "", said)


def _question(
    column: Column, strip: Finding, own: Finding, tables: TableSet
) -> QuestionError | None:
    cells, heading = own.figures, shown(strip.heading)
    ignore = ignoring("pass the column over", strip.figures.area)
    for k, cell in enumerate(cells.values):
        if isinstance(wrong := word_in(column, cell), str):
            return QuestionError(f"{column.label} {wrong}", cells.place(k), [ignore])
    if {key_of(cell) for cell in cells.values} <= {"", column.default}:
        return None
    if tables.model:
        doubt = f"{heading} is no part of the sheet's model."
    elif _is_computed(strip):
        doubt = f"{heading} comes from formulas, so it may only describe a plan."
    else:
        return None
    use = picking(f"use it as the {column.table}s' {column.label}", column.name, strip.picked_as)
    return QuestionError(doubt, strip.figures.area, [use, ignore])


def _is_computed(strip: Finding) -> bool:
    formulas = strip.figures.grid.formulas
    return any((row, column) in formulas for _, row, column in strip.addresses)
