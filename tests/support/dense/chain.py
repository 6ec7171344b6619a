"""The Markov chain of one interval, and the jump from one interval's chain to the next."""

from functools import cached_property
from math import comb

import numpy as np

from .exponential import Exponential


def _rate(mean):
    return 0.0 if mean is None else 1.0 / mean


class Chain:
    """States are (r, n): r displaced customers, and n others who are in service or never served.

    At most `top` are in the system, and at most `most_served` of them have started service.
    """

    def __init__(self, queue, interval, servers, top, most_served):
        self.rule = queue.shift_end
        self.servers = int(servers)
        self.top = top
        self.arrival_rate = queue.arrival_rate[interval]
        self.service_rate = 1.0 / queue.service_time[interval]
        self.abandon_rate = _rate(queue.patience)
        if self.rule == "handoff":
            self.displaced_rate = self.service_rate
        else:
            self.displaced_rate = _rate(queue.preempted_patience or queue.patience)

        most_displaced = 0 if self.rule == "finish" else most_served - self.servers
        self.states = [(0, n) for n in range(top + 1)] + [
            (r, n) for r in range(1, most_displaced + 1) for n in range(self.servers, top - r + 1)
        ]
        self.index = {state: i for i, state in enumerate(self.states)}
        self.displaced, others = np.array(self.states).T
        self.in_system = self.displaced + others
        self.busy = np.minimum(others, self.servers)
        self.never_served = others - self.busy
        self.all_busy = others >= self.servers

    def certain(self, displaced, others):
        """The distribution that is all on one state."""
        row = np.zeros(len(self.states))
        row[self.index[displaced, others]] = 1.0
        return row

    @cached_property
    def system(self):
        """The motion of the whole system."""
        return Exponential(self.generator(self.arrival_rate))

    @cached_property
    def ahead(self):
        """The motion of those ahead of one customer, whose wait ends when a server is idle."""
        return Exponential(self.generator(0.0) * np.outer(self.all_busy, self.all_busy))

    def generator(self, arrival_rate):
        generator = np.zeros((len(self.states), len(self.states)))
        for i, (r, n) in enumerate(self.states):
            moves = [
                ((r, n + 1), arrival_rate if r + n < self.top else 0.0),
                ((r - 1, n) if r else (0, n - 1), self.busy[i] * self.service_rate),
                ((r - 1, n), r * self.displaced_rate),
                ((r, n - 1), self.never_served[i] * self.abandon_rate),
            ]
            for state, rate in moves:
                if rate:
                    generator[i, self.index[state]] += rate
                    generator[i, i] -= rate
        return generator


def staffing_change(old, new, leaving):
    """The matrix that takes a distribution over `old`'s states to one over `new`'s."""
    matrix = np.zeros((len(old.states), len(new.states)))
    for i, (r, n) in enumerate(old.states):
        busy = int(old.busy[i])
        if old.rule != "finish":
            displaced = max(0, r + busy - new.servers)
            matrix[i, new.index[displaced, r + n - displaced]] = 1.0
        elif leaving is None:
            matrix[i, new.index[0, n - max(0, busy - new.servers)]] = 1.0
        else:
            for gone in range(min(busy, leaving) + 1):
                ways = comb(busy, gone) * comb(old.servers - busy, leaving - gone)
                matrix[i, new.index[0, n - gone]] = ways / comb(old.servers, leaving)
    return matrix
