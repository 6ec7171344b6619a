"""The table of results, and the machine they were measured on."""

import platform
import re
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path


@dataclass(frozen=True)
class Row:
    """One comparison. `met` is None where there is no target, or the case could not run."""

    case: str
    ours: str
    peer: str = ""
    result: str = ""
    target: str = ""
    met: bool | None = None


def duration(seconds):
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-6:.3g} µs"


def markdown_table(rows):
    verdicts = {True: "yes", False: "**no**", None: ""}
    lines = [("Case", "waitcast", "Compared with", "Result", "Target", "Met"), ("---",) * 6]
    lines += [(r.case, r.ours, r.peer, r.result, r.target, verdicts[r.met]) for r in rows]
    return _joined(lines)


def table_for_manual(rows):
    """Without the rows that were skipped, and with a target only where it is missed."""
    lines = [("Case", "waitcast", "Compared with", "Result"), ("---",) * 4]
    for row in rows:
        miss = f"; the target is {row.target}" if row.met is False else ""
        if not row.ours.startswith("skipped"):
            lines.append((row.case, row.ours, row.peer, (row.result + miss).removeprefix("; ")))
    return _joined(lines)


def _joined(lines):
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def describe_machine():
    from waitcast import _core  # late, since it loads NumPy

    packages = ", ".join(
        filter(
            None,
            map(_with_version, ("numpy", "scipy", "pyworkforce", "line-solver", "simpy", "ciw")),
        )
    )
    return (
        f"One core of {_processor()}, {_core.instruction_set()} path; "
        f"Python {platform.python_version()}, {packages}. Times are CPU time, best of several runs."
    )


def _with_version(package):
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return None


def _processor():
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return named[1] if named else platform.processor() or platform.machine()
