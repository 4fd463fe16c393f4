"""One call of a worksheet function, however it reached Python."""

import logging
from collections.abc import Sequence
from typing import Any

from ifctp_xl.addin.functions.arguments import Argument
from ifctp_xl.addin.functions.cache import Failure, SolveNeeded, Solves
from ifctp_xl.addin.functions.catalogue import FUNCTIONS
from ifctp_xl.addin.functions.signature import Answer
from ifctp_xl.addin.setup.paths import addin_paths
from ifctp_xl.addin.vba_version import OUT_OF_DATE, build_stamp
from ifctp_xl.addin.xlwings_access import cause_of, see_log
from ifctp_xl.model.errors import FileError, IfctpError

_NEEDS_SOLVE = "#SOLVE"
_LONGEST_TEXT = 255
"""Excel turns a VBA function's array into #VALUE! if it holds longer text."""
_LONGEST_REASON = 2000


def answer(
    name: str, arguments: Sequence[Any], stamp: str, calculation: str, may_solve: bool
) -> list[list[float | str | bool]]:
    """Rows of cells. An error goes as its name, which the VBA turns into the real one."""
    found = _answer(name, arguments, stamp, Solves(addin_paths().solves, calculation, may_solve))
    if not isinstance(found, list):
        return [[found]]
    return [[_fitting(value) for value in row] for row in found]


def _answer(name: str, arguments: Sequence[Any], stamp: str, solves: Solves) -> Answer:
    function = next((each for each in FUNCTIONS if each.name == name), None)
    try:
        if stamp != build_stamp() or not function or len(arguments) != len(function.parameters):
            raise FileError(OUT_OF_DATE)
        given = zip(function.parameters, arguments, strict=True)
        return function.run(solves, *(Argument.of(p.name, areas) for p, areas in given))
    except SolveNeeded:
        return _NEEDS_SOLVE
    except IfctpError as error:
        reason, code = " ".join(str(error).splitlines())[:_LONGEST_REASON], Failure.of(error).code
    except Exception as error:
        logging.getLogger(__name__).exception("%s failed", name)
        reason, code = f"{cause_of(error)}. {see_log()}", "#N/A"
    if function and function.tells:
        return [[code, reason]]
    return reason if function and function.explains else code


def _fitting(value: float | str) -> float | str:
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        return value[: _LONGEST_TEXT - 3] + "..."
    return value
