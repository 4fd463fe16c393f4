"""A model with depots, products, carriers or trucks, in the form that the layouts give."""

from collections.abc import Iterator

from ifctp_xl.books.area import spanning
from ifctp_xl.books.book import Book
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import SIDES
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, LinearForm
from ifctp_xl.reading.formulas.models.linear_model import (
    Constraint,
    InexpressibleError,
    LinearModel,
)
from ifctp_xl.reading.formulas.models.presolve import Presolved, presolve
from ifctp_xl.reading.formulas.recognition.flow_rules import FlowRules
from ifctp_xl.reading.formulas.recognition.incidence import Incidence, Node, close_ends, incidence
from ifctp_xl.reading.formulas.recognition.model_slips import BLANK_COST, blank_costs
from ifctp_xl.reading.formulas.recognition.named_network import FlowNetwork, Owner, Route, Site
from ifctp_xl.reading.formulas.recognition.node_limits import limits_of, oriented
from ifctp_xl.reading.formulas.recognition.node_names import Labeller
from ifctp_xl.reading.formulas.tables_from_model import (
    constant_doubts,
    figure_entry,
    input_ranges,
    sheet_plans,
    unmeetable_doubts,
)
from ifctp_xl.reading.found_figures import MODELLED, Finding, ScatteredCells
from ifctp_xl.reading.selection.networks.depot_tables import transit_note
from ifctp_xl.reading.selection.networks.stacking import Placed
from ifctp_xl.reading.selection.picks.question import QuestionError
from ifctp_xl.reading.selection.table_set import FarLimit, Modelled, Remarks, TableSet
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.reading.values.network_headings import is_period


def network_tables(book: Book, model: LinearModel, objective: LinearForm) -> TableSet | None:
    """None if the model is no more than sources and destinations. Raises InexpressibleError."""
    rows, labeller = (
        presolve(model, objective, switches=not _is_a_route(model)),
        Labeller(book, model, objective),
    )

    def is_supply(node: Node) -> bool:
        return any(h.field == "supply" and not h.limit for h in labeller.captions(node.limit_cell))

    found = incidence(rows, is_supply)
    if not any(len(part) > 1 for part in found.parts):
        return None
    for part in found.parts:
        close_ends(part, rows, found.scales)
    limits = [oriented(part, labeller) for part in found.parts]
    if not all(each.allow_shortfall for each in limits):
        # Only all products together can go short. Read backwards, a short supply is a demand.
        for k in (k for k, each in enumerate(limits) if each.allow_shortfall):
            for node in found.parts[k]:
                node.turn()
            limits[k] = limits_of(found.parts[k])
    network = FlowNetwork(found.parts, limits, labeller, apart=False)
    more = network.sites("depot") or network.products or any(r.carrier for r in network.routes)
    if not ((more or rows.trucks) and any(each.wanted and each.supply for each in limits)):
        return None
    nodes = [node for part in found.parts for node in part]
    if torn := [row.rule for node in nodes if node.low > node.high for row in node.rows]:
        raise InexpressibleError([(rule, "no plan can meet") for rule in torn], optional=False)
    if stocks := _between_periods(found, labeller):
        why = "carries stock from one period to the next, and ifctp-xl plans one period"
        raise InexpressibleError([(row.rule, why) for row in stocks], optional=False)
    if refused := [row for each in limits for row in each.refused]:
        if any(min(row.terms.values()) < 0 < max(row.terms.values()) for row in found.extra):
            return None  # It is no network, and only a part of it looks like one.
        rules = {row.rule: "makes a source ship at least some amount" for row in refused}
        needed = any(row.rule in rules for node in nodes if node.low <= 0 for row in node.rows)
        raise InexpressibleError(rules.items(), optional=not needed)
    try:
        _add_rules(model, rows, found, network, any(each.allow_shortfall for each in limits))
    except InexpressibleError as refusal:
        if not network.products:
            raise
        # A limit on one product can be kept, if the products then share nothing.
        network = FlowNetwork(found.parts, limits, labeller, apart=True)
        try:
            _add_rules(model, rows, found, network, any(each.allow_shortfall for each in limits))
        except InexpressibleError:
            raise refusal from None
    far_limits = []
    unmeetable = next((row.rule for each in limits for row in each.unmeetable), None)
    for (site, product), (rule, amount) in network.far_limits.items():
        named = key_of(network.products[product][1]) if network.products else ""
        side = SIDES[site.kind != "source"]
        if not (unmeetable and side == "source"):
            far_limits.append(FarLimit(rule, side, key_of(site.name[1]), named, amount))
    doubts = [*unmeetable_doubts(model, unmeetable), *constant_doubts(model)]
    return _as_tables(book, model, found, network, far_limits, doubts)


def _is_a_route(model: LinearModel) -> bool:
    """Whether binary decisions are the flows themselves, as when one load looks for its way."""
    sums = [row for row in model.constraints if len(row.terms) > 1]
    balanced = all(row.low == row.high and {*map(abs, row.terms.values())} == {1} for row in sums)
    return balanced and model.binaries >= model.evaluator.decisions.keys()


def _between_periods(found: Incidence, labeller: Labeller) -> list[Constraint]:
    """The balances, if each is labelled with a period and some flow joins two of them."""
    nodes = [node for part in found.parts for node in part if node.passes_on]
    leaving, entering = ({x for node in nodes for x in node.flows(sign)} for sign in (1, -1))
    periods = [frozenset(filter(is_period, labeller.of_node(node))) for node in nodes]
    linked = all(periods) and len(set(periods)) > 1 and not leaving.isdisjoint(entering)
    return [row for node in nodes for row in node.rows] if linked else []


def _add_rules(
    model: LinearModel, rows: Presolved, found: Incidence, network: FlowNetwork, short: bool
) -> None:
    if short:
        network.options["allow_shortfall"] = True
    FlowRules(model, rows, found, network)
    if "source" in network.max_open:
        network.options["max_open_sources"] = network.max_open["source"]
    if "depot" in network.max_open:
        network.options["max_open_depots"] = network.max_open["depot"]


def _as_tables(
    book: Book,
    model: LinearModel,
    found: Incidence,
    network: FlowNetwork,
    far_limits: list[FarLimit],
    doubts: list[QuestionError],
) -> TableSet:
    grid, sheet = book.read(model.sheet), model.evaluator
    notes = [*_blank_costs(book, model, network), *_transit_notes(network)]
    carried = any(route.carrier for route in network.routes)

    def cells(entries: list[Placed]) -> ScatteredCells:
        return ScatteredCells.of(book.read(entries[0][0].sheet), entries)

    fields = {}
    for field in (name for name in SHEET_COLUMNS if name in network.figures):
        figures = network.figures[field]
        values = cells([_entry(book, model, *key, value) for key, value in figures.items()])
        names = tuple(
            cells(list(side)) for side in zip(*(_names(o) for o, _ in figures), strict=True)
        )
        tags = {}
        if network.products and SHEET_COLUMNS[field].by_product:
            tags["product"] = cells([network.products[product or 0] for _, product in figures])
        if carried and SHEET_COLUMNS[field].table == "lane":
            routes = (owner for owner, _ in figures if isinstance(owner, Route))
            tags["carrier"] = cells([r.carrier or (r.start.name[0], None) for r in routes])
        fields[field] = [
            Finding(
                field=field,
                figures=values,
                names=names,
                table=values.area,
                rank=MODELLED,
                tags=tags,
            )
        ]
    depots = [site.name for site in network.sites("depot")]
    flows: dict[tuple[str, ...], float] = {}
    for route in network.routes:
        for product, x in route.cells.items():
            if x and (quantity := sheet.on_sheet(x) * found.scales.get(x, 1)) > 0:
                tagged = route.carrier, network.products[product] if network.products else None
                flows[tuple(key_of(n and n[1]) for n in (*_names(route), *tagged))] = quantity
    area = spanning(*(x.area for route in network.routes for x in route.flows))
    return TableSet(
        fields,
        sheet=model.sheet,
        modelled=Modelled(
            model,
            plans=sheet_plans(book, model, area, flows, network.unpriced),
            far_limits=far_limits,
            site_rules=[
                rule.with_sites(lambda site: (site.kind, key_of(site.name[1])))
                for rule in network.site_rules
            ],
        ),
        options=network.options,
        remarks=Remarks(doubts=doubts, notes=notes),
        depots=ScatteredCells.of(grid, depots) if depots else None,
        ranges=list(input_ranges(model, {k: v.values() for k, v in network.figures.items()})),
    )


def _names(owner: Owner) -> tuple[Placed, ...]:
    return (owner.start.name, owner.end.name) if isinstance(owner, Route) else (owner.name,)


def _entry(
    book: Book, model: LinearModel, owner: Owner, product: int | None, value: float | str
) -> Placed:
    x: Address | None = None
    if isinstance(owner, Route):
        x = min(owner.flows, default=None) if product is None else owner.cells[product]
    in_use = bool(x and model.evaluator.on_sheet(x) > 0)
    return figure_entry(book, x.area if x else _names(owner)[0][0], value, in_use)


def _blank_costs(book: Book, model: LinearModel, network: FlowNetwork) -> Iterator[Fault]:
    """A blank is no lane, unless the sheet's plan uses one or a place has only blanks."""
    cells = blank_costs(book, model)
    arcs = ((route, k, x) for route in network.routes for k, x in route.cells.items() if x)
    blank = {x: (route, product) for route, product, x in arcs if x in cells}
    if any(map(model.evaluator.on_sheet, blank)):
        return

    def is_priced(site: Site, sign: int) -> bool:
        return not (site.has_total and site.flows[sign] <= blank.keys())

    closed = [
        x
        for x, (route, _) in blank.items()
        if is_priced(route.start, 1) and is_priced(route.end, -1)
        if (route, None) not in network.figures.get("lane_status", {})
    ]
    for route, product in map(blank.__getitem__, closed):
        network.put("unit_cost", route, "x", product)
    if closed:
        yield Fault(BLANK_COST, cells[closed[0]].area)


def _transit_notes(network: FlowNetwork) -> Iterator[Fault]:
    if places := [site.name for site in network.sites() if site.stands_in and site.kind != "depot"]:
        yield transit_note(places)
