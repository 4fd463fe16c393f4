"""From a linear model to a network with names and rules. Plain transport is the simplest one."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ifctp_xl.books.book import Book
from ifctp_xl.reading.formulas.evaluation.linear_form import LinearForm, Variable, exceeds
from ifctp_xl.reading.formulas.models.linear_model import (
    Constraint,
    InexpressibleError,
    LinearModel,
    StaleModelError,
    WrittenRule,
)
from ifctp_xl.reading.formulas.models.presolve import Presolved, presolve
from ifctp_xl.reading.formulas.recognition.incidence import Incidence, Node, incidence
from ifctp_xl.reading.formulas.recognition.labeller import Labeller
from ifctp_xl.reading.formulas.recognition.lane_rules import add_lane_rules
from ifctp_xl.reading.formulas.recognition.modelled_network import ModelledNetwork
from ifctp_xl.reading.formulas.recognition.node_limits import Limits, hold_to_totals, limits_of
from ifctp_xl.reading.formulas.recognition.node_names import node_names
from ifctp_xl.reading.formulas.recognition.open_ends import (
    add_limited_ends,
    add_unlimited_ends,
    open_flows,
)
from ifctp_xl.reading.formulas.recognition.orientation import orient, turn
from ifctp_xl.reading.formulas.recognition.switch_rules import add_switch_rules
from ifctp_xl.reading.formulas.recognition.total_rules import TIES, add_total_rules
from ifctp_xl.reading.values.network_headings import is_period

_WEIGHTS = "weights each lane differently, as for yields or hours"


def recognise(book: Book, model: LinearModel, objective: LinearForm) -> ModelledNetwork:
    """Raises InexpressibleError, or StaleModelError if it is no model of shipping goods."""
    presolved = presolve(model, objective, switches=not _is_a_route(model))
    labeller = Labeller(book, model, objective)

    def is_supply(node: Node) -> bool:
        return any(h.field == "supply" and not h.limit for h in labeller.captions(node.limit_cell))

    failures: list[Exception] = []
    for backwards in (False, True):  # The rules of a single leg may fit only the other way round.
        rows = replace(presolved, bounds=dict(presolved.bounds))
        found = incidence(rows, is_supply)
        try:
            _check_ends(found)
            add_limited_ends(found, rows)
            orient(found.parts, labeller)
            turn(found.nodes if backwards else ())
            add_unlimited_ends(found)
            return _network(model, rows, found, labeller)
        except InexpressibleError as refusal:
            failures.append(refusal)
        except StaleModelError as stale:
            failures.append(_obstacle(rows) or stale)
        if found.has_depots:
            break
    raise min(failures, key=lambda error: isinstance(error, StaleModelError))


def _is_a_route(model: LinearModel) -> bool:
    """Whether binary decisions are the flows themselves, as when one load looks for its way."""
    sums = (row for row in model.constraints if len(row.terms) > 1)
    balanced = all(row.low == row.high and {*map(abs, row.terms.values())} == {1} for row in sums)
    return balanced and model.binaries >= model.evaluator.decisions.keys()


def _check_ends(found: Incidence) -> None:
    """Some flow must join two nodes, and no place's total may have been too uneven for a node."""
    if not any(len(part) > 1 for part in found.parts):
        raise StaleModelError("does not total the plan both ways")
    uneven = [row for row in found.extra if not (row.is_even or row.has_both_signs)]
    if uneven and not found.has_depots:
        placed = {x for node in found.nodes for x in node.signs}
        joined = placed - open_flows(found.nodes).keys()
        totals = [
            row
            for row in uneven
            if joined.isdisjoint(row.terms)
            if not any(node.signs.keys() <= row.terms.keys() for node in found.nodes)
        ]
        if totals:
            raise _refusal(totals, _WEIGHTS, optional=False)


def _obstacle(rows: Presolved) -> InexpressibleError | None:
    """Why a model is no network, if it does look like one of shipping goods."""
    if rows.trucks:
        rule = WrittenRule.on_cell(next(iter(rows.trucks)), "= integer")
        return InexpressibleError([(rule, "counts whole loads")], optional=False)
    several = len(rows.balances) + len(rows.totals) > 2
    if several and any(len(row.terms) > 2 for row in rows.balances):
        why = "balances what comes in against what goes out, but not as a depot does"
        return _refusal(rows.balances, why, optional=False)
    crossed = _cross(rows.totals)
    if (ties := [*rows.others, *rows.balances]) and (crossed or (rows.totals[1:] and rows.covers)):
        return _refusal(ties, TIES, optional=True)
    uneven = [row for row in rows.totals if not row.is_even]
    return _refusal(uneven, _WEIGHTS, optional=False) if crossed and uneven else None


def _cross(totals: Iterable[Constraint]) -> bool:
    """Whether some two have only some flows in common, as a source's and a destination's do."""
    first: dict[Variable, Constraint] = {}
    for row in sorted(totals, key=lambda row: len(row.terms)):
        met = Counter(first.setdefault(x, row) for x in row.terms)
        if any(times < len(other.terms) and other is not row for other, times in met.items()):
            return True
    return False


def _network(
    model: LinearModel, rows: Presolved, found: Incidence, labeller: Labeller
) -> ModelledNetwork:
    hold_to_totals(found.nodes, found.extra)
    limits = _limits(found, rows)
    if torn := [row for node in found.nodes if node.low > node.high for row in node.rows]:
        raise _refusal(torn, "no plan can meet", optional=False)
    if stocks := _between_periods(found, labeller):
        why = "carries stock from one period to the next, and ifctp-xl plans one period"
        raise _refusal(stocks, why, optional=False)
    if any(each.refused for each in limits) and any(row.has_both_signs for row in found.extra):
        raise StaleModelError("does not total the plan both ways")  # Only a part is a network.
    naming = node_names(found, labeller)
    refusals = []
    # A limit on one product can be kept, if the products then share nothing.
    for names in (naming, naming.apart(found.parts)) if naming.products else (naming,):
        network = ModelledNetwork(model, rows, found, limits, names, labeller)
        add_lane_rules(network)
        add_switch_rules(network)
        add_total_rules(network)
        if not network.refused:
            return network
        refusals.append(InexpressibleError(network.refused.items(), optional=network.optional))
    raise refusals[0]


def _limits(found: Incidence, rows: Presolved) -> list[Limits]:
    """For each component. Raises StaleModelError."""
    limits = [limits_of(part) for part in found.parts]
    if any(exceeds(each.available, each.wanted) for each in limits):
        # Only all products together can go short. Read backwards, a short supply is a demand.
        for k in (k for k, each in enumerate(limits) if each.allow_shortfall):
            turn(found.parts[k])
            limits[k] = limits_of(found.parts[k])
    if not any(each.wanted for each in limits):
        raise StaleModelError("asks for nothing to be shipped")
    unlimited = all(node.high == math.inf for each in limits for node in each.supply)
    if unlimited and not (rows.covers or found.has_depots):
        raise StaleModelError("puts no limit on any supply")
    if not any(each.wanted and each.available for each in limits):
        raise StaleModelError("has no supply")
    return limits


def _between_periods(found: Incidence, labeller: Labeller) -> list[Constraint]:
    """The balances, if each is labelled with a period and some flow joins two of them."""
    nodes = [node for node in found.nodes if node.passes_on]
    leaving, entering = ({x for node in nodes for x in node.flows(sign)} for sign in (1, -1))
    periods = [frozenset(filter(is_period, labeller.of_node(node))) for node in nodes]
    linked = all(periods) and len(set(periods)) > 1 and not leaving.isdisjoint(entering)
    return [row for node in nodes for row in node.rows] if linked else []


def _refusal(rows: Sequence[Constraint], why: str, *, optional: bool) -> InexpressibleError:
    return InexpressibleError([(row.rule, why) for row in rows], optional=optional)
