"""The tables that give a network's optional fields, such as its fixed charges."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ifctp_xl.model.errors import Fault
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.found_figures import HEADED, MODELLED, PICKED, Finding, Numbered, keys_in
from ifctp_xl.reading.selection.backbone import Backbone
from ifctp_xl.reading.selection.networks.depot_tables import as_depots
from ifctp_xl.reading.selection.networks.distance_tables import is_distance
from ifctp_xl.reading.selection.networks.legs import side_by_side
from ifctp_xl.reading.selection.networks.stacking import of_places
from ifctp_xl.reading.selection.sheet_plans import are_vogel_penalties, is_typed
from ifctp_xl.reading.selection.table_fit import fitted, fitted_lanes, strips_of, ways_round
from ifctp_xl.reading.selection.table_set import Remarks, TableSet
from ifctp_xl.reading.values.headings import heading_of


def completed(backbone: Backbone, chosen: Collection[str], others: Collection[str]) -> TableSet:
    """Tables on the `chosen` sheets win. Those on the sheets of `others` are not ours."""
    tables, own = backbone.tables, backbone.tables.sheets
    near = [
        f
        for f in backbone.findings
        if f.rank == PICKED or f.table.sheet in own or f.table.sheet not in others
    ]
    near += [replace(f, field="distance") for f in near if f.field is None and is_distance(f)]
    near += [strip for f in near if f.field == "fixed_charge" for strip in _as_openings(f)]
    strips = _by_owner(tables, [finding for finding in near if len(finding.names) == 1])
    faults, distance_faults = list[Fault](), list[Fault]()

    def merit(finding: Finding) -> tuple[int, ...]:
        sheet = finding.table.sheet
        sure = finding.rank if finding.rank >= MODELLED else 0
        return sure, sheet in chosen, finding.rank, sheet in own, is_typed(finding)

    found = {}
    for name, column in SHEET_COLUMNS.items():
        wrong = distance_faults if name == "distance" else faults
        if name in tables.fields or column.table == "place":
            continue  # Coordinates are matched to the places later.
        if column.table == "lane":
            suited = _for_lanes(tables, [f for f in near if f.field == name and len(f.names) == 2])
            found[name] = backbone.passing.stacked_lanes(side_by_side(name, suited, merit, wrong))
        elif rivals := [strip for strip in strips[column.table] if strip.field == name]:
            suited = list(_for_places(tables, rivals, column.table))
            kept = _names_kept(tables, suited, column.table)
            found[name] = of_places(side_by_side(name, suited, merit, wrong), kept.__contains__)
    return tables.with_fields(found).with_remarks(Remarks(faults, distance_faults))


def _as_openings(charges: Finding) -> Iterator[Finding]:
    """One line of fixed costs with no names at all is for the sources."""
    if charges.crossed and all(isinstance(names, Numbered) for names in charges.names):
        for strip in strips_of(charges):
            if len(strip.figures.values) == len(charges.figures.values):
                yield replace(strip, field="opening_cost", end=charges.end)


def _by_owner(tables: TableSet, strips: list[Finding]) -> dict[str, list[Finding]]:
    """The strips that each kind of place may own, with the fields that they then have."""
    if not (depots := tables.depots):
        return {"source": strips, "destination": strips, "depot": []}
    if depots.keys.isdisjoint(keys_in(tables.places)):
        of_ends = [strip for strip in strips if not strip.names[0].keys <= depots.keys]
    else:  # A shared name: the list tells whose.
        lists = {part.table for limit in tables.limits for part in limit.tables}
        of_ends = [strip for strip in strips if not strip.table.contains(depots.place(0))]
        strips = [strip for strip in strips if strip.table not in lists]
    return {"source": of_ends, "destination": of_ends, "depot": [*as_depots(strips, depots.keys)]}


def _for_places(tables: TableSet, strips: Sequence[Finding], owner: str) -> Iterator[Finding]:
    for fit, strip in (fitted(strip, tables.names[owner]) for strip in strips):
        if strip.rank >= MODELLED or (fit and not are_vogel_penalties(strip, tables.costs)):
            yield strip


def _names_kept(tables: TableSet, strips: Sequence[Finding], owner: str) -> frozenset[str]:
    """Where lists mix kinds of place, the others go. An unknown name stays, to be reported."""
    own = tables.names[owner].keys
    if owner == "depot":
        return own
    supply, demand = tables.limits
    mixed = tables.depots or supply.table == demand.table
    others = keys_in(tables.lane_ends) - own if mixed else frozenset()
    return keys_in(strip.names[0] for strip in strips) - others | {""}


def _for_lanes(tables: TableSet, among: Sequence[Finding]) -> list[Finding]:
    """Failing a better, a titled grid with our names on one side has mistakes on the other."""
    pairs = [fitted_lanes(finding, tables.costs, tables.typed_ends) for finding in among]
    halves = (way for _, table in pairs for way in ways_round(table) if _is_half_ours(way, tables))
    return [table for fit, table in pairs if fit or table.rank >= MODELLED] or [*halves][:1]


def _is_half_ours(table: Finding, tables: TableSet) -> bool:
    headings = (heading_of(cell) for names in table.names for cell in names.values[:20])
    named = table.rank >= HEADED and not any(h.field or h.is_end for h in headings)
    return named and any(a.keys & b.keys for a, b in zip(tables.places, table.ends, strict=True))
