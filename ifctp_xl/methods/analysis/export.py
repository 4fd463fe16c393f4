"""Every stage of a method, written out for another solver."""

import json
import re
from pathlib import Path
from typing import Any

from ifctp_xl.engine import Engine
from ifctp_xl.engine.milp.export import write_model
from ifctp_xl.methods.catalogue import method_named
from ifctp_xl.model.errors import FileError


def export(engine: Engine, folder: Path) -> list[dict[str, Any]]:
    """Solve, since each stage is built on the values of those before, and write the models.

    Returns the stages as `index.json` lists them.
    """
    method, problem = method_named(engine.settings.method), engine.graph.problem
    stages = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        method.work(engine)
        models = [(engine.graph, goal, engine.stage(goal)) for goal in method.goals(engine)]
        models += [(premise.graph, premise.goal, premise.stage) for premise in engine.premises]
        for number, (graph, goal, stage) in enumerate(models, start=1):
            stem = f"{number}-" + "-".join(re.findall(r"[a-z]+", goal.name))
            lp, mps = f"{stem}.lp", f"{stem}.mps"
            write_model(graph, goal, folder / lp, folder / mps)
            stages.append(
                {
                    "name": goal.name,
                    "lp": lp,
                    "mps": mps,
                    "status": stage.status,
                    "minimum": stage.value,
                }
            )
        index = {
            "stages": stages,
            "sources": dict(enumerate(problem.sources, start=1)),
            "destinations": dict(enumerate(problem.destinations, start=1)),
            "lanes": {k + 1: problem.lane_name(k) for k in range(len(problem.lanes))},
        }
        for part in ("depots", "products"):
            if names := getattr(problem, part):
                index[part] = dict(enumerate(names, start=1))
        text = json.dumps(index, indent=1, ensure_ascii=False)
        (folder / "index.json").write_text(text + "\n", encoding="utf-8")
    except OSError as error:
        raise FileError(f"Cannot write into {folder}: {error.strerror}.") from error
    return stages
