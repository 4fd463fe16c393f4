"""Writing results into a user's file leaves everything else in it as it was."""

import io
import struct
import zipfile
import zlib

import openpyxl
import pytest
import xlsxwriter
from lxml import etree
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from pytest import approx

from ifctp_xl import actions
from ifctp_xl.books.atomic import save_results
from ifctp_xl.books.file import FileBook
from ifctp_xl.model.errors import FileError, NoPlanError
from tests.workbooks import edited, example, load, named, parts, schema_errors

OUR_SHEETS = ["IFCTP Summary", "IFCTP Allocation", "IFCTP Shipments"]
LISTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


def one_pixel():
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress(b"\0\0"))
    return io.BytesIO(b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND", b""))


def rich_workbook(macros=False):
    """The paper's example beside a sheet with a bit of everything."""
    workbook = xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True})
    for sheet in load(example()).worksheets[1:]:
        copy = workbook.add_worksheet(sheet.title)
        for r, row in enumerate(sheet.values):
            copy.write_row(r, 0, row)
    board = workbook.add_worksheet("Board")
    board.write_formula(
        "A1", "=SUM(Sources!C2:C4)", workbook.add_format({"num_format": "0.0 €"}), 86
    )
    board.write_comment("A1", "Checked in June")
    board.insert_textbox("C1", "A note")
    board.insert_image("C10", "pixel.png", {"image_data": one_pixel()})
    board.add_sparkline("A2", {"range": "Lanes!C2:C13"})
    board.add_table("A20:B22", {"name": "ifctp_shipments"})
    red = workbook.add_format({"font_color": "red"})
    board.conditional_format("A1", {"type": "cell", "criteria": ">", "value": 1, "format": red})
    chart = workbook.add_chart({"type": "line"})
    chart.add_series({"values": "=Lanes!$C$2:$C$13"})
    board.insert_chart("H1", chart)
    board.print_area("A1:P30")
    workbook.define_name("total_supply", "=Board!$A$1")
    if macros:
        workbook.add_vba_project(io.BytesIO(b"the user's macros"), is_stream=True)
    workbook.close()
    return buffer.getvalue()


def with_pivot_and_chain(content):
    """Adds parts that XlsxWriter cannot make, linked as Excel links them."""
    found = parts(content)
    links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    for owner, kind, target in [
        ("xl/_rels/workbook.xml.rels", "pivotCacheDefinition", "/xl/pivotCache/cache1.xml"),
        ("xl/worksheets/_rels/sheet4.xml.rels", "pivotTable", "/xl/pivotTables/pivotTable1.xml"),
        ("xl/_rels/workbook.xml.rels", "calcChain", "/xl/calcChain.xml"),
    ]:
        link = f'<Relationship Id="{kind}" Type="{links}/{kind}" Target="{target}"/></Rel'
        found[owner] = found[owner].replace(b"</Rel", link.encode())
        found[target[1:]] = f"<{kind}/>".encode()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in found.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def solved(content):
    actions.solve(book := FileBook(content))
    return book


def test_every_other_part_survives_byte_for_byte():
    before = with_pivot_and_chain(rich_workbook(macros=True))
    book = solved(before)
    after = parts(book.content())
    assert book.suffix == ".xlsm"
    for name, data in parts(before).items():
        if name not in LISTS:
            assert after[name] == data.replace(b' tabSelected="1"', b""), name


def test_the_users_formats_names_and_print_areas_keep_their_meaning(tmp_path):
    (book := solved(rich_workbook())).save(path := tmp_path / "out.xlsx")
    workbook = load(book)
    assert (named(workbook, "total_supply"), workbook["Board"]["A1"].number_format) == (86, "0.0 €")
    assert workbook["Board"].print_area == "'Board'!$A$1:$P$30"
    assert list(workbook["IFCTP Shipments"].tables) == ["ifctp_shipments_2"]
    assert workbook.active.title == "IFCTP Summary"
    assert [s.title for s in workbook if s.sheet_view.tabSelected] == ["IFCTP Summary"]
    assert schema_errors(path) == []


def test_solving_again_piles_nothing_up_and_drops_the_stale_chain():
    first = solved(with_pivot_and_chain(rich_workbook())).content()
    once, twice = parts(first), parts(solved(first).content())
    assert set(once) - set(twice) == {"xl/calcChain.xml"}
    assert set(twice) <= set(once)
    assert twice["xl/styles.xml"] == once["xl/styles.xml"]
    assert etree.fromstring(twice["xl/workbook.xml"]).find("{*}calcPr").get("fullCalcOnLoad") == "1"


def test_a_rewritten_sheet_keeps_its_place_and_the_users_additions():
    workbook = load(solved(example().content()), formulas=True)
    workbook.move_sheet("IFCTP Shipments", -6)
    sheet = workbook["IFCTP Shipments"]
    sheet["C9"].comment = Comment("Agreed with the carrier", "A planner")
    (chart := BarChart()).add_data(Reference(sheet, range_string="'IFCTP Shipments'!C8:C13"))
    sheet.add_chart(chart, "L2")
    workbook["Sources"]["C2"] = 40
    workbook.save(buffer := io.BytesIO())

    again = load(solved(buffer.getvalue()))
    assert again.sheetnames == workbook.sheetnames
    assert again["IFCTP Shipments"]["C9"].comment.text == "Agreed with the carrier"
    assert len(again["IFCTP Shipments"]._charts) == 1
    assert named(again, "ifctp_cost_low") != approx(672.9104, abs=1e-3)


@pytest.mark.parametrize("name", ["IFCTP Summary", "ifctp shipments"])
def test_a_sheet_that_is_not_ours_is_never_overwritten(name):
    book = example(sheets={name: [["My own notes"]]})
    with pytest.raises(FileError, match=f'"{name}" was not written by ifctp-xl'):
        actions.solve(book)
    assert actions.clear(book) == []
    assert load(book)[name]["A1"].value == "My own notes"


def test_clearing_removes_our_sheets_and_names_only(tmp_path):
    book = solved(rich_workbook())
    assert actions.clear(book) == OUR_SHEETS
    book.save(path := tmp_path / "out.xlsx")
    assert set(parts(book.content())) == set(parts(rich_workbook()))
    assert set(book.names()) == {"total_supply", "ifctp_format"}
    assert schema_errors(path) == []


def test_protection_is_found_before_solving():
    workbook = load(example(), formulas=True)
    workbook.security = openpyxl.workbook.protection.WorkbookProtection(lockStructure=True)
    workbook.save(buffer := io.BytesIO())
    with pytest.raises(FileError, match="structure is protected"):
        solved(buffer.getvalue())


def test_a_run_without_a_plan_leaves_the_earlier_results_whole():
    book = edited(solved(example().content()), {"Sources!C2": 13, "Sources!B2": 10})
    with pytest.raises(NoPlanError, match="short by 16"):
        actions.solve(book)
    assert named(load(book), "ifctp_cost_high") == 1011
    book = edited(book, {"Sources!C2": 33})
    assert "IFCTP No plan" in book.sheet_names()
    actions.solve(book)
    assert book.sheet_names()[-3:] == OUR_SHEETS


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "plan.xlsx").write_bytes(b"old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(FileError, match="No space left"):
        save_results(path, b"new")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


def test_a_table_of_the_users_own_on_our_sheet_stops_the_rewrite():
    workbook = load(solved(example().content()), formulas=True)
    sheet = workbook["IFCTP Summary"]
    sheet["J1"], sheet["J2"] = "Extra", 1
    sheet.add_table(openpyxl.worksheet.table.Table(displayName="Mine", ref="J1:J2"))
    workbook.save(buffer := io.BytesIO())
    with pytest.raises(FileError, match="would lose your table Mine"):
        solved(buffer.getvalue())
