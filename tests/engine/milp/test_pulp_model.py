"""A Program means the same to PuLP."""

import numpy as np
import pytest

from ifctp_xl.engine.milp.backends import solvers
from ifctp_xl.engine.milp.program import Builder


@pytest.mark.parametrize(("cost", "best"), [(1, 3), (-1, 8)])
def test_a_row_keeps_both_its_sides(cost, best):
    build = Builder()
    x = build.columns("x", np.arange(1), upper=20, integer=True)
    build.put(build.rows("both", np.arange(1), lower=3, upper=8), x)
    found = solvers.run(build.build(x, cost), solvers.HIGHS, solvers.Limits(seconds=60))
    assert found.values.tolist() == [best]
