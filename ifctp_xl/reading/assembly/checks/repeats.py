"""Places and lanes that are listed more than once."""

from collections.abc import Callable, Iterator

import numpy as np

from ifctp_xl.books.area import Area
from ifctp_xl.model.arrays import Ints
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.assembly.parse_figures import Parsed
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.values.cells import key_of, shown

_REMEDIES = {
    "period": "ifctp-xl plans one period: keep the rows of one.",
    "product": "For several products, the sources and the destinations each need a Product column: "
    "ifctp-xl cannot share one supply or demand among products.",
}


def repeats(owners: Ints) -> Iterator[tuple[int, int]]:
    """Each entry whose owner an earlier one has, after the first such. -1 is no owner."""
    firsts, later = _repeated(owners)
    return zip(firsts.tolist(), later.tolist(), strict=True)


def _repeated(owners: Ints) -> tuple[Ints, Ints]:
    _, firsts, inverse = np.unique(owners, return_index=True, return_inverse=True)
    later = np.flatnonzero((firsts[inverse] != np.arange(len(owners))) & (owners >= 0))
    return firsts[inverse[later]], later


def listed_twice(
    who: str, place: Callable[[int], Area], pair: tuple[int, int], finding: Finding | None = None
) -> Fault:
    one, other = map(place, pair)
    where = f"rows {one.row + 1} and {other.row + 1}"
    where = f"{one.address} and {other.address}" if one.row == other.row else where
    where = f"{one} and {other}" if one.sheet != other.sheet else where
    for tag, remedy in _REMEDIES.items():
        cells = finding.tag(tag) if finding else None
        if cells and len({key_of(cells.values[k]) for k in pair}) > 1:
            return Fault(f"{who} is listed for two {tag}s, in {where}. {remedy}", other)
    if finding and finding.field and len(finding.names) == 1:
        figures = dict.fromkeys(finding.figures.values[k] for k in pair)
        if len(figures) > 1:
            both = " and ".join(shown(figure) or "none" for figure in figures)
            return Fault(
                f"{who} is listed with two figures for its {spoken(finding.field)}, "
                f"{both}, in {where}. Give it one, or rename one of the two.",
                other,
            )
    return Fault(f"{who} is listed twice, in {where}. Keep one, or rename one.", other)


def once_each(
    field: str,
    finding: Finding,
    parsed: Parsed,
    owners: Ints,
    name: Callable[[int], str],
    faults: list[Fault],
) -> Ints:
    """For a figure that all products share: the owners, with -1 for all but one row of each."""
    given = np.where(parsed.blank | parsed.struck, -1, owners)
    kept = np.where((given < 0) & np.isin(owners, given), -1, owners)
    cells, (firsts, later) = finding.figures, _repeated(given)
    kept[later] = -1
    differ = (parsed.low[firsts] != parsed.low[later]) | (parsed.high[firsts] != parsed.high[later])
    differ &= ~np.isnan(parsed.low[firsts] + parsed.low[later])
    for first, k in zip(firsts[differ].tolist(), later[differ].tolist(), strict=True):
        message = (
            f"{spoken(field, finding.end)} of {name(int(owners[k]))} is "
            f"{shown(cells.values[k])} here, but {shown(cells.values[first])} in "
            f"{cells.place(first)}. All products share a {SHEET_COLUMNS[field].table}'s "
            f"{spoken(field)}: make them agree, or give it once."
        )
        faults.append(Fault(message, cells.place(k)))
    return kept
