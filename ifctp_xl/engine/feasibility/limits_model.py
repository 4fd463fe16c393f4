"""A graph's limits and rules as a program with no costs, in which rules can be dropped."""

from collections.abc import Collection

import numpy as np

from ifctp_xl.engine.milp.graph_program import GraphProgram, RuleRows
from ifctp_xl.engine.milp.no_idle_flow import NoIdleFlow
from ifctp_xl.graph.graph import Graph
from ifctp_xl.graph.rows import Label, Rule, Variable
from ifctp_xl.model.arrays import Floats, Ints


class LimitsModel(GraphProgram):
    """Nothing is folded here: each rule is its rows. A question adds its own columns to those."""

    def __init__(
        self,
        graph: Graph,
        *,
        reach: Floats | None = None,
        elastic: bool = False,
        idle: bool = False,
    ) -> None:
        """`reach` is the most that demands may grow to. With `elastic`, supplies may grow.

        With `idle`, a floor may be met by goods that nobody needs.
        """
        supply, demand = graph.capacity, graph.need
        reach = demand if reach is None else reach
        most = graph.useful(reach) * ~graph.barred
        if not elastic:
            behind = graph.by_node(supply, np.inf, np.inf)[graph.tail]
            most = np.minimum(most, np.maximum(behind, graph.least[graph.lane]))
        super().__init__(graph, np.arange(len(most)), most, whole=graph.whole_units)

        sites = self._counted("open")
        at_sites = np.isin(graph.start, sites) | np.isin(graph.end_site, sites)
        self.add_lane_switches(np.union1d(self._counted("use", "any"), np.flatnonzero(at_sites)))
        self.add_site_switches(sites)
        self.add_supply_switches(self._counted("runs"))
        self.supply = self.add_supplies(supply, gated=False)
        if len(self.runs.at):
            self.add_supplies(graph.shipped(most), name="running")
        self.add_balance(graph.entering(graph.transits, most))
        self.optional = ~np.isnan(graph.shortage_cost.low) | bool(graph.crisp.shortfall)
        """The demands that no plan has to meet."""
        size = np.maximum(demand, reach)
        self.demand = self.add_demands(demand * ~self.optional, np.inf, size)
        self._lean = NoIdleFlow(self) if graph.has_floors and not idle else None
        self.no_surplus = self._lean.demand if self._lean else self.demand[:0]
        self.rules: dict[Rule, RuleRows] = {r: self.add_rule(r, lean=False) for r in graph.rules}

    def add_drops(self, kept: Collection[Label]) -> tuple[list[Label], Ints]:
        """A switch for each row of each rule, which drops it. That of one `kept` stays off."""
        labels, drops = [], [np.arange(0)]
        for rule, (which, rows, relief) in self.rules.items():
            labels += (own := [Label(rule.name, label) for label in rule.labels.tolist()])
            free = [label not in kept for label in own]
            drops.append(
                self.build.columns(f"drop_{rule.name}", rule.labels, upper=free, integer=True)
            )
            self.build.put(rows, drops[-1][which], relief)
            if self._lean and rule in self._lean.exact:  # A minimum that is dropped forces nothing.
                either = self.build.rows(f"kept_{rule.name}", rule.labels, upper=1)
                self.build.put(either, drops[-1])
                self.build.put(either, self._lean.exact[rule])
        return labels, np.concatenate(drops)

    def _counted(self, *switches: Variable) -> Ints:
        """Those that some rule counts."""
        terms = (term for rule in self.graph.rules for term in rule.terms)
        return np.unique(
            np.concatenate([np.arange(0), *(t.at for t in terms if t.variable in switches)])
        )
