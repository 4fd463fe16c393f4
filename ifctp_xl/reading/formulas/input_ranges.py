"""The ranges that a model's figures come from."""

from collections.abc import Iterable, Iterator, Mapping

from ifctp_xl.books.area import Area, joined, spanning
from ifctp_xl.reading.fields import spoken
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, addresses, origin_of
from ifctp_xl.reading.formulas.models.linear_model import LinearModel
from ifctp_xl.reading.result import RangeRead

_MOST_OTHER_RANGES = 8


def input_ranges(
    model: LinearModel, fields: Mapping[str, Iterable[float | str]]
) -> Iterator[RangeRead]:
    """The inputs alone, so that trying a plan on the sheet does not make ours look out of date."""
    sheet, listed = model.evaluator, set[Address]()
    outputs = sheet.derived | sheet.decisions.keys()
    for field, figures in fields.items():
        cells = {at for v in figures if isinstance(v, float) and (at := origin_of(v))}
        for area in _pieces(cells - listed, outputs):
            listed.update(addresses(area))
            yield RangeRead(spoken(field).capitalize(), area)
    small = (area for area in sheet.inputs if area.rows * area.columns <= len(sheet.decisions) * 4)
    others = {cell for area in small for cell in addresses(area)} - listed
    yield from (RangeRead("Other inputs", area) for area in _pieces(others - outputs, outputs))


def _pieces(cells: set[Address], outputs: set[Address]) -> list[Area]:
    """A few rectangles that hold the cells."""
    pieces: list[Area] = []
    for name in sorted({cell.sheet for cell in cells}):
        areas = joined(joined(cell.area for cell in sorted(cells) if cell.sheet == name))
        whole = spanning(*areas)
        compact = whole.rows * whole.columns <= 2 * len(cells)
        if len(areas) > _MOST_OTHER_RANGES or (compact and outputs.isdisjoint(addresses(whole))):
            areas = (whole,)
        pieces += areas
    return pieces
