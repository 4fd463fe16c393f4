"""Symbolic evaluation: each cell as a linear function of some decision cells.

A cell that does not depend on the decisions is an input, and has the value that the sheet stores.
"""

import re
from collections.abc import Iterable
from functools import partial

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import ErrorCell, Uncalculated
from ifctp_xl.reading.formulas.evaluation.dependencies import Dependencies
from ifctp_xl.reading.formulas.evaluation.functions import FUNCTIONS
from ifctp_xl.reading.formulas.evaluation.linear_form import (
    Address,
    BrokenFormulaError,
    LinearForm,
    NotLinearError,
    Variable,
    traced,
)
from ifctp_xl.reading.formulas.evaluation.operands import (
    Array,
    Opaque,
    OpaqueError,
    Scalar,
    Value,
    as_array,
    elementwise,
    operate,
)
from ifctp_xl.reading.formulas.evaluation.references import Node, function_name, parse
from ifctp_xl.reading.values.cells import name_of, unreadable

_COPY = re.compile(r"=\+?(?:(?:'[^']*'|\w+)!)?\$?[A-Z]+\$?\d+")
_UNARY = {"-": -1.0, "+": 1.0, "%": 0.01}
_INDIRECTIONS = ("INDIRECT", "OFFSET", "LET")


class Evaluator:
    def __init__(self, links: Dependencies, decisions: Iterable[Address]) -> None:
        self._links, self._book = links, links.references.book
        self.decisions = dict.fromkeys(decisions)
        self.derived = links.dependents(self.decisions)
        """The formulas that depend on the decisions. They are never inputs."""
        self.inputs: set[Area] = set()
        """Every range that was evaluated. Some hold decisions too."""
        self._values: dict[Address, Scalar] = {x: LinearForm({x: 1.0}) for x in self.decisions}
        self._arrays: dict[Area, Array] = {}
        self._last_row = max((x.row for x in self.decisions), default=0)

    def value(self, cell: Address) -> Scalar:
        if cell not in self._values:
            # Precedents first, so that a chain of any length needs no recursion.
            for each in self._links.in_order(cell, self._needs_working_out):
                if each not in self._values:
                    self._values[each] = Opaque(each, "depends on itself")
                    self._values[each] = self._worked_out(each)
        return self._values[cell] if cell in self._values else self._stored(cell)

    def evaluate(self, formula: str, at: Address) -> Value:
        """Raises NotLinearError."""
        return self._evaluate(parse(formula), at, (0, 0))

    def on_sheet(self, x: Variable) -> float:
        """A variable's value in the plan that the sheet holds."""
        if isinstance(x, frozenset):
            return float(any(self.on_sheet(each) > 0 for each in x))
        cell = self._book.read(x.sheet).at(x.row, x.column)
        return cell if isinstance(cell, float) else 0.0

    def _needs_working_out(self, cell: Address) -> bool:
        grid = self._book.read(cell.sheet)
        if cell in self._values or (formula := grid.formulas.get(cell[1:])) is None:
            return False
        uncalculated = isinstance(grid.at(cell.row, cell.column), Uncalculated)
        # A plain copy is followed, so that a message names the cell to correct.
        return cell in self.derived or uncalculated or bool(_COPY.fullmatch(formula.text))

    def _stored(self, at: Address) -> Scalar:
        cell = self._book.read(at.sheet).at(at.row, at.column)
        if isinstance(cell, ErrorCell | Uncalculated):
            return Opaque(at, unreadable(cell).partition(". ")[0])
        if isinstance(cell, float):
            return traced(cell, at)
        return cell if isinstance(cell, str | bool | None) else Opaque(at, f"is {name_of(cell)}")

    def _worked_out(self, at: Address) -> Scalar:
        formula = self._book.read(at.sheet).formulas[at[1:]]
        shift = (formula.down, formula.across)
        try:
            found = self._evaluate(parse(formula.text), at, (0, 0) if formula.array else shift)
            return _element(as_array(found), at, shift if formula.array else None)
        except (NotLinearError, RecursionError) as error:
            if at not in self.derived:
                return self._stored(at)
            own = Opaque(at, str(error), broken=isinstance(error, BrokenFormulaError))
            return error.opaque if isinstance(error, OpaqueError) else own

    def _evaluate(self, node: Node, at: Address, shift: tuple[int, int]) -> Value:
        evaluate = partial(self._evaluate, at=at, shift=shift)
        match node["node_type"]:
            case "Literal":
                if str(node["value"]).startswith("#REF!"):
                    raise BrokenFormulaError("refers to cells that were deleted")
                value: Scalar = node["value"]
                return float(value) if type(value) is int else value
            case "Omitted":
                return None
            case "Array":
                return Array([[as_array(evaluate(n)).rows[0][0] for n in r] for r in node["rows"]])
            case "Reference":
                found = self._links.references.resolve(node["reference"], at, *shift)
                return self._range(found) if isinstance(found, Area) else evaluate(found)
            case "UnaryOp" if node["operator"] == "@":
                return _element(as_array(evaluate(node["operand"])), at, None)
            case "UnaryOp" if node["operator"] in _UNARY:
                operand, factor = evaluate(node["operand"]), _UNARY[node["operator"]]
                return operand if factor == 1 else _combined("*", operand, factor)
            case "BinaryOp":
                rights = []
                while node["node_type"] == "BinaryOp":  # A long sum leans to the left.
                    rights.append(node)
                    node = node["left"]
                result = evaluate(node)
                for each in reversed(rights):
                    result = _combined(each["operator"], result, evaluate(each["right"]))
                return result
            case "Function" if function := FUNCTIONS.get(function_name(node)):
                arguments = [evaluate(argument) for argument in node["args"]]
                try:
                    return function(*arguments)
                except (TypeError, ValueError, IndexError):
                    raise NotLinearError(f"gives {node['name']} the wrong arguments") from None
        used = function_name(node) or node.get("operator", "a call")
        raise (BrokenFormulaError if used in _INDIRECTIONS else NotLinearError)(f"uses {used}")

    def _range(self, area: Area) -> Value:
        self.inputs.add(area)
        corner = Address(area.sheet, area.row, area.column)
        if area.rows == area.columns == 1:
            return self.value(corner)
        if area not in self._arrays:
            filled = self._links.filled_part(area, self._last_row)
            rows = range(area.row, filled.last_row + 1)
            columns = range(area.column, filled.last_column + 1)
            values = [[self.value(Address(area.sheet, r, c)) for c in columns] for r in rows]
            self._arrays[area] = Array(values, corner)
        return self._arrays[area]


def _combined(sign: str, left: Value, right: Value) -> Value:
    if sign == ",":
        return Array([as_array(left).flat + as_array(right).flat])
    return elementwise(partial(operate, sign), left, right)


def _element(array: Array, at: Address, position: tuple[int, int] | None) -> Scalar:
    """A cell's share of an array: by its place in an array formula, or by its row and column."""
    if position is None:
        position = (
            (at.row - array.corner.row, at.column - array.corner.column) if array.corner else (0, 0)
        )
    row, column = (k if size > 1 else 0 for k, size in zip(position, array.shape, strict=True))
    if not (0 <= row < array.shape[0] and 0 <= column < array.shape[1]):
        raise NotLinearError("gives a range where one value is needed")
    return array.rows[row][column]
