"""The live Book, beyond the contract that it shares with files."""

import pytest
from pyopenvba.apps.excel import Range

from ifctp_xl.books.area import Area
from ifctp_xl.books.grid import CellFormula, ErrorCell
from ifctp_xl.books.live import LiveBook
from ifctp_xl.books.live.transport import windows as com, wire
from ifctp_xl.books.sheet import Chart, Formula, Highlight, Label, Series, Sheet, Style, Validation
from ifctp_xl.model.errors import FileError, InputError
from ifctp_xl.report.templates.workbook import Template
from tests.addin.emulator.fixtures import workbook
from tests.addin.emulator.mac import Reference
from tests.addin.emulator.model import kept
from tests.addin.emulator.values import out_of_vba
from tests.addin.emulator.windows import ComError
from tests.books.test_contract import listing


def address(cells):
    return cells.vba_get("Address")


def write(book, *sheets):
    live = LiveBook(book)
    live.write(sheets)
    assert live.unfinished == []


def charted(kind, *series):
    sheet = Sheet("Out")
    data = sheet.put(0, 0, [["Year", "Low", "Rest"], [2025, 1, 2], [2026, 3, 4]], Style())
    place = sheet.area(4, 0, 10, 5)
    sheet.charts.append(
        Chart(kind=kind, title="Cost", data=data, series=series, place=place, value_min=0.5)
    )
    return sheet


def test_reading_and_writing_take_the_same_calls_for_any_number_of_rows(excel):
    counts = []
    for rows in (2, 300):
        book = excel.open()
        excel.calls.clear()
        write(book, listing(rows))
        write(book, listing(rows))
        assert len(LiveBook(book).read("Out").rows) >= rows
        counts.append(len(excel.calls))
    assert counts[0] == counts[1]


def test_the_calls_that_buttons_make_do_not_grow_with_the_lanes(windows, tmp_path):
    counts = []
    for size in (3, 10):
        path = workbook(tmp_path / f"{size}.xlsx", Template(sources=size, destinations=size))
        book = windows.open(path)
        book.sheets["Sources"]["B2"].value = [[10, 12]] * size
        book.sheets["Destinations"]["B2"].value = [[9, 11]] * size
        costs = [[1, 2] if k % (size + 1) == 0 else [50, 99] for k in range(size * size)]
        book.sheets["Lanes"]["C2"].value = [[*cost, *cost] for cost in costs]
        windows.press("own_plan")
        quantities = [[9 * (k % (size + 1) == 0)] for k in range(size * size)]
        book.sheets["Your plan"]["C4"].value = quantities
        windows.calls.clear()
        windows.vba.dialogs.clear()
        windows.press("solve")
        windows.press("own_plan")
        counts.append(sum(call != "StatusBar" for call in windows.calls))
        assert windows.dialogs == []
        assert book.sheets["IFCTP Shipments"].tables[0].range.shape[0] == size + 1
        assert "IFCTP What-if" in book.sheet_names
    assert abs(counts[1] - counts[0]) <= 6  # A long formula or two may differ.


def test_a_floating_bar_chart_is_drawn_once_and_the_users_chart_stays(excel):
    book = excel.open()
    write(book, charted("stacked bar", Series(None), Series("#2E75B6")))
    book.sheets["Out"].charts.add()
    write(book, charted("stacked bar", Series(None), Series("#2E75B6")))
    theirs, ours = kept(excel.sheet("Out"), "charts")
    chart = ours["Chart"]
    assert (theirs["Name"], ours["Name"], ours["Top"]) == ("Chart 2", "IFCTP Cost", 60)
    assert (chart["ChartType"], chart["ChartTitle.Text"]) == (58, "Cost")
    assert [(s["Name"], s["Values"]) for s in chart.series] == [("Low", [1, 3]), ("Rest", [2, 4])]
    assert {out_of_vba(series["XValues"]) for series in chart.series} == {((2025,), (2026,))}
    assert chart.series[0]["Format.Fill.Visible"] is False
    assert chart.series[1]["Format.Fill.ForeColor.RGB"] == 0xB6752E
    assert [entry["Name"] for entry in chart["Legend"].entries.items] == ["Rest"]
    assert (chart.axes[1]["ReversePlotOrder"], chart.axes[2]["MinimumScale"]) == (True, 0.5)


def test_a_scatter_chart_has_lines_or_points(excel):
    write(
        excel.open(), charted("scatter", Series("#2E75B6", line=True, marker=0), Series("#E07B1A"))
    )
    chart = kept(excel.sheet("Out"), "charts")[0]["Chart"]
    line, points = chart.series
    assert chart["DisplayBlanksAs"] == 1  # A line across a gap would show plans that do not exist.
    assert (line["ChartType"], line["MarkerStyle"]) == (74, -4142)
    assert (points["MarkerStyle"], points["MarkerSize"]) == (8, 7)


def test_points_are_numbered_and_categories_thinned(excel):
    scatter = charted("scatter", Series("#E07B1A", labels=(None, Label("7"))))
    columns = charted("column", Series("#2E75B6")).charts[0]._replace(title="Few", category_every=5)
    scatter.charts.append(columns)
    write(excel.open(), scatter)
    numbered, thinned = (each["Chart"] for each in kept(excel.sheet("Out"), "charts"))
    points = kept(numbered.series[0], "points")
    assert {number: point["DataLabel.Text"] for number, point in points.items()} == {2: "7"}
    assert thinned.axes[1]["TickLabelSpacing"] == 5


def test_rules_and_print_set_up_arrive_and_are_not_doubled_by_a_rewrite(excel):
    sheet = listing(3)
    sheet.validations += [
        Validation(sheet.area(2, 0, 3), "Pick.", choices=("Yes", "No")),
        Validation(sheet.area(2, 1, 900), "A share.", least=0.5, most=1, strict=False),
    ]
    sheet.highlights.append(Highlight(sheet.area(2, 1, 900), "=B3>1", "#9C0006", "#FFC7CE"))
    sheet.print_area, sheet.print_titles = sheet.area(0, 0, 5, 2), sheet.area(1, 0)
    sheet.landscape, sheet.tab_colour, sheet.page_breaks = True, "#2E75B6", [3]
    sheet.page_header = "R&D"
    book = excel.open()
    write(book, sheet)
    write(book, sheet)
    out = excel.sheet("Out")
    assert [(rule["Rule"], rule["ErrorMessage"]) for rule in kept(out, "validations")] == [
        ((3, 1, 1, "Yes,No", None), "Pick."),
        ((2, 2, 1, 0.5, 1), "A share."),
    ]
    (rule,) = kept(out, "rules")
    assert (rule["Formula1"], address(rule.active_cell)) == ("=B3>1", "$B$3")
    assert (address(rule["AppliesTo"]), rule["Interior.Color"]) == ("$B$3:$B$902", 0xCEC7FF)
    page = kept(out, "page")
    assert (page["Orientation"], page["Zoom"], page["FitToPagesWide"]) == (2, False, 1)
    assert (page["PrintArea"], page["PrintTitleRows"]) == ("$A$1:$B$5", "$2:$2")
    assert page["LeftHeader"] == "&BR&&D"
    assert kept(out, "breaks") == [4]
    assert kept(out, "tab")["Color"] == 0xB6752E


def test_what_a_region_spells_differently_is_set_by_vba_which_spells_it_one_way(excel):
    """Through COM, Swiss Excel wants `;` in a list, and German Excel reads `&P` as the path."""
    sheet = Sheet("Out")
    area = sheet.put(0, 0, [[1.5]], Style(number_format='#,##0.0" a; b|%"'))
    sheet.validations.append(Validation(area, "Pick.", choices=("Yes", "No")))
    write(excel.open(), sheet)
    out = excel.sheet("Out")
    assert out.vba_get("Range", ["A1"]).vba_get("NumberFormat") == '#,##0.0" a; b|%"'
    assert kept(out, "validations")[0]["Rule"][3] == "Yes,No"
    assert kept(out, "page")["RightFooter"] == "Page &P of &N"
    assert not {"NumberFormat", "Validation", "PageSetup", "RightFooter"} & set(excel.calls)


def test_a_highlight_is_given_in_the_users_language(excel, monkeypatch):
    def in_german(cells):
        return cells.Formula().replace("AND", "UND").replace(",", ";")

    monkeypatch.setattr(Range._vba_members["formulalocal"], "getter", in_german)
    sheet = listing(3)
    sheet.highlights.append(Highlight(sheet.area(2, 1, 3), "=AND(B3>1,B3<9)", "#9C0006", "#FFC7CE"))
    write(excel.open(), sheet)
    assert kept(excel.sheet("Out"), "rules")[0]["Formula1"] == "=UND(B3>1;B3<9)"
    assert len(excel.rows("Out")) == 5


def test_the_printer_is_spared_but_for_what_excel_would_otherwise_garble(windows, refuse):
    write(windows.open(), listing(2))
    trips = ["PrintArea", "LeftHeader", "LeftFooter", "RightFooter"]
    assert kept(windows.application, "printer_trips") == trips
    refuse("Zoom")
    LiveBook(windows.open()).write([listing(2)])
    assert not windows.application.printer_is_off


def test_a_mac_that_passes_over_one_command_to_run_a_macro_is_sent_the_other(mac, monkeypatch):
    book = mac.open()
    monkeypatch.setattr(Reference, "_run_VB_macro", lambda *_, **__: "")
    assert LiveBook(book).sheet_names() == ["Sheet1"]
    monkeypatch.setattr(Reference, "_run_VB_Macro", lambda *_, **__: "")
    with pytest.raises(FileError, match="The add-in did not answer"):
        LiveBook(book).sheet_names()


def test_no_table_is_made_where_it_would_disable_custom_views(excel):
    book = excel.open()
    kept(excel.emulator.workbook, "views").append("Mine")
    write(book, listing(2))
    assert (len(book.sheets["Out"].tables), excel.rows("Out")[3][:2]) == (0, ["Lane 1", 1.5])


def test_a_shared_workbook_gets_the_cells_and_nothing_that_it_forbids(excel, refuse):
    book = excel.open()
    excel.emulator.workbook.is_shared = True
    for forbidden in (
        "Merge",
        "UnMerge",
        "Delete",
        "ChartObjects",
        "FormatConditions",
        "Validation",
    ):
        refuse(forbidden)
    for rows in (5, 2):
        live = LiveBook(book)
        live.write([listing(rows)])
        assert [line[:17] for line in live.unfinished] == ["A shared workbook"]
    assert (book.sheet_names, len(book.sheets["Out"].tables)) == (["Sheet1", "Out"], 0)
    assert [row[0] for row in excel.rows("Out")] == ["Title", "Name", "Lane 0", "Lane 1"]


def test_a_number_merged_over_lanes_gets_the_note_that_it_gets_in_a_file(excel):
    book = excel.open()
    book.sheets[0]["A1"].value = [["Rates"] + [None] * 3, [1, 2, 3, 4], [5, 6, None, 7]]
    for address in ("A1:D1", "B3:C3"):
        book.sheets[0][address].merge()
    assert "merged cells (B3:C3)" in LiveBook(book).read("Sheet1").caveat


def test_array_and_spilled_formulas_are_read_for_each_of_their_cells(excel):
    sheet = excel.open().sheets[0]
    sheet["A1"].value = [[1], [2]]
    sheet["B1:B2"].formula_array, sheet["C1"].formula2, sheet["D1"].formula = (
        "=A1:A2*2",
        "=A1:A2*3",
        "=A1",
    )
    assert LiveBook(sheet.book).read("Sheet1").formulas == {
        **CellFormula.over(Area("Sheet1", 0, 1, 2), "=A1:A2*2"),
        **CellFormula.over(Area("Sheet1", 0, 2, 2), "=A1:A2*3"),
        (0, 3): CellFormula("=A1"),
    }


def test_names_tables_and_sheets_cost_one_call_however_many(excel):
    book = excel.open()
    LiveBook(book).define({f"rate_{k}": f"={k}" for k in range(30)})
    live = LiveBook(book)
    excel.calls.clear()
    assert (len(live.names()), live.names("Sheet1"), live.table("Any")) == (30, {}, None)
    assert (live.sheet_names(), len(excel.calls)) == (["Sheet1"], 1)


def test_the_right_workbook_is_written_when_the_user_has_turned_to_another(excel):
    book = excel.open()
    other = excel.open()
    write(book, listing(2))
    assert (book.sheet_names, other.sheet_names) == (["Sheet1", "Out"], ["Sheet1"])


@pytest.mark.parametrize("text", ["", "plain", "50% a|b;c", "李 🚚\n\t\x7f\uffee", "%0041"])
def test_any_text_survives_the_wire_both_ways(windows, text):
    sent = wire.written([["first", text]])
    echoed = windows.evaluate(
        f'Dim w As New IfctpWire\nw.Add w.Parsed("{sent.replace(chr(34), chr(34) * 2)}")(0)(1)\n'
        "w.EndRecord\nFound = w.Written()"
    )
    assert (sent.isascii(), echoed.isascii(), wire.parsed(echoed)) == (True, True, [[text]])
    with pytest.raises(ValueError, match="cut short"):
        wire.parsed(sent[:-2])


def test_a_rewrite_keeps_comments_and_formulas_that_name_the_table(windows):
    book = windows.open()
    write(book, listing(5))
    book.sheets[0]["A1"].formula = "=SUM(Out_list[Quantity])"
    book.sheets["Out"]["B3"].add_note("Ask Pat")
    write(book, listing(2))
    assert windows.rows("Sheet1") == [[2]]
    assert windows.sheet("Out").vba_get("Comments").vba_get("Count") == 1


def snapshot(excel, book):
    out = excel.sheet("Out")
    cells = out.vba_get("Range", ["A1:E12"])
    looks = [cell.vba_get("NumberFormat") for cell in cells.vba_iterate()]
    tables = [(table.name, table.range.address) for table in book.sheets["Out"].tables]
    contents = out_of_vba(cells.vba_get("Formula")), excel.rows("Out"), LiveBook(book).names()
    return contents, looks, tables, list(out.merged_areas), book.sheet_names, excel.state


@pytest.mark.parametrize("failing", ["Copy", "UnMerge", "ClearContents", "Formula"])
def test_figures_that_fail_at_any_step_leave_the_workbook_as_it_was(excel, failing, refuse):
    book = excel.open()
    write(book, listing(5))
    before = snapshot(excel, book)
    refuse(failing, times=1)
    with pytest.raises(Exception, match=f"No {failing} today"):
        LiveBook(book).write([listing(8), listing(2, "Next")])
    assert snapshot(excel, book) == before


@pytest.mark.parametrize(
    "failing",
    ["Borders", "NumberFormat", "Font", "Merge", "TableStyle", "ColumnWidth", "PageSetup"],
)
def test_a_refused_format_costs_no_figure_and_no_other_format(excel, failing, refuse):
    live = LiveBook(excel.open())
    refuse(failing)
    live.write([listing(2)])
    (refused,) = live.unfinished
    assert f"No {failing} today" in refused
    assert (excel.rows("Out")[0][3], excel.rows("Out")[3][:2]) == (2, ["Lane 1", 1.5])
    assert excel.sheet("Out").vba_get("Range", ["A1"]).vba_get("WrapText") is True


def test_old_formats_that_will_not_go_do_not_spoil_the_new_figures(windows, refuse):
    book, text = windows.open(), Sheet("Out")
    text.put(0, 3, [["was text"]], Style(number_format="@"))
    write(book, text)
    refuse("ClearFormats")
    write(book, listing(2))
    assert windows.rows("Out")[0][3] == 2


def test_if_even_undoing_fails_the_copy_is_kept_and_named(windows, refuse):
    book = windows.open()
    write(book, listing(2))
    before = windows.rows("Out")
    refuse("ClearContents")
    with pytest.raises(FileError, match='on the sheet "IFCTP backup 1"'):
        LiveBook(book).write([listing(3)])
    assert windows.rows("IFCTP backup 1") == before


def test_formulas_show_their_values_when_calculation_is_manual(excel):
    sheet = Sheet("Out")
    sheet.put(0, 0, [[Formula("=A2+1", 3.0)]], Style())
    sheet.put(1, 0, [[Formula("=1+1", 2.0)]], Style())
    book = excel.open()
    excel.app.calculation = "manual"
    write(book, sheet)
    assert (book.sheets["Out"]["A1"].value, excel.app.calculation) == (3, "manual")


def test_a_long_formula_is_entered_whole(excel):
    sheet = Sheet("Out")
    sheet.put(0, 0, [["sum", Formula("=" + "+".join(["1"] * 200), 200.0)]], Style())
    write(excel.open(), sheet)
    assert excel.rows("Out") == [["sum", 200]]


def test_a_stray_format_does_not_make_millions_of_cells_be_read(excel):
    book = excel.open()
    book.sheets[0]["B3"].value = 7
    book.sheets[0]["Z900000"].number_format = "0.0"
    assert LiveBook(book).read("Sheet1").rows == [[None, None], [None, None], [None, 7]]


def test_a_stray_value_far_away_is_refused_before_billions_of_cells_are_read(windows, monkeypatch):
    book = windows.open()
    book.sheets[0]["CV400000"].value = 7
    monkeypatch.setattr(com, "values", None)
    with pytest.raises(FileError, match='"Sheet1" spread over'):
        LiveBook(book).read("Sheet1")


def test_a_number_too_large_for_its_date_format_is_named(windows, monkeypatch):
    """COM then refuses every range that holds the cell."""
    book, values = windows.open(), com.values
    book.sheets[0]["A1"].value = [[1, 2, 3], [4, 5, 6], [7, 1e9, 9], [1, 2, 3]]

    def overflowing(*cells):
        if any(1e9 in row for row in values(*cells)):
            raise ComError("Out of present range.", hresult=-2147352566)
        return values(*cells)

    monkeypatch.setattr(com, "values", overflowing)
    with pytest.raises(InputError, match="Sheet1!B3: this number is too large"):
        LiveBook(book).read("Sheet1")


def test_sheets_are_added_without_moving_a_hidden_one(excel):
    book = excel.open()
    book.sheets.add("Secret", after="Sheet1")
    excel.sheet("Secret").vba_set("Visible", 2)
    excel.calls.clear()
    write(book, listing(2))
    assert book.sheet_names == ["Sheet1", "Out", "Secret"]
    assert "Move" not in excel.calls


def test_the_calls_do_not_grow_with_the_columns_and_none_is_too_narrow(windows):
    counts = []
    for pairs in (10, 100):
        sheet, book = listing(2), windows.open()
        sheet.widths = [8, 12] * pairs
        windows.calls.clear()
        write(book, sheet)
        counts.append(len(windows.calls))
        widths = [book.sheets["Out"][0, k].column_width for k in (0, 2 * pairs - 1)]
        assert widths == pytest.approx([8, 12], abs=0.5)
    assert counts[0] == counts[1]


def test_hidden_rows_are_read_and_known(excel):
    book = excel.open()
    book.sheets[0]["A1"].value = [[1, 2], [None, 3], [None, None], [4, 5]]
    book.sheets[0]["A2"].rows.hidden = True
    grid = LiveBook(book).read("Sheet1")
    assert (grid.at(1, 1), grid.hidden_rows) == (3, {1})


def test_errors_that_xlwings_does_not_know_are_not_taken_for_numbers():
    assert com.as_error(-2146826243) == ErrorCell("#SPILL!")
    assert com.as_error(-2146826243.0) is None
