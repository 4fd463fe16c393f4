"""Every file format gives the same cells, and a file that cannot be read says why."""

import csv
import datetime
import io
import re
import tracemalloc
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from ifctp_xl.books import read_size_caps
from ifctp_xl.books.area import Area
from ifctp_xl.books.file import FileBook
from ifctp_xl.books.grid import ErrorCell, Uncalculated
from ifctp_xl.books.sheet import Sheet, Style
from ifctp_xl.books.xlsx import package
from ifctp_xl.model.errors import FileError
from ifctp_xl.reading.read_problem import read_problem
from tests.books.files import rewritten, values, zipped
from tests.libreoffice import convert
from tests.reading.typed import LISTS, assert_is_the_sample, rows_of


def xlsx(path, sheets):
    with xlsxwriter.Workbook(path) as workbook:
        for name, rows in sheets.items():
            worksheet = workbook.add_worksheet(name)
            for r, row in enumerate(rows):
                worksheet.write_row(r, 0, row)
    return path


def written(path, content):
    path.write_bytes(content)
    return path


def refusal(*paths):
    with pytest.raises(FileError) as caught:
        book = FileBook.open(*paths)
        book.read(book.sheet_names()[0])
    return str(caught.value)


@pytest.fixture
def awkward(tmp_path):
    """A sheet with everything that a careless reader loses."""
    with xlsxwriter.Workbook(path := tmp_path / "awkward.xlsx") as workbook:
        sheet = workbook.add_worksheet("My data")
        sheet.write_row(0, 0, ["Köln & <Co>", 4.5, "007"])
        sheet.write_formula(1, 1, "=NA()", None, "#N/A")
        sheet.write_datetime(
            2, 0, datetime.date(2025, 8, 4), workbook.add_format({"num_format": 14})
        )
        sheet.set_row(2, None, None, {"hidden": True})
        workbook.define_name("ifctp_in_supply", "='My data'!$B$1:$B$2")
    return path


def assert_nothing_is_lost(book):
    found = values(book, "my data")
    assert str(found.pop((2, 0))).startswith("2025-08-04")
    assert found == {(0, 0): "Köln & <Co>", (0, 1): 4.5, (0, 2): "007", (1, 1): ErrorCell("#N/A")}
    assert book.read("My data").hidden_rows == {2}
    assert Area.parse(book.names()["ifctp_in_supply"]) == Area("My data", 0, 1, 2)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_another_format_keeps_errors_dates_hidden_rows_and_names(awkward, tmp_path, kind):
    book = FileBook.open(*convert([awkward], tmp_path / kind, kind))
    assert (book.lossless, book.suffix) == (False, ".xlsx")
    assert_nothing_is_lost(book)
    assert_nothing_is_lost(FileBook(book.content()))


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: xml,
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b"><", b">\n  <"),
        lambda xml: re.sub(rb' r="(?:[ABC]1|A3|\d)"', b"", xml),
        lambda xml: re.sub(rb'<c (r="\w+") (t="\w+")', rb"<c \2 \1", xml),
        lambda xml: xml.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
    ],
    ids=["as Excel does", "prefixes", "indents", "no places", "other order", "utf-16"],
)
def test_xlsx_is_read_however_a_program_spells_it(awkward, respell):
    assert_nothing_is_lost(FileBook.open(rewritten(awkward, respell)))


def test_a_formula_without_a_value_is_never_a_blank_or_a_zero(tmp_path):
    rows = [["Leeds", "=2+2", "=$A$1"]]
    workbook = openpyxl.Workbook()
    workbook.active.append(rows[0])
    workbook.save(tmp_path / "empty.xlsx")
    for path in (tmp_path / "empty.xlsx", xlsx(tmp_path / "zero.xlsx", {"Sheet": rows})):
        assert FileBook.open(path).read("Sheet").rows == [["Leeds", Uncalculated("=2+2"), "Leeds"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "mark"), [",.", ";,", ";.", "\t,", "|.", ",,"])
def test_csv_is_read_in_its_encodings_and_separators(tmp_path, encoding, separator, mark):
    text = io.StringIO()
    rows = [["Rates, June"], [], ["Köln", f"4{mark}5", "007"], ["a;b, c", "20", "#N/A"]]
    csv.writer(text, delimiter=separator).writerows(rows)
    book = FileBook.open(written(tmp_path / "rates.csv", text.getvalue().encode(encoding)))
    assert book.read("rates").rows[2:] == [["Köln", 4.5, "007"], ["a;b, c", 20, ErrorCell("#N/A")]]
    assert bool(book.read("rates").caveat) == (encoding == "cp1252")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("name", ["Tromsø", "Guimarães", "Ñuñoa", "Sète", "£", "€ 4", "St John’s"])
@pytest.mark.parametrize("rows_before", [0, 30_000])
def test_one_accent_in_a_csv_file_is_enough(tmp_path, encoding, name, rows_before):
    text = "Source,Supply\r\n" + "Leeds,40\r\n" * rows_before + f"{name},50\r\n"
    book = FileBook.open(written(tmp_path / "a.csv", text.encode(encoding)))
    assert book.read("a").rows[-1] == [name, 50]


def test_a_csv_number_that_could_be_thousands_is_left_for_its_table_to_decide(tmp_path):
    book = FileBook.open(written(tmp_path / "a.csv", b"sep=;\r\nA;1.200\r\nB;950\r\n"))
    assert book.read("a").rows == [["A", "1.200"], ["B", 950]]


def test_one_file_a_table_gives_a_new_workbook_with_inputs_and_results(tmp_path):
    for name, text in LISTS.items():
        (tmp_path / f"{name}.csv").write_text(text.replace("|", ","))
    lanes = xlsx(tmp_path / "rates [June].xlsx", {"Sheet1": rows_of(LISTS["Lanes"])})
    for paths in ([tmp_path], [tmp_path / "Sources.csv", tmp_path / "Destinations.csv", lanes]):
        book = FileBook.open(*paths)
        result = Sheet("Result")
        result.put(0, 0, [["done"]], Style())
        book.write([result])
        assert not book.lossless
        assert_is_the_sample(read_problem(FileBook(book.content())).problem)
        assert openpyxl.load_workbook(io.BytesIO(book.content()))["Result"]["A1"].value == "done"


def test_imported_text_stays_text(tmp_path):
    texts = ["=1+1", "<b>&amp;", "_x0041_", "bell\x0b"]
    book = FileBook.open(written(tmp_path / "a.csv", "\t".join(texts).encode()))
    assert FileBook(book.content()).read("a").rows == [texts]


def test_each_kind_of_unreadable_file_has_its_own_message(awkward, tmp_path):
    content = awkward.read_bytes()
    encrypted = b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    for name, data, said in [
        ("a.xlsx", encrypted, "protected by a password"),
        ("a.xlsx", content[:2000], "truncated"),
        ("a.xlsx", b"", "is empty"),
        ("a.xlsx", b"From,To\n", "Rename it to a.csv"),
        ("a.csv", content, "Rename it to a.xlsx"),
        ("a.xls", b"<html><table>", "web page"),
        ("a.xls", b"\xd0\xcf\x11\xe0" + bytes(900), "damaged"),
        ("a.xlsx", b"%PDF-1.7", "not a workbook"),
        ("a.csv", b'From,To,Cost\n"A,X,4\nB,X,5\n', 'Line 2 of "a" opens a quotation mark'),
    ]:
        assert said in refusal(written(tmp_path / name, data))
    beyond = awkward.with_name("beyond.xlsx")
    beyond.write_bytes(content)
    assert "damaged" in refusal(rewritten(beyond, lambda xml: xml.replace(b'r="A1"', b'r="AAAA1"')))
    assert "does not exist" in refusal(tmp_path / "gone.xlsx")
    assert "not a workbook" in refusal(zipped(tmp_path / "a.xlsx", {"word/document.xml": ""}))
    assert "damaged" in refusal(rewritten(awkward, lambda xml: xml[: xml.index(b"</row>") - 9]))


def test_a_locked_file_says_so(awkward, monkeypatch):
    def locked(*_, **__):
        raise PermissionError

    monkeypatch.setattr(Path, "open", locked)
    assert "is locked" in refusal(awkward)


def test_a_file_beyond_the_limits_is_refused(awkward, tmp_path, monkeypatch):
    monkeypatch.setattr(read_size_caps, "MOST_LANES", 1)
    assert "limit of 1 lanes" in refusal(awkward)
    assert "limit of 1 lanes" in refusal(written(tmp_path / "a.csv", b"a,b\n1,2\n3,4"))
    monkeypatch.setattr(package, "MOST_UNPACKED_BYTES", 10**6)
    assert "limit of 1 MB" in refusal(rewritten(awkward, lambda xml: xml + b" " * 10**6))


@pytest.mark.parametrize("ending", [b"/>", b"></c>"])
def test_formatting_and_a_stray_cell_cost_no_memory(tmp_path, monkeypatch, ending):
    monkeypatch.setattr(read_size_caps, "MOST_LANES", 10)
    path = xlsx(tmp_path / "a.xlsx", {"Data": [["Leeds", 4.0]]})
    styled = b"".join(
        b'<row r="%d"><c r="A%d" s="0"%b</row>' % (r, r, ending) for r in range(2, 700_000)
    )
    stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    rewritten(path, lambda xml: xml.replace(b"</sheetData>", styled + stray))
    tracemalloc.start()
    found = values(FileBook.open(path), "Data")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == {(0, 0): "Leeds", (0, 1): 4, (1_048_575, 16_383): 1}
    assert peak < len(styled)


@pytest.mark.parametrize(
    ("merges", "noted"),
    [(["B2:C2"], "B2:C2"), (["C2:C3"], "C2:C3"), (["B1:C1", "B2:C2"], None), (["A5:C5"], None)],
)
def test_a_rate_merged_over_two_lanes_does_not_silently_lose_one(tmp_path, merges, noted):
    workbook = openpyxl.Workbook()
    for row in rows_of("|X|Y\nA|4|7\nB|6|3\n\n2025"):
        workbook.active.append(row)
    for cells in merges:
        workbook.active.merge_cells(cells)
    workbook.save(tmp_path / "rates.xlsx")
    for respell in (lambda xml: xml, lambda xml: xml.replace(b"><", b">\n  <")):
        caveat = FileBook.open(rewritten(tmp_path / "rates.xlsx", respell)).read("Sheet").caveat
        assert f"({noted})" in caveat if noted else caveat is None
