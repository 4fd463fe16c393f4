"""A network's settings that stand beside the planner's own tables, and so were not read."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Grid
from ifctp_xl.model import tolerances
from ifctp_xl.model.plan import Plan
from ifctp_xl.reading.layouts.captioned_figures import captioned_figures
from ifctp_xl.reading.result import SETTINGS_SHEET, Doubt
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring, picking
from ifctp_xl.reading.values.cells import shown
from ifctp_xl.reading.values.number_spellings import spaced

_Measure = Callable[[Plan], float]


def _open_depots(plan: Plan) -> float:
    """Where there are none, the places that a planner calls so are the sources."""
    depots = plan.crisp.depots
    return float(plan.opened[-depots:].sum() if depots else plan.opened.sum())


def _open_sources(plan: Plan) -> float:
    return float(plan.opened[: len(plan.problem.sources)].sum())


def _longest(plan: Plan) -> float:
    lengths = plan.problem.distance[plan.lanes[plan.crisp.delivers[plan.lanes]]]
    return float(lengths[lengths > 0].max(initial=0))


def _opening_costs(plan: Plan) -> float:
    """What a budget is for, at the least."""
    return float(plan.crisp.opening_cost.low @ plan.opened)


def _largest_load(plan: Plan) -> float:
    """On a lane that pays its fixed charge just once."""
    problem, lanes = plan.problem, plan.lanes
    once = (problem.fixed_charge.high[lanes] > 0) & (problem.truck_size[lanes] == float("inf"))
    return float(plan.quantities[once].max(initial=0))


def _count_of(sites: str) -> str:
    """`Max number of sites`, or `Sites to open`."""
    return (
        rf"max(?:imum)?\.?(?: [a-z.#]+){{0,3}} (?:{sites})(?: open(?:ed)?)?"
        rf"|(?:.* )?(?:{sites}) (?:to (?:be )?(?:open|build|select|locate)(?:ed)?|allowed)"
        rf"|(?:number|num|no|n)\.?(?: of)? (?:open (?:{sites})|(?:{sites}) open(?:ed)?)"
    )


_SETTINGS: list[tuple[str, str | None, _Measure]] = [
    (
        _count_of("depots|warehouses|dcs|hubs|facilities|sites"),
        "Max open depots or sources",
        _open_depots,
    ),
    (_count_of("plants|factories|open sources"), "Max open sources", _open_sources),
    (r"(?:\w+ )?budget(?: limit)?", None, _opening_costs),
    (r"max(?:imum)?\.?(?: \w+)? distance", "Max distance", _longest),
    ("(?:truck|vehicle) (?:size|capacity)", "", _largest_load),
]
"""Each caption, with our setting for it: empty for a role to pick, and None if we have neither."""
_CAPTION = re.compile("(?:" + "|".join(f"({each[0]})" for each in _SETTINGS) + r")(?: \(.*\))?:?")


def stray_settings(grid: Grid, tables: Sequence[Area]) -> Iterator[tuple[Area, Doubt]]:
    """Each is a question only for a plan that goes beyond it."""
    for caption, cell in captioned_figures(grid, tables, _setting_of):
        most, found = grid.at(cell.row, cell.column), _setting_of(caption)
        if isinstance(most, float) and most > 0 and found:
            setting, measure = found
            doubt = f"{shown(caption)} was not used, and the plan goes beyond it."
            doubt += f" To heed it, set {setting} on the sheet {SETTINGS_SHEET}." * bool(setting)
            use = [picking("use it as every truck size", "truck_size", cell)] * (setting == "")
            question = QuestionError(doubt, cell, [*use, ignoring("plan without it", cell)])
            yield cell, Doubt(question, partial(_goes_beyond, measure, most))


@lru_cache(maxsize=4096)
def _setting_of(caption: str) -> tuple[str | None, _Measure] | None:
    match = _CAPTION.fullmatch(spaced(caption))
    return _SETTINGS[(match.lastindex or 1) - 1][1:] if match else None


def _goes_beyond(measure: _Measure, most: float, plan: Plan) -> bool:
    return measure(plan) > most * (1 + tolerances.QUANTITY)
