"""A queue under a plan: its timeline, and the distribution of its state at any time."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from .chain import Chain, staffing_change

_NEGLIGIBLE = 1e-13


@dataclass
class Piece:
    """A stretch of constant staffing. `entry` takes the piece before it to this one."""

    begin: float
    end: float
    chain: Chain
    entry: np.ndarray


class Run:
    """`room` adds that many states above the staffing, for a wait with an observed queue."""

    def __init__(self, queue, servers, *, start="empty", leaving=None, room=0, displaced=0):
        self.queue = queue
        self.edges = np.asarray(queue.edges, dtype=float)
        self.size = len(self.edges) - 1
        self.servers = np.broadcast_to(servers, self.size)
        self.start = start
        self.periodic = start == "periodic"
        self._leaving = [None] * self.size if leaving is None else [int(n) for n in leaving]
        self._most_served = int(self.servers.max()) + displaced
        present = 0 if isinstance(start, str) else start
        self._build(queue.capacity or max(self._most_served + room, present) + 1)

    def _build(self, top):
        chains = [
            Chain(self.queue, k, servers, top, self._most_served)
            for k, servers in enumerate(self.servers)
        ]
        self.top = top
        self.intervals = [
            Piece(*self.edges[k : k + 2], chain, staffing_change(chains[k - 1], chain, leaving))
            for k, (chain, leaving) in enumerate(zip(chains, self._leaving, strict=True))
            if k or self.periodic
        ]
        if not self.periodic:
            self.intervals.insert(0, Piece(*self.edges[:2], chains[0], None))

    @cached_property
    def at_starts(self):
        """The distribution as each interval starts, with states added until none is missed."""
        while True:
            rows, fullest = [self._initial()], 0.0
            for k, piece in enumerate(self.intervals):
                times = np.linspace(0, piece.end - piece.begin, 17)
                path = piece.chain.system.advance(np.tile(rows[k], (len(times), 1)), times)
                fullest = max(fullest, (path @ (piece.chain.in_system == self.top)).max())
                if k + 1 < self.size:
                    rows.append(path[-1] @ self.intervals[k + 1].entry)
            if self.queue.capacity or fullest < _NEGLIGIBLE:
                return rows
            assert self.top < 2000, "the case is too large for dense matrices"
            self._build(self.top + max(12, self.top // 3))

    def _initial(self):
        chain = self.intervals[0].chain
        identity = np.eye(len(chain.states))
        if self.start == "steady":
            return _left_null_vector(chain.system.generator, chain.displaced == 0)
        if self.periodic:
            cycle = identity
            for k, piece in enumerate(self.intervals):
                cycle = piece.chain.system.advance(cycle, piece.end - piece.begin)
                cycle = cycle @ self.intervals[(k + 1) % self.size].entry
            return _left_null_vector(cycle - identity, chain.displaced >= 0)
        return chain.certain(0, 0 if self.start == "empty" else self.start)

    def interval_of(self, time):
        return min(int(np.searchsorted(self.edges, time, side="right")) - 1, self.size - 1)

    def states_at(self, k, times):
        """One distribution a row, for times in interval k."""
        rows = np.tile(self.at_starts[k], (len(times), 1))
        piece = self.intervals[k]
        return piece.chain.system.advance(rows, np.asarray(times) - piece.begin)

    def distribution(self, time):
        """P(n in system), for n from 0."""
        k = self.interval_of(time)
        (row,) = self.states_at(k, [time])
        return np.bincount(self.intervals[k].chain.in_system, row)

    def pieces_from(self, k):
        """Interval k and all that follows it, for ever."""
        yield from self.intervals[k:]
        if self.periodic and self.servers.any():
            for lap in count(1):
                shift = lap * (self.edges[-1] - self.edges[0])
                for piece in self.intervals:
                    yield Piece(piece.begin + shift, piece.end + shift, piece.chain, piece.entry)
        crew = next((servers for servers in self.servers[::-1] if servers), 0)
        chain = Chain(self.queue, self.size - 1, crew, self.top, self._most_served)
        entry = staffing_change(self.intervals[-1].chain, chain, None)
        yield Piece(self.edges[-1], np.inf, chain, entry)


def _left_null_vector(matrix, states):
    """The distribution p on `states` with p @ matrix = 0."""
    equations = matrix[np.ix_(states, states)].T.copy()
    equations[0] = 1.0
    row = np.zeros(len(matrix))
    row[states] = np.linalg.solve(equations, np.eye(len(equations))[0])
    return row
