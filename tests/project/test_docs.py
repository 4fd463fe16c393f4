"""The examples in the docs run, and their links lead somewhere."""

import doctest
import re

import pytest

from tests.project import column_reference
from tests.workbooks import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("name", ["api.md", "networks.md"])
def test_the_api_examples_print_what_the_page_shows(name):
    page = ROOT / "docs" / name
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, tried > 5) == (0, True)


def test_the_column_reference_is_what_the_schema_says():
    remedy = "It is out of date. Run: python -m tests.project.column_reference"
    assert column_reference.PAGE.read_text(encoding="utf-8") == column_reference.page(), remedy


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}
