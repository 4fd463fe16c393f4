"""The columns of words beside the problem's places, such as Status.

That heading says whose it is only through the names beside it, so it is read once the sources and
the depots are known.
"""

from collections.abc import Sequence
from dataclasses import replace

from ifctp_xl.model.errors import Fault
from ifctp_xl.model.schema import COLUMNS, Column
from ifctp_xl.reading.assembly.parse_figures import word_in
from ifctp_xl.reading.fields import LIMITS, TRANSIT
from ifctp_xl.reading.found_figures import Finding, keys_in
from ifctp_xl.reading.selection.networks.depot_tables import caption_of, rerouted
from ifctp_xl.reading.selection.networks.stacking import as_list, entries
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring, picking
from ifctp_xl.reading.selection.rival_tables import best_of, has_values
from ifctp_xl.reading.selection.table_fit import all_strips
from ifctp_xl.reading.selection.table_set import Remarks, TableSet
from ifctp_xl.reading.values.cells import bare_key, key_of, shown
from ifctp_xl.reading.values.headings import heading_of, standard_column

_SOLVER_WORDS = frozenset(("binding", "notbinding", "nonbinding"))
"""Solver's report on a limit, which is no input."""


def with_word_columns(tables: TableSet, findings: Sequence[Finding]) -> TableSet:
    """A column that cannot be taken as it stands becomes a question."""
    strips, lists = _spare(tables, findings), {finding.table for finding in tables.used}
    more: dict[str, list[Finding]] = {}
    doubts, faults = list[QuestionError](), list[Fault]()
    for name, column in COLUMNS.items():
        if not column.choices or column.table not in tables.names or name in tables.fields:
            continue
        sound = []
        for strip in (s for s in strips if standard_column(s.heading, column.table) is column):
            if not (_is_input(strip, tables) and (own := _part_for(column.table, strip, tables))):
                continue
            if question := _question(column, strip, own, tables):
                doubts.append(question)
            else:
                sound.append(replace(own, field=name))
        more[name] = best_of(name, sound, lambda strip: strip.table in lists, faults)
    return tables.with_fields(more).with_remarks(Remarks(faults, doubts=doubts))


def _spare(tables: TableSet, findings: Sequence[Finding]) -> list[Finding]:
    """Not those of another problem or of a rival list."""
    supplies, demands = ({f.table for f in findings if f.field == name} for name in LIMITS)
    homes = ({t.sheet for t in supplies} & {t.sheet for t in demands}) - tables.sheets
    rivals = (supplies | demands) - {finding.table for finding in tables.used}
    return [s for s in all_strips(findings) if not (s.table.sheet in homes or s.table in rivals)]


def _is_input(strip: Finding, tables: TableSet) -> bool:
    reported = not _SOLVER_WORDS.isdisjoint(map(bare_key, strip.figures.values))
    output = strip.derived or reported or (tables.model and _is_computed(strip))
    return has_values(strip) and not output


def _part_for(kind: str, strip: Finding, tables: TableSet) -> Finding | None:
    """Its rows for one kind of place. One with an unknown name is kept, so that it is reported."""
    ours = tables.names[kind].keys
    theirs = keys_in(names for other, names in tables.names.items() if other != kind)
    strip = strip.named_like(ours)
    if not _heads(kind, strip, tables):
        ours -= theirs
    passing = {key.removesuffix(TRANSIT) for key in ours if key.endswith(TRANSIT)}
    if strip.names[0].keys.isdisjoint(wanted := ours | passing):
        return None
    rows = [
        rerouted(row, passing)
        for row in entries(strip)
        if row.keys[0] in wanted or not (row.keys[0] in theirs or row.figure[1] is None)
    ]
    return as_list(strip, rows, [strip])


def _heads(kind: str, strip: Finding, tables: TableSet) -> bool:
    """Whether a name that places of two kinds share means this kind here."""
    if listed := [k for k, names in tables.names.items() if strip.table.contains(names.place(0))]:
        return kind in listed
    return heading_of(caption_of(strip.names[0])).names == ("either" if kind == "depot" else kind)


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
