"""One press of a button, in the Python process that Excel started for it."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from ifctp_xl.addin import xlwings_access
from ifctp_xl.addin.buttons.catalogue import BUTTONS
from ifctp_xl.addin.buttons.session import Session
from ifctp_xl.addin.setup.paths import addin_paths
from ifctp_xl.addin.vba_version import OUT_OF_DATE, build_stamp
from ifctp_xl.books.area import Area
from ifctp_xl.books.live.transport.retrying_calls import Link
from ifctp_xl.model.errors import FileError, IfctpError, InputError, NoPlanError

_log = logging.getLogger(__name__)


def press(request: str) -> None:
    """`request` is the button's key, the workbook's name in hex, the add-in's stamp, and on
    Windows, Excel's window. Raises only if the user could not be told through Excel."""
    key, digits, *rest = request.split()
    macro = next((button.run for button in BUTTONS if button.key == key), None)
    if rest[:1] != [build_stamp()] or macro is None:
        raise FileError(OUT_OF_DATE)
    app = xlwings_access.calling_excel(int(rest[1]) if rest[1:] else None)
    name = bytes.fromhex(digits).decode("utf-16-be")
    _answer(Link(app).patiently(lambda: Session(app.books[name])), key, macro)


def _answer(session: Session, key: str, macro: Callable[[Session], None]) -> None:
    try:
        with _working(session):
            macro(session)
    except (InputError, NoPlanError) as error:
        _log.info("%s was refused", key, exc_info=error.__cause__)
        if isinstance(error, InputError) or key == "check":  # Solve shows a sheet of reasons.
            _select_first_cell(session, error)
        session.tell(str(error).splitlines(), trouble=True)
    except Exception as error:
        _log.exception("%s failed", key)
        lead = [] if isinstance(error, IfctpError) else ["This did not work."]
        cause = xlwings_access.cause_of(error).splitlines()
        session.tell([*lead, *cause, xlwings_access.see_log()], trouble=True)
    else:
        if refused := session.book.unfinished:
            lines = ["The figures are all there, but Excel refused these finishing touches:"]
            session.tell([*lines, *refused[:10], xlwings_access.see_log()])


def _select_first_cell(session: Session, error: InputError | NoPlanError) -> None:
    if isinstance(error, InputError):
        cells = [fault.cell for fault in error.faults if fault.cell]
    else:
        cells = [cell for reason in error.reasons for cell in reason.cells]
    if cells and isinstance(cells[0], Area):
        session.select(cells[0])


@contextmanager
def _working(session: Session) -> Iterator[None]:
    """Excel for Mac does not wait for Python, so a second press could overlap the first."""
    with ExitStack() as held:
        if sys.platform != "win32":  # There the VBA sees to this, for each Excel on its own.
            from filelock import FileLock, Timeout

            try:
                held.enter_context(FileLock(addin_paths().lock, blocking=False))
            except Timeout:
                raise FileError("An IFCTP button is still at work. Wait for it to end.") from None
        session.status("working")
        held.callback(session.status, None)
        yield
