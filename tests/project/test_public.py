"""What a release has promised keeps working: its names, and the workbooks that it saved."""

import pytest
from pytest import approx

import ifctp_xl
from ifctp_xl import actions
from ifctp_xl.addin.functions.catalogue import FUNCTIONS
from ifctp_xl.books.file import FileBook
from ifctp_xl.books.format_version import FORMAT_VERSION
from ifctp_xl.methods import solving
from tests.workbooks import ROOT, load, named

API = """Comparison Control Frontier IfctpError InputError Interval NoPlanError Plan Problem Result
Risk Status TimeLimitError __version__ compare evaluate export frontier risk scenarios solve"""
DATA = "unit_cost fixed_charge supply demand"
ARGUMENTS = {
    **dict.fromkeys(
        ["SOLVE", "COST", "IDEAL", "PAYOFF", "DISTANCE", "STATUS"],
        f"{DATA} method time_limit protection",
    ),
    "COMPARE": f"{DATA} time_limit protection",
    "FRONTIER": f"{DATA} points time_limit protection",
    "RISK": f"{DATA} method time_limit",
    "EVALUATE": f"{DATA} allocation protection",
    "INTERVAL": "figures highs",
    "CHECK": f"{DATA} method time_limit protection allocation",
    "PLAN": "sources destinations lanes depots settings",
}


def test_the_api_has_the_names_promised_and_no_others():
    assert dir(ifctp_xl) == sorted(API.split())


@pytest.mark.parametrize("package", [ifctp_xl, actions])
def test_every_export_can_be_imported(package):
    assert all(hasattr(package, name) for name in package.__all__)
    assert not hasattr(package, "anything_else")


def test_worksheet_functions_keep_their_arguments_in_order():
    found = {f.name: " ".join(p.name for p in f.parameters) for f in FUNCTIONS}
    assert all(found[f"IFCTP_{name}"].startswith(given) for name, given in ARGUMENTS.items())


SAMPLES = sorted(
    (int(version), layout)
    for path in (ROOT / "tests" / "samples").glob("format_*.xlsx")
    for _, version, layout in [path.stem.split("_")]
)


def test_each_format_has_a_frozen_workbook():
    assert {version for version, _ in SAMPLES} == set(range(1, FORMAT_VERSION + 1))


@pytest.mark.parametrize(("version", "layout"), SAMPLES)
def test_a_frozen_workbook_of_each_format_opens_whole(version, layout, monkeypatch):
    """Each sample has settings, every rule, a plan of its own, a scenario and every result."""
    if version == 1:  # Its saved plan buys a shortage, and matching it shows that all was read.
        monkeypatch.setattr(solving, "limit_penalties", lambda engine: engine)
    book = FileBook.open(ROOT / "tests" / "samples" / f"format_{version}_{layout}.xlsx")
    sheets, saved = book.sheet_names(), load(book)
    assert book.names()["ifctp_format"] == f"={version}"
    book.define({"ifctp_read_as": "=1"})  # Some workbooks of format 2 have it.

    assert actions.use_plan(book, number=2).data["status"] == "optimal"
    assert len(actions.scenarios(book).data["scenarios"]) == 2
    assert "own_plan" in actions.what_if(book).data
    assert bool(actions.solve(book).data["service"]) == (version > 1 and layout != "network")
    again = load(book)
    assert book.names()["ifctp_format"] == f"={FORMAT_VERSION}"
    assert book.sheet_names() == sheets and "ifctp_read_as" not in book.names()
    for name in set(saved.defined_names) - {"ifctp_format", "ifctp_allocation"}:
        assert named(again, name) == approx(named(saved, name)), name
