"""Who is on duty when.

A row is cut into pieces wherever a shift or a break starts or ends inside it, which changes nothing
in the model. A block is a run of pieces in which nobody comes or goes.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from ...model.checks import MAX_COUNT, Counts, Floats
from ...model.errors import InputError
from ...model.pieces import Pieces
from .demand import Demand, Run
from .slots import Slots

_MOST_COVER = 5_000_000


class Layout:
    def __init__(self, demand: Demand, slots: Slots, present: Fraction) -> None:
        """`present` is the share of those on duty whom shrinkage leaves to serve."""
        self.demand, self.slots, self.present = demand, slots, present
        events = np.unique(slots.spells[:, 1:])
        self.runs = [_cut(run, events, demand.tolerance) for run in demand.runs]
        sizes = [run.queue.intervals for run in self.runs]
        self.run_starts: Counts = np.cumsum([0, *sizes])
        """The first piece of each run, and the number of pieces."""
        self.begins = np.concatenate([run.edges[:-1] for run in self.runs])
        self.ends = np.concatenate([run.edges[1:] for run in self.runs])
        self.arrivals = np.concatenate([run.queue.arrivals for run in self.runs])
        self.load = np.concatenate([run.queue.load for run in self.runs])
        row_begins = np.concatenate([run.edges[:-1] for run in demand.runs])
        self.row = np.searchsorted(row_begins, self.begins + demand.tolerance) - 1
        """The row of each piece."""

        firsts, stops = self._pieces_at(slots.spells[:, 1]), self._pieces_at(slots.spells[:, 2])
        self.blocks: Counts = np.unique(np.concatenate([self.run_starts, firsts, stops]))[:-1]
        """The first piece of each block."""
        self.block = np.searchsorted(self.blocks, np.arange(self.row.size), side="right") - 1
        """The block of each piece."""
        self.opens = np.isin(self.blocks, self.run_starts) & (demand.period is None)
        """Whether nobody is on duty before each block."""
        self.cover, self.leavers = self._matrices(firsts, stops)
        """By block and slot: whether its people are on duty, and whether they have just left."""
        self.reach = self.serving(self.cover @ slots.most)
        """The most servers that the shifts can give each block."""

    def serving(self, on_duty: Counts) -> Counts:
        """The whole people who are left after shrinkage."""
        left = on_duty * self.present.numerator // self.present.denominator
        return np.minimum(left, MAX_COUNT)

    def on_duty_for(self, servers: Counts) -> Counts:
        """The fewest on duty who leave so many servers."""
        return -(-servers * self.present.denominator // self.present.numerator)

    def staffing(self, people: Counts) -> tuple[Counts, Counts]:
        """The servers in each block, and how many leave as it starts."""
        servers = self.serving(self.cover @ people)
        leaving = np.rint(self.leavers @ people * float(self.present)).astype(np.int64)
        return servers, self.possible(servers, leaving)

    def possible(self, servers: Counts, leaving: Counts) -> Counts:
        """The nearest numbers of leavers that these servers allow."""
        before = np.where(self.opens, 0, np.roll(servers, 1))
        return np.clip(leaving, np.maximum(before - servers, 0), before)

    def by_run(self, by_piece: Any) -> list[Any]:
        return np.split(by_piece, self.run_starts[1:-1])

    def by_piece(self, servers: Counts, leaving: Counts) -> tuple[Counts, Counts]:
        leavers = np.zeros(self.row.size, np.int64)
        leavers[self.blocks] = leaving
        return servers[self.block], leavers

    def highest(self, by_piece: Any) -> Any:
        """The largest value in each block."""
        return np.maximum.reduceat(by_piece, self.blocks)

    def _pieces_at(self, times: Floats) -> Counts:
        """The first piece that begins at or after each time."""
        return np.searchsorted(self.begins, times - self.demand.tolerance).astype(np.int64)

    def _matrices(self, first_pieces: Counts, stop_pieces: Counts) -> tuple[Any, Any]:
        firsts, stops = (np.searchsorted(self.blocks, at) for at in (first_pieces, stop_pieces))
        counts = stops - firsts
        if counts.sum() > _MOST_COVER:
            raise InputError(
                "The shifts start and pause at too many different times. Plan fewer days at a "
                "time, or put starts and breaks on the quarter-hour."
            )
        blocks = np.arange(counts.sum()) + np.repeat(stops - np.cumsum(counts), counts)
        slots = np.repeat(self.slots.spells[:, 0].astype(np.int64), counts)
        shape = self.blocks.size, len(self.slots)
        cover = sparse.csr_array((np.ones(blocks.size, np.int64), (blocks, slots)), shape)
        before = cover[np.roll(np.arange(shape[0]), 1)].multiply(~self.opens[:, None]).tocsr()
        leavers = (before - before.multiply(cover)).tolil()
        if self.demand.period is not None:  # One who works the whole period hands over too.
            period = self.ends[-1] - self.begins[0]
            whole = np.flatnonzero(self.slots.lengths > period - self.demand.tolerance)
            for slot in whole.tolist():
                start = self.demand.wall.elapsed(self.slots.starts[slot])
                block = self.block[self._pieces_at(np.array(start))]
                leavers[block, slot] = before[[block], [slot]][0]
        return cover, leavers.tocsr()


def _cut(run: Run, events: Floats, tolerance: float) -> Run:
    first, last = np.searchsorted(events, run.edges[[0, -1]] + [tolerance, -tolerance])
    pieces = Pieces.at(run.queue.edges, events[first:last] - run.offset, tolerance)
    return replace(run, queue=pieces.queue(run.queue))
