"""Which of a workbook's problems is meant."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ifctp_xl.model.arrays import Bools
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import counted
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.schema import COLUMNS
from ifctp_xl.reading.candidate_problems import Candidate, Problems
from ifctp_xl.reading.formulas.found_models import Refused
from ifctp_xl.reading.found_figures import PICKED, STANDARD
from ifctp_xl.reading.selection.picks.question import range_flag


def choose_problem(problems: Problems, sheet: str | None) -> tuple[Candidate, list[Fault]] | None:
    """The problem, and notes on others that were passed over. None if there is none at all.

    Raises InputError if there are several, or if the one meant cannot be solved.
    """
    candidates, refused = on_sheet(problems, sheet) if sheet else ([], [])
    if not (candidates or refused):
        candidates, refused = problems.candidates, problems.refused
        candidates = [c for c in candidates if c.tables.costs.rank == STANDARD] or candidates
    # On one sheet, the model that Solver saved is the one that the planner last worked on.
    refused = [each for each in refused if each.model.saved] or refused
    saved = {c.tables.sheet for c in candidates if _is_saved(c)}
    saved |= {each.model.sheet for each in refused if each.model.saved}
    kept = [
        c
        for c in candidates
        if _is_saved(c) or c.tables.sheet not in saved or c.tables.costs.rank == PICKED
    ]
    if not (distinct := _distinct(kept)):
        if refused:
            raise refused[0].error
        return None
    if len(distinct) > 1:
        raise InputError(listing(distinct))
    chosen = distinct[0]
    beside = [c for c in candidates if c.tables.sheet == chosen.tables.sheet]
    notes = [
        Fault(
            "this is another problem. The one that Solver saved was solved.",
            c.tables.costs.figures.area,
        )
        for c in _distinct([chosen, *beside])[1:]
    ]
    for each in (each for each in refused if each.model.sheet != chosen.tables.sheet):
        name = each.model.sheet
        notes.append(
            Fault(f'The model on the sheet "{name}" was not solved. --sheet "{name}" says why.')
        )
    return chosen, notes


def on_sheet(problems: Problems, sheet: str) -> tuple[list[Candidate], list[Refused]]:
    """A problem's own sheet has its model or its unit costs. Failing that, any of its tables."""
    here = [c for c in problems.candidates if c.tables.sheet == sheet]
    refused = [each for each in problems.refused if each.model.sheet == sheet]
    if here or refused:
        return here, refused
    return [c for c in problems.candidates if sheet in c.tables.sheets], []


def listing(candidates: Sequence[Candidate]) -> list[Fault]:
    lead = (
        f"The workbook holds {counted(len(candidates), 'problem')}. In Excel, show the sheet that "
        "you mean and press the button again. On the command line, add one of these:"
    )
    lines, sheets = [Fault(lead)], [candidate.tables.sheet for candidate in candidates]
    for tables in (candidate.tables for candidate in candidates):
        sizes = map(
            counted, (len(names.keys) for names in tables.places), ("source", "destination")
        )
        alone = sheets.count(tables.sheet) == 1
        flag = (
            f'--sheet "{tables.sheet}"'
            if alone
            else range_flag("unit_cost", tables.costs.picked_as)
        )
        lines.append(
            Fault(f"  {flag}: {' and '.join(sizes)}, costs in {tables.costs.figures.area}")
        )
    return lines


def _is_saved(candidate: Candidate) -> bool:
    return bool(candidate.tables.model and candidate.tables.model.saved)


def _distinct(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Copies of a problem count once, and so do the steps of solving it by hand."""
    if len(candidates := list(dict.fromkeys(candidates))) < 2:
        return candidates
    found: dict[object, Candidate] = {}
    for candidate in candidates:
        problem, short = candidate.problem, candidate.tables.options.get("allow_shortfall", False)
        earlier = (
            other.problem
            for other in found.values()
            if other.tables.sheet == candidate.tables.sheet
        )
        if not (problem and any(whole and _is_left_of(whole, problem) for whole in earlier)):
            found.setdefault((short, *_figures(problem)) if problem else candidate, candidate)
    return list(found.values())


def _figures(problem: Problem) -> Iterator[object]:
    """Whatever its names and the order of its lanes, and with or without a dummy destination."""
    real = _is_real(problem)
    lanes = np.flatnonzero(real[problem.lanes[:, 1]])
    lanes = lanes[np.lexsort(problem.lanes[lanes].T)]
    rows = {"lane": lanes, "destination": np.flatnonzero(real[: len(problem.destinations)])}
    yield problem.lanes[lanes].tobytes()
    for name, column in COLUMNS.items():
        if name in ("carrier", "distance") or column.table == "place":
            continue
        keyed = problem.filled[name]
        kept = keyed.data[rows.get(column.table, np.arange(keyed.keys.rows))]
        if len(keyed.entries):  # A product's own figures go by the lanes' order as it was listed.
            kept = keyed.data
            yield problem.lanes.tobytes(), keyed.entries.tobytes()
        if column.kind == "text":
            yield tuple(kept.tolist())
        else:
            yield np.where(np.isnan(kept), -1, kept + 0.0).tobytes()  # Adding 0 turns -0 into 0.


def _is_real(p: Problem) -> Bools:
    """For each end of a lane, False if it only takes the spare supply, at no cost."""
    more = p.depots or p.products or p.production_cost.high.any() or p.min_output.any()
    if more or not math.isclose(p.supply.high.sum(), p.demand.low.sum()):
        return np.ones(len(p.ends), dtype=bool)
    costs = np.bincount(p.lanes[:, 1], p.unit_cost.high + p.fixed_charge.high, len(p.demand))
    return costs > 0


def _is_left_of(whole: Problem, part: Problem) -> bool:
    """Whether one problem is what remains of another once something has been shipped."""
    if whole.products or part.products:
        return False
    shipped = []
    for side, field in (("sources", "supply"), ("destinations", "demand")):
        full = dict(zip(getattr(whole, side), getattr(whole, field).high, strict=True))
        left = dict(zip(getattr(part, side), getattr(part, field).high, strict=True))
        if any(amount > full.get(name, -1) for name, amount in left.items()):
            return False
        shipped.append(sum(full.values()) - sum(left.values()))
    return shipped[0] > 0 and math.isclose(*shipped)
