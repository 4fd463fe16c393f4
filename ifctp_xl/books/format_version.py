"""The format version, which keeps a release from a workbook whose inputs it would pass over.

It does nothing else: a workbook's cells mean the same whatever its version.
"""

from ifctp_xl.books.book import Book
from ifctp_xl.model.errors import FileError

FORMAT_NAME = "ifctp_format"
FORMAT_VERSION = 3
"""The version that we write, and the highest that we read."""


def check_format(book: Book) -> None:
    """Refuse a workbook from a later release."""
    version = book.names().get(FORMAT_NAME, "").removeprefix("=")
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        raise FileError(
            f"The workbook has format {version}, and this ifctp-xl knows only up to "
            f"{FORMAT_VERSION}. Upgrade ifctp-xl."
        )


def stamp_format(book: Book) -> None:
    """It also deletes `ifctp_read_as`, a name that format 2 had and that means nothing now."""
    book.define({FORMAT_NAME: f"={FORMAT_VERSION}", "ifctp_read_as": None})
