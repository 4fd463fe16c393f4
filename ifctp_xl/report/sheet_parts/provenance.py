"""Where a result came from: the settings, the ranges read, and whether they have changed since."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.books.sheet import Block, Formula, Style
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import exact
from ifctp_xl.model.settings import LABELS, NETWORK_LIMITS, Settings
from ifctp_xl.reading.result import SETTINGS_SHEET, RangeRead
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.fingerprint import fingerprint
from ifctp_xl.report.sheet_parts.page import Column, Page

FRESH = "The inputs are unchanged since this sheet was written."
STALE = "Out of date: the inputs have changed since this sheet was written. Run it again."
_SOLVING = ("method", "protection", "whole_units", "single_source", "time_limit", "gap", "solver")
_MOST_NOTES = 30


@dataclass(frozen=True)
class Provenance:
    settings: Settings
    ranges: Sequence[RangeRead]
    grids: Mapping[str, Grid]
    """The sheets that the ranges are on, as they were read."""
    notes: Sequence[Fault] = ()
    confirmation: str = ""
    """A sentence on how the reading agrees with the planner's own sheet, if it was checked."""


def add_notes(page: Page, provenance: Provenance) -> None:
    if provenance.notes:
        page.heading("Notes")
    for note in provenance.notes[:_MOST_NOTES]:
        page.say(str(note))
    if (more := len(provenance.notes) - _MOST_NOTES) > 0:
        page.say(f"And {more:,} more.")


def add_provenance(
    page: Page, provenance: Provenance, *more_settings: str, notes: bool = True
) -> None:
    """The last sections of a sheet, and the warning at its top."""
    if notes:
        add_notes(page, provenance)
    page.heading("Settings")
    limits = [name for name in NETWORK_LIMITS if getattr(provenance.settings, name) is not None]
    for name in (*_SOLVING, "seed", *more_settings, "allow_shortfall", "service", *limits):
        page.fact(LABELS[name], setting_text(getattr(provenance.settings, name)), theme.TEXT)

    page.end_printout()
    page.heading("Ranges read")
    ranges, states, alphabets = provenance.ranges, [], []
    for k, read in enumerate(ranges, start=1):
        grid, grows = provenance.grids[read.area.sheet], read.role != SETTINGS_SHEET
        mark = fingerprint(grid, read.area, page.cell(3, k), grows=grows)
        states.append(
            Formula(f'=IFERROR(IF({mark.test},"unchanged","changed"),"changed")', "unchanged")
        )
        alphabets.append([mark.alphabet])
    table = page.table(
        [
            Column("Read as", [read.role for read in ranges]),
            Column("Range", [str(read.area) for read in ranges]),
            Column("Since then", states),
        ]
    )
    page.sheet.put(table.row + 1, 3, alphabets, Style(number_format=";;;"))
    checks = page.sheet.area(table.row + 1, 2, len(ranges))
    page.alarm(checks, f'={checks.cell().address}="changed"')
    _add_notice(
        page, f'IF(COUNTIF({checks.absolute},"unchanged")={len(ranges)},"{FRESH}","{STALE}")'
    )


def repeat_notice(page: Page, notice: Area) -> None:
    """Show the warning of another sheet that was written at the same time."""
    _add_notice(page, f'IFERROR({notice.cell().reference},"")')


def setting_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return exact(value) if isinstance(value, float) else "none" if value is None else str(value)


def _add_notice(page: Page, expression: str) -> None:
    area = page.notice
    formula = Formula(f"={expression}", FRESH)
    page.sheet.blocks.append(Block(area, [[formula]], theme.SMALL, merge=area.columns))
    page.alarm(area, f'=LEFT({area.cell().absolute},11)="{STALE[:11]}"')
