"""What a model asks that its tables leave out, so that the planner must be asked."""

from collections.abc import Iterator
from dataclasses import replace

from ifctp_xl.model.formatting import number
from ifctp_xl.reading.formulas.evaluation.linear_form import LinearForm
from ifctp_xl.reading.formulas.models.linear_model import LinearModel, WrittenRule
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring


def unmeetable_doubts(model: LinearModel, rule: WrittenRule | None) -> Iterator[QuestionError]:
    if rule:
        doubt = f"{model.title} has {rule.text}, but the supply exceeds the demand."
        answer = ignoring("read it as the most that each source can ship", rule.widened)
        yield QuestionError(f"{doubt} No plan can meet that.", rule.area, [answer])


def constant_doubts(model: LinearModel) -> Iterator[QuestionError]:
    cell, objective = model.objective_cell, model.objective
    if cell and isinstance(objective, LinearForm) and abs(objective.constant) > 0:
        area = replace(cell.area, columns=2)  # Ignoring the cell alone passes over the model.
        doubt = (
            f"the total in {cell.area.address} includes {number(objective.constant)} that no "
            "decision can change, and ifctp-xl has no place for such a cost."
        )
        yield QuestionError(doubt, cell.area, [ignoring("show the costs without it", area)])
