"""Products that are named in titles and headings, and not in a column of their own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.errors import Fault
from ifctp_xl.model.formatting import listed
from ifctp_xl.reading.fields import LIMITS
from ifctp_xl.reading.found_figures import HEADED, PICKED, UNTITLED, Finding
from ifctp_xl.reading.selection.networks.stacking import tagged
from ifctp_xl.reading.selection.table_fit import strips_of
from ifctp_xl.reading.values.cells import key_of, name_key, name_of
from ifctp_xl.reading.values.headings import NOTHING, heading_of, words_of
from ifctp_xl.reading.values.network_headings import is_period, network_meaning
from ifctp_xl.reading.values.number_spellings import spaced

_NAMED = re.compile(r"\b(?:product|commodity|sku)\b[ :#-]*(\w+)", re.IGNORECASE)
_ROLE = re.compile(
    r"\b(?:supply|supplies|capacity|stock|available|demands?|requirements?|of|for)\b|\(.*?\)", re.I
)


def by_product(
    findings: Sequence[Finding], faults: list[Fault], notes: list[Fault]
) -> list[Finding] | None:
    """The findings, each with the product that it is for. None unless there are several such.

    A product is a name that both a supply and a demand have: in a Product column, along a grid
    titled Supply, in a heading such as `Supply Flour`, or in a title such as `Product A`.
    """
    if any(finding.rank == PICKED and finding.field == "unit_cost" for finding in findings):
        return None
    labelled = [pair for finding in findings for pair in _labelled_limits(finding, findings)]
    columns = [(f, tag) for f in findings if f.field in LIMITS and (tag := f.tag("product"))]
    said = [*labelled, *((f, name_of(c)) for f, tag in columns for c in dict.fromkeys(tag.values))]
    supplied, wanted = ({name_key(n) for f, n in said if f.field == side} for side in LIMITS)
    products = {name_key(name): name for _, name in said if name_key(name) in supplied & wanted}
    products.pop("", None)
    if len(products) < 2:
        return None
    own = [finding for finding, _ in columns]
    if {finding.field for finding in own} == {*LIMITS}:
        found = [
            part for f in findings for part in ([f] if f in own else _of_products(f, products))
        ]
        return None if found == list(findings) else found
    limits = [tagged(f, "product", name) for f, name in labelled if name_key(name) in products]
    named = {finding.figures.area for finding, _ in said}
    if {f.field for f in findings if f.figures.area not in named and f.names} >= {*LIMITS}:
        return None  # There is a supply and a demand without them.
    tables = {finding.table for finding in limits}
    limits += [
        tagged(finding, "product", name)
        for finding, name in labelled
        if finding.table in tables and name_key(name) not in products
    ]
    titles = (text for f in findings if f.table in tables for text in f.captions)
    if any(map(is_period, products)) or any("period" in spaced(text) for text in titles):
        message = "these figures are for several periods or scenarios, and ifctp-xl plans one."
        faults.append(Fault(f"{message} Pick one with Map ranges or --range.", limits[0].table))
    names = listed(list(products.values()))
    notes.append(Fault(f"{names} were read as products, and planned together.", limits[0].table))
    read = {finding.figures.area for finding in (*limits, *own)}
    rest = [
        finding
        for finding in findings
        if not (finding.figures.area in read or (finding.crossed and finding.table in tables))
        or (finding.crossed and _role_of(finding) not in LIMITS)
    ]
    return [*limits, *own, *(part for f in rest for part in _of_products(f, products))]


def _role_of(grid: Finding) -> str | None:
    """With no more said, a grid on a sheet such as Customers holds their demand."""
    wanting = grid.rank == UNTITLED and heading_of(grid.table.sheet).side == "destination"
    if wanting and not any(map(_describes, grid.names[1].values)):
        return heading_of(grid.caption).field or "demand"
    return heading_of(grid.caption).field


def _describes(caption: Cell) -> bool:
    return heading_of(caption) != NOTHING or bool(network_meaning(caption))


def _labelled_limits(finding: Finding, among: Sequence[Finding]) -> Iterator[tuple[Finding, str]]:
    """Supplies and demands, each with the name that may be its product's."""
    if finding.crossed:
        if (role := _role_of(finding)) in LIMITS:
            for strip in strips_of(finding):
                if not strip.derived and strip.heading:
                    strip = replace(strip, field=role, end=finding.end, rank=HEADED)
                    yield strip, strip.heading
        return
    heading = heading_of(finding.heading)
    if heading.field not in LIMITS or len(finding.names) != 1 or "product" in finding.tags:
        return
    titles = (other.title for other in among if other.table == finding.table and other.crossed)
    if named := next(filter(None, map(_NAMED.search, (finding.heading, *titles))), None):
        yield replace(finding, field=heading.field), named[0]
    elif not (heading.plain or heading.past or heading.end):
        name = " ".join(_ROLE.sub(" ", finding.heading.replace("_", " ")).strip(" -:,").split())
        yield from [(replace(finding, field=heading.field), name)] if name else []


def _of_products(finding: Finding, products: dict[str, str]) -> Iterator[Finding]:
    """With the product that its heading, title or sheet names. A grid may have one in each line."""
    if "product" in finding.tags:
        yield finding
        return
    if finding.crossed and any(names.keys <= products.keys() for names in finding.names):
        said = finding.caption
        making = heading_of(said).making or (
            heading_of(said).plain and "variable" in words_of(said)
        )
        for strip in strips_of(finding):
            if key_of(strip.heading) in products:
                strip = replace(strip, field="production_cost" if making else None, end=finding.end)
                yield tagged(replace(strip, heading=said), "product", strip.heading)
        return
    for text in (finding.heading, finding.title, finding.table.sheet):
        named = [p for p in products if _mentions(text, p)]
        if named and all(other in max(named, key=len) for other in named):
            key = max(named, key=len)
            bare = len(finding.names) == 2 and spaced(finding.heading) == spaced(key)
            costs = bare and finding.listed and finding.field is None
            found = replace(finding, field="unit_cost") if costs else finding
            yield tagged(found, "product", products[key])
            return
    yield finding


def _mentions(text: str, product: str) -> bool:
    """A product such as `A` is not to be found in `Cost of a trip`."""
    name = re.escape(spaced(product))
    return bool(
        re.search(rf"(?<!\w){name}" + (r"(?!\w)" if len(name) > 1 else r"(?! ?\w)"), spaced(text))
    )
