"""The Settings sheet, with a few lines of help."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Block, Sheet, Style, Validation, Value
from ifctp_xl.methods.catalogue import METHODS
from ifctp_xl.model.problem_input.distances import EARTH_RADIUS
from ifctp_xl.model.settings import Settings
from ifctp_xl.model.tables import Tables
from ifctp_xl.reading.result import RATES
from ifctp_xl.reading.side_sheets.settings import LABELS, LIMIT_LABELS, RATE_LABELS
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.provenance import setting_text
from ifctp_xl.report.templates import entry

_MEANINGS = {
    "method": "How to choose the plan. The methods are listed below.",
    "protection": "0 plans for the most supply and the least demand; 1 for the reverse.",
    "whole_units": "Ship whole numbers only.",
    "single_source": "Serve each destination from one source.",
    "time_limit": "When it runs out, you get the best plan so far.",
    "gap": "A plan counts as proven when it is within this share of the best possible.",
    "solver": "HiGHS is built in. Any other must be installed.",
    "seed": "Another number makes the search and the stress test draw differently.",
    "points": "The most plans to show on the frontier.",
    "draws": "How many futures the stress test tries.",
    "budget": "Optional. Risk reports the chance that the cost exceeds it.",
    "allow_shortfall": "If supply is short, ship all that can be shipped, and say who goes short.",
    "service": "Such as 0.95: protect until the lanes serve that share of futures.",
    "unit_cost_per_km_low": "Times the distance, for a lane with no unit cost of its own.",
    "unit_cost_per_km_high": "Empty if the rate is exact.",
    "fixed_charge_per_km_low": "Times the distance, for a lane with no fixed charge of its own.",
    "fixed_charge_per_km_high": "Empty if the rate is exact.",
    "road_factor": "Road distance divided by the straight one, for distances from coordinates.",
    "distance_unit": "The unit of every distance, and the one that the rates are for.",
    "max_distance": "Optional. The longest lane into a destination.",
    "max_open_sources": "Optional. The most sources that the plan may use.",
    "max_open_depots": "Optional. The most depots that the plan may use.",
}
_RANGES = {
    "protection": (0, 1),
    "time_limit": (0.01, None),
    "gap": (0, 0.99),
    "seed": (0, None),
    "points": (2, 200),
    "draws": (100, 1_000_000),
    "budget": (0, None),
    "service": (0.01, 1),
    **{f"{rate}_{end}": (0, None) for rate in RATES for end in ("low", "high")},
    "road_factor": (0.01, None),
    "max_distance": (0, None),
    "max_open_sources": (1, None),
    "max_open_depots": (0, None),
}
_HELP = (
    "Give each figure as a low and a high. An empty high means that the value is exact. "
    "A pair turns red when its low is above its high.",
    "The unit cost is paid on each unit shipped. The fixed charge is paid once if a lane is used.",
    "Press Solve on the IFCTP tab, or run: ifctp solve FILE. The results arrive on sheets whose "
    "names begin with IFCTP, and anyone can read those without the add-in.",
)
_CELL = Style(rule=theme.RULE)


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
    labels, given = dict(LABELS), {key: _shown(settings, key) for key in LABELS}
    more, usual = _network_values(settings, tables), _network_values(Settings(), None)
    if network or more != usual:
        labels, given = labels | _network_labels(more), given | more
    first = 22 if len(labels) == len(LABELS) else 26
    sheet = Sheet(name, widths=[first, 15, 70], gridlines=False, heights={0: 32})
    sheet.put(0, 0, [[title]], theme.TITLE)
    row = 1
    for line in (*help_lines, *_HELP):
        sheet.blocks.append(Block(sheet.area(row, 0, 1, 3), [[line]], theme.BODY, merge=3))
        sheet.heights[row] = 15 * len(textwrap.wrap(line, int(sum(sheet.widths)))) + 5
        row += 1

    sheet.put(row + 1, 0, [["Setting", "Value", "What it does"]], theme.HEADER)
    sheet.put(row + 2, 0, [[label] for label in labels.values()], _CELL)
    typed = replace(_CELL, fill=theme.ENTRY_FILL, align="left")
    values = sheet.put(row + 2, 1, [[given[name]] for name in labels], typed)
    meanings = [[_MEANINGS[name]] for name in labels]
    sheet.put(row + 2, 2, meanings, replace(_CELL, colour=theme.GREY))
    for k, setting in enumerate(labels):
        sheet.validations.append(_validation(setting, values.cell(k)))

    row = values.last_row + 2
    sheet.put(row, 0, [["The methods"]], theme.HEADING)
    purposes = [[name, method.purpose.capitalize() + "."] for name, method in METHODS.items()]
    sheet.put(row + 1, 0, purposes, Style(colour=theme.GREY))
    return sheet


def _shown(settings: Settings, name: str) -> Value:
    value: Value = getattr(settings, name)
    return setting_text(value) if isinstance(value, bool) else value


def _network_values(settings: Settings, tables: Tables | None) -> dict[str, Value]:
    values: dict[str, Value] = {}
    for name in RATES:
        rate = getattr(tables, name, None)
        values[f"{name}_low"] = rate.low if rate else None
        values[f"{name}_high"] = rate.high if rate and rate.width else None
    values["road_factor"] = tables.road_factor if tables else 1
    values["distance_unit"] = tables.distance_unit if tables else "km"
    return values | {name: _shown(settings, name) for name in LIMIT_LABELS}


def _network_labels(values: Mapping[str, Value]) -> dict[str, str]:
    per = f"per {str(values['distance_unit']).removesuffix('s')}"
    ends = {
        f"{name}_{end}": f"{RATE_LABELS[name].replace('per km', per)} {end}"
        for name in RATES
        for end in ("low", "high")
    }
    return {name: (ends | RATE_LABELS | LIMIT_LABELS)[name] for name in values}


def _validation(name: str, cell: Area) -> Validation:
    if name in _RANGES:
        least, most = _RANGES[name]
        wanted = f"of {least} or more" if most is None else f"from {least} to {most}"
        return Validation(cell, f"Give a number {wanted}.", least=least, most=most)
    if name == "solver":
        known = ("HiGHS", "CBC", "Gurobi", "CPLEX")
        return Validation(cell, "Keep it only if PuLP has such a solver.", known, strict=False)
    choices = {"method": tuple(METHODS), "distance_unit": tuple(EARTH_RADIUS)}
    return Validation(cell, "Pick one from the list.", choices.get(name, entry.YES_OR_NO))
