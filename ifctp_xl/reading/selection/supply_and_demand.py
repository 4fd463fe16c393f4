"""The supply and the demand that go with some legs, be they one table of unit costs or several."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from ifctp_xl.books.area import Area
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.fields import LIMITS
from ifctp_xl.reading.found_figures import PICKED, STANDARD, Cells, Finding, Numbered
from ifctp_xl.reading.selection.backbone import Backbone
from ifctp_xl.reading.selection.networks.legs import side_by_side
from ifctp_xl.reading.selection.networks.stacking import of_places
from ifctp_xl.reading.selection.rival_tables import best_of, entries_of
from ifctp_xl.reading.selection.sheet_plans import is_sum, is_typed, sum_of
from ifctp_xl.reading.selection.table_fit import Fit, fitted
from ifctp_xl.reading.selection.table_set import Remarks, TableSet
from ifctp_xl.reading.values.headings import heading_of

_Limits: TypeAlias = list[list[Finding]]
_MOST_SPARE = 3
"""Figures that no heading explains pass for a supply only up to this many times the demand."""


@dataclass(frozen=True)
class LimitFinder:
    strips: Sequence[Finding]
    sheets: Collection[str]
    """Among strips that suit as well, those on these sheets win."""
    plans: Collection[Area] = ()
    """Those in these tables lose."""
    stacks: bool = False
    """Whether strips for different places or products add up to one limit, and are no rivals."""

    def backbone(self, legs: Sequence[Finding], ends: Sequence[Cells]) -> Backbone:
        """`ends` name the places where the legs begin, and those where they finish."""
        faults: list[Fault] = []
        sides = zip(LIMITS, ends, strict=True)
        chosen = [self._limit(name, names, legs, faults) for name, names in sides]
        limits, fits = [found for found, _ in chosen], [fit for _, fit in chosen]
        notes = []
        if guessed := self._unheaded(legs, ends, limits, fits):
            for k in (k for k, fit in enumerate(fits) if not fit):
                limits[k], fits[k] = guessed[k], Fit.POSITION
                message = f"no heading says so, but this fits as the {LIMITS[k]}, and was read so."
                notes.append(Fault(message, limits[k][0].figures.area))
        fields = dict(zip(LIMITS, limits, strict=True)) | {"unit_cost": list(legs[:1])}
        if legs and legs[0].crossed and all(fits):
            _name_the_grid(fields)
        sheet = (legs or self.strips)[0].table.sheet
        tables = TableSet(fields, sheet, Remarks(faults, notes=notes), guessed=bool(guessed))
        return Backbone(tables, fits)

    def _limit(
        self, name: str, names: Cells, legs: Sequence[Finding], faults: list[Fault]
    ) -> tuple[list[Finding], Fit]:
        """The likeliest figures for some places, and how well their names agree."""
        picked = all(leg.rank == PICKED for leg in legs) and bool(legs)
        pairs = [fitted(strip, names, picked) for strip in self.strips if strip.field == name]
        if not any(fit or strip.rank == PICKED for fit, strip in pairs):
            pairs = list(self._by_title(name, legs, names)) or pairs
        fits, rivals = {strip.figures: fit for fit, strip in pairs}, [strip for _, strip in pairs]

        def merit(strip: Finding) -> tuple[int, ...]:
            fit = fits[strip.figures]
            standard = strip.rank == STANDARD and fit and not self.sheets
            return (
                strip.rank if strip.rank > STANDARD or standard else 0,
                not _is_one_figure(strip),
                all(strip.table == leg.table for leg in legs),
                min(fit, Fit.MOST_NAMES),
                strip.table.sheet in self.sheets,
                is_typed(strip),
                all(strip.table.sheet == leg.table.sheet for leg in legs),
                strip.table not in self.plans,
                "total" not in strip.heading.lower(),
                fit,
            )

        if self.stacks:
            groups = side_by_side(name, rivals, merit, faults)
        else:
            groups = [best_of(name, rivals, merit, faults)] if rivals else []
        fit = max((fits[group[0].figures] for group in groups), default=Fit.NONE)
        return of_places(groups), fit

    def _by_title(
        self, name: str, legs: Sequence[Finding], names: Cells
    ) -> Iterator[tuple[Fit, Finding]]:
        """Figures under no more than a unit, in a table or on a sheet that gives their role."""
        for strip in self._unexplained(legs):
            texts = (strip.heading, strip.title, strip.title and strip.table.sheet)
            role = next(filter(None, (heading_of(text).field for text in texts)), None)
            if role == name and (pair := fitted(strip, names))[0] >= Fit.POSITION:
                yield pair[0], replace(pair[1], field=name)

    def _unheaded(
        self, legs: Sequence[Finding], ends: Sequence[Cells], limits: _Limits, fits: Sequence[Fit]
    ) -> _Limits | None:
        """Where a side's names have just one set of figures, and the totals suit, that is it."""
        if all(fits):
            return None
        limits = list(limits)
        for k in (k for k, fit in enumerate(fits) if not fit):
            pairs = (fitted(strip, ends[k]) for strip in self._unexplained(legs))
            found = [
                strip
                for fit, strip in pairs
                if fit == Fit.ALL_NAMES and strip.names[0].keys == ends[k].keys
                if not heading_of(strip.heading).field
            ]
            if len({frozenset(entries_of(strip)) for strip in found}) != 1:
                return None
            limits[k] = [replace(found[0], field=LIMITS[k])]
        supply, demand = (sum_of(found[-1]) for found in limits)
        return limits if demand <= supply <= _MOST_SPARE * demand else None

    def _unexplained(self, legs: Sequence[Finding]) -> Iterator[Finding]:
        for strip in self.strips:
            heading = heading_of(strip.heading)
            silent = not (heading.of_cost or heading.past) and heading.other in (None, "quantity")
            apart = not any(strip.figures.area.overlaps(leg.figures.area) for leg in legs)
            spare = silent and apart and not (strip.field or strip.derived)
            if spare and sum_of(strip) > 0 and not is_sum(strip):
                yield strip


def _is_one_figure(strip: Finding) -> bool:
    """True for a Total demand that happens to stand under the first of several names."""
    cells = strip.figures.values
    return len(cells) > 2 and sum(cell is not None for cell in cells) == 1


def _name_the_grid(fields: dict[str, list[Finding]]) -> None:
    """A grid with no names takes those of its supply and demand."""
    ends = list(fields["unit_cost"][0].ends)
    for k, name in enumerate(LIMITS):
        if isinstance(ends[k], Numbered):
            own = [n for n in fields[name][0].other_names if not isinstance(n, Numbered)]
            ends[k] = own[0] if own else Numbered.like(ends[k], "SD"[k])
            fields[name] = [replace(finding, names=(ends[k],)) for finding in fields[name]]
    fields["unit_cost"] = [fields["unit_cost"][0].with_ends(*ends)]
