"""A lane that is typed in one cell, as `Leeds -> York`, `Leeds to York` or `Leeds - York`."""

import re
from collections.abc import Iterator, Set
from functools import cache
from typing import NamedTuple

from ifctp_xl.books.grid import Cell
from ifctp_xl.reading.values.cells import key_of, name_key, name_of, shown, unreadable
from ifctp_xl.reading.values.headings import heading_of, words_of

_DASH = "[-\u2010-\u2015\u2212]"
_ARROW = re.compile(rf"(?:{_DASH}*|=+)>+|[→⟶⇒⇨➔➜➝➞➡]\ufe0f?")
_JOINTS = (
    _ARROW,
    re.compile(rf"(?<= )(?:to|{_DASH}+)(?= )|{_DASH}to{_DASH}|_to_", re.IGNORECASE),
    re.compile(f"{_DASH}+"),
)
"""From the surest to the one that names hold most often."""
_OTHER_ARROW = re.compile(rf"<(?:{_DASH}|[=>])|[←↔⟵⟷⇄⇆⇔]")
_LEADING_FROM = re.compile("from ", re.IGNORECASE)
_LANE_WORDS = frozenset(("lane", "route", "arc", "edge", "link", "leg", "od"))
_LONGEST_LANE = 250
_EXAMPLE = "Type it as its two places, with -> between them."


class _Cut(NamedTuple):
    start: str
    end: str
    known: int
    """How many of the two are places."""
    doubt: int
    """The index of its joint."""


class LaneSplitter:
    """Splits where both parts are places, so that a name may itself hold a hyphen or a `to`.

    Failing that, it splits at the surest joint. A part that is no place is then a depot that only
    the lanes name, or a slip, just as under From and To.
    """

    def __init__(self, places: Set[str], whole: Set[str]) -> None:
        """Both are keys. Those in `whole` are surely places, however much they look like lanes."""
        self._places, self._whole = places, whole
        self._best_cuts = cache(self._likeliest)

    def ends(self, cell: Cell) -> tuple[str, str] | str:
        """The start and the end, or else what is wrong, worded to follow "the lane"."""
        if not name_of(cell):
            return f"has no name. {_EXAMPLE}" if isinstance(cell, str | None) else unreadable(cell)
        if not isinstance(cell, str | float | bool):
            return f"is a date ({name_of(cell)}), as Excel makes of 1-2. {_EXAMPLE}"
        if _OTHER_ARROW.search(name_of(cell)):
            remedy = "Give a row for each direction, with -> from the start to the end."
            return f"{shown(cell)} does not lead from left to right alone. {remedy}"
        if len(_ARROW.findall(name_of(cell))) > 1:
            return f"{shown(cell)} names more than two places. Give a row for each leg."
        cuts = self._best_cuts(name_of(cell))
        if len(cuts) > 1:
            ways = " or ".join(f"from {shown(cut.start)} to {shown(cut.end)}" for cut in cuts[:2])
            return f"{shown(cell)} could lead {ways}. {_EXAMPLE}"
        if not cuts:
            return f"{shown(cell)} does not name two known places. {_EXAMPLE}"
        return cuts[0].start, cuts[0].end

    def known_ends(self, cell: Cell) -> tuple[bool, bool]:
        """Whether it could be a lane from a known place, and whether one to a known place."""
        cuts = self._best_cuts(name_of(cell)) if isinstance(cell, str) else []
        if not cuts or key_of(cell) in self._whole:
            return False, False
        return self._knows(cuts[0].start), self._knows(cuts[0].end)

    def _knows(self, name: str) -> bool:
        return name_key(name) in self._places

    def _likeliest(self, text: str) -> list[_Cut]:
        """One, unless the cell is ambiguous or no lane."""
        cuts = list(self._cuts(text))
        cuts = [cut for cut in cuts if cut.doubt == 0] or cuts  # No name holds an arrow.
        best = [cut for cut in cuts if cut.known == 2]
        if not best:
            cuts = [cut for cut in cuts if cut.known or cut.doubt < len(_JOINTS) - 1]
            merit = max(((-cut.doubt, cut.known) for cut in cuts), default=None)
            best = [cut for cut in cuts if (-cut.doubt, cut.known) == merit]
        return list({(cut.start, cut.end): cut for cut in best}.values())

    def _cuts(self, text: str) -> Iterator[_Cut]:
        for doubt, joint in enumerate(_JOINTS if len(text) <= _LONGEST_LANE else ()):
            for match in joint.finditer(text):
                start, end = text[: match.start()].strip(), text[match.end() :].strip()
                if (lead := _LEADING_FROM.match(start)) and not self._knows(start):
                    start = start[lead.end() :]
                if start and end:
                    yield _Cut(start, end, self._knows(start) + self._knows(end), doubt)


def has_joint(cell: Cell) -> bool:
    return isinstance(cell, str) and any(joint.search(cell) for joint in _JOINTS)


def has_arrow(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ARROW.search(cell))


def heads_lanes(cell: Cell) -> bool:
    """True for `Route`, `Arc` and `From - To`, but not for `Route cost`."""
    heading = heading_of(cell)
    if heading.field or heading.other or not isinstance(cell, str):
        return False
    return heading.names == "both" or not _LANE_WORDS.isdisjoint(words_of(cell))
