"""The workbook part: its list of sheets, its defined names, and which sheet it opens on."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from lxml import etree

from ifctp_xl.books.area import Area, quoted_sheet
from ifctp_xl.books.book import protected_sheet, protected_structure
from ifctp_xl.books.formats.formula_text import TableOutline, without_own_workbook
from ifctp_xl.books.xlsx.package import LINK_ID, Element, Package, add_child, children, ensure_child
from ifctp_xl.model.errors import FileError

_ORDER = (
    *("bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr"),
    *("oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes"),
    *("webPublishing", "fileRecoveryPr", "webPublishObjects", "extLst"),
)
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_SUFFIXES = {
    "application/vnd.ms-excel.sheet.macroEnabled.main+xml": ".xlsm",
    "application/vnd.ms-excel.template.macroEnabled.main+xml": ".xltm",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml": ".xltx",
}
_SELECTED = re.compile(rb'(<(?:\w+:)?sheetView\b[^>]*?)\stabSelected="(?:1|true)"')
_PROTECTED = re.compile(rb'<(?:\w+:)?sheetProtection\b[^>]*?\ssheet="(?:1|true)"')


class Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = package.linked("", "officeDocument")[0]
        self._root = package.edit(self.part)
        self._sheets = children(self._root, "sheets")[0]

    @property
    def suffix(self) -> str:
        return _SUFFIXES.get(self.package.content_type(self.part), ".xlsx")

    def worksheet_names(self) -> list[str]:
        worksheets = {link.id for link in self.package.links(self.part, "worksheet")}
        return [tab.get("name", "") for tab in self._tabs() if _link_id(tab) in worksheets]

    def position(self, sheet: str) -> int | None:
        """The place of a tab of any kind, counted from 0."""
        names = [tab.get("name", "").lower() for tab in self._tabs()]
        return names.index(sheet.lower()) if sheet.lower() in names else None

    def sheet_part(self, sheet: str) -> str:
        return self.package.follow(self.part, _link_id(self._tab(sheet)))

    def check_writable(self, sheets: Sequence[str]) -> None:
        if etree.QName(self._root).namespace != _MAIN:
            raise FileError(
                "The workbook is in the Strict Open XML format, which results cannot be added to. "
                "In Excel, choose File > Save As, and the type Excel Workbook."
            )
        locks = [lock.get("lockStructure") for lock in children(self._root, "workbookProtection")]
        worksheets = {name.lower() for name in self.worksheet_names()}
        for sheet in sheets:
            if sheet.lower() in worksheets:
                if _PROTECTED.search(self.package.read(self.sheet_part(sheet))):
                    raise protected_sheet(sheet)
                for part in self.package.linked(self.sheet_part(sheet), "table"):
                    table = self.package.view(part).get("displayName", "")
                    if not table.startswith("ifctp_"):
                        raise FileError(
                            f'Rewriting the sheet "{sheet}" would lose your table {table}. '
                            "Move the table, or rename the sheet to keep it."
                        )
            elif self.position(sheet) is not None:
                raise FileError(f'A chart sheet is named "{sheet}". Rename it.')
            elif "1" in locks or "true" in locks:
                raise protected_structure()

    def is_hidden(self, sheet: str) -> bool:
        return self._tab(sheet).get("state", "visible") != "visible"

    def hide(self, sheet: str) -> None:
        self._tab(sheet).set("state", "hidden")

    def add(self, sheet: str) -> None:
        """Append an empty worksheet."""
        empty = f'<worksheet xmlns="{_MAIN}"><sheetData/></worksheet>'.encode()
        part = self.package.add("xl/worksheets/sheet{}.xml", _WORKSHEET_TYPE, empty)
        number = max((int(tab.get("sheetId", "0")) for tab in self._tabs()), default=0) + 1
        tab = add_child(self._sheets, "sheet", name=sheet, sheetId=str(number))
        tab.set(LINK_ID, self.package.link(self.part, "worksheet", part))

    def remove(self, sheet: str) -> None:
        """Delete a sheet. Names that pointed at it become #REF!, as they do in Excel."""
        tab, position = self._tab(sheet), self.position(sheet) or 0
        spellings = "|".join(re.escape(name) for name in (quoted_sheet(sheet), sheet))
        for name in self.defined():
            scope = int(name.get("localSheetId", "-1"))
            name.text = re.sub(rf"(?<![\w'\]])(?:{spellings})!", "#REF!", name.text or "")
            if scope == position:
                self._undefine(name)
            elif scope > position:
                name.set("localSheetId", str(scope - 1))
        self._sheets.remove(tab)
        self.package.unlink(self.part, _link_id(tab))
        self.recalculate_on_opening()
        active = int(self._view().get("activeTab", "0"))
        shown = [k for k, t in enumerate(self._tabs()) if t.get("state", "visible") == "visible"]
        target = max((k for k in shown if k <= active - (active >= position)), default=shown[0])
        self.show(self._tabs()[target].get("name", ""))

    def show(self, sheet: str) -> None:
        """Open on this sheet. Others are deselected, or Excel would edit them all as a group."""
        self._tab(sheet).attrib.pop("state", "")
        self._view().set("activeTab", str(self.position(sheet)))
        self._view().attrib.pop("firstSheet", "")
        for link in self.package.links(self.part):
            if link.kind.endswith("sheet") and link.part and link.part != self.sheet_part(sheet):
                content = self.package.read(link.part)
                if _SELECTED.search(content, endpos=8192):
                    self.package.replace(link.part, _SELECTED.sub(rb"\1", content, count=1))

    def recalculate_on_opening(self) -> None:
        """After cells changed: the user's formulas may depend on them, and the chain is stale."""
        ensure_child(self._root, "calcPr", _ORDER).set("fullCalcOnLoad", "1")
        for link in self.package.links(self.part, "calcChain"):
            self.package.unlink(self.part, link.id)

    def defined(self) -> list[Element]:
        return self._root.findall("{*}definedNames/{*}definedName")

    def names(self, sheet: str | None = None) -> dict[str, str]:
        scope = None if sheet is None else str(self.position(sheet))
        found = [name for name in self.defined() if name.get("localSheetId") == scope]
        return {name.get("name", ""): without_own_workbook(f"={name.text or ''}") for name in found}

    def tables(self) -> dict[str, TableOutline]:
        """By their names in lower case."""
        found = {}
        for sheet in self.worksheet_names():
            for part in self.package.linked(self.sheet_part(sheet), "table"):
                table = self.package.view(part)
                if area := Area.on(sheet, table.get("ref", "")):
                    above = table.get("headerRowCount") != "0"
                    below = table.get("totalsRowCount", "0") != "0"
                    data = replace(area, row=area.row + above, rows=area.rows - above - below)
                    headings = [c.get("name", "") for c in table.iterfind(".//{*}tableColumn")]
                    found[table.get("displayName", "").lower()] = TableOutline(area, data, headings)
        return found

    @property
    def allows_tables(self) -> bool:
        """A table disables Custom Views, and Excel forbids one in a workbook shared the old way."""
        views = self._root.find("{*}customWorkbookViews/*") is not None
        return not views and not self.package.links(self.part, "revisionHeaders")

    @property
    def signed(self) -> bool:
        """Whether the whole document is signed. A signature on its macros alone outlives edits."""
        origins = self.package.linked("", "origin")
        return any(self.package.links(origin, "signature") for origin in origins)

    def define(
        self, name: str, formula: str | None, sheet: str | None = None, *, hidden: bool = False
    ) -> None:
        """Set or delete a defined name, for the whole workbook or for one sheet."""
        scope = None if sheet is None else str(self.position(sheet))
        for old in self.defined():
            if old.get("name", "").lower() == name.lower() and old.get("localSheetId") == scope:
                self._undefine(old)
        if formula is not None:
            names = ensure_child(self._root, "definedNames", _ORDER)
            entry = add_child(names, "definedName", name=name)
            entry.text = formula.removeprefix("=")
            if scope is not None:
                entry.set("localSheetId", scope)
            if hidden:
                entry.set("hidden", "1")

    def _undefine(self, name: Element) -> None:
        names = children(self._root, "definedNames")[0]
        names.remove(name)
        if not len(names):  # Excel refuses an empty list.
            self._root.remove(names)

    def _view(self) -> Element:
        views = ensure_child(self._root, "bookViews", _ORDER)
        return ensure_child(views, "workbookView", ("workbookView",))

    def _tabs(self) -> list[Element]:
        return children(self._sheets, "sheet")

    def _tab(self, sheet: str) -> Element:
        position = self.position(sheet)
        if position is None:
            raise FileError(f'The workbook has no sheet "{sheet}".')
        return self._tabs()[position]


def _link_id(tab: Element) -> str:
    return next((str(value) for key, value in tab.items() if str(key).endswith("}id")), "")
