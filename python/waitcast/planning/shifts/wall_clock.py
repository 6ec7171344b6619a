"""Between the time on the wall, by which people work, and the time that passes in the queue."""

from dataclasses import dataclass

import numpy as np

from ...model.checks import Floats
from ...readers import Forecast


@dataclass(frozen=True)
class WallClock:
    """The two agree until the clocks first change while the queue is open."""

    changes: tuple[tuple[float, float], ...] = ()
    """The reading at which the clocks change, and by how much they go back."""

    @classmethod
    def of(cls, forecast: Forecast) -> "WallClock":
        changes = []
        for opening in forecast.openings:
            times = forecast.times[opening.rows]
            back = forecast.interval - np.diff(times)
            changes += [
                (float(times[row] + forecast.interval), float(back[row]))
                for row in np.flatnonzero(back)
            ]
        return cls(tuple(changes))

    def elapsed(self, reading: float) -> float:
        return reading + self.gained(reading)

    def gained(self, reading: float) -> float:
        """A reading that comes twice means the first, and one that is skipped the change itself."""
        return sum(max(back, at - reading) for at, back in self.changes if reading >= at)

    def readings(self, elapsed: Floats) -> Floats:
        readings, gained = elapsed, 0.0
        for at, back in self.changes:
            readings = readings - back * (elapsed >= at + gained)
            gained += back
        return readings
