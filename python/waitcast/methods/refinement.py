"""Moves a plan until simulation shows that it just meets its targets."""

import numpy as np

from ..model.checks import Counts, Flags
from ..model.request import StaffingRequest
from ..model.sampled import Sampling
from ..model.scenario import Scenario
from ..model.targets import ServiceLevel, Target
from ..model.threshold import Threshold
from . import Progress, fixed_point
from .grid import intervals_at, plan_for, shifted
from .judging import Trial

MARGIN = 2.0
"""A target counts as met only by this many standard errors, so that luck seldom meets it."""

_MOST_SEARCHES = 24


class Refinement:
    """All blocks search at once: up while a target misses, and down otherwise.

    A block's stride doubles while it keeps its direction, and halves when it turns. Once each has
    turned at a stride of one, blocks only rise, until nothing misses.
    """

    def __init__(
        self, request: StaffingRequest, threshold: Threshold, how: Sampling, servers: Counts
    ) -> None:
        self._request, self._threshold, self._how = request, threshold, how
        self._block_of = np.searchsorted(request.blocks, np.arange(servers.size), side="right") - 1
        self._duties = [self._duties_for(target) for target in request.targets]
        self._moves = np.zeros(request.blocks.size, np.int64)
        self._runs = np.zeros(request.blocks.size, np.int64)
        self._found = np.zeros(request.blocks.size, bool)
        self._searches = self._rises = 0
        self.servers = servers
        self.done = False

    def advance(self, progress: Progress) -> Counts:
        """One simulation of `servers`, and the move that it calls for."""
        request, levels = self._request, self.servers[self._request.blocks]
        searching = self._searches < _MOST_SEARCHES and not self._found.all()
        self._searches += searching
        self._rises += not searching
        short = self._short_blocks(progress)
        moves = self._search(short) if searching else short * 2 ** max(self._rises // 2 - 2, 0)
        wanted = (levels + moves)[self._block_of]
        moved = fixed_point.settling(request, plan_for(request, wanted, np.arange(wanted.size)))
        stuck = moved[request.blocks] == levels
        self._found |= stuck
        # While blocks only rise, one that cannot needs a turn for its neighbours to help.
        self.done = not searching and stuck.all() and (self._rises > 2 or not short.any())
        self.servers = moved
        return moved

    def _search(self, short: Flags) -> Counts:
        direction = np.where(short, 1, -1)
        turned = direction * self._moves < 0
        strides = np.abs(self._moves)
        self._found |= turned & (strides == 1)
        self._runs = np.where(turned, 0, self._runs + 1)
        strides = np.where(turned, strides // 2, np.where(self._runs > 2, 2 * strides, strides))
        self._found &= strides <= 1
        self._moves = direction * np.maximum(strides, 1)
        return self._moves

    def _short_blocks(self, progress: Progress) -> Flags:
        request = self._request
        trial = Trial(Scenario(request.queue, self.servers, request.start), self._how)
        short = np.zeros(request.blocks.size, bool)
        for target, (intervals, blocks) in zip(request.targets, self._duties, strict=True):
            result = trial.for_target(target, self._threshold)
            values = getattr(result, target.measure)
            margins = MARGIN * np.nan_to_num(getattr(result.stderr, target.measure), posinf=0)
            if isinstance(target, ServiceLevel):
                missed = values - margins < target.goal
            else:
                missed = values + margins > target._bound
                missed |= (self.servers == 0) & (target.measure == "occupancy")
            missed &= request.queue.arrivals > 0
            short[blocks[missed[intervals]]] = True
            if self._rises > 2:  # An interval's own servers can always meet its target.
                short[self._block_of[missed]] = True
        if progress is not None:
            progress(1.0)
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
