"""A place that is spelt in two ways, where that would count its supply or demand twice."""

import difflib
import re
from collections.abc import Iterator

from ifctp_xl.model.problem import Problem
from ifctp_xl.reading.assembly.align_figures import Alignment
from ifctp_xl.reading.fields import NEEDED, SIDES
from ifctp_xl.reading.selection.picks.question import QuestionError, ignoring
from ifctp_xl.reading.values.cells import bare_key, name_key

_ALIKE, _ALIKE_IF_SPARSE = 0.7, 0.8
"""Where every place has one lane, the lanes are no evidence, and the names must be closer."""
_MOST_COMPARED = 300
"""Among more places than this with one figure, only punctuation and accents are seen through."""


def misspelt_places(problem: Problem, alignment: Alignment) -> Iterator[QuestionError]:
    """Only a list of lanes that gives its own supply and demand has nothing to catch this with.

    The two spellings have the same figure, and between them each lane just once.
    """
    costs = alignment.fields["unit_cost"][0].finding
    if problem.products or problem.depots or costs.crossed:
        return
    for k, side in enumerate(SIDES):
        field = NEEDED[side]
        if alignment.fields[field][0].finding.table != costs.table:
            continue
        names, cells = alignment.places[side].names, alignment.places[side].cells
        partners: list[set[int]] = [set() for _ in names]
        for lane in problem.lanes.tolist():
            partners[lane[k]].add(lane[1 - k])
        most = max(map(len, partners))
        cutoff = _ALIKE if most > 1 else _ALIKE_IF_SPARSE
        alike: dict[object, list[int]] = {}
        for index, lanes in enumerate(partners):
            if len(lanes) < most or most == 1:
                alike.setdefault(getattr(problem, field)[index], []).append(index)
        for group in alike.values():
            for one, other in _pairs([(index, names[index]) for index in group], cutoff):
                if partners[one].isdisjoint(partners[other]):
                    odd, usual = sorted((other, one), key=lambda index: len(partners[index]))
                    doubt = (
                        f'"{names[odd]}" and "{names[usual]}" ({cells.place(usual).address}) look '
                        f"like one {side} spelt in two ways, which would count its {field} twice. "
                        "If so, correct one."
                    )
                    place = cells.place(odd)
                    yield QuestionError(doubt, place, [ignoring("keep them as two places", place)])


def _pairs(names: list[tuple[int, str]], cutoff: float) -> Iterator[tuple[int, int]]:
    seen: dict[str, int] = {}
    for index, name in names:
        key = bare_key(name)
        near = [key] if key in seen else []
        if not near and len(names) <= _MOST_COMPARED:
            near = difflib.get_close_matches(key, seen, 3, cutoff)
        for other in (seen[each] for each in near):
            if key in seen or _tags(name) == _tags(dict(names)[other]):
                yield other, index
        seen.setdefault(key, index)


def _tags(name: str) -> list[str]:
    """What tells `Store 12` from `Store 13`, or `Depot North` from `Depot South`."""
    found = re.findall(r"\d+|\b\w\b|\b[A-Z]{2}\b|(?i:north|south|east|west)", name)
    return list(map(name_key, found))
