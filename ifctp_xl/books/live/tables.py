"""Excel tables over written cells. One that is there already is resized, never made anew, so that
formulas which name it keep working."""

from collections.abc import Iterator, Sequence

from ifctp_xl.books.live.survey import Survey
from ifctp_xl.books.live.transport.commands import Command, edit
from ifctp_xl.books.sheet import Sheet, Table, free_table_name


def allowed_tables(sheet: Sheet, survey: Survey) -> list[Table]:
    """The sheet's tables, under names that are free."""
    if survey.shared or (survey.has_views and not survey.tables):  # Any table disables the views.
        return []
    own = {table.name.lower() for table in survey.tables_on(sheet.name)}
    taken = {*survey.tables, *(name.lower() for name in survey.names)} - own
    return [table._replace(name=free_table_name(table.name, taken)) for table in sheet.tables]


def successor(old: Table, wanted: Sequence[Table]) -> Table | None:
    """The wanted table that an old one can be resized into."""
    return next((table for table in wanted if _start(table) == _start(old)), None)


def placing(wanted: Sequence[Table], old: Sequence[Table]) -> Iterator[Command]:
    """A kept table is resized once more, as it may have grown over what was written beside it."""
    for table in wanted:
        verb = "resize table" if successor(table, old) else "add table"
        yield edit(verb, table.area.sheet, table.name, table.area.address)


def _start(table: Table) -> tuple[str, int, int]:
    return table.name.lower(), table.area.row, table.area.column
