"""The Scenarios result sheet: each scenario against the base."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

from ifctp_xl.methods.analysis.scenarios import Run
from ifctp_xl.model.errors import NoPlanError, TimeLimitError
from ifctp_xl.model.formatting import counted, listed
from ifctp_xl.model.result import Result, Status
from ifctp_xl.report import breakdown, sentences
from ifctp_xl.report.as_json import Json, solved_json, where_given
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.provenance import Provenance, add_provenance
from ifctp_xl.report.sheets import Report
from ifctp_xl.report.sheets.stored_plans import plan_list_sheet

SCENARIOS, SCENARIO_PLANS = "Scenarios", "Scenario plans"
_MOST_NAMED = 25


def _verdict(runs: Sequence[Run]) -> list[str]:
    """The verdict first. The base is the first run, and at least one run has a plan."""
    solved = _solved(runs)
    name, dearest = max(solved.items(), key=lambda item: item[1].cost.centre)
    cost, base = dearest.cost, runs[0].result
    verdict = (
        f'"{name}" is the dearest, with an expected cost of {sentences.money(cost.centre, cost)}'
    )
    if base is not None and base is not dearest:
        verdict += f": {sentences.money(cost.centre - base.cost.centre, cost)} above the base"
    lines = [f"{verdict}."]
    for kind, wording in (
        (NoPlanError, "No plan exists for {}."),
        (TimeLimitError, "The run ended before it found a plan for {}."),
    ):
        if failed := [f'"{run.scenario.name}"' for run in runs if isinstance(run.outcome, kind)]:
            lines.append(wording.format(listed(failed)))
    if any(result.status is not Status.OPTIMAL for result in solved.values()):
        lines.append("Not every plan is proven, so a small difference may be down to the search.")
    return lines


def scenarios_report(runs: Sequence[Run], provenance: Provenance) -> Report:
    page = Page(SCENARIOS, "Scenarios", [24, 17, *[10] * 5, 8, 8, 9, 11])
    page.verdict(verdict := _verdict(runs))
    page.say("To see a scenario's plan in full, select its row and press Open scenario.")
    page.row += 1

    base, solved = runs[0], _solved(runs)
    shown = sorted(runs, key=lambda run: run.result is None)
    ranges, changes = [r.cost for r in solved.values()], [_change(run, base) for run in shown]
    whole = base.result.cost.centre if base.result else 0
    shares = [change / whole if change is not None and whole else None for change in changes]

    def counts(lanes: list[list[int]]) -> list[int | None]:
        return [None if c is None else len(found) for c, found in zip(changes, lanes, strict=True)]

    table = page.table(
        [
            Column("Scenario", [run.scenario.name for run in shown], bold=True),
            *cost_table.cost_columns(page, ranges),
            Column("Change", changes, theme.signed(cost_table.cost_format(ranges))),
            Column("%", shares, theme.signed(theme.PERCENT)),
            Column("Lanes opened", counts([run.lanes_not_in(base) for run in shown]), theme.COUNT),
            Column("Lanes dropped", counts([base.lanes_not_in(run) for run in shown]), theme.COUNT),
            Column("Status", [_state(run) for run in shown], "General"),
        ]
    )
    cost_table.add_cost_chart(page, table, ranges)
    for run in runs:
        if details := list(_details(run, base)):
            page.heading(run.scenario.name)
            for line in details:
                page.say(line)
    add_provenance(page, provenance)
    plans = {name: result.plan for name, result in solved.items()}
    sheets = [page.finish(), plan_list_sheet(SCENARIO_PLANS, plans, page)]
    lines = [*verdict, "", *(f"{run.scenario.name}: {_in_brief(run)}" for run in runs)]
    return Report(sheets, lines, {"scenarios": [_json(run, base) for run in runs]})


def _in_brief(run: Run) -> str:
    return f"{sentences.cost_range(run.result.cost)}, {_state(run)}" if run.result else _why(run)[0]


def _json(run: Run, base: Run) -> Json:
    if run.result is None:
        status = "infeasible" if isinstance(run.outcome, NoPlanError) else "no_plan_in_time"
        return {"name": run.scenario.name, "status": status, "reasons": _why(run)}
    problem = base.scenario.problem
    starts, ends = problem.starts, problem.ends

    def lane(k: int) -> Json:
        (i, j), carrier = problem.lanes[k], str(problem.carrier[k]) or None
        return {"from": starts[i], "to": ends[j], **where_given(carrier=carrier)}

    return {
        "name": run.scenario.name,
        **solved_json(run.result),
        "change": _change(run, base),
        "opened": [lane(k) for k in run.lanes_not_in(base)],
        "dropped": [lane(k) for k in base.lanes_not_in(run)],
    }


def _solved(runs: Sequence[Run]) -> dict[str, Result]:
    return {run.scenario.name: run.result for run in runs if run.result is not None}


def _change(run: Run, base: Run) -> float | None:
    """In the expected cost."""
    if run.result is None or base.result is None:
        return None
    return run.result.cost.centre - base.result.cost.centre


def _state(run: Run) -> str:
    if run.result is not None:
        return sentences.STATUS_NAMES[run.result.status]
    return "no plan" if isinstance(run.outcome, NoPlanError) else "not solved"


def _why(run: Run) -> list[str]:
    if isinstance(run.outcome, NoPlanError):
        first, *more = map(str, run.outcome.reasons)
        return [f"No plan exists. {first}", *more, *filter(None, [run.outcome.advice])]
    return [str(run.outcome)]


def _details(run: Run, base: Run) -> Iterator[str]:
    if changes := run.scenario.changes:
        yield f"Changes: {'; '.join(changes[:_MOST_NAMED])}."
    if run.result is None:
        yield from _why(run)
    elif base.result is not None:
        problem, plans = run.scenario.problem, (run.result.plan, base.result.plan)
        now, before = (plan.opened[len(problem.sources) :] for plan in plans)
        yield from _named("Opens", "depot", compress(problem.depots, now & ~before))
        yield from _named("Closes", "depot", compress(problem.depots, before & ~now))
        trucks, base_trucks = (breakdown.transport(plan).trucks for plan in plans)
        if trucks != base_trucks:
            yield f"Takes {counted(trucks, 'truck')}, against {base_trucks:,}."
        yield from _named("Opens", "lane", map(problem.lane_name, run.lanes_not_in(base)))
        yield from _named("Drops", "lane", map(problem.lane_name, base.lanes_not_in(run)))


def _named(verb: str, noun: str, which: Iterable[str]) -> Iterator[str]:
    if names := list(which):
        yield f"{verb} {counted(len(names), noun)}: {listed(names, most=_MOST_NAMED)}."
