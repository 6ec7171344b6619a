"""The fluid control problem of profit, by dynamic programming over the number in system.

Up to the number in system, profit is convex in the agents, and more than that only cost. So at each
moment it is best either to close, or to have exactly one agent for each customer. A plan of whole
agents for each interval cannot do that, and is found by a search of its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..model.checks import MAX_COUNT, Counts, Floats, frozen
from ..model.errors import InputError
from ..model.pieces import Pieces
from ..model.queue import Queue
from .prices import Prices, Stage

MOST_INTERVALS = 100_000

_Worth: TypeAlias = Callable[[Floats], Floats]


class _Choice(NamedTuple):
    """The best action in each state, what it earns in this stage, and where it leads."""

    action: Floats
    profit: Floats
    after: Floats


_Chooser: TypeAlias = Callable[[Stage, Prices, Floats, _Worth], _Choice]


@dataclass(frozen=True, eq=False, repr=False)
class Control:
    """The best staffing of the fluid model, when it can change at any moment."""

    times: Floats
    present: Floats
    """The number in system at each time."""
    agents: Floats
    """At each time: as `present` while open, and otherwise 0."""
    closed: tuple[tuple[float, float], ...]
    """The spans of time without agents."""
    profit: float

    def __repr__(self) -> str:
        spans = [f"{begin:.4g} to {end:.4g}" for begin, end in self.closed[:4]]
        closed = ", ".join([*spans, "..."] if len(self.closed) > 4 else spans)
        return f"<Control: fluid profit {self.profit:,.6g}, " + (
            f"closed from {closed}>" if spans else "never closed>"
        )


def best_control(queue: Queue, prices: Prices, start: float) -> Control:
    horizon = queue.edges[-1] - queue.edges[0]
    quickest = min(queue.service_time.min(), queue.patience or math.inf)
    step = np.clip(quickest / 20, horizon / 5000, horizon / 1000)
    stages = _stages(queue, np.ceil(queue.lengths / step).astype(np.int64))
    is_open, _, present = _optimised(stages, prices, start, _open_or_closed)
    profit = sum(
        (stage.open(count, prices, 16) if opens else stage.closed(count, prices))[0]
        for stage, opens, count in zip(stages, is_open, present[:-1, None], strict=True)
    )
    times = queue.edges[0] + np.cumsum([0, *(stage.length for stage in stages)])
    switches = times[np.flatnonzero(np.diff(is_open, prepend=1, append=1))].tolist()
    return Control(
        frozen(times),
        frozen(present),
        frozen(present * np.append(is_open, is_open[-1])),
        tuple(zip(switches[::2], switches[1::2], strict=True)),
        float(np.sum(profit)),
    )


def best_servers(queue: Queue, prices: Prices, start: float) -> tuple[Counts, float]:
    """Whole agents for each interval, and their fluid profit."""
    stages = _stages(queue, np.ones(queue.intervals, np.int64))
    servers, profits, _ = _optimised(stages, prices, start, _whole_agents)
    return frozen(servers.astype(np.int64)), float(profits.sum())


def _stages(queue: Queue, pieces: Counts) -> list[Stage]:
    if queue.intervals > MOST_INTERVALS:
        raise InputError.of(
            "too-many-intervals",
            "{count:,} intervals are past the limit of {most:,} for a profit plan. Use longer "
            "ones.",
            count=queue.intervals,
            most=MOST_INTERVALS,
        )
    cut = Pieces.even(queue.edges, pieces).queue(queue)
    abandon = 1 / queue.patience if queue.patience else 0.0
    columns = cut.lengths, cut.arrival_rate, 1 / cut.service_time, abandon
    rows = np.column_stack(np.broadcast_arrays(*columns))
    return [Stage(*row) for row in rows.tolist()]


def _optimised(
    stages: list[Stage], prices: Prices, start: float, choose: _Chooser
) -> tuple[Floats, Floats, Floats]:
    """The action and the profit of each stage, and the number in system at their edges."""
    reach = [(start, start)]
    for stage in stages:
        reach.append(stage.reach(*reach[-1]))
    prices.check_concave(max(high for _, high in reach))
    # States lie evenly up to about the load, and geometrically in a backlog.
    knee = max(sum(stage.arrival / stage.service for stage in stages) / len(stages), 1e-9)
    shares = np.linspace(0, 1, 1025 if len(stages) <= 100 else 257)

    def grid(k: int) -> Floats:
        low, high = (math.log1p(count / knee) for count in reach[k])
        return knee * np.expm1(low + (high - low) * shares)

    values = np.zeros((len(stages) + 1, shares.size))

    def worth(k: int) -> _Worth:
        states = grid(k)
        return lambda present: np.interp(present, states, values[k])

    for k in range(len(stages) - 1, 0, -1):
        later = worth(k + 1)
        best = choose(stages[k], prices, grid(k), later)
        values[k] = best.profit + later(best.after)
    choices = [_Choice(np.zeros(1), np.zeros(1), np.array([start]))]
    for k, stage in enumerate(stages):
        choices.append(choose(stage, prices, choices[-1].after, worth(k + 1)))
    actions, profits, present = np.array(choices)[..., 0].T
    return actions[1:], profits[1:], present.copy()


def _open_or_closed(stage: Stage, prices: Prices, present: Floats, worth: _Worth) -> _Choice:
    opened, closed = stage.open(present, prices, 3), stage.closed(present, prices)
    is_open = opened[0] + worth(opened[1]) >= closed[0] + worth(closed[1])
    return _Choice(is_open.astype(float), *np.where(is_open, opened, closed))


def _whole_agents(stage: Stage, prices: Prices, present: Floats, worth: _Worth) -> _Choice:
    """Tries agents from none to all that could be busy, then ever closer round the best."""
    states = present[:, None]
    most = np.minimum(
        np.ceil(np.maximum(states, stage.unhindered(states, stage.length))), MAX_COUNT
    )
    gap: Any = np.ceil(most / 32)
    load = np.full_like(states, round(stage.arrival / stage.service))
    tried = np.hstack([gap * np.arange(33), load])
    while True:
        tried = tried.clip(0, most)
        profit, after = stage.staffed(states, tried, prices)
        best = np.arange(present.size), (profit + worth(after)).argmax(axis=1)
        if gap.max() <= 1:
            return _Choice(tried[best], profit[best], after[best])
        gap = np.ceil(gap / 4)
        tried = tried[best][:, None] + gap * np.arange(-4, 5)
