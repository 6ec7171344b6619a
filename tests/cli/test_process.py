"""The program as a process: what it loads, and how it meets pipes, terminals and Ctrl-C."""

import datetime
import os
import select
import signal
import subprocess
import sys

import numpy as np
import pytest

WAITCAST = [sys.executable, "-m", "waitcast"]

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")


def test_a_quick_run_loads_nothing_heavy(folder):
    script = (
        "import sys; from waitcast.cli import main; main(['staff', 'day.csv']); print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    heavy = {"rich", "pandas", "scipy", "jinja2", "numpy.ma", "logging", "json", "fractions"}
    if np.lib.NumpyVersion(np.__version__) < "2.0.0":  # It loads these itself.
        heavy -= {"numpy.ma", "json"}
    assert heavy & set(done.stdout.split()) == set()


def test_any_header_prints_in_an_ascii_terminal(write):
    write(["5,60"] * 2, header="звонки,aht")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*WAITCAST, "staff", "calls.csv"], capture_output=True, env=environment)
    assert done.returncode == 2
    assert b"--calls-column" in done.stderr


@posix_only
def test_a_closed_pipe_is_no_error(folder):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*WAITCAST, "staff", "week.csv"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 0
    assert b"Error" not in done.stderr


@posix_only
def test_long_work_shows_a_bar_and_stops_at_ctrl_c(folder):
    start = datetime.datetime(2026, 1, 1)
    rows = (
        f"{start + datetime.timedelta(minutes=15 * at)},{5000 + at % 96 * 50},300\n"
        for at in range(96 * 365)
    )
    (folder / "year.csv").write_text("time,calls,aht\n" + "".join(rows))
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*WAITCAST, "staff", "year.csv"],
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            shown = _read_until(screen, b"Staffing \x1b")
            process.send_signal(signal.SIGINT)
            shown += _read_until(screen, b"Interrupted.")
            assert process.wait(timeout=30) == 130
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert b"Traceback" not in shown
    assert b"\x1b[?25h" in shown  # The cursor is back.


def _read_until(screen, text):
    shown = b""
    while text not in shown:
        assert select.select([screen], [], [], 30)[0], f"{text} never came, after {shown}"
        shown += os.read(screen, 4096)
    return shown


@posix_only
@pytest.mark.parametrize("module", ["numpy", "click"])
def test_ctrl_c_while_it_starts(folder, module):
    script = f"""
import os, runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Interrupting:
    def find_spec(self, name, *rest):
        if name == {module!r}:
            os.kill(os.getpid(), signal.SIGINT)
sys.meta_path.insert(0, Interrupting())
sys.argv[1:] = ["staff", "day.csv"]
runpy.run_module("waitcast", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "Interrupted.\n")


@posix_only
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("form", ["table", "csv", "html"])
def test_output_that_a_full_disk_cuts_short_is_an_error(folder, unbuffered, form):
    import resource

    with (folder / "out").open("wb") as file:
        done = subprocess.run(
            [*WAITCAST, "staff", "day.csv", "--format", form],
            stdout=file,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)),
        )
    assert done.returncode == 2
    assert b"cannot be written" in done.stderr
