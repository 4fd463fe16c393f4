"""Reading the planner's problem from a workbook, however it is laid out."""

from collections.abc import Mapping
from dataclasses import replace

from ifctp_xl.books.area import Area
from ifctp_xl.books.book import Book
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.reading.assembly.assemble_reading import assemble_reading
from ifctp_xl.reading.candidate_problems import Candidate, Problems
from ifctp_xl.reading.choose_problem import choose_problem, listing, on_sheet
from ifctp_xl.reading.found_figures import MODELLED
from ifctp_xl.reading.result import Reading
from ifctp_xl.reading.selection.missing_tables import empty_sources, missing_tables
from ifctp_xl.reading.selection.networks.depot_tables import is_declared
from ifctp_xl.reading.selection.picks.roles import SHEET, read_picks
from ifctp_xl.reading.selection.survey import Survey


def read_problem(
    book: Book, ranges: Mapping[str, Area] | None = None, active_sheet: str | None = None
) -> Reading:
    """Raises InputError with every fault at once, or QuestionError with one doubt.

    `ranges` are the user's choices by role. They win over defined names, those over the workbook's
    model, and that over headings. Among several problems, `active_sheet` wins over a stored choice.
    """
    picks = read_picks(book, ranges or {})
    survey, sheet = Survey(book, picks), picks.sheet
    problems = Problems(survey, sheet)
    if active_sheet and active_sheet != sheet and _leaves_a_choice(problems, sheet):
        here = Problems(survey, active_sheet)
        if any(on_sheet(here, active_sheet)):
            problems, sheet = here, active_sheet
    named_now = SHEET in (ranges or {})
    if sheet and named_now and problems.candidates and not any(on_sheet(problems, sheet)):
        others = listing(Problems(survey, None).candidates)
        why = filter(None, [survey.models.stale.get(sheet)])
        raise InputError(
            [Fault(f'No problem could be read on the sheet "{sheet}".'), *why, *others]
        )

    choice = choose_problem(problems, sheet)
    if (empty := empty_sources(survey.grids)) and _lacks_sources(choice and choice[0], survey):
        raise InputError([empty])
    if choice is None:
        raise InputError([*survey.models.reasons(), *missing_tables(survey.findings)])
    chosen, notes = choice
    if isinstance(chosen.built, InputError):
        raise chosen.built
    own = chosen.tables.sheets
    notes += [note for name, note in survey.models.stale.items() if name in own]
    reading = assemble_reading(chosen.built, problems.around(chosen), survey)
    new_choice = {SHEET: Area(sheet, 0, 0)} if sheet and sheet != picks.sheet else {}
    return replace(reading, notes=(*notes, *reading.notes), chosen=new_choice)


def _lacks_sources(chosen: Candidate | None, survey: Survey) -> bool:
    """True if only the depots could pass for them."""
    if chosen is None:
        return not any(f.field == "supply" and not is_declared(f) for f in survey.findings)
    supply = chosen.tables.fields["supply"][0]
    return supply.rank < MODELLED and is_declared(supply)


def _leaves_a_choice(problems: Problems, sheet: str | None) -> bool:
    found = problems.candidates
    return bool(sheet or problems.refused or len(found) != 1 or found[0].tables.remarks.faults)
