"""The one function that xlwings' COM server exposes.

Installed add-ins call it by this module's name, from `IfctpPython.cls`, so it cannot move.
"""

import xlwings

from ifctp_xl.addin.functions.answering import answer


# xlwings would read type hints as converters.
def call(name, arguments, stamp, calculation, may_solve):  # type: ignore[no-untyped-def]
    return answer(name, arguments, stamp, calculation, may_solve)


xlwings.ret("raw")(xlwings.arg("arguments", "raw")(call))
