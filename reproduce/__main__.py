"""Reruns the papers' experiments, and writes each paper's tables and figures into a folder."""

import argparse
import importlib
import sys
import time
from pathlib import Path

from .report import Report

_HERE = Path(__file__).parent

# Each is a module here with a `run(report)`, whose docstring cites the paper.
PAPERS = tuple(
    path.stem.replace("_", "-")
    for path in sorted(_HERE.glob("[a-z]*.py"))
    if "\ndef run(" in path.read_text("utf-8")
)


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m reproduce", description=__doc__)
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(PAPERS)}")
    parser.add_argument("--quick", action="store_true", help="fewer replications, coarser grids")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=_HERE.parent / "build" / "reproduce",
        metavar="FOLDER",
        help="where to write (default: build/reproduce)",
    )
    options = parser.parse_args(arguments)
    papers = [paper.replace("_", "-") for paper in options.papers] or PAPERS
    if unknown := set(papers) - set(PAPERS):
        parser.error(f"unknown paper {min(unknown)!r}: choose from {', '.join(PAPERS)}")
    try:
        options.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot write to {options.output}: {error.strerror}")

    for paper in papers:
        print(f"Reproducing {paper}...", file=sys.stderr)
        started = time.perf_counter()
        module = importlib.import_module(f"reproduce.{paper.replace('-', '_')}")
        report = Report(options.output, paper, module.__doc__.splitlines()[0], options.quick)
        module.run(report)
        print(f"{report.write()} ({time.perf_counter() - started:.0f} s)")


if __name__ == "__main__":
    main()
