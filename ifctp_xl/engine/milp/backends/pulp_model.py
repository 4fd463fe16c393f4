"""A Program as PuLP's objects."""

import math
from typing import Any

import pulp

from ifctp_xl.engine.milp.program import Program


def to_pulp(program: Program) -> tuple[Any, list[Any]]:
    """The program as a PuLP problem, and its variables in column order."""
    problem = pulp.LpProblem("ifctp", pulp.LpMinimize)
    variables = [
        problem.add_variable(
            column,
            lower if lower > -math.inf else None,
            upper if upper < math.inf else None,
            pulp.LpInteger if integer else pulp.LpContinuous,
        )
        for column, lower, upper, integer in zip(
            program.column_names,
            program.lower.tolist(),
            program.upper.tolist(),
            program.integer.tolist(),
            strict=True,
        )
    ]
    # PuLP 4 builds expressions through a factory; PuLP 3 through the constructor.
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    problem += expression(list(zip(variables, program.cost.tolist(), strict=True)))
    terms = [
        (variables[column], entry)
        for column, entry in zip(program.entry_column.tolist(), program.entry.tolist(), strict=True)
    ]
    starts = program.row_starts.tolist()
    for k, row in enumerate(program.row_names):
        if starts[k] == starts[k + 1]:
            continue
        total = expression(terms[starts[k] : starts[k + 1]])
        lower, upper = float(program.row_lower[k]), float(program.row_upper[k])
        if lower == upper:
            problem += total == lower, row
            continue
        if upper < math.inf:  # PuLP has no row with two sides.
            problem += total <= upper, row
        if lower > -math.inf:
            problem += total >= lower, f"{row}_least" if upper < math.inf else row
    return problem, variables
