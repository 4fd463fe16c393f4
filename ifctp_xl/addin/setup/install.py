"""Puts the add-in where Excel loads it, and takes it away again."""

import contextlib
import json
import shutil
from pathlib import Path

from ifctp_xl.addin.build.mac_script import mac_script
from ifctp_xl.addin.build.xlam import build
from ifctp_xl.addin.setup.paths import Paths
from ifctp_xl.books.atomic import write_atomically
from ifctp_xl.model.errors import FileError


def install(where: Paths, python: str) -> list[Path]:
    """Installs or upgrades the add-in, pointing at `python`, and returns the files written."""
    files = {where.addin: build(python)}
    if where.script:
        files[where.script] = mac_script(python)
    missing = {
        folder for path in (*files, where.receipt) for folder in path.parents if not folder.exists()
    }
    created = sorted(map(str, missing | _created(where)))
    for path, content in {where.receipt: json.dumps(created).encode(), **files}.items():
        put(path, content)
    return list(files)


def uninstall(where: Paths) -> list[Path]:
    """Removes our files, and the folders made for them if now empty. Returns the files."""
    created = _created(where)
    ours = [where.addin, where.script, *where.data.glob(f"{where.log.name}*"), where.lock]
    removed = [path for path in (*ours, where.receipt) if path and path.exists()]
    for path in removed:
        try:
            path.unlink()
        except OSError as error:
            raise _refused(path, error) from error
    for folder in (where.solves, where.unwritten, where.com_cache):
        shutil.rmtree(folder, ignore_errors=True)
    for folder in sorted(created | {where.data}, reverse=True):
        with contextlib.suppress(OSError):
            folder.rmdir()
    return removed


def put(path: Path, content: bytes) -> None:
    """Writes whole or not at all, and leaves no scrap: Excel opens every file in its folder."""
    try:
        write_atomically(path, content)
    except OSError as error:
        raise _refused(path, error) from error


def _created(where: Paths) -> set[Path]:
    try:
        return {Path(folder) for folder in json.loads(where.receipt.read_bytes())}
    except (OSError, ValueError, TypeError):
        return set()


def _refused(path: Path, error: OSError) -> FileError:
    return FileError(
        f"{path} could not be changed: {error.strerror or error}. "
        "If Excel is open, close it and try again."
    )
