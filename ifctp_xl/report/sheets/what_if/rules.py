"""The What-if sheet's checks of the planner's rules, as formulas made from the graph's rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Formula
from ifctp_xl.graph.graph import Graph
from ifctp_xl.graph.rows import Owner, Rule, Term, Variable
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.formatting import exact
from ifctp_xl.model.keyed import positions
from ifctp_xl.model.plan import Plan
from ifctp_xl.reading.fields import spoken
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.page import Column
from ifctp_xl.report.sheets.what_if.tables import Tables, Test

OVER, UNDER = 1 + tolerances.QUANTITY, 1 - tolerances.QUANTITY
Figure = tuple[str, float]
"""A formula, and its value now."""


@dataclass(frozen=True)
class Cells:
    """A column that holds one kind of variable."""

    variable: Variable
    area: Area
    at: Ints
    """Each row's variable, or -1."""
    now: Floats
    total: str = "SUM({})"


class Rules:
    def __init__(self, plan: Plan) -> None:
        """Allowances on penalties are the methods' own, and no rule of the planner's."""
        own = tuple(filter(None, [plan.crisp.shortfall]))
        self.graph = Graph.of(replace(plan.crisp, allowances=own))

    def tests(
        self, owner: Owner, entry: int, moved: Figure, used: Figure, most: str | None = None
    ) -> list[Test]:
        """Of the rules on one lane, site or supply. `most` is a cell that shows its most."""
        tests: list[Test] = []
        (amount, now), in_use = moved, (f"{used[0]}>0", used[1] > 0)
        for bound in (rule.bound for rule in self.graph.rules if rule.bound):
            if bound.owner != owner or (k := positions(bound.at, np.array([entry]))[0]) < 0:
                continue
            limit, alarm = bound.amounts[k], bound.alarm.format(exact(bound.amounts[k]))
            if bound.effect == "closed":
                tests.append((*in_use, alarm))
            elif bound.effect == "least":
                below = f"AND({in_use[0]},{amount}<{limit * UNDER:.15G})"
                tests.append((below, in_use[1] and now < limit * UNDER, alarm))
            elif bound.effect == "most":
                above = f"{most}*{OVER}" if most else f"{limit * OVER:.15G}"
                tests.append((f"{amount}>{above}", now > limit * OVER, alarm))
        return tests

    def add_side_rows(self, tables: Tables, cells: Sequence[Cells]) -> None:
        """A table of the rules on totals. Max sources is checked beside each destination."""
        rules = [rule for rule in self.graph.rules if not (rule.bound or rule.has("any"))]
        rows = [(rule, k) for rule in rules for k in range(len(rule.labels))]
        if not rows:
            return
        tables.page.heading("Other limits")
        totals, values, checks = [], [], []
        limits = np.array([[rule.limits(side)[k] for side in (-1, 1)] for rule, k in rows])
        for row, (rule, k) in enumerate(rows):
            parts = [
                _sum(t, k, own) for t in rule.terms for own in cells if own.variable == t.variable
            ]
            now, (least, most) = sum(value for _, value in parts), limits[row]
            totals.append(
                Formula("=" + ("+".join(filter(None, (text for text, _ in parts))) or "0"), now)
            )
            values.append(now)
            own, room = tables.cells(1, row), self._room(rule)
            noun = "much" if rule.has("ship", "short") else "many"
            tests = (
                (f"{own}<{tables.cells(4, row)}-{room:.3G}", now < least - room, "not enough"),
                (f"{own}>{tables.cells(2, row)}+{room:.3G}", now > most + room, f"too {noun}"),
            )
            checks.append(
                [test for test, end in zip(tests, limits[row], strict=True) if np.isfinite(end)]
            )
        look = theme.figures([*values, *limits[np.isfinite(limits)]])
        lows, highs = ([x if np.isfinite(x) else None for x in end] for end in limits.T.tolist())
        columns = [
            Column(
                "Limit",
                [spoken(rule.about(int(rule.labels[k]))[0]).capitalize() for rule, k in rows],
            ),
            Column("Now", totals, look),
            Column("At most", highs, look),
            tables.check_column(3, checks),
        ]
        tables.add(
            columns + [Column("At least", lows, look)] * np.isfinite(limits[:, 0]).any().item()
        )

    def _room(self, rule: Rule) -> float:
        """What the plan check allows a total of quantities."""
        return tolerances.QUANTITY * float(self.graph.target.sum()) * rule.has("ship", "short")


def _sum(term: Term, row: int, cells: Cells) -> Figure:
    """One row's part of a term. Neighbouring cells with one factor make a range."""
    own = term.row == row
    factors = np.zeros(max(term.at.max(initial=0), cells.at.max(initial=0)) + 2)
    factors[term.at[own]] = np.broadcast_to(term.factor, len(own))[own]
    factors = factors[cells.at]
    counted = np.flatnonzero(cells.at >= 0)
    runs = np.split(counted, np.flatnonzero(np.diff(factors[counted])) + 1)
    parts = []
    for run in (run for run in runs if len(run) and factors[run[0]]):
        area = replace(cells.area.cell(int(run[0])), rows=int(run[-1] - run[0]) + 1)
        times = "" if factors[run[0]] == 1 else f"{exact(factors[run[0]])}*"
        parts.append(times + cells.total.format(area.absolute))
    return "+".join(parts), float(factors @ cells.now)
