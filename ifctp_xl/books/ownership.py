"""How we know the result sheets that we wrote."""

from ifctp_xl.books.book import Book

RESULT_PREFIX = "IFCTP "
SIGNATURE = "Written by ifctp-xl"
"""Cell A2 of every result sheet begins so. Unlike a hidden mark, it survives any re-saving."""


def is_result_sheet(book: Book, sheet: str) -> bool:
    """True for a sheet that we wrote, even if the user has since renamed or copied it."""
    signature = book.read(sheet).at(1, 0)
    return isinstance(signature, str) and signature.startswith(SIGNATURE)
