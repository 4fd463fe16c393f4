"""Sorting a model's constraints by their structure: bounds, totals, and switches for charges."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

from ifctp_xl.reading.formulas.evaluation.linear_form import (
    Address,
    LinearForm,
    Variable,
    product,
    scaled,
    total,
)
from ifctp_xl.reading.formulas.models.linear_model import (
    Constraint,
    InexpressibleError,
    LinearModel,
    WrittenRule,
)


@dataclass
class Presolved:
    """Every constraint is in just one of these. Rates in `totals` and `counts` are positive."""

    objective: LinearForm
    bounds: dict[Variable, list[Constraint]] = field(default_factory=dict)
    """On one variable, whose rate is 1."""
    totals: list[Constraint] = field(default_factory=list)
    """On a sum of several flows."""
    covers: dict[Variable, set[Variable]] = field(default_factory=dict)
    """Each switch, with the flows that must be 0 while it is."""
    least_if_on: list[tuple[Variable, Constraint]] = field(default_factory=list)
    """A switch, and what its flows must carry while it is on."""
    counts: list[Constraint] = field(default_factory=list)
    """On a sum of switches."""
    balances: list[Constraint] = field(default_factory=list)
    """Flows in against flows out, as at a depot."""
    others: list[Constraint] = field(default_factory=list)
    trucks: dict[Address, tuple[frozenset[Address], float]] = field(default_factory=dict)
    """Each whole number of loads, with the flows that fill them and the size of one."""

    @cached_property
    def charges(self) -> set[Variable]:
        """The switches and the numbers of trucks, which are no flows."""
        return {*self.covers, *self.trucks}

    def most_on(self, count: Constraint) -> int | None:
        """How many switches a row lets be on, if it plainly counts them."""
        count = count.divided(max(count.terms.values()))
        fixed = any(self.low(x) > 0 or self.high(x) < 1 for x in count.terms)
        if fixed or set(count.terms.values()) != {1} or count.high < 0:
            return None
        return math.floor(min(count.high, len(count.terms)))

    def least_on(self, count: Constraint) -> int:
        """How many it wants on. None, where they are free, since a site may then stand idle."""
        paid = any(map(self.objective.terms.get, count.terms)) or bool(self.least_if_on)
        return math.ceil(max(count.low, 0) / max(count.terms.values())) if paid else 0

    def forcing(self, switch: Variable) -> WrittenRule:
        """The rule that keeps a switch on."""
        return max(self.bounds[switch], key=lambda bound: bound.low).rule

    def low(self, x: Variable) -> float:
        return max((0.0, *(bound.low for bound in self.bounds.get(x, ()))))

    def high(self, x: Variable) -> float:
        return min((bound.high for bound in self.bounds.get(x, ())), default=math.inf)


def presolve(model: LinearModel, objective: LinearForm, *, switches: bool = True) -> Presolved:
    """Without `switches`, every binary is a flow of at most 1."""
    rows = [_upright(row) for row in model.constraints]
    capped = {x for row in rows if len(row.terms) == 1 and row.high <= 1 for x in row.terms}
    binaries = model.binaries | {x for x in model.integers if x in capped}
    model.binaries |= binaries
    loads = {row: n for row in rows if (n := _trucks_in(row, model.integers - binaries))}
    rows, objective = _without_helpers(rows, objective, binaries | set(loads.values()))
    binaries = binaries if switches else set()

    found = Presolved(objective)
    counted = set(loads.values())
    for row in [row for row in rows if _trucks_in(row, counted)]:
        if (n := _trucks_in(row, counted)) and n not in found.trucks:
            flows = frozenset(x for x in row.terms if x != n and isinstance(x, Address))
            found.trucks[n] = flows, scaled(row.terms[n], -1 / row.terms[min(flows)])
            rows.remove(row)
    for terms in (objective.terms, *(row.terms for row in rows)):
        found.covers |= {x: set(x) for x in terms if isinstance(x, frozenset)}
    for row in rows:
        if (switch := _lone_opposite(row)) in binaries:
            found.covers.setdefault(switch, set())
    chained = []
    for row in rows:
        held = [x for x in row.terms if x in found.covers]
        if min(row.terms.values()) > 0 and len(held) in (0, len(row.terms)):
            _add_sum(found, row, bool(held))
        elif len(held) == 1:
            _add_link(found, row, held[0])
        elif len(held) == len(row.terms) and (switch := _lone_opposite(row)):
            chained.append((switch, _when_on(row, switch)))
        elif (
            binaries.isdisjoint(row.terms)
            and not held
            and len({abs(rate) for rate in row.terms.values()}) == 1
        ):
            found.balances.append(row)
        else:
            found.others.append(row)
    for x, bounds in found.bounds.items():
        if found.high(x) < 0 or (x in binaries and found.low(x) > 1):
            raise InexpressibleError((row.rule, "no plan can meet") for row in bounds)
    for switch, row in chained:  # Such as: no lane from a plant that is shut.
        found.covers[switch].update(*(found.covers[x] for x in row.terms))
        found.counts.append(row)
    return found


def _upright(row: Constraint) -> Constraint:
    """With positive rates if it can have them, and with an upper limit if not."""
    rates = row.terms.values()
    if len(rates) == 1:
        return row.divided(*rates)
    turned = max(rates) < 0 or (min(rates) < 0 and row.high == math.inf)
    return row.divided(-1) if turned else row


def _lone_opposite(row: Constraint) -> Variable | None:
    """The `y` of `a + b <= size × y`, or of `a + b = size × y`."""
    if row.high or len(row.terms) < 2:
        return None
    for sign in (-1, 1) if row.low == 0 else (-1,):
        if len(lone := [x for x, rate in row.terms.items() if rate * sign > 0]) == 1:
            return lone[0]
    return None


def _trucks_in(row: Constraint, integers: set[Address]) -> Address | None:
    """The whole number `n` of `a + b <= size × n`, where the size is not 1."""
    n = _lone_opposite(row)
    rates = {rate for x, rate in row.terms.items() if x != n}
    if not (isinstance(n, Address) and n in integers and row.low < 0 and len(rates) == 1):
        return None
    plain = all(isinstance(x, Address) for x in row.terms)
    return n if plain and -row.terms[n] not in rates else None


def _when_on(row: Constraint, switch: Variable) -> Constraint:
    """What a row asks of its other variables while the switch is 1."""
    rest = {x: rate for x, rate in row.terms.items() if x != switch}
    low, high = (total([end, product(row.terms[switch], -1.0)]) for end in (row.low, row.high))
    assert isinstance(low, float) and isinstance(high, float)
    return _upright(replace(row, terms=rest, low=low, high=high))


def _add_sum(found: Presolved, row: Constraint, of_switches: bool) -> None:
    if len(row.terms) == 1:
        found.bounds.setdefault(next(iter(row.terms)), []).append(row)
    else:
        (found.counts if of_switches else found.totals).append(row)


def _add_link(found: Presolved, row: Constraint, switch: Variable) -> None:
    on = _when_on(row, switch)
    if row.high or min(on.terms.values()) < 0:
        found.others.append(row)
        return
    if on.high < math.inf:
        found.covers[switch].update(on.terms)
        _add_sum(found, replace(on, low=-math.inf), of_switches=False)
    if on.low > 0:
        found.least_if_on.append((switch, on))


def _without_helpers(
    rows: list[Constraint], objective: LinearForm, binaries: set[Address]
) -> tuple[list[Constraint], LinearForm]:
    """A decision that only has to cover a sum, as a plant's output does, is replaced by the sum."""
    uses: dict[Variable, list[Constraint]] = {}
    for row in rows:
        for variable in row.terms:
            uses.setdefault(variable, []).append(row)
    sums: dict[Variable, LinearForm] = {}
    defining = set()
    for row in rows:
        x = _lone_opposite(row)
        if not isinstance(x, Address) or x in binaries or not binaries.isdisjoint(row.terms):
            continue
        others = [other for other in uses[x] if other is not row]
        alone = all(set(other.terms) - binaries == {x} for other in others)
        held_down = objective.terms.get(x, 0) >= 0 and all(other.low <= 0 for other in others)
        if alone and (row.low == 0 or held_down) and sums.keys().isdisjoint(row.terms):
            scaled = row.divided(-row.terms[x]).terms
            sums[x] = LinearForm({y: float(rate) for y, rate in scaled.items() if y != x})
            defining.add(row)

    def rewritten(terms: dict[Variable, float]) -> dict[Variable, float]:
        if sums.keys().isdisjoint(terms):
            return terms
        rest = LinearForm({x: rate for x, rate in terms.items() if x not in sums})
        form = total([rest, *(product(sums[x], rate) for x, rate in terms.items() if x in sums)])
        return form.terms if isinstance(form, LinearForm) else {}

    kept = [replace(row, terms=rewritten(row.terms)) for row in rows if row not in defining]
    return kept, LinearForm(rewritten(objective.terms), objective.constant)
