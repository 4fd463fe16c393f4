"""Figures whose heading says what they are only in the light of the other tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.reading.fields import NO_LIMIT
from ifctp_xl.reading.found_figures import HEADED, UNTITLED, Cells, Finding
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.selection.networks.depot_tables import caption_of
from ifctp_xl.reading.selection.table_fit import all_strips, each_once
from ifctp_xl.reading.values.cells import name_of
from ifctp_xl.reading.values.headings import (
    heading_of,
    is_overhead,
    is_per_truck,
    is_per_unit,
    subject_of,
    words_of,
)
from ifctp_xl.reading.values.network_headings import end_of, network_meaning

_PLANTS = frozenset(("plant", "factory", "supplier", "mill", "source"))
_TRUCK_SIZE = re.compile("(?:truck|vehicle|container|truckload) (?:size|capacity)")
_OVERHEAD_RATIO = 20
"""A site's cost is paid once if it is this many typical unit costs. Less leaves a question."""


def with_network_fields(findings: Sequence[Finding], charged: bool = False) -> list[Finding]:
    """With the columns Truck size and Min output as those fields, and the end of any Distance.

    `charged` says that a rate gives a fixed charge.
    """
    charged = charged or any(finding.field == "fixed_charge" for finding in findings)

    def field_of(finding: Finding) -> str | None:
        meaning = network_meaning(finding.heading)
        if meaning == "truck_size" and len(finding.names) == 2:
            # A list's only figures pass for its costs under any heading, and are then untitled.
            free = finding.field is None or not finding.listed or finding.rank == UNTITLED
            return meaning if free and _sizes_trucks(finding, findings, charged) else None
        if meaning == "min_output" and len(finding.names) == 1:
            return None if _is_end_of_supply(finding, findings) else meaning
        return None

    def read(finding: Finding) -> Finding:
        field = field_of(finding)
        if field or (finding.field is None and network_meaning(finding.heading) == "distance"):
            return replace(finding, field=field, end=end_of(finding.heading))
        return finding

    return list(map(read, findings))


def _sizes_trucks(finding: Finding, among: Sequence[Finding], charged: bool) -> bool:
    """With nothing to pay for a truck, a size that cannot be read is only information."""
    if charged:
        return True
    ends = [f for f in among if f.table == finding.table and f.listed] or [finding]
    sizes = [f.figures.values for f in ends if network_meaning(f.heading) == "truck_size"]
    given = [set(row) - {None} for row in zip(*sizes, strict=True)]
    return all(len(row) < 2 and all(type(c) is float and c > 0 for c in row) for row in given)


def _is_end_of_supply(finding: Finding, among: Sequence[Finding]) -> bool:
    """A Min output is the low of the supply if it stands beside a Max output."""
    supplies = [
        f for f in among if f.table == finding.table and f.field == "supply" and f is not finding
    ]
    if end_of(finding.heading) or len(supplies) != 1 or supplies[0].end != "high":
        return False
    return "output" in subject_of(supplies[0].heading)


def with_implied_fields(findings: list[Finding]) -> list[Finding]:
    costs = [f for f in findings if f.field == "unit_cost" and len(f.names) == 2]
    sites = {f.table for f in findings if f.field in ("supply", "opening_cost") and f.listed}
    sites -= {f.table for f in costs if f.listed}
    taken = {(f.table, f.field) for f in findings}

    def read(finding: Finding) -> Finding:
        if finding.crossed and finding.rank < HEADED and _limits_lanes(finding, costs):
            return replace(
                finding, field="max_quantity", end=None, heading=finding.caption, rank=HEADED
            )
        if finding.field or len(finding.names) != 1 or finding.table not in sites:
            return finding
        field = _site_cost(finding, costs)
        if field is None or (finding.table, field) in taken:
            return finding
        return replace(finding, field=field, end=heading_of(finding.heading).end)

    found = [part for finding in map(read, findings) for part in _by_truck(finding, findings)]
    return [*found, *_unlimited(found)]


def _by_truck(finding: Finding, among: Sequence[Finding]) -> Iterator[Finding]:
    """Beside what a truck holds, a cost per truck is the fixed charge. It may be the only cost."""
    if not (finding.listed and len(finding.names) == 2):
        yield finding
        return
    beside = [other for other in among if other.table == finding.table]
    charges = [f for f in beside if is_per_truck(f.heading) and heading_of(f.heading).of_cost]
    sizes = [f for f in beside if _TRUCK_SIZE.fullmatch(" ".join(words_of(f.heading)))]
    if not (len(charges) == len(sizes) == 1 and finding in (*charges, *sizes)):
        yield finding
    elif finding in sizes:
        yield replace(finding, field="truck_size", end=None)
    else:
        yield replace(finding, field="fixed_charge")
        if not any(f.field == "unit_cost" for f in beside if f is not finding):
            free = [0.0 if kind_of(c) is Kind.FIGURE else c for c in finding.figures.values]
            yield replace(finding.holding(free), field="unit_cost")


def _unlimited(findings: Sequence[Finding]) -> Iterator[Finding]:
    """Sources that have no figure that could be a supply can each meet the whole demand.

    They are plants that feed some depots, or else the only sites with an opening cost.
    """
    demands = [finding for finding in findings if finding.field == "demand"]
    supplies = [finding for finding in findings if "supply" in _fields_named(finding)]
    if len(demands) != 1 or demands[0].tags or not all(map(_is_of_depots, supplies)):
        return
    wanted = [cell for cell in demands[0].figures.values if type(cell) is float]
    sites = [f for f in findings if f.field == "opening_cost" and len(f.names) == 1]
    plants = _plants_feeding([*supplies, *filter(_is_of_depots, sites)], findings)
    found = plants or [site.names[0] for site in sites if not supplies]
    if len({names.keys for names in found}) != 1 or len(wanted) < len(demands[0].figures.values):
        return
    names = each_once(found[0])
    others = all_strips([f for f in findings if f.field != "unit_cost" or not f.rank])
    if not any(strip.names[0].keys == names.keys and _is_unexplained(strip) for strip in others):
        figures = replace(names, values=[sum(wanted)] * len(names.values))
        yield Finding(
            field="supply", figures=figures, names=(names,), table=names.area, heading=NO_LIMIT
        )


def _is_of_depots(strip: Finding) -> bool:
    return len(strip.names) == 1 and heading_of(caption_of(strip.names[0])).names == "either"


def _plants_feeding(depots: Sequence[Finding], findings: Sequence[Finding]) -> list[Cells]:
    """The other side of titled costs for some depots, if a heading calls those places plants."""
    keys = {strip.names[0].keys for strip in depots}
    legs = [f for f in findings if keys and f.field == "unit_cost" and f.rank and len(f.names) == 2]
    sides = [far for leg in legs for near, far in (leg.names, leg.names[::-1]) if near.keys in keys]

    def are_plants(names: Cells) -> bool:
        alike = (other for f in findings for other in f.names if other.keys == names.keys)
        texts = [*map(caption_of, alike), names.values[0]]
        return any(not _PLANTS.isdisjoint(words_of(name_of(text))) for text in texts)

    wanting = {f.names[0].keys for f in findings if f.field == "demand"}
    return [names for names in sides if names.keys not in wanting and are_plants(names)]


def _fields_named(finding: Finding) -> set[str | None]:
    return {finding.field, *(heading_of(text).field for text in finding.captions)}


def _is_unexplained(strip: Finding) -> bool:
    said = heading_of(strip.heading)
    known = strip.field or said.other == "attribute" or strip.heading.lower() in ("x", "y")
    return not known and Kind.FIGURE in map(kind_of, strip.figures.values)


def _limits_lanes(grid: Finding, costs: Sequence[Finding]) -> bool:
    """A grid titled Capacity, with the same names on both sides as a titled grid of costs."""
    said = grid.caption
    if not (heading_of(said).plain and "capacity" in words_of(said)) or grid.rank > UNTITLED:
        return False
    names = {cells.keys for cells in grid.names}
    return any(other.rank > UNTITLED and {c.keys for c in other.names} == names for other in costs)


def _site_cost(strip: Finding, costs: Sequence[Finding]) -> str | None:
    """A Variable cost is paid on all that a site ships, and a large Operating cost once."""
    heading = heading_of(strip.heading)
    if is_overhead(strip.heading):
        own = [cell for cell in strip.figures.values if type(cell) is float and cell]
        rates = sorted(c for table in costs for c in table.figures.values if type(c) is float and c)
        large = own and rates and min(own) >= _OVERHEAD_RATIO * rates[len(rates) // 2]
        return "opening_cost" if large else None
    words = set(words_of(strip.heading))
    freight = words & {"transport", "transportation", "shipping", "freight", "delivery", "total"}
    paid = heading.field == "unit_cost" and (heading.plain or "handling" in words)
    return "production_cost" if paid and is_per_unit(strip.heading) and not freight else None
