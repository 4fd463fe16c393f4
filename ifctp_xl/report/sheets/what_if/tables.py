"""What the tables of the What-if sheet share: their checks, and their terms of the cost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Formula
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.interval_array import Intervals
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.sheet_parts.columns import pair_columns
from ifctp_xl.report.sheet_parts.page import Column, Page

OK = "ok"
Test = tuple[str, bool, str]
"""A condition as a formula, whether it holds now, and what to say when it does."""
Body = Mapping[str, Area]
"""A table's columns by their headings, without those."""


class Tables:
    """Lays out tables on a page, and keeps what the formulas above them need."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.checks: list[Area] = []
        self.broken = 0
        self._terms: list[tuple[str, Area]] = []

    def cost(self, end: int) -> str:
        """The formula for the cost's low (0) or high (1)."""
        terms = (f"SUMPRODUCT({q},{p.column_at(end).absolute})" for q, p in self._terms)
        return "=" + "+".join(terms)

    def price(self, body: Body, amount: str, cost: str, *conditions: str) -> None:
        """Add one column times another to the cost, if the table has that cost."""
        if low := body.get(f"{cost} low"):
            self._terms.append((",".join([body[amount].absolute, *conditions]), low))

    def check_column(self, k: int, checks: Sequence[Sequence[Test]]) -> Column:
        """For a table's column `k`, which is widened for all that the checks may come to say."""
        self.page.fit(k, [says for tests in checks for *_, says in tests], theme.TEXT)
        formulas = []
        for tests in checks:
            nested = "".join(f'IF({condition},"{says}",' for condition, _, says in tests)
            now = next((says for _, holds, says in tests if holds), OK)
            formulas.append(Formula(f'={nested}"{OK}"{")" * len(tests)}', now))
            self.broken += now != OK
        return Column("Check", formulas, "General")

    def add(self, columns: Sequence[Column]) -> Body:
        table = self.page.table(columns)
        body = self.page.sheet.area(table.row + 1, 0, max(1, table.rows - 1), table.columns)
        found = {column.heading: body.column_at(k) for k, column in enumerate(columns)}
        if table.rows > 1:
            self.checks.append(check := found["Check"])
            self.page.alarm(check, f'={check.cell().address}<>"{OK}"')
        return found

    def cells(self, column: int, row: int, rows: int = 1) -> str:
        """The address of some rows of the table that is about to be added."""
        return replace(self.page.cell(column, row + 1), rows=rows).address

    def total(self, column: int, row: int, rows: int) -> str:
        cells = self.cells(column, row, rows)
        return f"SUM({cells})" if rows > 1 else cells


def runs(owners: Ints) -> Iterator[tuple[int, int, int]]:
    """For each row: its number, its owner, and how many rows that has if this is its first."""
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    lengths = np.zeros(len(owners), dtype=int)
    lengths[firsts] = np.diff(firsts, append=len(owners))
    return zip(range(len(owners)), owners.tolist(), lengths.tolist(), strict=True)


def cost_pair(name: str, costs: Intervals, owners: Ints, *, once: bool = True) -> list[Column]:
    """The low and the high of each row's owner: on its first row only, if it is paid `once`."""

    def shown(end: Floats) -> list[float | None]:
        figures = np.nan_to_num(end)
        return [figures[row] if rows or not once else None for row, _, rows in runs(owners)]

    return pair_columns(name, shown(costs.at(owners).low), shown(costs.at(owners).high))
