"""Sheet descriptions as a new xlsx file, through XlsxWriter."""

import datetime
import io
from collections.abc import Sequence
from functools import cache
from typing import Any

import xlsxwriter

from ifctp_xl.books.area import Area
from ifctp_xl.books.sheet import Block, Formula, Sheet, Style, Table, Validation, Value
from ifctp_xl.books.xlsx.charts import add_chart, pin_size
from ifctp_xl.books.xlsx.package import Package
from ifctp_xl.books.xlsx.workbook import Workbook

_A4 = 9


def render(sheets: Sequence[Sheet]) -> Workbook:
    """The same sheets always give the same workbook."""
    buffer = io.BytesIO()
    workbook = xlsxwriter.Workbook(buffer, {"in_memory": True})
    workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})
    formats = cache(lambda style: workbook.add_format(_format(style)))
    for sheet in sheets:
        worksheet = workbook.add_worksheet(sheet.name)
        _lay_out(worksheet, sheet)
        for table in sheet.tables:
            _add_table(worksheet, table, sheet)
        for block in sheet.blocks:
            _add_block(worksheet, block, formats(block.style))
        for validation in sheet.validations:
            worksheet.data_validation(*_corners(validation.area), _validation(validation))
        for rule in sheet.highlights:
            look = workbook.add_format({"font_color": rule.colour, "bg_color": rule.fill})
            worksheet.conditional_format(
                *_corners(rule.area), {"type": "formula", "criteria": rule.formula, "format": look}
            )
        for chart in sheet.charts:
            add_chart(workbook, worksheet, chart, sheet)
        for name, area in sheet.names.items():
            workbook.define_name(name, f"={area.reference}")
    workbook.close()
    rendered = Workbook(Package.unpack(buffer.getvalue()))
    for sheet in sheets:
        for chart in sheet.charts:
            if chart.frame:
                pin_size(rendered, sheet.name, chart.name, chart.frame)
    return rendered


def _corners(area: Area) -> tuple[int, int, int, int]:
    return area.row, area.column, area.last_row, area.last_column


def _format(style: Style) -> dict[str, Any]:
    properties = {
        "bold": style.bold,
        "font_size": style.size,
        "font_color": style.colour,
        "bg_color": style.fill,
        "num_format": style.number_format,
        "align": style.align,
        "valign": "vcenter",
        "text_wrap": style.wrap,
        "bottom": 1 if style.rule else None,
        "bottom_color": style.rule,
    }
    return {key: value for key, value in properties.items() if value}


def _lay_out(worksheet: Any, sheet: Sheet) -> None:
    for column, width in enumerate(sheet.widths):
        worksheet.set_column(column, column, width)
    for row, height in sheet.heights.items():
        worksheet.set_row(row, height)
    if any(sheet.freeze):
        worksheet.freeze_panes(*sheet.freeze)
    if not sheet.gridlines:
        worksheet.hide_gridlines(2)
    if sheet.hidden:
        worksheet.hide()
    if sheet.tab_colour:
        worksheet.set_tab_color(sheet.tab_colour)
    if sheet.landscape:
        worksheet.set_landscape()
    worksheet.set_paper(_A4)
    worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
    worksheet.set_header(sheet.header_code and f"&L{sheet.header_code}")
    worksheet.set_footer("&L&A&RPage &P of &N")
    worksheet.fit_to_pages(sheet.pages_wide, 0)
    worksheet.set_h_pagebreaks(sheet.page_breaks)
    if sheet.print_area and not sheet.hidden:  # LibreOffice would print it, hidden or not.
        worksheet.print_area(*_corners(sheet.print_area))
    if titles := sheet.print_titles:
        worksheet.repeat_rows(titles.row, titles.last_row)
        if sheet.pages_wide > 1:
            worksheet.repeat_columns(titles.column, titles.last_column)


def _add_block(worksheet: Any, block: Block, look: Any) -> None:
    area = block.area
    for r in range(area.rows):
        values, row = block.values[r] if r < len(block.values) else (), area.row + r
        for c in range(0, area.columns, block.merge):
            column = area.column + c
            if block.merge > 1:
                worksheet.merge_range(row, column, row, column + block.merge - 1, "", look)
            _add_cell(worksheet, row, column, values[c] if c < len(values) else None, look)


def _add_cell(worksheet: Any, row: int, column: int, value: Value, look: Any) -> None:
    if value is None or value == "":
        worksheet.write_blank(row, column, None, look)
    elif isinstance(value, Formula):
        worksheet.write_formula(row, column, value.text, look, value.cached)
    elif not isinstance(value, str):
        worksheet.write_number(row, column, value, look)
    elif value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter takes this for markup.
        worksheet.write_rich_string(row, column, value[0], value[1], value[2:], look)
    else:
        worksheet.write_string(row, column, value, look)


def _add_table(worksheet: Any, table: Table, sheet: Sheet) -> None:
    columns = [{"header": heading} for heading in sheet.headings(table.area)]
    options = {"name": table.name, "columns": columns, "style": "Table Style Light 1"}
    worksheet.add_table(*_corners(table.area), options)


def _validation(rule: Validation) -> dict[str, Any]:
    options: dict[str, Any] = {
        "error_message": rule.message,
        "error_type": "stop" if rule.strict else "warning",
    }
    if rule.choices or rule.source:
        return options | {"validate": "list", "source": rule.source or list(rule.choices)}
    if rule.most is None:
        return options | {"validate": "decimal", "criteria": ">=", "value": rule.least}
    limits = {"criteria": "between", "minimum": rule.least, "maximum": rule.most}
    return options | {"validate": "decimal"} | limits
