"""One linear program, kept loaded, that bounds a goal on one set of lanes after another."""

import numpy as np

from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.backends.highs import LoadedLp
from ifctp_xl.engine.milp.formulation import Formulation
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Ints


class FixedLanesLp:
    """Ten times as quick as building a program for each set, but it gives no plan."""

    def __init__(self, graph: Graph, goal: Goal, lanes: Ints, at_most: float) -> None:
        """The sets will be among these `lanes`, and matter only if worth `at_most` so much."""
        self._model = model = Formulation(graph, goal, lanes, tolerances.COST, at_most=at_most)
        self._lp = LoadedLp(model.program.relaxed().scaled(model.objective_size), model.use)

    def bound(self, lanes: Ints) -> float:
        """On the plans that pay for just these lanes. Infinite if there are none."""
        model, used = self._model, np.zeros(len(self._model.graph.start))
        used[lanes] = 1
        return model.bound(self._lp.bound(used[model.lanes]))
