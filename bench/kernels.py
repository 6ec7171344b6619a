"""How far the exact engine's inner loops are from their limits, in cycles for a state and step.

The program in cycles/ times the kernels, and the CPU's own latencies and rates of issue, against a
chain of one-cycle additions. A kernel can go no faster than its busiest unit, nor than its longest
chain of dependent operations. The limits hold for these recurrences, at the path's vector width,
with all data aligned and in the first-level cache.
"""

import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from waitcast import _core

from .report import Row

ROOT = Path(__file__).resolve().parents[1]
SIZES = (112, 352, 1120)  # about the windows at 50, 500 and 5,000 Erlangs
FLAGS = ["-std=c++20", "-O3", "-DNDEBUG", "-fPIC", "-fno-math-errno"]  # as in CMakeLists.txt
PATHS = {
    "avx2": ["-mavx2", "-mfma", "-ffp-contract=fast", "-DWAITCAST_BUILDING_AVX2"],
    "portable": [],
}


@dataclass(frozen=True)
class Work:
    """What a state and step needs. Additions are left out: they fuse, or are fewer."""

    step: str
    numbers: dict[str, int]  # real numbers through each unit
    chain: dict[str, int] = field(default_factory=dict)  # operations that wait for one another


# `solve` and `factor` work on four complex systems at once, so an operation is four numbers.
WORK = {
    # Each of two passes scales the pivot (2), takes a complex product (4) and scales by x or by
    # the weights (2). The last result passes through two multiply-adds in each.
    "solve": Work(
        "solve",
        {"multiply": 4 * 16, "load": 4 * 6 + 3, "store": 4 * 4 + 1},
        {"product": 2, "sum": 2},
    ),
    # The excess (2), the pivot's norm (2), its reciprocal (2), and what is kept (4).
    "factor": Work(
        "factorization",
        {"multiply": 4 * 10, "divide": 4, "load": 3, "store": 4 * 2},
        {"product": 1, "sum": 2, "add": 1, "multiply": 3, "divide": 1},
    ),
    # Three chances times three states, and a term each for the end and the mean.
    "jump": Work("jump", {"multiply": 5, "load": 8, "store": 3}),
    "correlate": Work("term", {"multiply": 1, "load": 1}),
}
CHAINS = 2  # elimination runs from both ends at once


def measure(compiler, flags):
    sources = [ROOT / "bench/cycles/main.cpp", ROOT / "cpp/numerics/kernels.cpp"]
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "cycles"
        subprocess.check_call([compiler, *FLAGS, *flags, f"-I{ROOT}/cpp", *sources, "-o", program])
        lines = subprocess.check_output([program, *map(str, SIZES)], text=True).splitlines()
    return {name: float(value) for name, value in (line.split(",") for line in lines)}


def limit(work, cpu, fused):
    """The fewest cycles, and what sets them."""
    latency = {name: cpu[f"latency {name}"] for name in ("add", "multiply", "divide")}
    # A chain enters a multiply-add by its product or by its sum; unfused, the sum comes later.
    latency["product"] = cpu["latency multiply-add"]
    latency["sum"] = latency["product" if fused else "add"]
    bounds = {
        f"{unit} rate": count / cpu["width"] * cpu[f"issue {unit}"]
        for unit, count in work.numbers.items()
    }
    bounds["latency"] = sum(count * latency[name] for name, count in work.chain.items()) / CHAINS
    return max((cycles, cause) for cause, cycles in bounds.items())


def run():
    compiler = shutil.which(os.environ.get("CXX", "c++"))
    for path, flags in PATHS.items():
        if compiler is None:
            yield Row(f"Kernels, {path} path", "skipped: they need g++ or clang")
        elif path not in ("portable", _core.instruction_set()):
            yield Row(f"Kernels, {path} path", "skipped: it is not in use on this CPU")
        else:
            yield from rows(path, measure(compiler, flags))


def rows(path, measured):
    for name, work in WORK.items():
        cycles = [measured[f"{name} {size}"] for size in SIZES]
        fewest, cause = limit(work, measured, fused=path == "avx2")
        yield Row(
            f"Kernel `{name}`, {path} path, on {' / '.join(f'{size:,}' for size in SIZES)} states",
            f"{' / '.join(f'{each:.3g}' for each in cycles)} cycles a state and {work.step}",
            f"its limit: {fewest:.3g} ({cause})",
            f"{' / '.join(f'{each / fewest:.1f}' for each in cycles)} times as long",
        )
