"""What every problem has: a supply, a demand and the lanes between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ifctp_xl.books.area import Area
from ifctp_xl.reading.found_figures import Finding
from ifctp_xl.reading.selection.networks.transshipment_nodes import PassingPlaces
from ifctp_xl.reading.selection.table_fit import Fit
from ifctp_xl.reading.selection.table_set import TableSet


@dataclass(frozen=True, eq=False)
class Backbone:
    """A network with only its needed fields. A plain problem has one leg, and no passing places."""

    tables: TableSet
    fits: Sequence[Fit]
    """How well the names of its supply, and those of its demand, agree with its lanes."""
    findings: Sequence[Finding] = ()
    """Those that may give its other fields, each with any product or carrier that it is for."""
    passing: PassingPlaces = field(default_factory=lambda: PassingPlaces(()))

    @property
    def limits(self) -> tuple[list[Finding], list[Finding]]:
        return self.tables.fields["supply"], self.tables.fields["demand"]

    @property
    def score(self) -> tuple[int, ...]:
        pairs = zip(self.limits, self.tables.costs.ends, strict=True)
        same = sum(bool(found) and found[0].names[0].keys == names.keys for found, names in pairs)
        return min(self.fits), not self.tables.guessed, sum(self.fits), same

    @property
    def areas(self) -> set[Area]:
        """The tables that it stands in, with any list of its depots."""
        found = {finding.table for finding in self.tables.used}
        if depots := self.tables.depots:
            found |= {f.table for f in self.findings if f.table.contains(depots.place(0))}
        return found
