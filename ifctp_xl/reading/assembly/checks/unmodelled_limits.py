"""A model's limits that a Problem lacks, since a plan keeps to them unless it is pushed.

They are the most that a destination may receive, the least that a source must ship, and rules on
which sites are open. The best plan without such a limit is the best with it, if it keeps to it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import compress
from typing import TYPE_CHECKING

from ifctp_xl.model import tolerances
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.result import Doubt
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring
from ifctp_xl.reading.selection.table_set import FarLimit, Modelled
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup
from ifctp_xl.reading.values.cells import name_key

if TYPE_CHECKING:
    from ifctp_xl.reading.formulas.models.linear_model import SiteRule, WrittenRule


def far_limit_doubts(modelled: Modelled, problem: Problem) -> Iterator[Doubt]:
    for rule in dict.fromkeys(limit.rule for limit in modelled.far_limits):
        limits = [limit for limit in modelled.far_limits if limit.rule == rule]
        why = "ifctp-xl holds a source only to its most, and a destination only to its least."
        yield Doubt(_question(rule, why), partial(_breaks, limits, problem))
    for each in modelled.site_rules:
        why = "Of the sites, ifctp-xl limits only the most that are open."
        yield Doubt(_question(each.rule, why), partial(_opens_others, each, problem))


def _question(rule: WrittenRule, why: str) -> QuestionError:
    doubt = f"the model has {rule.text}, and the best plan for its other rules breaks that. {why}"
    return QuestionError(doubt, rule.area, [ignoring("take that plan", rule.widened)])


def _opens_others(rule: SiteRule, problem: Problem, plan: Plan) -> bool:
    sites = [("source", name) for name in problem.sources] + [("depot", n) for n in problem.depots]
    if plan.problem is not problem:
        return False
    opened = compress(sites, plan.opened)
    total = sum(rule.rates.get((kind, name_key(name)), 0) for kind, name in opened)
    return not math.isclose(total, min(max(total, rule.low), rule.high))


def _breaks(limits: list[FarLimit], problem: Problem, plan: Plan) -> bool:
    """A scenario's plan is not held to the figures of the base."""
    lookup = LaneLookup(problem)
    for limit in limits if plan.problem is problem else ():
        of_source = limit.side == "source"
        places = lookup.sources if of_source else lookup.destinations
        product = lookup.product(limit.product)
        if limit.place in places and product is not None:
            entry = problem.keys(limit.side).entry(places[limit.place], product)
            total = (plan.shipped if of_source else plan.received)[entry]
            beyond = limit.amount - total if of_source else total - limit.amount
            if beyond > tolerances.QUANTITY * max(total, limit.amount):
                return True
    return False
