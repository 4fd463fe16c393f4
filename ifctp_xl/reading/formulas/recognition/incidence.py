"""Finding a node-arc incidence matrix among a model's rows.

A row is a node if its flows have equal weights, and each flow then leaves at most one node and
enters at most one. Rows are taken greedily, the surest first, and turned to agree in sign.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ifctp_xl.reading.formulas.evaluation.linear_form import Address, Variable, origin_of
from ifctp_xl.reading.formulas.models.linear_model import Constraint
from ifctp_xl.reading.formulas.models.presolve import Presolved
from ifctp_xl.reading.formulas.recognition.shares import in_quantities, share_sizes


@dataclass(eq=False)
class Node:
    """A place and a product. Its rows limit what leaves it, less what enters."""

    signs: dict[Address, int]
    """1 for a flow that leaves."""
    rows: list[Constraint] = field(default_factory=list)
    """Their limits alone. The tightest count."""
    loose: dict[Address, float] = field(default_factory=dict)
    """The cost of each flow that has no other end: unmet demand, or supply that is left over."""

    @property
    def low(self) -> float:
        return max((row.low for row in self.rows), default=-math.inf)

    @property
    def high(self) -> float:
        return min((row.high for row in self.rows), default=math.inf)

    @cached_property
    def passes_on(self) -> bool:
        return len(set(self.signs.values())) == 2

    @property
    def sign(self) -> int:
        """That of all its flows, or 0 if they go both ways."""
        return 0 if self.passes_on else next(iter(self.signs.values()))

    @property
    def limit_cell(self) -> Address | None:
        return origin_of(self.high, self.low)

    def flows(self, sign: int) -> frozenset[Address]:
        return frozenset(x for x, own in self.signs.items() if own == sign)

    def turn(self) -> None:
        self.signs = {x: -sign for x, sign in self.signs.items()}
        self.rows = [row.divided(-1) for row in self.rows]


@dataclass
class Incidence:
    parts: list[list[Node]]
    """The connected components. Each may still be the wrong way round as a whole."""
    extra: list[Constraint]
    """The rows that are no node, with flows in units of quantity."""
    scales: dict[Variable, float]
    """The quantity that 1 in a cell stands for, where it is a share of a demand."""
    shared: list[Collection[Variable]]
    """The flows of each extra row, each switch and each lane's trucks."""
    one_sided: list[Address] = field(default_factory=list)
    """The priced flows that only one place's total counts, though no depot explains that."""

    @property
    def nodes(self) -> list[Node]:
        return [node for part in self.parts for node in part]

    @property
    def has_depots(self) -> bool:
        return any(node.passes_on for node in self.nodes)


def incidence(model: Presolved, is_supply: Callable[[Node], bool]) -> Incidence:
    """`is_supply` helps where a source's total and a shared limit could each be the node."""
    rows = [*model.balances, *model.others, *model.totals]
    scales = share_sizes(rows)
    candidates, extra = dict[frozenset[Variable], Node](), []
    written: dict[Node, list[Constraint]] = {}
    for row in (in_quantities(row, scales) for row in rows):
        if not (row.is_even and (signs := _signs(row, model))):
            extra.append(row)
            continue
        node = candidates.setdefault(frozenset(signs), Node(signs))
        if node.signs == signs:
            node.rows.append(row.limits_alone().divided(row.terms[min(signs)]))
        (written.setdefault(node, []) if node.signs == signs else extra).append(row)
    # A source with no limit may have no row, but only a switch for all its lanes.
    at_depots = {x for node in candidates.values() if node.passes_on for x in node.signs}
    for flows in (f for f in model.covers.values() if len(f) > 1 and at_depots.isdisjoint(f)):
        signs = {x: 1 for x in flows if isinstance(x, Address)}
        candidates.setdefault(frozenset(signs), Node(signs))
    forest, ranked = _Forest(), _surest_first(list(candidates.values()), is_supply)
    balances = [node for node, _ in ranked if node.passes_on and node.low == node.high == 0]
    for node, may_be in [pair for pair in ranked if not _adds_up(pair[0], balances)]:
        if not (may_be and forest.add(node)):
            extra += written.get(node, [])
    loads = (flows for flows, _ in model.trucks.values())
    shared = [*(row.terms for row in extra), *model.covers.values(), *loads]
    return Incidence(forest.parts(), extra, scales, shared)


def _signs(row: Constraint, model: Presolved) -> dict[Address, int]:
    """With 1 for its first flow. Empty if it has a switch or a number of trucks."""
    flows = {x: rate > 0 for x, rate in row.terms.items() if isinstance(x, Address)}
    if len(flows) < len(row.terms) or not flows.keys().isdisjoint(model.charges):
        return {}
    first = flows[min(flows)]
    return {x: 1 if positive == first else -1 for x, positive in flows.items()}


def _adds_up(node: Node, balances: Sequence[Node]) -> bool:
    """True for "all that the depots receive equals all that they ship", which follows."""
    if not (node.passes_on and node.low <= 0 <= node.high):
        return False
    inner = [each.signs for each in balances if each.signs.keys() < node.signs.keys()]
    alike = all(len({sign * node.signs[x] for x, sign in signs.items()}) == 1 for signs in inner)
    return alike and sum(map(len, inner)) == len(set[Address]().union(*inner)) == len(node.signs)


def _surest_first(
    nodes: Sequence[Node], is_supply: Callable[[Node], bool]
) -> list[tuple[Node, bool]]:
    """Each with whether it may be a node at all: one side of a depot's balance is its capacity."""
    sides = {node.flows(sign) for node in nodes if node.passes_on for sign in (1, -1)}
    sums = [frozenset(node.signs) for node in nodes if not node.passes_on]
    holding: dict[Address, list[frozenset[Address]]] = {}
    for flows in (*sides, *sums):
        holding.setdefault(min(flows), []).append(flows)

    unions, pieces = set[Node](), set[frozenset[Address]]()
    for node in (node for node in nodes if not node.passes_on):
        starts = holding.keys() & node.signs.keys()
        inner = [flows for x in starts for flows in holding[x] if flows < node.signs.keys()]
        if len(frozenset().union(*inner)) == len(node.signs):
            unions.add(node)
        else:
            pieces.update(inner)
    alike = Counter(rule for node in nodes for rule in {row.rule for row in node.rows})
    counted = Counter(x for n in nodes if not (n.passes_on or n in unions) for x in n.signs)
    contested = bool(sides or unions) or max(counted.values(), default=0) > 2

    def doubt(node: Node) -> tuple[int, ...]:
        lone = all(alike[row.rule] == 1 for row in node.rows)
        if node.passes_on:  # Last, if it only ties two flows that have both their ends.
            is_tie = lone and len(node.signs) == 2 and all(counted[x] > 1 for x in node.signs)
            return (2 * is_tie,)
        flows = frozenset(node.signs)
        return (
            1,
            flows in sides,
            node in unions,
            not node.rows,
            lone,
            flows in pieces,
            node.low <= 0,
            contested and not is_supply(node),
            -len(flows),
        )

    ranked = sorted(nodes, key=doubt)
    return [(n, n.passes_on or n.low > 0 or frozenset(n.signs) not in sides) for n in ranked]


class _Forest:
    """The nodes taken so far, in their components."""

    def __init__(self) -> None:
        self._holding: dict[Address, list[Node]] = {}
        self._part: dict[Node, list[Node]] = {}

    def add(self, node: Node) -> bool:
        turned: dict[int, tuple[list[Node], bool]] = {}
        for x, sign in node.signs.items():
            if len(others := self._holding.get(x, ())) > 1:
                return False
            for other in others:
                clash = self._part[other], other.signs[x] == sign
                if turned.setdefault(id(clash[0]), clash)[1] != clash[1]:
                    return False
        parts = sorted(turned.values(), key=lambda pair: -len(pair[0]))
        whole, against = parts[0] if parts else ([], False)
        for part, clashes in (*parts[1:], ([node], False)):
            for each in part:
                if clashes != against:
                    each.turn()
                self._part[each] = whole
            whole += part
        for x in node.signs:
            self._holding.setdefault(x, []).append(node)
        return True

    def parts(self) -> list[list[Node]]:
        found = {id(part): part for part in self._part.values()}
        parts = (sorted(part, key=position) for part in found.values())
        return sorted(parts, key=lambda part: position(part[0]))


def position(node: Node) -> list[Address]:
    return sorted(node.signs)[:2]
