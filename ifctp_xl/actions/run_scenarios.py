"""The actions on scenarios."""

from ifctp_xl.actions.job import Job, Outcome, Request, add_missing
from ifctp_xl.actions.solve_plan import publish_plan
from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.methods.analysis.scenarios import Run, run_scenarios
from ifctp_xl.methods.solving import solve
from ifctp_xl.model.errors import IfctpError, InputError, NoPlanError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.plan import Plan
from ifctp_xl.reading.result import SCENARIOS_SHEET
from ifctp_xl.reading.side_sheets.scenarios import read_scenarios
from ifctp_xl.reading.side_sheets.stored_plans import stored_plans
from ifctp_xl.reading.values.cells import key_of, name_of
from ifctp_xl.report.sheets.plan_sheets import PLAN_PAGES
from ifctp_xl.report.sheets.scenarios import SCENARIO_PLANS, SCENARIOS, scenarios_report
from ifctp_xl.report.templates import extras


def add_scenarios_sheet(book: Book) -> bool:
    """Add a Scenarios sheet to fill in. False if the workbook has one already."""
    return add_missing(book, SCENARIOS_SHEET, lambda: extras.scenarios_sheet(network=True))


def scenarios(book: Book, request: Request | None = None) -> Outcome:
    """Solve the base and every scenario. It fails only if none of them has a plan."""
    job = Job(book, request)
    others, read = read_scenarios(book, job.base)
    job.reading.require_for(others)
    with job.solving(SCENARIOS, SCENARIO_PLANS) as clock:
        runs = run_scenarios(job.base, others, clock)
        if isinstance(runs[0].outcome, IfctpError) and not any(run.result for run in runs):
            raise runs[0].outcome
    for k, run in enumerate(runs):
        if isinstance(run.outcome, NoPlanError):
            runs[k] = Run(run.scenario, job.located(run.outcome))
    provenance = job.provenance(runs[0].result.plan if runs[0].result else None, [read])
    return job.publish(scenarios_report(runs, provenance), provenance)


def scenario_at(book: Book, cell: Area | None) -> str:
    """The name in a selected cell's row, on any of the scenario sheets."""
    name = name_of(book.read(cell.sheet).at(cell.row, 0)) if cell else ""
    if not (cell and name and "scenario" in cell.sheet.lower()):
        raise InputError("Select a scenario's row first.")
    return name


def open_scenario(book: Book, request: Request | None = None, *, name: str) -> Outcome:
    """The full result sheets for one scenario, starting from its plan in the last run."""
    job = Job(book, request)
    others, read = read_scenarios(book, job.base)
    job.reading.require_for(others)
    by_key = {key_of(scenario.name): scenario for scenario in (job.base, *others)}
    if (scenario := by_key.get(key_of(name))) is None:
        names = listed([f'"{other.name}"' for other in by_key.values()], "or", 20)
        raise InputError(f'There is no scenario "{name}". Use {names}.')
    flows = stored_plans(book, SCENARIO_PLANS, job.problem).get(key_of(name))
    with job.solving(*PLAN_PAGES) as clock:
        known = [] if flows is None else [Plan.of(job.crisp, flows)]
        result = solve(scenario.problem, scenario.settings, clock, known)
    return publish_plan(job, result, f"Shipping plan: {scenario.name}", [read])
