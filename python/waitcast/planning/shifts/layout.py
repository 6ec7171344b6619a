"""Who is on duty when.

A row is cut into pieces wherever a shift or a break starts or ends inside it, which changes nothing
in the model. A block is a run of pieces in which nobody comes or goes. A post is one group's share
of one block: arrays by post have the first group's blocks, then the second's, and so on.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ...model.checks import MAX_COUNT, Counts, Flags, Floats
from ...model.errors import InputError
from ...model.pieces import Pieces
from ...model.queue import server_share
from ...model.system import queues_of, skill_table
from ..study import Study
from .demand import Demand
from .options import attendance
from .slots import Slots

_MOST_COVER = 5_000_000


class Layout:
    def __init__(self, demand: Demand, slots: Slots, study: Study) -> None:
        self.demand, self.slots = demand, slots
        self.absent, self.present = attendance(study)
        """Of those on duty, so many stay away, and of the rest this share serves."""
        self._cut_rows(np.unique(slots.spells[:, 1:]))

        firsts, stops = self._pieces_at(slots.spells[:, 1]), self._pieces_at(slots.spells[:, 2])
        self.blocks: Counts = np.unique(np.concatenate([self.run_starts, firsts, stops]))[:-1]
        """The first piece of each block."""
        self.block = np.searchsorted(self.blocks, np.arange(self.row.size), side="right") - 1
        """The block of each piece."""
        self.serves: Flags = skill_table(demand.first.model)
        self.posts = np.arange(len(self.serves) * self.blocks.size).reshape(len(self.serves), -1)
        """Their numbers, by group and block."""
        self.previous = np.roll(self.posts, 1, axis=1).ravel()
        self.following = np.roll(self.posts, -1, axis=1).ravel()
        self.opens = self.highest(np.isin(np.arange(self.row.size), self.run_starts))
        self.opens &= not demand.is_periodic
        """Whether nobody is on duty before each post."""
        self.cover = self._cover(firsts, stops)
        self.leavers = self._leavers()
        """By post and slot: whether its people are on duty, and whether they have just left."""
        self.reach = self.serving(self.cover @ slots.most)
        """The most servers that the shifts can give each post."""
        self.covered: Flags = self.serves.T @ (self.by_piece(self.reach) > 0)
        """By queue and piece: whether some shift can serve it."""

    def serving(self, on_duty: Counts) -> Counts:
        """The whole people who are left after absence and shrinkage."""
        top, bottom = self.present.as_integer_ratio()
        return np.clip((on_duty - self.absent) * top // bottom, 0, MAX_COUNT)

    def on_duty_for(self, servers: Counts) -> Counts:
        """The fewest on duty who leave so many servers."""
        top, bottom = self.present.as_integer_ratio()
        return -(-servers * bottom // top) + np.where(servers > 0, self.absent, 0)

    def staffing(self, people: Counts) -> tuple[Counts, Counts]:
        """The servers at each post, and how many leave as it starts."""
        servers = self.serving(self.cover @ people)
        leaving = np.rint(self.leavers @ people * float(self.present)).astype(np.int64)
        return servers, self.possible(servers, leaving)

    def possible(self, servers: Counts, leaving: Counts) -> Counts:
        """The nearest numbers of leavers that these servers allow."""
        before = np.where(self.opens, 0, servers[self.previous])
        return np.clip(leaving, np.maximum(before - servers, 0), before)

    def by_run(self, by_piece: Any) -> list[Any]:
        return np.split(by_piece, self.run_starts[1:-1], axis=-1)

    def by_piece(self, by_post: Counts) -> Counts:
        """By group and piece."""
        return by_post[self.posts[:, self.block]]

    def leavers_by_piece(self, leaving: Counts) -> Counts:
        return np.where(np.diff(self.block, prepend=-1), self.by_piece(leaving), 0)

    def row_sums(self, by_piece: Any) -> Any:
        return np.add.reduceat(by_piece, self.rows, axis=-1)

    def row_means(self, by_post: Counts) -> Floats:
        """By group and row."""
        lengths = self.ends - self.begins
        means: Floats = self.row_sums(lengths * self.by_piece(by_post)) / self.row_sums(lengths)
        return means.round(9)

    def highest(self, by_piece: Any) -> Any:
        """By post: the largest of its values, which may be by group too."""
        by_block = np.maximum.reduceat(by_piece, self.blocks, axis=-1)
        return np.broadcast_to(by_block, self.posts.shape).flatten()

    def _cut_rows(self, events: Floats) -> None:
        runs, tolerance = self.demand.runs, self.demand.tolerance
        self.pieces = [Pieces.at(r.request.queue.edges, events - r.offset, tolerance) for r in runs]
        self.models = [p.model(run.request.model) for p, run in zip(self.pieces, runs, strict=True)]
        """For each run, cut into its pieces."""
        edges = [pieces.edges + run.offset for pieces, run in zip(self.pieces, runs, strict=True)]
        self.run_starts: Counts = np.cumsum([0, *(each.size - 1 for each in edges)])
        """The first piece of each run, and the number of pieces."""
        self.begins = np.concatenate([each[:-1] for each in edges])
        self.ends = np.concatenate([each[1:] for each in edges])
        self.rows: Counts = self._pieces_at(np.concatenate([run.edges[:-1] for run in runs]))
        """The first piece of each row."""
        self.row = np.searchsorted(self.rows, np.arange(self.begins.size), side="right") - 1
        """The row of each piece."""
        queues = [queues_of(model) for model in self.models]
        self.arrivals = np.hstack([[queue.arrivals for queue in run] for run in queues])
        self.load = np.hstack(
            [[queue.load * server_share(queue) for queue in run] for run in queues]
        )
        """Both are by queue and piece."""

    def _pieces_at(self, times: Floats) -> Counts:
        """The first piece that begins at or after each time."""
        return np.searchsorted(self.begins, times - self.demand.tolerance).astype(np.int64)

    def _cover(self, first_pieces: Counts, stop_pieces: Counts) -> Any:
        """From the pieces at which each spell of work starts and stops."""
        slots = self.slots
        firsts, stops = (np.searchsorted(self.blocks, at) for at in (first_pieces, stop_pieces))
        counts = stops - firsts
        if counts.sum() > _MOST_COVER:
            raise InputError.of(
                "too-many-changes",
                "The shifts start and pause at too many different times. Plan fewer days at a "
                "time, or put starts and breaks on the quarter-hour.",
            )
        # Each block of each spell, one spell after another.
        blocks = np.arange(counts.sum()) + np.repeat(stops - np.cumsum(counts), counts)
        slot = np.repeat(slots.spells[:, 0].astype(np.int64), counts)
        entries = np.ones(slot.size, np.int64), (self.posts[slots.groups[slot], blocks], slot)
        return sparse.csr_array(entries, (self.posts.size, len(slots)))

    def _leavers(self) -> Any:
        demand, slots, cover = self.demand, self.slots, self.cover
        before = cover[self.previous].multiply(~self.opens[:, None]).tocsr()
        # A slot may be on duty both before and after its start. Its people then hand over.
        starts = self._pieces_at(np.array([demand.wall.elapsed(d.start) for d in slots.duties]))
        slot = np.array([duty.slot for duty in slots.duties])
        posts = self.posts[slots.groups[slot], self.block[starts.clip(max=self.row.size - 1)]]
        starting = sparse.csr_array((np.ones(slot.size, np.int64), (posts, slot)), cover.shape)
        gone, handing_over = before - before.minimum(cover), before.minimum(starting)
        return gone.maximum(handing_over).tocsr()
