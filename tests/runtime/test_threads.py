"""Calls from many threads at once give, bit for bit, the answers of one thread."""

import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import waitcast as wc
from support.engines import CALLS, QUEUE, answer, plain_methods, predict
from support.process import run_python
from support.shared import ROOT

THREADS = 4

FIRST_USE = """
import warnings
from concurrent.futures import ThreadPoolExecutor
import waitcast as wc
from support.engines import CALLS, answer

warnings.simplefilter("ignore", wc.OvertimeWarning)
with ThreadPoolExecutor(8) as pool:
    together = list(pool.map(answer, [name for name in CALLS for _ in range(2)]))
print([name for name, found in zip(CALLS, together[::2]) if (found != answer(name)).any()])
"""


@pytest.fixture(autouse=True)
def _frequent_switches():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def at_once(work):
    barrier = threading.Barrier(THREADS)

    def run(_):
        barrier.wait()
        return work()

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(run, range(THREADS)))


@pytest.mark.parametrize("name", CALLS)
def test_every_method(name):
    together = at_once(lambda: answer(name))
    np.testing.assert_array_equal(together, [answer(name)] * THREADS)


def test_different_methods_while_modules_and_tables_first_load():
    assert run_python(FIRST_USE) == "[]"


@pytest.mark.parametrize(
    ("method", "ahead"),
    [*((method, 12) for method in plain_methods("wait")), ("exact", None)],
)
def test_one_result_asked_by_all(method, ahead):
    def ask(wait):
        return [wait.ppf(0.9), wait.mean(), wait.sf(0.2), wait.actual.ppf(0.7)]

    shared, own = predict(QUEUE, method, ahead), predict(QUEUE, method, ahead)
    np.testing.assert_array_equal(at_once(lambda: ask(shared)), [ask(own)] * THREADS)


def test_files_are_read_and_staffed():
    def work():
        forecast = wc.read_forecast(ROOT / "examples" / "day.csv")
        return wc.staff_forecast(forecast, patience=300).to_pandas().to_csv()

    assert at_once(work) == [work()] * THREADS


def test_fitting_leaves_the_warning_filters_alone():
    def work():
        return wc.fit(ROOT / "examples" / "calls.csv").patience

    expected = work()
    filters = list(warnings.filters)
    assert at_once(work) == [expected] * THREADS
    assert warnings.filters == filters
