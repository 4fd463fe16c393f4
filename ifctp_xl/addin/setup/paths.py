"""Where the add-in's files go on each system."""

import os
import sys
from datetime import datetime
from pathlib import Path

from ifctp_xl.model.errors import FileError

# Saved formulas name the add-in by this file name, so it can never change.
ADDIN_FILE = "ifctp.xlam"


class Paths:
    """`addin` is in Excel's start-up folder, `script` exists on a Mac only, `data` is our own."""

    def __init__(self, addin: Path, script: Path | None, data: Path) -> None:
        self.addin, self.script, self.data = addin, script, data
        self.log = data / "ifctp.log"
        self.lock = data / "ifctp.lock"
        self.com_cache = data / "gen_py"
        self.solves = data / "solves"
        """The worksheet functions' answers."""
        self.unwritten = data / "unwritten"
        """Results that Excel did not take."""
        self.receipt = data / "created.json"
        """Lists the folders that installing had to create."""


def new_document(title: str, suffix: str = "") -> Path:
    """A name with the time in it, in the user's Documents."""
    return Path.home() / "Documents" / f"{title} {datetime.now():%Y-%m-%d %H.%M.%S}{suffix}"


def system() -> str:
    return sys.platform


def addin_paths() -> Paths:
    home = Path.home()
    if system() == "win32":
        roaming = Path(os.environ.get("APPDATA") or home / "AppData/Roaming")
        local = Path(os.environ.get("LOCALAPPDATA") or home / "AppData/Local")
        return Paths(roaming / "Microsoft/Excel/XLSTART" / ADDIN_FILE, None, local / "ifctp-xl")
    if system() == "darwin":
        library = home / "Library"
        office = library / "Group Containers/UBF8T346G9.Office"
        return Paths(
            office / "User Content.localized/Startup.localized/Excel" / ADDIN_FILE,
            library / "Application Scripts/com.microsoft.Excel/ifctp.applescript",
            library / "Application Support/ifctp-xl",
        )
    raise FileError(
        "The add-in needs Excel for Windows or macOS. On this system, `ifctp solve WORKBOOK` "
        "writes the same result sheets, and any spreadsheet program can open them."
    )
