"""`python -m bench [TOPIC ...]` prints a Markdown table, and exits with 1 if a target is missed."""

import argparse
import importlib
import os
import sys
from pathlib import Path

from .report import describe_machine, markdown_table

# Each is a module here with a `run()` that yields `report.Row`s.
TOPICS = tuple(
    path.stem
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if "\ndef run(" in path.read_text("utf-8")
)


def use_one_core():
    """Call before NumPy is imported: BLAS reads its thread count once."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def main():
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"any of {', '.join(TOPICS)}")
    topics = parser.parse_args().topics or TOPICS
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"unknown topic {min(unknown)!r}: choose from {', '.join(TOPICS)}")

    use_one_core()
    rows = []
    for topic in topics:
        print(f"Running {topic}...", file=sys.stderr)
        rows += importlib.import_module(f"bench.{topic}").run()
    print(describe_machine(), markdown_table(rows), sep="\n\n")
    return int(any(row.met is False for row in rows))


if __name__ == "__main__":
    sys.exit(main())
