"""Doubts about the data that arise only once there is a plan."""

from ifctp_xl.model.crisp.prohibitive_costs import stand_ins
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import counted, exact
from ifctp_xl.model.plan import Plan
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.result import Reading

_MOST_NOTES = 20


def plan_notes(reading: Reading, plan: Plan) -> list[Fault]:
    """A note for each lane in use whose cost looks like a stand-in for "no lane".

    Where costs are ranges, the methods hold such lanes back, so one note tells of those not in use.
    """
    problem, notes = reading.problem, []
    for field, barred in stand_ins(problem).items():
        costs, of_arcs = problem.filled[field], field == "unit_cost" and bool(problem.products)
        used = plan.entries if of_arcs else plan.lanes
        used = used[barred[costs.slots(used)]]
        for k, cost in zip(used.tolist()[:_MOST_NOTES], costs.at(used)[:, 1], strict=False):
            name = problem.arc_name(k) if of_arcs else problem.lane_name(k)
            message = (
                f"the plan uses {name}, whose {spoken(field)} of "
                f'{exact(cost)} looks like a stand-in for "no lane". '
                "If there is no such lane, put x for its unit cost."
            )
            notes.append(Fault(message, reading.locate(field, k)))
        if barred.any() and not len(used) and not plan.crisp.is_exact:
            first, more = int(barred.argmax()), int(barred.sum()) - 1
            message = (
                f'a {spoken(field)} of {exact(costs.data[first, 1])} was taken to mean "no lane"'
                + (f", here and in {counted(more, 'more place')}" if more else "")
                + ". If it is a real price, give it a range, however narrow."
            )
            notes.append(Fault(message, reading.locate(field, costs.entry_of(first))))
    return notes
