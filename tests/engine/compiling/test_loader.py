"""numba is loaded only when it pays, and compiling costs a solve none of its time limit."""

import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import ifctp_xl
from ifctp_xl import Control, Status, scenarios, solve
from ifctp_xl.engine.child_process import start_python
from ifctp_xl.engine.compiling import loader
from ifctp_xl.engine.schedule import clock, scheduler
from tests.engine.networks import seeded

ROOT = Path(ifctp_xl.__file__).parents[1]


def printed(code, **environment):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout.split()


def test_a_small_problem_never_imports_numba():
    code = (
        "import sys, ifctp_xl; from ifctp_xl.report.templates.examples import paper_example;"
        "ifctp_xl.solve(paper_example()); print('numba' in sys.modules)"
    )
    assert printed(code) == [b"False"]


def test_a_new_process_finds_the_cache_and_notices_an_empty_one(tmp_path):
    code = "from ifctp_xl.engine.compiling.loader import LOADER; print(LOADER.begin().result())"
    assert printed(code) == [b"True"]
    assert printed(code, NUMBA_CACHE_DIR=str(tmp_path)) == [b"False"]


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is set as on Linux")
def test_an_install_that_cannot_be_written_caches_in_the_users_folder(tmp_path):
    """A file stands where the cache would go, since permissions do not stop root."""
    package, unwanted = tmp_path / "site" / "ifctp_xl", shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "ifctp_xl", package, ignore=unwanted)
    (package / "engine" / "search" / "annealing" / "__pycache__").touch()
    code = "from ifctp_xl.engine import warm_up; warm_up()"
    places = {"PYTHONPATH": str(package.parent), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    printed(code, PYTHONSAFEPATH="1", NUMBA_CACHE_DIR="", **places)
    assert list((tmp_path / "cache").rglob("*.nbi"))


@pytest.fixture
def first_solve(monkeypatch):
    """Nothing is cached. Compiling takes an hour by the clock, and ends when the test lets it."""
    state = SimpleNamespace(may_end=threading.Event(), skipped=0, heard=[])

    def compile_slowly():
        state.may_end.wait(60)
        return True

    def hear(progress):
        state.heard.append(progress)
        if progress.activity.startswith("compiling"):
            state.skipped = 3600
            state.may_end.set()

    state.control = Control(hear)
    ahead = SimpleNamespace(monotonic=lambda: time.monotonic() + state.skipped)
    monkeypatch.setattr(clock, "time", ahead)
    monkeypatch.setattr(loader, "_load", lambda: False)
    monkeypatch.setattr(loader, "_compile", compile_slowly)
    monkeypatch.setattr(scheduler, "LOADER", loader.Loader())
    yield state
    state.may_end.set()


def test_the_first_solve_says_that_it_compiles_and_then_has_all_its_time(first_solve):
    problem = seeded(0, 8, 20)
    first = solve(problem, time_limit=600, control=first_solve.control)
    assert first_solve.skipped
    assert first.status is Status.OPTIMAL
    assert max(progress.elapsed for progress in first_solve.heard) < 600
    assert sum(stage.seconds for stage in first.stages) < 600
    assert first.allocation.tolist() == solve(problem, time_limit=600).allocation.tolist()


def test_a_scenario_that_compiles_takes_no_time_from_the_others(first_solve):
    problem = seeded(0, 8, 20)
    charged = {f"seed {k}": {"fixed_charge": problem.fixed_charge, "seed": k} for k in range(9)}
    options = {"time_limit": 600, "method": "expected", "control": first_solve.control}
    results = scenarios(problem.replace(fixed_charge=0), charged, **options)
    assert first_solve.skipped
    assert {result.status for result in results.values()} == {Status.OPTIMAL}


@pytest.mark.parametrize("ctrl_c", [False, True])
def test_a_stop_does_not_wait_for_the_compiler(first_solve, ctrl_c):
    def hear(progress):
        if progress.activity.startswith("compiling"):
            if ctrl_c:
                raise KeyboardInterrupt
            control.stop()

    control = Control(hear)
    result = solve(seeded(0, 8, 20), control=control)
    assert (result.status, result.plan.feasible) == (Status.STOPPED, True)
    assert not scheduler.LOADER._once(loader._compile).done()


@pytest.mark.skipif(sys.platform == "win32", reason="there it has a console of its own")
def test_ctrl_c_does_not_reach_the_compiler(tmp_path):
    """A terminal sends it to a whole process group."""
    script = "import os; open(sys.argv[2], 'w').write(str(os.getpgrp()))"
    start_python(script, str(tmp_path / "group")).wait()
    assert int((tmp_path / "group").read_text()) != os.getpgrp()


@pytest.mark.parametrize("starts", [True, False])
def test_if_the_compiler_caches_nothing_we_compile_once(monkeypatch, tmp_path, starts):
    runs, allowed = tmp_path / "runs", []

    def load(may_compile=lambda: False):
        allowed.append(may_compile())
        return allowed[-1]

    runs.touch()
    monkeypatch.setattr(loader, "_load", load)
    monkeypatch.setattr(loader, "_SCRIPT", f"open({str(runs)!r}, 'a').write('run')")
    if not starts:
        monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    waiting = loader.Loader()
    assert [waiting.wait(clock.Clock(60)) for _ in range(2)] == [True, True]
    assert (runs.read_text(), allowed) == ("run" * starts, [False, True])
