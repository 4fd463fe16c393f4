"""The reader's words for the columns of the schema. A finding's *field* is a column's name."""

from typing import Literal, TypeAlias

from ifctp_xl.model.schema import COLUMNS

Side: TypeAlias = Literal["source", "destination"]
End: TypeAlias = Literal["low", "high"]
SIDES: tuple[Side, Side] = ("source", "destination")
ENDS: tuple[End, End] = ("low", "high")


NEEDED: dict[str, str] = {column.table: name for name, column in COLUMNS.items() if column.needed}
"""The one figure that every source, destination and lane must have."""
LIMITS = ("supply", "demand")

NO_LIMIT = "No limit"
"""The heading of a supply that no cell gives."""
TRANSIT = " (transit)"
"""Ends the name of the depot that stands for a source or destination that also passes goods on."""
DEPOT = " (depot)"
"""Ends the name of a depot that is named like a source or destination, where no lane is listed."""


def spoken(field: str, end: End | None = None) -> str:
    """`unit cost low`"""
    return f"{field.removeprefix('lane_').replace('_', ' ')} {end or ''}".strip()


def opposite(side: Side | None) -> Side | None:
    return side and ("destination" if side == "source" else "source")
