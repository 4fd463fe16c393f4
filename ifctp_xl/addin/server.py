"""The one function that xlwings' COM server exposes.

Installed add-ins call it by this module's name, from `IfctpPython.cls`, so it cannot move.
"""

import functools
import threading

import xlwings

from ifctp_xl.addin import xlwings_access
from ifctp_xl.addin.functions.answering import answer
from ifctp_xl.addin.vba_version import OUT_OF_DATE, build_stamp


# xlwings would read type hints as converters.
def call(name, arguments, stamp, calculation, may_solve):  # type: ignore[no-untyped-def]
    if stamp != build_stamp():
        _say_out_of_date()
    return answer(name, arguments, calculation, may_solve)


xlwings.ret("raw")(xlwings.arg("arguments", "raw")(call))


@functools.cache
def _say_out_of_date() -> None:
    """Once, and without holding up the formulas, which go on working."""
    threading.Thread(target=xlwings_access.alert, args=[OUT_OF_DATE], daemon=True).start()
