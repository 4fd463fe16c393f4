"""How far a plan may lean on something that it would best do without."""

from dataclasses import dataclass
from typing import Literal

from ifctp_xl.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Allowance:
    """A limit on the demand unmet at some destinations, or on what some lanes carry."""

    kind: Literal["shortfall", "shortage", "stand_in"]
    """Unmet demand that has no price, unmet demand that has one, or flow on stand-in lanes."""
    places: Ints
    """Entries of the demand, or of the unit cost; sorted."""
    each: Floats
    """The most at each place."""
    total: float
    """The most at all of them together."""

    @property
    def on_lanes(self) -> bool:
        return self.kind == "stand_in"
