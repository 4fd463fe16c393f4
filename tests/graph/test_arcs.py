"""Only what can carry something is held, and past the limit a problem is refused."""

import tracemalloc

import numpy as np
import pytest
from pytest import approx

import ifctp_xl
from ifctp_xl import InputError, Interval, Problem, evaluate
from ifctp_xl.model.problem_input import usable_entries
from tests.network_oracle import drawn


def reachable(case, product, starts, tail, head):
    found = set(starts)
    for _ in case.depots:
        takes = (lane for lane in case.lanes if product in lane["unit_cost"])
        found |= {lane[head] for lane in takes if lane[tail] in found} & {*case.depots}
    return found


@pytest.mark.parametrize("seed", range(20))
def test_an_arc_is_held_if_its_product_can_get_to_it_and_on_from_it(seed, monkeypatch):
    monkeypatch.setattr(usable_entries, "_BLOCK", 1 if seed % 2 else 64)
    case = drawn(seed, ("products", "relay"), (2, 3, 2))
    case.lanes = case.lanes[seed % 3 :: 2]
    expected = []
    for p, product in enumerate(case.products):
        makers = [name for name, s in case.sources.items() if product in s["supply"]]
        takers = [name for name, d in case.destinations.items() if product in d["demand"]]
        behind = reachable(case, product, makers, "from", "to")
        ahead = reachable(case, product, takers, "to", "from")
        expected += [
            p * len(case.lanes) + k
            for k, lane in enumerate(case.lanes)
            if product in lane["unit_cost"] and lane["from"] in behind and lane["to"] in ahead
        ]
    assert case.problem.usable.tolist() == expected


def one_maker_each(count):
    """Every source reaches every destination, but each has one product, and each needs one."""
    own = np.where(np.eye(count)[:, :, None], [(9, 11)], np.nan)
    supply, demand = ({f"P{k}": k_th * own[k] for k in range(count)} for k_th in (2, 1))
    return Problem(supply, demand, Interval(1, 2), 5, lanes=np.argwhere(np.ones((count, count))))


def test_memory_grows_with_the_usable_arcs_and_not_with_lanes_times_products():
    tracemalloc.start()
    problem = one_maker_each(count := 250)
    result = ifctp_xl.risk(problem, draws=100, method="expected").result
    own = evaluate(problem, {"P1": np.eye(count)})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.status, result.cost.low) == ("optimal", approx(14 * count))
    assert not own.feasible
    assert peak < 8 * count**3


def test_too_many_usable_arcs_are_refused_before_they_are_listed():
    figures = {f"P{k}": [1] * 300 for k in range(300)}
    with pytest.raises(InputError, match="More than 1,000,000 pairs of lane and product"):
        Problem(figures, figures, np.ones((300, 300)))
