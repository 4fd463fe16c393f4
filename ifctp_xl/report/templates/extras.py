"""The optional input sheets: Scenarios, and Your plan."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ifctp_xl.books.sheet import Block, Sheet, Style, Table, Validation, Value
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.result import OWN_PLAN_SHEET, SCENARIOS_SHEET
from ifctp_xl.reading.side_sheets.scenarios import CHANGES, HEADINGS, whats
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.columns import route_columns
from ifctp_xl.report.supply_demand_rows import Entries
from ifctp_xl.report.templates import entry

REGIONAL_SCENARIOS = (
    ("Fuel +15%", "unit cost", "all", "per cent", "15%"),
    ("Magdeburg closed", "status", "Magdeburg plant", "set", "closed"),
    ("Bavaria +20%", "demand", "Augsburg; Munich; Passau; Regensburg; Würzburg", "per cent", "20%"),
)
_SCENARIO_HELP = (
    "One change a row. Rows with the same name make one scenario.",
    'Where: all, a source, a destination, or a lane ("A to B"). Put ; between several.',
    "Amount: a number or a range; for status, open, closed or required; for a setting, its value.",
)
_NETWORK_HELP = (
    "Where may also be a depot, a carrier or a product. What may also be a rate or a limit.",
)
_LONGEST_LIST = 255
"""The characters that Excel takes for a drop-down's choices."""
_SPARE_ROWS = 8
_MOST_LISTED = 10_000


def scenarios_sheet(rows: Sequence[Sequence[Value]] = (), *, network: bool = False) -> Sheet:
    sheet = Sheet(SCENARIOS_SHEET, widths=[22, 20 if network else 15, 50, 12, 12], gridlines=False)
    sheet.put(0, 0, [[SCENARIOS_SHEET]], theme.TITLE)
    sheet.heights[0] = 32
    help_lines = (*_SCENARIO_HELP, *_NETWORK_HELP * network)
    lines = sheet.put(1, 0, [[line] for line in help_lines], Style(colour=theme.GREY))
    header = sheet.put(lines.last_row + 2, 0, [HEADINGS], theme.HEADER)
    # Amounts are kept as text, so that a typed 15% does not turn into 0.15.
    body = sheet.area(header.row + 1, 0, len(rows) + _SPARE_ROWS, len(HEADINGS))
    sheet.blocks.append(Block(body, rows, entry.NAME))
    sheet.tables.append(Table("ifctp_scenarios", replace(header, rows=body.rows + 1)))
    words = whats(network=network)
    ends = itertools.accumulate(len(what) + 1 for what in words)
    offered = tuple(what for what, end in zip(words, ends, strict=True) if end <= _LONGEST_LIST)
    message = "That is not in the list. Keep it if it is another column's heading, or a setting."
    sheet.validations.append(Validation(body.column_at(1), message, offered, strict=False))
    entry.expect_one_of(sheet, body.column_at(3), CHANGES)
    return sheet


def own_plan_sheet(problem: Problem, loads: Mapping[int, float] | None = None) -> Sheet:
    """Every lane, ready for its quantity. A huge network lists only those that have one."""
    loads, keys = loads or {}, problem.keys("lane")
    arcs = np.array([*loads], int)
    arcs = np.union1d(arcs, problem.usable) if len(problem.usable) <= _MOST_LISTED else arcs
    arcs = keys.by_row(arcs)
    columns = route_columns(problem, keys.row(arcs), Entries(problem, "lane", arcs).products)
    names = {column.heading: column.values for column in columns}
    sheet = Sheet(OWN_PLAN_SHEET, widths=[26, 26, *[14] * (len(names) - 1)], freeze=(3, 0))
    about = "Enter what each lane carries today. Or replace this list with your own list or grid."
    sheet.put(0, 0, [[about]], Style(colour=theme.GREY))
    header = sheet.put(2, 0, [[*names, "Quantity"]], theme.HEADER)
    rows, given = len(arcs) or _SPARE_ROWS, [[loads.get(arc)] for arc in arcs.tolist()]
    routes = list(zip(*names.values(), strict=True))
    sheet.blocks.append(Block(sheet.area(3, 0, rows, len(names)), routes, entry.NAME))
    quantities = sheet.area(3, len(names), rows)
    sheet.blocks.append(Block(quantities, given, replace(entry.FIGURE, fill=theme.ENTRY_FILL)))
    entry.expect_figures(sheet, quantities)
    sheet.print_titles = header
    return sheet
