"""`python -m reproduce` writes the two papers on waits, and their docs pages show its tables."""

import re
import subprocess
import sys

from support.shared import ROOT


def reproduce(*arguments):
    command = [sys.executable, "-m", "reproduce", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")


def test_pages_and_figures(tmp_path):
    done = reproduce("dets", "green-soares", "-o", tmp_path)
    assert done.returncode == 0, done.stderr
    for paper, count in [("dets", 3), ("green-soares", 1)]:
        page = (tmp_path / f"{paper}.md").read_text("utf-8")
        figures = re.findall(r"\]\((.*\.png)\)", page)
        assert len(figures) == count
        assert all((tmp_path / name).read_bytes().startswith(b"\x89PNG") for name in figures)
        # Only the computed figures have six decimals or more, and they are the same on any CPU.
        docs = (ROOT / "docs/background/papers" / f"{paper}.md").read_text("utf-8")
        written, shown = (set(re.findall(r"\d\.\d{6,}", text)) for text in (page, docs))
        assert written
        assert written == shown


def test_an_unknown_paper_is_refused(tmp_path):
    done = reproduce("erlang", "-o", tmp_path / "new")
    assert done.returncode == 2
    assert "choose from" in done.stderr
    assert not (tmp_path / "new").exists()
