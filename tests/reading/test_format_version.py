"""A workbook's cells mean the same whatever its format version, and we write the current one."""

import pytest
import xlsxwriter

from ifctp_xl import actions
from ifctp_xl.actions.job import Job
from ifctp_xl.books.file import FileBook
from ifctp_xl.books.format_version import FORMAT_VERSION
from ifctp_xl.model.errors import FileError
from ifctp_xl.reading.selection.picks.question import QuestionError
from ifctp_xl.reading.selection.picks.roles import parse_range_option
from tests.reading.networks import described
from tests.reading.typed import rows_of

PLAIN = {
    "Sources": "Source|Supply\nA|30\nB|40",
    "Destinations": "Destination|Demand\nX|20\nY|25",
    "Lanes": "From|To|Unit cost|Fixed charge\nA|X|4|10\nA|Y|7|10\nB|X|6|10\nB|Y|3|10",
}
CURRENT = f"={FORMAT_VERSION}"
each_stamp = pytest.mark.parametrize(
    "stamp",
    [{}, {"ifctp_format": "=1"}, {"ifctp_format": "=2", "ifctp_read_as": "=1"}],
    ids=["none", "1", "2 read as 1"],
)


def column(sheet, heading, *cells):
    head, *rows = PLAIN[sheet].splitlines()
    rows = [f"{row}|{cells[k % len(cells)]}" for k, row in enumerate(rows)]
    return {sheet: "\n".join([f"{head}|{heading}", *rows])}


def saved(tmp_path, sheets, stamp):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for k, row in enumerate(rows_of(text)):
                sheet.write_row(k, 0, row)
        for name, formula in stamp.items():
            book.define_name(name, formula)
    return FileBook.open(path)


def answer(text):
    return dict([parse_range_option(text)])


TWO_SIZES = """Plant sizes
Plant|Low fixed cost|High fixed cost|Low capacity|High capacity
A|600|900|30|70
B|450|700|40|90"""
IDLE_PLACE = {
    "Nodes": "City|Supply|Demand\nA|9|0\nB|0|0\nC|0|6",
    "Arcs": "From|To|Cost\nA|B|1\nB|C|3\nA|C|9",
}


@each_stamp
@pytest.mark.parametrize(
    ("sheets", "cost"),
    [
        (PLAIN | column("Sources", "FC", 50, 60), 175 + 110),
        (PLAIN | column("Sources", "Production cost", 9, 1), 300),
        (PLAIN | column("Lanes", "Truck size", 8), 225),
        (PLAIN | column("Lanes", "Carrier", "Ace", "Bolt"), 175),
        (PLAIN | {"Sources": "Source|Max supply|Min output\nA|30|22\nB|40|23"}, 183),
        (PLAIN | {"Charges": "Route|Max quantity\nB to Y|20"}, 205),
        (IDLE_PLACE, 24),
    ],
)
def test_the_cells_give_the_same_cost_before_and_after_a_solve(sheets, cost, stamp, tmp_path):
    book = saved(tmp_path, sheets, stamp)
    before = described(Job(book, None).problem)
    assert actions.solve(book).data["cost"]["centre"] == cost
    book.save(tmp_path / "solved.xlsx")
    solved = FileBook.open(tmp_path / "solved.xlsx")
    assert described(Job(solved, None).problem) == before
    assert solved.names()["ifctp_format"] == CURRENT and "ifctp_read_as" not in solved.names()


@each_stamp
@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"Parameters": "Max quantity per lane|15"}, "looks like a limit"),
        (column("Sources", "Truck size", 4), "the plan breaks it"),
        ({"Lanes": PLAIN["Lanes"].replace("charge", "charge (000s)")}, "names a scale"),
        (
            {"Sources": TWO_SIZES},
            "may be two sizes",
        ),
    ],
)
def test_no_stamp_turns_a_question_off(more, said, stamp, tmp_path):
    with pytest.raises(QuestionError, match=said):
        actions.solve(saved(tmp_path, PLAIN | more, stamp))


def test_a_stored_answer_still_holds(tmp_path):
    stamp = {"ifctp_format": "=2", "ifctp_read_as": "=1"}
    stored = {"ifctp_in_ignore_0123abcd": "=Parameters!$B$1"}
    book = saved(tmp_path, PLAIN | {"Parameters": "Max quantity per lane|15"}, stamp | stored)
    assert actions.solve(book).data["cost"]["centre"] == 175


WRITERS = [
    actions.solve,
    actions.settings,
    actions.add_scenarios_sheet,
    lambda book: actions.map_ranges(book, answer("ignore=Lanes!H9")),
]


@pytest.mark.parametrize("write", WRITERS)
def test_whatever_we_write_gets_the_current_format(write, tmp_path):
    write(book := saved(tmp_path, PLAIN, {"ifctp_format": "=1"}))
    assert book.names()["ifctp_format"] == CURRENT


@pytest.mark.parametrize("write", WRITERS)
def test_a_later_format_is_refused_and_never_lowered(write, tmp_path):
    later = {"ifctp_format": f"={FORMAT_VERSION + 1}"}
    with pytest.raises(FileError, match="Upgrade ifctp-xl"):
        write(book := saved(tmp_path, PLAIN, later))
    assert (book.names(), book.sheet_names()) == (later, list(PLAIN))
