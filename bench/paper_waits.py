"""The papers' wait methods on large cases, beside SciPy and the exact engine."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

import waitcast as wc

from .report import Row, duration
from .timing import best_times

AHEAD, OVERTIME, SERVERS, PATIENCE, WITHIN = 200, 20, 100, 2.0, 1.5


def sparse_tail():
    """The paper's block generator under `handoff`, with all of its 4,221 states."""

    def deaths(rates):
        return sparse.diags([-rates, rates[1:]], [0, -1])

    hanging_up, levels = np.arange(AHEAD + 1) / PATIENCE, np.arange(OVERTIME + 1)
    generator = sparse.kronsum(deaths(hanging_up), deaths(np.where(levels, SERVERS + levels, 0.0)))
    generator += sparse.kron(sparse.diags(1.0 * (levels == 0)), deaths(0 * hanging_up + SERVERS))
    return expm_multiply(generator.tocsr() * WITHIN, np.ones(generator.shape[0]))[-1]


def overtime_servers():
    queue = wc.Queue([0, 10], 0, 1.0, PATIENCE, "handoff")

    def wait():
        return wc.wait(queue, SERVERS, at=0, ahead=AHEAD, displaced=OVERTIME, method="matrix")

    np.testing.assert_allclose(wait().sf(WITHIN), sparse_tail(), rtol=0, atol=1e-8)
    ours, peer = best_times(lambda: wait().sf(WITHIN), sparse_tail)
    return Row(
        f"`matrix`, `handoff`, {AHEAD} waiting and {OVERTIME} overtime servers, one tail",
        duration(ours),
        f"SciPy's sparse `expm_multiply`: {duration(peer)}",
        f"{peer / ours:.1f} times as fast",
        "faster",
        ours < peer,
    )


def thousands_of_servers():
    queue = wc.Queue(np.arange(21) / 20, 0, 1.0, shift_end="preempt")
    servers = 5000 - 20 * np.arange(20)

    def tail(method):
        return wc.wait(queue, servers, at=0, ahead=3000, method=method).sf(0.67)

    np.testing.assert_allclose(tail("poisson-sums"), tail("exact"), rtol=0, atol=1e-8)
    ours, exact = best_times(lambda: tail("poisson-sums"), lambda: tail("exact"))
    return Row(
        "`poisson-sums`, 5,000 servers, 3,000 waiting, one tail across 13 changes",
        duration(ours),
        f"`exact`: {duration(exact)}",
        f"{ours / exact:.1f} times the time",
    )


def run():
    yield overtime_servers()
    yield thousands_of_servers()
