"""Imports point only down the architecture, and make no circles, wherever they stand in a file."""

import ast
import graphlib

import pytest

from support.shared import ROOT

PACKAGE = ROOT / "python" / "waitcast"
LAYERS = [
    *("__main__", "cli", "web", "__init__", "output", "planning", "forecasting", "readers"),
    *("networks", "api", "methods", "fluid", "io", "model", "_core"),
]
THE_LATE_CALL = ("model.reportable", "output.__init__")


def module_of(parts):
    """As "model.queue" or "model.__init__", if the package has it."""
    for candidate in (parts, (*parts, "__init__")):
        if candidate and any(
            PACKAGE.joinpath(*candidate).with_suffix(end).is_file() for end in (".py", ".pyi")
        ):
            return ".".join(candidate)
    return None


def imported(source, package):
    """The modules of ours that some code imports: late, absolute and for types too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            paths = [alias.name.split(".") for alias in node.names]
            yield from (module_of(path[1:]) for path in paths if path[0] == "waitcast")
        elif isinstance(node, ast.ImportFrom):
            base = ["waitcast", *package][: len(package) + 2 - node.level] if node.level else []
            top, *path = base + (node.module.split(".") if node.module else [])
            if top == "waitcast":
                names = [alias.name for alias in node.names if alias.name != "__version__"]
                yield from (module_of((*path, name)) or module_of(path) for name in names)


@pytest.fixture(scope="module")
def imports():
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        graph[".".join(parts)] = set(imported(path.read_text("utf-8"), parts[:-1]))
    graph[THE_LATE_CALL[0]].remove(THE_LATE_CALL[1])
    return graph


def test_no_module_imports_from_a_layer_above_it(imports):
    def depth(module):
        return LAYERS.index(module.split(".")[0])

    edges = [(module, other) for module, others in imports.items() for other in others]
    assert len(edges) > 500
    assert [edge for edge in edges if depth(edge[1]) < depth(edge[0])] == []


def test_there_are_no_circles(imports):
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) >= len(imports)


@pytest.mark.parametrize(
    "source",
    [
        "def late():\n    from ..cli import app",
        "import waitcast.cli.app",
        "if TYPE_CHECKING:\n    from waitcast.cli.app import main",
    ],
)
def test_every_kind_of_import_is_seen(source):
    assert list(imported(source, ("model",))) == ["cli.app"]


def test_only_the_command_line_names_flags():
    from waitcast.planning.settings import FIELDS

    flags = [f"--{field.flag}" for field in FIELDS]
    named = [
        (str(path.relative_to(PACKAGE)), flag)
        for path in PACKAGE.rglob("*.py")
        if "cli" not in path.parts and path.name != "notes.py"  # whose docstring has examples
        for flag in flags
        if flag in path.read_text("utf-8")
    ]
    assert named == []
