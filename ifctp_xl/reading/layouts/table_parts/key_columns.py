"""The columns of a list that say which product, carrier or period a row is for."""

from collections.abc import Sequence
from dataclasses import replace

from ifctp_xl.reading.found_figures import UNTITLED, Finding
from ifctp_xl.reading.layouts.table_parts.header_row import Column
from ifctp_xl.reading.values.headings import subject_of
from ifctp_xl.reading.values.network_headings import TAGS, end_of, network_meaning


def tag_columns(columns: Sequence[Column]) -> dict[str, list[int]]:
    """Of a product's code and its name, the first counts. A carrier and a mode count together."""
    found: dict[str, list[int]] = {}
    for column in columns:
        if (tag := network_meaning(column.text)) in TAGS and (tag == "carrier" or tag not in found):
            found.setdefault(str(tag), []).append(column.index)
    return found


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
