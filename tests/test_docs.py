"""Every example in the README and the docs gives the output shown.

`pycon` blocks run as doctests, in one namespace a page. In `console` blocks, each `$` line runs in
a shell and is compared with the lines below it, where a line `...` stands for any lines.
`sh` blocks are not run. Each page has a fresh folder with a copy of `examples/`.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap

import pytest

from support.shared import ROOT

FENCE = re.compile(r"^( *)```(pycon|console)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
PROGRESS = re.compile(r"^[A-Z][\w ]*: \d+% done\.\n", re.MULTILINE)  # as a slow machine prints
SET_UP = "python3 -m venv .venv && . .venv/bin/activate && pip install . && \\\n    "
PROGRAMS = ("waitcast", "cat", "head")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def shows(expected, output):
    pattern = "".join(
        r"(?:.*\n)*" if line.strip() == "..." else re.escape(line.rstrip()) + r"\n"
        for line in expected.strip("\n").splitlines()
    )
    lines = output.strip("\n").splitlines()
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in lines)) is not None


def printed(command):
    output = subprocess.run(
        f'waitcast() {{ {shlex.quote(sys.executable)} -m waitcast "$@"; }}\n{command}',
        shell=True,
        # Unbuffered, so that the two streams mix as they do on a terminal.
        env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1", "COLUMNS": "100"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ).stdout
    return PROGRESS.sub("", output)


def console_failures(block):
    assert block.startswith("$ "), f"a console block starts with a command:\n{block}"
    for command, expected in COMMAND.findall(block):
        command = command.removeprefix(SET_UP)  # It is installed already.
        assert command.split()[0] in PROGRAMS, f"put this in an sh block: {command}"
        output = printed(command)
        if not shows(expected, output):
            yield f"$ {command}\nThe page shows:\n{expected}\nThe command prints:\n{output}"


def pycon_failures(block, namespace, page, line):
    test = doctest.DocTestParser().get_doctest(block, namespace, page.name, str(page), line)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    reports = []
    runner.run(test, out=reports.append, clear_globs=False)
    namespace.update(test.globs)
    return reports


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if FENCE.search(page.read_text("utf-8"))],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, namespace, failures = page.read_text("utf-8"), {}, []
    for fence in FENCE.finditer(text):
        block = textwrap.dedent(fence[3])
        if fence[2] == "console":
            failures += console_failures(block)
        else:
            failures += pycon_failures(block, namespace, page, text.count("\n", 0, fence.start(3)))
    assert not failures, "\n".join(failures)


@pytest.mark.parametrize(
    ("expected", "matches"),
    [
        ("a\nb\nc\n", True),
        ("a\n...\n", True),
        ("...\nb\n...\nc\n", True),
        ("a\nc\n", False),
        ("a\n", False),
    ],
)
def test_only_a_line_of_dots_skips_output(expected, matches):
    assert shows(expected, "a  \nb\nc\n") == matches


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", FENCE.sub("", page.read_text("utf-8"))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        if anchor:
            text = target.read_text("utf-8")
            headings = re.findall(r"^#+ (.*)", FENCE.sub("", text), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in anchors + re.findall(r"^::: (.*)", text, re.MULTILINE), link


def test_only_lines_of_progress_are_ignored():
    output = "Staffing: 40% done.\nPlanning shifts: 7% done.\nWarning: 40% done. Or not.\n"
    assert PROGRESS.sub("", output) == "Warning: 40% done. Or not.\n"


@pytest.mark.parametrize("index", [ROOT / "README.md", ROOT / "docs" / "index.md"])
def test_the_table_of_pages_is_whole(index):
    links = re.findall(r"\]\(([^)#]+\.md)", index.read_text("utf-8"))
    listed = {index.parent / link for link in links} | {ROOT / "docs" / "index.md"}
    assert [page for page in PAGES[1:] if page not in listed and page.parent.name != "papers"] == []
