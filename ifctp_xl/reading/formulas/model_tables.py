"""A recognised model in the form that the layouts give: figures with their names and cells."""

import math
from collections.abc import Iterator, Sequence
from operator import attrgetter

from ifctp_xl.books.area import spanning
from ifctp_xl.books.book import Book
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import SIDES
from ifctp_xl.reading.formulas.evaluation.linear_form import LinearForm, origin_of
from ifctp_xl.reading.formulas.input_ranges import input_ranges
from ifctp_xl.reading.formulas.model_doubts import constant_doubts, unmeetable_doubts
from ifctp_xl.reading.formulas.model_slips import Slips
from ifctp_xl.reading.formulas.recognition.captions import value_at
from ifctp_xl.reading.formulas.recognition.modelled_network import ModelledNetwork, Owner, Route
from ifctp_xl.reading.found_figures import MODELLED, Finding, ScatteredCells
from ifctp_xl.reading.selection.networks.depot_tables import transit_note
from ifctp_xl.reading.selection.networks.stacking import Placed
from ifctp_xl.reading.selection.table_set import FarLimit, Modelled, Remarks, SheetPlan, TableSet
from ifctp_xl.reading.values.cells import key_of, means_none


def model_tables(book: Book, network: ModelledNetwork) -> TableSet:
    model, slips = network.model, Slips(book, network)
    notes = slips.mend()
    passing = [site.name for site in network.sites() if site.stands_in and site.kind != "depot"]
    if passing:
        notes.append(transit_note(passing))
    figures = {field: network.figures[field] for field in SHEET_COLUMNS if field in network.figures}
    depots = [site.name for site in network.sites("depot")]
    unmeetable = next((rule for each in network.limits for rule in each.unmeetable), None)
    doubts = [*unmeetable_doubts(model, unmeetable), *constant_doubts(model), *slips.doubts()]
    return TableSet(
        {field: [_finding(book, network, field)] for field in figures},
        sheet=model.sheet,
        modelled=Modelled(
            model,
            plans=list(_sheet_plans(book, network)),
            far_limits=list(_far_limits(network)),
            site_rules=network.site_rules,
            untraced=slips.untraced,
        ),
        remarks=Remarks(doubts=doubts, notes=notes),
        options=network.options,
        depots=_cells(book, depots) if depots else None,
        ranges=list(input_ranges(model, {k: v.values() for k, v in figures.items()})),
    )


def _finding(book: Book, network: ModelledNetwork, field: str) -> Finding:
    figures, tags = network.figures[field], {}
    values = _cells(book, [_entry(book, network, *key, value) for key, value in figures.items()])
    sides = zip(*(_names(owner) for owner, _ in figures), strict=True)
    if network.products and SHEET_COLUMNS[field].by_product:
        tags["product"] = _cells(book, [network.products[product or 0] for _, product in figures])
    if SHEET_COLUMNS[field].table == "lane" and any(route.carrier for route in network.routes):
        routes = (owner for owner, _ in figures if isinstance(owner, Route))
        tags["carrier"] = _cells(book, [r.carrier or (r.start.name[0], None) for r in routes])
    names = tuple(_cells(book, side) for side in sides)
    return Finding(
        field=field, figures=values, names=names, table=values.area, rank=MODELLED, tags=tags
    )


def _cells(book: Book, entries: Sequence[Placed]) -> ScatteredCells:
    return ScatteredCells.of(book.read(entries[0][0].sheet), entries)


def _names(owner: Owner) -> tuple[Placed, ...]:
    return (owner.start.name, owner.end.name) if isinstance(owner, Route) else (owner.name,)


def _entry(
    book: Book, network: ModelledNetwork, owner: Owner, product: int | None, value: float | str
) -> Placed:
    """A figure at its own cell, or else at its decision, its total or its name.

    Excel takes text for 0. We read it, so that `x` is no lane and `4 to 8` is a range.
    """
    origin = None if isinstance(value, str) else origin_of(value)
    if origin and value:
        return origin.area, float(value)
    if isinstance(owner, Route):
        x = min(owner.flows, default=None) if product is None else owner.cells[product]
    else:
        x = owner.total
    if origin is None:
        place = x.area if x else _names(owner)[0][0]
        return place, value if isinstance(value, str) else float(value)
    typed, in_use = value_at(book, origin), x and network.model.evaluator.on_sheet(x) > 0
    is_read = isinstance(typed, str) and not (in_use and means_none(typed))
    return origin.area, typed if is_read else 0.0


def _far_limits(network: ModelledNetwork) -> Iterator[FarLimit]:
    """Those that a plan could break: a short supply's least, and a most that may be pushed past."""
    for limits in network.limits:
        short = [node for node in limits.supply if limits.allow_shortfall and node.low > 0]
        capped = [node for node in limits.demand if network.surplus and node.low > -math.inf]
        for side, nodes in zip(SIDES, (short, capped), strict=True):
            for node in nodes:
                site, product = network.site_of[node]
                rule = max(node.rows, key=attrgetter("low")).rule
                named = key_of(network.products[product][1]) if network.products else ""
                yield FarLimit(rule, side, key_of(site.name[1]), named, abs(node.low))


def _sheet_plans(book: Book, network: ModelledNetwork) -> Iterator[SheetPlan]:
    """The plan in the decisions, if there is one."""
    model, flows = network.model, dict[tuple[str, ...], float]()
    for route in network.routes:
        for product, x in route.cells.items():
            if x and (quantity := model.evaluator.on_sheet(x)):
                tagged = route.carrier, network.products[product] if network.products else None
                names = tuple(key_of(name and name[1]) for name in (*_names(route), *tagged))
                flows[names] = quantity * network.scale(x)
    cell, objective = model.objective_cell, model.objective
    total = cell and value_at(book, cell)
    if flows and cell and isinstance(objective, LinearForm) and isinstance(total, float):
        area = spanning(*(x.area for x in network.route_of))
        yield SheetPlan(area, flows, cell.area, total, network.unpriced + objective.constant)
