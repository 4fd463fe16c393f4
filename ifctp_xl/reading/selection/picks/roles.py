"""Ranges that the user picks, when detection cannot decide: their roles and defined names."""

import dataclasses
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ifctp_xl.books.area import MAX_ROWS, Area
from ifctp_xl.books.book import Book, find_sheet
from ifctp_xl.model.errors import Fault, InputError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.schema import SHEET_COLUMNS
from ifctp_xl.reading.fields import ENDS, End, spoken

NAME_PREFIX = "ifctp_in_"
SHEET, IGNORE, ADDED_COST = "sheet", "ignore", "added_cost"
"""Choices that are stored as ranges too. The last two may be made many times."""
_OTHER_CHOICE = re.compile(f"({SHEET})|({IGNORE}|{ADDED_COST})_[0-9a-f]{{8}}")


@dataclass(frozen=True, slots=True)
class Role:
    key: str
    label: str
    prompt: str
    field: str | None = None
    """None for a whole list, whose headings say what its columns are."""
    end: End | None = None

    @property
    def defined_name(self) -> str:
        return NAME_PREFIX + self.key


def _figure_role(field: str, end: End | None) -> Role:
    owner = SHEET_COLUMNS[field].table
    what = "grid, with its names, or the column" if owner == "lane" else "column or row"
    what = "column" if field == "carrier" else what
    said = f"{SHEET_COLUMNS[field].label} {end or ''}".strip()
    return Role(
        f"{field}_{end}" if end else field,
        spoken(field, end).capitalize(),
        f"Select the {what} that holds each {owner}'s {said}.",
        field,
        end,
    )


ROLES = (
    Role("sources", "Sources", "Select the list of sources and their supply, with its headings."),
    Role(
        "destinations",
        "Destinations",
        "Select the list of destinations and their demand, with its headings.",
    ),
    Role("depots", "Depots", "Select the list of depots, with its headings."),
    Role("lanes", "Lanes", "Select the list of lanes and their costs, with its headings."),
    *(
        _figure_role(name, end)
        for name, field in SHEET_COLUMNS.items()
        for end in ((None, *ENDS) if field.ranged else (None,))
    ),
)
_BY_KEY = {role.key: role for role in ROLES}


@dataclass
class Picks:
    """All that the user has said about how to read a workbook."""

    ranges: dict[Role, Area] = dataclasses.field(default_factory=dict)
    added_costs: list[Area] = dataclasses.field(default_factory=list)
    ignored: list[Area] = dataclasses.field(default_factory=list)
    sheet: str | None = None


def role_of(key: str) -> Role:
    role = _BY_KEY.get(_tidy(key))
    if role is None:
        roles = listed([*_BY_KEY, ADDED_COST], "or", len(ROLES) + 1)
        raise InputError(f'"{key}" is not a role. Use {roles}.')
    return role


def keyed(role: str, area: Area) -> str:
    """The key for a range in a Request. A role that may be repeated has one for each range."""
    if (role := _tidy(role)) in (IGNORE, ADDED_COST):
        return f"{role}_{zlib.crc32(str(area).lower().encode(errors='replace')):08x}"
    return role_of(role).key


def parse_range_option(text: str) -> tuple[str, Area]:
    """Read `unit_cost=Rates!B2:F9`."""
    key, equals, reference = text.partition("=")
    area = _area(reference)
    if not equals or area is None:
        raise InputError(
            f'The range "{text}" cannot be read. Give a role, a sheet and cells, '
            "such as unit_cost=Rates!B2:F9."
        )
    return keyed(key, area), area


def defined_names(ranges: Mapping[str, Area]) -> dict[str, str | None]:
    """For `Book.define`: names that keep these choices, and None for those that they overrule."""
    chosen = [role_of(key) for key in ranges if not _OTHER_CHOICE.fullmatch(key)]
    overruled = [old.defined_name for old in ROLES if any(_overrules(new, old) for new in chosen)]
    keys = (key if _OTHER_CHOICE.fullmatch(key) else role_of(key).key for key in ranges)
    stored = zip(keys, ranges.values(), strict=True)
    return dict.fromkeys(overruled) | {NAME_PREFIX + k: f"={area.reference}" for k, area in stored}


def read_picks(book: Book, ranges: Mapping[str, Area]) -> Picks:
    """The workbook's stored choices, overruled by those given."""
    names = {name.lower(): formula for name, formula in book.names().items()}
    given = defined_names(ranges)
    picks, faults = Picks(), []
    for name, formula in (names | given).items():
        key = name.removeprefix(NAME_PREFIX)
        other = _OTHER_CHOICE.fullmatch(key)
        if key == name or formula is None or not (other or key in _BY_KEY):
            continue
        kind, area = (other[1] or other[2]) if other else key, _area(formula)
        if area and (sheet := find_sheet(book, area.sheet)):
            area = replace(area, sheet=sheet)
            if kind == SHEET:
                picks.sheet = sheet
            elif other:
                (picks.ignored if kind == IGNORE else picks.added_costs).append(area)
            else:
                picks.ranges[_BY_KEY[key]] = area
        elif kind in (SHEET, IGNORE) and name not in given:
            continue  # What was chosen has since been deleted.
        elif area:
            what = "There is no" if kind == SHEET else f"The range for {kind} is on a"
            end = "" if kind == SHEET else ", which does not exist"
            sheets = listed(book.sheet_names(), "or")
            faults.append(Fault(f'{what} sheet "{area.sheet}"{end}. Use {sheets}.'))
        else:
            remedy = "Map the range again, or delete the name in Formulas > Name Manager."
            faults.append(Fault(f"The name {name} is {formula}, not one block of cells. {remedy}"))
    if faults:
        raise InputError(faults)
    return picks


def _tidy(key: str) -> str:
    return "_".join(key.lower().replace("-", " ").split())


def _overrules(new: Role, stored: Role) -> bool:
    if new.field is None and stored.field is not None:
        field = SHEET_COLUMNS[stored.field]
        return field.needed and new.key == f"{field.table}s"
    same_figures = new.field is not None and new.field == stored.field
    return new == stored or (same_figures and None in (new.end, stored.end))


def _area(reference: str) -> Area | None:
    """Whole columns, such as `Lanes!A:F`, will do too."""
    sheet, _, cells = reference.strip().rpartition("!")
    left, _, right = cells.replace("$", "").partition(":")
    if left.isalpha() and right.isalpha():
        return Area.parse(f"{sheet}!{left}1:{right}{MAX_ROWS}")
    return Area.parse(reference)
