"""The Scenarios result sheet: each scenario against the base."""

from collections.abc import Iterator, Sequence
from itertools import compress

from ifctp_xl.books.sheet import Sheet
from ifctp_xl.methods.analysis.scenarios import Run
from ifctp_xl.model.errors import NoPlanError, TimeLimitError
from ifctp_xl.model.formatting import counted, listed
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.result import Result, Status
from ifctp_xl.report import breakdown, sentences
from ifctp_xl.report.as_json import Json, plan_json, where_given
from ifctp_xl.report.sheet_parts import cost_table, theme
from ifctp_xl.report.sheet_parts.page import Column, Page
from ifctp_xl.report.sheet_parts.provenance import Provenance, add_notes, add_provenance
from ifctp_xl.report.sheets.stored_plans import plan_list_sheet

SCENARIOS, SCENARIO_PLANS = "Scenarios", "Scenario plans"
_MOST_NAMED = 25


def scenario_lines(runs: Sequence[Run]) -> list[str]:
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


def scenario_sheets(runs: Sequence[Run], provenance: Provenance) -> list[Sheet]:
    page = Page(SCENARIOS, "Scenarios", [24, 17, *[10] * 5, 8, 8, 9, 11])
    page.verdict(scenario_lines(runs))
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
        if details := _details(run, base):
            page.heading(run.scenario.name)
            for line in details:
                page.say(line)
    add_notes(page, provenance)
    add_provenance(page, provenance)
    plans = {name: result.plan for name, result in solved.items()}
    return [page.finish(), plan_list_sheet(SCENARIO_PLANS, plans, page)]


def scenario_table(runs: Sequence[Run]) -> list[str]:
    """The table, for a terminal."""
    return [
        f"{run.scenario.name}: "
        + (
            f"{sentences.cost_range(run.result.cost)}, {_state(run)}"
            if run.result
            else _why(run)[0]
        )
        for run in runs
    ]


def scenarios_json(runs: Sequence[Run]) -> Json:
    def lanes(indices: list[int]) -> list[Json]:
        problem = runs[0].scenario.problem
        starts, ends = problem.starts, problem.ends
        return [
            {
                "from": starts[i],
                "to": ends[j],
                **where_given(carrier=str(problem.carrier[k]) or None),
            }
            for k, (i, j) in zip(indices, problem.lanes[indices].tolist(), strict=True)
        ]

    entries: list[Json] = []
    for run in runs:
        entry: Json = {"name": run.scenario.name}
        if (result := run.result) is None:
            status = "infeasible" if isinstance(run.outcome, NoPlanError) else "no_plan_in_time"
            entry |= {"status": status, "reasons": _why(run)}
        else:
            entry |= {
                "status": result.status,
                **plan_json(result.plan, result.method, result.ideal),
            }
            entry["change"] = _change(run, runs[0])
            entry["opened"] = lanes(run.lanes_not_in(runs[0]))
            entry["dropped"] = lanes(runs[0].lanes_not_in(run))
        entries.append(entry)
    return {"scenarios": entries}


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


def _network_changes(plan: Plan, base: Plan) -> Iterator[str]:
    problem = plan.problem
    now, before = (one.opened[len(problem.sources) :] for one in (plan, base))
    for verb, changed in (("Opens", now & ~before), ("Closes", before & ~now)):
        if names := list(compress(problem.depots, changed)):
            yield f"{verb} {counted(len(names), 'depot')}: {listed(names, most=_MOST_NAMED)}."
    trucks, base_trucks = (breakdown.transport(one).trucks for one in (plan, base))
    if trucks != base_trucks:
        yield f"Takes {counted(trucks, 'truck')}, against {base_trucks:,}."


def _details(run: Run, base: Run) -> list[str]:
    changes, problem = run.scenario.changes, run.scenario.problem
    lines = [f"Changes: {'; '.join(changes[:_MOST_NAMED])}."] if changes else []
    if run.result is None:
        return lines + _why(run)
    if base.result is not None:
        lines += _network_changes(run.result.plan, base.result.plan)
    for verb, lanes in (("Opens", run.lanes_not_in(base)), ("Drops", base.lanes_not_in(run))):
        if lanes:
            names = listed([problem.lane_name(k) for k in lanes], most=_MOST_NAMED)
            lines.append(f"{verb} {counted(len(lanes), 'lane')}: {names}.")
    return lines
