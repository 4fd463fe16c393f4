"""The ribbon, from left to right. A new button is one more decorated function here."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from ifctp_xl import actions
from ifctp_xl.addin.buttons import unwritten
from ifctp_xl.addin.buttons.button import Button
from ifctp_xl.addin.buttons.help_sheet import guide_sheet
from ifctp_xl.addin.buttons.session import Session
from ifctp_xl.addin.setup.paths import addin_paths
from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.books.live.transport.commands import in_excel
from ifctp_xl.model.formatting import counted, listed
from ifctp_xl.reading.selection.picks.roles import ROLES, Role
from ifctp_xl.report.sentences import NO_CHEAPER_PLAN
from ifctp_xl.report.templates.workbook import Template

BUTTONS: list[Button] = []
_MAP = "Map ranges"
_Macro = Callable[[Session], None]


def button(label: str, group: str, icon: str, tip: str, **more: Any) -> Callable[[_Macro], _Macro]:
    def register(macro: _Macro) -> _Macro:
        BUTTONS.append(Button(macro.__name__, label, group, icon, tip, macro, **more))
        return macro

    return register


@contextmanager
def _filling(book: Book) -> Iterator[Book]:
    """For writing in a new workbook. The empty sheets that Excel gave it go afterwards."""
    grids = map(book.read, book.sheet_names())
    blank = [grid.sheet for grid in grids if all(cell is None for row in grid.rows for cell in row)]
    yield book
    book.remove(blank)


def _tell_outcome(session: Session, outcome: "actions.Outcome") -> None:
    session.tell([*outcome.lines, *(f"Note: {note}" for note in outcome.notes)])


def _new(key: str, label: str, contents: str, **options: Any) -> None:
    def start(session: Session) -> None:
        with _filling(session.book) as book:
            actions.new(book, Template(**options))

    if "example" in options:
        icon, tip = "FileOpen", f"Open an example that is ready to solve, with {contents}."
    else:
        icon, tip = "FileNew", f"Start a workbook with {contents}."
    BUTTONS.append(Button(key, label, "Workbook", icon, tip, start, menu="New", workbook="new"))


_new("new_lists", "Blank lists", "a list each of sources, destinations and lanes")
_new("new_grid", "Blank grid", "cost matrices, supply on the right and demand below", layout="grid")
_new("new_blank_network", "Blank network", "depots, products, carriers and trucks", depots=2)
_new("new_paper", "The paper's example", "3 sources and 4 destinations", example="paper")
_new("new_regional", "Regional example", "6 plants and 30 customers", example="regional")
_new("new_network", "Network example", "depots, two products, rail and a map", example="network")


def _copy(session: Session, choices: "actions.RangeChoices") -> None:
    with ExitStack() as made:

        def target() -> Book:
            return made.enter_context(_filling(session.new_workbook()))

        outcome = session.run(partial(actions.copy_to_lists, target=target, choices=choices))
    _tell_outcome(session, outcome)


@button("Copy of this one", "Workbook", "Copy", "Copy this workbook into the lists.", menu="New")
def copy_plain(session: Session) -> None:
    _copy(session, actions.RangeChoices())


@button("Copy, widened", "Workbook", "Copy", "Copy it, with ranges by a percentage.", menu="New")
def copy_widened(session: Session) -> None:
    from ifctp_xl.actions.estimate_ranges import parse_widening  # Slow to import.

    prompt = "How far may the figures vary each way? For example: costs 10%, demand 20%"
    if text := session.ask_text(prompt):
        _copy(session, actions.RangeChoices(widen=parse_widening([text])))


@button("Copy, from history", "Workbook", "Copy", "Copy it, with ranges from the past.", menu="New")
def copy_from_history(session: Session) -> None:
    if area := session.pick_range("Click any cell on the sheet of past invoices or orders."):
        _copy(session, actions.RangeChoices(history_sheets=[area.sheet]))


@button("Settings", "Workbook", "PropertySheet", "Choose the method, the time limit and more.")
def settings(session: Session) -> None:
    session.select(Area(actions.settings(session.book), 0, 0))


def _map(role: Role) -> None:
    def pick(session: Session) -> None:
        if area := session.pick_range(role.prompt):
            actions.map_ranges(session.book, {role.key: area})
            session.tell([f"{role.label}: {area}. Map any others, then press Check."])

    key = f"map_{role.key}"
    BUTTONS.append(Button(key, role.label, "Workbook", "NameDefine", role.prompt, pick, menu=_MAP))


for _role in ROLES:
    _map(_role)


@button("Forget all", "Workbook", "Delete", "Go back to finding the tables unaided.", menu=_MAP)
def forget_ranges(session: Session) -> None:
    forgotten = actions.forget_ranges(session.book)
    session.tell([f"Forgot {counted(len(forgotten), 'mapped range')}."])


@button("Check", "Plan", "ErrorChecking", "List any problems in the data, and go to the first.")
def check(session: Session) -> None:
    _tell_outcome(session, session.run(actions.check))


@button("Solve", "Plan", "MacroPlay", "Find a plan, and write it on the IFCTP sheets.")
def solve(session: Session) -> None:
    outcome = session.run(actions.solve)
    if outcome.offer and session.confirm("\n\n".join([*outcome.lines[:2], outcome.offer.question])):
        outcome.offer.accept()


@button("Use cheaper plan", "Plan", "AcceptInvitation", "Solve, and adopt any cheaper plan found.")
def use_cheaper_plan(session: Session) -> None:
    if NO_CHEAPER_PLAN in session.run(actions.use_cheaper_plan).lines:
        session.tell([NO_CHEAPER_PLAN])


@button("Compare", "Decide", "ChartTypeBarInsertGallery", "Set every method side by side.")
def compare(session: Session) -> None:
    session.run(actions.compare)


@button("Your plan", "Decide", "TableInsert", "Enter today's quantities, and try changes to them.")
def own_plan(session: Session) -> None:
    if session.run(actions.add_own_plan_sheet):
        session.tell(["Enter today's quantities here. Then press Your plan again, or Compare."])
    else:
        session.run(actions.what_if)


@button("Frontier", "Decide", "ChartTypeXYScatterInsertGallery", "See what steadiness costs.")
def frontier(session: Session) -> None:
    session.run(actions.frontier)


@button("Use this plan", "Decide", "AcceptInvitation", "Open the selected row of the frontier.")
def use_plan(session: Session) -> None:
    number = actions.frontier_plan_at(session.book, session.selection())
    session.run(partial(actions.use_plan, number=number))


@button("Risk", "Decide", "ChartTypeColumnInsertGallery", "Price protection, and test the plan.")
def risk(session: Session) -> None:
    session.run(actions.risk)


@button("Scenarios", "Scenarios", "WhatIfAnalysisMenu", "Solve each scenario against the base.")
def scenarios(session: Session) -> None:
    if actions.add_scenarios_sheet(session.book):
        session.tell(["List your scenarios here, one change a row. Then press Scenarios again."])
    else:
        session.run(actions.scenarios)


@button("Open scenario", "Scenarios", "FileOpen", "Write the selected scenario's plan in full.")
def open_scenario(session: Session) -> None:
    name = actions.scenario_at(session.book, session.selection())
    session.run(partial(actions.open_scenario, name=name))


@button("Export", "Tools", "FileSaveAs", "Write each stage's model as LP and MPS.", large=False)
def export(session: Session) -> None:
    folder = session.document("IFCTP models")
    session.tell(session.run(partial(actions.export, folder=folder)).lines)


@button("Write again", "Tools", "Repeat", "Write results that Excel did not take.", large=False)
def write_again(session: Session) -> None:
    kept = unwritten.latest(session.book)
    if kept is None:
        session.tell(["No results are waiting to be written to this workbook."])
    elif session.confirm(f"Write {kept}?"):
        kept.write(session.book)


@button("Clear results", "Tools", "Delete", "Delete the IFCTP result sheets.", large=False)
def clear(session: Session) -> None:
    if session.confirm("Delete the IFCTP result sheets? This cannot be undone."):
        removed = actions.clear(session.book)
        session.tell([f"Deleted {listed(removed)}." if removed else "There are no result sheets."])


@button("Repair formulas", "Tools", "Refresh", "Mend IFCTP formulas made elsewhere.", large=False)
def repair(session: Session) -> None:
    session.tell(session.book.link.ask(in_excel("repair")))


@button(
    "Doctor",
    "Tools",
    "FileCompatibilityChecker",
    "Check the installation, and give the remedy for anything wrong.",
    large=False,
    workbook="any",
)
def doctor(session: Session) -> None:
    from ifctp_xl.addin.setup.doctor import contact, examine  # Slow to import.

    findings = [*examine(addin_paths()), *contact(session.app)]
    problems = [finding for finding in findings if finding.remedy]
    session.tell([str(finding) for finding in problems or findings], trouble=bool(problems))


@button(
    "Self-test",
    "Tools",
    "ReviewAcceptChange",
    "Try each button and function on a scratch workbook, and write a report to send in.",
    large=False,
    workbook="any",
)
def self_test(session: Session) -> None:
    from ifctp_xl.addin.self_test.run import run_self_test

    if session.confirm(
        "The self-test takes a minute or so, and leaves your workbooks alone. Run it?"
    ):
        report = run_self_test(session.app, BUTTONS, session.status)
        path = report.save(session.document("IFCTP self-test", ".txt"))
        session.tell(report.summary(path), trouble=bool(report.failures))


@button("Help", "Tools", "Help", "Open a guide to the buttons and functions.", workbook="new")
def guide(session: Session) -> None:
    with _filling(session.book) as book:
        book.write([guide_sheet(BUTTONS, addin_paths().log)])
