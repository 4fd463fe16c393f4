"""Flows that only one row counts. The far end is a place with one lane or no limit, or none."""

from collections.abc import Mapping, Sequence

from ifctp_xl.reading.formulas.evaluation.linear_form import Address, Variable
from ifctp_xl.reading.formulas.models.linear_model import Constraint
from ifctp_xl.reading.formulas.models.presolve import Presolved
from ifctp_xl.reading.formulas.recognition.incidence import Incidence, Node


def open_flows(nodes: Sequence[Node]) -> dict[Address, Node]:
    """Each with its one node."""
    found: dict[Address, Node] = {}
    for node in nodes:
        for x in node.signs:
            if found.pop(x, None) is None:
                found[x] = node
    return found


def add_limited_ends(found: Incidence, rows: Presolved) -> None:
    """The total of a place with one lane looks like a bound on that lane, and is taken from those.

    Any other open flow is left loose, unless there are depots, whose plants often have no limit.
    """
    rules = {row.rule for node in found.nodes for row in node.rows}
    for part in found.parts:
        has_depots = any(node.passes_on for node in part)
        for x, node in open_flows(part).items():
            bounds = rows.bounds.get(x, [])
            totals = [row for row in bounds if row.rule in rules]
            totals = totals or [row for row in bounds if row.cell != x and row.high]
            if totals or has_depots:
                totals = totals or bounds
                rows.bounds[x] = [row for row in bounds if row not in totals]
                part.append(_end(x, node, totals, found.scales.get(x, 1)))
            elif rows.high(x) <= 0 and len(node.signs) > 1:
                del node.signs[x]
            else:
                node.loose[x] = rows.objective.terms.get(x, 0.0)


def add_unlimited_ends(found: Incidence) -> None:
    """Gives a place to each loose flow that is laid out or used as a lane is."""
    used = set[Variable]().union(*found.shared)
    for part in found.parts:
        loose = {x: node for node in part for x in node.loose}
        for flows in _grid_lines(loose):
            part.append(Node(dict.fromkeys(flows, 1)))
            for x in flows:
                del loose.pop(x).loose[x]
        found.one_sided += sorted(x for x, node in loose.items() if node.loose[x])
        for x in sorted(loose.keys() & used):
            part.append(_end(x, loose[x], [], 1))
            del loose[x].loose[x]


def _end(x: Address, other: Node, totals: Sequence[Constraint], scale: float) -> Node:
    sign = -other.signs[x]
    return Node({x: sign}, [row.limits_alone().divided(sign / scale) for row in totals])


def _grid_lines(loose: Mapping[Address, Node]) -> list[list[Address]]:
    """A row or a column that carries on the destinations' lanes in a grid is one more source."""
    lines: dict[tuple[str, int | None, int | None], list[Address]] = {}
    for x, node in loose.items():
        lanes = node.flows(-1).difference(node.loose)
        if any(x._replace(row=x.row + step) in lanes for step in (-1, 1)):
            lines.setdefault((x.sheet, x.row, None), []).append(x)
        elif any(x._replace(column=x.column + step) in lanes for step in (-1, 1)):
            lines.setdefault((x.sheet, None, x.column), []).append(x)
    return [flows for flows in lines.values() if len(flows) > 1]
