"""The unused figures that plainly cannot change the plan. Any other is asked about."""

import re
from collections.abc import Sequence

from ifctp_xl.reading.assembly.checks.figure_questions import Unused, unread_columns
from ifctp_xl.reading.assembly.checks.figure_senses import COSTS, sense_of
from ifctp_xl.reading.found_figures import MODELLED, PICKED, STANDARD, UNTITLED, Cells, Finding
from ifctp_xl.reading.layouts.table_parts.sheet_scan import Kind, kind_of
from ifctp_xl.reading.selection.networks.distance_tables import is_distance
from ifctp_xl.reading.selection.rival_tables import same_figures
from ifctp_xl.reading.selection.sheet_plans import (
    is_a_plan,
    is_plan,
    is_sum,
    records_a_plan,
    sum_of,
)
from ifctp_xl.reading.selection.table_set import TableSet
from ifctp_xl.reading.values.headings import heading_of, subject_of, words_of
from ifctp_xl.reading.values.network_headings import is_period, network_meaning
from ifctp_xl.reading.values.number_spellings import spaced

_ATTRIBUTES = frozenset(
    word
    for words in (
        "id code key ref reference no nr num number numero nummer nomor row line seq serial sn",
        "sap erp gln ean duns vat account acct fips zone region district group class tier version",
        "zipcode plz cep cp pin pincode tel telephone fax mobile ext",
        "x y xcoord ycoord coord coords easting northing elevation altitude",
        "built opened founded established since age yr ano annee jahr baujahr anno",
        "staff employee employees headcount hc fte ftes worker workers people personnel crew",
        "driver drivers shift shifts empleados funcionarios effectif mitarbeiter dipendenti",
        "area sqm sqft m2 ft2 dock docks door doors bay bays floor floors temperature temp",
        "score stars reliability otif note notes remark remarks comment comments",
    )
    for word in words.split()
)
"""Codes, postcodes, coordinates, years, and counts or marks that describe something."""
_BULK = re.compile(
    r"\b(?:weight|mass|volume|size|space|cube|kg|tons?|tonnes?|lbs?|m3|cbm|factor|hours?|usage)\b"
)
_LIKELY = re.compile(r"(?:most )?likely|typical|expected|mid(?:dle|point)?")
_RECORDS = re.compile(r"(?:\w+ )?(?:sales|sold|turnover|actuals?|history)(?: [(\d].*)?")
_SHARES = frozenset(("fill", "service", "growth", "exchange", "interest", "likely"))
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_YEARS = range(1850, 2101)
_CODE_SPREAD = 0.02
"""Whole numbers as close as this share of their size are codes. More would hide real costs."""


def is_harmless(unused: Unused, tables: TableSet, findings: Sequence[Finding]) -> bool:
    """A heading that suggests a cost or a limit outweighs what the figures look like."""
    finding, heading = unused.finding, heading_of(unused.finding.heading)
    if heading.past or heading.derived or _LIKELY.fullmatch(spaced(finding.heading)):
        return True
    if _is_copy(unused, tables) or (tables.model and not _is_missing_from_model(unused, tables)):
        return True
    if not finding.names and unused.owner:
        return _is_result(unused, tables)
    if unused.sense and not read_instead(unused, tables):
        return unused.sense in COSTS and _is_not_paid(unused, tables)
    return _only_describes(unused, tables) or _follows_from_a_plan(unused, tables, findings)


def is_record(table: Finding, tables: TableSet) -> bool:
    """Figures of the past: by their heading, or in a table of their own by period."""
    text, heading = table.heading, heading_of(table.heading)
    periods = [names.keys for names in table.names if table.crossed]
    periods += [frozenset([text])] if len(table.names) == 1 else []
    ours = {key for names in tables.places for key in names.keys}
    by_period = any(all(map(is_period, keys)) and ours.isdisjoint(keys) for keys in periods)
    told = by_period or _RECORDS.fullmatch(spaced(text))
    new = sense_of(text) and not (table.crossed and heading.field == "supply")
    return heading.past or bool(told and not (new or _is_in_our_table(table, tables)))


def read_instead(unused: Unused, tables: TableSet) -> Finding | None:
    """What was read in its place, if it is another version of that and does not come on top."""
    finding, heading = unused.finding, heading_of(unused.finding.heading)
    dated = _YEAR.search(finding.heading)
    read = tables.fields.get(finding.field or (dated and heading.field) or "")
    on_top = heading.extra or unused.sense == "least" or (unused.owner == "lane" and heading.limit)
    if not read or on_top or unused.owner in ("depot", None):
        return None
    rival = finding.rank > UNTITLED and (dated or not _is_in_our_table(finding, tables))
    return read[0] if read[0].rank == PICKED or rival else None


def _is_in_our_table(finding: Finding, tables: TableSet) -> bool:
    return any(finding.table == used.table for used in tables.used)


def _is_copy(unused: Unused, tables: TableSet) -> bool:
    """Under the heading of another cost or limit, the same figures are no copy."""
    finding = unused.finding
    read = tables.fields.get(finding.field or "", []) if unused.sense else tables.used
    cells = set(finding.figures.values)
    return any(set(f.figures.values) == cells and same_figures(f, finding) for f in read)


def _is_missing_from_model(unused: Unused, tables: TableSet) -> bool:
    """A model says what counts, so only a plainly headed column that it lacks is asked about.

    Signs on a sheet need not show all of Solver's rules, so then a limit is asked about too.
    """
    finding, heading = unused.finding, heading_of(unused.finding.heading)
    signs_only = bool(tables.model and not tables.model.saved)
    if not finding.names:
        return signs_only and unused.sense not in COSTS
    lacking = heading.plain and finding.field and finding.field not in tables.fields
    limit = signs_only and heading.limit and len(finding.names) == 2
    beside = finding.crossed or any(finding.table.overlaps(r.area) for r in tables.ranges)
    return bool((lacking or limit) and beside and finding.table.sheet in tables.sheets)


def _is_result(single: Unused, tables: TableSet) -> bool:
    """A figure on its own may sum up a plan, or a column that was read."""
    caption, heading = single.finding.heading, heading_of(single.finding.heading)
    if single.sense in ("length", "truck", "budget", "sites") or heading.field == "max_quantity":
        return False
    if "total" in words_of(caption) or heading.other == "total" or heading.is_end:
        return True
    if single.sense not in ("rate", "money"):
        return not unread_columns(single, tables)
    bare = single.sense == "rate" and not heading.extra
    return not any(map(is_distance, tables.costs.tables)) and (bare or _is_not_paid(single, tables))


def _is_not_paid(unused: Unused, tables: TableSet) -> bool:
    """Beside costs given in full, a rate per km is used up, and only a source's price is paid.

    A fill rate is no money. Nor is a penalty beside a tableau, a step of solving it by hand.
    """
    finding, costs = unused.finding, tables.costs
    heading, words = heading_of(finding.heading), subject_of(finding.heading)
    if heading.other == "total" or (unused.sense == "shortage" and not finding.listed):
        return True
    if words == {"rate"} and not (heading.extra or _SHARES.isdisjoint(words_of(finding.heading))):
        return True
    titles = map(heading_of, (costs.heading, costs.table.sheet))
    in_full = costs.rank >= MODELLED or any(title.of_cost for title in titles)
    sold = "price" in words and unused.owner != "source" and not heading.making
    if unused.owner is None:  # A product may have a price, but another leg's figures are paid.
        return sold and len(finding.names) == 1
    return in_full and (sold or heading.other == "measure")


def _follows_from_a_plan(unused: Unused, tables: TableSet, findings: Sequence[Finding]) -> bool:
    finding, demands = unused.finding, tables.fields["demand"]
    if len(finding.names) != 2:
        amounts = demands[0].figures.values
        return is_sum(finding) or (not finding.heading and sum_of(finding) in amounts)
    if tables.depots and is_a_plan(finding, demands):
        return True
    return is_plan(finding, tables) or records_a_plan(finding, findings, tables)


def _only_describes(unused: Unused, tables: TableSet) -> bool:
    """A name, a code, a remark, an attribute, or a record of what was shipped."""
    finding, owner, text = unused.finding, unused.owner, unused.finding.heading
    heading, words = heading_of(text), words_of(text)
    apart = not _is_in_our_table(finding, tables)
    if heading.other == "total" and "budget" in words:
        return False
    if owner is None and is_distance(finding):  # They may be those of another leg.
        return tables.costs.rank >= STANDARD or len({names.keys for names in finding.names}) == 1
    if owner is None and _BULK.search(spaced(text)) and finding.has_ratios:
        return _counts_units(tables)
    if heading.other not in (None, "quantity") or finding.crossed or unused.sense:
        return heading.other not in (None, "quantity")
    if heading.names or network_meaning(text) or text == "#" or _is_jotted(finding, owner):
        return True
    if heading.end or "per" in words or "/" in text:
        return False
    if heading.field:  # Beside a low and a high, it is the likely figure.
        return not apart and len(tables.fields.get(heading.field, ())) == 2
    amount = heading.other or words == ["ship"] or heading_of(text.partition(" ")[0]).other
    if amount and (owner == "lane" or (apart and owner != "depot")):
        return True
    symbol = bool(words) and len(words[0]) == 1 and finding.has_ratios
    return not _ATTRIBUTES.isdisjoint(words) or (not symbol and _are_labels(finding.figures))


def _counts_units(tables: TableSet) -> bool:
    """Whether the costs are said to be for a unit, and nothing is by weight or space."""
    said = [spaced(text) for table in tables.used for text in table.captions]
    by_unit = any("unit" in text.lower() for leg in tables.costs.tables for text in leg.captions)
    return by_unit and not any(map(_BULK.search, said))


def _is_jotted(strip: Finding, owner: str | None) -> bool:
    """A row beneath a gap, unless it has a label and a figure for each site."""
    cells = strip.figures
    above = Cells.at(
        cells.grid, [cells.rows[0] - 1], range(strip.table.column, cells.columns[-1] + 1)
    )
    loose = None in cells.values or kind_of(strip.heading) is Kind.FIGURE or owner == "destination"
    return len(cells.rows) == 1 and loose and set(above.values) == {None}


def _are_labels(cells: Cells) -> bool:
    """Flags, signed figures, row numbers, years or codes. Round figures are amounts."""
    numbers = [cell for cell in cells.values if type(cell) is float]
    if {*numbers} <= {0, 1} or min(numbers) < 0:
        return True
    if not all(n.is_integer() for n in numbers) or not any(n % 50 for n in numbers):
        return False
    counted = numbers[0] <= 1 and all(n == numbers[0] + k for k, n in enumerate(numbers))
    distinct = len({*numbers}) == len(numbers) > 1 and any(n % 10 for n in numbers)
    close = distinct and max(numbers) - min(numbers) <= _CODE_SPREAD * min(numbers)
    return counted or close or all(int(n) in _YEARS for n in numbers)
