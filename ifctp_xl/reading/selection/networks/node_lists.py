"""One list of all the places, in which a sign or a kind tells a supply from a demand."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.books.grid import Cell
from ifctp_xl.reading.fields import NEEDED, spoken
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.selection.networks.stacking import as_list, entries
from ifctp_xl.reading.values.cells import is_blank, key_of, means_none
from ifctp_xl.reading.values.headings import heading_of, words_of

_NET = re.compile(r"\b(?:supply|demand|net|balance|rhs|requirement|inflow|outflow)\b|^b(?: ?i)?$")
_PASSING = re.compile(r"trans[- ]?s?(?:hip|fer|it|bord)|intermedi|cross.?dock")
_MOST_KINDS = 6


def is_some(cell: Cell) -> bool:
    return not (cell == 0 or is_blank(cell) or means_none(cell))


def from_net_figures(strips: Sequence[Finding], lanes: Sequence[Finding]) -> Iterator[Finding]:
    """A supply and a demand for each column that has figures of both signs.

    The places that no lane reaches show which sign is the supply. Failing those, the heading does.
    """
    strips = [strip for strip in strips if len(strip.figures.values) > 1]
    named = {s.table for s in strips if {"supply", "demand"} & {*words_of(s.heading)}}
    for strip in strips:
        numbers = [cell for cell in strip.figures.values if isinstance(cell, float)]
        said = words_of(strip.heading)
        if not (numbers and min(numbers) < 0 < max(numbers) and _NET.search(" ".join(said))):
            continue
        if strip.table in named and not {"supply", "demand"} & {*said}:
            continue  # Beside the limits, a net flow is a plan's.
        others = {other.field for other in strips if other is not strip}
        lacking = {"supply": "demand", "demand": "supply"}.get(strip.field or "", "demand")
        if heading_of(strip.heading).of_cost or lacking in others:
            continue  # Then a negative figure is a mistake.
        rows = list(entries(strip))
        lists = [table for table in lanes if not table.crossed]
        starts, ends = ({k for table in lists for k in table.ends[side].keys} for side in (0, 1))
        votes = sum(
            (1 if cell > 0 else -1) * ((row.keys[0] in starts) - (row.keys[0] in ends))
            for row in rows
            if isinstance(cell := row.figure[1], float) and cell
        )
        sign = 1 if votes > 0 or (not votes and not _is_demand_positive(strip, said)) else -1
        for field, way in (("supply", sign), ("demand", -sign)):
            own = [
                row.holding(abs(cell)) if isinstance(cell, float) else row
                for row in rows
                if is_some(cell := row.figure[1])
                and (way * cell > 0 if isinstance(cell, float) else way == sign)
            ]
            yield replace(as_list(strip, own, [strip]), field=field, end=None)


def from_kinds(strips: Sequence[Finding]) -> Iterator[Finding]:
    """One column for all the places, beside one that calls each a plant, a depot or a customer."""
    sides = {strip.field for strip in strips}
    for types in strips if not sides >= {"supply", "demand"} else ():
        if not isinstance(types.figures.values[0], str):
            continue
        given = set(types.figures.values)
        kinds = {cell: _role_of_kind(cell) for cell in given} if len(given) <= _MOST_KINDS else {}
        amounts = [s for s in strips if s.table == types.table and _is_amount(s)]
        if None in kinds.values() or not {"supply", "demand"} <= {*kinds.values()} or amounts[1:]:
            continue
        for strip in (s for s in amounts if s.figures.rows == types.figures.rows):
            rows = list(zip(entries(strip), map(kinds.get, types.figures.values), strict=True))
            for field in ("supply", "demand", "depot_capacity"):
                own = [row for row, kind in rows if kind == field and is_some(row.figure[1])]
                if own:
                    found = replace(as_list(strip, own, [strip]), field=field, end=None)
                    yield replace(found, heading=spoken(field))


def _role_of_kind(cell: Cell) -> str | None:
    heading = heading_of(cell)
    if heading.names == "either" or _PASSING.search(key_of(cell)):
        return "depot_capacity"
    if heading.side:
        return NEEDED[heading.side]
    return heading.field if heading.field in ("supply", "demand") else None


def _is_amount(strip: Finding) -> bool:
    heading, said = heading_of(strip.heading), {*words_of(strip.heading)}
    meant = heading.field in ("supply", "demand") or heading.other == "quantity"
    unsigned = not any(type(cell) is float and cell < 0 for cell in strip.figures.values)
    return unsigned and not heading.end and (meant or {"supply", "demand"} <= said)


def _is_demand_positive(strip: Finding, said: list[str]) -> bool:
    text = key_of(strip.heading)
    if re.search(r"supply ?\(-\)|demand ?\(\+\)", text):
        return True
    return ("demand" in said or "inflow" in said) and "supply" not in said
