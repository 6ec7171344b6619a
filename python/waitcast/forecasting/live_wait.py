"""A wait that `WaitPredictor` gives, and the range to announce for it."""

import math
from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from ..model import checks
from ..model.arrivals import Arrivals
from ..model.calendar import MINUTE
from ..model.notes import Note
from ..model.waits import Wait, WaitDistribution, shaped

_STEPS = [MINUTE * n for n in (0, 1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 45, 60, 90, 120, math.inf)]
_SHARES = (0.1, 0.5, 0.8, 0.9)


class LiveWait(Wait):
    """A `Wait` from a `WaitPredictor`, in seconds."""

    _law: _core.live.Waits

    def __init__(
        self, law: _core.live.Waits, at: list[float], is_one: bool, notes: tuple[Note, ...]
    ) -> None:
        shape = () if is_one else (len(at),)
        arrivals = Arrivals(shape, np.array(at), law.ahead(), np.zeros(len(at), np.int64))
        super().__init__(law, arrivals, None, "live", True, notes)

    @cached_property
    def actual(self) -> WaitDistribution:
        """The time until the caller is answered or hangs up, with the patience that was learnt."""
        return WaitDistribution(self._law.actual(), self._arrivals, 0.0, "live", True, self.notes)

    @property
    def abandon_probability(self) -> Any:
        """The chance that the caller hangs up before being answered."""
        return shaped(self._law.actual().summaries(self._customers)[2], self.shape)

    @property
    def ahead(self) -> Any:
        """How many of those waiting would be served first."""
        ahead = self._law.ahead()
        return ahead if self.shape else ahead.item()

    def rounded_range(self, share: float = 0.8) -> tuple[Any, Any]:
        """The middle `share` of the wait, widened to whole minutes that people use.

        Returns:
            The two ends, in seconds. The upper is infinite beyond two hours.
        """
        given = checks.numbers("share", share)
        checks.require("share", given, (given > 0) & (given < 1), "It is a share: 0.8 for 80%.")
        tail = np.full(self._customers.size, (1 - checks.one("share", given)) / 2)
        low, high = (self._law.quantile(self._customers, q, 0.0) for q in (tail, 1 - tail))
        ends = np.array(list(map(_widened, low.tolist(), high.tolist())), float).reshape(-1, 2)
        return shaped(ends[:, 0], self.shape), shaped(ends[:, 1], self.shape)

    def announcement(self, share: float = 0.8) -> Any:
        """`rounded_range` in English, as "2 to 6 minutes". Several waits give a list."""
        low, high = self.rounded_range(share)
        if self.shape:
            return list(map(_in_words, low.tolist(), high.tolist()))
        return _in_words(low, high)


def figures_of(waits: LiveWait) -> list[tuple[float, ...]]:
    """For each wait: those ahead, its median, its 80% and 90% bounds, and its `rounded_range`.

    For a few waits, this is several times as quick as asking for each.
    """
    law, customers = waits._law, waits._customers
    shares = np.array(_SHARES * customers.size)
    bounds = law.quantile(customers.repeat(len(_SHARES)), shares, 0.0).reshape(-1, len(_SHARES))
    return [
        (ahead, p50, p80, p90, *_widened(p10, p90))
        for ahead, (p10, p50, p80, p90) in zip(law.ahead().tolist(), bounds.tolist(), strict=True)
    ]


def _widened(low: float, high: float) -> tuple[float, float]:
    below = bisect_right(_STEPS, low, hi=len(_STEPS) - 1) - 1
    return _STEPS[below], _STEPS[max(bisect_left(_STEPS, high), below + 1)]


def _in_words(low: float, high: float) -> str:
    least, most = low / MINUTE, high / MINUTE
    if most == math.inf:
        return f"more than {least:g} minutes" if least > 1 else "possibly more than two hours"
    if least == 0:
        return "less than a minute" if most == 1 else f"less than {most:g} minutes"
    return f"{least:g} to {most:g} minutes"
