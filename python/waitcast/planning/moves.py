"""The hours of a day in which one more agent helps most, and those in which some can be spared."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..methods.progress import Progress
from ..model.calendar import DAY, HOUR, describe_clock
from ..model.checks import Counts, Floats
from ..model.forecast import Forecast
from .scoring import Scoring
from .work_plan import WorkPlan, measure_of, study_of

_SHOWN = 3
_LEAST_GAIN = 5e-5  # In the day's service level. Less would read as 0.00 points.


class Move(NamedTuple):
    """More or fewer agents on the phones, for an hour or else for one longer row."""

    start: str
    end: str
    agents: int
    """Negative for those spared."""
    change: float
    """In the whole day's service level."""
    calls: float
    """In the number answered in time."""


class Moves:
    """Each move is judged alone, by evaluating the rest of the day with it.

    Args:
        outlook: The rest of the day as it stands.
        calls: Those expected in each of its rows.
        day_calls: All that the whole day's service level counts.
    """

    def __init__(self, outlook: WorkPlan, calls: Floats, day_calls: float) -> None:
        self._outlook, self._calls, self._day_calls = outlook, calls, day_calls
        self._hours = _hours(outlook.forecast)

    def overtime(self, progress: Progress) -> tuple[Move, ...]:
        """The hours in which one more agent helps most, best first."""
        helpful = {}
        for done, rows in enumerate(self._hours, 1):
            if (move := self._tried(rows, 1)[0]).change > _LEAST_GAIN:
                helpful[rows] = move
            if progress is not None:
                progress(done / len(self._hours))
        return tuple(_best_apart(helpful).values())[:_SHOWN]

    def spare(self, required: Counts) -> tuple[Move, ...]:
        """The hours that can lose most agents without a further miss, the least harmful first.

        The largest cuts are tried first, so most hours need no evaluation.
        """
        surplus = self._outlook.agents - required
        cuts = {rows: int(surplus[rows].min()) for rows in self._hours}
        kept: dict[range, Move] = {}
        while len(kept) < _SHOWN and (people := max(cuts.values(), default=0)) > 0:
            harmless = {}
            for rows in [rows for rows, cut in cuts.items() if cut == people]:
                move, plan = self._tried(rows, -people)
                if plan.missed[rows].any() or (plan.missed & ~self._outlook.missed).any():
                    cuts[rows] -= max(people // 4, 1)
                else:
                    harmless[rows] = move
            kept |= _best_apart(harmless)
            cuts = {rows: cut for rows, cut in cuts.items() if _is_apart(rows, kept)}
        return tuple(kept.values())[:_SHOWN]

    def _tried(self, rows: range, change: int) -> tuple[Move, WorkPlan]:
        outlook, rest = self._outlook, self._outlook.forecast
        agents = outlook.agents.copy()
        agents[rows] += change
        plan = Scoring(study_of(outlook), rest.replace(agents=agents)).plan()
        gains = measure_of(plan, "service_level") - measure_of(outlook, "service_level")
        calls, clocks = float(np.nansum(self._calls * gains)), (rest.times[rows] % DAY).tolist()
        start, end = describe_clock(clocks[0]), describe_clock(clocks[-1] + rest.interval)
        return Move(start, end, change, calls / self._day_calls, calls), plan


def _hours(forecast: Forecast) -> list[range]:
    """The rows of each open hour that starts on a half-hour from now, or what there is of one."""
    length, stride = max(HOUR // forecast.interval, 1), max(HOUR // 2 // forecast.interval, 1)
    spans = (opening.rows for opening in forecast.openings)
    return [
        range(first, min(first + length, span.stop))
        for span in spans
        for first in range(span.start, max(span.stop - length, span.start) + 1, stride)
    ]


def _best_apart(moves: dict[range, Move]) -> dict[range, Move]:
    """Best first, and without those that overlap a better one."""
    kept: dict[range, Move] = {}
    for rows in sorted(moves, key=lambda rows: -moves[rows].change):
        if _is_apart(rows, kept):
            kept[rows] = moves[rows]
    return kept


def _is_apart(rows: range, others: Iterable[range]) -> bool:
    return all(rows.stop <= other.start or other.stop <= rows.start for other in others)
