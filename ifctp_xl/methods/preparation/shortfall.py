"""The least demand that must go unmet. A plan that is held to it ships all that can be shipped."""

from dataclasses import replace

import numpy as np

from ifctp_xl.engine import OBJECTIVES, Clock, Engine, Goal, Premise
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats
from ifctp_xl.model.crisp.network import Network
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.schema import COSTS
from ifctp_xl.model.settings import Settings

_GOAL = Goal("least shortfall", (OBJECTIVES["low"],))
_SHARE = 0.4


def least_shortfall(
    network: Network, settings: Settings, clock: Clock
) -> tuple[Plan, tuple[Premise, ...]]:
    """A plan, on the network that allows just its shortfall, and the solve that found it.

    It is the same network with other costs: 1 for each unit of shortfall, and 0 for all else.
    """
    free = dict.fromkeys(COSTS, 0)
    problem = network.problem.replace(**free | {"shortage_cost": 1})
    counting = replace(network, problem=problem, demand=network.need * ~network.has_shortage_cost)
    engine = Engine(counting, settings.replace(gap=0), clock)
    engine.offer(_greedy(counting))
    engine.start()
    engine.minimise([_GOAL], _SHARE)
    best = engine.best(_GOAL)
    if not best.shortage.any():
        return Plan(network, best.flows), ()
    allowed = network.with_shortfall(float(best.shortage.sum()))
    return Plan(allowed, best.flows), (Premise(counting, _GOAL, engine.stage(_GOAL)),)


def would_give_a_plan(network: Network) -> bool:
    """True when shipping only what the required lanes must carry breaks no other limit."""
    return Plan(network.with_shortfall(), _required_flows(network)).feasible


def _required_flows(network: Network) -> Floats:
    """Each required lane's minimum, as the first product that it may carry."""
    flows = np.zeros((network.products, len(network.least)))
    product = network.barred.reshape(flows.shape).argmin(axis=0)
    flows[product, np.arange(len(product))] = network.least * network.required
    return flows.ravel()


def _greedy(network: Network) -> Plan:
    """The largest demand first, from the source with most left. It often empties every source."""
    flows = _required_flows(network)
    if network.depots or network.products > 1:
        return Plan(network, flows)
    spare, missing = (
        network.capacity - network.shipped(flows),
        network.need - network.received(flows),
    )
    free = network.max_sources - network.received(network.required.astype(float))
    by_destination = np.argsort(network.destination, kind="stable")
    ends = np.searchsorted(network.destination[by_destination], np.arange(len(missing) + 1))
    for j in np.argsort(-missing, kind="stable"):
        lanes = by_destination[ends[j] : ends[j + 1]]
        left = spare[network.source[lanes]]
        room = np.minimum(left, network.most[lanes] - flows[lanes])
        for k in np.lexsort((-left, -room)):
            lane, amount = lanes[k], min(room[k], missing[j])
            if amount <= tolerances.DUST * network.need[j]:
                break
            if network.required[lane] or (free[j] >= 1 and amount >= network.least[lane]):
                flows[lane] += amount
                spare[network.source[lane]] -= amount
                missing[j] -= amount
                free[j] -= not network.required[lane]
    return Plan(network, flows)
