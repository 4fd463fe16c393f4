"""Data flows one way, with no circles, and each library stays behind the folder that owns it."""

import ast
import graphlib

import pytest

from tests.workbooks import ROOT

PACKAGE = ROOT / "ifctp_xl"
LAYERS = [
    "model",
    "graph",
    "engine",
    "methods",
    "api",
    "books",
    "reading",
    "report",
    "actions",
    "addin",
    "cli",
]
OWNERS = {
    "pulp": {"engine"},
    "highspy": {"engine"},
    "numba": {"engine"},
    "xlsxwriter": {"books"},
    "xlwings": {"books", "addin"},
}


def imports(layer):
    """The dotted names that a layer imports, each with its file."""
    files = list((PACKAGE / layer).rglob("*.py")) or [PACKAGE / f"{layer}.py"]
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((alias.name.split("."), file) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (([*node.module.split("."), alias.name], file) for alias in node.names)


def test_every_folder_has_its_place_in_the_order():
    assert {path.stem for path in PACKAGE.glob("[a-z]*") if path.name != "py.typed"} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_from_those_before_it(layer):
    later = LAYERS[LAYERS.index(layer) + 1 :]
    for (top, *rest), file in imports(layer):
        assert not (top == "ifctp_xl" and rest and rest[0] in later), file
        assert layer in OWNERS.get(top, {layer}), file


def test_no_modules_import_each_other_in_a_circle():
    """Imports within functions, and those made only for type checking, count too."""
    graph = {}
    for name, file in (found for layer in LAYERS for found in imports(layer)):
        paths = [ROOT.joinpath(*name), ROOT.joinpath(*name[:-1])]
        modules = [m for path in paths for m in (path.with_suffix(".py"), path / "__init__.py")]
        graph.setdefault(file, set()).update([module for module in modules if module.exists()][:1])
    order = list(graphlib.TopologicalSorter(graph).static_order())  # Raises with the circle.
    assert order.index(PACKAGE / "model" / "problem.py") < order.index(PACKAGE / "api.py")
