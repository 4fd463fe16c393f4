"""Why no plan exists, in the planner's words."""

from ifctp_xl.engine import Clock
from ifctp_xl.engine.feasibility.questions import highest_protection
from ifctp_xl.graph.graph import Graph
from ifctp_xl.methods.diagnosis.bottleneck import bottlenecks
from ifctp_xl.methods.diagnosis.conflict import conflict
from ifctp_xl.methods.preparation.shortfall import would_give_a_plan
from ifctp_xl.model.crisp.crisp_problem import CrispProblem
from ifctp_xl.model.errors import NoPlanError, Reason
from ifctp_xl.model.formatting import exact, level
from ifctp_xl.model.settings import Settings

_SHORTFALL = (
    "To ship as much as can be shipped, and see who goes short, set Allow shortfall to yes "
    "(--allow-shortfall)."
)


def diagnose(crisp: CrispProblem, settings: Settings, clock: Clock) -> NoPlanError:
    """For a problem that is known to have no plan. The main reason comes first."""
    graph = Graph.of(crisp.with_shortfall() if settings.allow_shortfall else crisp)
    with clock.portion(0.8):
        reasons = bottlenecks(graph) or conflict(graph, clock)
    if settings.protection:
        highest, _ = highest_protection(graph.problem, settings, clock)
        if highest is not None and highest < settings.protection:
            or_less = "" if graph.has_floors else " or less"
            message = (
                f"Protection {exact(settings.protection)} lowers the supply and raises the demand. "
                f"A plan exists at protection {level(highest)}{or_less}."
            )
            reasons.append(Reason(message, (("protection", 0),)))
    return NoPlanError(reasons, _SHORTFALL if would_give_a_plan(crisp) else "")
