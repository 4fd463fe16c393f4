"""Every model in a workbook: those that we can solve, those that we cannot, and stale ones."""

from collections.abc import Collection

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import listed
from ifctp_xl.reading.formulas.evaluation.dependencies import Dependencies
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, LinearForm, origin_of
from ifctp_xl.reading.formulas.evaluation.operands import Opaque
from ifctp_xl.reading.formulas.found_models import Models, Refused
from ifctp_xl.reading.formulas.model_tables import model_tables
from ifctp_xl.reading.formulas.models.inferred_model import inferred_models
from ifctp_xl.reading.formulas.models.inferred_objective import find_objective
from ifctp_xl.reading.formulas.models.linear_model import (
    InexpressibleError,
    LinearModel,
    StaleModelError,
    WrittenRule,
)
from ifctp_xl.reading.formulas.models.saved_model import is_maximised, saved_model
from ifctp_xl.reading.formulas.recognition.recognise import recognise
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring


def read_models(links: Dependencies, ignored: Collection[Area]) -> Models:
    book, grids, models = links.references.book, links.grids, Models(links)
    taken: set[Address] = set()
    for grid in grids:
        try:
            if model := saved_model(links, grid.sheet):
                if not _is_priced(model) and find_objective(model, links):
                    cell = model.objective_cell and model.objective_cell.area
                    message = "the saved Solver model has no usable objective, so this was taken."
                    models.stale[grid.sheet] = Fault(message, cell)
                _add(models, book, model, ignored)
                taken.update(model.evaluator.decisions)
        except StaleModelError as error:
            message = f"the saved Solver model {error}, so it was passed over."
            models.stale[grid.sheet] = Fault(message, Area(grid.sheet, 0, 0))
    for grid in grids:
        for model in inferred_models(links, grid, taken):
            taken.update(model.evaluator.decisions)
            model.maximises |= is_maximised(links, model.objective_cell)
            try:
                _add(models, book, model, ignored)
            except StaleModelError:
                model.constraints = model.constraints if model.signed else []
                models.partial.append(model)
                _add_outputs(models, model)
    return models


def _is_priced(model: LinearModel) -> bool:
    """False for an objective that is missing, broken, constant, or a mere sum of the decisions."""
    objective = model.objective
    if isinstance(objective, Opaque):
        return not objective.broken
    rates = objective.terms.values() if objective else [0.0]
    return any(rates) and (len(set(rates)) > 1 or origin_of(*rates) is not None)


def _add(models: Models, book: Book, model: LinearModel, ignored: Collection[Area]) -> None:
    """As solvable or as refused. Raises StaleModelError."""
    objective, cell = model.objective, model.objective_cell
    if objective is None or cell is None or not _is_priced(model):
        raise StaleModelError("has no objective that prices its decisions")
    if cell.area in ignored:
        _add_outputs(models, model)
        return
    left_out = _leave_out(model, ignored)
    error: InputError | None = None
    tables, of_transport = None, True
    try:
        form = objective if isinstance(objective, LinearForm) else LinearForm({})
        if form.constant and not model.saved:  # It may depend on decisions that we did not find.
            raise StaleModelError("has a cost that no decision can change")
        network = recognise(book, model, form)
        tables = model_tables(book, network) if form.terms else None
    except InexpressibleError as refusal:
        error = _inexpressible(model, model.unclear | refusal.rules, refusal.optional)
    except StaleModelError:
        if not (model.maximises or model.unclear or isinstance(objective, Opaque)):
            raise
        of_transport = False
    if model.maximises:
        error = _about_objective(model, cell, "maximises this, and ifctp-xl only minimises cost")
    elif isinstance(objective, Opaque):
        why = f"minimises this, but {objective.cell.area.address} {objective.why}"
        error = _about_objective(model, cell, f"{why}, so it is no cost that ifctp-xl can read")
    elif model.unclear and not error:
        error = _inexpressible(model, model.unclear, optional=True)
    if error:
        models.refused.append(Refused(model, error, of_transport))
    elif tables:
        models.solvable.append(tables.with_notes(left_out))
    if of_transport:
        _add_outputs(models, model)


def _add_outputs(models: Models, model: LinearModel) -> None:
    models.outputs.update(model.evaluator.decisions, model.evaluator.derived)


def _leave_out(model: LinearModel, ignored: Collection[Area]) -> list[Fault]:
    """Drops the rules that the planner said to ignore, and gives a note for each."""
    rules = [*model.unclear, *(row.rule for row in model.constraints)]
    dropped = dict.fromkeys(rule for rule in rules if rule.area in ignored)
    model.constraints = [row for row in model.constraints if row.rule not in dropped]
    model.unclear = {rule: why for rule, why in model.unclear.items() if rule not in dropped}
    return [Fault(f"the plan does not heed {r.text}, as was asked.", r.area) for r in dropped]


def _about_objective(model: LinearModel, cell: Address, why: str) -> InputError:
    outcome = "pass over that model, and find the least cost by the headings"
    return QuestionError(f"{model.title} {why}.", cell.area, [ignoring(outcome, cell.area)])


def _inexpressible(model: LinearModel, rules: dict[WrittenRule, str], optional: bool) -> InputError:
    by_reason: dict[str, list[str]] = {}
    for rule, why in rules.items():
        by_reason.setdefault(why, []).append(rule.text)
    said = "; ".join(f"{listed(texts)}, which {why}" for why, texts in by_reason.items())
    message = f"ifctp-xl cannot express all of {model.title}: {said}."
    areas = [rule.area for rule in rules]
    if optional:
        return QuestionError(message, areas[0], [ignoring("plan without that", *areas)])
    return InputError([Fault(message, areas[0])])
