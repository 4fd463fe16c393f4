"""Carriers that are named in titles and headings, as in `Rail cost` beside `Road cost`."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import listed
from ifctp_xl.reading.found_figures import HEADED, MODELLED, Finding
from ifctp_xl.reading.selection.networks.stacking import tagged
from ifctp_xl.reading.values.headings import heading_of
from ifctp_xl.reading.values.network_headings import carrier_in


def by_carrier(
    findings: Sequence[Finding], sheets: Collection[str], notes: list[Fault]
) -> list[Finding] | None:
    """The findings, with the carrier that each table of lanes is for.

    None unless some lanes have costs for several carriers, and no others. A carrier's sheet that
    is among `sheets` was chosen alone, and a tableau with its own limits is a problem of its own.
    """
    if any(finding.rank >= MODELLED and finding.field == "unit_cost" for finding in findings):
        return None
    lanes = [f for f in findings if len(f.names) == 2 and "carrier" not in f.tags]
    named = {
        f: name for f in lanes if (name := next(filter(None, map(carrier_in, f.captions)), ""))
    }
    costs = [f for f in named if _field_of(f) == "unit_cost"]
    rivals = [f for f in costs if any(named[g] != named[f] and _same_leg(f, g) for g in costs)]
    others = [f for f in lanes if f.field == "unit_cost" and f not in named]
    homes, tables = {f.table.sheet for f in rivals}, {f.table for f in rivals}
    tableaux = {f.table for f in findings if f.field == "demand"} & tables
    if not rivals or len(tableaux) > 1 or (len(homes) > 1 and not homes.isdisjoint(sheets)):
        return None
    if any(_same_leg(one, other) for one in rivals for other in others):
        return None
    carriers = list(dict.fromkeys(named[table] for table in rivals))
    message = f"{listed(carriers)} were read as carriers, and the plan chooses among them."
    notes.append(Fault(message, rivals[0].table))

    def read(table: Finding) -> Finding:
        if named.get(table) not in carriers or not any(_same_leg(table, f) for f in rivals):
            return table
        end = table.end or heading_of(table.heading).end
        table, name = replace(table, field=_field_of(table), end=end, rank=HEADED), named[table]
        return tagged(table, "carrier", name)

    return list(map(read, findings))


def _field_of(table: Finding) -> str | None:
    """In a list, the layouts give a field only to the plainest of such headings."""
    heading = heading_of(table.heading)
    return table.field or (heading.field if heading.of_lanes and not heading.extra else None)


def _same_leg(one: Finding, other: Finding) -> bool:
    ways = (other.names, other.names[::-1])
    return any(all(a.keys & b.keys for a, b in zip(one.names, way, strict=True)) for way in ways)
