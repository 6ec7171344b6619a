"""Imports point only down the architecture."""

import ast

from support.shared import ROOT

PACKAGE = ROOT / "python" / "waitcast"
LAYERS = ["cli", "plots", "planning", "io", "api", "methods", "networks", "model"]


def layers_imported(path):
    """By the module's own top-level statements: late imports are inside functions."""
    package = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.parse(path.read_text("utf-8")).body:
        if isinstance(node, ast.ImportFrom) and node.level == len(package) + 1:
            yield from [node.module.split(".")[0]] if node.module else [a.name for a in node.names]


def test_no_module_imports_from_a_layer_above_it():
    edges = {
        (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), imported, path.name)
        for path in PACKAGE.rglob("*.py")
        for imported in layers_imported(path)
    }
    ranked = [edge for edge in edges if edge[0] in LAYERS and edge[1] in LAYERS]
    assert len(ranked) > 100
    assert [edge for edge in ranked if LAYERS.index(edge[1]) < LAYERS.index(edge[0])] == []
