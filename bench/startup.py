"""`waitcast staff` on one day as a whole process, beside a process that only imports NumPy."""

import compileall
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import waitcast as wc

from . import day
from .report import Row, duration

ERLANGS = 500
ROUNDS = 15
MOST_RATIO = 2.5
# What the installed `waitcast` script does.
PROGRAM = "import sys; from waitcast.cli import main; sys.exit(main())"


def cpu_time(*arguments):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    subprocess.run([sys.executable, "-c", *arguments], check=True, capture_output=True)
    return used() - before


def run():
    compileall.compile_dir(Path(wc.__file__).parent, quiet=2)  # As installing does.
    rows = (
        f"{k // 2:02}:{k % 2 * 30:02},{calls:.1f},{day.HANDLE_TIME:g}\n"
        for k, calls in enumerate(day.day(ERLANGS).arrivals)
    )
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "day.csv")
        file.write_text("time,calls,aht\n" + "".join(rows), encoding="utf-8")
        command = PROGRAM, "staff", str(file), "--patience", f"{day.PATIENCE:g}"
        times = [(cpu_time(*command), cpu_time("import numpy")) for _ in range(ROUNDS)]
    ours, theirs = map(min, zip(*times, strict=True))
    yield Row(
        f"`waitcast staff` as a whole process, one day of {ERLANGS} Erlangs",
        duration(ours),
        f'`python -c "import numpy"`: {duration(theirs)}',
        f"{ours / theirs:.2f} times as long",
        f"at most {MOST_RATIO}",
        ours <= MOST_RATIO * theirs,
    )
