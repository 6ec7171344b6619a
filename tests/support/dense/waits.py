"""The potential wait W of customers who arrive in one interval, followed until it ends."""

from dataclasses import dataclass, field
from functools import lru_cache
from math import perm
from types import SimpleNamespace

import numpy as np
from scipy.linalg import solve_triangular

from .chain import Chain
from .run import Run

_SAME_TIME = 1e-13  # a change this close to the threshold is at the threshold
_NEGLIGIBLE = 1e-15


@dataclass
class _Leg:
    """The part of each customer's wait that lies in one piece of the timeline."""

    chain: Chain
    begin: np.ndarray  # time waited so far
    end: np.ndarray
    taken_at_once: np.ndarray
    waiting_at_begin: np.ndarray
    waiting_at_end: np.ndarray
    _cuts: dict = field(default_factory=dict)

    def cut(self, within):
        """The end of the leg or the threshold, whichever is first, and who still waits then."""
        if (self.end <= within).all():
            return np.where(np.isinf(self.end), 0.0, self.end), self.waiting_at_end
        if within not in self._cuts:
            end = np.clip(within, self.begin, self.end)
            waiting = self.chain.ahead.advance(self.waiting_at_begin, end - self.begin)
            self._cuts[within] = end, waiting
        return self._cuts[within]


class Waits:
    """Row i of `found` is what the customer who arrives at times[i] finds.

    Rows may sum to less than one, by the chance of being blocked. Every answer is then joint with
    admission.
    """

    def __init__(self, run, k, times, found):
        self.admitted = found.sum(axis=1)
        self.abandon_rate = run.intervals[k].chain.abandon_rate
        self.legs = []
        for piece in run.pieces_from(k):
            chain = piece.chain
            if self.legs:
                found = found @ piece.entry
            begin, end = np.maximum(piece.begin - times, 0.0), piece.end - times
            taken, waiting = found @ ~chain.all_busy, found * chain.all_busy
            last = np.isinf(piece.end)
            found = 0 * waiting if last else chain.ahead.advance(waiting, end - begin)
            self.legs.append(_Leg(chain, begin, end, taken, waiting, found))
            if np.abs(found).max() < _NEGLIGIBLE and chain.servers:
                break
        self.endless = not run.servers.any()

    def expect(self, power=0, discount=0.0, within=np.inf):
        """E[W**power * exp(-discount * W), where W is finite and at most `within`]."""
        total = 0.0
        for leg in self.legs:
            reached = leg.begin <= within + _SAME_TIME
            if not reached.any():
                break
            part = leg.taken_at_once * leg.begin**power * np.exp(-discount * leg.begin)
            if leg.chain.servers:
                end, waiting = leg.cut(within)
                beyond = _served_beyond(leg.chain, power, discount)
                part = part + beyond(leg.waiting_at_begin, leg.begin) - beyond(waiting, end)
            total = total + part * reached
        return total + 0 * self.admitted

    def tail(self, within):
        return self.admitted - self.expect(within=within)

    def answered(self, within=np.inf):
        return self.expect(discount=self.abandon_rate, within=within)

    def abandoned(self, within=np.inf):
        if not self.abandon_rate:
            return 0 * self.admitted
        still_there = np.exp(-self.abandon_rate * within) * self.tail(within)
        return self.admitted - self.answered(within) - still_there

    def potential_moment(self, power):
        return np.full_like(self.admitted, np.inf) if self.endless else self.expect(power)

    def actual_moment(self, power):
        """The first or second moment of min(W, A)."""
        theta = self.abandon_rate
        if not theta:
            return self.potential_moment(power)
        mean = self.abandoned() / theta
        return mean if power == 1 else 2 * (mean - self.expect(1, theta)) / theta


@lru_cache(maxsize=64)
def _served_beyond(chain, power, discount):
    """The expectation over waits that outlast x, were this staffing to last for ever."""
    generator = chain.ahead.generator
    resolvent = np.diag(np.where(chain.all_busy, discount, 1.0)) - generator
    vectors = [-generator.sum(axis=1)]
    for _ in range(power + 1):
        # Nobody joins the queue ahead, so the matrix is triangular.
        vectors.append(solve_triangular(resolvent, vectors[-1], lower=True, check_finite=False))

    def beyond(waiting, x):
        terms = (
            perm(power, i) * x ** (power - i) * (waiting @ vectors[i + 1]) for i in range(power + 1)
        )
        return np.exp(-discount * x) * sum(terms)

    return beyond


def arrivals(run, k, times):
    """The waits of customers who arrive at `times` in interval k and do not see the queue."""
    found = run.states_at(k, times)
    if run.queue.capacity:
        found = found * (run.intervals[k].chain.in_system < run.queue.capacity)
    return Waits(run, k, np.asarray(times), found)


def wait(queue, servers, *, at, ahead=None, displaced=0, start="empty", leaving=None):
    """One customer's wait, with the names that `waitcast.wait` gives its answers."""
    run = Run(queue, servers, start=start, leaving=leaving, room=ahead or 0, displaced=displaced)
    k = run.interval_of(at)
    if ahead is None:
        waits = arrivals(run, k, [at])
    else:
        chain = run.intervals[k].chain
        waits = Waits(run, k, np.array([at]), chain.certain(displaced, chain.servers + ahead)[None])

    def given_admission(values):
        return float(values[0] / waits.admitted[0])

    def distribution(moment, abandon_rate):
        return SimpleNamespace(
            sf=lambda t: np.exp(-abandon_rate * t) * given_admission(waits.tail(t)),
            mean=lambda: given_admission(moment(1)),
            var=lambda: given_admission(moment(2)) - given_admission(moment(1)) ** 2,
        )

    potential = distribution(waits.potential_moment, 0.0)
    potential.actual = distribution(waits.actual_moment, waits.abandon_rate)
    potential.abandon_probability = given_admission(waits.abandoned())
    return potential
