"""The stubs say what the extension holds: its names, and the types of arguments and results."""

import ast
import inspect
import re
from pathlib import Path
from types import ModuleType, WrapperDescriptorType

import pytest

import waitcast
from waitcast import _core

STUBS = Path(waitcast.__file__).parent / "_core"
TOPICS = {name: value for name, value in vars(_core).items() if inspect.ismodule(value)}

# pybind11's spellings and ours, reduced to one.
SPELLINGS = {
    r"\b(?:\w+\.)+": "",
    r"SupportsFloat( \| SupportsIndex)?": "float",
    r"SupportsInt( \| SupportsIndex)?": "int",
    r"Annotated\[ArrayLike, (\w+)\]": r"NDArray[\1]",
    r"\bFloats\b": "NDArray[float64]",
    r"\bCounts\b": "NDArray[int64]",
    r"\bbool_\b": "bool",
    r"\bSequence\b": "list",
    r"\bEstimates\b": "tuple",
}


def spelled(annotation):
    text = ast.unparse(annotation)
    for pattern, replacement in SPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    return text


def signature(function):
    arguments = [a for a in function.args.posonlyargs + function.args.args if a.arg != "self"]
    return [spelled(argument.annotation) for argument in arguments] + [spelled(function.returns)]


def declared(body, prefix=""):
    for node in body:
        if isinstance(node, ast.ClassDef):
            is_record = "NamedTuple" in map(ast.unparse, node.bases)
            yield f"class {node.name}", [each.target.id for each in node.body] if is_record else []
            yield from declared(node.body, f"{node.name}.")
        elif isinstance(node, ast.FunctionDef):
            marks = "".join(f"{mark.id} " for mark in node.decorator_list)
            yield marks + prefix + node.name, signature(node)


def built(holder, prefix=""):
    for name, value in vars(holder).items():
        # A class without a constructor has a slot wrapper for one.
        if isinstance(value, ModuleType | WrapperDescriptorType):
            continue
        if name.startswith("_") and name != "__init__":
            continue
        if name.isupper():
            continue
        if inspect.isclass(value) and issubclass(value, tuple):
            yield f"class {name}", list(value._fields)
            continue
        if inspect.isclass(value):
            yield f"class {name}", []
            yield from built(value, f"{name}.")
            continue
        mark = f"{type(value).__name__} " if isinstance(value, property | staticmethod) else ""
        function = value.fget if isinstance(value, property) else getattr(holder, name)
        line = function.__doc__.splitlines()[0]
        parsed = ast.parse(f"def f{line[line.index('(') :]}: ...")
        types = signature(parsed.body[0])
        yield mark + prefix + name, types[-1:] if isinstance(value, property) else types


def agree(ours, theirs):
    """C++ may leave open what an object, a tuple or a list holds."""
    return len(ours) == len(theirs) and all(
        cpp in ("object", stub) or stub.startswith(f"{cpp}[")
        for stub, cpp in zip(ours, theirs, strict=True)
    )


def differences(stub, module):
    ours, theirs = dict(declared(ast.parse(stub).body)), dict(built(module))
    return {
        name: {"stub": ours.get(name), "extension": theirs.get(name)}
        for name in ours | theirs
        if name not in ours or name not in theirs or not agree(ours[name], theirs[name])
    }


def test_every_topic_has_a_stub_that_the_main_one_imports():
    assert {path.stem for path in STUBS.glob("*.pyi")} == {"__init__", *TOPICS}
    imported = re.findall(r"from \. import (\w+) as \1", (STUBS / "__init__.pyi").read_text())
    assert set(imported) == set(TOPICS)


@pytest.mark.parametrize("topic", ["__init__", *TOPICS])
def test_the_stub_matches_the_extension(topic):
    assert differences((STUBS / f"{topic}.pyi").read_text(), TOPICS.get(topic, _core)) == {}


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("def instruction_set() -> str: ...", "", {"instruction_set"}),
        ("instruction_set() -> str", "instruction_set() -> int", {"instruction_set"}),
        ("def slack", "def room", {"Target.slack", "Target.room"}),
        ("within: float, ", "", {"Threshold.__init__"}),
        ("capacity: int | None", "capacity: int", {"Model.__init__"}),
        ("blocks: NDArray[np.int64]", "blocks: NDArray[np.float64]", {"StaffingRequest.__init__"}),
    ],
)
def test_a_wrong_stub_is_noticed(right, wrong, named):
    stub = (STUBS / "__init__.pyi").read_text()
    assert set(differences(stub.replace(right, wrong), _core)) == named
