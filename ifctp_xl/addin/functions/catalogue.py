"""The worksheet functions. A new one is one more decorated function here.

Their names, and the order of their arguments and results, are public.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import Any, cast

from ifctp_xl.addin.functions import problem_from_ranges
from ifctp_xl.addin.functions.arguments import Argument
from ifctp_xl.addin.functions.cache import Answers, Solves
from ifctp_xl.addin.functions.signature import Answer, Function, Parameter
from ifctp_xl.engine import Clock, Engine
from ifctp_xl.methods import solving
from ifctp_xl.methods.analysis import evaluation
from ifctp_xl.methods.analysis.compare import compare, nearest_first
from ifctp_xl.methods.analysis.frontier import frontier
from ifctp_xl.methods.catalogue import METHODS
from ifctp_xl.methods.uncertainty.risk import risk
from ifctp_xl.model.errors import IfctpError
from ifctp_xl.model.formatting import counted, listed
from ifctp_xl.model.interval import Interval
from ifctp_xl.model.plan import Plan
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.result import Result
from ifctp_xl.model.settings import Settings
from ifctp_xl.reading.side_sheets.settings import setting_value
from ifctp_xl.report import sentences

TIME_LIMIT = 5.0
"""Short, because Excel is frozen while a function runs."""
LONGEST_TIME_LIMIT = 30.0

_FORMS = "Each is an exact number, text such as [4, 8], or a low and a high side by side."
_DATA = (
    Parameter("unit_cost", f"A row for each source, a column for each destination. {_FORMS}"),
    Parameter("fixed_charge", "Laid out as the unit costs, or one figure for every lane."),
    Parameter("supply", f"One for each source. {_FORMS}"),
    Parameter("demand", f"One for each destination. {_FORMS}"),
)
_METHOD = Parameter("method", f"{listed(list(METHODS), 'or', 12)}. The default is fuzzy.", True)
_TIME = Parameter(
    "time_limit",
    f"In seconds, at most {LONGEST_TIME_LIMIT:g}. The default is {TIME_LIMIT:g}.",
    True,
)
_PROTECTION = Parameter(
    "protection",
    "From 0, the default, to 1: how far to plan for low supply and high demand.",
    True,
)
_POINTS = Parameter("points", f"The most plans to give. The default is {Settings.points}.", True)
_ALLOCATION = Parameter("allocation", "Your quantities: a row a source, a column a destination.")
_WHOLE = "Give the whole table, with its headings."
_SHIPMENT = (
    "From",
    "To",
    "Carrier",
    "Product",
    "Quantity",
    "Trucks",
    "Cost low",
    "Cost high",
    "Status",
)

FUNCTIONS: list[Function] = []
_Run = Callable[..., Answer]
_OF_RESULT: list[Callable[[Result], Answer]] = []


def function(*parameters: Parameter, **failing: bool) -> Callable[[_Run], _Run]:
    """Offers a function of the Solves and Arguments to Excel. Its docstring is its help there."""

    def register(run: _Run) -> _Run:
        name, description = run.__name__.upper(), " ".join((inspect.getdoc(run) or "").split())
        FUNCTIONS.append(Function(name, description, parameters, run, **failing))
        return run

    return register


def of_result(show: Callable[[Result], Answer]) -> _Run:
    """Offers a function of the shared solve, with the usual seven arguments."""

    def run(solves: Solves, *arguments: Argument) -> Answer:
        return solves.answer(_solution, *_posed(arguments), part=show.__name__)

    _OF_RESULT.append(show)
    run.__name__, run.__doc__ = show.__name__, show.__doc__
    return function(*_DATA, _METHOD, _TIME, _PROTECTION)(run)


@of_result
def ifctp_solve(result: Result) -> Answer:
    """The plan: the quantity from each source (down) to each destination (across)."""
    return list(result.allocation.tolist())


@of_result
def ifctp_cost(result: Result) -> Answer:
    """The plan's cost, in four cells: low, high, centre and width."""
    return [_spread(result.cost)]


@of_result
def ifctp_ideal(result: Result) -> Answer:
    """The ideal, in two cells: the least centre and the least width that any plan has."""
    return [[result.ideal.centre, result.ideal.width]]


@of_result
def ifctp_payoff(result: Result) -> Answer:
    """The payoff table of a compromise method: for each objective its name, best and worst."""
    if not result.payoff:
        raise IfctpError(f"The {result.method} method has no payoff table.")
    return [[name, float(row.best), float(row.worst)] for name, row in result.payoff.items()]


@of_result
def ifctp_distance(result: Result) -> Answer:
    """The distance of the plan's cost from the ideal."""
    return result.distance


@of_result
def ifctp_status(result: Result) -> Answer:
    """Whether the plan is proven, in two cells: optimal or time_limit, and a sentence."""
    return [[str(result.status), sentences.proof(result.stages, result.settings)]]


@function(*_DATA, _TIME, _PROTECTION)
def ifctp_compare(solves: Solves, *arguments: Argument) -> Answer:
    """A row for each method, nearest the ideal first: its name, low, high, centre, width,
    distance and status."""
    return _beside_solution(solves, _comparison, *_posed(arguments))


@function(*_DATA, _POINTS, _TIME, _PROTECTION)
def ifctp_frontier(solves: Solves, *arguments: Argument) -> Answer:
    """A row for each plan of the trade-off: low, high, centre, width, whether a line joins it to
    the next, and the status."""
    return solves.answer(_frontier, *_posed(arguments))


@function(*_DATA, _METHOD, _TIME)
def ifctp_risk(solves: Solves, *arguments: Argument) -> Answer:
    """A row for each level of protection, up to the highest that has a plan: the level, low,
    high, centre, width and status."""
    return _beside_solution(solves, _risk, *_posed(arguments))


@function(*_DATA, _ALLOCATION, _PROTECTION)
def ifctp_evaluate(_: Solves, *arguments: Argument) -> Answer:
    """Your own plan, in six cells: its cost's low, high, centre and width, whether it is
    feasible, and the limits that it breaks."""
    plan = _own_plan(*arguments)
    return [[*_spread(plan.cost), plan.feasible, " ".join(plan.breaches)]]


@function(
    Parameter("figures", f"One figure, or a list of them. {_FORMS}"),
    Parameter("highs", "The highs, if the figures are the lows.", True),
)
def ifctp_interval(_: Solves, figures: Argument, highs: Argument) -> Answer:
    """For each figure, a row of four cells: low, high, centre and width."""
    return [_spread(interval) for interval in problem_from_ranges.intervals(figures, highs)]


@function(
    _DATA[0],
    *(
        Parameter(p.name, p.help, True)
        for p in (*_DATA[1:], _METHOD, _TIME, _PROTECTION, _ALLOCATION)
    ),
    explains=True,
)
def ifctp_check(solves: Solves, *arguments: Argument) -> Answer:
    """Why the other IFCTP functions give an error on these ranges, or else OK."""
    first, *rest, allocation = arguments
    if all(argument.is_empty for argument in rest[1:3]):
        return f"OK: {counted(len(problem_from_ranges.intervals(first, rest[0])), 'figure')}."
    if allocation.is_omitted:
        problem, settings = _posed(arguments[:-1])
        solves.answer(_solution, problem, settings, part="ifctp_status")
    else:
        problem = _own_plan(*arguments[:4], allocation, rest[-1]).problem
    sizes = {"source": problem.sources, "destination": problem.destinations, "lane": problem.lanes}
    return f"OK: {listed([counted(len(each), noun) for noun, each in sizes.items()])}."


@function(
    Parameter("sources", f"The list of sources and their supply. {_WHOLE}"),
    Parameter("destinations", f"The list of destinations and their demand. {_WHOLE}"),
    Parameter("lanes", f"The list of lanes, unless rates per km price them all. {_WHOLE}", True),
    Parameter("depots", f"The list of depots. {_WHOLE}", True),
    Parameter("settings", "Labels as on the Settings sheet, with their values beside them.", True),
    tells=True,
)
def ifctp_plan(solves: Solves, *arguments: Argument) -> Answer:
    """The plan for whole tables, with any rule or network. Under a row of headings, a row for each
    shipment: from, to, carrier, product, quantity, trucks, cost low, cost high and status."""
    from ifctp_xl.addin.functions.problem_from_tables import TablesRead  # Slow to import.
    from ifctp_xl.report.sheets.shipments import ShipmentRows

    def shipments(problem: Problem, settings: Settings, clock: Clock) -> Answers:
        result = solving.solve(problem, settings, clock, advice=False)
        try:
            tables.check(result.plan)
        except IfctpError as error:
            return {"": error}
        found, rows = ShipmentRows(result.plan), list[list[float | str | bool]]([[*_SHIPMENT]])
        for s, trucks in zip(found.shipments, found.trucks, strict=True):
            route = s.source, s.destination, s.carrier or "", s.product or ""
            rows.append([*route, s.quantity, trucks or 0, *_spread(s.cost)[:2], str(result.status)])
        return {"": rows}

    tables = TablesRead(arguments, TIME_LIMIT)
    return solves.answer(shipments, tables.problem, _capped(tables.settings), key=tables.doubts)


def _solution(problem: Problem, settings: Settings, clock: Clock) -> Answers:
    result, answers = solving.solve(problem, settings, clock), Answers()
    for show in _OF_RESULT:
        try:
            answers[show.__name__] = show(result)
        except IfctpError as error:
            answers[show.__name__] = error
    return answers


def _beside_solution(
    solves: Solves,
    table: Callable[[Engine, Plan, str], Answer],
    problem: Problem,
    settings: Settings,
) -> Answer:
    """A table in which one row is the plan and the status that the other functions describe."""
    allocation, status = (
        cast(list[list[Any]], solves.answer(_solution, problem, settings, part=part))
        for part in ("ifctp_solve", "ifctp_status")
    )
    plan = evaluation.evaluate(problem, allocation, settings)

    def rows(problem: Problem, settings: Settings, clock: Clock) -> Answers:
        engine = solving.started_engine(problem, settings, clock, [plan])
        return {"": table(engine, plan, status[0][0])}

    return solves.answer(rows, problem, settings, key=f"{table.__name__} {plan.cost!r}")


def _comparison(engine: Engine, plan: Plan, status: str) -> Answer:
    found, own = compare(engine), engine.settings.method
    costs = {result.method: result.cost for result in found.results} | {own: plan.cost}
    said = {result.method: str(result.status) for result in found.results} | {own: status}
    return [
        [name, *_spread(costs[name]), costs[name].distance(found.ideal), said[name]]
        for name in nearest_first(costs, found.ideal)
    ]


def _frontier(problem: Problem, settings: Settings, clock: Clock) -> Answers:
    found = frontier(solving.started_engine(problem, settings, clock))
    rows = zip(found.plans, (*found.joined, False), strict=True)
    return {"": [[*_spread(plan.cost), bool(joined), str(found.status)] for plan, joined in rows]}


def _risk(engine: Engine, plan: Plan, status: str) -> Answer:
    _, *higher = risk(engine).levels
    rows = [(r.settings.protection, r.cost, str(r.status)) for r in higher]
    return [
        [level, *_spread(cost), said] for level, cost, said in [(0.0, plan.cost, status), *rows]
    ]


def _posed(arguments: Sequence[Argument]) -> tuple[Problem, Settings]:
    """The four ranges of figures, and then arguments that are named as settings are."""
    data, settings = arguments[: len(_DATA)], Settings(time_limit=TIME_LIMIT)
    for argument in arguments[len(_DATA) :]:
        if not argument.is_empty:
            value = setting_value(argument.name, argument.single())
            settings = settings.replace(**{argument.name: value})
    return problem_from_ranges.problem(*data), _capped(settings)


def _capped(settings: Settings) -> Settings:
    return settings.replace(time_limit=float(min(settings.time_limit, LONGEST_TIME_LIMIT)))


def _own_plan(*arguments: Argument) -> Plan:
    *data, allocation, protection = arguments
    problem, settings = _posed([*data, protection])
    return evaluation.evaluate(
        problem, problem_from_ranges.quantities(allocation, problem), settings
    )


def _spread(interval: Interval) -> list[float | str | bool]:
    return [interval.low, interval.high, interval.centre, interval.width]
