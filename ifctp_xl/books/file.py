"""The Book adapter for files. Edits stay in memory until `save`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from ifctp_xl.books.area import Area, joined
from ifctp_xl.books.atomic import save_results
from ifctp_xl.books.formats.contents import Contents
from ifctp_xl.books.formats.opening import open_files
from ifctp_xl.books.grid import Grid
from ifctp_xl.books.sheet import Sheet
from ifctp_xl.books.xlsx.cells import read_grids
from ifctp_xl.books.xlsx.graft import graft
from ifctp_xl.books.xlsx.package import DAMAGE, Package
from ifctp_xl.books.xlsx.percent import shows_percent
from ifctp_xl.books.xlsx.render import render
from ifctp_xl.books.xlsx.values_copy import values_copy
from ifctp_xl.books.xlsx.workbook import Workbook
from ifctp_xl.model.errors import FileError
from ifctp_xl.model.formatting import listed


class FileBook:
    """A workbook on disk, or a new one that has no sheets yet."""

    def __init__(self, source: bytes | Workbook | Contents | None = None) -> None:
        self._content = source if isinstance(source, bytes) else None
        opened = Workbook(Package.unpack(source)) if isinstance(source, bytes) else source
        self._workbook = opened if isinstance(opened, Workbook) else None
        self._imported = opened if isinstance(opened, Contents) else None
        self._grids = {g.sheet.lower(): g for g in self._imported.grids} if self._imported else {}
        self._frozen: list[Area] = []
        self._edited = False

    @classmethod
    def open(cls, path: Path, *more_paths: Path) -> FileBook:
        """A workbook in any format, a folder of CSV files, or one file for each table."""
        with _reporting_damage():
            return cls(open_files([path, *more_paths]))

    @property
    def lossless(self) -> bool:
        """False when saving gives a new xlsx that holds the inputs without their formatting."""
        return self._imported is None

    @property
    def suffix(self) -> str:
        """The file extension that Excel insists on for this content."""
        with _reporting_damage():
            return self._workbook.suffix if self._workbook else ".xlsx"

    def sheet_names(self) -> list[str]:
        if self._workbook:
            with _reporting_damage():
                return self._workbook.worksheet_names()
        return [grid.sheet for grid in self._grids.values()]

    def read(self, sheet: str) -> Grid:
        if sheet.lower() not in self._grids:
            unread = [name for name in self.sheet_names() if name.lower() not in self._grids]
            if sheet.lower() not in map(str.lower, unread):
                raise FileError(f'The workbook has no sheet "{sheet}".')
            with _reporting_damage():
                self._grids |= {g.sheet.lower(): g for g in read_grids(self._existing, unread)}
        return self._grids[sheet.lower()]

    def shows_percent(self, cell: Area) -> bool | None:
        with _reporting_damage():
            return shows_percent(self._existing, cell) if self.lossless else None

    def names(self, sheet: str | None = None) -> dict[str, str]:
        if self._workbook:
            return self._workbook.names(sheet)
        if self._imported is None:
            return {}
        own = {name.lower(): names for name, names in self._imported.local_names.items()}
        return dict(own.get(sheet.lower(), {}) if sheet else self._imported.names)

    def table(self, name: str) -> Area | None:
        with _reporting_damage():
            table = self._workbook.tables().get(name.lower()) if self._workbook else None
        return table.data if table else None

    def check_writable(self, sheets: Sequence[str]) -> None:
        if self._workbook:
            with _reporting_damage():
                self._workbook.check_writable(sheets)

    def write(self, sheets: Sequence[Sheet]) -> None:
        self.check_writable([])
        rendered = render(sheets)
        if self._workbook is None and self._imported is None:
            self._workbook = rendered
        else:
            edited = Workbook(self._existing.package.copy())
            with _reporting_damage():
                graft(rendered, edited)
            self._workbook = edited
        self._changed([sheet.name for sheet in sheets])

    def define(self, names: Mapping[str, str | None]) -> None:
        self.check_writable([])
        for name, formula in names.items():
            self._existing.define(name, formula)
        self._changed([])

    def remove(self, sheets: Sequence[str]) -> None:
        self.check_writable([])
        for sheet in sheets:
            self._existing.remove(sheet)
        self._changed(sheets)

    def side_effects(self) -> list[str]:
        """What saving the edits so far does beyond them, a sentence each, for notes."""
        effects = []
        with _reporting_damage():
            if self._edited and self._existing.signed:
                effects.append(
                    "The workbook is digitally signed, and the signature does not hold for the "
                    "saved file, which has changed. Sign that again if it needs a signature."
                )
        if self._frozen:
            effects.append(
                f"The formulas in {listed([str(area) for area in joined(self._frozen)])} could "
                "not be carried into the saved file, which has only their values. Keep solving "
                "the original, or save that as xlsx in Excel."
            )
        return effects

    def content(self) -> bytes:
        """The workbook as the bytes of a file."""
        if self._content is None:
            with _reporting_damage():
                self._content = self._existing.package.pack()
        return self._content

    def save(self, path: Path) -> None:
        save_results(path, self.content())

    @property
    def _existing(self) -> Workbook:
        if self._workbook is None and self._imported and self._imported.grids:
            self._workbook, self._frozen = values_copy(self._imported)
        if self._workbook is None:
            raise FileError("The workbook has no sheets yet.")
        return self._workbook

    def _changed(self, sheets: Sequence[str]) -> None:
        self._content, self._edited = None, True
        for sheet in sheets:
            self._grids.pop(sheet.lower(), None)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise FileError("The workbook is damaged. Open and save it in Excel.") from error
