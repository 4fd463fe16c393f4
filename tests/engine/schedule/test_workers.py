"""No work is left running when the interpreter shuts down, where it could abort the process."""

import os
import subprocess
import sys
import textwrap

import pytest

from ifctp_xl import Control, Problem, solve
from tests.workbooks import ROOT

COUNT_THREADS_LAST = """
import atexit, threading, time
atexit.register(lambda: print("threads", threading.active_count()))
from ifctp_xl.engine.schedule import workers
workers._EXIT_SECONDS = 300  # However slow the machine.
"""


def run(code, **environment):
    command = [sys.executable, "-c", COUNT_THREADS_LAST + textwrap.dedent(code)]
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout.splitlines()


def test_a_job_that_another_starts_on_the_way_out_is_waited_for():
    code = """
        def late():
            time.sleep(0.3)
            workers.in_background(lambda: time.sleep(0.3))

        workers.in_background(late)
    """
    assert run(code) == (0, ["threads 1"])


def test_a_job_that_an_error_abandons_is_stopped():
    code = """
        from ifctp_xl import Control
        from ifctp_xl.engine import Clock

        def work():
            while clock.remaining:
                time.sleep(0.01)

        clock = Clock(3000, Control(lambda progress: exit(7)))
        workers.watch(clock, "working", work)
    """
    assert run(code) == (7, ["threads 1"])


@pytest.mark.parametrize("during", ["loading", "compiling"])
def test_a_first_solve_that_is_stopped_leaves_no_thread_running(tmp_path, during):
    code = f"""
        from ifctp_xl import Control, solve
        from ifctp_xl.engine.compiling import loader
        from tests.engine.networks import seeded

        loader._SCRIPT = "import time; time.sleep(3)"
        control = Control(lambda now: now.activity.startswith({during!r}) and control.stop())
        print(solve(seeded(0, 10, 20), control=control).status.value)
    """
    assert run(code, NUMBA_CACHE_DIR=str(tmp_path)) == (0, ["stopped", "threads 1"])


def test_an_error_does_not_wait_for_the_scenarios_that_it_abandons():
    code = """
        from ifctp_xl import Control, Problem, scenarios
        from ifctp_xl.methods.analysis import scenarios as module

        def lasting(problem, settings, clock, *given, solve=module.solve, **named):
            while settings.seed == 7 and clock.remaining:
                time.sleep(0.01)
            ended.append(settings.seed == 7)
            return solve(problem, settings, clock, *given, **named)

        ended, module.solve = [], lasting
        control = Control(lambda progress: progress.activity == "scenarios" and exit())
        try:
            scenarios(Problem([5], [3], [[1]]), {"long": {"seed": 7}}, control=control)
        except SystemExit:
            print(ended)
    """
    assert run(code) == (0, ["[False]", "threads 1"])


def test_a_control_need_not_be_hashable():
    class Mine(Control):
        __hash__ = None

    assert solve(Problem([5], [3], [[1]]), control=Mine()).cost.low == 3


@pytest.mark.parametrize(
    ("program", "arguments", "status"),
    [("ifctp_xl", ["solve", "no such file.xlsx"], 2), ("ifctp_xl.addin", ["ping"], 0)],
)
def test_a_job_that_will_not_stop_costs_a_program_neither_its_status_nor_its_output(
    program, arguments, status
):
    code = f"""
        import runpy, sys

        workers._EXIT_SECONDS = 0.1
        workers.in_background(threading.Event().wait)
        print("answer")
        sys.argv[1:] = {arguments}
        runpy.run_module({program!r}, run_name="__main__")
    """
    assert run(code, PYTHONUNBUFFERED="") == (status, ["answer"])
