"""A Dask cluster on the loopback interface that is killed while the command waits for it."""

import csv
import io
import json
import subprocess
import sys
import time

import pytest

from waitcast.cli import cluster
from waitcast.cli.progress import ProgressBar

pytest.importorskip("distributed")
pytestmark = pytest.mark.filterwarnings("ignore")  # Dask's own, of the loss.

QUEUES = 400


@pytest.fixture
def processes(folder):
    """A scheduler and one worker, and the scheduler's address."""
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common += ["--scheduler-file", "scheduler.json"]
    started = {
        role: subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{role}", *common, *flags],
            stderr=subprocess.DEVNULL,
        )
        for role, flags in {
            "scheduler": ["--port", "0"],
            "worker": ["--no-nanny", "--nthreads", "1", "--local-directory", "."],
        }.items()
    }
    try:
        for _ in range(600):
            if (file := folder / "scheduler.json").exists() and file.read_text().endswith("}"):
                break
            time.sleep(0.1)
        yield started, json.loads(file.read_text())["address"]
    finally:
        for process in started.values():
            process.kill()
            process.wait()


@pytest.mark.parametrize(
    ("role", "said"), [("scheduler", "was lost"), ("worker", "no workers left")]
)
def test_it_says_so_and_keeps_the_finished_queues(run, queues, processes, monkeypatch, role, said):
    started, address = processes

    def kill_after_some(bar, label, done):
        if label == "Staffing" and done * QUEUES >= 3:
            started[role].kill()

    monkeypatch.setattr(ProgressBar, "_show", kill_after_some)
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 1)
    queues({f"Q{number}": 20 for number in range(QUEUES)})
    outcome = run(f"staff queues.csv --cluster {address} --format csv")
    assert outcome.status == 3
    assert said in outcome.said
    kept = {row["queue"] for row in csv.DictReader(io.StringIO(outcome.out))}
    assert 3 <= len(kept) < QUEUES
    assert f"{len(kept)} of {QUEUES} queues were done" in outcome.said
