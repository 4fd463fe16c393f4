"""A dive ends at a true solution, and never at one worse than its start."""

import math

from ifctp_xl.engine import OBJECTIVES, Goal
from ifctp_xl.engine.milp.formulation import Formulation
from ifctp_xl.engine.milp.lp_diving import dive
from tests.engine.networks import exactly, graph_of
from tests.network_oracle import drawn

CENTRE = Goal("", (OBJECTIVES["centre"],))


def test_dives_end_near_the_best_plan():
    ratios = []
    for seed in (0, 1, 3, 4, 5):  # Seed 2 has no plan.
        network = graph_of(drawn(seed, ("depots", "trucks", "products")).problem)
        model, best = Formulation(network, CENTRE), exactly(network, CENTRE)
        program = model.program
        if (values := dive(program, None, lambda: False)) is not None:
            assert program.violation(values) < 1e-6
            ratios.append(model.plan(values).cost.centre / best.cost.centre)
        from_best = dive(program, model.values(best), lambda: False)
        assert math.isclose(program.cost @ from_best, best.cost.centre, rel_tol=1e-4)
        assert dive(program, None, lambda: True) is None
    assert sum(ratio < 1.1 for ratio in ratios) >= 4
