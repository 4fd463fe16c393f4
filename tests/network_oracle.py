"""An independent model of whole networks, for SciPy's MILP solver, and seeded problems for it.

A problem is drawn as plain dicts by name. The model is built from those, with one big M, and shares
nothing with the product: not its arrays, its bounds on lanes, its cuts or its scaling.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from ifctp_xl import Problem

FEATURES = (
    *("production", "output", "depots", "relay", "carriers", "trucks", "products", "distance"),
    *("sites", "opening", "max", "min", "status", "sources", "shortage", "whole", "protection"),
)
"""`drawn` also takes "site_status" and "throughput"."""
WEIGHTS = {"low": (1, 0), "high": (0, 1), "centre": (0.5, 0.5), "width": (-0.5, 0.5)}
BIG = 600


@dataclass
class Drawn:
    """Places and lanes, each a dict. A figure is (low, high), or a dict of those by product."""

    products: list
    sources: dict
    depots: dict
    destinations: dict
    lanes: list
    options: dict = field(default_factory=dict)

    @property
    def problem(self):
        def each(items, key):
            items = list(items.values()) if isinstance(items, dict) else items
            if not any(isinstance(item.get(key), dict) for item in items):
                return [item.get(key) for item in items]
            found = {p: [item.get(key, {}).get(p) for item in items] for p in self.products}
            return found if len(found) > 1 else found[self.products[0]]

        tables = (
            (self.sources, "supply production_cost min_output opening_cost source_status"),
            (self.depots, "depot_capacity handling_cost depot_opening_cost"),
            (self.depots, "min_throughput depot_status"),
            (self.destinations, "demand shortage_cost max_sources"),
            (self.lanes, "unit_cost fixed_charge carrier truck_size distance"),
            (self.lanes, "min_quantity max_quantity lane_status"),
        )
        return Problem(
            **{key: each(items, key) for items, keys in tables for key in keys.split()},
            sources=list(self.sources),
            depots=list(self.depots),
            destinations=list(self.destinations),
            lanes=[(lane["from"], lane["to"]) for lane in self.lanes],
        )


def drawn(seed, features, sizes=(2, 2, 3)):
    rng = np.random.default_rng(seed)
    on = set(features) | ({"depots"} if "relay" in features else set())
    products = ["Salt", "Sand"] if "products" in on else ["Salt"]

    def span(least, most, spread=0.6):
        low = round(rng.uniform(least, most), 1 - seed % 2)
        return low, round(low * rng.uniform(1, 1 + spread) + 0.05, 1)

    def extras(chance=0.6, **values):
        """Each is `feature__key`."""
        named = ((*name.split("__"), value) for name, value in values.items())
        return {key: value for kind, key, value in named if kind in on and rng.random() < chance}

    def by_product(draw, chance=1.0):
        kept = [p for p in products if rng.random() < chance] or products[:1]
        return {p: draw() for p in kept}

    m, d, n = sizes
    destinations = {
        f"Shop {j}": {"demand": by_product(lambda: span(4, 20, 0.3), 0.85)}
        | extras(0.4, shortage__shortage_cost=by_product(lambda: span(10, 30)))
        | extras(sources__max_sources=int(rng.choice([1, 1, 2])))
        for j in range(n)
    }
    share = 12 * n / m
    sources = {
        f"Plant {i}": {
            "supply": by_product(lambda: span(share, 2.2 * share, 0.2), 0.85 if i else 1)
        }
        | extras(0.8, production__production_cost=by_product(lambda: span(1, 6)))
        | extras(output__min_output=by_product(lambda: int(rng.uniform(0.5, 1.6) * share)))
        | extras(opening__opening_cost=span(10, 80))
        for i in range(m)
    }
    load = 12 * n * len(products)
    depots = {
        f"Hub {k}": extras(
            0.8,
            depots__depot_capacity=span(0.3 * load, load, 0.2),
            depots__handling_cost=span(0, 2),
            depots__depot_opening_cost=span(5, 40),
        )
        for k in range(d if "depots" in on else 0)
    }
    legs = [(sources, destinations, 3.0 if depots else 1.0), (sources, depots, 0.4)]
    legs += [(depots, destinations, 0.6), (depots, depots if "relay" in on else {}, 0.1)]
    lanes = [
        {"from": a, "to": b, "carrier": carrier, "distance": int(rng.integers(10, 100))}
        | {"unit_cost": by_product(lambda k=dear: span(2 * k, 9 * k), 0.9)}
        | {"fixed_charge": span(3, 40)}
        | extras(0.8, trucks__truck_size=float(rng.choice([6, 7.5, 15])))
        | extras(0.3, max__max_quantity=int(rng.integers(9, 20)))
        | extras(0.3, min__min_quantity=int(rng.integers(3, 9)))
        | extras(0.15, status__lane_status=str(rng.choice(["closed", "required"])))
        for starts, ends, dear in legs
        for a in starts
        for b in ends
        for carrier in (("Road", "Rail") if "carriers" in on else (None,))
        if a != b and rng.random() < 0.85
    ]
    options = extras(
        1,
        distance__max_distance=75,
        whole__whole_units=True,
        protection__protection=0.4,
    ) | extras(0.7, sites__max_open_sources=m - 1, sites__max_open_depots=d - 1)
    for kind, sites in (("source", sources), ("depot", depots)):
        for site in sites.values():
            status = str(rng.choice(["closed", "required", "required"]))
            site |= extras(0.4, **{f"site_status__{kind}_status": status})
    for depot in depots.values():
        depot |= extras(0.8, throughput__min_throughput=int(rng.uniform(0.1, 1) * load))
    return Drawn(products, sources, depots, destinations, lanes, options)


class Reference:
    """Minimises over all plans. `caps` hold parts of the cost at or below values."""

    def __init__(self, case):
        self.case, self.rows, self.columns = case, [], {}
        self.costs = {}
        level, whole = case.options.get("protection", 0), case.options.get("whole_units", False)
        out, into, used = defaultdict(dict), defaultdict(dict), defaultdict(list)
        for k, lane in enumerate(case.lanes):
            a, b, status = lane["from"], lane["to"], lane.get("lane_status")
            far = b in case.destinations and lane["distance"] > case.options.get(
                "max_distance", 999
            )
            on = self.column(("on", k), 1, True)
            self.row({on: 1}, status == "required", not (far or status == "closed"))
            trucks = self.column(("trucks", k), BIG, True, lane["fixed_charge"])
            self.row({trucks: 1, on: -1}, 0, math.inf)
            flows = {}
            for p, rate in lane["unit_cost"].items():
                wanted = case.destinations[b]["demand"] if b in case.destinations else [p]
                if p in wanted:
                    made = case.sources.get(a, {}).get("production_cost", {}).get(p, (0, 0))
                    handled = case.depots.get(b, {}).get("handling_cost", (0, 0))
                    x = self.column(("x", k, p), BIG, whole, np.sum([rate, made, handled], 0))
                    flows[x] = out[a, p][x] = into[b, p][x] = 1
            self.row(flows | {on: -lane.get("max_quantity", BIG)}, -math.inf, 0)
            self.row(flows | {on: -lane.get("min_quantity", 0)}, 0, math.inf)
            self.row(flows | {trucks: -lane.get("truck_size", BIG)}, -math.inf, 0)
            self.row({on: 1, self.column(("pair", a, b), 1, True): -1}, -math.inf, 0)
            used[a].append(on), used[b].append(on)

        def cautious(figure):
            return figure[1] - level * (figure[1] - figure[0])

        for kind, sites in (("sources", case.sources), ("depots", case.depots)):
            for name, site in sites.items():
                cost = site.get("opening_cost") or site.get("depot_opening_cost")
                opened = self.column(("open", name), 1, True, cost)
                status = site.get("source_status") or site.get("depot_status")
                self.row({opened: 1}, status == "required", status != "closed")
                for on in used[name]:
                    self.row({on: 1, opened: -1}, -math.inf, 0)
            switches = {self.columns["open", name][0]: 1 for name in sites}
            self.row(switches, 0, case.options.get(f"max_open_{kind}", math.inf))
        for p in case.products:
            for name, source in case.sources.items():
                runs = self.column(("runs", name, p), 1, True)
                supply = cautious(source["supply"].get(p, (0, 0)))
                self.row(out[name, p] | {runs: -supply}, -math.inf, 0)
                self.row(
                    out[name, p] | {runs: -source.get("min_output", {}).get(p, 0)}, 0, math.inf
                )
            for name in case.depots:
                self.row(into[name, p] | dict.fromkeys(out[name, p], -1), 0, 0)
            for name, place in case.destinations.items():
                low, high = place["demand"].get(p, (0, 0))
                penalty = place.get("shortage_cost", {}).get(p)
                short = self.column(("short", name, p), BIG * bool(penalty), False, penalty)
                self.row(into[name, p] | {short: 1}, low + level * (high - low), math.inf)
        for name, depot in case.depots.items():
            received = {x: 1 for p in case.products for x in into[name, p]}
            self.row(received, 0, cautious(depot.get("depot_capacity", (BIG, BIG))))
        for name, place in case.destinations.items():
            pairs = {c[0]: 1 for key, c in self.columns.items() if key[::2] == ("pair", name)}
            self.row(pairs, 0, place.get("max_sources", math.inf))
        if any("min_throughput" in depot for depot in case.depots.values()):
            self.add_min_throughputs(level, whole)
        self.worst = self.column("worst", math.inf, False)

    def add_min_throughputs(self, level, whole):
        """No route or circle may be left from which some flow could simply be taken away."""
        case, steps, totals = self.case, defaultdict(list), defaultdict(dict)
        flows = {key[1:]: x for key, (x, *_) in self.columns.items() if key[0] == "x"}
        for (k, p), x in flows.items():
            a, b = case.lanes[k]["from"], case.lanes[k]["to"]
            totals[k][x] = totals["out", a, p][x] = totals["in", b, p][x] = totals[b][x] = 1

        def above(key, least):
            """A switch that must be on if a total is above an amount."""
            switch = self.column(("above", key), 1, True)
            self.row(totals[key] | {switch: -BIG}, -math.inf, math.ceil(least) if whole else least)
            return switch

        for (k, p), x in flows.items():
            totals[k, p] = {x: 1}
            switches = [above((k, p), 0), above(k, case.lanes[k].get("min_quantity", 0))]
            steps[case.lanes[k]["from"], p].append((case.lanes[k]["to"], switches))

        def walk(route, p, switches):
            if (here := route[-1]) in case.destinations:
                low, high = case.destinations[here]["demand"][p]
                switches = [*switches, above(("in", here, p), round(low + level * (high - low), 9))]
            circle = len(route) > 1 and here == route[0]
            if circle or (here in case.destinations and route[0] in case.sources):
                self.row(dict.fromkeys(switches, 1), 0, len(switches) - 1)
            for onward, more in steps[here, p] if here not in route[:-1] else ():
                walk([*route, onward], p, switches + more)

        for p in case.products:
            for name, source in case.sources.items():
                walk([name], p, [above(("out", name, p), source.get("min_output", {}).get(p, 0))])
            for name in case.depots:
                walk([name], p, [])
        for name, depot in case.depots.items():
            opened, least = self.columns["open", name][0], depot.get("min_throughput", 0)
            self.row(totals[name] | {opened: -least}, 0, math.inf)

    def column(self, key, upper, integer, cost=None):
        index = self.columns.setdefault(key, (len(self.columns), upper, integer))[0]
        if cost is not None:
            self.costs[index] = cost
        return index

    def row(self, entries, lower, upper):
        self.rows.append((entries, lower, upper))

    def part(self, name, factor=1.0):
        return {k: factor * np.dot(WEIGHTS[name], cost) for k, cost in self.costs.items()}

    def minimise(self, objective, rows=()):
        rows = [*self.rows, *rows]
        matrix = np.zeros((len(rows) + 1, len(self.columns)))
        for line, entries in zip(matrix, [*(row[0] for row in rows), objective], strict=True):
            line[list(entries)] = list(entries.values())
        _, upper, integer = zip(*self.columns.values(), strict=True)
        limits = LinearConstraint(matrix[:-1], [r[1] for r in rows], [r[2] for r in rows])
        options = {"mip_rel_gap": 0, "presolve": False}
        given = {"constraints": limits, "bounds": Bounds(0, upper), "options": options}
        found = milp(matrix[-1], integrality=integer, **given)
        assert found.status in (0, 2), found.message
        return found.fun if found.success else math.inf

    def least(self, name, **caps):
        rows = [(self.part(cap), -math.inf, most + 1e-5) for cap, most in caps.items()]
        return self.minimise(self.part(name), rows)

    def satisfaction(self, payoff):
        """For a table of each part's best and worst value."""
        rows = [
            (self.part(name) | {self.worst: best - worst}, -math.inf, best)
            for name, (best, worst) in payoff.items()
        ]
        return 1 - self.minimise({self.worst: 1}, rows)
