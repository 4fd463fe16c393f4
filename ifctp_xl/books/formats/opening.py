"""Telling what a file really is, and opening it or saying why not."""

import io
import re
import struct
import zipfile
from collections.abc import Sequence
from pathlib import Path

from ifctp_xl.books.formats.contents import Contents, PasswordError
from ifctp_xl.books.formats.delimited import read_delimited
from ifctp_xl.books.formats.joining import joined, sheet_name
from ifctp_xl.books.read_size_caps import MOST_READ_BYTES
from ifctp_xl.books.xlsx.cells import read_grids
from ifctp_xl.books.xlsx.package import DAMAGE, Package
from ifctp_xl.books.xlsx.workbook import Workbook
from ifctp_xl.model.errors import FileError

_FORMATS = {
    **dict.fromkeys((".xlsx", ".xlsm", ".xltx", ".xltm"), "xlsx"),
    **dict.fromkeys((".csv", ".tsv", ".tab", ".txt"), "csv"),
    **{f".{name}": name for name in ("xlsb", "xls", "ods")},
}
_USE = "Use an xlsx, xlsm, xlsb, xls, ods or CSV file."
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def open_files(paths: Sequence[Path]) -> Workbook | Contents:
    """One xlsx or xlsm file can be edited. Of anything else, only the contents are kept."""
    files = [file for path in paths for file in (_files_in(path) if path.is_dir() else [path])]
    opened = [_open(file) for file in files]
    if isinstance(opened[0], Workbook) and files == [paths[0]]:
        return opened[0]
    return joined(files, [_contents(each) for each in opened])


def _open(path: Path) -> Workbook | Contents:
    content = _bytes(path)
    try:
        kind = _format(path, content)
        if _FORMATS.get(path.suffix.lower(), kind) != kind:
            raise FileError(
                f"{path} is misnamed: its name says {path.suffix[1:]}, but what it holds is "
                f"{'plain text' if kind == 'csv' else kind}. Rename it to {path.stem}.{kind}."
            )
        if kind == "xlsx":
            return Workbook(Package.unpack(content))
        if kind == "csv":
            return Contents([read_delimited(content, sheet_name(path.stem))])
        from ifctp_xl.books.formats import ods, xls, xlsb  # Few files need these, so few wait.

        return {"ods": ods.read_ods, "xls": xls.read_xls, "xlsb": xlsb.read_xlsb}[kind](content)
    except PasswordError as error:
        raise FileError(
            f"{path} is protected by a password. Open it in Excel and save a copy without one "
            "(File > Info > Protect Workbook), or solve it there with the add-in."
        ) from error
    except (*DAMAGE, ValueError, struct.error) as error:
        raise FileError(
            f"{path} is damaged, and cannot be read. If Excel can open it, save it again."
        ) from error


def _contents(opened: Workbook | Contents) -> Contents:
    if isinstance(opened, Contents):
        return opened
    sheets = opened.worksheet_names()
    own = {sheet: opened.names(sheet) for sheet in sheets}
    return Contents(read_grids(opened, sheets), opened.names(), own, opened.tables())


def _files_in(folder: Path) -> list[Path]:
    """Its CSV files, or failing those its workbooks."""
    try:
        files = sorted(file for file in folder.iterdir() if file.is_file() and file.stat().st_size)
    except OSError as error:
        raise FileError(f"Cannot read {folder}: {error.strerror}.") from error
    files = [f for f in files if not f.name.startswith((".", "~$")) and ".solved." not in f.name]
    known = [file for file in files if file.suffix.lower() in _FORMATS]
    tables = [file for file in known if file.suffix.lower() in (".csv", ".tsv", ".tab")]
    found = tables or [file for file in known if file.suffix.lower() != ".txt"] or known
    if not found:
        raise FileError(f"The folder {folder} holds no CSV files or workbooks.")
    return found


def _bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_READ_BYTES:
            raise FileError(f"{path} is larger than the limit of {MOST_READ_BYTES // 10**6} MB.")
        content = path.read_bytes()
    except FileNotFoundError as error:
        raise FileError(f"{path} does not exist. Check the name and the folder.") from error
    except PermissionError as error:
        raise FileError(
            f"{path} is locked: another program has it open, or you may not read it. "
            "Close it there, or use a copy."
        ) from error
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}.") from error
    if not content:
        raise FileError(f"{path} is empty. If it was being copied or downloaded, do that again.")
    return content


def _format(path: Path, content: bytes) -> str:
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise PasswordError
        return "xls"
    if content.startswith(b"PK\x03\x04"):
        return _zipped_format(path, content)
    start = content[:2000].lower()
    if re.match(rb"\W*<(?:!doctype|html|table|\?xml|meta|head)", start):
        raise FileError(
            f"{path} is a web page or XML, whatever its name says. "
            "Open it in Excel, and save it as an Excel Workbook."
        )
    wide = start.startswith((b"\xff\xfe", b"\xfe\xff")) or start.count(0) > len(start) // 4
    if start.startswith(b"%pdf") or (not wide and re.search(rb"[\x00-\x08]", start)):
        raise FileError(f"{path} is not a workbook or a text file. {_USE}")
    return "csv"


def _zipped_format(path: Path, content: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = set(archive.namelist())
            encrypted = any(entry.flag_bits & 1 for entry in archive.infolist())
    except zipfile.BadZipFile as error:
        raise FileError(
            f"{path} is truncated: its end is missing or damaged. Copy or download it again."
        ) from error
    if encrypted or "encrypted-package" in names:
        raise PasswordError
    if "xl/workbook.bin" in names:
        return "xlsb"
    if {"mimetype", "content.xml"} <= names:
        return "ods"
    if any(name.startswith("xl/") for name in names):
        return "xlsx"
    raise FileError(f"{path} is a zip archive or another kind of document, not a workbook. {_USE}")
