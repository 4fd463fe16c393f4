"""`ifctp new --from`, as a planner with single numbers would use it."""

import pytest
from click.testing import CliRunner

from ifctp_xl.books.file import FileBook
from ifctp_xl.cli.commands import ifctp
from tests.workbooks import load

RATES = "Unit cost,Leeds,York,Supply\nHull,4,6,100\nDerby,5,3,80\nDemand,70,60\n"
ORDERS = "Customer,Quantity\n" + "".join(f"York,{q}\n" for q in (50, 55, 60, 65, 70, 75))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rates.csv").write_text(RATES)
    (tmp_path / "orders.csv").write_text(ORDERS)
    return lambda line: CliRunner().invoke(ifctp, line.split())


def test_a_copy_with_ranges_is_ready_to_solve(run, tmp_path):
    made = run("new plan.xlsx --from rates.csv --widen unit-cost=10% --history orders.csv")
    assert (made.exit_code, "Leeds (0)" in made.stderr) == (0, True)
    rows = list(load(tmp_path / "plan.xlsx")["Destinations"].values)
    assert rows[1:] == [("Leeds", 70, 70), ("York", 52.5, 72.5)]
    assert "from 393.75 to 481.25" in run("solve plan.xlsx").stdout


def test_picked_ranges_say_what_to_copy(run, tmp_path):
    (tmp_path / "bare.csv").write_text("4,6,100\n5,3,80\n70,60\n")
    ranges = "--range unit_cost=bare!A1:B2 --range supply=bare!C1:C2 --range demand=bare!A3:B3"
    assert run(f"new plan.xlsx --from bare.csv {ranges}").exit_code == 0
    assert FileBook.open(tmp_path / "plan.xlsx").read("Lanes").rows[4][2] == 3


def test_a_figure_that_the_copy_would_lose_must_be_used_or_ignored(run, tmp_path):
    lanes = "From,To,Unit cost,Toll\nHull,Leeds,4,0\nHull,York,60,2\nDerby,York,3,0\n"
    (tmp_path / "lanes.csv").write_text(lanes)
    (tmp_path / "plants.csv").write_text("Plant,Supply\nHull,100\nDerby,80\n")
    (tmp_path / "needs.csv").write_text("Customer,Demand\nLeeds,70\nYork,60\n")
    line = "new plan.xlsx --from lanes.csv --from plants.csv --from needs.csv"
    asked = run(line)
    assert (asked.exit_code, "a copy would lack them" in asked.stderr) == (2, True)
    assert run(f"{line} --ignore lanes!D2:D4").exit_code == 0


def test_sheet_says_which_problem_to_copy(run, tmp_path):
    (tmp_path / "winter.csv").write_text(RATES.replace("70,60", "90,85"))
    assert run("new plan.xlsx --from rates.csv --from winter.csv --sheet winter").exit_code == 0
    assert load(tmp_path / "plan.xlsx")["Destinations"]["B2"].value == 90


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--widen 10%", "--widen needs a workbook to copy"),
        ("--sheet Rates", "--sheet needs a workbook to copy"),
        ("--from rates.csv --layout grid", "Give --from or --layout, not both"),
        ("--from rates.csv --period week", "Add --history"),
        ("--from rates.csv --history gone.csv", "gone.csv does not exist"),
        ("--from orders.csv", "cost"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(run, tmp_path, flags, said):
    made = run(f"new plan.xlsx {flags}")
    assert (made.exit_code, said in made.stderr) == (2, True), made.stderr
    assert not (tmp_path / "plan.xlsx").exists()


def test_the_network_example_solves_and_the_flags_limit_it(run):
    assert run("new plan.xlsx --network").exit_code == 0
    limits = "--max-open-depots 2 --max-open-sources 3 --max-distance 620"
    assert "2 of the 4 depots open" in run(f"solve plan.xlsx --method expected {limits}").stdout
    assert run("check plan.xlsx --max-distance 100").exit_code == 3
    assert run("check plan.xlsx --max-open-sources 1").exit_code == 3


@pytest.mark.parametrize(
    "flags", ["--network --layout grid", "--network --depots 2", "--depots -1"]
)
def test_a_network_template_that_cannot_be_made_is_refused(run, tmp_path, flags):
    assert run(f"new plan.xlsx {flags}").exit_code == 2
    assert not (tmp_path / "plan.xlsx").exists()
