"""One problem in a workbook: the tables that fit together, or a model in the same form."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from ifctp_xl.books.area import Area
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.model.settings import Options
from ifctp_xl.reading.fields import SIDES, TRANSIT, Side
from ifctp_xl.reading.found_figures import Cells, Finding
from ifctp_xl.reading.result import RangeRead, Rates
from ifctp_xl.reading.selection.networks.stacking import all_names
from ifctp_xl.reading.selection.picks.question import QuestionError
from ifctp_xl.reading.selection.table_fit import Fit, fitted
from ifctp_xl.reading.values.cells import name_of

if TYPE_CHECKING:
    from ifctp_xl.reading.formulas.models.linear_model import LinearModel, SiteRule, WrittenRule


@dataclass(frozen=True)
class SheetPlan:
    """A plan that the sheet holds, and what the sheet says that it costs."""

    area: Area
    flows: Mapping[tuple[str, ...], float]
    """By the keys of the lane's two ends, and then of any carrier and product."""
    total_cell: Area
    total: float
    unpriced: float = 0.0
    """The part of the total that is not for the lanes and sources in use."""
    binding: bool = True
    """False if the plan may be an old one, or the total another plan's."""


@dataclass(frozen=True)
class FarLimit:
    """The least that a model lets a source ship, or the most that it lets a destination receive."""

    rule: WrittenRule
    side: Side
    place: str
    product: str
    amount: float


@dataclass(frozen=True)
class Modelled:
    """What a model says beyond its figures, against which a reading and a plan are checked."""

    model: LinearModel
    plans: Sequence[SheetPlan] = ()
    far_limits: Sequence[FarLimit] = ()
    site_rules: Sequence[SiteRule] = ()
    """Its other rules on which sites are open."""
    untraced: bool = False
    """True if it has a limit that no cell gives, or a lane in just one total."""


class Remarks(NamedTuple):
    """What choosing the tables left to say to the planner."""

    faults: Sequence[Fault] = ()
    """Why they cannot be read yet, such as two candidates for one field."""
    distance_faults: Sequence[Fault] = ()
    """The same for the distances. That counts only where they are needed."""
    doubts: Sequence[QuestionError] = ()
    notes: Sequence[Fault] = ()


@dataclass(frozen=True, eq=False)
class TableSet:
    fields: Mapping[str, list[Finding]]
    """For each field, one finding, or two: its low and its high."""
    sheet: str
    remarks: Remarks = field(default_factory=Remarks)
    depots: Cells | None = None
    rates: Rates = field(default_factory=Rates)
    guessed: bool = False
    """True if no heading or formula gives the role of its supply or of its demand."""
    modelled: Modelled | None = None
    options: Options = field(default_factory=Options)
    """The settings that a model implies. Like its ranges, they stay if it gives way to headings."""
    ranges: Sequence[RangeRead] = ()
    """A model's inputs."""

    def with_fields(self, more: Mapping[str, list[Finding]]) -> TableSet:
        fields = {**self.fields, **more}
        return replace(
            self, fields={name: fields[name] for name in SHEET_COLUMNS if fields.get(name)}
        )

    def with_remarks(self, more: Remarks) -> TableSet:
        both = ([*old, *new] for old, new in zip(self.remarks, more, strict=True))
        return replace(self, remarks=Remarks._make(both))

    def with_notes(self, notes: Iterable[Fault]) -> TableSet:
        return self.with_remarks(Remarks(notes=list(notes)))

    @property
    def model(self) -> LinearModel | None:
        return self.modelled.model if self.modelled else None

    @property
    def costs(self) -> Finding:
        return self.fields["unit_cost"][0]

    @property
    def legs(self) -> list[Finding]:
        """The tables that the unit costs come from."""
        return [leg for end in self.fields["unit_cost"] for leg in end.tables]

    @property
    def used(self) -> list[Finding]:
        """The tables that the costs and limits come from. With no rate, distances are not such."""
        fields = (v for name, v in self.fields.items() if name != "distance" or self.rates.per_km)
        return [part for found in fields for each in found for part in each.tables]

    @property
    def limits(self) -> tuple[Finding, Finding]:
        """The supply and the demand, or their lows."""
        return self.fields["supply"][0], self.fields["demand"][0]

    @property
    def places(self) -> tuple[Cells, Cells]:
        """The names beside the supply, and beside the demand."""
        return self.fields["supply"][0].names[0], self.fields["demand"][0].names[0]

    @property
    def lane_ends(self) -> tuple[Cells, Cells]:
        """The same, each with the depots."""
        if not (depots := self.depots):
            return self.places
        return all_names([self.places[0], depots]), all_names([self.places[1], depots])

    @property
    def typed_ends(self) -> list[Cells]:
        """The same as tables of lanes name them, where a place's own depot has the place's name."""
        return [
            replace(names, values=[name_of(name).removesuffix(TRANSIT) for name in names.values])
            if self.depots
            else names
            for names in self.lane_ends
        ]

    @property
    def names(self) -> dict[str, Cells]:
        """Of each kind of place that there is, in the order of a Problem's places."""
        kinds = {"source": self.places[0], "depot": self.depots, "destination": self.places[1]}
        return {kind: names for kind, names in kinds.items() if names}

    def owner_of(self, strip: Finding) -> str | None:
        """The kind of place whose figures a strip holds."""
        if self.depots and strip.names[0].keys and strip.names[0].keys <= self.depots.keys:
            return "depot"
        fits = [fitted(strip, names)[0] for names in self.places]
        return SIDES[fits.index(max(fits))] if max(fits) >= Fit.POSITION else None

    @property
    def sheets(self) -> set[str]:
        return {self.sheet, *(finding.table.sheet for finding in self.used)}
