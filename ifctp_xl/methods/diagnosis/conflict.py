"""Rules that cannot all hold, and the least change that would give a plan."""

from collections.abc import Callable

import numpy as np

from ifctp_xl.engine import Clock
from ifctp_xl.engine.feasibility.questions import (
    fewest_to_drop,
    least_cut_in_demand,
    least_extra_supply,
    smallest_hitting_set,
)
from ifctp_xl.graph.arcs import Nodes
from ifctp_xl.graph.graph import Graph
from ifctp_xl.graph.rows import Label
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.errors import Reason
from ifctp_xl.model.formatting import at_least, at_most, counted, listed


def conflict(graph: Graph, clock: Clock) -> list[Reason]:
    """For a graph with supply enough, so that its rules must be the cause."""
    with clock.portion(0.3):
        dropped, fewest = fewest_to_drop(graph, (), clock)
    with clock.portion(0.25):
        extra = least_extra_supply(graph, clock)
    with clock.portion(0.3):
        cut = least_cut_in_demand(graph, clock)
    rules, smallest = smallest_conflict(graph, dropped, clock) if dropped else ([], False)

    reasons = [_conflict(graph, rules, smallest), *_crowding(graph, rules)]
    if dropped:
        lead = "The least change to the rules" if fewest else "One change that gives a plan"
        phrases, about = _in_words(graph, dropped)
        reasons.append(Reason(f"{lead}: no longer insist that {phrases}.", about))
    problem = graph.problem
    reasons += _amounts(extra.values, "supply", graph.supplies, problem.supply_name, "raise")
    reasons += _amounts(cut.values, "demand", graph.demands, problem.demand_name, "lower")
    return reasons


def smallest_conflict(graph: Graph, remedy: list[Label], clock: Clock) -> tuple[list[Label], bool]:
    """Rules that conflict, if found in time, and whether no fewer do.

    A conflict includes a rule from every remedy, or that remedy would not help. So keep the fewest
    rules that touch all the remedies known: either they conflict, or there is another remedy.
    """
    remedies, rules = [remedy], list(remedy)
    while True:  # First any conflict at all, to have something to say if time runs out.
        other, proven = fewest_to_drop(graph, set(rules), clock)
        if not other:
            break
        remedies.append(other)
        rules += other
    if not proven:
        return [], False
    while kept := smallest_hitting_set(remedies, clock):
        if len(kept) == len(rules):
            return sorted(rules), True
        other, proven = fewest_to_drop(graph, set(kept), clock)
        if not other:
            return (kept, True) if proven else (sorted(rules), False)
        remedies.append(other)
    return sorted(rules), False


def _conflict(graph: Graph, rules: list[Label], smallest: bool) -> Reason:
    if not rules:
        return Reason(
            "The rules cannot all hold. There was no time to find which of them conflict."
        )
    phrases, about = _in_words(graph, rules)
    if len(rules) == 1:
        text = f"With this supply and demand, it cannot be that {phrases}."
    else:
        text = f"With this supply and demand, these {len(rules):,} rules conflict: {phrases}."
        text += " No fewer do." * smallest
    return Reason(text, about)


def _crowding(graph: Graph, rules: list[Label]) -> list[Reason]:
    """The commonest cause under single sourcing: too few whole demands fit into the sources."""
    single = [j for rule, j in rules if rule == "sources" and graph.crisp.max_sources[j] == 1]
    if not single or len(single) < len(rules) or graph.depots or graph.products > 1:
        return []
    reaching = np.unique(graph.start[np.isin(graph.end, single)])
    smallest_first = np.cumsum(np.sort(graph.need[single]))
    fitting = (~tolerances.exceeds(smallest_first, graph.capacity[reaching, None])).sum(axis=1)
    if fitting.sum() >= len(single):
        return []
    most, largest = int(fitting.max()), reaching[graph.capacity[reaching].argmax()]
    name, supply = graph.problem.sources[largest], graph.capacity[largest]
    has = f"the largest source, {name}, has {at_most(supply)}"
    needs = at_least(smallest_first[most])
    if not most:
        text = f"One source would have to send at least {needs}, and {has}."
    else:
        text = (
            f"The {counted(len(reaching), 'source')} can serve only {fitting.sum():,} of these "
            f"{len(single):,} in full: any {most + 1} of them need at least {needs}, and {has}."
        )
    about = (*(("supply", int(i)) for i in reaching), *(("demand", j) for j in single))
    return [Reason(text, about)]


def _in_words(graph: Graph, labels: list[Label]) -> tuple[str, tuple[tuple[str, int], ...]]:
    """Some rows as a list of clauses, and the figures that they come from."""
    rules = {rule.name: rule for rule in graph.rules}
    clauses = listed([rules[name].says(label) for name, label in labels])
    return clauses, tuple(dict.fromkeys(rules[name].about(label) for name, label in labels))


def _amounts(
    found: Floats | None, field: str, nodes: Nodes, name: Callable[[int], str], verb: str
) -> list[Reason]:
    if found is None or not found.any():
        return []
    amounts, entries = found[found > 0], nodes.entry[found > 0].tolist()
    parts = listed([f"{at_least(x)} at {name(k)}" for x, k in zip(amounts, entries, strict=True)])
    total = f" ({at_least(amounts.sum())} in all)" if len(entries) > 1 else ""
    return [Reason(f"Or {verb} {field} by {parts}{total}.", tuple((field, k) for k in entries))]
