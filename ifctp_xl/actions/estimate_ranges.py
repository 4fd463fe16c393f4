"""Lows and highs for a planner who has single numbers: by a percentage, or from history."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ifctp_xl.model.crisp.prohibitive_costs import stand_ins
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import counted, decimals_for, exact, listed
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.model.problem import Problem, as_given
from ifctp_xl.model.schema import COLUMNS, SHEET_COLUMNS
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.side_sheets.history import History, Samples
from ifctp_xl.report.supply_demand_rows import as_listed

KINDS = tuple(name for name, column in COLUMNS.items() if column.ranged)
QUANTITIES = ("supply", "demand", "depot_capacity")
_GROUPS = {
    "all": KINDS,
    "cost": tuple(kind for kind in KINDS if kind not in QUANTITIES),
    "opening_cost": ("depot_opening_cost",),
}
_SPELLINGS = {"supplie": "supply"} | dict.fromkeys(
    ("capacity", "capacitie", "depot_capacitie"), "depot_capacity"
)
_WIDENING = re.compile(r"(?:([a-z][a-z _-]*?) ?[= :] ?)?±?([0-9]+(?:[.,][0-9]+)?) ?(%?)")
_PERCENTILES = 10, 90
FEWEST_SAMPLES = 5


@dataclass
class Estimate:
    problem: Problem
    lines: list[str] = field(default_factory=list)
    """Where the ranges came from."""
    notes: list[Fault] = field(default_factory=list)


def parse_widening(texts: Iterable[str]) -> dict[str, float]:
    """`unit cost 10%, demand=20%` as a share for each kind. A kind's own beats that of `all`."""
    given: dict[str, float] = {}
    for text in (part.strip() for whole in texts for part in re.split(r";|,(?![0-9])", whole)):
        match = _WIDENING.fullmatch(" ".join(text.lower().split()))
        kind = re.sub("[ -]", "_", match[1] or "all").removesuffix("s") if match else ""
        kind = _SPELLINGS.get(kind, kind)
        if not match or kind not in (*KINDS, *_GROUPS):
            kinds = listed([name.replace("_", "-") for name in (*KINDS, "costs", "all")], "or", 99)
            raise InputError(
                f'"{text}" is no widening. Give a kind and a percentage, such as demand=20%. '
                f"The kind is {kinds}."
            )
        percent = float(match[2].replace(",", "."))
        if percent > 100:
            raise InputError(f'"{text}" would take a low below zero. Give at most 100%.')
        if 0 < percent < 1 and not match[3]:
            either = f"{exact(100 * percent)}% or {exact(percent)}%"
            raise InputError(f'"{text}" could mean {either}. Write the one that you mean.')
        given[kind] = percent / 100
    shares = {k: given[group] for group, kinds in _GROUPS.items() if group in given for k in kinds}
    return shares | {kind: share for kind, share in given.items() if kind in KINDS}


def estimate(problem: Problem, widen: Mapping[str, float], history: History) -> Estimate:
    """History sets the ranges that it can. The other figures are widened at both ends."""
    found, changes = Estimate(problem, notes=list(history.notes)), dict[str, Any]()
    barred = stand_ins(problem)  # Widened, 9999 would no longer be known to mean "no lane".
    for kind in KINDS:
        figures, share = as_given(problem, kind), widen.get(kind, 0)
        low, high = figures.low.copy(), figures.high.copy()
        rest = (high > 0) & ~(
            problem.filled[kind].holding(barred[kind]).spread() if kind in barred else np.False_
        )
        if share:
            for ends, factor in ((low, 1 - share), (high, 1 + share)):
                ends[rest] = [_typed(end) for end in (ends[rest] * factor).tolist()]
        samples = [each for each in history.samples if each.field == kind]
        if samples:
            ranges = _from_history(kind, samples, found)
            for owner, pair in ranges.items():
                (low[owner], high[owner]), rest[owner] = pair, False
        if share and rest.any():
            owners = rest.reshape(-1, _count(problem, kind)).any(axis=0).sum()
            which = counted(owners, "other " * bool(samples) + SHEET_COLUMNS[kind].table)
            found.lines.append(f"{_title(kind)} of {which}: widened by ±{exact(100 * share)}%.")
        changes[kind] = Intervals(low, high)
        if share and (rate := getattr(problem, name := f"{kind}_per_km", None)):
            changes[name] = Interval(
                _typed(rate.low * (1 - share)), _typed(rate.high * (1 + share))
            )
            per = problem.distance_unit.removesuffix("s")
            found.lines.append(f"{_title(kind)} per {per}: widened by ±{exact(100 * share)}%.")
    found.problem = problem.replace(**changes)
    return found


def _typed(figure: float) -> float:
    """Fifteen digits, as Excel keeps, so that 4 less 10% is 3.6."""
    return float(f"{figure:.15g}")


def _count(problem: Problem, kind: str) -> int:
    return len(getattr(problem, f"{SHEET_COLUMNS[kind].table}s"))


def _from_history(kind: str, samples: Sequence[Samples], found: Estimate) -> dict[int, list[float]]:
    """Each range, by its lane or place. Adds to what `found` has to say."""
    problem, owner = found.problem, str(SHEET_COLUMNS[kind].table)
    past: dict[int, list[float]] = {}
    for each in samples:
        for index, values in each.by_owner().items():
            past.setdefault(index, []).extend(values)
    ranges = {
        index: [
            round(end, decimals_for(end)) for end in np.percentile(values, _PERCENTILES).tolist()
        ]
        for index, values in past.items()
        if len(values) >= FEWEST_SAMPLES
    }
    if len(problem.products) > 1 and SHEET_COLUMNS[kind].by_product:
        owner += " and product pair"
    if ranges:
        hows = listed([f"{each.how}, in {each.columns[0].area}" for each in samples])
        found.lines.append(
            f"{_title(kind)} of {counted(len(ranges), owner)}: the 10th to the 90th percentile "
            f"of {hows}."
        )
    name, listed_ones = {
        "supply": (problem.supply_name, as_listed(problem, problem.supply.high > 0)),
        "demand": (problem.demand_name, as_listed(problem, problem.demand.high > 0)),
        "unit_cost": (problem.arc_name, np.isin(np.arange(len(problem.unit_cost)), problem.usable)),
        "fixed_charge": (problem.lane_name, np.ones(len(problem.lanes), dtype=bool)),
    }[kind]
    short = [k for k in np.flatnonzero(listed_ones).tolist() if k not in ranges]
    if short:
        short.sort(key=lambda k: -len(past.get(k, ())))
        names = listed([f"{name(k)} ({len(past.get(k, ()))})" for k in short])
        message = (
            f"The history is too short for the {spoken(kind)} of {counted(len(short), owner)}, "
            f"so the workbook's own was used. It takes {FEWEST_SAMPLES} past figures, and these "
            f"have fewer: {names}."
        )
        found.notes.append(Fault(message))
    return ranges


def _title(kind: str) -> str:
    return spoken(kind.removeprefix("depot_")).capitalize()
