"""What the user's picks and the sheet's formulas say of a table, whatever its headings say."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ifctp_xl.books.area import Area
from ifctp_xl.reading.formulas.evaluation.linear_form import (
    Address,
    LinearForm,
    Variable,
)
from ifctp_xl.reading.formulas.found_models import Models
from ifctp_xl.reading.found_figures import MODELLED, Finding
from ifctp_xl.reading.selection.picks.roles import Picks

if TYPE_CHECKING:
    from ifctp_xl.reading.formulas.models.linear_model import LinearModel


def overruled(
    detected: Iterable[Finding], picks: Picks, picked: Sequence[Finding], models: Models
) -> Iterator[Finding]:
    """Less those that were picked. One that is ignored, or that a model works out, is no input."""
    taken = {finding.figures.area for finding in picked}
    for finding in detected:
        area = finding.figures.area
        if area in taken or any(other.contains(area) for other in picks.added_costs):
            continue
        finding = _without_tags(_around(finding, picked), picks.ignored)
        ignored = any(other.contains(area) for other in picks.ignored)
        if ignored or _is_output(finding, models.outputs):
            yield replace(finding, field=None, derived=True)
        else:
            priced = (_priced_by(model, finding) for model in models.partial)
            yield next(filter(None, priced), finding)


def _is_output(finding: Finding, outputs: Collection[Address]) -> bool:
    cells = zip(finding.addresses, finding.figures.values, strict=True) if outputs else ()
    states = [at in outputs for at, value in cells if value is not None or at in outputs]
    return 2 * sum(states) > len(states)


def _around(finding: Finding, picked: Sequence[Finding]) -> Finding:
    """A margin that the user picked is no name's row or column, whatever its heading."""
    for margin in (pick.figures for pick in picked if len(pick.names) == 1):
        if finding.table.contains(margin.area):
            if len(margin.columns) == 1 < len(margin.rows):
                finding = finding.without(column=margin.columns[0])
            elif len(margin.rows) == 1 < len(margin.columns):
                finding = finding.without(row=margin.rows[0])
    return finding


def _without_tags(finding: Finding, ignored: Collection[Area]) -> Finding:
    """A column of products or carriers can be ignored too."""
    tags = finding.tag_cells if ignored else {}
    gone = {name for name, tag in tags.items() if any(area.contains(tag.area) for area in ignored)}
    kept = {name: tag for name, tag in finding.tags.items() if name not in gone}
    return replace(finding, tags=kept) if gone else finding


def _priced_by(model: LinearModel, finding: Finding) -> Finding | None:
    """What a total multiplies the plan by is the unit cost, and its switches, a charge."""
    charge = {1: "opening_cost", 2: "fixed_charge"}.get(len(finding.names))
    cells, objective = finding.addresses, model.objective
    if not (charge and isinstance(objective, LinearForm)):
        return None
    roles: dict[str, Mapping[tuple[str, int, int], Variable]] = {charge: model.charge_cells}
    roles |= {"unit_cost": model.cost_cells} if len(finding.names) == 2 else {}
    for field, costs in roles.items():
        may_be = finding.field in (None, "unit_cost", field)
        if may_be and 2 * sum(at in costs for at in cells) > len(cells):
            values = [
                float(objective.terms[costs[at]]) if at in costs and isinstance(v, float) else v
                for at, v in zip(cells, finding.figures.values, strict=True)
            ]
            return replace(finding.holding(values), field=field, rank=MODELLED, derived=False)
    return None
