"""Writing a file so that it is either wholly new or wholly as it was."""

import ctypes
import itertools
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ifctp_xl.model.errors import FileError

_SECONDS_BETWEEN_TRIES = (0.05, 0.1, 0.25, 0.5, 1.0)


def check_can_write(path: Path) -> None:
    """Rehearse `save_results`, to fail now rather than after the time limit has been spent."""
    try:
        if path.is_dir():
            raise FileError(f"{path} is a folder. Give the name of a file.")
        if not path.parent.is_dir():
            raise FileError(f"The folder {path.parent} does not exist. Make it, or choose another.")
        target = _real(path)
        if target.exists():
            _check_not_in_spreadsheet(path)
            _patiently(lambda: _open_to_replace(target))
        probe = _scratch(target) if target.exists() else target
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _refusal(path, error) from error


def write_atomically(path: Path, content: bytes) -> None:
    """For a file of our own, in a folder that is made if need be. Raises OSError."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with _draft(path, content) as draft:
        _patiently(lambda: draft.replace(path))


def save_results(path: Path, content: bytes) -> None:
    """If `path` has been opened since it was checked, the error says where the content is kept."""
    target = _real(path)
    try:
        with _draft(target, content) as draft:
            try:
                _patiently(lambda: draft.replace(target))
            except PermissionError as error:
                kept = draft.rename(_free_name(target))
                raise FileError(
                    f"Cannot replace {path}, which may be open in another program. "
                    f"The results are in {kept} instead."
                ) from error
    except OSError as error:
        raise _refusal(path, error) from error


@contextmanager
def _draft(target: Path, content: bytes) -> Iterator[Path]:
    """The content, safely on disk beside the target. It is deleted unless the block moves it."""
    draft = _scratch(target)
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _check_not_in_spreadsheet(path: Path) -> None:
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(lock)):
            raise FileError(
                f"{path} is open in a spreadsheet program. Close it, or choose another file "
                f"with --out. If it is not open, delete the leftover file {lock} beside it."
            )


def _open_to_replace(path: Path) -> None:
    """Windows replaces no file that is open, even if its holder lets others write to it."""
    if sys.platform == "win32":
        write_and_delete, unshared, existing = 0x40010000, 0, 3
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateFileW.restype = ctypes.c_ssize_t
        handle = kernel.CreateFileW(str(path), write_and_delete, unshared, None, existing, 0, None)
        if handle == -1:
            raise ctypes.WinError(ctypes.get_last_error())
        kernel.CloseHandle(ctypes.c_ssize_t(handle))
    else:
        path.open("r+b").close()


def _patiently(attempt: Callable[[], object]) -> None:
    """Virus scanners and OneDrive hold a file for a moment after each change."""
    for seconds in _SECONDS_BETWEEN_TRIES:
        try:
            attempt()
            return
        except PermissionError:
            time.sleep(seconds)
    attempt()


def _real(path: Path) -> Path:
    """Where a link leads. Unlike `Path.resolve`, it leaves a loop of links to fail as OSError."""
    return Path(os.path.realpath(path))


def _scratch(path: Path) -> Path:
    return path.with_name(f".ifctp-{os.urandom(6).hex()}.tmp")


def _free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))
    return next(name for name in names if not os.path.lexists(name))


def _refusal(path: Path, error: OSError) -> FileError:
    reason = (error.strerror or str(error)).rstrip(".")
    return FileError(
        f"Cannot write {path}: {reason}. Close it if it is open, or choose another file."
    )
