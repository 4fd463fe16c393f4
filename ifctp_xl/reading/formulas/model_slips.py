"""Slips in a model that Solver would take at their word: lanes that cost nothing, or count once."""

from collections import Counter
from collections.abc import Iterator

from ifctp_xl.books.area import spanning
from ifctp_xl.books.book import Book
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, origin_of, parts_of, traced
from ifctp_xl.reading.formulas.recognition.captions import value_at
from ifctp_xl.reading.formulas.recognition.modelled_network import ModelledNetwork, Site
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring


class Slips:
    def __init__(self, book: Book, network: ModelledNetwork) -> None:
        self._book, self._network, self._sheet = book, network, network.model.evaluator
        self._rates = network.model.rates
        costs = network.rows.objective.terms
        self._origins = {x: origin_of(costs.get(x, 0)) for x in network.route_of}
        steps = {_step(x, at) for x, at in self._origins.items() if at}
        self._step = steps.pop() if len(steps) == 1 else None
        """From a decision to its cost, if that is the same for every lane."""

    def mend(self) -> list[Fault]:
        """Changes the network where a lane would be free by mistake, and says so."""
        return [*self._skipped_costs(), *self._blank_costs(), *self._blank_supply()]

    @property
    def untraced(self) -> bool:
        """Whether a limit is typed into the model or missing, or a lane is in just one total."""
        figures = self._network.figures
        limits = (value for name in ("supply", "demand") for value in figures[name].values())
        typed = any(isinstance(value, float) and not origin_of(value) for value in limits)
        return typed or bool(self._network.found.one_sided)

    def doubts(self) -> Iterator[QuestionError]:
        """A misspelt name keeps a lane out of a SUMIF. A dummy place would have all its lanes."""
        network, rates = self._network, self._rates
        strays = [
            x for x in network.found.one_sided if origin_of(rates.get(x, 0)) == self._cost_of(x)
        ]
        places = Counter(site.kind for site in network.sites() if site.total)
        if self._step and len(strays) < min(places["source"], places["destination"]):
            for cell in (x.area for x in strays):
                doubt = (
                    "this decision is priced like a lane, but is in the total of only one of its "
                    "places. Check the names beside it, and the totals' formulas."
                )
                yield QuestionError(doubt, cell, [ignoring("take the model as it is", cell)])

    def _cost_of(self, x: Address) -> Address | None:
        step = self._step
        return step and Address(step.sheet, x.row + step.row, x.column + step.column)

    def _skipped_costs(self) -> Iterator[Fault]:
        """Several that are all alike are a dummy place's, and were left out on purpose."""
        network, sheet = self._network, self._sheet
        skipped: dict[Address, tuple[Address, float]] = {}
        for x, origin in self._origins.items():
            at = None if origin or network.rows.objective.terms.get(x) else self._cost_of(x)
            unused = at and not any(area.contains(at.area) for area in sheet.inputs)
            if at and unused and isinstance(cost := value_at(self._book, at), float) and cost:
                skipped[x] = at, cost
        if len(skipped) == 1 or len({cost for _, cost in skipped.values()}) > 1:
            for x, (at, cost) in skipped.items():
                network.price(x, traced(cost / network.scale(x), at))
                network.unpriced -= cost * sheet.on_sheet(x)
            area = spanning(*(at.area for at, _ in skipped.values()))
            yield Fault("the model's total leaves out a cost here, but the plan pays it.", area)

    def _blank_costs(self) -> Iterator[Fault]:
        """A blank is no lane, unless the sheet's plan uses one or a place has only blanks."""
        network, blank = self._network, self._empty_cost_cells()
        if any(map(self._sheet.on_sheet, blank)):
            return

        def is_priced(site: Site, sign: int) -> bool:
            own = site.total or len(site.flows[sign]) > 1
            return not (own and site.flows[sign] <= blank.keys())

        routes = ((x, network.route_of[x]) for x in blank)
        closed = [
            x
            for x, route in routes
            if is_priced(route.start, 1) and is_priced(route.end, -1)
            if not network.has("lane_status", route)
        ]
        if network.found.has_depots:  # One grid often has every pair, and few of them are lanes.
            for x in closed:
                network.price(x, "x")
        else:
            network.close(set(closed))
        if closed:
            message = "an empty cost was read as no lane. If the lane is free, type 0."
            yield Fault(message, blank[closed[0]].area)

    def _empty_cost_cells(self) -> dict[Address, Address]:
        """By the flows whose own cost they are, though a cost at a place may come on top."""
        rates, found = self._rates, {}
        uses = Counter(at for rate in rates.values() for at in parts_of(rate))
        for x in self._origins:
            rate = rates.get(x, 0)
            own = [at for at in parts_of(rate) if uses[at] == 1 or not rate]
            if own and all(value_at(self._book, at) is None for at in own[: None if rate else 1]):
                found[x] = own[0]
        return found

    def _blank_supply(self) -> Iterator[Fault]:
        for supply in self._network.figures["supply"].values():
            at = origin_of(supply) if isinstance(supply, float) and not supply else None
            if at and value_at(self._book, at) is None:
                yield Fault("this supply is empty, and was read as 0, as Solver reads it.", at.area)


def _step(start: Address, end: Address) -> Address:
    return Address(end.sheet, end.row - start.row, end.column - start.column)
