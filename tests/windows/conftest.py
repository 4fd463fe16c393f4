"""One Wine for the whole run, with the product put on it by its own installer."""

import tempfile
from pathlib import Path

import pytest

from ifctp_xl.books.file import FileBook
from ifctp_xl.report.templates.draft import Draft
from ifctp_xl.report.templates.lists import lists_sheets
from ifctp_xl.report.templates.settings import settings_sheet
from installer import build, runtime
from tests.oracle import hard_problem
from tests.windows import wine as computer
from tests.windows.product import USERS_PATH, USUAL_FOLDER, Product, finish_setup, users_files
from tests.windows.remote import Remote
from tests.windows.wine import wait_until
from tests.workbooks import edited, load


@pytest.fixture(scope="session")
def scratch():
    """Unlike pytest's own folders it is not kept, as it holds gigabytes."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


@pytest.fixture(scope="session")
def stage(scratch):
    build.stage(folder := scratch / "stage", runtime.stand_in())
    return folder


@pytest.fixture(scope="session")
def setup(scratch, stage):
    build.pack(stage, file := scratch / "ifctp-xl-setup.exe", compress=False)
    return file


@pytest.fixture(scope="session")
def wine(scratch):
    with computer.running(scratch / "wine") as wine:
        yield wine


@pytest.fixture(scope="session")
def desktop(wine, stage):
    with Remote(wine, stage / "python/python.exe", "desktop") as desktop:
        desktop.set_path(USERS_PATH)
        yield desktop


@pytest.fixture(scope="session")
def files_before(wine, desktop):
    return users_files(wine)


@pytest.fixture(scope="session")
def install(wine, desktop, setup, files_before):
    """As a planner would, with a double click, unless it is installed."""

    def install():
        product = Product(wine.home, wine.home / USUAL_FOLDER)
        if not product.uninstaller.exists():
            process = wine.start(setup)
            wait_until(lambda: desktop.click("Install"))
            finish_setup(wine, desktop, process)
        return product

    return install


@pytest.fixture
def product(install):
    return install()


@pytest.fixture
def hard_book():
    """Its solve ends only when it is stopped."""
    book = FileBook()
    book.write(
        [
            settings_sheet("Settings", "", network=False),
            *lists_sheets(Draft(hard_problem().tables)),
        ]
    )
    (row,) = (
        cell.row for cell in load(book)["Settings"]["A"] if cell.value == "Time limit (seconds)"
    )
    return edited(book, {f"Settings!B{row}": 3000})


@pytest.fixture
def folder(wine, desktop):
    """An empty one on the Windows drive, with a name in several scripts."""
    yield Path(tempfile.mkdtemp(prefix="Планы & 計画 ", dir=wine.drive))
    desktop.release()
