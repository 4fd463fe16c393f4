"""The unit of distance, which a setting, a rate's label or a heading may state."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ifctp_xl.books.area import Area
from ifctp_xl.model.errors import Fault
from ifctp_xl.reading.values.number_spellings import spaced

UNITS = dict.fromkeys(("km", "kms", "kilometre", "kilometres", "kilometer", "kilometers"), "km")
UNITS |= dict.fromkeys(("miles", "mile", "mi"), "miles")
OTHER_UNIT = (
    r"m|met(?:er|re|ro)s?|ft|feet|yds?|yards?|nmi?|nautical(?: miles?)?"
    r"|h|hrs?|hours?|mins?|minutes?|days?|'?000s?|1,?00+s?|hundreds?|thousands?"
)
"""Those of a distance that no rate or limit is for, and scales such as `000 km`."""


@dataclass(frozen=True)
class StatedUnit:
    unit: str
    cell: Area
    by: Literal["setting", "rate", "heading"]
    """The row Distance unit, a rate's label on that sheet, or any other heading or label."""


def unit_in(text: str) -> str | None:
    """`miles`, for `Distance (mi)`. One that we lack is given as it is spelt, as `m` is."""
    said = spaced(text)
    if other := re.search(rf"(?:[(\[/,x] ?|\bin |distances? )({OTHER_UNIT})(?![\w'])", said):
        return other[1]
    return next(filter(None, map(UNITS.get, re.findall("[a-z]+", said))), None)


def settled_unit(stated: Sequence[StatedUnit], faults: list[Fault]) -> str:
    """The first that is stated. None is ever converted, so any other is a fault."""
    for each in (each for each in stated if each.unit not in UNITS):
        message = f'this is in "{each.unit}", but distances must be in km or miles.'
        faults.append(Fault(f"{message} Convert it, and name the unit, as in (km).", each.cell))
    stated = [each for each in stated if each.unit in UNITS]
    miles, km = ([each for each in stated if each.unit == unit] for unit in ("miles", "km"))
    if not (miles and km):
        return "miles" if miles else "km"
    one, other = miles[0], km[0].cell
    where = other.address if other.sheet == one.cell.sheet else str(other)
    said = "per mile" if one.by == "rate" else "in miles"
    remedy = ": if that rate is for a mile, label it per mile" * (km[0].by == "rate")
    faults.append(Fault(f"this is {said}, but {where} is km. Use one{remedy}.", one.cell))
    return stated[0].unit
