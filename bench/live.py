"""One live prediction from Python, beside one quantile of SciPy's gamma distribution."""

import numpy as np
from scipy import stats

import waitcast as wc

from .day import HALF_HOUR, HANDLE_TIME, WITHIN, day
from .report import Row, duration
from .timing import best_times

CALLS = 200
MANY = 10_000


def run():
    queue = day(100)
    servers = wc.staff(queue, wc.ServiceLevel(0.8, WITHIN)).servers.copy()
    servers[:2] = 100, 105

    def predict():
        return wc.wait(queue, servers, at=HALF_HOUR - 20, ahead=30).ppf(0.9)

    assert 20 < predict() < HALF_HOUR  # so that the wait crosses one change

    def gamma():
        return stats.gamma.ppf(0.9, 31, scale=HANDLE_TIME / 100)

    ours, peer = best_times(*(lambda f=f: [f() for _ in range(CALLS)] for f in (predict, gamma)))
    yield Row(
        "`wait` and its 90% quantile, 100 agents, 30 ahead, one change",
        duration(ours / CALLS),
        f"`scipy.stats.gamma.ppf`: {duration(peer / CALLS)}",
        f"{ours / peer:.2f} times as long",
        "at most 1",
        ours <= peer,
    )

    # They arrive in the last two minutes before the change, so that many waits cross it.
    random = np.random.default_rng(0)
    many = {"at": HALF_HOUR - random.uniform(0, 120, MANY), "ahead": random.integers(0, 60, MANY)}
    together, peer = best_times(
        lambda: wc.wait(queue, servers, **many).ppf(0.9), lambda: [gamma() for _ in range(CALLS)]
    )
    each, peer = together / MANY, peer / CALLS
    yield Row(
        f"`wait` and the 90% quantile for {MANY:,} callers in one call, up to 60 ahead",
        f"{duration(each)} each",
        f"`scipy.stats.gamma.ppf`: {duration(peer)}",
        f"{each / peer:.2f} times as long",
        "at most 0.1",
        each <= 0.1 * peer,
    )
