"""A model's nodes as named places, products and lanes, with the figures that its rules give."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property

from ifctp_xl.model.settings import Options
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, Variable, scaled
from ifctp_xl.reading.formulas.models.linear_model import (
    Constraint,
    LinearModel,
    SiteRule,
    WrittenRule,
)
from ifctp_xl.reading.formulas.models.presolve import Presolved
from ifctp_xl.reading.formulas.recognition.incidence import Incidence, Node, position
from ifctp_xl.reading.formulas.recognition.labeller import Labeller
from ifctp_xl.reading.formulas.recognition.node_limits import Limits
from ifctp_xl.reading.formulas.recognition.node_names import Naming, carrier_names
from ifctp_xl.reading.formulas.recognition.shares import in_quantities
from ifctp_xl.reading.selection.networks.depot_tables import in_transit
from ifctp_xl.reading.selection.networks.stacking import Placed
from ifctp_xl.reading.values.cells import key_of


@dataclass(eq=False)
class Site:
    """A source, a depot or a destination."""

    kind: str
    name: Placed
    flows: dict[int, set[Address]] = field(default_factory=lambda: {1: set(), -1: set()})
    """Under 1 those that leave, and under -1 those that enter."""
    total: Address | None = None
    """The cell that adds up its flows, unless no row counts them."""
    stands_in: bool = False
    """True for the depot of a source or destination that passes goods on, and for that place."""

    @property
    def key(self) -> tuple[str, str]:
        return self.kind, key_of(self.name[1])


@dataclass(eq=False, slots=True)
class Route:
    """A lane, with its decision for each product. It has none if it joins a place to its depot."""

    start: Site
    end: Site
    carrier: Placed | None
    cells: dict[int, Address | None]

    @property
    def flows(self) -> frozenset[Address]:
        return frozenset(filter(None, self.cells.values()))


Owner = Site | Route


class ModelledNetwork:
    """It starts with its supplies and demands. The model's other rules are then added to it."""

    def __init__(
        self,
        model: LinearModel,
        rows: Presolved,
        found: Incidence,
        limits: Sequence[Limits],
        naming: Naming,
        labeller: Labeller,
    ) -> None:
        self.model, self.rows, self.found, self.limits = model, rows, found, limits
        self.products = naming.products
        self.figures: dict[str, dict[tuple[Owner, int | None], float | str]] = {}
        """By the field of Problem, and then by owner and product. A number may be Traced."""
        self.options = Options()
        self.site_rules: list[SiteRule] = []
        self.unpriced = 0.0
        """The part of the sheet's objective that the lanes and sites in use do not account for."""
        self.refused = {rule: why for each in limits for rule, why in each.refused.items()}
        """The rules that a Problem cannot hold, each with what it does."""
        others = (row for node in found.nodes if node.low <= 0 for row in node.rows)
        self.optional = not any(row.rule in self.refused for row in others)
        """Whether a plan that leaves those out could still be of use."""
        self.route_of: dict[Address, Route] = {}
        self.site_of: dict[Node, tuple[Site, int]] = {}
        """For each node with a supply or a demand, its place and its product."""
        self._sites: dict[tuple[str, str], Site] = {}
        self._routes: dict[tuple[Site, Site, str], Route] = {}
        self._nodes: dict[int, dict[Address, Node]] = {1: {}, -1: {}}
        self._supply = {n: amount for each in limits for n, amount in each.supply.items()}
        self._demand = {n: amount for each in limits for n, amount in each.demand.items()}
        self._passing = {key_of(name[1]) for n, name in naming.places.items() if n.passes_on}
        self._limited = {key_of(naming.places[n][1]) for n in (*self._supply, *self._demand)}
        groups = found.parts if self.products else [sorted(found.nodes, key=position)]
        for product, nodes in enumerate(groups):
            self._add_product(product, nodes, naming.places, labeller)
        if any(each.allow_shortfall for each in limits):
            self.options["allow_shortfall"] = True

    @property
    def routes(self) -> list[Route]:
        return list(self._routes.values())

    def sites(self, kind: str | None = None) -> list[Site]:
        return [site for site in self._sites.values() if kind in (None, site.kind)]

    def _a_route(self, flows: Set[Variable]) -> Route | None:
        x = next(iter(flows), None)
        return self.route_of.get(x) if isinstance(x, Address) else None

    def lane_with(self, flows: Set[Variable]) -> Route | None:
        """The one that has just these flows."""
        route = self._a_route(flows)
        return route if route and route.flows == flows else None

    def site_with(self, flows: Set[Variable]) -> Site | None:
        """The source or depot that just these flows leave, or enter, or both."""
        route = self._a_route(flows)
        for site in (route.end, route.start) if route else ():
            out, into = site.flows[1], site.flows[-1]
            whole = flows in (out, into) or (out and into and flows == out | into)
            if whole and site.kind != "destination" and not site.stands_in:
                return site
        return None

    def scale(self, x: Variable) -> float:
        return float(self.found.scales.get(x, 1.0))

    @cached_property
    def surplus(self) -> float:
        """The most that least quantities can push beyond the demand."""
        rows, lanes = self.rows, (r for r in self.found.extra if self.lane_with(r.terms.keys()))
        sums = (*lanes, *(in_quantities(row, self.found.scales) for _, row in rows.least_if_on))
        least = [rows.low(x) * self.scale(x) for x in rows.bounds if x in self.route_of]
        least += [row.low / min(row.terms.values()) for row in sums]
        return sum(max(low, 0) for low in least)

    def most(self, x: Address) -> float:
        """The most that a flow need ever be, by the supplies and demands alone."""
        start, end = self._nodes[1][x], self._nodes[-1][x]
        wanted = self._wanted[end] if end.passes_on else self._demand[end]
        return min(math.inf if start.passes_on else self._supply[start], wanted + self.surplus)

    @cached_property
    def _wanted(self) -> dict[Node, float]:
        """The whole demand for each node's product."""
        totals = zip(self.found.parts, (each.wanted for each in self.limits), strict=True)
        return {node: wanted for part, wanted in totals for node in part}

    def put(self, name: str, owner: Owner, value: float | str, product: int | None = None) -> None:
        self.figures.setdefault(name, {})[owner, product] = value

    def has(self, name: str, owner: Owner) -> bool:
        return (owner, None) in self.figures.get(name, {})

    def number(self, name: str, owner: Owner, default: float, product: int | None = None) -> float:
        value = self.figures.get(name, {}).get((owner, product))
        return value if isinstance(value, float) else default

    def limit(self, name: str, owner: Owner, most: float) -> None:
        """Of several, the tightest counts."""
        if most < self.number(name, owner, math.inf):
            self.put(name, owner, most)

    def require(self, route: Route, least: float) -> None:
        self.put("min_quantity", route, max(least, self.number("min_quantity", route, 0)))
        self.put("lane_status", route, "required")

    def price(self, x: Address, cost: float | str) -> None:
        """A flow that is struck out stays so."""
        route = self.route_of[x]
        product = next(k for k, cell in route.cells.items() if cell == x)
        if self.figures["unit_cost"][route, product] != "x":
            self.put("unit_cost", route, cost, product)

    def close(self, flows: Set[Variable]) -> None:
        """A lane that is left with other products stays open for those."""
        for x in sorted(self.route_of.keys() & flows):
            if self.route_of[x].flows <= flows:
                self.put("lane_status", self.route_of[x], "closed")
            else:
                self.price(x, "x")

    def refuse(self, rows: Iterable[Constraint], why: str) -> None:
        self.refused |= {row.rule: why for row in rows}

    def refuse_cell(self, x: Address, rule: str, why: str) -> None:
        """For what is no constraint that could be ignored. One cell stands for all like it."""
        if why not in self.refused.values():
            self.refused[WrittenRule.on_cell(x, rule)] = why
        self.optional = False

    def _add_product(
        self, product: int, nodes: Sequence[Node], names: Mapping[Node, Placed], labeller: Labeller
    ) -> None:
        homes = {node: self._add_node(node, names[node], product) for node in nodes}
        starts, ends = dict[Address, Node](), dict[Address, Node]()
        for node, site in homes.items():
            site.total = site.total or next((row.cell for row in node.rows), None)
            for sign, at in ((1, starts), (-1, ends)):
                flows = node.flows(sign).difference(node.loose)
                site.flows[sign] |= flows
                at |= dict.fromkeys(flows, node)
            if node.loose and node.sign < 0:
                costs = (scaled(cost, 1 / self.scale(x)) for x, cost in node.loose.items())
                self.put("shortage_cost", site, min(costs), product)
        self._nodes[1] |= starts
        self._nodes[-1] |= ends
        pairs: dict[tuple[Site, Site], list[Address]] = {}
        for x in sorted(starts):
            pairs.setdefault((homes[starts[x]], homes[ends[x]]), []).append(x)
        for (start, end), parallel in pairs.items():
            carriers = carrier_names(parallel, labeller) if len(parallel) > 1 else [None]
            for x, carrier in zip(parallel, carriers, strict=True):
                self.route_of[x] = route = self._route(start, end, carrier)
                route.cells[product] = x

    def _add_node(self, node: Node, name: Placed, product: int) -> Site:
        """The site where its flows start and end."""
        key, depot = key_of(name[1]), None
        if key in self._passing:
            depot = self._site("depot", in_transit(name) if key in self._limited else name)
            depot.stands_in = key in self._limited
        for kind, figure, amounts in (
            ("source", "supply", self._supply),
            ("destination", "demand", self._demand),
        ):
            if node in amounts:
                site = self._site(kind, name)
                self.put(figure, site, amounts[node], product)
                self.site_of[node] = site, product
                if not depot:
                    return site
                site.stands_in = True
                pair = (site, depot) if kind == "source" else (depot, site)
                self._route(*pair, None).cells[product] = None
        assert depot is not None
        return depot

    def _site(self, kind: str, name: Placed) -> Site:
        return self._sites.setdefault((kind, key_of(name[1])), Site(kind, name))

    def _route(self, start: Site, end: Site, carrier: Placed | None) -> Route:
        key = start, end, key_of(carrier[1]) if carrier else ""
        return self._routes.setdefault(key, Route(start, end, carrier, {}))
