"""Cells that the planner types into: their look, their validation and their highlighting."""

from ifctp_xl.books.area import Area, column_letters
from ifctp_xl.books.sheet import Highlight, Sheet, Style, Validation
from ifctp_xl.model.schema import Column
from ifctp_xl.report.sheet_parts import theme

NAME = Style(number_format=theme.TEXT, align="left", rule=theme.RULE)
FIGURE = Style(align="right", rule=theme.RULE)
YES_OR_NO = ("no", "yes")


def expect_figures(sheet: Sheet, area: Area) -> None:
    """Only a warning, since a range typed as text, such as `4 to 8`, is good input too."""
    message = "Give a number, zero or more. Choose Yes to keep a range such as 4 to 8."
    sheet.validations.append(Validation(area, message, strict=False))


def expect_one_of(sheet: Sheet, area: Area, choices: tuple[str, ...]) -> None:
    sheet.validations.append(Validation(area, "Pick one from the list.", choices))


def expect(sheet: Sheet, area: Area, column: Column) -> None:
    """What the schema allows. A range has pairs of cells, each a low and a high."""
    if column.choices or column.kind == "flag":
        expect_one_of(sheet, area, column.choices or YES_OR_NO)
    elif column.kind == "degrees":
        least, most = column.least, column.most
        message = f"Give degrees from {least} to {most}, such as 48.86. "
        message += "South and west are negative."
        sheet.validations.append(Validation(area, message, least=least, most=most))
    elif column.kind != "text":
        expect_figures(sheet, area)
    if column.ranged:
        _flag_low_above_high(sheet, area)


def _flag_low_above_high(sheet: Sheet, area: Area) -> None:
    """For an area whose columns are low, high, low, high and so on."""
    row = area.row + 1
    cells = f"${column_letters(area.column)}{row}:${column_letters(area.last_column)}{row}"
    pair = f"2*INT((COLUMN()-COLUMN(${column_letters(area.column)}{row}))/2)"
    low, high = f"INDEX({cells},{pair}+1)", f"INDEX({cells},{pair}+2)"
    formula = f"=AND(ISNUMBER({low}),ISNUMBER({high}),{low}>{high})"
    sheet.highlights.append(Highlight(area, formula, theme.ALARM, theme.ALARM_FILL))
