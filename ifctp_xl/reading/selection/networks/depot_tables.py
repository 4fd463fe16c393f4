"""Which places are depots, and what is said of them."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import Cell
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.schema import COLUMNS
from ifctp_xl.reading.fields import DEPOT, TRANSIT
from ifctp_xl.reading.found_figures import PICKED, STANDARD, Cells, Finding, Numbered
from ifctp_xl.reading.selection.networks.stacking import Entry, Placed
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring, picking
from ifctp_xl.reading.values.cells import key_of, name_key, name_of, shown
from ifctp_xl.reading.values.headings import heading_of, words_of
from ifctp_xl.reading.values.network_headings import depot_field

DEPOTS_SHEET = "depots"
_OWN = (None, *(name for name, column in COLUMNS.items() if column.table == "depot"))
_AT_DEPOTS: dict[str | None, str] = {
    "production_cost": "handling_cost",
    "opening_cost": "depot_opening_cost",
}
"""What a source's figure is, for a place that turns out to pass goods on."""


def caption_of(names: Cells) -> Cell:
    """The heading of some names."""
    first = names.place(0)
    if isinstance(names, Numbered):
        return None
    if len(names.rows) == 1 < len(names.columns):
        return names.grid.at(first.row, first.column - 1)
    above = (names.grid.at(first.row - k, first.column) for k in (1, 2))
    return next((cell for cell in above if cell is not None), None)


def depot_lists(findings: Sequence[Finding]) -> list[Finding]:
    """A finding from each list that is headed like depots and has no demand, surest first."""
    wanting = {finding.table for finding in findings if finding.field == "demand"}
    found: dict[Area, Finding] = {}
    for finding in findings:
        if not finding.names or finding.table in wanting or _is_of_lanes(finding):
            continue
        headed = heading_of(caption_of(finding.names[0])).names == "either"
        if headed or is_declared(finding):
            found.setdefault(finding.table, finding)
    return sorted(
        found.values(), key=lambda finding: (finding.rank != PICKED, not is_declared(finding))
    )


def is_declared(finding: Finding) -> bool:
    """True on the sheet Depots, and in a range that was picked for depots."""
    picked = finding.rank == PICKED and len(finding.names) == 1 and finding.field in _OWN
    return picked or name_key(finding.table.sheet) == DEPOTS_SHEET


def _is_of_lanes(finding: Finding) -> bool:
    """False for a list that passes for a grid, since none of its headings is a source's."""
    if not finding.crossed:
        return len(finding.names) == 2
    captions = map(name_of, finding.names[1].values)
    return not any(depot_field(text) or heading_of(text).other == "attribute" for text in captions)


def may_be_capacity(supply: Finding) -> bool:
    """Whether what looks like a supply may be the most that a depot receives."""
    of_sources = heading_of(caption_of(supply.names[0])).side == "source" or supply.rank >= STANDARD
    return depot_field(supply.heading) == "depot_capacity" and not of_sources


def stock_question(supply: Finding) -> QuestionError:
    area = supply.picked_as
    doubt = (
        f"{shown(supply.heading)} is given for depots, which ship on only what they receive. "
        "If it is a stock of their own, list it as a source, with a free lane to its depot."
    )
    answers = [picking("use it as their capacity", "depot_capacity", area)]
    return QuestionError(doubt, supply.figures.area, [*answers, ignoring("plan without it", area)])


def as_depots(strips: Sequence[Finding], depots: Set[str]) -> Iterator[Finding]:
    """The strips that name some depots, with the fields that their headings then mean."""
    for strip in strips:
        picked = strip.rank == PICKED and strip.field in _OWN
        field = strip.field if picked else _AT_DEPOTS.get(strip.field) or depot_field(strip.heading)
        named = strip.named_like(depots)
        if field and (picked or named.names[0].keys & depots):
            end = strip.end or (None if picked else heading_of(strip.heading).end)
            least = not {"min", "minimum"}.isdisjoint(words_of(strip.heading))
            if picked or not (field == "depot_capacity" and least):
                yield replace(named, field=field, end=end)


def depot_name(name: Cell, taken: Set[str]) -> str:
    """One that tells it from the sources and destinations."""
    return name_of(name) + DEPOT * (key_of(name) in taken)


def in_transit(name: Placed) -> Placed:
    return name[0], name_of(name[1]) + TRANSIT


def transit_note(places: Sequence[Placed]) -> Fault:
    said = listed(list(dict.fromkeys(name_of(name) for _, name in places)))
    message = f"goods may pass through {said}, so each has a depot too, marked{TRANSIT}."
    return Fault(message, places[0][0])


def rerouted(row: Entry, split: Set[str]) -> Entry:
    """A lane, with the depot in the place of each end that has one."""
    names = (in_transit(name) if key_of(name[1]) in split else name for name in row.names)
    return row._replace(names=tuple(names))
