"""What the planner should know about the tables that were read."""

import re
from collections.abc import Iterator, Sequence

from ifctp_xl.books.area import Area
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import counted, exact, listed
from ifctp_xl.reading.assembly.checks.figure_questions import unused_note
from ifctp_xl.reading.fields import NEEDED, NO_LIMIT, spoken
from ifctp_xl.reading.formulas.recognition.captions import titles
from ifctp_xl.reading.found_figures import MODELLED, PICKED, Cells, Finding
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.cells import shown
from ifctp_xl.reading.values.headings import SCALED, heading_of, subject_of

_SAMPLE = 100
_UNIT = re.compile(r"\b(t|kg|lb|pallet|case|truckload|ton(?:ne)?)s?\b", re.I)
_BRACKETED_PAIR = re.compile(r"\s*\([^,;]+[,;][^,;]+\)\s*")


def ambiguities(tables: TableSet, findings: Sequence[Finding]) -> Iterator[Fault]:
    """Cells that can be read, but may well mean something else."""
    for finding, place in _overhangs(tables, findings):
        if finding.figures.grid.comma_separated:
            yield Fault(
                "this row has more cells than there are headings, so a comma inside a figure or a "
                'name has probably split it. Put it in quotation marks, as in "4,5".',
                place,
            )
    for costs in tables.fields["unit_cost"] if "fixed_charge" not in tables.fields else ():
        for index, cell in enumerate(costs.figures.values if costs.crossed else ()):
            if isinstance(cell, str) and _BRACKETED_PAIR.fullmatch(cell):
                yield Fault(
                    f"{shown(cell)} could be a range, or a unit cost and a fixed charge. "
                    "Type a range as [4,8], and the two costs as ([4],[10]).",
                    costs.figures.place(index),
                )


def input_notes(tables: TableSet, findings: Sequence[Finding]) -> Iterator[Fault]:
    overhangs = list(_overhangs(tables, findings))
    for place in {finding.table: place for finding, place in reversed(overhangs)}.values():
        yield unused_note(place)
    yield from _hidden_rows(tables)
    yield from _currencies(tables)
    yield from _units(tables)
    yield from _factor(tables.costs)
    yield from _implied_ends(tables)
    if (supply := tables.fields["supply"][0]).heading == NO_LIMIT:
        message = "no supply was found for these, so each was taken to be able to meet all demand."
        yield Fault(message, supply.figures.area)
    for finding in tables.used:
        if SCALED.search(finding.heading):
            message = (
                f"{shown(finding.heading)} names a scale, but its figures were read as they stand."
            )
            yield Fault(
                f"{message} Check that all the tables use the same units.", finding.figures.area
            )
    for caveat, table in {f.figures.grid.caveat: f.table for f in tables.used[::-1]}.items():
        if caveat:
            yield Fault(caveat, table)
    for finding in tables.fields["unit_cost"]:
        if finding.rank < MODELLED and heading_of(finding.heading).other == "measure":
            message = f"the figures under {shown(finding.heading)} were read as unit costs"
            yield Fault(f"{message}, which the plan keeps as low as it can.", finding.area)


def _overhangs(tables: TableSet, findings: Sequence[Finding]) -> Iterator[tuple[Finding, Area]]:
    """Figures just to the right of a table's last heading."""
    others = {finding.table for finding in findings}
    for finding in {f.table: f for f in tables.used if type(f.figures) is Cells}.values():
        beside = Cells.at(
            finding.figures.grid, finding.figures.rows, [finding.table.last_column + 1]
        )
        for index, cell in enumerate(beside.values if set(beside.values) != {None} else ()):
            odd = cell is not None and (kind_of(cell) is Kind.FIGURE or beside.grid.comma_separated)
            if odd and not any(table.contains(beside.place(index)) for table in others):
                yield finding, beside.place(index)


def _hidden_rows(tables: TableSet) -> Iterator[Fault]:
    hidden: dict[Area, set[int]] = {}
    for finding in tables.used:
        if rows := finding.figures.grid.hidden_rows:
            hidden.setdefault(finding.table, set()).update(rows.intersection(finding.figures.rows))
    for table, found in hidden.items():
        if found:
            numbers = listed([str(row + 1) for row in sorted(found)])
            yield Fault(
                f"hidden and filtered rows count, so {counted(len(found), 'such row')} "
                f"({numbers}) went into the plan. Delete any that should not.",
                table,
            )


def _implied_ends(tables: TableSet) -> Iterator[Fault]:
    """`Rate` beside `Min rate` is read as a high, as is `Max capacity` beside `Min output`."""
    for field, found in tables.fields.items():
        said = [f for f in found if heading_of(f.heading).end]
        if len(found) < 2 or not said or said[0].rank == PICKED or not said[0].listed:
            continue
        one, other = (subject_of(finding.heading) for finding in found)
        if len(said) == 1 or not (one <= other or other <= one):
            low, high = (shown(finding.heading) for finding in found)
            yield Fault(
                f"{low} and {high} were read as the low and the high of the {spoken(field)}. "
                "If they are not, rename one.",
                said[0].figures.area,
            )


def _units(tables: TableSet) -> Iterator[Fault]:
    named: dict[str, Finding] = {}
    for finding in (tables.fields[field][0] for field in NEEDED.values()):
        for unit in _UNIT.findall(finding.heading.lower())[-1:]:
            named.setdefault("t" if unit.startswith("ton") else unit, finding)
    if len(named) > 1:
        headings = listed([shown(finding.heading) for finding in named.values()])
        message = f"{headings} name different units, and were not converted. Use one unit."
        yield Fault(message, next(iter(named.values())).figures.area)


def _factor(costs: Finding) -> Iterator[Fault]:
    """A total may be in thousands, or for a year."""
    figures, factors = costs.figures, set[float]()
    for index, rate in enumerate(figures.values[:_SAMPLE] if costs.rank == MODELLED else ()):
        typed = figures.grid.at((place := figures.place(index)).row, place.column)
        if isinstance(rate, float) and isinstance(typed, float) and typed:
            factors.add(round(rate / typed, 12))
    first = figures.place(0)
    if len(factors) == 1 and factors != {1} and any(t.of_cost for t in titles(figures.grid, first)):
        message = (
            f"the sheet's total multiplies these costs by {exact(*factors)}, as the results do."
        )
        yield Fault(message, figures.area)


def _currencies(tables: TableSet) -> Iterator[Fault]:
    texts = "".join(cell for f in tables.used for cell in f.figures.values if type(cell) is str)
    texts += "".join(finding.heading for finding in tables.used)
    if len(signs := [sign for sign in "$€£¥₹" if sign in texts]) > 1:
        message = f"the figures mix {listed(signs)}, and were not converted. Use one currency."
        yield Fault(message, tables.fields["unit_cost"][0].table)
