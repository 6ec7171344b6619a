"""The time limit, and the report of progress."""

import math
import time

from ...methods import Progress


class OutOfTime(Exception):
    """Ends the search, which then gives the best roster so far."""


class Clock:
    def __init__(self, time_limit: float | None, progress: Progress) -> None:
        self._deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
        self._progress = progress
        self.ran_out = False

    @property
    def left(self) -> float:
        """Seconds."""
        left = max(self._deadline - time.monotonic(), 0)
        self.ran_out |= left == 0
        return left

    def check(self) -> None:
        if self.left == 0:
            raise OutOfTime

    def report(self, done: float) -> None:
        if self._progress is not None:
            self._progress(done)
