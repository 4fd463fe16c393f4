"""Which way the goods go. Read backwards, a network often has the same optimum."""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from ifctp_xl.reading.formulas.evaluation.linear_form import Address
from ifctp_xl.reading.formulas.models.linear_model import WrittenRule
from ifctp_xl.reading.formulas.recognition.incidence import Node
from ifctp_xl.reading.formulas.recognition.labeller import Labeller
from ifctp_xl.reading.formulas.recognition.node_limits import Limits, limits_of

_ENOUGH = 12


def orient(parts: Iterable[Sequence[Node]], labeller: Labeller) -> None:
    """Turns each component the likelier way."""
    settled: dict[WrittenRule, int] = {}
    for part in parts:
        # A few places of each kind show the layout as well as all of them would.
        kinds = ([node for node in part if node.sign == sign] for sign in (1, 0, -1))
        few = [node for nodes in kinds for node in nodes[:_ENOUGH]]
        names, scores = _likely_names(few, labeller), []
        for _ in range(2):
            limits = limits_of(part)
            sound = bool(limits.wanted and limits.available) and not limits.refused
            evidence = _worded(few, limits, names, labeller) + _laid_out(few, names, labeller)
            scores.append((_agreement(part, settled), sound, evidence + _signed(part)))
            turn(part)
        if scores[1] > scores[0]:
            turn(part)
        for node in part:
            for row in node.rows:
                settled[row.rule] = (
                    node.sign if settled.get(row.rule, node.sign) == node.sign else 0
                )


def turn(nodes: Iterable[Node]) -> None:
    for node in nodes:
        node.turn()


def _likely_names(part: Sequence[Node], labeller: Labeller) -> dict[Node, str]:
    """The rarest label that each node's flows share."""
    own = labeller.own_keys(part)
    return {node: min(keys, key=keys.__getitem__) for node, keys in own.items() if keys}


def _agreement(part: Sequence[Node], settled: Mapping[WrittenRule, int]) -> int:
    """A rule that is for the sources alone in one component is for sources in the next."""
    return sum(node.sign * settled.get(row.rule, 0) for node in part for row in node.rows)


def _worded(
    nodes: Sequence[Node], limits: Limits, names: Mapping[Node, str], labeller: Labeller
) -> float:
    """From the captions of the limits, and of the names."""
    said = 0.0
    for amounts, sign in ((limits.supply, 1), (limits.demand, -1)):
        side = [node for node in nodes if node in amounts]
        for node in side:
            fields = {heading.field for heading in labeller.captions(node.limit_cell)}
            said += 1.5 * sign * (("supply" in fields) - ("demand" in fields)) / len(side)
        cells = [labeller.around(labeller.sample(n)[0])[names[n]] for n in side if n in names]
        called = labeller.sides(cells)
        said += 0.75 * sign * (("source" in called) - ("destination" in called))
    return said


def _signed(part: Sequence[Node]) -> float:
    """A source has a most, and seldom a least. Only a least, or a cost on its rest, is rarer."""
    sources = [node for node in part if node.sign > 0]
    unbounded = bool(sources) and all(n.low > 0 and n.high == math.inf for n in sources)
    pays_to_keep = any(cost for node in sources for cost in node.loose.values())
    return 1.5 * all(node.low <= 0 for node in part) - 2.5 * (unbounded or pays_to_keep)


def _laid_out(part: Sequence[Node], names: Mapping[Node, str], labeller: Labeller) -> float:
    """A lane's start is named to the left of its end, and a source's lanes stand together."""
    columns: dict[Address, dict[int, int]] = {}
    sampled = {x for node in part for x in labeller.sample(node)}
    for node, key in names.items():
        for x in sampled.intersection(node.signs):
            if name := labeller.around(x).get(key):
                columns.setdefault(x, {})[node.signs[x]] = name.column
    ends = (both for both in columns.values() if len(both) == 2)
    rightwards = fmean([(both[1] < both[-1]) - (both[1] > both[-1]) for both in ends] or [0])
    if any(node.passes_on for node in part):
        return rightwards
    # A single table is often turned, so all this counts for less than its signs do.
    sources = [node for node in part if node.sign > 0]
    in_rows = all(len({x.row for x in labeller.sample(node)}) == 1 for node in sources)
    return 0.4 * rightwards + 0.4 * in_rows + 0.2 * all(map(_is_a_run, sources))


def _is_a_run(node: Node) -> bool:
    first, last = min(node.signs), max(node.signs)
    return last.row - first.row + last.column - first.column == len(node.signs) - 1
