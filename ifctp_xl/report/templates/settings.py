"""The Settings sheet, with a few lines of help."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Block, Sheet, Style, Validation, Value
from ifctp_xl.methods.catalogue import METHODS
from ifctp_xl.model.problem_input.distances import EARTH_RADIUS
from ifctp_xl.model.settings import BY_DISTANCE, NETWORK_LIMITS, SETTINGS, Setting, Settings
from ifctp_xl.model.tables import Tables
from ifctp_xl.reading.result import RATES
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.provenance import setting_text
from ifctp_xl.report.templates import entry

_HELP = (
    "Give each figure as a low and a high. An empty high means that the value is exact. "
    "A pair turns red when its low is above its high.",
    "The unit cost is paid on each unit shipped. The fixed charge is paid once if a lane is used.",
    "Press Solve on the IFCTP tab, or run: ifctp solve FILE. The results arrive on sheets whose "
    "names begin with IFCTP, and anyone can read those without the add-in.",
)
_CELL = Style(rule=theme.RULE)
_OPTIONAL = ("budget", *NETWORK_LIMITS)
_STEP = 0.01
"""A cell's rule takes both its ends, so it stops this far short of an end that will not do."""
_Row = tuple[str, Setting, Value]


def settings_sheet(
    name: str,
    title: str,
    help_lines: Sequence[str] = (),
    *,
    network: bool,
    settings: Settings | None = None,
    tables: Tables | None = None,
) -> Sheet:
    """With `network`, or a value for any of them, it has the rows on distances and sites too."""
    settings = settings or Settings()
    rows = [_row(settings, key) for key in SETTINGS if key not in NETWORK_LIMITS]
    more = list(_network_rows(settings, tables))
    network |= more != list(_network_rows(Settings(), None))
    rows, first = (rows + more, 26) if network else (rows, 22)
    sheet = Sheet(name, widths=[first, 15, 70], gridlines=False, heights={0: 32})
    sheet.put(0, 0, [[title]], theme.TITLE)
    row = 1
    for line in (*help_lines, *_HELP):
        sheet.blocks.append(Block(sheet.area(row, 0, 1, 3), [[line]], theme.BODY, merge=3))
        sheet.heights[row] = 15 * len(textwrap.wrap(line, int(sum(sheet.widths)))) + 5
        row += 1

    sheet.put(row + 1, 0, [["Setting", "Value", "What it does"]], theme.HEADER)
    sheet.put(row + 2, 0, [[setting.label] for _, setting, _ in rows], _CELL)
    typed = replace(_CELL, fill=theme.ENTRY_FILL, align="left")
    values = sheet.put(row + 2, 1, [[value] for *_, value in rows], typed)
    meanings = [["Optional. " * (key in _OPTIONAL) + setting.help] for key, setting, _ in rows]
    sheet.put(row + 2, 2, meanings, replace(_CELL, colour=theme.GREY))
    for k, (key, setting, _) in enumerate(rows):
        sheet.validations.append(_validation(key, setting, values.cell(k)))

    row = values.last_row + 2
    sheet.put(row, 0, [["The methods"]], theme.HEADING)
    purposes = [[name, method.purpose.capitalize() + "."] for name, method in METHODS.items()]
    sheet.put(row + 1, 0, purposes, Style(colour=theme.GREY))
    return sheet


def _row(settings: Settings, name: str) -> _Row:
    value = getattr(settings, name)
    return name, SETTINGS[name], setting_text(value) if isinstance(value, bool) else value


def _network_rows(settings: Settings, tables: Tables | None) -> Iterator[_Row]:
    unit = (tables or Tables).distance_unit.removesuffix("s")
    for name, setting in BY_DISTANCE.items():
        value, label = getattr(tables or Tables, name), setting.label.replace("km", unit)
        if name in RATES:
            high = setting._replace(label=f"{label} high", help="Empty if the rate is exact.")
            yield name, setting._replace(label=f"{label} low"), value and value.low
            yield name, high, value.high if value and value.width else None
        else:
            yield name, setting, value
    yield from (_row(settings, name) for name in NETWORK_LIMITS)


def _validation(name: str, setting: Setting, cell: Area) -> Validation:
    if setting.kind in (int, float):
        least = setting.least + _STEP * (setting.but == setting.least)
        most = setting.most - _STEP * (setting.but == setting.most)
        wanted = f"Give {setting.wanted}."
        return Validation(cell, wanted, least=least, most=most if most < math.inf else None)
    if name == "solver":
        known = ("HiGHS", "CBC", "Gurobi", "CPLEX")
        return Validation(cell, "Keep it only if PuLP has such a solver.", known, strict=False)
    choices = {"method": tuple(METHODS), "distance_unit": tuple(EARTH_RADIUS)}
    return Validation(cell, "Pick one from the list.", choices.get(name, entry.YES_OR_NO))
