"""What cannot be written is refused before the solve, and what was solved is never lost."""

import sys
from pathlib import Path

import pytest

from ifctp_xl.books.atomic import check_can_write, save_results
from ifctp_xl.model.errors import FileError


@pytest.fixture
def plan(tmp_path):
    (path := tmp_path / "plan.xlsx").write_bytes(b"old")
    return path


def held(monkeypatch, tries):
    """Refuses to replace a file so many times, as Windows does while it is open."""
    replace, refusals = Path.replace, iter(range(tries))

    def refuse(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr("time.sleep", lambda _: None)


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_check_leaves_no_trace(plan):
    check_can_write(plan)
    check_can_write(plan.with_name("new.xlsx"))
    assert files(plan.parent) == {"plan.xlsx": b"old"}


def test_a_name_that_the_system_refuses_is_found_by_the_check(tmp_path):
    with pytest.raises(FileError, match="Cannot write"):
        check_can_write(tmp_path / f"{'long' * 80}.xlsx")


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
@pytest.mark.parametrize("leads_to", ["gone/plan.xlsx", "link.xlsx"])
def test_the_check_looks_where_a_link_leads(tmp_path, leads_to):
    (link := tmp_path / "link.xlsx").symlink_to(leads_to)
    with pytest.raises(FileError, match="Cannot write"):
        check_can_write(link)


def test_a_file_that_is_held_for_a_moment_is_waited_for(plan, monkeypatch):
    held(monkeypatch, tries=2)
    save_results(plan, b"new")
    assert files(plan.parent) == {"plan.xlsx": b"new"}


def test_results_go_beside_a_file_that_was_opened_during_the_solve(plan, monkeypatch):
    plan.with_name("plan (2).xlsx").write_bytes(b"mine")
    held(monkeypatch, tries=1000)
    with pytest.raises(FileError, match=r"The results are in .*plan \(3\).xlsx"):
        save_results(plan, b"new")
    assert files(plan.parent) == {
        "plan.xlsx": b"old",
        "plan (2).xlsx": b"mine",
        "plan (3).xlsx": b"new",
    }
