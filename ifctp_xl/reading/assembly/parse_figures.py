"""The figures of a finding as arrays, with a fault for each cell that will not do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell, ErrorCell, Uncalculated
from ifctp_xl.model.arrays import Bools, Floats
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.schema import LARGEST_FIGURE, Column
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.values.cells import (
    Figures,
    is_blank,
    key_of,
    means_none,
    says_none,
    shown,
    unreadable,
)
from ifctp_xl.reading.values.number_spellings import Ends

_YES_OR_NO = {"no": 0, "yes": 1, "n": 0, "y": 1, "false": 0, "true": 1, "0": 0, "1": 1}


@dataclass(frozen=True, eq=False)
class Parsed:
    """One entry for each cell. `low` and `high` are NaN where there is no figure.

    A word is held as its number among the column's choices.
    """

    low: Floats
    high: Floats
    blank: Bools
    struck: Bools
    """Where the cell says `-`, `x` or `n/a`."""


def readers(findings: Sequence[Finding], notes: list[Fault]) -> dict[Area, Figures]:
    """A reader for each table. One that shows no decimal mark follows the rest of the workbook."""
    texts: dict[Area, list[Cell]] = {finding.table: [] for finding in findings}
    for finding in findings:
        texts[finding.table] += [cell for cell in finding.figures.values if type(cell) is str]
    found = {table: Figures(cells) for table, cells in texts.items()}
    marks = {reader.mark for reader in found.values() if reader.mark}
    for table, reader in found.items():
        if reader.mark or not (unclear := reader.in_doubt):
            continue
        grid = next(finding.figures.grid for finding in findings if finding.table == table)
        if len(marks) == 1:
            reader.mark = next(iter(marks))
            message = f'"{unclear[0]}" was read as {reader.interval(unclear[0]).low:.12g}'
            notes.append(Fault(f"{message}, by the decimal mark of the other tables.", table))
        elif grid.comma_separated and not any("," in text for text in unclear):
            reader.mark = "."
    return found


def parse(column: Column, finding: Finding, reader: Figures, faults: list[Fault]) -> Parsed:
    """Only what cannot be read is a fault here. The model's validation judges the figures."""
    cells, numbers = finding.figures.values, not _codes(column)
    low = np.array([c if type(c) is float and numbers else np.nan for c in cells], dtype=float)
    blank = np.array([cell is None for cell in cells], dtype=bool)
    odd = np.flatnonzero(~((np.abs(low) <= LARGEST_FIGURE) | blank))
    parsed = Parsed(low, low.copy(), blank, np.zeros(len(cells), dtype=bool))
    seen: dict[tuple[type, Cell], Ends | str | None] = {}
    ends = []
    for i in odd.tolist():
        cell = cells[i]
        if (key := (type(cell), cell)) not in seen:
            seen[key] = _figure(column, cell, reader) if numbers else word_in(column, cell)
        if isinstance(found := seen[key], str):
            message = f"{spoken(column.name, finding.end)} {found}"
            faults.append(Fault(message, finding.figures.place(i)))
        elif found is None:
            (parsed.blank if is_blank(cell) else parsed.struck)[i] = True
        ends.append(found if isinstance(found, tuple) else (np.nan, np.nan))
    parsed.low[odd], parsed.high[odd] = np.array(ends, dtype=float).reshape(-1, 2).T
    return parsed


def _figure(column: Column, cell: Cell, reader: Figures) -> Ends | str | None:
    found = reader.ends(cell, column.ranged)
    if isinstance(found, str) and (is_blank(cell) or says_none(column, cell)):
        return None
    return found


def word_in(column: Column, cell: Cell) -> Ends | str | None:
    """The word's number, None for no word, or else what is wrong."""
    if isinstance(cell, ErrorCell | Uncalculated):
        return unreadable(cell)
    if (word := key_of(cell)) in (codes := _codes(column)):
        return codes[word], codes[word]
    if is_blank(cell) or (means_none(cell) and word not in ("x", "×")):
        return None
    wanted = listed(column.choices or ("yes", "no"), "or")
    return f"is {shown(cell)}. Use {wanted}, or leave it empty."


def _codes(column: Column) -> dict[str, int]:
    return _YES_OR_NO if column.kind == "flag" else {w: k for k, w in enumerate(column.choices)}
