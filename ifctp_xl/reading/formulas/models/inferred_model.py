"""The model that a sheet's formulas imply, where Solver saved none or its own is stale.

The decisions are the block that is multiplied by the costs and summed both ways. The constraints
are where a sign such as `<=` stands between one of those sums and a limit.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from ifctp_xl.books.area import Area, joined
from ifctp_xl.books.grid import CellFormula, Grid
from ifctp_xl.books.read_size_caps import MOST_LANES
from ifctp_xl.reading.formulas.evaluation.dependencies import Dependencies
from ifctp_xl.reading.formulas.evaluation.evaluator import Evaluator
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, addresses
from ifctp_xl.reading.formulas.models.inferred_objective import find_objective
from ifctp_xl.reading.formulas.models.linear_model import LinearModel, StaleModelError, WrittenRule
from ifctp_xl.reading.formulas.models.saved_model import add_constraints, add_former_rules
from ifctp_xl.reading.values.number_spellings import tidy

_SIGNS = {
    **dict.fromkeys(("<=", "=<", "≤", "≦", "⩽", "<"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "≧", "⩾", ">"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}
_ADDS_UP = re.compile("SUM|SUBTOTAL", re.IGNORECASE)
_shape = attrgetter("rows", "columns")
_MOST_BLOCKS = 12
"""On one sheet. Each costs a pass over the sheet's formulas."""
_FEWEST_LANES = 4
_SIGN_REACH = 4
_SAMPLE_ROWS = 2000


def inferred_models(links: Dependencies, grid: Grid, taken: set[Address]) -> Iterator[LinearModel]:
    """One for each block of decisions that has a total cost, other than those `taken`.

    Blocks that rules tie together make one model.
    """
    sums = list(_sums(links, grid))
    pairs, ranges = _multiplied(sums), [area for _, areas in sums for area in areas]
    blocks, rates = _summed_both_ways(ranges), set()
    for pair in pairs:
        (low, rate), (high, plan) = sorted(
            ((_likeness_to_a_plan(links, area, ranges), area) for area in pair), key=lambda x: x[0]
        )
        if high > low and (min(plan.rows, plan.columns) > 1 or high[0] > _FEWEST_LANES):
            blocks.append(plan)
            rates.add(rate)
    seen = set(taken)
    blocks = sorted(dict.fromkeys(blocks), key=lambda a: -a.rows * a.columns)[:_MOST_BLOCKS]
    blocks = [b for b in blocks if b not in rates and b.rows * b.columns >= _FEWEST_LANES]
    apart = [b for k, b in enumerate(blocks) if not any(map(b.overlaps, blocks[:k]))]
    for group in [*[apart] * (len(apart) > 1), *([block] for block in blocks)]:
        cells = [x for block in group for x in addresses(block)]
        if not seen.isdisjoint(cells):
            continue
        others = (pair for pair in pairs if not any(block in pair for block in group))
        switches = [x for pair in others for x in _switches(links, pair)]
        switches = [x for x in switches if not any(block.contains(x.area) for block in group)]
        model = LinearModel(group[0].sheet, Evaluator(links, cells + switches), saved=False)
        model.binaries.update(switches)
        if find_objective(model, links):
            _add_signed_rules(model, links)
            if len(group) == 1 or _ties(model, group):
                seen.update(cells, switches)
                yield model


def _ties(model: LinearModel, blocks: list[Area]) -> bool:
    """Whether each block shares a rule with another, as the legs of a network do."""
    block_of = {x: block for block in blocks for x in addresses(block)}
    spans = (
        {block_of[x] for x in row.terms if isinstance(x, Address) and x in block_of}
        for row in model.constraints
    )
    return {block for span in spans if len(span) > 1 for block in span} == set(blocks)


def _sums(links: Dependencies, grid: Grid) -> Iterator[tuple[CellFormula, list[Area]]]:
    """Each formula that adds up, with its ranges."""
    for at, formula in grid.formulas.items() if grid.may_add_up else ():
        if "(" in formula.text and _ADDS_UP.search(formula.text):
            areas = map(links.filled_part, links.areas_in(formula, Address(grid.sheet, *at)))
            yield formula, [area for area in areas if 1 < area.rows * area.columns <= MOST_LANES]


def _multiplied(sums: list[tuple[CellFormula, list[Area]]]) -> list[tuple[Area, Area]]:
    """The pairs of ranges that some formula multiplies."""
    pairs: list[tuple[Area, Area]] = []
    for formula, areas in sums:
        if "SUMPRODUCT" in formula.text.upper() or "*" in formula.text:
            alike = (list(group) for _, group in groupby(sorted(areas, key=_shape), _shape))
            even = (group for group in alike if len(group) % 2 == 0)
            pairs += [pair for g in even for pair in zip(g[::2], g[1::2], strict=True)]
    return list(dict.fromkeys(pairs))[: 4 * _MOST_BLOCKS]


def _summed_both_ways(ranges: list[Area]) -> list[Area]:
    """Blocks whose rows are each referred to, and whose columns are too."""
    rows = sorted(
        {a for a in ranges if a.rows == 1}, key=lambda a: (a.sheet, a.column, a.columns, a.row)
    )
    columns = {area for area in ranges if area.columns == 1}
    return [
        replace(block, rows=height)
        for block in joined(rows)
        for height in (block.rows, block.rows - 1)  # The last row may be the totals' own total.
        if height > 1 and replace(block, rows=height, columns=1) in columns
    ]


def _likeness_to_a_plan(links: Dependencies, area: Area, ranges: list[Area]) -> tuple[int, float]:
    """How many formulas read it, and how much of it is zero."""
    grid = links.references.book.read(area.sheet)
    top = replace(area, rows=min(area.rows, _SAMPLE_ROWS))
    cells = [grid.at(cell.row, cell.column) for cell in addresses(top)]
    return sum(area.contains(other) for other in ranges), sum(not c for c in cells) / len(cells)


def _switches(links: Dependencies, pair: tuple[Area, Area]) -> list[Address]:
    """Typed zeros and ones that multiply some charges."""
    flags = []
    for area in pair:
        grid = links.references.book.read(area.sheet)
        cells = addresses(area)
        if all(x[1:] not in grid.formulas and grid.at(*x[1:]) in (None, 0, 1) for x in cells):
            flags.append(cells)
    return flags[0] if len(flags) == 1 else []


def _add_signed_rules(model: LinearModel, links: Dependencies) -> None:
    for cell in sorted(model.evaluator.derived):
        for sign, limit in _signs_after(links.references.book.read(cell.sheet), cell):
            rule = WrittenRule(f"{cell.area.address} {sign} {limit.address}", limit)
            left, right = f"={cell.area.reference}", f"={limit.reference}"
            try:
                add_constraints(model, rule, [cell], left, sign, right)
            except StaleModelError:
                model.constraints.clear()
                return
    model.signed = bool(model.constraints)
    if not model.signed and "solver_adj" not in links.references.names(model.sheet):
        add_former_rules(model, links)


def _signs_after(grid: Grid, cell: Address) -> Iterator[tuple[str, Area]]:
    """A sign and then a limit, to the right of a cell or beneath it."""
    for down, across in ((0, 1), (1, 0)):
        line = [(cell.row + k * down, cell.column + k * across) for k in range(1, _SIGN_REACH + 1)]
        filled = [at for at in line if grid.at(*at) is not None]
        if len(filled) > 1 and isinstance(text := grid.at(*filled[0]), str):
            sign = _SIGNS.get(tidy(text).replace(" ", "").strip("'"))
            if sign and not isinstance(grid.at(*filled[1]), str):
                yield sign, Area(grid.sheet, *filled[1])
