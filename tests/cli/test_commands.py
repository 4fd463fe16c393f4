"""The command line, run as a user runs it: its output, its files and its exit statuses."""

import datetime
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from pytest import approx

from ifctp_xl.books.file import FileBook
from ifctp_xl.report.templates.draft import Draft
from ifctp_xl.report.templates.lists import lists_sheets
from tests.oracle import hard_problem
from tests.workbooks import IFCTP, ROOT, example, ifctp, load, named, text_of


@pytest.fixture
def paper(tmp_path):
    example().save(path := tmp_path / "Jörg's plan.xlsx")
    return path


def test_solve_writes_a_copy_and_prints_only_json(paper):
    before = paper.read_bytes()
    done = ifctp("solve", paper, "--json")
    data = json.loads(done.stdout)
    assert (done.returncode, data["status"], data["method"]) == (0, "optimal", "fuzzy")
    assert data["cost"] == approx(
        {"low": 672.91, "high": 1011, "centre": 841.96, "width": 169.04}, abs=0.01
    )
    assert data["ideal"] == {"centre": 830, "width": 163}
    assert data["payoff"] == {
        "low": {"best": 640, "worst": 787},
        "width": {"best": 163, "worst": 190},
    }
    assert (data["distance"], data["satisfaction"]) == approx((13.3965, 52 / 67), abs=1e-4)
    assert data["shipments"][0] == {"from": "S1", "to": "D1", "quantity": 20}
    assert set(data["stages"][0]) >= {"name", "status", "value", "bound", "seconds"}
    assert paper.read_bytes() == before
    assert named(load(paper.with_name("Jörg's plan.solved.xlsx")), "ifctp_cost_high") == 1011


def test_in_place_and_flags(paper):
    done = ifctp("solve", paper, "--in-place", "--whole-units", "--gap", "0", "--seed", "3")
    assert done.stdout.startswith("This plan costs from 673 to 1,011")
    assert [path.name for path in paper.parent.iterdir()] == [paper.name]
    assert named(load(paper), "ifctp_cost_low") == 673


@pytest.mark.parametrize(
    ("command", "key"),
    [
        ("check", "ranges"),
        ("compare", "plans"),
        ("frontier", "plans"),
        ("risk", "max_protection"),
        ("what-if", "cost"),
    ],
)
def test_each_command_answers_in_json(paper, command, key):
    assert json.loads(ifctp(command, paper, "--json").stdout)[key]
    assert len(list(paper.parent.iterdir())) == (1 if command == "check" else 2)


def test_bad_input_gets_every_problem_at_once(tmp_path):
    cells = {"Lanes!C5": 80, "Lanes!E3": "#N/A", "Lanes!C2": datetime.date(2026, 8, 4)}
    cells |= {"Lanes!A7": "S22", "Destinations!B2": -20}
    example(cells).save(path := tmp_path / "bad.xlsx")
    done = ifctp("solve", path, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert sorted(line.split(": ")[0] for line in done.stderr.splitlines()) == sorted(cells)
    assert list(tmp_path.iterdir()) == [path]


def test_too_little_supply_exits_3_with_the_shortfall_and_a_sheet(tmp_path):
    example({"Sources!B2": 10, "Sources!C2": 13}).save(path := tmp_path / "dry.xlsx")
    done = ifctp("solve", path)
    assert done.returncode == 3
    assert "66 in all, against a demand of 82: short by 16. (Sources!B2:C4" in done.stderr
    assert "short by 16" in text_of(load(tmp_path / "dry.solved.xlsx")["IFCTP No plan"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "{folder}/none.xlsx"], "none.xlsx"),
        (["solve", "{paper}", "--out", "{paper}"], "use --in-place"),
        (["solve", "{paper}", "--out", "{folder}/no/such.xlsx"], "does not exist"),
        (["solve", "{paper}", "--out", "{folder}/plan.csv"], "must end in .xlsx"),
        (["solve", "{paper}", "--protection", "2"], "from 0 to 1"),
        (["solve", "{paper}", "--solver", "abacus"], "HiGHS"),
        (["new", "{paper}"], "already exists"),
        (["new", "{folder}/x.xlsx", "--sources", "0"], "at least one"),
    ],
)
def test_a_mistake_exits_2_and_writes_nothing(paper, arguments, message):
    before = paper.read_bytes()
    done = ifctp(*(word.format(paper=paper, folder=paper.parent) for word in arguments))
    assert (done.returncode, message in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    assert [path.read_bytes() for path in paper.parent.iterdir()] == [before]


@pytest.mark.parametrize("compiled", [True, False])
def test_no_plan_in_time_exits_4(tmp_path, monkeypatch, compiled):
    if not compiled:
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (book := FileBook()).write(lists_sheets(Draft(hard_problem().tables)))
    book.save(path := tmp_path / "hard.xlsx")
    assert ifctp("solve", path, "--time-limit", "1e-9", "--single-source").returncode == 4


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan(tmp_path):
    (book := FileBook()).write(lists_sheets(Draft(hard_problem().tables)))
    book.save(path := tmp_path / "hard.xlsx")
    screen, terminal = os.openpty()
    command = [*IFCTP, "solve", path, "--json", "--time-limit", "600"]
    options = {"cwd": ROOT, "env": os.environ | {"TERM": "xterm", "COLUMNS": "150"}}
    with (
        (printed := tmp_path / "printed").open("w") as output,
        subprocess.Popen(command, stdout=output, stderr=terminal, **options) as process,
    ):
        os.close(terminal)
        shown = b""
        while not re.search(rb"\b([3-9]|\d\d) of 600 s, Ctrl-C to stop", shown):
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # A terminal that is not read fills up, and blocks the command.
            while os.read(screen, 4096):
                pass
    os.close(screen)
    assert (process.returncode, json.loads(printed.read_text())["status"]) == (0, "stopped")
    assert "You stopped the search" in text_of(load(tmp_path / "hard.solved.xlsx")["IFCTP Summary"])


def test_stray_output_from_c_code_stays_out_of_the_json():
    script = (
        "import os; from ifctp_xl.cli.terminal import supervised\n"
        "with supervised(): os.write(1, b'stray')\n"
        "print('{}')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert (done.stdout, done.stderr) == ("{}\n", "stray")


def test_the_help_lists_the_commands_that_are_imported_on_demand():
    listed = re.findall(r"^  ([a-z-]+) ", ifctp("--help").stdout.partition("Commands:")[2], re.M)
    assert listed[:3] == ["new", "check", "solve"] and listed[-2:] == ["export", "addin"]
    assert ifctp("addin", "--help").returncode == 0
