"""The compiler: each rule that a planner can state becomes labelled rows, here and nowhere else."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import cast

import numpy as np

from ifctp_xl.graph.arcs import Arcs
from ifctp_xl.graph.rows import Bound, Effect, Owner, Rule, Term, Variable
from ifctp_xl.model.arrays import Floats, Ints
from ifctp_xl.model.formatting import at_most, counted, exact
from ifctp_xl.model.keyed import positions
from ifctp_xl.model.schema import COLUMNS

_ONE_ROW = np.arange(1)
_MIN, _MAX = "min is {}", "max is {}"


def rules_of(arcs: Arcs) -> tuple[Rule, ...]:
    """Those that the problem uses."""
    limit = partial(_limit, arcs)
    rules = [
        *_status(arcs, "", "lane_status"),
        *_status(arcs, "source_", "source_status"),
        *_status(arcs, "depot_", "depot_status"),
        limit("least", "min_quantity", "least", "carries at least {} if used", pushes=True),
        limit("max_quantity", "max_quantity", "most", "carries at most {}"),
        limit("output", "min_output", "least", "ships at least {} if used", pushes=True),
        limit("throughput", "min_throughput", "least", "receives at least {} if used"),
        limit("room", "depot_capacity", "most", "receives at most {}", alarm="over capacity"),
        _max_distance(arcs),
        *_site_limits(arcs),
        _max_sources(arcs),
        *_allowances(arcs),
    ]
    return tuple(rule for rule in rules if rule and len(rule.labels))


def _status(arcs: Arcs, prefix: str, column: str) -> Iterator[Rule]:
    """A closed lane or site has its switch off, and a required one has it on."""
    if not arcs.problem.tables.uses(column):
        return
    owner, name = _owner(arcs, column)

    def rule(status: Effect, lower: float, upper: float) -> Rule:
        labels = np.flatnonzero(getattr(arcs.problem, column) == status)
        switch, at, _ = _parts(arcs, owner, labels)
        return Rule(
            prefix + status,
            labels,
            (Term(switch, np.arange(len(labels)), at),),
            lambda k: f"{name(k)} is {status}",
            lambda k: (column, k),
            lower,
            upper,
            Bound(owner, status, labels, np.ones(len(labels)), f"{owner} is {status}"),
        )

    yield rule("closed", -np.inf, 0)
    yield rule("required", 1, np.inf)


def _limit(
    arcs: Arcs,
    rule: str,
    column: str,
    effect: Effect,
    clause: str,
    *,
    alarm: str = "",
    pushes: bool = False,
) -> Rule | None:
    """The least or the most that each lane, site or supply moves, from a column of its table."""
    crisp, ranged = arcs.crisp, COLUMNS[column].ranged
    if not arcs.problem.tables.uses(column):
        return None
    (owner, name), given = _owner(arcs, column), getattr(crisp if ranged else arcs.problem, column)
    labels = np.flatnonzero(given > 0 if effect == "least" else given < np.inf)
    switch, at, owners = _parts(arcs, owner, labels)
    labels, at = labels[at >= 0], at[at >= 0]
    row = positions(at, owners)
    moved = Term("ship", row[row >= 0], np.flatnonzero(row >= 0))
    made = partial(
        Rule,
        rule,
        labels,
        says=lambda k: f"{name(k)} {clause.format((at_most if ranged else exact)(given[k]))}",
        about=lambda k: (column, k),
        pushes=pushes,
        ranged=column if ranged else None,
    )
    if effect == "most":
        most = crisp.at_most(given[labels])
        return made((moved,), upper=most, bound=Bound(owner, effect, labels, most, alarm or _MAX))
    least = crisp.at_least(given[labels])
    if_used = Term(switch, np.arange(len(labels)), at, -least)
    return made((moved, if_used), lower=0, bound=Bound(owner, effect, labels, least, alarm or _MIN))


def _owner(arcs: Arcs, column: str) -> tuple[Owner, Callable[[int], str]]:
    """What a column has an entry for, and the name of each."""
    if COLUMNS[column].by_product:
        return "supply", arcs.problem.supply_name
    table = cast(Owner, COLUMNS[column].table)
    return table, partial(arcs.problem.tables.name, table)


def _parts(arcs: Arcs, owner: Owner, labels: Ints) -> tuple[Variable, Ints, Ints]:
    """The owners' kind of switch, and their numbers there, or -1. Last, each arc's owner."""
    match owner:
        case "lane":
            return "use", labels, arcs.lane
        case "source":
            return "open", labels, arcs.start[arcs.lane]
        case "depot":
            return "open", arcs.sources + labels, arcs.end_site[arcs.lane]
        case "supply":
            return "runs", positions(arcs.supplies.entry, labels), arcs.tail


def _max_distance(arcs: Arcs) -> Rule | None:
    """A row for each destination, since that is what a planner could exempt."""
    if not len(lanes := np.flatnonzero(arcs.crisp.too_long)):
        return None
    places, row = np.unique(arcs.end[lanes], return_inverse=True)
    reach = f"{exact(arcs.crisp.max_distance)} {arcs.problem.distance_unit}"
    return Rule(
        "max_distance",
        places,
        (Term("use", row, lanes),),
        lambda j: f"{arcs.problem.destinations[j]} is served from within {reach}",
        _setting("max_distance"),
        upper=0,
        bound=Bound("lane", "closed", lanes, np.ones(len(lanes)), "lane is too long"),
    )


def _site_limits(arcs: Arcs) -> Iterator[Rule]:
    for name, (sites, most) in arcs.crisp.site_limits.items():
        count = counted(int(most), name.removeprefix("max_open_").removesuffix("s"))
        says = f"at most {count} {'is' if most == 1 else 'are'} used"
        yield _total(name, "open", sites, most, says)


def _max_sources(arcs: Arcs) -> Rule | None:
    problem, most = arcs.problem, arcs.crisp.max_sources
    if np.isinf(most).all():
        return None
    places = np.flatnonzero(arcs.suppliers(np.arange(len(arcs.start))) > most)
    lanes = np.flatnonzero((row := positions(places, arcs.end)) >= 0)

    def says(j: int) -> str:
        limit = "a single source" if most[j] == 1 else f"at most {int(most[j])} sources"
        return f"{problem.destinations[j]} has {limit}"

    def about(j: int) -> tuple[str, int]:
        return ("single_source", 0) if most[j] < problem.max_sources[j] else ("max_sources", j)

    serving = Term("any", row[lanes], lanes, group=arcs.pair[lanes])
    return Rule("sources", places, (serving,), says, about, upper=most[places])


def _allowances(arcs: Arcs) -> Iterator[Rule]:
    """Their limits at each place are those of its arc or demand. A total may say more."""
    for one in arcs.crisp.allowances:
        if one.total < one.each.sum():
            at = positions(arcs.entry if one.on_lanes else arcs.demands.entry, one.places)
            what = "goes on stand-in lanes" if one.on_lanes else "of demand goes unmet"
            says = f"at most {exact(one.total)} {what}"
            yield _total(
                one.kind, "ship" if one.on_lanes else "short", at[at >= 0], one.total, says
            )


def _total(name: str, variable: Variable, at: Ints, most: Floats | float, says: str) -> Rule:
    term = Term(variable, np.zeros(len(at), np.int64), at)
    return Rule(name, _ONE_ROW, (term,), lambda _: says, _setting(name), upper=most)


def _setting(name: str) -> Callable[[int], tuple[str, int]]:
    return lambda _: (name, 0)
