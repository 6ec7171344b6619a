"""Cutting a model's intervals into pieces, which changes nothing, and pooling the result back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .assembly import Part, parts_of, with_parts
from .checks import Counts, Floats
from .distributions import Distribution, means_of
from .queue import Queue, day_starts
from .results import (
    MEASURES,
    Figures,
    Performance,
    RedialTallies,
    redial_tallies_of,
    tally_of,
    weights_of,
)
from .scenario import Scenario
from .system import Model, System
from .tally import Tally, pooled

_INSTANT = 1e-6  # of an interval
_TOTALS = ("overtime", "interrupted_abandonments")


@dataclass(frozen=True, eq=False, repr=False)
class Pieces:
    edges: Floats
    """Of the pieces, less `origin`."""
    interval: Counts
    """The interval that each piece lies in."""
    origin: float = 0.0

    @classmethod
    def at(cls, edges: Floats, times: Floats, tolerance: float = 0.0) -> "Pieces":
        """Cut at these rising times, but not within `tolerance` of an edge or of each other."""
        cuts = times[(times > edges[0]) & (times < edges[-1])]
        following = np.searchsorted(edges, cuts)
        cuts = cuts[np.minimum(edges[following] - cuts, cuts - edges[following - 1]) > tolerance]
        finer = np.union1d(edges, cuts[np.diff(cuts, prepend=-np.inf) > tolerance])
        return cls(finer, np.searchsorted(edges, finer[:-1], side="right") - 1)

    @classmethod
    def even(cls, edges: Floats, counts: Counts | int, instants: bool = False) -> "Pieces":
        """Cut each interval into so many equal pieces, on a clock that starts at 0.

        With `instants`, a very short piece goes first, and stands for an arrival at the start.
        """
        equal = np.broadcast_to(counts, edges.size - 1)
        sizes = equal + instants
        interval = np.repeat(np.arange(sizes.size), sizes)
        place = np.arange(interval.size) - (np.cumsum(sizes) - sizes)[interval]
        share = np.where(place == 0, 0, np.maximum((place - instants) / equal[interval], _INSTANT))
        clock = edges - edges[0]
        begins = clock[interval] + share * np.diff(edges)[interval]
        return cls(np.append(begins, clock[-1]), interval, float(edges[0]))

    @cached_property
    def firsts(self) -> Counts:
        """The first piece of each interval."""
        return np.flatnonzero(np.diff(self.interval, prepend=-1))

    def queue(self, queue: Queue) -> Queue:
        return queue.replace(
            edges=self.edges,
            arrival_rate=queue.arrival_rate[self.interval],
            service_time=self._times(queue.service_distribution or queue.service_time),
            forecast_days=self.edges[self.firsts[day_starts(queue)]] if queue.forecast_days else (),
        )

    def model(self, model: Model) -> Model:
        if isinstance(model, Queue):
            return self.queue(model)
        # The groups' bounds are for planning, which is done on the whole intervals.
        groups = {n: g.replace(min_servers=0, max_servers=None) for n, g in model.groups.items()}
        return System({n: self.queue(q) for n, q in model.queues.items()}, groups, model.head_start)

    def scenario(self, scenario: Scenario) -> Scenario:
        servers, leaving = np.take(scenario.servers, self.interval, axis=-1), None
        if scenario.leaving is not None:
            leaving = np.zeros_like(servers)
            leaving[..., self.firsts] = scenario.leaving
        return Scenario.of(self.model(scenario.model), servers, scenario.start, leaving)

    def sum(self, by_piece: Floats) -> Floats:
        return np.add.reduceat(by_piece, self.firsts)

    def pool(self, tally: Tally, customers: Floats) -> Tally:
        """A tally for each interval, in which each piece stands for so many customers."""
        return pooled(tally, customers, self.interval, self.firsts.size)

    def performance(self, result: Performance, whole: Scenario) -> Performance:
        """The result for the pieces, by the intervals of `whole`, without its bad day."""
        others = {"total": self._pooled_part(result)} if result.queues else {}
        return with_parts(result, [self._pooled_part(p) for p in parts_of(result)], whole, **others)

    def _pooled_part(self, result: Performance) -> Part:
        redials = None
        if (kinds := redial_tallies_of(result)) is not None:
            first_calls = np.maximum(result.arrivals - kinds.count, 0)
            first, again = self.pool(kinds.first, first_calls), self.pool(kinds.again, kinds.count)
            redials = RedialTallies(self.sum(kinds.count), first, again)
        weights = weights_of(result)
        tally = self.pool(tally_of(result), weights)
        return Part(tally, self.sum(weights), redials, stderr=self._pooled_errors(result))

    def _pooled_errors(self, result: Performance) -> Figures | None:
        """As if the pieces of an interval all erred the same way, which can only overstate."""
        if result.stderr is None:
            return None
        lengths = np.diff(self.edges)
        shares = lengths / self.sum(lengths)[self.interval]
        by_piece = {name: getattr(result.stderr, name) for name in MEASURES}
        errors: dict[str, Any] = {
            name: self.sum(values if name in _TOTALS else values * shares)
            for name, values in by_piece.items()
        }
        return replace(result.stderr, **errors)

    def _times(self, times: Floats | Distribution) -> Floats | Distribution:
        if isinstance(times, np.ndarray):
            return times[self.interval]
        if not means_of(times).ndim:
            return times
        means, *shape = vars(times).values()
        kind: Callable[..., Distribution] = type(times)
        return kind(means[self.interval], *shape)
