"""Moving freshly rendered sheets into the user's workbook.

Only the sheets being written and the workbook's own lists (sheets, names, formats) are edited.
Every other part is carried over untouched, so features that we know nothing about survive.
"""

from copy import deepcopy

from ifctp_xl.books.sheet import CHART_PREFIX, free_table_name
from ifctp_xl.books.xlsx.charts import spell_out_defaults
from ifctp_xl.books.xlsx.package import (
    LINK_ID,
    Element,
    add_child,
    children,
    ensure_child,
    local_name,
)
from ifctp_xl.books.xlsx.styles import StyleCopier
from ifctp_xl.books.xlsx.workbook import Workbook

_TAIL = (
    *("drawing", "legacyDrawing", "legacyDrawingHF", "drawingHF", "picture", "oleObjects"),
    *("controls", "AlternateContent", "webPublishItems", "tableParts", "extLst"),
)
"""The last elements of a worksheet, in order: what floats over the cells or is attached to them."""


def graft(donor: Workbook, host: Workbook) -> None:
    """Add each of the donor's sheets to the host, or rewrite the one of the same name."""
    sheets = donor.worksheet_names()
    styles = StyleCopier(donor, host)
    texts = [
        text
        for part in donor.package.linked(donor.part, "sharedStrings")
        for text in donor.package.view(part)
    ]
    for name in sheets:
        if host.position(name) is None:
            host.add(name)
        else:
            host.recalculate_on_opening()
        if donor.is_hidden(name):
            host.hide(name)
        transplant = _Transplant(donor, host, name)
        transplant.restyle(styles)
        transplant.inline(texts)
        transplant.finish()
        for built_in in ("_xlnm.Print_Area", "_xlnm.Print_Titles", "_xlnm._FilterDatabase"):
            host.define(built_in, None, name)
    for entry in donor.defined():
        scope = entry.get("localSheetId")
        host.define(entry.get("name", ""), entry.text, sheets[int(scope)] if scope else None)
    host.show(sheets[0])


class _Transplant:
    """One sheet on its way from the donor to the host."""

    def __init__(self, donor: Workbook, host: Workbook, name: str) -> None:
        self._workbook, self._donor, self._host = host, donor.package, host.package
        self._donor_part, self._part = donor.sheet_part(name), host.sheet_part(name)
        self._sheet = self._donor.view(self._donor_part)

    def restyle(self, styles: StyleCopier) -> None:
        for tag, key, indices in (
            ("c", "s", styles.cell_formats),
            ("cfRule", "dxfId", styles.highlights),
        ):
            for element in self._sheet.iter(f"{{*}}{tag}"):
                if index := element.get(key):
                    element.set(key, indices[int(index)])

    def inline(self, texts: list[Element]) -> None:
        """Put text in the cells themselves, so that the host's shared strings need no edit."""
        for cell in self._sheet.iterfind("{*}sheetData/{*}row/{*}c[@t='s']"):
            text = texts[int(cell[0].text or "")]
            cell.remove(cell[0])
            cell.set("t", "inlineStr")
            add_child(cell, "is").extend(deepcopy(piece) for piece in text)

    def finish(self) -> None:
        """Swap in the new cells, keeping the user's shapes, comments and the sheet's VBA name."""
        old = self._host.view(self._part)
        for element in [e for e in self._sheet if local_name(e) in _TAIL]:
            self._sheet.remove(element)
        self._sheet.extend(e for e in list(old) if local_name(e) in set(_TAIL) - {"tableParts"})
        for properties in children(old, "sheetPr"):
            if code_name := properties.get("codeName"):
                children(self._sheet, "sheetPr")[0].set("codeName", code_name)
        for link in self._host.links(self._part):
            if link.kind in ("hyperlink", "printerSettings"):
                self._host.unlink(self._part, link.id)
        self._swap_charts()
        self._swap_tables()
        self._host.replace(self._part, self._sheet)

    def _swap_charts(self) -> None:
        for drawing in self._host.linked(self._part, "drawing"):
            shapes = self._host.edit(drawing)
            for anchor in [anchor for anchor in shapes if _is_our_chart(anchor)]:
                shapes.remove(anchor)
                for chart in anchor.iter("{*}chart"):
                    self._host.unlink(drawing, chart.get(LINK_ID, ""))
        for source in self._donor.linked(self._donor_part, "drawing"):
            drawing = self._drawing_like(source)
            shapes = self._host.edit(drawing)
            for anchor in list(self._donor.view(source)):
                chart = next(anchor.iter("{*}chart"))
                part = self._copy(self._donor.follow(source, chart.get(LINK_ID)), "chart")
                spell_out_defaults(self._host.edit(part))
                chart.set(LINK_ID, self._host.link(drawing, "chart", part))
                taken = [int(shape.get("id", "0")) for shape in shapes.iter("{*}cNvPr")]
                label = next(anchor.iter("{*}cNvPr"))
                label.set("id", str(max([1, *taken]) + 1))
                shapes.append(anchor)

    def _drawing_like(self, source: str) -> str:
        """The sheet's drawing, added empty if it has none."""
        if existing := self._host.linked(self._part, "drawing"):
            return existing[0]
        part = self._copy(source, "drawing")
        del self._host.edit(part)[:]
        link_id = self._host.link(self._part, "drawing", part)
        ensure_child(self._sheet, "drawing", _TAIL).set(LINK_ID, link_id)
        return part

    def _swap_tables(self) -> None:
        """A table keeps its id, which slicers hold."""
        ids = self._table_ids()
        own = self._host.links(self._part, "table")
        for link in own:
            self._host.unlink(self._part, link.id)
        if not own and not self._workbook.allows_tables:
            return
        names = [name.get("name", "").lower() for name in self._workbook.defined()]
        for source in self._donor.linked(self._donor_part, "table"):
            taken = {*self._workbook.tables(), *names}
            part = self._copy(source, "table")
            table = self._host.edit(part)
            name = free_table_name(table.get("name", ""), taken)
            table_id = ids.setdefault(name.lower(), max([0, *ids.values()]) + 1)
            table.attrib.update({"id": str(table_id), "name": name, "displayName": name})
            parts = ensure_child(self._sheet, "tableParts", _TAIL)
            add_child(parts, "tablePart").set(LINK_ID, self._host.link(self._part, "table", part))
            parts.set("count", str(len(parts)))

    def _table_ids(self) -> dict[str, int]:
        """By name in lower case. A cell that is mapped to XML counts as a table, and has an id."""
        host = self._host
        sheets = [link.part for link in host.links(self._workbook.part) if link.part]
        return {
            table.get("displayName", f"{part} {table.get('id')}").lower(): int(table.get("id", "0"))
            for sheet in sheets
            for part in (*host.linked(sheet, "table"), *host.linked(sheet, "tableSingleCells"))
            for table in host.view(part).iter("{*}table", "{*}singleXmlCell")
        }

    def _copy(self, source: str, kind: str) -> str:
        content_type, content = self._donor.content_type(source), self._donor.read(source)
        return self._host.add(f"xl/{kind}s/{kind}{{}}.xml", content_type, content)


def _is_our_chart(anchor: Element) -> bool:
    names = [label.get("name", "") for label in anchor.iter("{*}cNvPr")]
    return len(names) == 1 and names[0].startswith(CHART_PREFIX)
