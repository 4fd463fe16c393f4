"""Lows and highs for a planner who has single numbers: by a percentage, or from history."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.crisp.prohibitive_costs import stand_ins
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import counted, decimals_for, exact, listed
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.keyed import Keyed, matches
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.schema import COLUMNS, COSTS, Column
from ifctp_xl.reading.side_sheets.history import History, Samples
from ifctp_xl.report.supply_demand_rows import Entries

KINDS = tuple(name for name, column in COLUMNS.items() if column.ranged)
QUANTITIES = tuple(kind for kind in KINDS if kind not in COSTS)
_GROUPS = {"all": KINDS, "cost": COSTS, "opening_cost": ("depot_opening_cost",)}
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
    found, tables = Estimate(problem, notes=list(history.notes)), problem.tables
    barred = stand_ins(problem)  # Widened, 9999 would no longer be known to mean "no lane".
    for kind in KINDS:
        column, share = COLUMNS[kind], widen.get(kind, 0)
        samples = [each for each in history.samples if each.field == kind]
        if not (share or samples):
            continue
        given = tables[kind].split(problem.filled[kind].entries)
        for each in samples if problem.products and column.by_product else ():
            given = given if each.shared else given.split(np.unique(each.owners))
        data, rest = given.data.copy(), given.live & (given.data > 0).any(axis=1)
        if kind in barred:
            rest &= ~problem.filled[kind].holding(barred[kind]).split(given.entries).data
        data[:, 1] = np.fmax(*data.T)
        data[rest] = np.vectorize(_typed, [float])(data[rest] * [1 - share, 1 + share])
        for slot, pair in _from_history(column, given, samples, found).items() if samples else ():
            data[slot], rest[slot] = pair, False
        if share and rest.any():
            owners = len(np.unique(given.rows[rest]))
            which = counted(owners, "other " * bool(samples) + column.table)
            found.lines.append(f"{column.heading} of {which}: widened by ±{exact(100 * share)}%.")
        tables = tables.with_columns(**{kind: given.holding(data)})
        if share and column.rate and (rate := getattr(tables, column.rate)):
            wider = Interval(_typed(rate.low * (1 - share)), _typed(rate.high * (1 + share)))
            tables = replace(tables, **dict[str, Any]({column.rate: wider}))
            per = problem.distance_unit.removesuffix("s")
            found.lines.append(f"{column.heading} per {per}: widened by ±{exact(100 * share)}%.")
    carried = {"carries": problem.filled["carries"]} if problem.products else {}
    found.problem = Problem.of(tables.with_columns(**carried))
    return found


def _typed(figure: float) -> float:
    """Fifteen digits, as Excel keeps, so that 4 less 10% is 3.6."""
    return float(f"{figure:.15g}")


def _from_history(
    column: Column, given: Keyed, samples: Sequence[Samples], found: Estimate
) -> dict[int, list[float]]:
    """Each range, by its slot. Adds to what `found` has to say."""
    problem, past = found.problem, _by_slot(found.problem, given, samples)
    ranges = {
        slot: [
            round(end, decimals_for(end)) for end in np.percentile(values, _PERCENTILES).tolist()
        ]
        for slot, values in past.items()
        if len(values) >= FEWEST_SAMPLES
    }
    entries = _in_use(problem, column)
    slots = given.slots(entries)
    known = np.isin(slots, [*ranges])
    owner = column.table + " and product pair" * (given.keys.products > 1)
    if ranges:
        hows = listed([f"{each.how}, in {each.columns[0].area}" for each in samples])
        count = int(known.sum()) + len(ranges.keys() - set(slots.tolist()))
        found.lines.append(
            f"{column.heading} of {counted(count, owner)}: the 10th to the 90th percentile "
            f"of {hows}."
        )
    pairs = zip(entries[~known].tolist(), slots[~known].tolist(), strict=True)
    if short := sorted(((k, len(past.get(s, ()))) for k, s in pairs), key=lambda pair: -pair[1]):
        name = problem.tables.entry_name if column.by_product else problem.tables.name
        names = listed([f"{name(column.table, k)} ({count})" for k, count in short])
        message = (
            f"The history is too short for the {column.label} of {counted(len(short), owner)}, "
            f"so the workbook's own was used. It takes {FEWEST_SAMPLES} past figures, and these "
            f"have fewer: {names}."
        )
        found.notes.append(Fault(message))
    return ranges


def _by_slot(problem: Problem, given: Keyed, samples: Sequence[Samples]) -> dict[int, list[float]]:
    past: dict[int, list[float]] = {}
    for each in samples:
        groups = each.by_owner()
        owners, values = np.array([*groups], np.int64), [*groups.values()]
        whose, slots = np.arange(len(owners)), given.slots(owners)
        if each.shared:
            takes = problem.filled["carries"].split(given.entries).data[:, 0] > 0
            whose, slots = matches(owners, np.where(takes & given.live, given.rows, -1))
        for k, slot in zip(whose.tolist(), slots.tolist(), strict=True):
            past.setdefault(slot, []).extend(values[k])
    return past


def _in_use(problem: Problem, column: Column) -> Ints:
    """The entries that a history is expected for."""
    if column.table != "lane":
        wanted = getattr(problem, column.name).high > 0
        return np.sort(Entries.at_every_place(problem, column.table, wanted).indices)
    return problem.usable if column.by_product else np.arange(len(problem.lanes))
