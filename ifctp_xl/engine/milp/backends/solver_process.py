"""A solver other than HiGHS, run through PuLP in a process that cannot outlive the solve.

PuLP starts such a solver as a program of its own, and gives no way to end it. So a worker does
the call. It ends itself and all that it started as soon as its standard input closes, which
happens on a stop, and also if we are killed.
"""

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from ifctp_xl.engine.child_process import NO_WINDOW, start_python
from ifctp_xl.engine.milp.backends.pulp_model import to_pulp
from ifctp_xl.engine.milp.program import Limits, Program, Solution
from ifctp_xl.model.errors import IfctpError

_WORKER = f"""
import sys
from {__name__} import work
work(sys.argv[2])
"""
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 5.0
"""How long a solver may take over handing in its plan, once its time is up."""


def run(program: Program, solver: str, limits: Limits) -> Solution:
    end = time.time() + limits.seconds
    with tempfile.TemporaryDirectory(prefix="ifctp-xl-", ignore_cleanup_errors=True) as folder:
        Path(folder, "task").write_bytes(pickle.dumps((program, solver, limits.relative_gap, end)))
        environment = os.environ | dict.fromkeys(("TMP", "TMPDIR", "TEMP"), folder)
        with start_python(_WORKER, folder, subprocess.PIPE, environment) as worker:
            while worker.poll() is None:
                if time.time() > end + _GRACE_SECONDS or (limits.stopped() and _early(end)):
                    return Solution(None)
                time.sleep(_POLL_SECONDS)
        answer = Path(folder, "answer")
        outcome = pickle.loads(answer.read_bytes()) if answer.exists() else "it gave no answer."
    if not isinstance(outcome, Solution):
        raise IfctpError(f"The solver {solver} failed: {outcome}")
    return outcome


def _early(end: float) -> bool:
    """A stop at the very end is the time limit, which the solver heeds by itself."""
    return end - time.time() > 4 * _POLL_SECONDS


def work(folder: str) -> None:
    """The worker's whole life."""
    # On Windows, whatever inherits a pipe that is being read blocks, so the solver gets none.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with, args=[pipe], daemon=True).start()
    outcome: Solution | str
    try:
        outcome = _solve(*pickle.loads(Path(folder, "task").read_bytes()))
    except pulp.PulpSolverError as error:
        outcome = str(error)
    except MemoryError:
        outcome = "it ran out of memory."
    Path(folder, "answer").write_bytes(pickle.dumps(outcome))


def _end_with(pipe: int) -> None:
    with contextlib.suppress(OSError):
        os.read(pipe, 1)
    if sys.platform == "win32":
        tree = ["taskkill", "/F", "/T", "/PID", str(os.getpid())]
        subprocess.run(tree, stdin=subprocess.DEVNULL, creationflags=NO_WINDOW, check=False)
    else:
        os.killpg(os.getpid(), signal.SIGKILL)


def _solve(program: Program, solver: str, gap: float, end: float) -> Solution:
    problem, variables = to_pulp(program)
    seconds = max(0.01, end - time.time())
    options: dict[str, Any] = {"msg": False, "timeLimit": seconds}
    if "GLPK" in solver:
        options["timeLimit"] = math.ceil(seconds)
    else:
        options["gapRel"] = gap
    outcome = problem.solve(pulp.getSolver(solver, **options))

    if isinstance(outcome, int):  # PuLP 3
        infeasible = outcome == pulp.LpStatusInfeasible
        optimal = problem.sol_status == pulp.LpSolutionOptimal
        found = optimal or problem.sol_status == pulp.LpSolutionIntegerFeasible
    else:
        infeasible, found = outcome.status.name == "Infeasible", outcome.has_solution
        optimal = outcome.status.name in ("Optimal", "GapLimit")
    # Some solvers' interfaces claim a proof at a time limit, so trust only an early end.
    early = end - time.time() > 0.05 * seconds
    if not found:
        return Solution(None, math.inf, True) if infeasible and early else Solution(None)
    values = np.array([variable.varValue or 0.0 for variable in variables])
    if not (optimal and early):
        return Solution(values)
    value = float(program.cost @ values)
    return Solution(values, value - gap * abs(value), finished=True)
