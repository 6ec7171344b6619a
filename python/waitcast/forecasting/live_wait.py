"""A wait that `WaitPredictor` gives, and the range to announce for it."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from ..model import checks
from ..model.arrivals import Arrivals
from ..model.calendar import MINUTE
from ..model.notes import Note
from ..model.waits import Wait, WaitDistribution, shaped

_STEPS = MINUTE * np.array([0, 1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 45, 60, 90, 120, math.inf])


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
        below = np.searchsorted(_STEPS, low, "right") - 1
        above = np.maximum(np.searchsorted(_STEPS, high), below + 1)
        return shaped(_STEPS[below], self.shape), shaped(_STEPS[above], self.shape)

    def announcement(self, share: float = 0.8) -> Any:
        """`rounded_range` in English, as "2 to 6 minutes". Several waits give a list."""
        low, high = self.rounded_range(share)
        if self.shape:
            return list(map(_in_words, low.tolist(), high.tolist()))
        return _in_words(low, high)


def _in_words(low: float, high: float) -> str:
    least, most = low / MINUTE, high / MINUTE
    if most == math.inf:
        return f"more than {least:g} minutes" if least > 1 else "possibly more than two hours"
    if least == 0:
        return "less than a minute" if most == 1 else f"less than {most:g} minutes"
    return f"{least:g} to {most:g} minutes"
