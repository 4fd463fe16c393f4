"""A recognised model in the form that the layouts give: figures with their names and cells."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ifctp_xl.books.area import Area, joined, spanning
from ifctp_xl.books.book import Book
from ifctp_xl.books.grid import Cell
from ifctp_xl.model.formatting import number
from ifctp_xl.model.settings import Options
from ifctp_xl.reading.fields import SIDES, spoken
from ifctp_xl.reading.formulas.evaluation.linear_form import (
    Address,
    LinearForm,
    addresses,
    origin_of,
)
from ifctp_xl.reading.formulas.models.linear_model import LinearModel, Rule
from ifctp_xl.reading.formulas.recognition.bipartition import Place
from ifctp_xl.reading.formulas.recognition.labels import value_at
from ifctp_xl.reading.formulas.recognition.model_slips import Gaps
from ifctp_xl.reading.formulas.recognition.recognise import Recognised
from ifctp_xl.reading.formulas.recognition.transport import Lane
from ifctp_xl.reading.found_figures import MODELLED, Cells, Finding, ScatteredCells
from ifctp_xl.reading.result import RangeRead
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring
from ifctp_xl.reading.selection.table_set import FarLimit, Modelled, Remarks, SheetPlan, TableSet
from ifctp_xl.reading.values.cells import key_of, means_none

_MOST_OTHER_RANGES = 8


def as_tables(book: Book, found: Recognised) -> TableSet:
    model, network = found.model, found.network
    gaps = Gaps(book, model, network)
    notes = gaps.mend()
    labels: dict[Place, tuple[Area, Cell]] = {}
    for letter, side in (("S", network.sources), ("D", network.destinations)):
        for k, place in enumerate(side, start=1):
            at = found.names.get(place) if all(p in found.names for p in side) else None
            labels[place] = (
                (at.area, value_at(book, at)) if at else (place.cells[0].area, f"{letter}{k}")
            )

    def cells(entries: Sequence[tuple[Area, Cell]]) -> Cells:
        return ScatteredCells.of(book.read(entries[0][0].sheet), entries)

    def entry(owner: Place | Lane, value: float | str) -> tuple[Area, Cell]:
        in_use = isinstance(owner, Lane) and model.evaluator.on_sheet(owner.cell) > 0
        return figure_entry(book, owner.cell.area, value, in_use)

    fields = {}
    for field, figures in network.figures.items():
        lanes = [owner for owner in figures if isinstance(owner, Lane)]
        ends = [[lane.source for lane in lanes], [lane.destination for lane in lanes]]
        owners = ends if lanes else [[owner for owner in figures if isinstance(owner, Place)]]
        values = cells([entry(*each) for each in figures.items()])
        names = tuple(cells([labels[place] for place in side]) for side in owners)
        fields[field] = [
            Finding(field=field, figures=values, names=names, table=values.area, rank=MODELLED)
        ]
    options = Options()
    if network.whole_units:
        options["whole_units"] = True
    if network.allow_shortfall:
        options["allow_shortfall"] = True
    if network.max_open_sources:
        options["max_open_sources"] = network.max_open_sources
    flows: dict[tuple[str, ...], float] = {
        (key_of(labels[lane.source][1]), key_of(labels[lane.destination][1])): quantity * lane.scale
        for lane in network.lanes
        if (quantity := model.evaluator.on_sheet(lane.cell))
    }
    sources, pushed = set(network.sources), {"min_quantity", "min_output"} & fields.keys()
    decisions = spanning(*(lane.cell.area for lane in network.lanes))
    return TableSet(
        fields,
        sheet=model.sheet,
        modelled=Modelled(
            model,
            plans=sheet_plans(book, model, decisions, flows, network.unpriced),
            far_limits=[
                FarLimit(rule, SIDES[place not in sources], key_of(labels[place][1]), "", amount)
                for place, (rule, amount) in network.far_limits.items()
                if place in sources or pushed or amount < network.number("demand", place, 0)
            ],
            site_rules=[
                rule.with_sites(lambda place: ("source", key_of(labels[place][1])))
                for rule in network.site_rules
            ],
            untraced=gaps.untraced,
        ),
        remarks=Remarks(
            doubts=[
                *unmeetable_doubts(model, network.unmeetable),
                *constant_doubts(model),
                *gaps.doubts(),
            ],
            notes=notes,
        ),
        options=options,
        ranges=list(input_ranges(model, {k: v.values() for k, v in network.figures.items()})),
    )


def figure_entry(book: Book, place: Area, value: float | str, in_use: bool) -> tuple[Area, Cell]:
    """A figure at its own cell, or else at `place`.

    Excel takes text for 0. We read it, so that `x` is no lane and `4 to 8` is a range.
    """
    if isinstance(value, str) or (origin := origin_of(value)) is None:
        return place, value if isinstance(value, str) else float(value)
    typed = value_at(book, origin)
    if isinstance(typed, str) and not value and not (in_use and means_none(typed)):
        return origin.area, typed
    return origin.area, float(value)


def sheet_plans(
    book: Book, model: LinearModel, area: Area, flows: dict[tuple[str, ...], float], unpriced: float
) -> list[SheetPlan]:
    """The plan in a model's decisions, if there is one."""
    cell, objective = model.objective_cell, model.objective
    if not (flows and cell and isinstance(objective, LinearForm)):
        return []
    if not isinstance(total := value_at(book, cell), float):
        return []
    return [SheetPlan(area, flows, cell.area, total, unpriced + objective.constant)]


def unmeetable_doubts(model: LinearModel, rule: Rule | None) -> Iterator[QuestionError]:
    if rule:
        doubt = f"{model.title} has {rule.text}, but the supply exceeds the demand."
        area = replace(rule.area, columns=rule.area.columns + 1)  # Less would drop the rule.
        answer = ignoring("read it as the most that each source can ship", area)
        yield QuestionError(f"{doubt} No plan can meet that.", rule.area, [answer])


def constant_doubts(model: LinearModel) -> Iterator[QuestionError]:
    cell, objective = model.objective_cell, model.objective
    if cell and isinstance(objective, LinearForm) and abs(objective.constant) > 0:
        area = replace(cell.area, columns=2)  # Ignoring the cell alone passes over the model.
        doubt = (
            f"the total in {cell.area.address} includes {number(objective.constant)} that no "
            "decision can change, and ifctp-xl has no place for such a cost."
        )
        yield QuestionError(doubt, cell.area, [ignoring("show the costs without it", area)])


def input_ranges(
    model: LinearModel, fields: Mapping[str, Iterable[float | str]]
) -> Iterator[RangeRead]:
    """The inputs alone, so that trying a plan on the sheet does not make ours look out of date."""
    sheet, listed = model.evaluator, set[Address]()
    for field, figures in fields.items():
        cells = {at for v in figures if isinstance(v, float) and (at := origin_of(v))}
        for area in _pieces(cells - listed, sheet.derived | sheet.decisions.keys()):
            listed.update(addresses(area))
            yield RangeRead(spoken(field).capitalize(), area)
    small = (area for area in sheet.inputs if area.rows * area.columns <= len(sheet.decisions) * 4)
    others = {cell for area in small for cell in addresses(area)} - listed
    outputs = sheet.derived | sheet.decisions.keys()
    yield from (RangeRead("Other inputs", area) for area in _pieces(others - outputs, outputs))


def _pieces(cells: set[Address], outputs: set[Address]) -> list[Area]:
    """A few rectangles that hold the cells."""
    pieces: list[Area] = []
    for name in sorted({cell.sheet for cell in cells}):
        areas = joined(joined(cell.area for cell in sorted(cells) if cell.sheet == name))
        whole = spanning(*areas)
        compact = whole.rows * whole.columns <= 2 * len(cells)
        if len(areas) > _MOST_OTHER_RANGES or (compact and outputs.isdisjoint(addresses(whole))):
            areas = (whole,)
        pieces += areas
    return pieces
