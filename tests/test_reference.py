"""The manual's reference says what the code does."""

import importlib
import inspect
import re
import runpy
from collections import defaultdict

import pytest

import waitcast as wc
from support.shared import ROOT
from waitcast.cli.app import COMMANDS
from waitcast.methods import features, registry
from waitcast.planning.settings import FIELDS

REFERENCE = ROOT / "docs" / "reference"
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (wc, wc.networks)
    for name in module.__all__
}
TERMS = {
    "plain queue": features.MARKOVIAN,
    "everything": features.EVERYTHING,
    "forecast error": features.UNCERTAINTY,
    "daily error": {"forecast_days", "days_overlap"},
    "long stays": {"days_overlap"},
    "any service": {"service_distribution"},
    "any patience": {"patience_distribution"},
    "priorities": {"system", "shared_levels"},
    "chat": {"concurrency", "slowdown"},
    "displacing": {"handoff", "preempt", "preempted_patience"},
    "pre-empted patience": {"preempted_patience"},
    **{name: {name} for name in ("redials", "capacity", "backlog", "patience")},
}


def test_each_public_name_has_one_entry():
    pages = [page.read_text("utf-8") for page in REFERENCE.glob("api*.md")]
    assert sorted(re.findall(r"(?m)^::: (\S+)$", "\n".join(pages))) == sorted(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_describes_only_arguments_that_exist(name):
    public = PUBLIC[name]
    text = inspect.cleandoc(public.__doc__ or "")
    assert text.split("\n\n")[0].endswith(".")
    if section := re.search(r"(?m)^Args:\n((?: .*\n?)+)", text):
        described = set(re.findall(r"(?m)^    (\w+):", section[1]))
        assert described <= set(inspect.signature(public).parameters)


def table_of_methods():
    """For each row: its names, jobs, whether `auto` takes it, what it treats, and its options."""
    page = (REFERENCE / "methods.md").read_text("utf-8")
    _, _, *lines = re.search(r"(?m)^\| `method` (.+\n)+", page)[0].splitlines()
    for line in lines:
        names, jobs, treats, but_not, _, options = (c.strip() for c in line.split("|")[1:-1])
        sampling = registry.SAMPLING if "Sampling" in options else set()
        yield (
            re.findall(r"`(.+?)`", names),
            jobs.split(", "),
            "*auto*" in names,
            features_named(treats) - features_named(but_not),
            sampling | set(re.findall(r"`(.+?)`", options)),
        )


def features_named(cell):
    return frozenset().union(*(TERMS[term] for term in cell.lower().split(", ") if term))


def test_the_table_of_methods_is_the_registry():
    shown = {
        (name, auto, treats): (set(jobs), options)
        for names, jobs, auto, treats, options in table_of_methods()
        for name in names
    }
    registered = defaultdict(lambda: (set(), set()))
    for method in registry.METHODS:
        jobs, options = registered[method.name, method.auto, method.treats]
        jobs.add(method.job)
        options.update(method.options)
    assert shown == dict(registered)


def test_each_command_is_in_the_table_of_commands():
    page = (REFERENCE / "command-line.md").read_text("utf-8")
    assert sorted(re.findall(r"(?m)^\| \[`(\w+)", page)) == sorted(COMMANDS)


def test_the_page_of_flags_gives_each_setting_to_its_commands():
    hook = runpy.run_path(ROOT / "tools" / "manual" / "flags.py")
    page = hook["on_page_markdown"]((REFERENCE / "flags.md").read_text("utf-8"))
    rows = re.findall(r"(?m)^\| <code>--([\w-]+).* \| ([\w, ]+) \|$", page)
    shown = {(flag, command) for flag, commands in rows for command in commands.split(", ")}
    assert shown >= {(field.flag, job) for field in FIELDS if field.help for job in field.jobs}


def test_every_flag_that_the_manual_names_exists():
    hook = runpy.run_path(ROOT / "tools" / "manual" / "flags.py")
    flags = {*re.findall(r"--[a-z-]+", hook["tables"]()), "--help", "--version"}
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        if page.parent.name != "papers" and page.stem not in ("benchmarks", "backtests"):
            assert set(re.findall(r"`(--[a-z-]+)", page.read_text("utf-8"))) <= flags, page.name


def test_each_topic_of_the_benchmarks_has_a_place_of_its_own(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    bench = importlib.import_module("bench.__main__")
    page, names = bench.PAGE.read_text("utf-8"), ["machine", *bench.TOPICS]
    for name in names:
        page = bench.filled(page, name, f"Figures of {name}.")
    shown = re.findall(r"-->\n\nFigures of (\w+)\.\n\n<!-- end -->", page)
    assert sorted(shown) == sorted(names)
    assert page.count("<!-- end -->") == len(names)
