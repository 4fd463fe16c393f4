"""What kind of cost or limit a heading suggests. The schema's own headings are read likewise."""

from functools import lru_cache
from typing import Literal, TypeAlias

from ifctp_xl.reading.values.cells import bare_key
from ifctp_xl.reading.values.headings import heading_of, subject_of, words_of
from ifctp_xl.reading.values.network_headings import network_meaning

Sense: TypeAlias = Literal[
    "rate", "charge", "shortage", "money", "least", "most", "status", "length", "truck", "budget",
    "sites",
]  # fmt: skip
"""A rate is paid on each unit, and a charge once. Money is any other cost."""
COSTS: frozenset[Sense] = frozenset(("rate", "charge", "shortage", "money"))

SOURCE_WORDS = frozenset(("plant", "factory", "source"))
SITE_WORDS = SOURCE_WORDS | {"depot", "warehouse", "dc", "hub", "facility", "site"}
_OPENED = frozenset(
    ("max", "maximum", "open", "opened", "allowed", "build", "select", "selected", "locate")
)
_PROMISED = frozenset(("contracted", "committed", "commitment", "guaranteed", "moq", "must"))
_ON_OFF = frozenset(("active", "open", "enabled", "inuse", "operating", "available", "allowed"))
_ON_OFF |= frozenset(("permitted", "feasible", "possible", "valid"))
_OF_FIELD: dict[str | None, Sense] = {
    "unit_cost": "rate",
    "fixed_charge": "charge",
    "opening_cost": "charge",
    "shortage_cost": "shortage",
    "lane_status": "status",
    "min_quantity": "least",
    "max_quantity": "most",
}


@lru_cache(maxsize=4096)
def sense_of(text: str, flags: bool = False) -> Sense | None:
    """`flags` says that the cells hold only yes and no, or 1 and 0."""
    heading, words = heading_of(text), set(words_of(text))
    if flags and bare_key(text) in _ON_OFF:
        return "status"
    if "distance" in words and network_meaning(text) == "max_distance":
        return "length"
    if "budget" in words and (not heading.field or words_of(text)[-1] == "budget"):
        return "budget"
    if heading.of_cost or heading.field in ("fixed_charge", "opening_cost", "shortage_cost"):
        rent = not (subject_of(text) or heading.other)
        return _OF_FIELD.get(heading.field, "charge" if rent else "money")
    if words & {"truck", "vehicle", "truckload"} and words & {"size", "capacity"}:
        return "truck"
    if words & _PROMISED:
        return "least"
    if heading.field in _OF_FIELD:
        return _OF_FIELD[heading.field]
    if words & SITE_WORDS and words & _OPENED and heading.field in (None, "max_sources"):
        return "sites"
    if heading.extra and not (heading.field or heading.other or heading.names):
        return "rate"
    bounded = heading.end and (
        heading.field or heading.other == "quantity" or "throughput" in words
    )
    if (
        bounded
        or (heading.is_end and not heading.other)
        or heading.field == "supply"
        or (heading.limit and heading.other != "measure")
    ):
        return "least" if heading.end == "low" else "most"
    return None
