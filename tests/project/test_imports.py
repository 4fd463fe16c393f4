"""A small solve spends most of its time on imports, so it leaves out what it has no use for."""

import subprocess
import sys

import pytest

from tests.workbooks import ROOT

SOLVE = """
import sys
sys.modules["scipy"] = None  # Users need not have it. PuLP 4 would import it, and all of numpy.
from ifctp_xl.cli import main
try:
    main()
finally:
    print(*sys.modules)
"""
UNUSED = [
    "addin",
    "books.formats.xls",
    "cli.new_workbook",
    "engine.bounds.decomposition",
    "engine.feasibility.questions",
    "engine.search.large_neighbourhood",
    "reading.assembly.checks.partial_model",
    "reading.formulas.evaluation.evaluator",
    "reading.formulas.models",
    "reading.formulas.read_models",
    "reading.side_sheets.history",
    "reading.side_sheets.scenarios",
    "report.templates",
]


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    example = ROOT / "workbook_templates" / "paper_example.xlsx"
    out = tmp_path_factory.mktemp("imports") / "out.xlsx"
    command = [sys.executable, "-c", SOLVE, "solve", example, "--out", out]
    done = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, encoding="utf-8")
    assert out.exists()
    return set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize("part", UNUSED)
def test_a_small_plain_solve_leaves_out(part, imported):
    path = ROOT.joinpath("ifctp_xl", *part.split("."))
    assert path.is_dir() or path.with_suffix(".py").exists()
    assert "ifctp_xl.methods.solving" in imported
    assert f"ifctp_xl.{part}" not in imported


def test_a_small_plain_solve_leaves_out_the_slow_libraries(imported):
    assert not imported & {"numba", "numpy.ma", "formualizer", "rich", "xlrd", "xlwings"}
    assert not imported & {"chardet", "dateutil", "filelock"}
