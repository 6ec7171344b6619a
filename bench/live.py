"""One live prediction from Python, and one event of a predictor, beside a gamma quantile."""

import heapq
import itertools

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
    for head_start, most in (0, 1), (90, 3):
        ours, peer = _join_and_answer(head_start, gamma)
        yield Row(
            "`WaitPredictor`: a join, its 80% quantile and an answer, 30 waiting, "
            + (f"a head start of {head_start} s" if head_start else "no head start"),
            duration(ours / CALLS),
            f"`scipy.stats.gamma.ppf`: {duration(peer / CALLS)}",
            f"{ours / peer:.2f} times as long",
            f"at most {most}",
            ours <= most * peer,
        )


def _join_and_answer(head_start, gamma):
    """Three callers in ten have the head start, and the line moves as with 100 agents."""
    live, random = wc.WaitPredictor({"vip": head_start}), np.random.default_rng(1)
    gaps = random.exponential(HANDLE_TIME / 100, CALLS).tolist()
    queues = random.choice(["vip", "regular"], CALLS, p=[0.3, 0.7]).tolist()
    line, numbers, now = [], itertools.count(), 0.0

    def calls():
        nonlocal now
        for gap, queue in zip(gaps, queues, strict=True):
            now, call = now + gap, next(numbers)
            live.join(call, now, queue).ppf(0.8)
            heapq.heappush(line, (now - head_start if queue == "vip" else now, call))
            if len(line) > 30:
                live.answer(heapq.heappop(line)[1], now)

    for _ in range(5):  # so that it has learnt the rates
        calls()
    return best_times(calls, lambda: [gamma() for _ in range(CALLS)])
