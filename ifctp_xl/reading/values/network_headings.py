"""The headings that only a network has. Where nothing uses them, they are mere information."""

import re
from functools import lru_cache

from ifctp_xl.books.grid import Cell
from ifctp_xl.reading.fields import ENDS, End
from ifctp_xl.reading.values.cells import key_of
from ifctp_xl.reading.values.distance_units import OTHER_UNIT
from ifctp_xl.reading.values.headings import heading_of, is_per_unit, standard_column, words_of
from ifctp_xl.reading.values.number_spellings import spaced

TAGS = ("product", "carrier", "period")
"""Columns that tell apart the rows of one place or lane."""
_LENGTH = "(?:km|kms|kilometres?|kilometers?|mile|mi)"
_IN_UNITS = f"(?: (?:in )?(?:{OTHER_UNIT}))?(?: (?:in )?{_LENGTH})?"
_NO_LENGTH = "cost|rate|price|charge|per|min|max|minimum|maximum|limit|total|average|weighted|band"
_NAMED = "(?: (?:name|id|code|type|no|number|family))?"
_END = "(?: (?:low|high))?"
_MEANINGS = {
    "product": f"(?:products?|prod|commodit(?:y|ies)|skus?|item|materials?|goods){_NAMED}",
    "carrier": f"(?:carrier|haulier|(?:transport |transportation |shipping )?mode){_NAMED}"
    "|mode of transport",
    "period": "period|month|week|year|quarter|day|season",
    "latitude": "(?:\\w+ )?(?:latitude|lat)",
    "longitude": "(?:\\w+ )?(?:longitude|lon|lng|long)",
    "max_distance": f"max(?:imum)?(?: \\w+)? distance{_IN_UNITS}",
    "distance": f"(?:road |lane )?{_LENGTH}{_END}(?: (?:matrix|table|between|from|to)\\b.*)?"
    f"|(?!.*\\b(?:{_NO_LENGTH})\\b)(?:.+ )?(?:distance|dist|mileage)(?: .+)?",
    "truck_size": f"(?:truck|vehicle|truckload) size{_END}",
    "min_output": f"(?:min|minimum) output{_END}",
}
_PATTERNS = {meaning: re.compile(pattern) for meaning, pattern in _MEANINGS.items()}
_HANDLING = re.compile(r"handling|throughput|processing|trans-?ship|cross.?dock|variable|^unit")
_ROOM = re.compile(r"capacity|throughput|\bcap\b|\blimit\b|^max(?:imum)?$")
_CARRIER = re.compile(
    r"(?<!per )(?<!/)\b((?:carrier|haulier|mode) (?!cost|rate|price)\w+|road|truck|rail"
    r"|railway|train|air|plane|sea|ocean|ship|barge|pipeline|lkw|bahn|cami[oó]n|tren|a[eé]reo|mar[ií]timo"
    r"|terrestre|rodovi[aá]rio|ferrovi[aá]rio)\b"
)
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_PERIOD = re.compile(
    rf"(?:{_MONTH})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b.*|(?:19|20)\d\d\b.*"
    r"|(?:period|month|week|wk|year|quarter|day|season|scenario|[qt]) ?\d+\b.*"
    r"|(?:mon|tues|wednes|thurs|fri|satur|sun)day|spring|summer|autumn|fall|winter"
)


def network_meaning(cell: Cell) -> str | None:
    """A tag, a coordinate, or the field of Problem or Settings that a heading names."""
    return _meaning(cell) if isinstance(cell, str) else None


@lru_cache(maxsize=1024)
def _meaning(text: str) -> str | None:
    said = " ".join(words_of(text))
    return next((name for name, pattern in _PATTERNS.items() if pattern.fullmatch(said)), None)


def carrier_in(text: str) -> str | None:
    """`Rail` for `Rail cost`, and `Carrier A` for `Rates of carrier A`."""
    found = set(_CARRIER.findall(spaced(text)))
    return found.pop().title() if len(found) == 1 else None


def end_of(text: str) -> End | None:
    """`high`, for `Min output high`."""
    words = re.findall("[a-z]+", text.lower())
    return next((end for end in ENDS if end in words), None)


def depot_field(text: str) -> str | None:
    """What a heading means beside the names of depots."""
    heading, said = heading_of(text), " ".join(words_of(text))
    if heading.past or heading.other in ("total", "plan"):
        return None
    if (column := standard_column(text, "depot")) and column.kind != "text":
        return column.name
    if heading.field in ("fixed_charge", "opening_cost"):
        return "depot_opening_cost"
    if heading.of_cost or (heading.extra and not _ROOM.search(said)):
        return "handling_cost" if _HANDLING.search(said) or is_per_unit(text) else None
    return "depot_capacity" if _ROOM.search(said) else None


def heads_depots(cell: Cell) -> bool:
    """True for the standard heading alone, which may be all that a list of depots has."""
    return key_of(cell) == "depot"


def is_period(label: Cell) -> bool:
    """True for `March`, `Q1`, `Week 2` and `2025`."""
    return bool(_PERIOD.fullmatch(key_of(label)))
