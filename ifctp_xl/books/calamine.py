"""The values on a sheet, through python-calamine."""

from python_calamine import CalamineError, CalamineWorkbook

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.errors import FileError


def read_rows(workbook: CalamineWorkbook, sheet: str) -> list[list[Cell]]:
    """The whole rectangle from A1, so check its size first. Error cells come back empty."""
    try:
        found = workbook.get_sheet_by_name(sheet, load_merged_cells=False)
        values = found.to_python(skip_empty_area=False)
    except (CalamineError, ValueError, OverflowError) as error:
        raise FileError(
            f'The sheet "{sheet}" is damaged ({error}). Open and save it in Excel.'
        ) from error
    return [
        [
            v if type(v) is float else float(v) if type(v) is int else None if v == "" else v
            for v in row
        ]
        for row in values
    ]
