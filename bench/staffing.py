"""Exact staffing of a day, beside pyworkforce's Erlang C for the same day."""

import numpy as np
from pyworkforce.queuing import ErlangC

from .day import GOAL, HALF_HOUR, HANDLE_TIME, WITHIN, day, plan
from .report import Row, duration
from .timing import best_times

ERLANGS = 500
MOST_TIMES_AS_LONG = 5


def pyworkforce_plan(calls):
    minutes = {"aht": HANDLE_TIME / 60, "asa": WITHIN / 60, "interval": HALF_HOUR / 60}
    return [ErlangC(count, **minutes).required_positions(GOAL)["positions"] for count in calls]


def run():
    queue = day(ERLANGS)
    calls = (queue.arrival_rate * HALF_HOUR).tolist()
    assert plan(queue).feasible
    np.testing.assert_array_equal(pyworkforce_plan(calls), plan(queue, "erlang-c").servers)

    ours, peer = best_times(lambda: plan(queue), lambda: pyworkforce_plan(calls))
    yield Row(
        f"`staff`, a day at {ERLANGS} Erlangs",
        duration(ours),
        f"pyworkforce's Erlang C: {duration(peer)}",
        f"{ours / peer:.2f} times as long",
        f"at most {MOST_TIMES_AS_LONG}",
        ours <= MOST_TIMES_AS_LONG * peer,
    )
