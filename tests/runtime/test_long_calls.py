"""Long calls let other threads run, report their progress, and can be stopped."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import waitcast as wc
from support.process import run_python

# The call would take minutes. The thread that interrupts it can run only if the GIL is free.
INTERRUPTED = """
import signal, sys, threading, time, traceback
import numpy as np
import waitcast as wc

def interrupt(busy_from):
    while time.process_time() < busy_from:
        time.sleep(0.01)
    signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
n = 100_000
queue = wc.Queue(5.0 * np.arange(n + 1), np.resize([1e4, 1e5], n), 1.0, patience=2.0)
threading.Thread(target=interrupt, args=[time.process_time() + 0.2], daemon=True).start()
try:
    eval(compile(sys.argv[1], "call", "eval"))  # from a string, it would set the exit status
except KeyboardInterrupt as stop:
    print("stopped in", traceback.extract_tb(stop.__traceback__)[-1].filename)
print(round(wc.evaluate(wc.Queue([0, 1], 0.5, 1.0), 1, within=0, start="steady").occupancy[0], 6))
"""

QUEUE = wc.Queue(10.0 * np.arange(201), np.resize([80.0, 120.0, 100.0], 200), 1.0, patience=2.0)
TARGET = wc.ServiceLevel(0.8, within=0.1)

LONG = wc.Queue(10.0 * np.arange(100_001), np.resize([4e3, 6e3, 5e3], 100_000), 1.0, patience=2.0)


class EnoughError(Exception):
    pass


@pytest.mark.parametrize(
    "call",
    [
        "wc.evaluate(queue, 50_000, within=0.1)",
        "wc.staff(queue, wc.ServiceLevel(0.8, within=0.1))",
        "wc.distribution(queue, 50_000, queue.edges[-1])",
        "wc.wait(queue, 50_000, at=queue.edges[-1]).mean()",
    ],
)
def test_ctrl_c_from_another_thread_stops_the_call_and_leaves_the_engine_usable(call):
    stopped, occupancy = run_python(INTERRUPTED, call).splitlines()
    assert "methods" in stopped or "waits" in stopped
    assert occupancy == "0.5"


@pytest.mark.parametrize(
    "call",
    [
        lambda progress: wc.evaluate(LONG, 5100, within=0.1, progress=progress),
        lambda progress: wc.staff(LONG, TARGET, progress=progress),
    ],
    ids=["evaluate", "staff"],
)
def test_the_core_reports_rising_progress_and_passes_on_the_functions_error(call):
    shares = []

    def record(share):
        shares.append(share)
        if len({each for each in shares if 0 < each < 0.5}) == 3:
            raise EnoughError

    with pytest.raises(EnoughError):
        call(record)
    assert shares == sorted(shares)
    assert shares[0] >= 0


@pytest.mark.parametrize("start", ["empty", "periodic"])
def test_the_last_report_is_of_all_the_work(start):
    shares = []
    wc.staff(QUEUE, TARGET, start=start, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_threads_get_the_answers_of_a_single_thread():
    wait = wc.wait(QUEUE, np.resize([100, 110], 200), at=np.linspace(9, 10, 30), ahead=40)

    def work(goal):
        plan = wc.staff(QUEUE, wc.ServiceLevel(goal, within=0.1))
        return np.concatenate([plan.servers, plan.performance.asa, wait.ppf(goal)])

    goals = [0.5, 0.7, 0.8, 0.9]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(work, goals))
    np.testing.assert_array_equal(together, [work(goal) for goal in goals])
