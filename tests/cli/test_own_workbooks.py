"""A planner's own workbook, from the command line."""

import json

import pytest

from tests.libreoffice import convert
from tests.reading.modelled import TWO_PROBLEMS, UNHEADED, WITH_A_TOLL, saved, solver
from tests.workbooks import ifctp, load, text_of


def cost(*arguments):
    done = ifctp("solve", *arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["cost"]["low"]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_solver_model_is_solved_and_confirmed(tmp_path, suffix):
    path = saved(tmp_path / "model.xlsx", {"Data": UNHEADED}, {"Data": solver()})
    path = path if suffix == "xlsx" else convert([path], tmp_path / "other", suffix)[0]
    assert cost(path, "--out", out := tmp_path / "out.xlsx") == 165
    assert "the plan in Data!B7:D8 at 165" in text_of(load(out)["IFCTP Summary"])
    assert cost(out) == 165


def test_the_choice_of_a_sheet_is_asked_once(tmp_path):
    path = saved(tmp_path / "two.xlsx", TWO_PROBLEMS)
    done = ifctp("solve", path)
    assert (done.returncode, done.stderr.count("--sheet")) == (2, 2)
    assert cost(path, "--sheet", "south", "--in-place") == cost(path) == 180
    assert cost(path, "--sheet", "North") == 165


@pytest.mark.parametrize(
    ("answer", "expected"),
    [(["--ignore", "Data!F2:F3"], 165), (["--range", "added_cost=Data!F2:F3"], 225)],
)
def test_the_answer_to_a_question_is_remembered(tmp_path, answer, expected):
    path = saved(tmp_path / "toll.xlsx", {"Data": WITH_A_TOLL})
    done = ifctp("solve", path)
    assert (done.returncode, '{} "{}"'.format(*answer) in done.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == [path]
    assert cost(path, *answer, "--in-place") == cost(path) == expected
    assert load(path).defined_names["ifctp_format"].value == "3"


def test_check_shows_the_problem_as_it_was_read(tmp_path):
    path = saved(tmp_path / "model.xlsx", {"Data": UNHEADED}, {"Data": solver()})
    said = ifctp("check", path).stdout
    for part in ("2 sources", "A and B", "X, Y and Z", "70", "60", "6 lanes", "0 to 7"):
        assert part in said
