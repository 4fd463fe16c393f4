"""Decisions in other units than their totals, such as shares of a demand."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ifctp_xl.reading.formulas.evaluation.linear_form import Variable, origin_of, traced
from ifctp_xl.reading.formulas.models.linear_model import Constraint


def share_sizes(rows: Sequence[Constraint]) -> dict[Variable, float]:
    """The quantity that 1 stands for, where one row adds up flows that others multiply by it."""
    weighted = [row for row in rows if not row.is_even]
    if not weighted:
        return {}
    even = [row for row in rows if row.is_even]
    counted = Counter(x for row in even for x in row.terms)

    sums = [row for row in even if set(row.terms.values()) == {1}]

    def lacks_a_node(row: Constraint) -> bool:
        """False for a budget, which covers whole places or has flows with both their ends."""
        flows = row.terms.keys()
        inner = {x for other in sums if other.terms.keys() < flows for x in other.terms}
        if inner == flows and not row.has_both_signs:
            return False
        wholes = sum(flows <= other.terms.keys() for other in even)
        return any(counted[x] - wholes < 2 for x in flows)

    multiples = [row for row in even if 1 not in map(abs, row.terms.values())]
    weights: dict[Variable, float] = {}
    for row in sorted((*filter(lacks_a_node, weighted), *multiples), key=lambda r: len(r.terms)):
        for x, rate in row.terms.items():
            weights.setdefault(x, traced(abs(rate), origin_of(rate)))
    # In a balance, a weight on anything but a share is a yield.
    balanced = {x for row in weighted if row.has_both_signs for x in row.terms}
    sizes: dict[Variable, float] = {}
    for row in (row for row in sums if row.low == 1 or balanced.isdisjoint(row.terms)):
        found = [weights.get(x, 1.0) for x in row.terms if x in weights or counted[x] > 1]
        if len(set(found)) == 1 and not weights.keys().isdisjoint(row.terms):
            sizes |= dict.fromkeys(row.terms, found[0])
    alone = weights.keys() - counted.keys() - balanced  # Each is its place's only lane.
    return sizes and sizes | {x: weights[x] for x in alone}


def in_quantities(row: Constraint, sizes: Mapping[Variable, float]) -> Constraint:
    if not sizes or sizes.keys().isdisjoint(row.terms):
        return row
    return replace(row, terms={x: rate / sizes.get(x, 1) for x, rate in row.terms.items()})
