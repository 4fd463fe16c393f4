"""The lists layout: a table each for sources, destinations and lanes."""

from collections.abc import Sequence
from dataclasses import replace

from ifctp_xl.books.area import MAX_ROWS, Area
from ifctp_xl.books.sheet import Block, Sheet, Table, Validation, Value
from ifctp_xl.model.schema import STATUSES
from ifctp_xl.reading.fields import spoken
from ifctp_xl.report.sheet_parts import theme
from ifctp_xl.report.templates import entry
from ifctp_xl.report.templates.draft import Draft

HELP = (
    "List your sources, destinations and lanes on their sheets. To add one, type in the row under "
    "its table. A lane that is not listed does not exist."
)
NETWORK_HELP = (
    "A depot ships on what it receives, and lanes may start or end there. A place has a row for "
    "each of its products, and a lane with no product carries any. With a truck size, the fixed "
    "charge is paid for each truck. Coordinates give the map, and distances for the rates per km. "
    "Leave empty what you do not need."
)
_CHOICES = {"single_source": entry.YES_OR_NO, "lane_status": STATUSES}
_RULES = {
    "Sources": ("opening_cost", "production_cost", "min_output"),
    "Depots": (),
    "Destinations": ("single_source", "max_sources", "shortage_cost"),
    "Lanes": ("min_quantity", "max_quantity", "lane_status"),
}
_RANGED = ("opening_cost", "production_cost")


def lists_sheets(draft: Draft, rules: bool) -> list[Sheet]:
    """Whatever the draft uses gets its column. With `rules`, every rule does."""
    tables = [_places(draft, "source", "supply")]
    if draft.depots:
        tables.append(depots := _List("Depots", draft))
        depots.names("Depot", draft.depots)
        for name in ("depot_capacity", "handling_cost", "depot_opening_cost"):
            depots.range(name)
    tables += [_places(draft, "destination", "demand"), _lanes(draft)]
    for table in tables:
        for name in _RULES[table.sheet.name]:
            if rules or draft.uses(name):
                table.rule(name)
        if table.sheet.name != "Lanes" and draft.uses("coordinates"):
            table.coordinates()
    return [table.finish() for table in tables]


def _places(draft: Draft, kind: str, figure: str) -> "_List":
    table = _List(f"{kind.capitalize()}s", draft)
    table.names(kind.capitalize(), draft.names(kind))
    if draft.uses("products"):
        table.names("Product", draft.products(kind), width=14)
    table.range(figure)
    return table


def _lanes(draft: Draft) -> "_List":
    """A drop-down takes one list, so it cannot offer the depots too."""
    table = _List("Lanes", draft)
    starts, ends = [*draft.sources, *draft.depots], [*draft.destinations, *draft.depots]
    for k, (heading, names, sheet) in enumerate(
        (("From", starts, "Sources"), ("To", ends, "Destinations"))
    ):
        places = [names[lane[k]] for lane in draft.lanes]
        table.names(heading, places, listed_on=None if draft.depots else sheet)
    if draft.uses("carrier"):
        table.names("Carrier", [name for (name,) in draft.column("carrier")], width=14)
    if any(products := draft.products("lane")) or "products" in draft.wanted:
        table.names("Product", products, width=14)
    table.range("unit_cost")
    table.range("fixed_charge")
    for name in filter(draft.uses, ("truck_size", "distance")):
        table.rule(name)
    return table


def _heading(name: str) -> str:
    return spoken(name.removeprefix("depot_")).capitalize()


class _List:
    """A sheet with one table from A1, built from left to right."""

    def __init__(self, name: str, draft: Draft) -> None:
        self.sheet, self._draft, self._kind = Sheet(name, freeze=(1, 0)), draft, name[:-1].lower()
        self._rows = len(draft.rows[self._kind])

    def add(
        self, *headings: str, values: Sequence[Sequence[Value]] = (), is_text: bool = False
    ) -> Area:
        """Add columns, and return them to the foot of the sheet, where rows may yet be typed."""
        sheet, left = self.sheet, len(self.sheet.widths)
        header = replace(theme.HEADER, wrap=False)
        if not is_text:
            header = replace(header, align="right", number_format=theme.CLEAR_OF_FILTER)
        sheet.put(0, left, [headings], header)
        body = sheet.area(1, left, self._rows, len(headings))
        sheet.blocks.append(Block(body, values, entry.NAME if is_text else entry.FIGURE))
        sheet.widths += [22 if is_text else len(heading) + 5 for heading in headings]
        return replace(body, rows=MAX_ROWS - 1)

    def names(
        self, heading: str, names: Sequence[Value], listed_on: str | None = None, width: int = 22
    ) -> None:
        column = self.add(heading, values=[[name] for name in names], is_text=True)
        self.sheet.widths[-1] = width
        if listed_on:
            source = f"=OFFSET({listed_on}!$A$1,1,0,MAX(1,COUNTA({listed_on}!$A:$A)-1),1)"
            message = f"Pick a name from the sheet {listed_on}, or add it there first."
            self.sheet.validations.append(Validation(column, message, source=source))

    def range(self, name: str) -> None:
        low, high = (f"{_heading(name)} {end}" for end in ("low", "high"))
        columns = self.add(low, high, values=self._draft.ends(name))
        entry.expect_figures(self.sheet, columns)
        entry.flag_low_above_high(self.sheet, columns)

    def rule(self, name: str) -> None:
        used = self._draft.uses(name)
        if name in _RANGED or (name == "shortage_cost" and used):
            self.range(name)
            return
        column = self.add(_heading(name), values=self._draft.column(name) if used else ())
        if name in _CHOICES:
            entry.expect_one_of(self.sheet, column, _CHOICES[name])
        else:
            entry.expect_figures(self.sheet, column)

    def coordinates(self) -> None:
        columns = self.add("Latitude", "Longitude", values=self._draft.coordinates(self._kind))
        for k, most in enumerate((90, 180)):
            entry.expect_degrees(self.sheet, columns.column_at(k), most)

    def finish(self) -> Sheet:
        sheet = self.sheet
        sheet.tables.append(Table(sheet.name, sheet.area(0, 0, self._rows + 1, len(sheet.widths))))
        sheet.print_titles = sheet.area(0, 0)
        sheet.landscape = sum(sheet.widths) > 130
        return sheet
