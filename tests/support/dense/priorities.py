"""Priorities by dense matrices, with a count for every queue: slow, and without the reduction.

A state is the number busy, or the number waiting of each queue. Each queue has its own level.
"""

import itertools
import math

import numpy as np
from scipy import linalg, stats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class DensePriorities:
    """`rates` is by queue and interval. At most `most` wait, and fewer than `far` are ahead."""

    def __init__(
        self, edges, rates, service_time, patience, servers, leaving=None, most=12, far=45
    ):
        self.edges, self.rates, self.servers = np.array(edges, float), np.array(rates), servers
        self.speeds = 1 / np.broadcast_to(service_time, len(servers))
        self.abandon, self.leaving, self.far = 1 / (patience or math.inf), leaving, far
        counts = itertools.product(range(most + 1), repeat=len(rates))
        self.lines = [line for line in counts if sum(line) <= most]
        self.index = {state: i for i, state in enumerate([*range(max(servers)), *self.lines])}
        self.nobody = self.lines[0]

    def state(self, busy, k):
        return self.index[busy if busy < self.servers[k] else self.nobody]

    def generator(self, k):
        matrix = np.zeros((len(self.index),) * 2)
        servers, speed, index = self.servers[k], self.speeds[k], self.index
        for busy in range(servers):
            matrix[busy, self.state(busy + 1, k)] += self.rates[:, k].sum()
            matrix[self.state(busy + 1, k), busy] += (busy + 1) * speed
        for line in self.lines:
            for c, unit in enumerate(np.eye(len(line), dtype=int)):
                if (longer := tuple(line + unit)) in index:
                    matrix[index[line], index[longer]] += self.rates[c, k]
                if line[c]:
                    served = 0 if any(line[:c]) else servers * speed
                    matrix[index[line], index[tuple(line - unit)]] += (
                        served + line[c] * self.abandon
                    )
        return matrix - np.diag(matrix.sum(axis=1))

    def moves(self, k):
        """How many leave and how many join, as interval k starts."""
        before, after = self.servers[k - 1], self.servers[k]
        leaving = max(before - after, 0) if self.leaving is None else self.leaving[k]
        return leaving, after - before + leaving

    def change(self, k):
        matrix = np.zeros((len(self.index),) * 2)
        before, (leaving, joining) = self.servers[k - 1], self.moves(k)
        for busy in range(before):
            if self.leaving is None:
                matrix[busy, self.state(busy, k)] = 1
                continue
            for gone in range(min(busy, leaving) + 1):
                chance = stats.hypergeom.pmf(gone, before, busy, leaving)
                matrix[busy, self.state(busy - gone, k)] += chance
        for line in self.lines:
            left = tuple(np.diff(np.maximum(np.cumsum(line) - joining, 0), prepend=0))
            busy = before - leaving + sum(line)
            matrix[self.index[line], self.index[left] if any(left) else self.state(busy, k)] = 1
        return matrix

    def starts(self, start):
        """The distribution just after each interval's change."""
        lengths = np.diff(self.edges)
        steps = [
            linalg.expm(self.generator(k) * length) @ self.change((k + 1) % lengths.size)
            for k, length in enumerate(lengths)
        ]
        first = np.eye(len(self.index))[self.state(0, 0)]
        if start == "steady":
            first = first @ linalg.expm(self.generator(0) * 500)
        elif start == "periodic":
            first = first @ np.linalg.matrix_power(np.linalg.multi_dot(steps), 64)
        elif start != "empty":
            line = np.diff(np.maximum(np.cumsum(start) - self.servers[0], 0), prepend=0)
            first = np.eye(len(self.index))[self.index[tuple(line)]]
        return list(itertools.accumulate(steps[:-1], np.matmul, initial=first))

    def ahead(self, c):
        """From a state to the position that an arrival of queue c takes."""
        matrix = np.zeros((len(self.index), self.far))
        for line in self.lines:
            matrix[self.index[line], sum(line[: c + 1])] = 1
        return matrix

    def follow(self, c, positions, time, limit, discount, periodic=False):
        """Until `limit` after `time`: the share still waiting, and the discounted sums of answers,
        of time waited and of the waits of those answered."""
        count, period = len(self.servers), self.edges[-1] - self.edges[0]
        k = int(np.searchsorted(self.edges, time, side="right")) - 1
        far, end = self.far, time + limit
        values = np.concatenate([positions, np.zeros(far + 3)])
        while True:
            ended = k >= count and not periodic
            i = count - 1 if ended else k % count
            edge = math.inf if ended else self.edges[i + 1] + k // count * period
            throughput = self.servers[i] * self.speeds[i]
            falls = throughput + self.abandon * np.arange(far)
            rises = np.full(far - 1, 0 if ended else self.rates[:c, i].sum())
            moves = np.diag(rises, 1) + np.diag(falls[1:], -1)
            moves -= np.diag(falls + np.append(rises, 0) + discount)
            matrix = np.zeros((2 * far + 3,) * 2)
            matrix[:far, :far] = matrix[far:-3, far:-3] = moves
            matrix[:far, far:-3] = np.eye(far)
            matrix[0, -3] = matrix[far, -1] = throughput
            matrix[:far, -2] = 1
            values = values @ linalg.expm(matrix * (min(edge, end) - time))
            if edge > end or values[:far].sum() < 1e-14:
                return values[:far].sum(), *values[-3:]
            time, k = edge, k + 1
            joining = self.moves(k % count)[1] if k < count or periodic else 0
            for part, total in ((values[:far], -3), (values[far:-3], -1)):
                values[total] += part[:joining].sum()
                part[:] = np.append(part[joining:], np.zeros(joining))

    def measures(self, c, k, within, first, periodic):
        """For the arrivals of queue c in interval k, which starts with the chances `first`."""
        generator, ahead = self.generator(k), self.ahead(c)
        opens, closes = self.edges[k : k + 2]
        cuts = np.unique(np.clip([opens, closes, *(self.edges - within)], opens, closes))
        waiting = np.array([0] * max(self.servers) + [line[c] for line in self.lines])
        rows, weights, chances, now = [], [], first, opens
        for begin, end in itertools.pairwise(cuts):
            weights += list(_WEIGHTS / 2 * (end - begin) / (closes - opens))
            for time in begin + (end - begin) * (_NODES + 1) / 2:
                chances, now = chances @ linalg.expm(generator * (time - now)), time
                met = chances @ ahead
                late, in_time, _, _ = self.follow(c, met, time, within, self.abandon, periodic)
                _, answered, actual, waits = self.follow(c, met, time, 80, self.abandon, periodic)
                rows.append({
                    "delay_probability": met.sum(),
                    "service_level": 1 - met.sum() + in_time,
                    "tail_probability": late * math.exp(self.abandon * within),
                    "abandon_probability": met.sum() - answered,
                    "mean_wait": actual,
                    "mean_potential_wait": self.follow(c, met, time, 80, 0, periodic)[2],
                    "asa": waits,
                    "mean_queue": chances @ waiting,
                })  # fmt: skip
        means = {name: np.dot(weights, [row[name] for row in rows]) for name in rows[0]}
        return means | {"asa": means["asa"] / (1 - means["abandon_probability"])}
