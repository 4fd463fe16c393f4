"""The advice reaches the Summary, the terminal and JSON, and one step adopts the cheaper plan."""

import json

from click.testing import CliRunner
from pytest import approx

from ifctp_xl import actions
from ifctp_xl.cli.commands import ifctp
from ifctp_xl.engine.milp.backends import highs
from ifctp_xl.model.formatting import at_least, at_most, level, quantity
from tests.workbooks import example, load, named, row_of, text_of

BEATEN = {"Lanes!C2": 40, "Lanes!D2": 80}
"""The paper's example with one dear lane: 784 to 1,170, while 735 to 1,157 can be had."""


def run(tmp_path, book, *flags):
    book.save(path := tmp_path / "in.xlsx")
    return CliRunner().invoke(ifctp, ["solve", str(path), *flags])


def test_the_cheaper_plan_stands_under_the_headline_and_moves_no_cell():
    outcome = actions.solve(book := example(BEATEN))
    actions.solve(plain := example())
    summary = load(book)["IFCTP Summary"]
    assert summary["A5"].value == outcome.lines[1]
    assert "from 735 to 1,157. It is expected to save 31 (3.2%)" in outcome.lines[1]
    assert "its ± is 211 against 193" in outcome.lines[1]
    assert row_of(summary, "The cheaper plan")[:3] == [735, 422, 1157]
    assert summary._charts[0].series[0].val.numRef.f.endswith("$B$11:$B$14")
    places = [load(b).defined_names["ifctp_plan_status"].value for b in (book, plain)]
    assert places == ["'IFCTP Summary'!$B$31"] * 2


def test_accepting_the_offer_writes_that_very_plan():
    first = actions.solve(book := example(BEATEN))
    adopted = first.offer.accept()
    assert adopted.data["shipments"] == first.data["cheaper_plan"]["shipments"]
    assert (adopted.offer, named(load(book), "ifctp_cost_low")) == (None, 735)


def test_the_flag_adopts_it_or_says_that_there_is_none(tmp_path):
    data = json.loads(run(tmp_path, example(BEATEN), "--cheaper", "--json").stdout)
    assert (data["method"], data["cost"]["high"], data["cheaper_plan"]) == ("cheaper", 1157, None)
    assert "No plan was found that is no dearer" in run(tmp_path, example(), "--cheaper").stdout


def test_the_summary_gives_the_share_served_and_the_marginal_values():
    data = actions.solve(book := example()).data
    summary = load(book)["IFCTP Summary"]
    assert "Its lanes could serve everyone in" in summary["A7"].value
    values = data["marginal_values"]
    assert row_of(summary, "D4")[0] == approx(values["demand"][3]["cost"])
    assert "Would save" in text_of(summary)


def test_a_service_level_comes_from_the_flag_or_the_sheet(tmp_path):
    roomy = {f"Sources!{column}{row}": 45 for column in "BC" for row in (2, 3, 4)}
    data = json.loads(run(tmp_path, example(roomy), "--service", "0.95", "--json").stdout)
    assert data["service"]["reached"] and data["service"]["served"] >= 0.95
    outcome = actions.solve(example(roomy | {"Settings!B21": "95%"}))
    assert outcome.data["cost"] == data["cost"]
    assert "The service level of 95% is met" in outcome.lines[3]
    assert "such as 0.95" in run(tmp_path, example(), "--service", "95").stderr


def test_running_out_of_memory_is_said_plainly(tmp_path, monkeypatch):
    monkeypatch.setattr(highs, "load", lambda program: bytearray(2**62))
    done = run(tmp_path, example())
    assert (done.exit_code, done.stderr[:31]) == (1, "The computer ran out of memory.")


def test_figures_are_rounded_for_people_in_the_safe_direction():
    assert (level(0.888968), quantity(540.22), quantity(0.04567)) == ("0.888", "540", "0.0457")
    assert (at_least(200.000001), at_most(200 / 3), at_least(100 * 1.1)) == (
        "200.01",
        "66.66",
        "110",
    )
