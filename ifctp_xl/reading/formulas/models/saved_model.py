"""The model that Excel Solver, OpenSolver or LibreOffice saved in a sheet's hidden names.

`solver_adj` holds the decisions, `solver_opt` the objective and `solver_typ` its sense. There are
`solver_num` constraints, each in `solver_lhsN`, `solver_relN` and `solver_rhsN`.
"""

import re
from collections.abc import Mapping

from ifctp_xl.books.area import Area
from ifctp_xl.books.read_size_caps import MOST_LANES
from ifctp_xl.reading.formulas.evaluation.dependencies import Dependencies
from ifctp_xl.reading.formulas.evaluation.evaluator import Evaluator
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, NotLinearError, addresses
from ifctp_xl.reading.formulas.evaluation.operands import OpaqueError, as_array
from ifctp_xl.reading.formulas.evaluation.references import nodes, parse
from ifctp_xl.reading.formulas.models.linear_model import (
    Constraint,
    LinearModel,
    StaleModelError,
    WrittenRule,
)

_SIGNS = {1: "<=", 2: "=", 3: ">="}
_INTEGER, _BINARY, _ALL_DIFFERENT = 4, 5, 6
_MAXIMISE, _MINIMISE = 1, 2
_DELETED = "refers to cells that were deleted"


def saved_model(links: Dependencies, sheet: str) -> LinearModel | None:
    """None if the sheet has none. Raises StaleModelError."""
    names = links.references.names(sheet)
    if "solver_adj" not in names:
        return None
    blocks = [names[name] for name in sorted(names) if re.fullmatch(r"solver_adj\d*", name)]
    areas = [area for formula in blocks for area in _areas(links, sheet, formula)]
    if sum(area.rows * area.columns for area in areas) > 2 * MOST_LANES:
        raise StaleModelError("has more decision cells than a plan can have lanes")
    evaluator = Evaluator(links, (cell for area in areas for cell in addresses(area)))
    sense = _number(names, "solver_typ", _MAXIMISE)
    model = LinearModel(sheet, evaluator, saved=True, maximises=sense == _MAXIMISE)
    if sense in (_MAXIMISE, _MINIMISE) and "#REF!" not in names.get("solver_opt", "#REF!"):
        objective = _areas(links, sheet, names["solver_opt"])[0]
        model.objective_cell = Address(objective.sheet, objective.row, objective.column)
    for number in range(1, _number(names, "solver_num", 0) + 1):
        _add_rule(model, links, number)
    return model


def is_maximised(links: Dependencies, cell: Address | None) -> bool:
    """Whether a model maximises a cell, however stale. An empty one only has Solver's default."""
    if cell is None:
        return False
    names = links.references.names(cell.sheet)
    if _number(names, "solver_typ", 0) != _MAXIMISE or not _number(names, "solver_num", 0):
        return False
    try:
        return cell.area in _areas(links, cell.sheet, names.get("solver_opt", "=#REF!"))
    except StaleModelError:
        return False


def add_former_rules(model: LinearModel, links: Dependencies) -> None:
    """Solver's Reset All empties the model, but leaves its constraints in the names."""
    names = links.references.names(model.sheet)
    for number in (int(name[10:]) for name in names if re.fullmatch(r"solver_lhs\d+", name)):
        try:
            _add_rule(model, links, number)
        except StaleModelError:
            continue


def _add_rule(model: LinearModel, links: Dependencies, number: int) -> None:
    names, sheet = links.references.names(model.sheet), model.sheet
    left, right = (names.get(f"solver_{side}{number}", "=#REF!") for side in ("lhs", "rhs"))
    relation = _number(names, f"solver_rel{number}", 0)
    area = _areas(links, sheet, left)[0]
    cells = addresses(links.filled_part(area))
    if relation in (_INTEGER, _BINARY):
        (model.binaries if relation == _BINARY else model.integers).update(cells)
        return
    if relation not in _SIGNS:
        why = "is an all-different rule" if relation == _ALL_DIFFERENT else "is of an unknown kind"
        model.unclear[WrittenRule(area.address, area)] = why
        return
    if "#REF!" in right:
        raise StaleModelError(_DELETED)
    sign = _SIGNS[relation]
    try:
        limits = next(links.references.areas(parse(right), cells[0]), area)
        rule = WrittenRule(f"{_plain(left, sheet)} {sign} {_plain(right, sheet)}", limits)
    except NotLinearError:
        raise StaleModelError("has a constraint that cannot be read") from None
    add_constraints(model, rule, cells, left, sign, right)


def add_constraints(
    model: LinearModel, rule: WrittenRule, cells: list[Address], left: str, sign: str, right: str
) -> None:
    """One for each cell on the left. Those that no decision can change are left out."""
    try:
        sides = [as_array(model.evaluator.evaluate(f, cells[0])).amounts() for f in (left, right)]
    except NotLinearError as error:
        culprit = error.opaque.cell if isinstance(error, OpaqueError) else None
        if culprit and (culprit not in model.evaluator.derived or str(error) == _DELETED):
            raise StaleModelError(f"needs {culprit.area}, which {error}") from None
        model.unclear[rule] = f"needs {culprit.area}, which {error}" if culprit else str(error)
        return
    if len(sides[1]) == 1:
        sides[1] *= len(cells)
    if not len(sides[0]) == len(sides[1]) == len(cells):
        raise StaleModelError(f"compares ranges of different sizes, in {rule.text}")
    found = [Constraint.of(a, sign, b, at, rule) for a, b, at in zip(*sides, cells, strict=True)]
    for row in (row for row in found if not (row.terms or row.low <= 0 <= row.high)):
        if any(other.terms for other in found):
            raise StaleModelError(f"has no total of decisions for {row.cell.area}, in {rule.text}")
    model.constraints += [constraint for constraint in found if constraint.terms]


def _areas(links: Dependencies, sheet: str, formula: str) -> list[Area]:
    try:
        tree = parse(formula)
    except NotLinearError:
        raise StaleModelError(_DELETED) from None
    areas = list(links.references.areas(tree, Address(sheet, 0, 0)))
    if not areas or any(str(node.get("value")).startswith("#") for node in nodes(tree)):
        raise StaleModelError(_DELETED)
    return sorted(areas, key=lambda area: (area.row, area.column))


def _number(names: Mapping[str, str], name: str, default: int) -> int:
    text = names.get(name, "").removeprefix("=")
    return int(text) if text.isdecimal() else default


def _plain(formula: str, sheet: str) -> str:
    """As Solver's dialog shows it, less the dollars."""
    own = "|".join(map(re.escape, (sheet, "'" + sheet.replace("'", "''") + "'")))
    return re.sub(rf"^=|(?<!\w)(?:{own})!|\$", "", formula)
