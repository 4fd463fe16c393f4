"""The self-test of the buttons: each is pressed on the paper's example, and its work is checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from ifctp_xl.addin.buttons.button import Button
from ifctp_xl.addin.buttons.unwritten import Unwritten
from ifctp_xl.addin.self_test.rehearsal import Rehearsal, scratch_workbook
from ifctp_xl.addin.self_test.report import Report, expect
from ifctp_xl.books.area import Area
from ifctp_xl.books.live import LiveBook
from ifctp_xl.books.live.transport.commands import fact
from ifctp_xl.books.ownership import RESULT_PREFIX
from ifctp_xl.books.sheet import Sheet, Style, Value
from ifctp_xl.model.errors import IfctpError
from ifctp_xl.model.scenario import BASE
from ifctp_xl.model.settings import LABELS
from ifctp_xl.reading.result import OWN_PLAN_SHEET, SCENARIOS_SHEET, SETTINGS_SHEET
from ifctp_xl.reading.selection.picks.roles import NAME_PREFIX
from ifctp_xl.report.sheet_parts.provenance import FRESH
from ifctp_xl.report.sheets.frontier import plan_label

_SUMMARY = RESULT_PREFIX + "Summary"
_NOT_PRESSED = ("doctor", "self_test")
"""The report begins with the one's findings, and is the other's work."""


def try_buttons(app: Any, buttons: Sequence[Button], folder: Path, report: Report) -> None:
    by_key = {button.key: button for button in buttons}

    def alone(button: Button) -> str:
        with scratch_workbook(app) as workbook:
            Rehearsal(workbook, folder).press(button)
            return f"wrote {', '.join(LiveBook(workbook).sheet_names())}."

    example = by_key.pop("new_paper")
    with scratch_workbook(app) as workbook:
        trial = _Trial(workbook, folder)
        if report.attempt(_title(example), partial(trial.press, example)):
            report.attempt("Icons", partial(trial.icons, buttons))
            for key, step in trial.steps().items():
                report.attempt(_title(by_key[key]), partial(step, by_key.pop(key)))
            for button in by_key.values():
                if button.workbook == "new":
                    report.attempt(_title(button), partial(alone, button))
                elif button.key not in _NOT_PRESSED:
                    step = trial.map if button.key.startswith("map_") else trial.press
                    report.attempt(_title(button), partial(step, button))


def _title(button: Button) -> str:
    return "Button " + " > ".join(filter(None, (button.menu, button.label)))


@dataclass(frozen=True)
class _Trial:
    workbook: Any
    folder: Path

    @property
    def book(self) -> LiveBook:
        """Read afresh."""
        return LiveBook(self.workbook)

    def steps(self) -> dict[str, Callable[[Button], str | None]]:
        """The buttons that need others before them, or have something to show, in order."""
        return {
            "settings": self._settings,
            "check": self.press,
            "copy_from_history": self._history,
            "solve": self._solve,
            "use_cheaper_plan": self.press,
            "compare": partial(self._adds, "Compare"),
            "frontier": partial(self._adds, "Frontier"),
            "use_plan": partial(self._opens, "Frontier", plan_label(1), 640),
            "risk": partial(self._adds, "Risk"),
            "own_plan": self._own_plan,
            "scenarios": self._scenarios,
            "open_scenario": partial(self._opens, "Scenarios", BASE, 672.91),
            "export": self._export,
            "write_again": self._write_again,
            "repair": self.press,
            "clear": self._clear,
            "forget_ranges": self._forget,
        }

    def press(self, button: Button, picked: Area | None = None) -> str:
        return Rehearsal(self.workbook, self.folder, picked).press(button)

    def icons(self, buttons: Sequence[Button]) -> str | None:
        icons = sorted({button.icon for button in buttons})
        replies = self.book.link.attempt([fact("icon", "", icon) for icon in icons])
        missing = [icon for icon, reply in zip(icons, replies, strict=True) if reply.refusal]
        if missing == icons:
            return f"not checked, as this Excel does not tell: {replies[0].refusal}"
        expect(missing, [], "The list of icons that Excel lacks")
        return None

    def map(self, button: Button) -> None:
        picked = Area("Lanes", 0, 0, 13, 6)
        self.press(button, picked)
        stored = self.book.names().get(NAME_PREFIX + button.key.removeprefix("map_"), "")
        expect(Area.parse(stored), picked, "The stored range")

    def _forget(self, button: Button) -> None:
        self.book.define({f"{NAME_PREFIX}lanes": "=Lanes!$A$1:$F$13"})
        self.press(button)
        expect(f"{NAME_PREFIX}lanes" in self.book.names(), False, "The name's presence")

    def _settings(self, button: Button) -> None:
        self.press(button)
        book = self.book
        expect(book.active_sheet(), SETTINGS_SHEET, "The sheet shown")
        method = self._row_of(SETTINGS_SHEET, LABELS["method"]).cell(0, 1)
        accepted = book.link.ask(fact("valid", method.sheet, method.address))
        expect(accepted, ["-1"], "Whether the Method drop-down accepts its own value")

    def _history(self, button: Button) -> str:
        sheet = Sheet("Invoices")
        rates: list[list[Value]] = [["S1", "D1", float(rate)] for rate in range(3, 9)]
        sheet.put(0, 0, [["From", "To", "Unit cost"], *rates], Style())
        self.book.write([sheet])
        try:
            return self.press(button, Area(sheet.name, 0, 0))
        finally:
            self.book.remove([sheet.name])

    def _solve(self, button: Button) -> None:
        for _ in range(2):  # The second rewrites the first's sheets.
            self.press(button)
            expect(self._cost_low(), 672.91, "The low cost")
        book = self.book
        expect(book.read(_SUMMARY).at(2, 0), FRESH, "The formula that watches the inputs")
        expect(book.table("ifctp_shipments") is None, False, "The shipments table's absence")
        expect(book.link.ask(fact("chart count", _SUMMARY)) == ["0"], False, "The charts' absence")
        expect(book.link.ask(fact("footer", _SUMMARY)), ["&A", "Page &P of &N"], "The footer")

    def _adds(self, page: str, button: Button) -> None:
        self.press(button)
        expect(self.book.active_sheet(), RESULT_PREFIX + page, "The sheet shown")

    def _opens(self, page: str, label: str, cost: float, button: Button) -> None:
        self.book.select(self._row_of(RESULT_PREFIX + page, label))
        self.press(button)
        expect(self._cost_low(), cost, "The low cost")

    def _own_plan(self, button: Button) -> None:
        self.press(button)
        self.book.link.enter(Area(OWN_PLAN_SHEET, 3, 2), [[20.0]])
        self._adds("What-if", button)

    def _scenarios(self, button: Button) -> None:
        self.press(button)
        if (listing := self.book.table("ifctp_scenarios")) is None:
            raise IfctpError(f"{SCENARIOS_SHEET} has no table.")
        self.book.link.enter(listing.row_at(0), [["Careful", "protection", "", "set", "0.25"]])
        self._adds("Scenarios", button)

    def _export(self, button: Button) -> None:
        self.press(button)
        expect(any(self.folder.rglob("*.mps")), True, "Whether a model was written")

    def _write_again(self, button: Button) -> None:
        sheet = Sheet(RESULT_PREFIX + "Kept")
        sheet.put(0, 0, [["007"]], Style())
        Unwritten(self.book.link.book_name, [], [sheet], datetime.now()).keep()
        self.press(button)
        expect(self.book.read(sheet.name).at(0, 0), "007", "The kept text")

    def _clear(self, button: Button) -> None:
        self.press(button)
        expect(_SUMMARY in self.book.sheet_names(), False, "The Summary's presence")

    def _row_of(self, sheet: str, label: str) -> Area:
        labels = [row[0] for row in self.book.read(sheet).rows]
        if label not in labels:
            raise IfctpError(f'{sheet} has no row "{label}".')
        return Area(sheet, labels.index(label), 0)

    def _cost_low(self) -> object:
        book = self.book
        cell = Area.parse(book.names().get("ifctp_cost_low", ""))
        cost = book.read(cell.sheet).at(cell.row, cell.column) if cell else None
        return round(cost, 2) if isinstance(cost, float) else cost
