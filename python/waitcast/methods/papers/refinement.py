"""Moves a plan until simulation shows that it just meets its targets."""

import math

import numpy as np

from ...model.checks import Counts, Flags
from ...model.request import StaffingRequest
from ...model.sampled import Sampling
from ...model.scenario import Scenario
from ...model.targets import ServiceLevel, Target
from ...model.threshold import Threshold
from .. import Progress
from ..simulation.trial import Trial
from . import fixed_point
from .grid import intervals_at, plan_for, shifted

MARGIN = 2.0
"""A target counts as met only by this many standard errors, so that luck seldom meets it."""

_MOST_SEARCHES = 24
_PATIENT_RISES = 2  # before an interval that still misses has its own servers raised too


class Refinement:
    """All stretches of the plan search at once: up while a target misses, and down otherwise.

    A stretch's stride doubles while it keeps its direction, and halves when it turns. Once each
    has turned at a stride of one, single blocks rise until nothing misses.
    """

    def __init__(
        self, request: StaffingRequest, threshold: Threshold, how: Sampling, servers: Counts
    ) -> None:
        self._request, self._threshold, self._how = request, threshold, how
        self._block_of = _owners(request.blocks, servers.size)
        self._duties = [self._duties_for(target) for target in request.targets]
        self._stretches = _stretches(request)
        # Where max_servers makes one block miss, its neighbours must not rise without end.
        occupancy = min(t._bound if t.measure == "occupancy" else 1 for t in request.targets)
        volume = math.exp(4 * request.queue.forecast_error)
        self._ceiling = math.ceil(fixed_point.ample(request)[0] * volume / occupancy)
        self._moves, self._runs = np.zeros((2, self._stretches.size), np.int64)
        self._found = np.zeros(self._stretches.size, bool)
        self._searches = self._rises = 0
        self._searching = True
        self.servers = servers
        self.done = False

    def advance(self, progress: Progress) -> Counts:
        """One simulation of `servers`, and the move that it calls for."""
        short, before = self._short_blocks(progress), self.servers
        if self._searching:
            self.servers = self._search(short)
        else:
            self._rises += 1
            self.servers = self._moved(short * 2 ** max(self._rises // 2 - 2, 0))
            # A block that cannot rise leaves a turn for its neighbours to help.
            stuck = (self.servers == before).all()
            self.done = bool(stuck and (self._rises > _PATIENT_RISES + 1 or not short.any()))
        return self.servers

    def _search(self, short: Flags) -> Counts:
        blocks, firsts = self._request.blocks, self._stretches
        direction = np.where(np.logical_or.reduceat(short, firsts), 1, -1)
        turned = direction * self._moves < 0
        strides = np.abs(self._moves)
        self._found |= turned & (strides == 1)
        self._runs = np.where(turned, 0, self._runs + 1)
        strides = np.where(turned, strides // 2, np.where(self._runs > 2, 2 * strides, strides))
        self._found &= strides <= 1
        self._moves = direction * np.maximum(strides, 1)

        stretch_of = _owners(firsts, blocks.size)
        moved = self._moved(self._moves[stretch_of])
        # A stretch that its bounds hold is found too, if some block of it asked for the move.
        free = (moved != self.servers)[blocks] & (short | (direction[stretch_of] < 0))
        held = ~np.logical_or.reduceat(free, firsts)
        self._found |= held
        self._moves[held] = 0
        self._searches += 1
        self._searching = self._searches < _MOST_SEARCHES and not self._found.all()
        # The rises start from just too few, so that only the blocks that need it have more.
        moves = self._moves if self._searching else np.minimum(direction, 0)
        return self._moved(moves[stretch_of])

    def _moved(self, moves: Counts) -> Counts:
        wanted = np.minimum(self.servers + moves[self._block_of], self._ceiling)
        bounded = plan_for(self._request, wanted, np.arange(wanted.size))
        return fixed_point.settling(self._request, bounded)

    def _short_blocks(self, progress: Progress) -> Flags:
        request = self._request
        trial = Trial(Scenario(request.queue, self.servers, request.start), self._how)
        short = np.zeros(request.blocks.size, bool)
        for target, (intervals, blocks) in zip(request.targets, self._duties, strict=True):
            result = trial.for_target(target, self._threshold, progress)
            values = getattr(result, target.measure)
            margins = MARGIN * np.nan_to_num(getattr(result.stderr, target.measure), posinf=0)
            if isinstance(target, ServiceLevel):
                missed = values - margins < target.goal
            else:
                missed = values + margins > target._bound
                missed |= (self.servers == 0) & (target.measure == "occupancy")
            missed &= request.queue.arrivals > 0
            short[blocks[missed[intervals]]] = True
            if (
                self._rises > _PATIENT_RISES
            ):  # An interval's own servers can always meet its target.
                short[self._block_of[missed]] = True
        return short

    def _duties_for(self, target: Target) -> tuple[Counts, Counts]:
        """Pairs of an interval and a block that is on duty as its arrivals' waits should end."""
        request, queue = self._request, self._request.queue
        lag, own = fixed_point.lag(target, queue), np.arange(queue.intervals)
        middles = queue.edges[:-1] + queue.lengths / 2
        arrivals = queue.edges[:-1] if target.over == "start" else middles
        later = intervals_at(queue, shifted(request, arrivals, lag))
        earlier = intervals_at(queue, shifted(request, middles, -lag))
        partly = own[queue.lengths > lag]
        intervals = np.concatenate([own, earlier, partly])
        return intervals, self._block_of[np.concatenate([later, own, partly])]


def _stretches(request: StaffingRequest) -> Counts:
    """The first block of each run that lasts about a service time, and moves as one.

    Shorter ones would zigzag, since a brief dip in staffing costs little service.
    """
    queue = request.queue
    lag = max(fixed_point.lag(target, queue) for target in request.targets)
    spans = queue.lengths / np.maximum(queue.service_time, lag)
    count = np.floor(np.cumsum(spans) - spans + 1e-9)[request.blocks]
    busy = np.add.reduceat(queue.arrivals, request.blocks) > 0
    return np.flatnonzero(np.append(True, (count[1:] > count[:-1]) | (busy[1:] != busy[:-1])))


def _owners(firsts: Counts, size: int) -> Counts:
    """For each of so many items, the run that it is in."""
    return np.repeat(np.arange(firsts.size), np.diff(firsts, append=size))
