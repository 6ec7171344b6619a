"""Running Python in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

_HUNG = 120  # seconds; only so that a hang ends as a failure


def run_python(code, *arguments, **environment):
    """What the code prints. It can import `support`."""
    paths = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)} | environment,
        capture_output=True,
        text=True,
        timeout=_HUNG,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
