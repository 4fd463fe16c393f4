"""A result in plain words, for the top of a sheet, a dialog and the terminal."""

from collections.abc import Sequence

from ifctp_xl.methods.catalogue import METHODS
from ifctp_xl.model.formatting import (
    counted,
    decimals_for,
    exact,
    level,
    listed,
    number,
    percent,
    quantity,
)
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import CHEAPER, Result, Service, Stage, Status
from ifctp_xl.model.settings import Settings
from ifctp_xl.report import breakdown
from ifctp_xl.report.supply_demand_rows import Entries

_DEAR = 1.5
"""A plan that costs this many times the least expected cost gets a warning."""

NO_CHEAPER_PLAN = (
    "No plan was found that is no dearer at either end, saves 0.5% or more, and keeps any service "
    "level that is set."
)
OBJECTIVE_NAMES = {
    "low": "best-case cost",
    "high": "worst-case cost",
    "centre": "expected cost",
    "width": "uncertainty (±)",
}
STATUS_NAMES = {
    Status.OPTIMAL: "proven",
    Status.TIME_LIMIT: "not proven",
    Status.STOPPED: "stopped",
    Status.NOT_PROVEN: "not proven",
}


def money(amount: float, cost: Interval) -> str:
    """An amount, rounded as suits the cost that it stands beside, unless it is small."""
    return number(
        amount, decimals_for(cost.high if abs(amount) >= min(100, cost.high / 1e3) else amount)
    )


def cost_range(cost: Interval) -> str:
    """`from 640 to 1,020: expected 830 ± 190`"""
    if not cost.width:
        return number(cost.low)
    low, high, centre, width = (
        money(v, cost) for v in (cost.low, cost.high, cost.centre, cost.width)
    )
    return f"from {low} to {high}: expected {centre} ± {width}"


def answer(result: Result) -> str:
    return f"This plan costs {cost_range(result.cost)}."


def choice(result: Result) -> str:
    """What the plan does, and why this one."""
    plan, problem = result.plan, result.problem
    if plan.crisp.is_exact:
        why = "No cost is a range, so it aims simply for the least cost."
    elif result.method in METHODS:
        why = f"It aims to be {METHODS[result.method].purpose} (the {result.method} method)."
    elif result.method == CHEAPER:
        why = "It is the cheaper plan: no dearer at either end than the one that it replaces."
    else:
        why = "It was picked from the frontier between best-case cost and uncertainty."
    subject = "The plan shown" if result.cheaper else "It"
    does = f"ships {quantity(plan.received.sum())} on {len(plan.lanes):,} of the "
    does += counted(len(problem.lanes), "lane")
    if problem.depots:
        depots = counted(len(problem.depots), "depot")
        does += f", with {breakdown.depots_open(plan):,} of the {depots} open"
    return " ".join([f"{subject} {does}.", *_empty_sites(plan), *_trucks(plan), why, *unmet(plan)])


def _empty_sites(plan: Plan) -> list[str]:
    idle = breakdown.idle_sites(plan)
    names = [plan.problem.starts[k] for k, state in idle.items() if state == breakdown.EMPTY]
    ship = "is open but ships" if len(names) == 1 else "are open but ship"
    return [f"{listed(names)} {ship} nothing."] if names else []


def _trucks(plan: Plan) -> list[str]:
    total = breakdown.transport(plan)
    if not (total.trucks and total.full is not None):
        return []
    on_average = " on average" * (total.trucks > 1)
    return [f"That takes {counted(total.trucks, 'truck')}, {percent(total.full)} full{on_average}."]


def unmet(plan: Plan) -> list[str]:
    """Who goes short, the largest shortage first."""
    short = plan.shortage
    entries = Entries.of(plan.problem, "destination", short > 0).largest_first(short)
    if not entries:
        return []
    places = [
        f"{place} ({quantity(short[j])}{f' of {product}' if product else ''})"
        for j, place, product in zip(entries.indices, entries.places, entries.products, strict=True)
    ]
    where = listed(places if len(entries) > 1 else entries.names)
    lines = [f"It leaves {quantity(short.sum())} of demand unmet, at {where}."]
    if plan.crisp.shortfall:
        lines.append("Not all the demand can be met, so it ships as much as it can.")
    return lines


def within(gap: float) -> str:
    return f", to within {exact(100 * gap)}%" if gap else ""


def proof(stages: Sequence[Stage], settings: Settings) -> str:
    status = Status.of(stages)
    if status is Status.OPTIMAL:
        return f"Proven optimal{within(settings.gap)}."
    if status is Status.NOT_PROVEN:
        name = next(stage.name for stage in stages if stage.status is status)
        return (
            f'Not proven optimal. In "{name}", the differences that matter are too small beside '
            "the largest figures for the solver to be trusted. The plan is checked against every "
            "limit. Look for a huge cost, or for quantities of very different sizes."
        )
    cause = "You stopped the search" if status is Status.STOPPED else "The time ran out"
    lead = f"Not proven optimal. {cause}, so this is the best found, checked against every limit."
    # A tie-break has no useful bound until its stage is proven, so its gap would mislead.
    main = [s for s in stages if s.status is not Status.OPTIMAL and not s.tie_break]
    if not main:
        return f"{lead} Only the breaking of ties stayed open."
    widest = max(main, key=lambda stage: stage.gap)
    return f'{lead} Tie-breaks apart, the widest gap is {percent(widest.gap)}, in "{widest.name}".'


def assumption(result: Result) -> str:
    """What supply and demand it plans for, and how often its lanes would do."""
    problem, protection = result.problem, result.settings.protection
    room = bool((problem.depot_capacity.width > 0).any())
    supply = "supply and depot capacity" if room else "supply"
    if not problem.has_uncertain_quantities:
        return "No supply or demand is a range, so it plans for them as they are given."
    text = f"It plans for the most {supply}{',' * room} and the least demand."
    if protection:
        text = (
            f"With protection {level(protection)}, it plans for {supply} "
            f"{percent(protection)} of the way down from its high, and demand as far up from "
            "its low."
        )
    if result.service:
        rough = " That price rests on plans that are not proven." * (
            result.service.price != 0 and result.status is not Status.OPTIMAL
        )
        return f"{_service(result.service, result.cost)}{rough} {text}"
    if result.served is None:
        return text
    text += f" Its lanes could serve everyone in {percent(result.served)} of futures."
    if result.served < 0.95 and not result.plan.crisp.shortfall:
        text += " To raise that, set a Service level, such as 0.95."
    return text


def _service(service: Service, cost: Interval) -> str:
    asked, served = percent(service.level), percent(service.served)
    if service.reached:
        text = f"The service level of {asked} is met: on fresh draws, its lanes could serve "
        text += f"everyone in {served} of futures."
    else:
        tried = "at any protection tried" if service.complete else "in the time allowed"
        text = f"The service level of {asked} was not reached {tried}. This is the best found: "
        text += f"its lanes could serve everyone in {served} of futures."
    if not service.price:
        return f"{text} That adds nothing to its cost."
    change = f"adds {money(service.price, cost)} to"
    if service.price < 0:
        change = f"takes {money(-service.price, cost)} off"
    before = cost.centre - service.price
    share = f" ({percent(abs(service.price) / before)})" if before else ""
    return f"{text} That {change} the expected cost{share}."


def headline(result: Result) -> list[str]:
    """The answer first."""
    return [
        answer(result),
        " ".join([*_better_buy(result), choice(result)]),
        proof(result.stages, result.settings),
        assumption(result),
    ]


def _better_buy(result: Result) -> list[str]:
    """The cheaper plan; or, if there is none, a warning when steadiness is very dear."""
    cost, least = result.cost, result.ideal.centre
    if result.cheaper:
        other = result.cheaper.cost
        saving = cost.centre - other.centre
        text = (
            f"A cheaper plan exists, no dearer at either end: from {money(other.low, cost)} to "
            f"{money(other.high, cost)}. It is expected to save {money(saving, cost)} "
            f"({percent(saving / cost.centre)}), and its ± is {money(other.width, cost)} against "
            f"{money(cost.width, cost)}."
        )
        ours, theirs = (percent(r.served or 0) for r in (result, result.cheaper))
        if ours != theirs and not result.service:
            text += f" Its lanes could serve everyone in {theirs} of futures, against {ours}."
        return [text, "To adopt it, press Use cheaper plan, or add --cheaper."]
    if not 0 < _DEAR * least < cost.centre:
        return []
    return [
        f"Take care: another plan is expected to cost only {money(least, cost)}. This one pays the "
        "difference for steadiness. The closest and expected methods avoid that."
    ]


def standing(result: Result) -> str:
    """The plan against the ideal, in a line."""
    ideal, cost = result.ideal, result.cost
    text = (
        f"Ideal {money(ideal.centre, cost)} ± {money(ideal.width, cost)}, "
        f"distance {money(result.distance, cost)}"
    )
    satisfaction = result.satisfaction
    return f"{text}." if satisfaction is None else f"{text}, satisfaction {satisfaction:.4f}."


def against_own(result: Result, own: Plan) -> str:
    """The planner's own plan beside a method's."""

    def change(part: str) -> str:
        difference = getattr(result.cost, part) - getattr(own.cost, part)
        return f"{money(abs(difference), own.cost)} {'more' if difference > 0 else 'less'}"

    text = f"Your plan costs {cost_range(own.cost)}. "
    text += f"The {result.method} plan is expected to cost {change('centre')}"
    text += f", and its ± is {change('width')}." if own.cost.width or result.cost.width else "."
    if own.breaches:
        text += f" But yours breaks {counted(len(own.breaches), 'limit')}, so is not like for like."
    return text
