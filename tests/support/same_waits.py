"""Comparing a method's waits with the exact engine's."""

import numpy as np

import waitcast as wc

from .compare import assert_close


def random_customer(case, random, observed):
    """The arguments of `wait` for someone who arrives shortly before a change."""
    k = random.integers(len(case.servers))
    begin, end = case.queue.edges[k : k + 2]
    customer = {"at": max(begin, end - random.exponential(0.3))}
    if observed:
        customer["ahead"] = int(random.integers(10 + case.servers[k]))
        customer["displaced"] = 0 if case.queue.shift_end == "finish" else int(random.integers(4))
    return customer | case.options


def telling_times(queue, at, exact):
    """Times across the distribution, and those of the changes, where it has its atoms."""
    to_changes = queue.edges[queue.edges > at][:8] - at
    return np.concatenate([exact.ppf([0, 0.01, 0.3, 0.6, 0.9, 0.999]) * 0.999, to_changes])


def assert_same_as_exact(method, queue, servers, **arguments):
    ours = wc.wait(queue, servers, method=method, **arguments)
    exact = wc.wait(queue, servers, **arguments)
    times = telling_times(queue, arguments["at"], exact)
    for name, wait, expected in [("", ours, exact), ("actual ", ours.actual, exact.actual)]:
        assert_close(wait.sf(times), expected.sf(times), f"{name}sf")
        assert_close(wait.mean(), expected.mean(), f"{name}mean")
        assert_close(wait.var(), expected.var(), f"{name}var")
        shares = [0, 0.1, 0.5, 0.9, 1]
        assert_close(wait.ppf(shares), expected.ppf(shares), f"{name}ppf")
    assert_close(ours.abandon_probability, exact.abandon_probability, "abandon_probability")
