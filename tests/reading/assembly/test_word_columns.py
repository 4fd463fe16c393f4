"""The Status of sources and depots, and a depot's Min throughput, wherever a planner has them."""

import pytest

from ifctp_xl import actions
from ifctp_xl.books.file import FileBook
from ifctp_xl.books.grid import CellFormula, Grid
from ifctp_xl.reading.selection.picks.question import QuestionError
from tests.reading.networks import DEPOT_LISTS, PRODUCT_LISTS
from tests.reading.typed import LISTS, TABLEAU, notes, read, refusal, rows_of

LEGS = DEPOT_LISTS["Lanes"]


@pytest.mark.parametrize(
    "sheets",
    [
        LISTS | {"Sources": "Source|Supply|Status\nA|30|\nB|40| Closed"},
        LISTS | {"Sources": "Plant|Status|Capacity\nA|open|30\nB|closed|40"},
        LISTS | {"Sources": "Plant|Capacity|Plant status\nA|30|-\nB|40|CLOSED"},
        LISTS | {"Sites": "Plant|Staff|Status\nB|12|closed\nA|15|open"},
        LISTS | {"Sites": "Plant|Status\nB|closed\nA|open"},
        {"Data": "|X|Y|Z|Supply|Status\nA|4|7|0|30|open\nB|6|3|5|40|closed\nDemand|20|25|15"},
        {"Data": f"{TABLEAU}\n\nSource|Status\nA|open\nB|closed"},
        {
            "Nodes": "Node|Supply|Demand|Status\nA|30||open\nB|40||closed\nX||20\nY||25\nZ||15",
            "Lanes": LISTS["Lanes"],
        },
        DEPOT_LISTS | {"Sources": "Source|Supply|Status\nA|30|\nB|40|closed"},
        PRODUCT_LISTS
        | {"Sources": "Source|Product|Supply|Status\nA|Oats|30\nA|Rye|10\nB|Oats|40|closed"},
    ],
)
def test_a_source_is_closed(sheets):
    reading = read(**sheets)
    assert reading.problem.source_status.tolist() == ["open", "closed"]
    assert set(reading.problem.depot_status) | set(reading.problem.lane_status) == {"open"}
    assert "Status" not in notes(reading)


@pytest.mark.parametrize(
    "depots",
    [
        "Depot|Capacity|Status|Min throughput\nH|50|open|\nK|35|required|5",
        "Depot|Status|Min throughput (t)\nH||0\nK|Required|5",
        "Warehouse|Minimum throughput|Max throughput|Warehouse status\nH|0|50|\nK|5|35|required",
    ],
)
@pytest.mark.parametrize("sheet", ["Depots", "Hubs"])
@pytest.mark.parametrize("picked", [False, True])
def test_a_depot_is_required_and_has_a_least_throughput(depots, sheet, picked):
    sheets = {name: text for name, text in DEPOT_LISTS.items() if name != "Depots"}
    reading = read(*[f"depots={sheet}!A1:D3"] * picked, **sheets | {sheet: depots})
    assert reading.problem.depot_status.tolist() == ["open", "required"]
    assert reading.problem.min_throughput.tolist() == [0, 5]
    assert set(reading.problem.source_status) == {"open"}
    assert not (reading.problem.depot_capacity.low < 35).any()
    assert (notes(reading), reading.doubts) == ("", ())


def test_they_are_read_from_csv_files(tmp_path):
    depots = "Depot|Capacity|Min throughput|Status\nH|50||open\nK|35|5|required"
    for name, text in (DEPOT_LISTS | {"Depots": depots}).items():
        (tmp_path / f"{name}.csv").write_text(text.replace("|", ","))
    lines = actions.check(FileBook.open(*sorted(tmp_path.iterdir()))).lines
    assert "Rules: 1 depot with a min throughput and 1 depot required." in lines


def test_a_list_of_depots_may_have_nothing_but_their_status():
    problem = read(**DEPOT_LISTS | {"Depots": "Depot|Status\nH|open\nK|closed"}).problem
    assert problem.depot_status.tolist() == ["open", "closed"]


def test_one_list_gives_the_status_of_sources_and_depots():
    nodes = "Node|Supply|Demand|Status\nA|30||required\nB|40\nH|||closed\nK\nX||20\nY||25"
    problem = read(Nodes=nodes, Lanes=LEGS).problem
    assert problem.source_status.tolist() == ["required", "open"]
    assert problem.depot_status.tolist() == ["closed", "open"]


def test_a_closed_source_passes_nothing_on_either():
    lanes = "From|To|Unit cost\nA|B|1\nA|X|9\nB|X|2\nB|Y|3"
    nodes = "Node|Supply|Demand|Status\nA|30\nB|40||closed\nX||20\nY||25"
    problem = read(Nodes=nodes, Lanes=lanes).problem
    assert (problem.depots, problem.depot_status.tolist()) == (("B (transit)",), ["closed"])


def test_the_status_in_a_list_that_was_not_read_is_not_read_either():
    old = "Source|Supply|Status\nA|10|open\nB|15|closed"
    assert set(read(**LISTS | {"Last year": old}).problem.source_status) == {"open"}


def test_a_destination_named_like_a_source_does_not_close_it():
    sheets = {
        "Sources": "Source|Supply\n1|30\n2|40",
        "Destinations": "Destination|Demand|Status\n1|20|closed\n2|25|open",
        "Lanes": "From|To|Unit cost\n1|1|4\n1|2|7\n2|1|6\n2|2|3",
    }
    assert set(read(**sheets).problem.source_status) == {"open"}


@pytest.mark.parametrize(
    ("sheets", "cell"),
    [
        (LISTS | {"Sources": "Source|Supply|Status\nA|30|open\nB|40|active"}, "Sources!C3"),
        (DEPOT_LISTS | {"Depots": "Depot|Capacity|Status\nH|50\nK|35|active"}, "Depots!C3"),
    ],
)
def test_another_word_is_a_question_and_the_column_can_be_passed_over(sheets, cell):
    column = cell.replace("C3", "C2:C3")
    assert refusal(**sheets) == (
        f'{cell}: status is "active". Use open, closed or required, or leave it empty. '
        f'To pass the column over, add --ignore "{column}".'
    )
    problem = read(f"ignore={column}", **sheets).problem
    assert {*problem.source_status, *problem.depot_status} == {"open"}


def test_solvers_report_of_binding_limits_is_no_input():
    reading = read(**LISTS | {"Sources": "Source|Supply|Status\nA|30|Binding\nB|40|Not Binding"})
    assert (set(reading.problem.source_status), notes(reading)) == ({"open"}, "")


def test_a_status_from_formulas_may_describe_a_plan():
    formulas = {(2, 2): CellFormula('=IF(E3>0,"open","closed")')}
    rows = rows_of("Source|Supply|Status\nA|30|open\nB|40|closed")
    sheets = LISTS | {"Sources": Grid("Sources", rows, read_formulas=lambda: formulas)}
    with pytest.raises(QuestionError, match='--range "source_status=Sources!C2:C3"'):
        read(**sheets)
    problem = read("source_status=Sources!C2:C3", **sheets).problem
    assert problem.source_status.tolist() == ["open", "closed"]


def test_a_pick_of_the_sources_status_leaves_the_depots_to_be_found():
    nodes = "Node|Supply|Demand|Status\nA|30||required\nB|40\nX||20\nY||25"
    depots = "Depot|Status\nH|closed\nK"
    problem = read("source_status=Nodes!D2:D3", Nodes=nodes, Depots=depots, Lanes=LEGS).problem
    assert problem.source_status.tolist() == ["required", "open"]
    assert problem.depot_status.tolist() == ["closed", "open"]


def test_faults_name_their_cells():
    depots = "Depot|Capacity|Min throughput\nH|50|-4\nK|35|some"
    assert refusal(**DEPOT_LISTS | {"Depots": depots}).splitlines()[-2:] == [
        "Depots!C2: min throughput (-4) is negative. Give zero or more.",
        'Depots!C3: min throughput is "some". Give a single number, with no unit.',
    ]
    sources = "Source|Product|Supply|Status\nA|Oats|30|open\nA|Rye|10|closed\nB|Oats|40"
    assert 'Sources!D3: source status of A is "closed" here, but "open" in Sources!D2' in refusal(
        **PRODUCT_LISTS | {"Sources": sources}
    )
    misspelt = LISTS | {"Sites": "Plant|Staff|Status\nA|15|open\nBee|12|closed"}
    assert 'Sites!A3: "Bee" is not among the sources' in refusal(**misspelt)
