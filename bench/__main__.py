"""`python -m bench [TOPIC ...]` prints Markdown tables, and exits with 1 if a target is missed."""

import argparse
import importlib
import os
import re
import sys
from pathlib import Path

from .report import describe_machine, markdown_table, table_for_manual

# Each is a module here with a `run()` that yields `report.Row`s.
TOPICS = tuple(
    path.stem
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if "\ndef run(" in path.read_text("utf-8")
)
PAGE = Path(__file__).parent.parent / "docs" / "background" / "benchmarks.md"


def use_one_core():
    """Call before NumPy is imported: BLAS reads its thread count once."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def filled(page, name, text):
    """The page with `text` between the comments `<!-- name -->` and `<!-- end -->`."""
    place = rf"(?s)(?<=<!-- {name} -->).*?(?=<!-- end -->)"
    page, count = re.subn(place, lambda _: f"\n\n{text}\n\n", page)
    if count != 1:
        raise ValueError(f"{PAGE.name} needs one place for {name!r}.")
    return page


def main():
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"any of {', '.join(TOPICS)}")
    parser.add_argument("--write", action="store_true", help=f"also put the tables in {PAGE.name}")
    arguments = parser.parse_args()
    topics = arguments.topics or TOPICS
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"unknown topic {min(unknown)!r}: choose from {', '.join(TOPICS)}")

    def show(name, printed, written):
        print(printed, end="\n\n", flush=True)
        if arguments.write:
            PAGE.write_text(filled(PAGE.read_text("utf-8"), name, written), "utf-8")

    use_one_core()
    machine = describe_machine()
    show("machine", machine, machine)
    missed = False
    for topic in topics:
        print(f"Running {topic}...", file=sys.stderr)
        rows = list(importlib.import_module(f"bench.{topic}").run())
        show(topic, markdown_table(rows), table_for_manual(rows))
        missed |= any(row.met is False for row in rows)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
