"""Run the benchmarks' cases on this checkout and on an earlier one, turn about.

Run `python -m benchmarks.releases EARLIER INSTANCES [CASE ...]` from the repository's root.
EARLIER is a checkout of a release, which brings its own generators. INSTANCES is as for
`benchmarks.solving`. Every figure is better when it is lower.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import ifctp_xl
from benchmarks import instances, reading, solving, startup
from benchmarks.contest import problem_of
from benchmarks.network_instances import KINDS, network
from ifctp_xl.books.file import FileBook
from ifctp_xl.engine import warm_up
from ifctp_xl.reading.read_problem import read_problem
from ifctp_xl.report.templates.examples import regional_example

Figures = dict[str, float]
HERE = Path(__file__).resolve()
MOST_ROUNDS, REPEAT_SECONDS = 7, 55


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def quality(problems: list[ifctp_xl.Problem], seconds: float) -> Figures:
    """Means over some problems that run out of time."""
    results = [ifctp_xl.solve(problem, time_limit=seconds) for problem in problems]
    gaps = [max(s.gap for s in r.stages if not s.tie_break) for r in results]
    return {
        "least centre": statistics.mean(r.ideal.centre for r in results),
        "least width": statistics.mean(r.ideal.width for r in results),
        "plan's centre": statistics.mean(r.cost.centre for r in results),
        "gap, %": 100 * statistics.mean(gaps),
        "memory, GB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6,
    }


def proofs(problems: list[ifctp_xl.Problem]) -> Figures:
    solve = partial(ifctp_xl.solve, time_limit=solving.PROOF_LIMIT)
    return {"seconds": statistics.geometric_mean(timed(partial(solve, p)) for p in problems)}


def published(folder: Path, name: str) -> list[ifctp_xl.Problem]:
    return [problem_of(one) for one in instances.published(folder) if name in one.name]


def command() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        solve = ("-m", "ifctp_xl", "solve", startup.EXAMPLE, "--out", Path(folder) / "out.xlsx")
        return {"seconds": statistics.median(startup.seconds(*solve) for _ in range(21))}


def read(sources: int, destinations: int) -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        path = reading.as_xlsx(reading.lists(sources, destinations), Path(folder) / "in.xlsx")
        return {"seconds": min(timed(lambda: read_problem(FileBook.open(path))) for _ in range(5))}


def seeded(kind: Callable[..., instances.Instance], *size: int) -> list[ifctp_xl.Problem]:
    return [problem_of(kind(*size, seed)) for seed in solving.SEEDS]


def ruled(rule: Callable[[instances.Instance], instances.Instance]) -> list[ifctp_xl.Problem]:
    return [problem_of(rule(instances.regional(20, 200, 1)))]


def cases(folder: Path) -> dict[str, Callable[[], Figures]]:
    large, limit, default = partial(published, folder / "large"), solving.LIMIT, 30.0
    opening = partial(instances.with_opening_costs, seed=1)
    found: dict[str, Callable[[], Figures]] = {
        "paper's example": command,
        "read 10,000 lanes": lambda: read(50, 200),
        "read 100,000 lanes": lambda: read(100, 1000),
        "published small": lambda: proofs(published(folder / "small", "")),
        "published 30x30": lambda: proofs(large("30x30")),
        "published 120x120": lambda: quality(large("120x120")[:1], default),
        "published 50x100, light": lambda: quality(large("N30")[:1], default),
        "published 50x100, heavy": lambda: quality(large("N37")[:1], default),
        "regional 10x50": lambda: proofs(seeded(instances.regional, 10, 50)),
        "heavy 14x14": lambda: proofs(seeded(instances.heavy, 14, 14)),
        "risk": lambda: {"seconds": timed(lambda: ifctp_xl.risk(regional_example()))},
        "regional 50x500": lambda: quality([problem_of(instances.regional(50, 500, 1))], limit),
        "heavy 60x60": lambda: quality([problem_of(instances.heavy(60, 60, 1))], limit),
        "single sourcing": lambda: quality(ruled(instances.single_sourced), limit),
        "opening costs": lambda: quality(ruled(opening), limit),
        "regional 100x1,000": lambda: quality([problem_of(instances.regional(100, 1000, 1))], 30),
    }
    for kind in KINDS:
        found[f"{kind}, 150"] = lambda k=kind: quality(
            [network(k, 150, s) for s in (5, 6, 7)], limit
        )
        found[f"{kind}, 1,500"] = lambda k=kind: quality([network(k, 1500, 5)], default)
    return found


def run_in(checkout: Path, folder: Path, case: str) -> Figures:
    """This file runs in a process of its own, and imports all else from the checkout."""
    arguments = [sys.executable, "-P", HERE, checkout, folder, case, "--here"]
    environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": ""}
    return json.loads(subprocess.check_output(arguments, cwd=checkout, env=environment))


def side_by_side(earlier: Path, folder: Path, case: str) -> list[Figures]:
    """Earlier, and now. A quick case is noisy, so it is repeated, and the medians are taken."""
    rounds, began = [], time.monotonic()
    while len(rounds) < MOST_ROUNDS and time.monotonic() - began < REPEAT_SECONDS:
        rounds.append([run_in(tree, folder, case) for tree in (earlier, HERE.parents[1])])
    return [
        {name: statistics.median(run[name] for run in runs) for name in runs[0]}
        for runs in zip(*rounds, strict=True)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", type=lambda text: Path(text).resolve())
    parser.add_argument("instances", type=lambda text: Path(text).resolve())
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    known = cases(given.instances)
    if given.here:
        warm_up()
        print(json.dumps(known[given.cases[0]]()))
        return
    print("| Case | Figure | Earlier | Now | Ratio |\n|---|---|---|---|---|")
    for case in given.cases or known:
        then, now = side_by_side(given.earlier, given.instances, case)
        for name in (name for name in then if then[name] or now[name]):
            ratio = f"{now[name] / then[name]:.3f}" if then[name] else ""
            print(
                f"| {case} | {name} | {then[name]:,.6g} | {now[name]:,.6g} | {ratio} |", flush=True
            )


if __name__ == "__main__":
    main()
