"""Waits that cross a change of staff, beside products of SciPy's dense matrix exponentials."""

import numpy as np

import waitcast as wc

from .day import day, plan
from .peers.matrix_products import tail_probability
from .report import Row, duration
from .timing import best_times

WAITS = 10_000
PEER_WAITS = 200
MOST_AHEAD = 200
LEAST_SPEEDUP = 1000
# About the wait with 100 ahead, so that the answers are not all 0 or 1.
THRESHOLDS = {50: 180.0, 500: 30.0}


def compare(erlangs, within):
    queue = day(erlangs)
    servers = plan(queue).servers
    random = np.random.default_rng(1)
    changes = queue.edges[1:-1][np.diff(servers) != 0]
    at = random.choice(changes, WAITS) - random.uniform(0, within, WAITS)
    ahead = random.integers(0, MOST_AHEAD + 1, WAITS)
    # The peer's cost grows with the position, so its sample is spread evenly over positions.
    stride = WAITS // PEER_WAITS
    sample = np.argsort(ahead)[stride // 2 :: stride]

    def all_of_ours():
        return wc.wait(queue, servers, at=at, ahead=ahead).sf(within)

    def sample_of_theirs():
        return [tail_probability(queue, servers, at[i], ahead[i], within) for i in sample]

    np.testing.assert_allclose(all_of_ours()[sample], sample_of_theirs(), rtol=0, atol=1e-8)
    ours, peer = best_times(all_of_ours, sample_of_theirs)
    ours, peer = ours / WAITS, peer / len(sample)
    return Row(
        f"`wait`, {WAITS:,} across a change at {erlangs} Erlangs, P(W > {within:.0f} s)",
        f"{duration(ours)} each",
        f"SciPy's `expm`: {duration(peer)} each",
        f"{peer / ours:,.0f} times as fast",
        f"at least {LEAST_SPEEDUP:,}",
        peer >= LEAST_SPEEDUP * ours,
    )


def run():
    for erlangs, within in THRESHOLDS.items():
        yield compare(erlangs, within)
