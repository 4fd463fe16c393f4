"""A goal's model as LP and MPS files, in the planner's own units."""

from pathlib import Path

from ifctp_xl.engine.goal import Goal
from ifctp_xl.engine.milp.backends.pulp_model import to_pulp
from ifctp_xl.engine.milp.formulation import Formulation
from ifctp_xl.graph.graph import Graph
from ifctp_xl.model import tolerances


def write_model(graph: Graph, goal: Goal, lp: Path, mps: Path) -> None:
    """Both files minimise, since solvers disagree on how an MPS file asks for a maximum."""
    # The files keep 12 digits, so a cap needs room for the plan that set it.
    model = Formulation(graph, goal, slack=tolerances.COST)
    problem, _ = to_pulp(model.program)
    if model.offset:  # Solvers also disagree on the sign of a constant in the objective.
        problem.setObjective(problem.objective + model.offset * problem.add_variable("one", 1, 1))
    problem.writeLP(str(lp))
    problem.writeMPS(str(mps))
