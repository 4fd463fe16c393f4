"""Lets the worksheet functions on the same figures share one solve, wherever those stand.

A second solve may find another plan, so the answers are kept on disk and outlive Excel.
"""

import contextlib
import hashlib
import json
import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ifctp_xl.addin.functions.signature import Answer
from ifctp_xl.books.atomic import write_atomically
from ifctp_xl.engine import Clock
from ifctp_xl.model.errors import IfctpError, InputError, NoPlanError, TimeLimitError
from ifctp_xl.model.problem import Problem
from ifctp_xl.model.settings import Settings
from ifctp_xl.model.version import __version__

MOST_SOLVES = 2000
MOST_BYTES = 200_000_000

Answers = dict[str, Answer | IfctpError]
"""All that the functions can ask of one solve."""
_Question = Callable[[Problem, Settings, Clock], Answers]

_log = logging.getLogger(__name__)
_unsaved: dict[Path, str] = {}
"""What the disk would not take."""


class SolveNeeded(Exception):
    """The answer is not known, and Excel has not allowed a solve."""


class Failure(IfctpError):
    """An error as a cell shows it: a code such as `#NUM!`, and the reason."""

    def __init__(self, code: str, reason: str) -> None:
        super().__init__(reason)
        self.code = code

    @classmethod
    def of(cls, error: IfctpError) -> "Failure":
        if isinstance(error, Failure):
            return error
        kinds = {InputError: "#VALUE!", NoPlanError: "#NUM!"}
        code = next((code for kind, code in kinds.items() if isinstance(error, kind)), "#N/A")
        return cls(code, str(error))


@dataclass(frozen=True)
class Solves:
    folder: Path
    calculation: str = ""
    """The same for every call in one of Excel's calculations."""
    may_solve: bool = True

    def answer(
        self,
        question: _Question,
        problem: Problem,
        settings: Settings,
        part: str = "",
        key: str = "",
    ) -> Answer:
        """`key` is anything else that the answers depend on."""
        path = self.folder / f"{_digest(question, problem, settings, key)}.json"
        kept = self._load(path)
        if kept is None:
            if not self.may_solve:
                raise SolveNeeded
            fresh = self._solve(question, problem, settings)
            kept = self._load(path) or self._save(path, fresh)  # Another Excel may have been first.
        found: Answer | dict[str, str] = kept.get("failure") or kept["answers"][part]
        if isinstance(found, dict):
            raise Failure(**found)
        return found

    def _solve(self, question: _Question, problem: Problem, settings: Settings) -> str:
        """A time-out lasts for this calculation only, so that its other functions do not wait."""
        outcome: dict[str, Any]
        try:
            outcome = {"answers": question(problem, settings, Clock(settings.time_limit))}
        except NoPlanError as error:
            outcome = {"failure": error}
        except TimeLimitError as error:
            outcome = {"failure": error, "calculation": self.calculation}
        return json.dumps(outcome, default=lambda e: {"code": Failure.of(e).code, "reason": str(e)})

    def _load(self, path: Path) -> dict[str, Any] | None:
        try:
            kept: dict[str, Any] = json.loads(_unsaved.get(path) or path.read_bytes())
        except (OSError, ValueError):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return kept if kept.get("calculation") in (None, self.calculation or None) else None

    def _save(self, path: Path, text: str) -> dict[str, Any]:
        try:
            write_atomically(path, text.encode("ascii"))
            _unsaved.pop(path, None)
        except OSError:
            _log.exception("A solve could not be kept")
            _unsaved[path] = text
        with contextlib.suppress(OSError):
            self._drop_least_used(path)
        kept: dict[str, Any] = json.loads(text)
        return kept

    def _drop_least_used(self, newest: Path) -> None:
        others = [(path.stat(), path) for path in self.folder.iterdir() if path != newest]
        others.sort(key=lambda other: other[0].st_mtime_ns, reverse=True)
        size = 0
        for count, (facts, path) in enumerate(others, start=2):
            size += facts.st_size
            if count > MOST_SOLVES or size > MOST_BYTES:
                path.unlink()


def _digest(question: _Question, problem: Problem, settings: Settings, key: str) -> str:
    """Another release may correct an answer, so it has answers of its own."""
    digest = hashlib.sha256(repr((__version__, question.__name__, settings, key)).encode())
    parts = dict(vars(problem.filled))
    columns = (part for keyed in parts.pop("columns").values() for part in vars(keyed).values())
    for part in (*parts.values(), *columns):
        whole = part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode()
        digest.update(len(whole).to_bytes(8) + whole)
    return digest.hexdigest()
