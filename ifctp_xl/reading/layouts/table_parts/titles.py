"""What the words around a grid say that it holds, and which way round it is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ifctp_xl.reading.fields import End, Side, opposite
from ifctp_xl.reading.found_figures import HEADED, SHEET_NAMED, UNTITLED
from ifctp_xl.reading.layouts.table_parts.sheet_scan import SheetScan
from ifctp_xl.reading.layouts.table_parts.table_outline import Outline
from ifctp_xl.reading.values.headings import Heading, heading_of


class Title(NamedTuple):
    text: str
    meaning: Heading
    rank: int


def title_of(page: SheetScan, texts: Sequence[str]) -> Title:
    """From the corner, the rows above or the sheet's name. Failing all those, unit costs."""
    end: End | None = None
    for text in texts:
        heading = heading_of(text)
        if heading.of_lanes:
            return Title(text, replace(heading, end=end or heading.end), HEADED)
        if heading.other in ("plan", "gain") or (
            heading.plain and heading.other not in (None, "attribute")
        ):
            return Title(text, heading, HEADED)
        end = end or (heading.end if heading.plain else None)
    text = next((text for text in texts if text and not heading_of(text).names), "")
    lows = [f for table in page.tables[-1:] for f in table.findings if f.crossed and f.end == "low"]
    if end == "high" and lows:
        return Title(text, Heading(lows[0].field, end), lows[0].rank)
    heading = heading_of(page.title)
    end = end or (heading.end if heading.plain else None)
    if heading.of_lanes or (heading.plain and heading.other not in (None, "attribute")):
        return Title(text, replace(heading, end=end), SHEET_NAMED)
    return Title(text, Heading("unit_cost", end), UNTITLED)


def side_of_rows(page: SheetScan, frame: Outline) -> Side | None:
    """From a corner such as `From \\ To`, or a `Destination` above the columns' names."""
    corner = frame.corner.text if frame.corner.heading.names else ""
    if side := next(
        filter(None, (heading_of(word).side for word in re.split(r"\W+", corner))), None
    ):
        return side
    above = (heading_of(page.grid.at(frame.header.row - 1, c.index)).side for c in frame.columns)
    return next((opposite(side) for side in above if side), None)
