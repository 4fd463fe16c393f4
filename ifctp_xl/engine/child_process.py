"""Running a few lines of Python in a process of their own, on this copy of the package."""

import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

_IMPORT_ROOT = Path(__file__).parents[2]
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_FIND_PACKAGE = "import sys; sys.path.insert(0, sys.argv[1])\n"


def start_python(
    script: str,
    argument: str = "",
    stdin: int = subprocess.DEVNULL,
    environment: Mapping[str, str] | None = None,
) -> subprocess.Popen[bytes]:
    """The script finds `argument` in `sys.argv[2]`. It shows nothing, and Ctrl-C passes it by."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _FIND_PACKAGE + script, str(_IMPORT_ROOT), argument],
        stdin=stdin,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=environment,
        start_new_session=True,
        creationflags=NO_WINDOW,
    )
