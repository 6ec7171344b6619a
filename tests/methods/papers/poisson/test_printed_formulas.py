"""The engine against Green and Soares's formulas as printed, which suit small cases only."""

from functools import cache
from math import exp, factorial

import numpy as np
import pytest

import waitcast as wc
from support.cases import generator
from support.compare import assert_close


def terms(y, first, last):
    return sum(y**j / factorial(j) for j in range(first, last + 1))


def printed_tails(s, y, n):
    """Theorems 1 and 2, and the bounds l and u that follow them."""
    last = len(s) - 1
    top = [max(s[i:]) for i in range(last + 1)]
    a = [sum(y[i:]) for i in range(last + 1)]
    if n < top[0]:
        return 0, 0, 0, 0

    def over(i, first, final, inner):
        return sum(terms(y[i], j, j) * inner(j) for j in range(first, final + 1))

    def eta(i, n):
        return over(
            i, 0, n - top[i], lambda j: terms(a[i + 1], n - j - top[i] + 1, n - j - top[i + 1])
        )

    def delta(i, n):
        return over(i, n - top[i] + 1, n - s[-1], lambda j: terms(a[i + 1], 0, n - j - s[-1]))

    @cache
    def total(part, i, n):
        if i == last:
            return 0
        return part(i, n) + over(i, 0, n - top[i], lambda j: total(part, i + 1, n - j))

    few, many = terms(a[0], 0, n - top[0]), terms(a[0], 0, n - s[-1])
    sums = few + total(eta, 0, n), many - total(delta, 0, n), few + eta(0, n), many - delta(0, n)
    return exp(-a[0]) * np.array(sums)


def printed_mean(s, lengths, n):
    """Equations 19 and 20, at a service rate of 1."""

    @cache
    def mean(i, n):
        if n < s[i] or i == len(lengths):
            return max(n - s[i] + 1, 0) / s[i]
        y, m = s[i] * lengths[i], n - s[i]
        later = sum(terms(y, j, j) * (lengths[i] + mean(i + 1, n - j)) for j in range(m + 1))
        return (m + 1) / s[i] * (1 - exp(-y) * terms(y, 0, m + 1)) + exp(-y) * later

    return mean(0, n)


def case(seed):
    random = generator("printed", seed)
    servers = (12 - np.arange(5) * 2 + random.integers(-1, 2, 5) * 2 * (seed % 2)).tolist()
    servers[1] -= servers[1] == servers[0]  # The paper's stages differ in their staffing.
    lengths = random.uniform(0.1, 0.4, 5)
    queue = wc.Queue(np.append(0, lengths.cumsum()), 0, 1.0, shift_end="preempt")
    ahead = int(random.integers(4, 12))

    def wait(**options):
        return wc.wait(queue, servers, at=0, ahead=ahead, method="poisson-sums", **options)

    return servers, lengths, servers[0] + ahead, wait


@pytest.mark.parametrize("seed", range(8))
def test_both_theorems_and_their_bounds(seed):
    servers, lengths, n, wait = case(seed)
    first, second, lower, upper = printed_tails(servers, servers * lengths, n)
    ours = [wait(bound=side).sf(lengths.sum()) for side in (None, None, "lower", "upper")]
    assert_close(ours, [first, second, lower, upper], accuracy=1e-13)
    assert lower < first < upper


@pytest.mark.parametrize("seed", range(8))
def test_the_mean_and_its_truncation_bound(seed):
    servers, lengths, n, wait = case(seed)
    assert_close(wait().mean(), printed_mean(servers, lengths[:-1], n), accuracy=1e-13)
    for time in (lengths[:2].sum(), 0.9 * n):
        kept = np.diff(np.minimum([0, *lengths.cumsum()[:-1], np.inf], time))
        kept = kept[kept > 0]
        upper = printed_mean([*servers[: kept.size], 1], kept, n)
        h = exp(-time) * (n * terms(time, 0, n - 1) - time * terms(time, 0, n - 2))  # equation 21
        ours = [wait(bound=side, lookahead=time).mean() for side in ("lower", "upper")]
        assert_close(ours, [max(upper - h, 0), upper], accuracy=1e-12)
